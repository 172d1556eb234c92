"""The `[block]` table: a whole apartment building or hotel in a few lines."""

import math
import operator
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, TypeAlias

import attrs
from attrs import Factory, frozen

from riskframe.building.about import ASSUMED, About
from riskframe.building.flat_layouts import (
    SMALLEST_WITH_ROOMS_M,
    WINDOW_SILL_M,
    FlatLayout,
    RoomDoor,
    built_in_layout,
)
from riskframe.building.people import AnyProfile, DayAndNight, Profile

MOST_STOREYS = 100
ALARM_TO_BED_DB = 15.0  # Nober's 85 dBA at an alarm and 70 at the pillow, in Palmer 1999
_MOST_TYPES = 12

AlarmSystem: TypeAlias = Literal["none", "local", "corridor", "central"]

_ALARMS = (
    "`local`: each flat has its own; `corridor`: linked alarms in the corridors only; `central`: "
    "linked alarms in every flat and corridor."
)


@frozen(kw_only=True)
class Door:
    open: Annotated[
        float | None,
        About(
            "Probability that it is open at ignition. By default 0.1 with a closer, else 0.5; but "
            "the front doors of other flats than the one on fire are assumed shut.",
            0,
            1,
            "52 logged doors, Fire Safety Science 11, 969; Aamks' demo",
        ),
    ] = None
    open_if_origin: Annotated[
        float | None, About("The same, when the fire starts behind it.", 0, 1)
    ] = None
    self_closing: Annotated[bool, About("It has a closer.", source=ASSUMED)] = True
    rating_min: Annotated[float, About("Fire resistance.", 0, 600, ASSUMED)] = 30.0
    size_m: Annotated[tuple[float, float], About("Width and height.", 0.4, 5, ASSUMED)] = (0.9, 2.1)
    gap_m: Annotated[float, About("Its leak, as one slot.", 0, 0.2, ASSUMED)] = 0.01


@frozen(kw_only=True)
class HouseholdType:
    count: Annotated[int, About("How many they are.", 1, 20)] = 1
    profile: Annotated[AnyProfile, About("Sets their waking, speed and response.")] = "adult"
    share: Annotated[float | DayAndNight, About("Of the flats; the rest are empty.", 0, 1)] = 1.0
    uses_stairs: Annotated[bool, About("If not, they wait for rescue.")] = True
    wakes_as: Annotated[Profile | None, About("Who wakes them, if not one like them.")] = None


def _type(
    count: int, profile: Profile, day: float, night: float, wakes_as: Profile | None = None
) -> HouseholdType:
    share = DayAndNight(day=day, night=night)
    return HouseholdType(count=count, profile=profile, share=share, wakes_as=wakes_as)


# Zhao's Table 3. The profiles give the speeds of his Table 6: a family walks at its child's.
HOUSEHOLD_TYPES = {
    "disabled_and_carer": _type(2, "disabled", 0.04, 0.04, "adult"),
    "elderly": _type(1, "elderly", 0.09, 0.07),
    "family": _type(3, "child", 0.20, 0.20, "adult"),
    "intoxicated": _type(1, "intoxicated", 0.01, 0.04),
    "pair": _type(2, "adult", 0.34, 0.34),
    "single": _type(1, "adult", 0.32, 0.31),
}


@frozen(kw_only=True)
class Storey:
    """What differs on one storey. Each key is as in `[block]`."""

    flats_per_storey: Annotated[int | None, About("Flats on this storey.", 0, 60)] = None
    flat_size_m: Annotated[tuple[float, float, float] | None, About("Their size.", 1.5, 100)] = None
    wall_rating_min: Annotated[float | None, About("Their walls' resistance.", 0, 600)] = None
    flat_door: Door | None = None
    stair_door: Door | None = None
    alarms: Annotated[AlarmSystem | None, About(_ALARMS)] = None
    sprinklers: Annotated[bool | None, About("In its flats and corridor.")] = None
    households: Mapping[str, HouseholdType] | None = None


