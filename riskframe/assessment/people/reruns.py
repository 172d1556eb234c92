"""What people, the fire and the brigade do to the doors, as reruns of the fire.

A history is followed in one run until something changes. Histories with the same change share a
rerun, in which it happens at a representative time, and each goes over to that at its own time.
"""

import math
from collections.abc import Iterator

import numpy as np

from riskframe.assessment.conditions.fire_run import FireRun
from riskframe.assessment.people import records
from riskframe.assessment.people.histories import SPREAD, Followed, Histories
from riskframe.assessment.people.households import at_fire, others_call_s
from riskframe.assessment.people.records import Ints
from riskframe.assessment.people.ways import SETTLES_S
from riskframe.probability import lattice
from riskframe.probability.distribution import Distribution, Floats
from riskframe.submodels.aftermath import Spreading, SpreadRequest
from riskframe.submodels.fire import OpeningChange

_MOST_MOVES = 2  # in one history
_MOST_CHANGES = 3  # kinds of move from one run; the rarer go with the most alike
# Representative times lie on a ladder, so that other designs and inputs find the same reruns.
_LADDER_S, _RUNG = 60.0, 0.3
_RUNGS_APART = 3
_WITH_NOBODY_INSIDE = 0.02  # how much such a history counts in choosing them
_SURE_RERUN = 2.0  # spread is always rerun if it threatens this many times as many as die anyway
_NOTHING = 1e-12
_OPENING_UP_S = 30.0  # assumed: from holding the doors open to water on the fire


