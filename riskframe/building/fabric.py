"""What a building is made of: spaces, the openings between them, and their linings."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Literal, TypeAlias

from attrs import frozen

from riskframe.building.about import ASSUMED, About

OUTSIDE = "outside"

_ROOM_OF_FLAT = re.compile(r"(flat_\d{3,5})_.+")

Use: TypeAlias = Literal[
    "bedroom",
    "living",
    "kitchen",
    "flat",
    "corridor",
    "stair",
    "other",
    "garage",
    "bathroom",
    "lobby",
]

COMMON_WAY_FURNISHING = 0.15

_LEAK_M2_PER_WALL_M2 = 3.5e-4
_FOOT_OVER_EDGE = 8 / 3  # assumed: the gap under a door, over that at its head and sides
_SEALED_EDGE_M = 1.8e-4  # the slot that passes 3 m3/h for each m at 25 Pa
_SEALED_FOOT_M = 0.003


@frozen(kw_only=True)
class Material:
    """One layer of a lining."""

    thickness_m: Annotated[float, About("Thickness.", 1e-5, 2)]
    conductivity_w_mk: Annotated[float, About("Thermal conductivity.", 1e-3, 500)]
    density_kg_m3: Annotated[float, About("Density.", 1, 20_000)]
    specific_heat_j_kgk: Annotated[float, About("Specific heat, in J and not kJ.", 50, 20_000)]
    emissivity: Annotated[float, About("Of the exposed face.", 0, 1, ASSUMED)] = 0.9


@frozen(kw_only=True)
class Lining:
    layers: Annotated[
        tuple[Material, ...], About("From the room outward. With none, the surface takes no heat.")
    ]


# The board of the CFAST reference cases.
_GYPSUM = Material(
    thickness_m=0.016, conductivity_w_mk=0.16, density_kg_m3=790, specific_heat_j_kgk=900
)
# Assumed: round handbook figures for normal-weight concrete.
_CONCRETE = Material(
    thickness_m=0.15, conductivity_w_mk=1.75, density_kg_m3=2200, specific_heat_j_kgk=1000
)
BUILT_IN_LININGS: Mapping[str, Lining] = {
    "concrete": Lining(layers=(_CONCRETE,)),
    "gypsum": Lining(layers=(_GYPSUM,)),
}


@frozen(kw_only=True)
class Surfaces:
    """The lining of each surface of a space, by name."""

    ceiling: Annotated[str, About("Lining of the ceiling.", source=ASSUMED)] = "gypsum"
    walls: Annotated[str, About("Lining of the walls.", source=ASSUMED)] = "gypsum"
    floor: Annotated[str, About("Lining of the floor.", source=ASSUMED)] = "gypsum"


@frozen(kw_only=True)
class Space:
    use: Annotated[Use, About("Sets its share of ignitions and how it is crossed.")] = "other"
    size_m: Annotated[tuple[float, float, float], About("Width, depth and height.", 0.3, 500)]
    floor_level_m: Annotated[float, About("Above the ground.", -100, 1000)] = 0.0
    lining: Annotated[
        str | Surfaces, About("One lining's name, or one for each surface.", source=ASSUMED)
    ] = "gypsum"
    leak_area_m2: Annotated[
        float | None,
        About(
            "Cracks to the outside. By default 3.5e-4 m2 for each m2 of wall.",
            0,
            100,
            "a loose outer wall, CFAST User's Guide",
        ),
    ] = None
    walking_width_m: Annotated[
        float | None,
        About("Clear width of a stair or corridor. By default its shorter side.", 0.3, 100),
    ] = None
    travel_m: Annotated[
        float | None,
        About(
            "Level walk across it. By default its diagonal, or half that in passing.", 0.01, 1000
        ),
    ] = None
    furnishing: Annotated[
        float | None,
        About(
            "What it holds to burn, as a share of a furnished room's. It scales a fire's "
            "spread_chance, and the fire load and peak that it then finds. By default 1, or 0.15 "
            "in a common corridor, lobby or stair. With 0, as in a shaft, no fire spreads to it, "
            "and none starts there unless ignition.origin says so.",
            0,
            1,
            "Toronto: 4.6 % of hall and stair fires in flats take the space, and 31.5 % in houses; "
            "the same share of the fire load is assumed",
        ),
    ] = None
    refuge: Annotated[bool, About("Those who cannot leave the building wait here.")] = False
    outline_m: Annotated[
        tuple[tuple[float, float], ...] | None,
        About("x and y of its corners on the plan, in order around it.", -1e4, 1e4),
    ] = None

    @property
    def height_m(self) -> float:
        return self.size_m[2]

    @property
    def floor_area_m2(self) -> float:
        return self.size_m[0] * self.size_m[1]

    @property
    def wall_area_m2(self) -> float:
        return 2 * (self.size_m[0] + self.size_m[1]) * self.height_m

    @property
    def diagonal_m(self) -> float:
        return math.hypot(*self.size_m[:2])

    @property
    def leakage_m2(self) -> float:
        """The leak area in force: the one given, or the default."""
        if self.leak_area_m2 is None:
            return _LEAK_M2_PER_WALL_M2 * self.wall_area_m2
        return self.leak_area_m2

    @property
    def surfaces(self) -> Surfaces:
        if isinstance(self.lining, Surfaces):
            return self.lining
        return Surfaces(ceiling=self.lining, walls=self.lining, floor=self.lining)


def flat_by_id(room: str) -> str | None:
    """As a block names the rooms of its flats: `flat_302_hall` is in `flat_302`."""
    found = _ROOM_OF_FLAT.fullmatch(room)
    return found[1] if found else None


def inner_door_open(self_closing: bool) -> float:
    """The default of an opening's `open`."""
    return 0.1 if self_closing else 0.5


