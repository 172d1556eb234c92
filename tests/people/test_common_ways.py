"""Stairs, lifts and the brigade in a block. Every expected number is worked out in its comment."""

import math

import pytest
from pytest import approx

from riskframe.assessment.people.records import DEAD, OUT, SHELTERED

BOLD = {"heat_crossed_c": 100}
AT_BENS = {
    "occupants.ben": {"space": "spare", "household_type": "ben", "household": "b"},
    "occupants.ann.household": "a",
    "ignition.origin": {"spare": 1},
}


def is_out(fates):
    return fates["state"] == OUT


# Ann lives over Ben, on a common stair that climbs 2.8 m. Each flight is 5.206 m along its slope.
FLIGHT_M = math.hypot(2.8, 2.8 * 279 / 178)
BLOCK = {
    **AT_BENS,
    "spaces.stair": {"use": "stair", "size_m": [4, 3, 11], "travel_m": 2},
    "spaces.landing": {"use": "lobby", "size_m": [4, 3, 2.5], "travel_m": 6, "floor_level_m": 2.8},
    "spaces.bed": {"floor_level_m": 2.8, "use": "flat"},
    "spaces.spare.use": "flat",
    "openings.bed.between": ["bed", "landing"],
    "openings.upper": {"between": ["landing", "stair"], "size_m": [0.8, 2], "open": 1},
    "openings.lower": {"between": ["hall", "stair"], "size_m": [0.8, 2], "open": 0},
    "openings.front.between": ["stair", "outside"],
    "alarms.hall.interconnected": True,
    "alarms.bed": {"space": "bed", "reliability": 1, "interconnected": True},
    "behaviour.neighbour_warning": 0,
}
LIFT = {"lifts.lift": {"lobbies": ["landing"], "reliability": 1, "chosen_by": 0}}
NO_STAIRS = {"occupants.ann.uses_stairs": False}


def test_the_stair_is_walked_flight_by_flight(follow):
    assert follow(changes=BLOCK)["ann"]["out_s"] == approx(60 + 4 + 6 + FLIGHT_M + 2)


@pytest.mark.parametrize(("size_kw", "waits_in"), [(0, "bed"), (100, "landing")])
def test_nobody_goes_back_to_a_home_that_is_alight(follow, size_kw, waits_in):
    # Her flat's dose starts once she has left it, and she is turned back by the stair.
    fire = {"stair": {"smoke": 2, "dose": 5}, "bed": {"from_s": 68, "dose": 1, "kw": size_kw}}
    result = follow(fire=fire, changes=BLOCK)
    assert (result["ann"]["state"] == DEAD) == (waits_in == "bed")


@pytest.mark.parametrize(("crossed", "state"), [(19, OUT), (18, SHELTERED)])
def test_smoke_is_judged_as_far_as_the_next_door(follow, crossed, state):
    # With no door to the stair, 1.4 /m is met over 6 m, a flight and 2 m more: 18.5 in all.
    changes = BLOCK | {"openings.upper.kind": "gap"}
    fire, ann = {"landing": {"smoke": 1.4, "dose": 0.01}}, BOLD | {"smoke_crossed": crossed}
    assert follow(fire=fire, ann=ann, changes=changes)["ann"]["state"] == state


@pytest.mark.parametrize(("smoke", "alerted_s"), [(0.4, 200 + 20 + 10), (2, math.inf)])
def test_the_brigade_sends_nobody_down_a_stair_full_of_smoke(follow, smoke, alerted_s):
    script = {"brigade": {"outsiders_s": 0, "knock_s": 20}, "ann": {"delays": {"distant": None}}}
    result = follow(fire={"stair": {"smoke": smoke}}, changes=BLOCK, **script)
    assert result["ann"]["alerted_s"] == approx(alerted_s)


@pytest.mark.parametrize(("dose", "state"), [(0.5, OUT), (2, SHELTERED)])
def test_nobody_turns_back_from_a_stair_that_is_better_than_the_corridor(follow, dose, state):
    # She crosses 6 m of smoke at 1 /m, but would not enter the stair's 7.2 m at 2 /m.
    fire = {"landing": {"smoke": 1, "dose": 1}, "stair": {"smoke": 2, "dose": dose}}
    assert (
        follow(fire=fire, ann=BOLD | {"smoke_crossed": 7}, changes=BLOCK)["ann"]["state"] == state
    )


SECOND_STAIR = BLOCK | {
    "spaces.back": {"use": "stair", "size_m": [4, 3, 11], "travel_m": 9},
    "openings.back": {"between": ["landing", "back"], "size_m": [0.8, 2], "open": 0},
    "openings.yard": {"between": ["back", "outside"], "size_m": [0.8, 2]},
    "openings.through": {"between": ["hall", "back"], "size_m": [0.8, 2], "open": 0},
}


def test_whoever_meets_smoke_on_the_way_down_goes_back_up_and_takes_the_other_stair(follow):
    # The stair fills once she is in it, and is worse below.
    fire = {"stair": {"from_s": 72, "smoke": 2, "dose": 1, "above": {"m": 2.8, "share": 0.1}}}
    one, two = (follow(fire=fire, changes=each)["ann"] for each in (BLOCK, SECOND_STAIR))
    assert one["state"] == SHELTERED
    # To the foot of the flight; 3 s to turn; 2 m out of the stair, the landing, and the other.
    assert two["out_s"] == approx(60 + 4 + 6 + FLIGHT_M + 3 + 2 + 6 + FLIGHT_M + 9)