class Course:
    """The histories of one draw, followed to their end for the household of the fire."""

    def __init__(self, histories: Histories, *, costed: bool) -> None:
        self.histories, self.costed = histories, costed
        self._scene, count = histories.scene, histories.count
        self.has_others = len(self._scene.roster.cohorts) > (histories.draw.owner is not None)
        self.spreadings: list[Spreading] = []
        self.spread = np.full(count, -1)
        self.spread_at = np.full(count, -1)  # the number of that switch, if it was simulated
        self.left_open = np.zeros(count, np.int64)  # bits of the doors that were shut and are not
        active = np.arange(count)
        histories.expect_brigade(active, others_call_s(histories, active))
        self.at_fire = histories.follow(at_fire(histories))
        households = self.at_fire.households
        self.weights = histories.weights * np.where(self.at_fire.sizes, households["weight"], 1.0)
        for moves in range(_MOST_MOVES + 1):
            before, moved = histories.switched.copy(), []
            runs = histories.last_run[active]
            for run in np.unique(runs).tolist():
                chosen = self._spread(run, active[runs == run], moves < _MOST_MOVES)
                moved += self._move(run, chosen) if moves < _MOST_MOVES else []
            changed = np.flatnonzero(histories.switched > before)
            if not changed.size:
                break
            # What has changed may bring a call: smoke in the corridor, or flames at a window.
            histories.expect_brigade(changed, others_call_s(histories, changed))
            arrival_s = histories.table["arrival_s"][changed]
            households["arrival_s"][changed] = np.minimum(
                households["arrival_s"][changed], arrival_s
            )
            again = changed[~self._out_before_spread(before)[changed]]
            if again.size:
                self.at_fire.replace(again, histories.follow(households[again]))
            if not moved:
                break
            active = np.concatenate(moved)
        self._shelter()

    def _out_before_spread(self, switch: Ints) -> np.typing.NDArray[np.bool_]:
        """By history: whether that switch is the fire's spread, and it finds nobody inside."""
        fates, histories = self.at_fire.fates, self.histories
        time_s = histories.switches["time_s"][np.arange(histories.count), switch]
        inside = (fates["state"] != records.AWAY) & (
            fates["out_s"] > time_s[self.at_fire.household_of]
        )
        return np.asarray((self.spread_at == switch) & (self.at_fire.count(inside) == 0))

    def _shelter(self) -> None:
        """Where somebody stayed behind a door that was moved, simulate that, and follow again."""
        histories, households, scene = self.histories, self.at_fire.households, self._scene
        chosen = np.flatnonzero(households["behind_moved"] & (self.weights > _NOTHING * 1e3))
        if histories.draw.owner is None or not (chosen.size and scene.simulated):
            return
        home = scene.premises.homes[histories.draw.owner]
        own = [s for s in scene.places.shelters if scene.places.spots[s.place].space in home]
        for number in np.unique(histories.last_run[chosen]).tolist() if own else ():
            histories.reverse_doors(number, own)
        self.at_fire.replace(chosen, histories.follow(households[chosen]))

    @property
    def water_s(self) -> Floats:
        return np.asarray(
            self.at_fire.households["arrival_s"] + self.histories.brigade.water_after_s
        )

    @property
    def stop_s(self) -> Floats:
        """When the people or the brigade start to put the fire out."""
        return np.asarray(np.minimum(self.water_s, self.at_fire.households["put_out_s"]))

    def stops(self, chosen: Ints) -> Distribution:
        weights = self.weights[chosen]
        return Distribution(self.stop_s[chosen], weights / weights.sum(), 0.0)

    def _spread(self, number: int, chosen: Ints, may_move: bool) -> Ints:
        """Let the fire spread where it does so before a door is moved. Returns the rest."""
        histories, run = self.histories, self.histories.runs[number]
        building, stop_s = self._scene.view.building, self.stop_s[chosen]
        request = SpreadRequest(
            building=building, setup=run.setup, fire=run.fire, water_s=self.stops(chosen)
        )
        outcomes = run.noted(self._scene.models.spread(request)).outcomes
        households = self.at_fire.households[chosen] if outcomes else None
        shares, rest = histories.shares[SPREAD][chosen], np.ones(chosen.size, bool)
        for outcome in outcomes:
            assert households is not None
            times_s = [*(e.time_s for e in outcome.events), *(f.start_s for f in outcome.fires)]
            time_s = min(times_s, default=0.0)
            chance = outcome.given_water(stop_s) if outcome.given_water else outcome.probability
            spreads = (shares >= 0) & (shares < chance) & (households["put_out_s"] > time_s)
            spreads &= (households["moved_s"] >= time_s) | (not may_move) | run.is_harmless
            shares, rest, these = shares - chance, rest & ~spreads, chosen[spreads]
            if not these.size:
                continue
            self.spread[these] = len(self.spreadings)
            self.spreadings.append(outcome)
            if times_s and self._spread_matters(these, time_s):
                rerun = histories.add_run(run.changed(outcome.events, outcome.fires))
                earlier_s = histories.switches["time_s"][
                    these, np.maximum(histories.switched[these] - 1, 0)
                ]
                self.spread_at[these] = histories.switched[these]
                histories.switch(
                    these, rerun, np.maximum(time_s, np.where(earlier_s < math.inf, earlier_s, 0.0))
                )
                histories.table["settled_s"][these] = math.inf
        return chosen[rest]

    def _spread_matters(self, chosen: Ints, time_s: float) -> bool:
        """Whether it gets a rerun. Where it could add few deaths, that is left to chance.

        Their histories then count for more if it is simulated, and for nothing if not.
        """
        if self.costed or self.has_others:
            return True
        fates = self.at_fire.fates
        dead = fates["state"] == records.DEAD
        lives = self.at_fire.count(
            (fates["state"] != records.AWAY) & ~dead & (fates["out_s"] > time_s)
        )
        exposed, deaths = lives[chosen] > 0, float(self.weights @ self.at_fire.count(dead))
        chance = self.weights[chosen] @ lives[chosen] / max(_SURE_RERUN * deaths, _NOTHING)
        if 0 < chance < 1:
            key = lattice.key_of("spread", len(self.spreadings))
            simulated = lattice.shares(self.histories.draw.seed, [key], 1)[0, 0] < chance
            self.weights[chosen[exposed]] *= 1 / chance if simulated else _NOTHING
            return bool(simulated)
        return bool(chance)

    def _move(self, number: int, chosen: Ints) -> list[Ints]:
        """Send the histories in which a door was moved on to reruns. Returns those of each."""
        histories, run = self.histories, self.histories.runs[number]
        households = self.at_fire.households
        moved_s = households["moved_s"]
        chosen = chosen[
            moved_s[chosen] < np.minimum(households["put_out_s"][chosen], run.setup.times_s[-1])
        ]
        if run.is_harmless or not self._scene.simulated or not chosen.size:
            return []
        inside = self.has_others | (households["inside"][chosen] > 0)
        # With nobody left inside, a door only decides whether the fire takes the room.
        if not (histories.draw.branch.takes_room or inside.any()):
            return []
        weights = self.weights[chosen] * np.where(inside, 1.0, _WITH_NOBODY_INSIDE)
        sent = []
        for doors, same in _kinds(households["moved_doors"][chosen], weights):
            most = self._scene.view.building.numerics.flight_times if inside[same].any() else 1
            for time_s, these in _at_times(
                moved_s[chosen[same]], weights[same], histories.runs[0].smoky_s, most
            ):
                changed = (
                    (name, bit)
                    for name, bit in self._scene.door_bits.items()
                    if bit & (doors ^ run.open_bits)
                )
                events = tuple(
                    OpeningChange(time_s, name, float(bool(doors & bit))) for name, bit in changed
                )
                rerun, these = (
                    histories.add_run(run.changed(events, by_people=True)),
                    chosen[same][these],
                )
                histories.switch(these, rerun, moved_s[these])
                histories.table["settled_s"][these] = moved_s[these] + SETTLES_S
                self.left_open[these] |= doors & ~run.open_bits
                sent.append(these)
        return sent

    def share_with_others(self, chosen: Ints) -> None:
        """Fix, for the other households, what that of the fire did; and let the brigade attack."""
        histories, households = self.histories, self.at_fire.households
        histories.table["arrival_s"], histories.table["put_out_s"] = (
            households["arrival_s"],
            households["put_out_s"],
        )
        doors, attack_s = self._scene.premises.attack_doors, self.water_s - _OPENING_UP_S
        if not self._scene.simulated or histories.runs[0].is_harmless:
            return
        chosen = chosen[attack_s[chosen] < households["put_out_s"][chosen]]
        runs = histories.last_run[chosen]
        for number in np.unique(runs).tolist():
            run, these = histories.runs[number], chosen[runs == number]
            these = these[attack_s[these] < max(fire.end_s for fire in run.setup.fires)]
            # With no common stair, only a fire that has spread can reach the others.
            if not (these.size and (doors or len(run.setup.fires) > 1)):
                continue
            # Each goes over to the rerun as at its attack, so the fire must be at a like stage.
            lit_s = [0.0, *sorted(fire.start_s for fire in run.setup.fires[1:]), math.inf]
            stages = np.searchsorted(lit_s, attack_s[these] + _OPENING_UP_S, "right") - 1
            for stage in np.unique(stages).tolist():
                same, last_s = these[stages == stage], lit_s[stage + 1] - _OPENING_UP_S - 1
                most = 2 if stage else 1  # a room that is newly lit changes fast
                for time_s, at in _at_times(attack_s[same], self.weights[same], lit_s[stage], most):
                    self._attack(run, same[at], attack_s[same[at]], min(time_s, last_s))

    def _attack(self, run: FireRun, chosen: Ints, attack_s: Floats, time_s: float) -> None:
        histories, doors = self.histories, self._scene.premises.attack_doors
        # Where the run only begins after the attack, that change is let stand.
        done = (histories.switches["time_s"][chosen] < attack_s[:, None]).sum(axis=1)
        ready = done == histories.switched[chosen]
        if run.needs_hose_s < time_s and ready.any():
            rerun = histories.add_run(run.attacked(doors, time_s, time_s + _OPENING_UP_S))
            histories.switch(chosen[ready], rerun, attack_s[ready], attack_s[ready] - time_s)

    def died_without_spread(self, followed: Followed) -> np.typing.NDArray[np.bool_]:
        """For each fate: true, unless the person dies with the fire's spread and not without."""
        histories, anyway = self.histories, np.ones(len(followed.fates), bool)
        numbers = followed.households["history"]
        fatal = followed.count(followed.fates["state"] == records.DEAD) > 0
        chosen = np.flatnonzero(fatal & (self.spread_at[numbers] >= 0))
        if chosen.size:
            at = numbers[chosen], self.spread_at[numbers[chosen]]
            kept_s = histories.switches["time_s"][at]
            histories.switches["time_s"][at] = math.inf
            contained = histories.follow(followed.households[chosen])
            histories.switches["time_s"][at] = kept_s
            anyway[np.isin(followed.household_of, chosen)] = (
                contained.fates["state"] == records.DEAD
            )
        return anyway