def furnishing_of(space: Space) -> float:
    """`load` has already given the common ways their default."""
    return 1.0 if space.furnishing is None else space.furnishing


@frozen(kw_only=True)
class Opening:
    between: Annotated[tuple[str, str], About("Two spaces, or a space and `outside`.")]
    kind: Annotated[Literal["door", "window", "gap"], About("A gap has no leaf.")] = "door"
    size_m: Annotated[
        tuple[float, float],
        About("Width and height; in a ceiling or floor, width and depth.", 1e-4, 100),
    ]
    surface: Annotated[
        Literal["wall", "ceiling", "floor"],
        About("The surface of the first space named that it is in."),
    ] = "wall"
    sill_m: Annotated[float, About("Above the floor of the first space named.", 0, 500)] = 0.0
    open: Annotated[
        float | None,
        About(
            "Probability that it is open at ignition. By default 0.5 for an inner door, or 0.1 "
            "with a closer; 0 for an "
            "outer door or a window; and 1 for a gap.",
            0,
            1,
            "inner doors: 0.40 to 0.55 in a University of Manchester survey of 304 people; "
            "with a closer: Fire Safety Science 11, 969",
        ),
    ] = None
    open_if_origin: Annotated[
        float | None,
        About(
            "The same, when the fire starts in the first space named; or for the front door of a "
            "block's flat, in any of its rooms.",
            0,
            1,
        ),
    ] = None
    gap_m: Annotated[
        float,
        About(
            "A closed door's leak, as one slot of its height. That area lies at its head, sides "
            "and foot: the default is about 3 mm, 3 mm and 8 mm.",
            0,
            0.2,
            ASSUMED,
        ),
    ] = 0.01
    seals: Annotated[
        bool,
        About(
            "The door has smoke seals: its head and sides pass at most 3 m3/h for each m at 25 Pa, "
            "and its foot has at most 3 mm.",
            source="Approved Document B and BS 8214, from secondary accounts",
        ),
    ] = False
    glazing: Annotated[
        Literal["single", "double", "toughened"],
        About("A window's glass, which sets the heat at which it falls out.", source=ASSUMED),
    ] = "double"
    rating_min: Annotated[
        float | None, About("Fire resistance when closed. A rated window does not break.", 0, 600)
    ] = None
    self_closing: Annotated[bool, About("The door has a closer.")] = False
    escape: Annotated[bool, About("If false, it is locked, barred or leads nowhere.")] = True
    opens_on_smoke_in: Annotated[
        str | None, About("For a smoke vent: the space whose detector opens it.")
    ] = None
    reliability: Annotated[float, About("Probability that such a vent opens.", 0, 1, ASSUMED)] = 0.9
    position_m: Annotated[
        tuple[float, float] | None, About("x and y of its middle on the plan.", -1e4, 1e4)
    ] = None
    time_s: Annotated[
        tuple[float, ...] | None,
        About("Times of a schedule, which takes the place of `open` and `open_if_origin`.", 0, 1e6),
    ] = None
    open_fraction: Annotated[
        tuple[float, ...] | None,
        About("Share of its width open at those times: linear between, level beyond.", 0, 1),
    ] = None

    def __attrs_post_init__(self) -> None:
        if self.time_s is None and self.open_fraction is None:
            return
        if not self.time_s or not self.open_fraction or len(self.time_s) != len(self.open_fraction):
            raise ValueError("needs time_s and open_fraction of the same length, or neither.")
        if any(later <= earlier for earlier, later in pairwise(self.time_s)):
            raise ValueError("has time_s out of order. Each time must be later than the last.")

    @property
    def is_outer(self) -> bool:
        return OUTSIDE in self.between

    @property
    def leaks_m2(self) -> tuple[float, float, float]:
        """The areas at the head, the sides and the foot of a closed door."""
        width_m, height_m = self.size_m
        area_m2 = min(self.gap_m, width_m) * height_m if self.kind == "door" else 0.0
        edge_m = area_m2 / (2 * height_m + width_m + _FOOT_OVER_EDGE * width_m)
        foot_m = _FOOT_OVER_EDGE * edge_m
        if self.seals:
            edge_m, foot_m = min(edge_m, _SEALED_EDGE_M), min(foot_m, _SEALED_FOOT_M)
        return edge_m * width_m, 2 * edge_m * height_m, foot_m * width_m

    def other_side(self, space: str) -> str:
        return self.between[1] if space == self.between[0] else self.between[0]

    def open_probability(self, origin: str | None = None) -> float:
        if self.open_fraction:
            return float(self.open_fraction[0] > 0)
        if self.open_if_origin is not None and origin and self._stands_before(origin):
            return self.open_if_origin
        if self.open is not None:
            return self.open
        if self.kind == "gap":
            return 1.0
        if self.kind == "window" or self.is_outer:
            return 0.0
        return inner_door_open(self.self_closing)

    def _stands_before(self, origin: str) -> bool:
        first, second = self.between
        flat = flat_by_id(first)
        leads_out = second != OUTSIDE and flat not in (None, flat_by_id(second))
        return origin == first or (leads_out and flat_by_id(origin) == flat)

    def sill_level_m(self, spaces: Mapping[str, Space]) -> float:
        """The height above the ground of its sill, or of the ceiling or floor that it is in."""
        first = spaces[next(name for name in self.between if name != OUTSIDE)]
        above_floor_m = {"wall": self.sill_m, "ceiling": first.height_m, "floor": 0.0}
        return first.floor_level_m + above_floor_m[self.surface]


@frozen(kw_only=True)
class Barrier:
    """A wall or floor that fire could break through. It passes no smoke while it holds."""

    between: Annotated[tuple[str, str], About("The spaces on its two sides.")]
    rating_min: Annotated[float, About("Its fire resistance.", 0, 600)]
