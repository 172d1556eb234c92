"""All that the fires of one view share: its places, people and alarms, as tables."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from riskframe.assessment.conditions.alarms import Alarms
from riskframe.assessment.conditions.fire_run import FireRun
from riskframe.assessment.conditions.places import UNREACHED_M, Places
from riskframe.assessment.conditions.times import ENDLESS_S, fire_times
from riskframe.assessment.conditions.vents import with_vents_opened
from riskframe.assessment.people import records
from riskframe.assessment.people.cast import Cast
from riskframe.assessment.people.compiling import table
from riskframe.assessment.people.roster import Roster
from riskframe.assessment.people.walking import Walking
from riskframe.assessment.scenarios.draws import Draw
from riskframe.assessment.scenarios.event_tree import closer_fails
from riskframe.assessment.scenarios.premises import Premises
from riskframe.probability import lattice
from riskframe.probability.distribution import Distribution, Floats
from riskframe.submodels.choice import Submodels
from riskframe.submodels.fire import Burning, FireAnswer, FireRequest

Lifts = Mapping[str, tuple[Distribution, float]]


class Scene:
    def __init__(
        self,
        premises: Premises,
        models: Submodels,
        cast: Cast,
        involvement: Mapping[str, float],
        lifts: Lifts,
        simulate: Callable[[FireRequest], FireAnswer],
        simulated: bool,
    ) -> None:
        self.premises, self.view, self.models, self.cast = premises, premises.view, models, cast
        self.simulate, self.simulated, building = simulate, simulated, premises.building
        self.roster = roster = Roster(premises, models)
        self.places = places = Places(premises, roster.occupied)
        self.walking = Walking(premises, roster, cast, models)
        dwellings = {space: cohort for cohort, home in premises.homes.items() for space in home}
        listeners = tuple(sorted({*roster.occupied, premises.origin}))
        self.alarms = Alarms(building, premises.origin, models, dwellings, listeners)
        self.door_bits = {name: 1 << at for at, name in enumerate(premises.key_doors)}
        self.warnings = {*roster.warnings, *self.walking.warnings}
        self.tables = roster.tables(places.first, cast, involvement)
        self.tables.update(self.walking.tables)
        self.tables["groups"]["level_s_m"] = self.walking.level_s_m
        self.tables["groups"]["flight_s_m"] = self.walking.flight_s_m
        targets = len(places.spots) + records.OTHER_TARGETS
        self.tables["toward"] = np.full((2, targets, len(places.spots)), -2, np.int32)
        self.tables["links"], self.tables["strides"] = places.links, lattice.strides()
        self._doors = table(
            records.Door,
            len(building.openings),
            has_leaf=[o.kind == "door" and o.time_s is None for o in building.openings.values()],
            bit=[self.door_bits.get(name, 0) for name in building.openings],
            closes_itself=[opening.self_closing for opening in building.openings.values()],
            closer_fails=[closer_fails(building, name) for name in building.openings],
            shelters=-1,
        )
        for shelter in places.shelters:
            door = self._doors[places.door_index[shelter.door]]
            door["shelters"], door["fills_s"] = shelter.place, shelter.fills_s
        for lift in building.lifts.values():
            for lobby in places.refuges.intersection(lift.lobbies):
                place = places.table[places.first[lobby]]
                place["lift_wait"], place["lift_works"] = cast.law(lifts[lobby][0]), lifts[lobby][1]
                place["lift_chosen"] = lift.chosen_by * (building.storey_of[lobby] != 1)
        self.people_before = np.append(0, np.cumsum(roster.counts))
        self.largest_household = max(map(roster.size_of, range(len(roster.cohorts))))
        conducts = np.unique(self.tables["casts"]["row"][:, 1]).tolist()
        self.most_too_close = max(cast.characters[row][1].too_close for row in conducts)
        # Those of the fire's home and the common ways: other homes' say nothing of the scenario.
        others = set(dwellings) - {s for owner in premises.owners for s in premises.homes[owner]}
        self.near_alarms = np.array([a.space not in others for a in building.alarms.values()], bool)
        # Where nothing varies, every draw is the same fire.
        self._first_run = lru_cache(maxsize=2)(self._run)

    def doors(self, draw: Draw) -> Any:
        doors = self._doors.copy()
        doors["closes_itself"][[self.places.door_index[name] for name in draw.closers_failed]] = (
            False
        )
        return doors

    def first_run(self, draw: Draw, fire: Burning | None = None) -> FireRun:
        branch, building = draw.branch, self.view.building
        fire = fire or Burning.drawn(
            building, branch.source.fire, self.view.origin, branch.takes_room, draw.shares
        )
        return self._first_run(
            fire, draw.closed, branch.sprinklers_work, branch.fans_failed, draw.vents_failed
        )

    def _run(
        self,
        fire: Burning,
        closed: tuple[str, ...],
        sprinklers_work: bool,
        fans_failed: tuple[str, ...],
        vents_failed: tuple[str, ...],
    ) -> FireRun:
        building, numerics = self.view.building, self.view.building.numerics
        times_s: tuple[float, ...] = (0.0, ENDLESS_S)
        if self.simulated:
            times_s = fire_times(
                fire, numerics.time_resolution, fire.end_s + numerics.clearing_time_s
            )
        setup = FireRequest.of(
            building,
            fire,
            times_s,
            closed=frozenset(closed),
            sprinklers_work=sprinklers_work,
            fans_failed=frozenset(fans_failed),
        )
        setup = with_vents_opened(self.view.scaled(setup), frozenset(vents_failed), self.simulate)
        return FireRun(self, setup, setup.closed)

    @cached_property
    def nearest_first(self) -> list[int]:
        """The cohorts that the fire can reach indoors, by their distance from it."""
        distances_m = self.places.table["from_fire_m"][self.tables["groups"]["home"]]
        order = np.argsort(distances_m, kind="stable")
        return list(
            dict.fromkeys(self.roster.cohort_of[order[distances_m[order] < UNREACHED_M]].tolist())
        )

    @cached_property
    def _ways_out(self) -> list[list[list[str]]]:
        """By cohort, the spaces of each of its routes."""
        building = self.view.building
        rooms = (
            {building.occupants[name].space for name in cohort.groups}
            for cohort in self.roster.cohorts
        )
        return [
            [
                [leg.space for leg in route.legs]
                for room in sorted(own)
                for route in self.walking.routes(room)
            ]
            for own in rooms
        ]

    @cached_property
    def neighbours(self) -> set[int]:
        """The cohorts whose doors those who flee the fire pass, on their own storey."""
        common, storeys = self.premises.common, self.view.building.storey_of
        passed = {space for space, _ in self.premises.way_out if space in common}
        level = {s for s in passed if self.view.building.spaces[s].use != "stair"} or passed
        return {
            cohort
            for cohort, routes in enumerate(self._ways_out)
            for route in routes[:1]
            if level.intersection(route) and storeys[route[0]] == storeys[self.view.origin]
        }

    @cached_property
    def reach(self) -> list[tuple[list[int], list[int]]]:
        """By cohort, the places of its home, and those of its ways out."""
        spots = list(enumerate(self.places.spots))
        return [
            (
                [at for at, spot in spots if spot.space in self.premises.homes[cohort]],
                [at for at, spot in spots if any(spot.space in route for route in routes)],
            )
            for cohort, routes in enumerate(self._ways_out)
        ]

    @cached_property
    def _beyond_refuge(self) -> list[tuple[int, list[int]]]:
        """Each place outside the fire's compartment, with those whose smoke threatens it."""
        links, places = self.places.links, self.places
        beyond = []
        for number, inside in enumerate(places.compartment() if places.refuges else ()):
            if not inside:
                next_door = links["end"][(links["start"] == number) & (links["end"] >= 0)].tolist()
                is_refuge = places.spots[number].space in places.refuges
                beyond.append((number, [number] if is_refuge else [number, *next_door]))
        return beyond

    def threatened_s(self, smoke_s: Floats) -> Floats:
        """When staff move those in each place: at once near the fire, and else for smoke."""
        times_s = np.zeros(smoke_s.size)
        for number, near in self._beyond_refuge:
            times_s[number] = smoke_s[near].min()
        return times_s