@frozen(kw_only=True)
class Block:
    storeys: Annotated[int, About("The ground storey is 1.", 1, MOST_STOREYS)]
    flats_per_storey: Annotated[int, About("All open on one corridor.", 0, 60)]
    storey_height_m: Annotated[float, About("Floor to floor.", 2, 10, "Zhao")] = 2.8
    flat_size_m: Annotated[
        tuple[float, float, float], About("Frontage, depth and height.", 1.5, 100, "Zhao")
    ] = (10.0, 10.0, 2.4)
    flat_layout: Annotated[
        Literal["one-space", "protected-hall", "open-plan"] | FlatLayout,
        About("The rooms of every flat: a built-in layout, or a table of your own."),
    ] = "one-space"
    corridor_size_m: Annotated[
        tuple[float, float, float] | None,
        About("Length, width and height. By default 2 m wide, and as long as its flats.", 0.8, 500),
    ] = None
    access: Annotated[
        Literal["corridor", "deck"],
        About("A deck has flats on one side and open air on the other."),
    ] = "corridor"
    corridor_segments: Annotated[
        int | None,
        About("Equal lengths that smoke fills in turn. By default 1, or 2 with cross_doors.", 1, 6),
    ] = None
    cross_doors: Annotated[bool, About("A door like a stair's parts the segments.")] = False
    stairs: Annotated[int, About("Each serves every storey and leads outside.", 1, 4)] = 1
    stair_positions_m: Annotated[
        tuple[float, ...] | None,
        About("Along the corridor. By default each in the middle of an equal length.", 0, 500),
    ] = None
    lobbies: Annotated[bool, About("One between the corridor and each stair.")] = False
    refuges: Annotated[
        Literal["none", "lobbies", "segments"],
        About("Where those who cannot leave wait: any lobbies, or beyond the cross doors as well."),
    ] = "lobbies"
    evacuation_lifts: Annotated[int, About("They take turns among the stairs' lobbies.", 0, 8)] = 0
    stair_width_m: Annotated[float, About("Clear width of a flight.", 0.6, 5, ASSUMED)] = 1.2
    wall_rating_min: Annotated[float, About("Between flats and to corridors.", 0, 600, ASSUMED)] = (
        60
    )
    floor_rating_min: Annotated[float | None, About("By default the walls'.", 0, 600)] = None
    lining: Annotated[str, About("Of every surface.", source=ASSUMED)] = "gypsum"
    window_size_m: Annotated[
        tuple[float, float], About("A flat's glazing, as one window.", 0.1, 50, ASSUMED)
    ] = (3.0, 1.2)
    flat_door: Door = Door()
    stair_door: Door = Door()
    room_door: RoomDoor = RoomDoor()
    alarms: Annotated[AlarmSystem, About(_ALARMS)] = "local"
    flat_alarms: Annotated[
        Literal["entrance", "every-room"],
        About("Where a flat of rooms has its alarms. A kitchen's senses heat."),
    ] = "entrance"
    alarm_kind: Annotated[
        Literal["ionisation", "photoelectric", "multi-sensor", "heat"],
        About("What the alarms sense."),
    ] = "photoelectric"
    alarm_reliability: Annotated[
        float | None, About("Of each alarm. By default the detection method's.", 0, 1)
    ] = None
    alarm_level_dba: Annotated[
        float, About("A flat's own alarm as heard in bed, a door away.", 30, 130, "Palmer 1999")
    ] = 70.0
    sprinklers: Annotated[bool, About("In every flat and corridor.")] = False
    sprinkler_kind: Annotated[
        Literal["sprinkler", "mist"], About("Sprinkler heads, or water mist.")
    ] = "sprinkler"
    sprinkler_reliability: Annotated[float | None, About("By default a head's own.", 0, 1)] = None
    stair_pressurisation_m3_s: Annotated[float, About("Air blown into each stair.", 0, 200)] = 0.0
    corridor_extraction_m3_s: Annotated[
        float, About("Smoke drawn from the corridor of the storey on fire.", 0, 200)
    ] = 0.0
    smoke_vents: Annotated[
        Literal["none", "aov", "shaft"],
        About("On smoke, a corridor opens to the air or to a shaft, and each stair at its head."),
    ] = "none"
    shaft_extraction_m3_s: Annotated[
        float, About("Drawn from each shaft by a fan. With 0 it is a natural shaft.", 0, 200)
    ] = 0.0
    vent_reliability: Annotated[float | None, About("By default a vent's own.", 0, 1)] = None
    fan_reliability: Annotated[float | None, About("By default a fan's own.", 0, 1)] = None
    households: Annotated[
        Mapping[str, HouseholdType], About("Who may live in a flat.", source="Zhao, Table 3")
    ] = Factory(HOUSEHOLD_TYPES.copy)
    household: Annotated[
        str | None,
        About(
            "One for all who live there, so that its staff can help them. The types are then dealt "
            "out among the flats, by their shares at night."
        ),
    ] = None
    storey: Annotated[Mapping[str, Storey], About("Changes, by storey number.")] = Factory(dict)

    def __attrs_post_init__(self) -> None:
        mixes = [self.households, *(storey.households or {} for storey in self.storey.values())]
        if max(map(len, mixes)) > _MOST_TYPES:
            raise ValueError(f"has more than {_MOST_TYPES} types of household. Merge some.")
        numbers = [str(number) for number in range(1, self.storeys + 1)]
        if unknown := self.storey.keys() - set(numbers):
            raise ValueError(f"has no storey {min(unknown)}. Number them 1 to {self.storeys}.")
        if conflict := next(self._conflicts(), None):
            raise ValueError(conflict)
        for plan in map(self.on_storey, {1, *map(int, self.storey)}):
            if max(plan.flat_size_m[2], self.corridor_m[2]) > self.storey_height_m:
                raise ValueError("has rooms taller than a storey. Raise storey_height_m.")
            heads_m = {
                "window_size_m": WINDOW_SILL_M + plan.window_size_m[1],
                "flat_door.size_m": plan.flat_door.size_m[1],
            }
            for key, head_m in heads_m.items():
                if head_m > plan.flat_size_m[2] + 1e-6:
                    raise ValueError(
                        f"{key} reaches {head_m:g} m, above a flat's ceiling. Lower it."
                    )

    def _conflicts(self) -> Iterator[str]:
        """Keys that could have no effect together, or that cannot be built."""
        built_in = self.flat_layout in ("protected-hall", "open-plan")
        if self.evacuation_lifts and not self.lobbies:
            yield "has evacuation_lifts, but no lobby to wait for them in. Add lobbies = true."
        if self.evacuation_lifts and self.storeys == 1:
            yield "has evacuation_lifts, but one storey. Leave them out."
        if self.shaft_extraction_m3_s and self.smoke_vents != "shaft":
            yield 'has shaft_extraction_m3_s, but no shaft. Add smoke_vents = "shaft".'
        if self.access == "deck" and (self.smoke_vents == "shaft" or self.alarms == "corridor"):
            yield (
                "has a deck, which is open air and takes no shaft and no alarms. Choose other "
                'smoke_vents or alarms, or access = "corridor".'
            )
        nightly = (group.share for group in self.households.values())
        total = sum(s.night if isinstance(s, DayAndNight) else s for s in nightly)
        if self.household is not None and total > 1 + 1e-9:
            yield f"has households whose shares add up to {total:g}. Lower them to 1."
        if self.cross_doors and self.segments == 1:
            yield "has cross_doors, but one corridor segment. Raise corridor_segments."
        if self.refuges == "segments" and not self.cross_doors:
            yield "has refuges in its segments, but no doors between them. Add cross_doors = true."
        if (positions_m := self.stair_positions_m) is not None:
            if len(positions_m) != self.stairs:
                yield f"has stairs = {self.stairs}. Give as many stair_positions_m."
            elif max(positions_m) > (length_m := self.corridor_m[0]):
                yield f"has stair_positions_m beyond its corridor. Give 0 to {length_m:g} m."
        if self.flat_alarms == "every-room" and self.flat_layout == "one-space":
            yield 'has flat_alarms, but flats of one space. Add flat_layout = "protected-hall".'
        if self.room_door != RoomDoor() and not built_in:
            yield 'has a room_door, which needs flat_layout = "protected-hall" or "open-plan".'
        if built_in and any(map(operator.lt, self.flat_size_m, SMALLEST_WITH_ROOMS_M)):
            least = "{:g} by {:g} m".format(*SMALLEST_WITH_ROOMS_M)
            yield (
                f"has flats too small for a built-in layout, which needs {least}. Raise "
                "flat_size_m, or write a [block.flat_layout] of your own."
            )
        if isinstance(layout := self.flat_layout, FlatLayout):
            if max(room.height_m for room in layout.spaces.values()) > self.storey_height_m:
                yield "has rooms in its flat_layout taller than a storey. Raise storey_height_m."
            if layout.frontage_m and layout.entrance_wall_m is None:
                yield (
                    f"has a flat_layout whose entrance, '{layout.entrance}', is not on the "
                    "corridor. Draw its outline_m with a wall along y = 0."
                )

    @property
    def layout(self) -> FlatLayout | None:
        """The rooms of a flat; None if it is one space."""
        if isinstance(self.flat_layout, FlatLayout):
            return self.flat_layout
        if self.flat_layout == "one-space":
            return None
        parts = (self.flat_size_m, self.window_size_m, self.room_door, self.lining)
        return built_in_layout(*parts, open_plan=self.flat_layout == "open-plan")

    @property
    def frontage_m(self) -> float:
        drawn_m = self.flat_layout.frontage_m if isinstance(self.flat_layout, FlatLayout) else None
        return drawn_m or self.flat_size_m[0]

    @property
    def corridor_m(self) -> tuple[float, float, float]:
        in_a_row = math.ceil(self.flats_per_storey / (1 if self.access == "deck" else 2))
        length_m = self.frontage_m * max(in_a_row, 1)
        return self.corridor_size_m or (length_m, 2.0, self.flat_size_m[2])

    @property
    def segments(self) -> int:
        return self.corridor_segments or 1 + self.cross_doors

    def on_storey(self, number: int) -> "Block":
        """The block as it would be if every storey were like this one."""
        changes = self.storey.get(str(number))
        if changes is None:
            return self
        given = attrs.asdict(changes, recurse=False, filter=lambda _, value: value is not None)
        return attrs.evolve(self, storey={}, corridor_size_m=self.corridor_m, **given)