def test_nobody_sets_out_for_another_stair_once_the_corridor_has_filled(follow):
    fire = {"stair": {"smoke": 2, "dose": 1}, "landing": {"from_s": 68, "smoke": 2, "dose": 0.1}}
    assert follow(fire=fire, changes=SECOND_STAIR)["ann"]["state"] == SHELTERED


def test_whoever_could_walk_gives_up_the_lift_when_smoke_fills_the_lobby(follow):
    # She is there at 64 s, the lift takes at least 32.8 s, and the lobby is lost at 78 s.
    fire = {"landing": {"from_s": 80, "smoke": 1}}
    result = follow(fire=fire, changes=BLOCK | LIFT | {"lifts.lift.chosen_by": 1})
    assert result["ann"]["out_s"] == approx(78 + 6 + FLIGHT_M + 2)


def test_smoke_from_a_door_left_open_has_the_neighbours_call(follow):
    # Ben leaves his door open at 63 s, and never calls. The smoke wakes Ann within 10 s: the rerun
    # may have it open a little sooner.
    fire = {"spare": {"smoke": 0.4, "dose": 1}, "bed": {"door": "spare", "smoke": 0.4}}
    ben = {"leaves_open": 1, "calls": False, "delays": {"smoke": None}}
    changes = AT_BENS | {"openings.spare.open": 0, "behaviour.neighbour_warning": 0}
    result = follow(
        fire=fire, brigade={}, ann={"delays": {"distant": None}}, ben=ben, changes=changes
    )
    assert result.household["arrival_s"] == approx(63 + 5 + 50 + 200, abs=5)


def test_the_brigade_slows_those_who_share_the_stair_with_it(follow):
    script = {"brigade": {"outsiders_s": 0, "search_s": 900}, "ann": {"delays": {"distant": 200}}}
    result = follow(changes=BLOCK | {"behaviour.counterflow_factor": 2}, **script)
    assert result["ann"]["out_s"] == approx(230 + 4 + 6 + 2 * FLIGHT_M + 2)


def test_the_brigade_holds_the_stair_door_open_to_attack(follow):
    # It goes in at 200 s, has water on 130 s later, and opens up 30 s before that.
    fire = {"spare": {"kw": 500, "dose": 0.5}, "bed": {"door": "lower", "dose": 10}}
    brigade = {"outsiders_s": 0, "water_s": 130, "search_s": 900}
    result = follow(fire=fire, brigade=brigade, ann={"delays": {"distant": None}}, changes=BLOCK)
    assert result["ann"]["overcome_s"] == approx(300 + 10, abs=10)


@pytest.mark.parametrize("is_open", [0, 1])
def test_the_brigades_water_spares_other_homes_whether_or_not_it_must_open_a_door(follow, is_open):
    # Ann's room would kill her from 600 s on, but the water is on at 330 s.
    fire = {"spare": {"kw": 500, "dose": 0.5}, "bed": {"from_s": 600, "dose": 10}}
    brigade = {"outsiders_s": 0, "water_s": 130, "search_s": 900}
    changes = BLOCK | {"openings.lower.open": is_open}
    result = follow(fire=fire, brigade=brigade, ann={"delays": {"distant": None}}, changes=changes)
    assert result["ann"]["state"] == SHELTERED


def test_whoever_cannot_use_stairs_stays_or_takes_a_lift_that_works(follow):
    assert follow(changes=BLOCK | NO_STAIRS)["ann"]["state"] == SHELTERED
    # The lift comes in 2.8 + 30 s, and her turn is at any time in its one round trip of 65.6 s.
    result = follow(200, changes=BLOCK | NO_STAIRS | LIFT | {"lifts.lift.reliability": 0.6})
    assert result.share("ann", is_out) == approx(0.6, abs=0.3)
    in_time = result.share("ann", lambda f: is_out(f) == (abs(f["out_s"] - (64 + 65.6)) < 32.8))
    assert in_time == approx(1)


def test_others_may_choose_the_lift(follow):
    assert follow(changes=BLOCK | LIFT | {"lifts.lift.chosen_by": 1})["ann"]["out_s"] > 64 + 32.8


def test_in_a_phased_evacuation_far_storeys_are_told_later(follow):
    higher = {f"spaces.{name}.floor_level_m": 5.6 for name in ("bed", "landing")}
    higher["spaces.between"] = {"size_m": [4, 3, 2.5], "floor_level_m": 2.8}
    higher["openings.between"] = {"between": ["between", "stair"], "size_m": [0.8, 2]}
    # Only the hall's detector senses the fire, and Ann hears only her own sounder.
    phased = {"behaviour.phase_s": 120, "alarms.hall.level_dba": 41, "alarms.bed.kind": "heat"}
    phased["models.detection"] = "smoke-density"
    fire = {"hall": {"smoke": 5}}
    at_once, later = (
        follow(fire=fire, changes=BLOCK | higher | phased | {"behaviour.phase_s": s})["ann"]
        for s in (0, 120)
    )
    assert later["alerted_s"] - at_once["alerted_s"] == approx(120)


def test_the_brigade_can_call_everybody_out(follow):
    script = {"brigade": {"outsiders_s": 0, "search_s": 900}, "ann": {"delays": {"distant": None}}}
    result = follow(changes=BLOCK | {"behaviour.all_out_after_s": 25}, **script)
    assert result["ann"]["alerted_s"] == approx(200 + 25 + 10)
