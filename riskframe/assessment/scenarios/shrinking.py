"""Shrinking a block to the few spaces that differ, as seen from one origin.

The flat on fire keeps its rooms, and its storey and the next their common parts. The flats beside
it become one small flat, and the flat above another. Other like flats become two, one for those
whose door is open and one for the rest, and other like storeys become bands.
"""

import math
from collections import defaultdict
from typing import Any

import attrs

from riskframe.assessment.scenarios.collapsing import collapsed, rooms_to_spaces
from riskframe.assessment.scenarios.likeness import Likeness, cut
from riskframe.assessment.scenarios.view import Cohort, View, own_cohorts, whole_views
from riskframe.building.fabric import OUTSIDE

_TABLES = ("spaces", "openings", "barriers", "alarms", "sprinklers", "fans", "lifts", "occupants")
_DOOR_OPEN = " (door open)"


def shrunk(likeness: Likeness, origin: str, origins: tuple[str, ...], per_band: int) -> View:
    """The view from `origin`, with at most `per_band` storeys in a band."""
    if likeness.block.household is not None:
        # Staff move residents one by one, so each needs a room.
        return attrs.evolve(whole_views(likeness.building, [origin])[0], origins=origins)
    return _Shrinker(likeness, origin).view(origins, per_band)


class _Shrinker:
    def __init__(self, likeness: Likeness, origin: str) -> None:
        self.likeness, self.real, self.origin = likeness, likeness.building, origin
        self.tables: dict[str, dict[str, Any]] = {table: {} for table in _TABLES}
        self.space_copies: dict[str, float] = {}
        self.opening_copies: dict[str, float] = {}
        self.private_alarms: set[str] = set()
        self.cohorts: list[Cohort] = []
        self.stand_ins: dict[str, dict[str, float]] = {}
        self.fire_storey = likeness.storey_near(origin)
        self.burning = likeness.unit_of(origin)
        # The walls and floors that fire could pass, to each space on its storey or the next.
        in_common = self.burning in likeness.storey_of and self.burning not in likeness.flat_kind
        self.walls = {} if in_common else likeness.beyond(self.burning, "barriers")
        self.beside: dict[str, str] = {}  # each room beyond them, and the space that it is in

    def view(self, origins: tuple[str, ...], per_band: int) -> View:
        likeness, real = self.likeness, self.real
        units = dict.fromkeys(map(likeness.unit_of, real.spaces))
        own = [u for u in units if u not in likeness.storey_of or u == self.burning]
        for unit in own:
            self._keep(unit)
        apart = [s for s in (self.fire_storey, self.fire_storey + 1) if s in likeness.flats]
        runs = likeness.runs(storey for storey in likeness.flats if storey not in apart)
        bands = (band for run in runs for band in cut(run, math.ceil(len(run) / per_band)))
        for band in (*([storey] for storey in apart), *bands):
            self._add_band(band)
        self._join_up()
        whole = [h for h, names in real.households.items() if names[0] not in self.stand_ins]
        self.stand_ins |= {name: {name: 1.0} for h in whole for name in real.households[h]}
        tables: dict[str, Any] = {t: dict(sorted(e.items())) for t, e in self.tables.items()}
        return View(
            origin=self.origin,
            building=attrs.evolve(real, **tables),
            cohorts=(*own_cohorts(real, whole), *self.cohorts),
            stand_ins=self.stand_ins,
            origins=origins,
            space_copies=self.space_copies,
            opening_copies=self.opening_copies,
            private_alarms=frozenset(self.private_alarms),
            merged=True,
        )

    def _keep(self, unit: str) -> None:
        for space in self.likeness.rooms.get(unit, [unit]):
            self.tables["spaces"][space] = self.real.spaces[space]
        for table, name in self.likeness.parts[unit]:
            if table != "barriers":
                self.tables[table].setdefault(name, getattr(self.real, table)[name])

    def _join_up(self) -> None:
        """Keep the walls that fire could pass, and nothing that leads to a space that is gone."""
        spaces = self.tables["spaces"].keys() | {OUTSIDE}
        for table in ("openings", "fans"):
            joined = self.tables[table].items()
            self.tables[table] = {n: e for n, e in joined if spaces.issuperset(e.between)}
        for name, opening in self.tables["openings"].items():
            if (opening.opens_on_smoke_in or OUTSIDE) not in spaces:
                self.tables["openings"][name] = attrs.evolve(
                    opening, opens_on_smoke_in=None, open=0.0
                )
        for name, lift in self.real.lifts.items():
            lobbies = tuple(lobby for lobby in lift.lobbies if lobby in spaces)
            self.tables["lifts"][name] = attrs.evolve(lift, lobbies=lobbies)
        for name, other in self.walls.items():
            wall, unit = self.real.barriers[name], self.likeness.unit_of(other)
            if other in self.beside:
                (inner,) = set(wall.between) - {other}
                between = (inner, self.beside[other])
                self.tables["barriers"][name] = attrs.evolve(wall, between=between)
            elif other in spaces and unit not in self.likeness.flat_kind:
                self.tables["barriers"][name] = wall

    def _add_band(self, band: list[int]) -> None:
        likeness, middle = self.likeness, band[len(band) // 2]
        flat_doors = {likeness.door_of[flat] for flat in likeness.flats[middle]}
        for space in likeness.common[middle]:
            self._keep(space)
            self.space_copies[space] = len(band)
            for name in set(likeness.of(space, "openings")) - flat_doors:
                self.opening_copies[name] = len(band)
            if middle != self.fire_storey:
                self.private_alarms.update(likeness.of(space, "alarms"))
        at_risk = {likeness.unit_of(other) for other in self.walls.values()}
        at_risk = at_risk if middle - self.fire_storey in (0, 1) else set()
        for flats in likeness.like_flats(band):
            if near := [flat for flat in flats if flat in at_risk]:
                self._add_cohort(near, [(1.0, self._add_flats(near[0], "", len(near), None))])
                spaces = rooms_to_spaces(likeness, near[0]).values()
                for flat in near:
                    self.beside |= zip(likeness.rooms[flat], spaces, strict=True)
            if rest := [flat for flat in flats if flat not in at_risk and flat != self.burning]:
                self._add_like_flats(rest, middle)

    def _add_like_flats(self, flats: list[str], storey: int) -> None:
        """As those whose door is open, and the rest.

        On the storey of the fire it matters whether any is open at all. There the first space
        holds as many as are open when some are, and its door is open with that probability.
        """
        likeness = self.likeness
        model = likeness.typical([flat for flat in flats if likeness.storey_of[flat] == storey])
        is_open = self.real.openings[likeness.door_of[model]].open_probability(self.origin)
        few = 0 < len(flats) * is_open < self.real.numerics.open_doors_averaged
        some = 1 - (1 - is_open) ** len(flats) if few and storey == self.fire_storey else 1.0
        opened = min(round(is_open / some, 12), 1.0)
        kinds = ((opened, _DOOR_OPEN * (opened < 1), some), (1 - opened, "", 0.0))
        parts = [
            (share, self._add_flats(model, suffix, share * len(flats), door))
            for share, suffix, door in kinds
            if share > 0
        ]
        self._add_cohort(flats, parts)

    def _add_flats(self, model: str, suffix: str, copies: float, door: float | None) -> list[str]:
        """One flat for all like the model, whose door is open with that probability, if given.

        Returns the ids of its groups.
        """
        tables = collapsed(self.likeness, model, suffix)
        if door is not None:
            name = self.likeness.door_of[model] + suffix
            own = tables["openings"][name]
            tables["openings"][name] = attrs.evolve(own, open=door, open_if_origin=None)
        for table, entries in tables.items():
            self.tables[table] |= entries
        self.space_copies |= dict.fromkeys(tables["spaces"], copies)
        self.opening_copies |= dict.fromkeys(tables["openings"], copies)
        self.private_alarms.update(tables["alarms"])
        return list(tables["occupants"])

    def _add_cohort(self, flats: list[str], parts: list[tuple[float, list[str]]]) -> None:
        """`parts` are the spaces that these flats are shared among: each share, and its groups."""
        mixtures: dict[int, dict[str, float]] = defaultdict(dict)
        for share, groups in parts:
            for position, name in enumerate(groups):
                mixtures[position][name] = share
        for flat in flats:
            for position, name in enumerate(self.likeness.of(flat, "occupants")):
                self.stand_ins[name] = mixtures[position]
        if shares := {n: share for mixture in mixtures.values() for n, share in mixture.items()}:
            self.cohorts.append(Cohort(count=len(flats), groups=shares))
