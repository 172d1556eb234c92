"""The histories of one sampled fire: what holds for everybody in each, and following households."""

import math
from typing import Any

import numpy as np

from riskframe.assessment.conditions.fire_run import FireRun
from riskframe.assessment.conditions.places import Shelter
from riskframe.assessment.people import household, records
from riskframe.assessment.people.compiling import table
from riskframe.assessment.people.records import Ints, World
from riskframe.assessment.people.responses import own_responses
from riskframe.assessment.people.scene import Scene
from riskframe.assessment.people.ways import MOST_BLOCKED
from riskframe.assessment.scenarios.draws import Draw
from riskframe.assessment.scenarios.ignitions import IS_NIGHT
from riskframe.probability import lattice
from riskframe.probability.distribution import Floats

MOST_SWITCHES = 4
# The draws that a history's households share, as keys of the lattice.
HOUR, CLOSE, WHO, THERE, UP, TIMING, OUTSIDERS, ENTRY, SPREAD, LIFT, CALL, SILENT = range(12)
_NIGHT_TILT = 2.0
_CLOSE_SAMPLED, _MOST_SILENT = 0.08, 0.4
_TILT, _TILT_WITHOUT_FIRE = 2.0, 3.5
_ALARM_STEP = 0.2
_SLOW_TIMINGS = 64  # alarm times, for a response method that is asked about each


class Followed:
    """Some households in some histories, and the fate of each of their members."""

    def __init__(self, households: Any, fates: Any, sizes: Ints) -> None:
        self.households, self.fates, self.sizes = households, fates, sizes
        self.household_of = np.repeat(np.arange(len(households)), sizes)

    def count(self, values: Any) -> Floats:
        """For each household, the sum of its members' values."""
        return np.bincount(self.household_of, values, len(self.households)).astype(float)

    def replace(self, chosen: Ints, again: "Followed") -> None:
        again.households["first_fate"] = self.households["first_fate"][chosen]
        self.households[chosen] = again.households
        is_chosen = np.zeros(len(self.households), bool)
        is_chosen[chosen] = True
        self.fates[is_chosen[self.household_of]] = again.fates


