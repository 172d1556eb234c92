"""A view as places and the links between them. A stair is one place at each of several levels."""

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from riskframe.assessment.people import records
from riskframe.assessment.people.compiling import table
from riskframe.assessment.scenarios.premises import Premises
from riskframe.building.fabric import OUTSIDE
from riskframe.building.routes import crossing_m, flight_m, has_escape_window, is_walkable

UNREACHED_M = 1e9

_STOREY_M = 2.8
_SAME_LEVEL_M = 0.3
_CIRCULATION = ("corridor", "stair", "lobby")
_MOST_ENTRANCES = 6
# Assumed: the smoke that enters by an open door, over its area; and its speed through the leaks.
_EXCHANGE_M_S, _LEAK_M_S = 0.3, 1.0


class Spot(NamedTuple):
    space: str
    height_m: float  # above the floor of its space


class Shelter(NamedTuple):
    """A room that can be shut against the smoke."""

    place: int
    door: str
    beyond: int
    # The time constants with which its air follows that beyond, with the door open and shut.
    fills_s: float
    leaks_s: float


class Places:
    def __init__(self, premises: Premises, occupied: set[str]) -> None:
        """`occupied` are the spaces in which somebody may be when the fire starts."""
        self._premises, building = premises, premises.building
        self.building = building
        self.space_index = {name: at for at, name in enumerate(building.spaces)}
        self.door_index = {name: at for at, name in enumerate(building.openings)}
        self._walkable = {n: o for n, o in building.openings.items() if is_walkable(building, o)}
        self.spots = [Spot(name, at_m) for name in building.spaces for at_m in self._levels_m(name)]
        self._of_space: dict[str, list[int]] = defaultdict(list)
        for number, spot in enumerate(self.spots):
            self._of_space[spot.space].append(number)
        self.first = {space: numbers[0] for space, numbers in self._of_space.items()}
        self.origin = self.first[premises.origin]
        rows = sorted(self._links())
        columns = zip(records.Link.__annotations__, zip(*rows, strict=True), strict=False)
        self.links = table(records.Link, len(rows), **dict(columns))
        self.from_fire_m = self._distances_m()
        self.shelters = list(filter(None, map(self._shelter, sorted(occupied))))
        self.refuges = self._safe_refuges()
        self.table = self._table()

    def _sill_m(self, space: str, opening: str) -> float:
        room = self.building.spaces[space]
        if room.use != "stair":
            return 0.0
        return max(
            self._walkable[opening].sill_level_m(self.building.spaces) - room.floor_level_m, 0.0
        )

    def _levels_m(self, space: str) -> list[float]:
        """Those of its doors, and in a long flight also the storeys next to them."""
        doors = (name for name in self.building.openings_of[space] if name in self._walkable)
        levels_m = [0.0]
        for sill_m in sorted(self._sill_m(space, name) for name in doors):
            gap_m = sill_m - levels_m[-1]
            if gap_m > 1.7 * _STOREY_M:
                levels_m.append(levels_m[-1] + _STOREY_M)
            if gap_m > 2.7 * _STOREY_M:
                levels_m.append(sill_m - _STOREY_M)
            if gap_m > _SAME_LEVEL_M:
                levels_m.append(sill_m)
        return levels_m

    def _at(self, space: str, opening: str) -> int:
        if space == OUTSIDE:
            return -1
        sill_m = self._sill_m(space, opening)
        return min(self._of_space[space], key=lambda at: abs(self.spots[at].height_m - sill_m))

    def _links(self) -> Iterator[tuple[int, int, int, float, float, float]]:
        for space, numbers in self._of_space.items():
            doors = [name for name in self.building.openings_of[space] if name in self._walkable]
            for name in doors:
                entrances = [other for other in doors if other != name]
                entrances = entrances[:: len(entrances) // _MOST_ENTRANCES + 1] or [name]
                yield (
                    self._at(space, name),
                    self._at(self._walkable[name].other_side(space), name),
                    self.door_index[name],
                    crossing_m(self.building, space, None, name),
                    fmean(crossing_m(self.building, space, other, name) for other in entrances),
                    0.0,
                )
            for lower, upper in itertools.pairwise(numbers):
                length_m = flight_m(self.spots[upper].height_m - self.spots[lower].height_m)
                yield from ((lower, upper, -1, 0, 0, length_m), (upper, lower, -1, 0, 0, length_m))

    def _distances_m(self) -> list[float]:
        onward = defaultdict(list)
        for start, end, _, _, passing_m, along_m in self.links.tolist():
            onward[start].append((end, passing_m + along_m))
        found, queue = [math.inf] * len(self.spots), [(0.0, self.origin)]
        while queue:
            length_m, here = heapq.heappop(queue)
            if here >= 0 and found[here] == math.inf:
                found[here] = length_m
                for there, more_m in onward[here]:
                    heapq.heappush(queue, (length_m + more_m, there))
        return [min(length_m, UNREACHED_M) for length_m in found]

    def _shelter(self, space: str) -> Shelter | None:
        """Its door is the one toward the fire, and every way in from indoors must have one."""
        openings = self.building.openings
        inner = [name for name in self.building.openings_of[space] if not openings[name].is_outer]
        doors = [n for n in inner if openings[n].kind == "door" and n in self._walkable]
        if (
            not doors
            or doors != inner
            or space == self._premises.origin
            or len(self._of_space[space]) > 1
        ):
            return None
        beyond = {name: self._at(openings[name].other_side(space), name) for name in doors}
        door = min(doors, key=lambda name: self.from_fire_m[beyond[name]])
        room, leaf = self.building.spaces[space], openings[door]
        volume_m3, (width_m, height_m) = room.floor_area_m2 * room.height_m, leaf.size_m
        fills_s = volume_m3 / (_EXCHANGE_M_S * width_m * height_m)
        leaks_s = volume_m3 / (_LEAK_M_S * max(leaf.gap_m, 1e-6) * height_m)
        return Shelter(self.first[space], door, beyond[door], fills_s, leaks_s)

    def _safe_refuges(self) -> set[str]:
        """Refuges and lift lobbies, but for those that the room of the fire opens on."""
        building, origin = self.building, self._premises.origin
        near = {
            origin,
            *(building.openings[n].other_side(origin) for n in building.openings_of[origin]),
        }
        if building.spaces[origin].use in _CIRCULATION:
            near = {origin}
        lobbies = {lobby for lift in building.lifts.values() for lobby in lift.lobbies}
        return {n for n, space in building.spaces.items() if space.refuge or n in lobbies} - near

    def compartment(self) -> list[bool]:
        """By place: whether it can be reached from the fire without entering a refuge."""
        inside, front = [False] * len(self.spots), [self.origin]
        for here in front:
            if here >= 0 and not inside[here] and self.spots[here].space not in self.refuges:
                inside[here] = True
                front += self.links["end"][self.links["start"] == here].tolist()
        return inside

    def _table(self) -> Any:
        building, common = self.building, self._premises.common
        spaces, numbers = [spot.space for spot in self.spots], np.arange(len(self.spots))
        landings = {name for name in common if building.spaces[name].use == "stair"}
        rooms = {n for n, space in building.spaces.items() if space.use not in _CIRCULATION}
        # In a house the stair is no shelter; where stairs are common, they are built to be.
        retreats = (landings or rooms) - {self._premises.origin}
        windows = {
            side
            for opening in building.openings.values()
            if opening.kind == "window"
            and opening.is_outer
            and opening.surface == "wall"
            and opening.escape
            for side in opening.between
        }
        places = table(
            records.Place,
            len(spaces),
            space=[self.space_index[space] for space in spaces],
            first_link=self.links["start"].searchsorted(numbers),
            end_link=self.links["start"].searchsorted(numbers, "right"),
            shelter_door=-1,
            lift_wait=-1,
            window=[space in windows for space in spaces],
            low_window=[
                space in windows and has_escape_window(building, space) for space in spaces
            ],
            refuge=[space in self.refuges for space in spaces],
            retreat=[space in retreats for space in spaces],
            common=[space in common for space in spaces],
            from_fire_m=self.from_fire_m,
        )
        for row, shelter in enumerate(self.shelters, len(spaces)):
            place = places[shelter.place]
            place["shelter_door"], place["moved_row"] = self.door_index[shelter.door], row
        return places