def _kinds(doors: Ints, weights: Floats) -> Iterator[tuple[int, Ints]]:
    """Each state of the doors that gets a rerun, and the histories that go with it."""
    states, of_history = np.unique(doors, return_inverse=True)
    kept = states[np.argsort(-np.bincount(of_history, weights), kind="stable")[:_MOST_CHANGES]]
    nearest = np.bitwise_count(doors[:, None] ^ kept).argmin(axis=1)
    return ((int(state), np.flatnonzero(nearest == at)) for at, state in enumerate(kept))


def _at_times(
    times_s: Floats, weights: Floats, first_s: float, most: int
) -> Iterator[tuple[float, Ints]]:
    """At most `most` times that stand for all, and those that each stands for."""
    rungs = np.log1p(np.maximum(times_s - first_s, 0.0) / _LADDER_S) / _RUNG
    order = np.argsort(rungs, kind="stable")
    below = np.cumsum(weights[order])
    middles = rungs[order][below.searchsorted(below[-1] * (np.arange(most) + 0.5) / most)].round()
    if middles[-1] - middles[0] < _RUNGS_APART and most == 2:
        middles = middles.mean(keepdims=True).round()
    middles = np.unique(middles)
    nearest = np.abs(rungs[:, None] - middles).argmin(axis=1)
    for at, rung in enumerate(middles.tolist()):
        if (these := np.flatnonzero(nearest == at)).size:
            yield float(round(first_s + _LADDER_S * math.expm1(rung * _RUNG))), these