class Histories:
    def __init__(self, scene: Scene, draw: Draw, first: FireRun, count: int) -> None:
        self.scene, self.draw, self.count = scene, draw, count
        alarms = scene.alarms.keys
        keys = np.concatenate([np.arange(SILENT + 1, dtype=np.uint64), alarms, ~alarms])
        self.shares = lattice.shares(draw.seed, keys, count)
        hardware, self._sensing = np.split(self.shares[SILENT + 1 :], 2)
        self._alarms = scene.alarms.table(first.detections)
        self.works = np.ascontiguousarray(self._alarms["reliability"] > hardware.T)
        self.table = table(
            records.History, count, lift_share=self.shares[LIFT], put_out_s=np.inf, settled_s=-1.0
        )
        self.weights = self._choose_hours() * self._choose_involvement() * self._silence()
        self.switches = table(records.Switch, (count, MOST_SWITCHES + 1), time_s=np.inf)
        self.switched, self.last_run = np.zeros((2, count), np.int64)
        self.runs: list[FireRun] = []
        self.sounds_s: list[Floats] = []
        self._arrivals_s: list[Floats] = []
        self._stacked: dict[str, Any] = {}
        self.reversed: dict[int, tuple[FireRun, list[int]]] = {}
        self.add_run(first)
        self.brigade = first.brigade()
        calls = self.brigade.calls
        self.table["entry_s"] = (
            lattice.quantiles(calls.entry_s, self.shares[ENTRY]) if calls else np.inf
        )
        self.table["alarm_s"] = self.first_alarm_s(0)
        self.table["arrival_s"] = self._arrivals_s[0]
        self._fixed = self._fixed_tables(first)

    def _choose_hours(self) -> Floats:
        """Nights are sampled more often than they come."""
        shares = np.array(self.draw.branch.source.hours)
        # With the night's hours in a row, the lattice divides the histories best between the two.
        order = np.argsort(~IS_NIGHT, kind="stable")
        sampled = shares * np.where(IS_NIGHT, _NIGHT_TILT, 1.0)
        sampled /= sampled.sum()
        below = np.cumsum(sampled[order])
        hours = order[below.searchsorted(self.shares[HOUR] * below[-1])]
        self.table["hour"], self.table["night"] = hours, IS_NIGHT[hours]
        return np.asarray(shares[hours] / sampled[hours])

    def _choose_involvement(self) -> Floats:
        """So are the fires that somebody may be too close to."""
        source, given = self.draw.branch.source, self.scene.view.building.ignition.given
        free = ~self.table["night"].astype(bool) if "asleep" in given else True
        self.table["someone_up"] = (self.shares[UP] < source.someone_up) & free
        self.table["someone_there"] = (self.shares[THERE] < source.someone_there) & free
        factor = 1.0 if "too_close" in given else self.scene.most_too_close
        most, shares = source.too_close * factor, self.shares[CLOSE]
        if not 0 < most < _CLOSE_SAMPLED:
            self.table["close_share"] = shares
            return np.ones(self.count)
        self.table["close_share"] = np.interp(shares, (0, _CLOSE_SAMPLED, 1), (0, most, 1))
        return np.where(
            shares < _CLOSE_SAMPLED, most / _CLOSE_SAMPLED, (1 - most) / (1 - _CLOSE_SAMPLED)
        )

    def _silence(self) -> Floats:
        """And those in which every alarm of the home has failed."""
        own = self._alarms["dwelling"] == self.draw.owner
        silent = float(np.prod(1 - self._alarms["reliability"][own]))
        if not (self.scene.simulated and 0 < silent < _MOST_SILENT):
            return np.ones(self.count)
        sampled = min(math.sqrt(silent), _MOST_SILENT)
        self.works[np.ix_(self.shares[SILENT] < (sampled - silent) / (1 - silent), own)] = False
        return np.where(
            self.works[:, own].any(axis=1), (1 - silent) / (1 - sampled), silent / sampled
        )

    def add_run(self, run: FireRun) -> int:
        timing = self.shares[TIMING]
        if not self.scene.cast.cue_by_cue:
            timing = (np.floor(timing * _SLOW_TIMINGS) + 0.5) / _SLOW_TIMINGS
        self.runs.append(run)
        self.sounds_s.append(
            self.scene.alarms.sounds_s(run.detections, self.works, timing, self._sensing)
        )
        self._arrivals_s.append(self._arrival_s(len(self.runs) - 1))
        self._stacked = {}
        return len(self.runs) - 1

    def first_alarm_s(self, run: int, among: Any = True) -> Floats:
        return np.asarray(self.sounds_s[run].min(axis=1, where=self.works & among, initial=np.inf))

    def _arrival_s(self, number: int) -> Floats:
        """Unless the people themselves call."""
        run, monitored = self.runs[number], self.scene.alarms.monitored
        if calls := run.brigade().calls:
            called_s = lattice.quantiles(calls.outsiders_s, self.shares[OUTSIDERS])
            if calls.monitored or monitored.any():
                called_s = np.minimum(
                    called_s, self.first_alarm_s(number, monitored | calls.monitored)
                )
            return called_s + lattice.quantiles(calls.entry_s, self.shares[ENTRY])
        # A method that follows no calls is asked about each time of the first alarm, roughly.
        alarm_s, arrival_s = self.first_alarm_s(number), np.empty(self.count)
        classes = (
            2 * np.round(np.log1p(np.minimum(alarm_s, 1e9)) / _ALARM_STEP) + self.table["night"]
        )
        for each in np.unique(classes).tolist():
            same = classes == each
            law = run.brigade(bool(each % 2), float(alarm_s[same].mean())).arrival_s
            arrival_s[same] = lattice.quantiles(law, self.shares[OUTSIDERS][same])
        return arrival_s

    def switch(
        self, chosen: Ints, run: int, times_s: Floats, shifts_s: Floats | float = 0.0
    ) -> None:
        at = self.switched[chosen]
        for name, values in (("time_s", times_s), ("run", run), ("shift_s", shifts_s)):
            self.switches[name][chosen, at] = values
        self.switched[chosen] += 1
        self.last_run[chosen] = run

    def expect_brigade(self, chosen: Ints, called_s: Floats) -> None:
        """As their last runs have it, or for a call from another household if that is sooner."""
        by_run_s = np.array(self._arrivals_s)[self.last_run[chosen], chosen]
        self.table["arrival_s"][chosen] = np.minimum(
            by_run_s, called_s + self.table["entry_s"][chosen]
        )

    def _fixed_tables(self, first: FireRun) -> dict[str, Any]:
        scene, limits, brigade = self.scene, first.tables.limits, self.brigade
        building, cast = scene.view.building, scene.cast
        behaviour, spaces = building.behaviour, [spot.space for spot in scene.places.spots]
        places, groups = scene.places.table.copy(), scene.tables["groups"].copy()
        places["knock_s"] = [brigade.warning_after_s.get(space, math.inf) for space in spaces]
        if behaviour.all_out_after_s is not None:
            places["knock_s"] = np.minimum(places["knock_s"], behaviour.all_out_after_s)
        places["rescue_s"] = [brigade.rescue_after_s.get(space, math.inf) for space in spaces]
        told_s = brigade.calls.rescue_after_s if brigade.calls else {}
        places["told_rescue_s"] = np.minimum(
            places["rescue_s"], [told_s.get(s, math.inf) for s in spaces]
        )
        groups["tolerance_factor"] = [
            limits.tolerance_factors.get(g.physique, 1.0) for g in scene.roster.groups
        ]
        setup = table(
            records.Setup,
            1,
            origin=scene.places.origin,
            horizon_s=first.tables.ticks_s[-1],
            smoky_s=first.smoky_s,
            tolerance=cast.law(cast.simplify(limits.tolerance)),
            pace=cast.law(cast.simplify(scene.walking.pace)),
            injury_share=limits.injury_share,
            audible_dba=behaviour.audible_dba,
            turn_back_s=behaviour.turn_back_time_s,
            counterflow=behaviour.counterflow_factor if scene.premises.common else 1.0,
            tilt=_TILT if scene.simulated else _TILT_WITHOUT_FIRE,
            too_close=self.draw.branch.source.too_close,
            too_close_varies="too_close" not in building.ignition.given,
        )
        hazards, most = first.tables.hazards, scene.largest_household
        return scene.tables | {
            "setup": setup,
            "places": places,
            "groups": groups,
            "doors": scene.doors(self.draw),
            "alarms": self._alarms,
            "ticks_s": first.tables.ticks_s,
            "lethal_multiples": np.array(
                [float(limits.lethal_multiples.get(h, limits.lethal_multiple)) for h in hazards]
            ),
            "works": self.works,
            "histories": self.table,
            "switches": self.switches,
            "responses": table(records.Response, (1, 0)),
            "cues": table(records.Cue, (1, records.MOST_CUES)),
            "log": table(records.Entry, 0),
            "people": table(records.Person, most),
            "taken": np.zeros((most, len(hazards))),
            "held": np.zeros((most, len(hazards))),
            "blocked": np.zeros((most, MOST_BLOCKED + 1), np.int64),
            "routes": np.zeros((most, len(places)), np.int32),
            "distances_m": np.zeros(len(places)),
        }

    def _run_tables(self) -> dict[str, Any]:
        if not self._stacked:
            runs, origin = self.runs, self.scene.places.origin
            self._stacked = {
                "doses": np.array([run.tables.doses for run in runs]),
                "air": np.array([run.tables.air for run in runs]),
                "hrr_kw": np.array([run.tables.hrr_kw[origin] for run in runs]),
                "signs": np.array([run.signs for run in runs]),
                "loss_db": np.array([run.loss_db for run in runs]),
                "opened": np.array([run.opened for run in runs]),
                "open_bits": np.array([run.open_bits for run in runs], np.int64),
                "sounds_s": np.array(self.sounds_s),
            }
            for number, (other, rooms) in self.reversed.items():
                rows = self.scene.places.table["moved_row"][rooms]
                postures = np.arange(3)[:, None] * len(other.signs)
                self._stacked["doses"][number, postures + rows] = other.tables.doses[
                    postures + rooms
                ]
                self._stacked["air"][number][:, rows] = other.tables.air[:, rooms]
                self._stacked["signs"][number, rows] = other.signs[rooms]
        return self._stacked

    def reverse_doors(self, number: int, shelters: list[Shelter]) -> None:
        """Take the air behind these doors, once moved, from the fire model and not the estimate."""
        spots = self.scene.places.spots
        other = self.runs[number].with_doors_reversed(
            {spots[s.place].space: s.door for s in shelters}
        )
        self.reversed[number], self._stacked = (other, [s.place for s in shelters]), {}

    def follow(self, households: Any, mode: int = records.OUTCOMES, log: Any = None) -> Followed:
        """Fills in the households' last columns."""
        before = self.scene.people_before
        sizes = before[households["end_group"]] - before[households["first_group"]]
        households["first_fate"] = np.cumsum(sizes) - sizes
        followed = Followed(households, table(records.Fate, int(sizes.sum())), sizes)
        more = {"fates": followed.fates} if log is None else {"fates": followed.fates, "log": log}
        if not self.scene.cast.cue_by_cue:
            cues = table(records.Cue, (len(self.runs) * len(followed.fates) + 1, records.MOST_CUES))
            self._call(households, records.CUES, more | {"cues": cues})
            cues = cues[:-1].reshape(len(self.runs), -1, records.MOST_CUES)
            more["responses"] = own_responses(self.scene, self.runs[0], followed, cues)
        self._call(households, mode, more)
        return followed

    def _call(self, households: Any, mode: int, more: dict[str, Any]) -> None:
        cast, setup = self.scene.cast, self._fixed["setup"]
        while True:
            setup["mode"], setup["logged"] = mode, 0
            household.follow(
                World(**(self._fixed | self._run_tables() | cast.tables() | more)), households
            )
            unasked = households["unasked"]
            if unasked.min(initial=-1) == household.STUCK:
                raise ArithmeticError("a history of people does not end; please report this")
            if unasked.max(initial=-1) < 0:
                return
            for wanted in np.unique(unasked[unasked >= 0]).tolist():
                cast.ask_waking(wanted)

    @property
    def logged(self) -> int:
        return int(self._fixed["setup"]["logged"][0])
