"""Each rule of behaviour on a small case. Every expected number is worked out in its comment."""

import math

import pytest
from pytest import approx

from riskframe.assessment.people.records import AWAY, DEAD, OUT, RESCUED, SHELTERED

DEAF = {"delays": {"alarm": None}}
BEN = {"occupants.ben": {"space": "spare", "household_type": "ben"}}
BABY = {"walks": False, "in_arms": True, "ready_s": 8, "moved_m_s": 0.5, "delays": {"alarm": None}}
SMOKY_HALL = {"hall": {"smoke": 2, "dose": 1}}
BOLD = {"heat_crossed_c": 100}
WINDOW = {"openings.pane": {"between": ["bed", "outside"], "kind": "window", "size_m": [1, 1]}}
TWO_HOMES = {**BEN, "occupants.ann.household": "a", "occupants.ben.household": "b"}
AT_BENS = {**TWO_HOMES, "ignition.origin": {"spare": 1}}


def is_out(fates):
    return fates["state"] == OUT


def test_a_sleeper_wakes_waits_and_walks_out(follow):
    ann = follow()["ann"]  # the alarm at 20 s, 10 s to wake, 30 s to move, and 4 + 6 m
    assert (ann["alerted_s"], ann["start_s"], ann["out_s"]) == approx((30, 60, 70))


def test_whoever_is_up_needs_no_waking(follow):
    assert follow(changes={"ignition.asleep": 0})["ann"]["out_s"] == approx(20 + 30 + 10)


def test_flames_in_ones_own_room_are_noticed_at_once(follow):
    changes = {"ignition.asleep": 0, "occupants.ann.space": "living"}
    result = follow(fire={"living": {"kw": 10}}, ann={"delays": {"flames": 2}}, changes=changes)
    assert result["ann"]["out_s"] == approx(2 + 5 + 6)


def test_a_clearer_cue_cuts_a_delay_short(follow):
    # Smoke rises from nothing at 56 s to 0.2 /m at 60 s, and is noticed at 0.02 /m.
    fire, ann = {"bed": {"smoke": 0.2, "from_s": 60}}, {"delays": {"alarm": 300, "smoke": 5}}
    assert follow(fire=fire, ann=ann)["ann"]["start_s"] == approx(56.4 + 5)


@pytest.mark.parametrize(("loss_db", "state"), [(30, OUT), (31, SHELTERED)])
def test_hearing_loss_takes_from_the_level(follow, loss_db, state):
    # 85 dBA less 10 at the doorway and 20 log(5 / 3) for the distance is 70.6; 40 is audible.
    assert follow(ann={"hearing_loss_db": loss_db})["ann"]["state"] == state


def test_whoever_wakes_rouses_those_in_the_room(follow):
    changes = BEN | {"occupants.ben.space": "bed"}
    assert follow(ben={"hearing_loss_db": 60}, changes=changes)["ben"]["alerted_s"] == approx(30)


def test_a_shout_wakes_the_household_if_it_is_heard(follow):
    heard, unheard = (
        follow(ann={"warning_s": 5, "shout_dba": level}, ben=DEAF, changes=BEN)["ben"]
        for level in (85, 60)
    )
    assert (heard["alerted_s"], unheard["alerted_s"]) == approx((30 + 5 + 10, math.inf))


def test_the_dead_do_not_warn_the_living(follow):
    # Ann is alerted at 30 s, and overcome at 100 / 3 s, before she shouts at 35 s.
    result = follow(fire={"bed": {"dose": 3}}, ann={"warning_s": 5}, ben=DEAF, changes=BEN)
    assert result["ann"]["overcome_s"] == approx(100 / 3)
    assert result["ben"]["alerted_s"] == math.inf


def test_the_overcome_do_not_call(follow):
    # She would call at 30 + 50 s, from where she is cut off, but is overcome at 75 s.
    fire = {"hall": {"smoke": 2, "dose": 2}, "bed": {"dose": 4 / 3}}
    assert follow(fire=fire, brigade={}).household["called_s"] == math.inf


def test_looking_for_the_cause_takes_the_walk_there(follow):
    # Across the bedroom and the hall into the living room, and then across that and the hall.
    assert follow(ann={"looks": 1})["ann"]["out_s"] == approx(60 + 4 + 6 + 5 + 6)


def test_whoever_looks_stops_at_thick_smoke(follow):
    result = follow(fire={"living": {"smoke": 1}}, ann={"looks": 1, "smoke_crossed": 99} | BOLD)
    assert result["ann"]["out_s"] == approx(60 + 4 + 6 + 3 + 6)  # 3 s to turn back


@pytest.mark.parametrize(
    ("size_kw", "put_out_s", "out_s"),
    [(40, 70 + 25, math.inf), (60, math.inf, 70 + 25 + 11), (120, math.inf, 70 + 11)],
)
def test_a_small_fire_is_fought_and_a_smaller_one_put_out(follow, size_kw, put_out_s, out_s):
    ann = {"looks": 1, "fights": 1, "fights_below_kw": 100, "fight_s": 25, "puts_out_kw": 50}
    result = follow(fire={"living": {"kw": size_kw}}, ann=ann | {"burnt": 1})
    assert (result.household["put_out_s"], result["ann"]["out_s"]) == approx((put_out_s, out_s))
    assert result["ann"]["injured"] == (size_kw < 100)


def test_a_fight_is_given_up_when_the_room_is_too_hot(follow):
    # It warms from 20 C at 76 s to 220 C at 80 s, and passes 120 C at 78 s.
    ann = {"looks": 1, "fights": 1, "fights_below_kw": 100, "fight_s": 25, "puts_out_kw": 50}
    result = follow(fire={"living": {"heat": 200, "from_s": 80}}, ann=ann)
    assert (result.household["put_out_s"], result["ann"]["out_s"]) == approx((math.inf, 78 + 11))


def test_flames_wake_a_sleeper_from_20_kw(follow):
    def alerted_s(size_kw):
        fire, changes = {"living": {"kw": size_kw}}, {"occupants.ann.space": "living"}
        return follow(fire=fire, ann=DEAF, changes=changes)["ann"]["alerted_s"]

    assert (alerted_s(19), alerted_s(21)) == (math.inf, 10)


def test_a_sleeper_is_fetched(follow):
    result = follow(ann={"fetches": 1}, ben=DEAF, changes=BEN)
    assert result["ben"]["alerted_s"] == approx(60 + 4 + 6 + 5)  # 5 s to rouse him
    assert result["ann"]["out_s"] == approx(75 + 3 + 6)


def test_a_shout_may_be_ignored_but_not_somebody_who_comes_to_fetch(follow):
    def alerted(fetches):
        ann, ben = {"fetches": fetches, "warning_s": 5, "shout_dba": 85}, DEAF | {"heeds": 0.4}
        result = follow(400, ann=ann, ben=ben, changes=BEN)
        return result.share("ben", lambda fates: fates["alerted_s"] < math.inf)

    assert (alerted(0), alerted(1)) == approx((0.4, 1), abs=0.03)


def test_an_infant_is_carried_out_and_never_leaves_alone(follow):
    carried = follow(ann={"carries": 1}, ben=BABY, changes=BEN)
    assert carried["ben"]["out_s"] == approx(70 + 8 + (3 + 6) / 0.5)
    assert carried["ann"]["out_s"] == carried["ben"]["out_s"]
    assert follow(ben=BABY, changes=BEN)["ben"]["state"] == SHELTERED


def test_whoever_is_carried_takes_the_dose_of_the_way(follow):
    # In the hall Ann takes 6 s of 7 a second going, and falls 58 / 7 s into the way back, at 84 s.
    result = follow(fire={"hall": {"dose": 7}}, ann={"carries": 1}, ben=BABY, changes=BEN)
    assert result["ann"]["overcome_s"] == approx(84 + 58 / 7)
    assert result["ben"]["overcome_s"] == approx(84 + 100 / 7)


CARE_HOME = {
    "spaces.wing": {"use": "corridor", "size_m": [4, 3, 2.5], "travel_m": 10, "refuge": True},
    "openings.front.between": ["wing", "outside"],
    "openings.cross": {"between": ["hall", "wing"], "size_m": [0.8, 2], "open": 1},
    "occupants.ann": {"space": "wing", "household_type": "ann", "profile": "staff"},
    "occupants.far": {"space": "bed", "household_type": "bedridden", "profile": "dependent"},
    "occupants.near": {"space": "living", "household_type": "bedridden", "profile": "dependent"},
}
NURSE = {"carries": 1, "returns": True}
BEDRIDDEN = {"walks": False, "ready_s": 20, "moved_m_s": 0.5}


def test_staff_move_one_resident_at_a_time_nearest_the_fire_first(follow):
    # Ann is up, and sets off at 50 s. She reaches the fire at 66 s, and the refuge 20 + 22 s later,
    # at 108 s. Then the bedroom at 124 s, which she leaves 20 + 8 s later, and the refuge at 164 s.
    fire = {"living": {"dose": 100 / 97}, "bed": {"dose": 100 / 151}}
    result = follow(fire=fire, ann=NURSE, bedridden=BEDRIDDEN, changes=CARE_HOME)
    assert (result["near"]["overcome_s"], result["far"]["overcome_s"]) == approx((math.inf, 151))
    assert (result["near"]["state"], result["ann"]["out_s"]) == (SHELTERED, approx(164 + 10))


def test_staff_move_them_on_when_smoke_reaches_the_refuge(follow):
    # It is noticed at about 300 s. Each takes 5 s to pick up and 10 m at 0.5 m/s.
    fire = {"wing": {"smoke": 0.1, "from_s": 300}}
    result = follow(fire=fire, ann=NURSE, bedridden=BEDRIDDEN, changes=CARE_HOME)
    first_s, second_s = sorted(result[name]["out_s"] for name in ("near", "far"))
    assert (first_s, second_s - first_s) == (approx(325, abs=10), approx(25))


def test_the_trapped_call_and_are_reached_first(follow):
    # The call is at 30 + 50 s, the brigade goes in 200 s later, and reaches her in 40 s, not 100.
    def state(dead_at_s):
        fire = SMOKY_HALL | {"bed": {"dose": (200 - 3) / (dead_at_s - 3)}}
        return follow(fire=fire, brigade={})["ann"]["state"]

    assert follow(fire=SMOKY_HALL, brigade={}).household["arrival_s"] == approx(280)
    assert (state(319), state(321)) == (DEAD, RESCUED)


def test_those_of_whom_nobody_told_are_searched_for(follow):
    def state(dead_at_s):
        fire, brigade = {"bed": {"dose": 200 / dead_at_s}}, {"outsiders_s": 10}
        return follow(fire=fire, brigade=brigade, ann=DEAF)["ann"]["state"]

    assert (state(309), state(311)) == (DEAD, RESCUED)  # 10 + 200 + 100 s


def test_the_brigade_knocks(follow):
    result = follow(brigade={"outsiders_s": 10, "knock_s": 15}, ann=DEAF)
    assert result["ann"]["alerted_s"] == approx(10 + 200 + 15 + 10)


def test_a_monitored_alarm_calls(follow):
    result = follow(brigade={}, ann=DEAF, changes={"alarms.hall.calls_brigade": True})
    assert result.household["arrival_s"] == approx(20 + 200)


def test_neighbours_call(follow):
    result = follow(brigade={}, ben=DEAF, changes=AT_BENS)
    assert result.household["arrival_s"] == approx(30 + 50 + 200)


def test_those_who_flee_knock_at_a_neighbours_door(follow):
    changes = AT_BENS | {"behaviour.neighbour_warning": 1, "behaviour.knocking_time_s": 7}
    result = follow(ann={"delays": {"distant": None}}, changes=changes)
    assert result["ann"]["alerted_s"] == approx(60 + 3 + 7 + 10)  # Ben is in the hall at 63 s


def test_a_distant_bell_is_not_ones_own_alarm(follow):
    delays = {"delays": {"alarm": 30, "distant": 500}}
    result = follow(ann=delays, ben=delays, changes=AT_BENS | {"behaviour.neighbour_warning": 0})
    assert (result["ben"]["start_s"], result["ann"]["start_s"]) == approx((60, 530))


@pytest.mark.parametrize(("crossed", "state"), [(12.1, OUT), (11.9, SHELTERED)])
def test_smoke_is_crossed_by_its_density_times_its_length(follow, crossed, state):
    assert follow(fire=SMOKY_HALL, ann=BOLD | {"smoke_crossed": crossed})["ann"]["state"] == state


def test_heat_is_not_crossed(follow):
    fire = {"hall": {"smoke": 2, "dose": 1, "heat": 81}}
    assert follow(fire=fire, ann=BOLD | {"smoke_crossed": 99})["ann"]["state"] == SHELTERED


@pytest.mark.parametrize(("heat", "state"), [(150, OUT), (170, SHELTERED)])
def test_clear_air_under_a_glowing_layer_is_not_crossed(follow, heat, state):
    # She crawls in air at 20 C under a layer at 170 or 190 C, which feels like 95 or 105 C.
    fire = {"hall": {"smoke": 2, "dose": 1, "heat": heat, "layer_m": 1}}
    assert follow(fire=fire, ann=BOLD | {"smoke_crossed": 1, "crawls": 1})["ann"]["state"] == state


@pytest.mark.parametrize(("share", "overcome_s"), [(1.0, 64 + 2), (0.1, math.inf)])
def test_a_look_round_the_door_takes_a_share_of_the_dose(follow, share, overcome_s):
    result = follow(fire={"hall": {"smoke": 2, "dose": 50}}, ann={"doorway_dose": share})
    assert result["ann"]["overcome_s"] == approx(overcome_s)


def test_nobody_turns_back_into_worse(follow):
    assert follow(fire=SMOKY_HALL | {"bed": {"dose": 1.1}})["ann"]["state"] == OUT


def test_crawling_is_slow_and_keeps_beneath_the_smoke(follow):
    fire, ann = {"hall": {"smoke": 2, "dose": 50, "layer_m": 1}}, BOLD | {"smoke_crossed": 1}
    assert follow(fire=fire, ann=ann | {"crawls": 1})["ann"]["out_s"] == approx(60 + 4 + 2 * 6)
    assert follow(fire=fire, ann=ann)["ann"]["state"] != OUT


def test_another_way_is_tried(follow):
    back = {
        "spaces.yard": {"size_m": [4, 3, 2.5], "travel_m": 20},
        "openings.side": {"between": ["bed", "yard"], "size_m": [0.8, 2]},
        "openings.gate": {"between": ["yard", "outside"], "size_m": [0.8, 2]},
    }
    assert follow(fire=SMOKY_HALL, changes=back)["ann"]["out_s"] == approx(60 + 4 + 3 + 4 + 20)


# Ben leaves the room of the fire at 65 s. While its door is open, Ann's room is deadly.
IN_THE_FIRE = BEN | {"occupants.ben.space": "living", "openings.living.open": 0}
THROUGH_THE_DOOR = {
    "living": {"smoke": 0.4, "dose": 0.2, "layer_m": 2},
    "bed": {"door": "living", "dose": 1},
}


def test_a_door_left_open_lets_the_smoke_through_from_then(follow):
    script = {"ann": DEAF, "ben": {"leaves_open": 0.3, "delays": {"smoke": None}}}
    fire = THROUGH_THE_DOOR | {"hall": {"dose": 0.1}}
    result = follow(400, fire=fire, changes=IN_THE_FIRE, **script)
    assert result.share("ann", lambda fates: fates["state"] == DEAD) == approx(0.3, abs=0.04)
    soon = result.share("ann", lambda fates: abs(fates["overcome_s"] - (65 + 100)) < 10)
    assert soon == approx(0.3, abs=0.04)


@pytest.mark.parametrize(("fails", "state"), [(0, SHELTERED), (1, DEAD)])
def test_a_closer_shuts_it_unless_it_fails(follow, fails, state):
    closer = {"openings.living.self_closing": True, "behaviour.closer_failure": fails}
    fire = THROUGH_THE_DOOR | {"hall": {"dose": 0.1}}
    result = follow(fire=fire, ann=DEAF, ben={"leaves_open": 1}, changes=IN_THE_FIRE | closer)
    assert result["ann"]["state"] == state


def test_the_dead_open_no_doors(follow):
    fire = THROUGH_THE_DOOR | {"living": {"dose": 100 / 62}}  # Ben falls 3 s short of the door
    result = follow(fire=fire, ann=DEAF, ben={"leaves_open": 1}, changes=IN_THE_FIRE)
    assert (result["ben"]["state"], result["ann"]["state"]) == (DEAD, SHELTERED)


@pytest.mark.parametrize(("shuts", "state"), [(1, SHELTERED), (0, DEAD)])
def test_an_open_door_is_shut_on_the_fire(follow, shuts, state):
    changes = IN_THE_FIRE | {"openings.living.open": 1}
    result = follow(fire=THROUGH_THE_DOOR, ann=DEAF, ben={"shuts_on_fire": shuts}, changes=changes)
    assert result["ann"]["state"] == state  # with it shut at 65 s she has taken 65 of 100


def test_nobody_shuts_it_on_somebody_inside(follow):
    changes = IN_THE_FIRE | {"openings.living.open": 1}
    changes["occupants.cot"] = {"space": "living", "household_type": "cot"}
    script = {"ann": DEAF, "ben": {"shuts_on_fire": 1}, "cot": BABY}
    assert follow(fire=THROUGH_THE_DOOR, changes=changes, **script)["ann"]["state"] == DEAD


# Her door is shut. Were it open, her room would be as deadly as the hall.
BEHIND_HER_DOOR = SMOKY_HALL | {"bed": {"door": "bed", "dose": 1}}
SHUT = {"openings.bed.open": 0}


@pytest.mark.parametrize(("leaves", "overcome_s"), [(1, 64 + 154.3), (0, math.inf)])
def test_a_door_turned_back_from_may_be_left_open_and_the_room_fills(follow, leaves, overcome_s):
    # Its 30 m3 fill at 0.3 x 1.6 m3/s, with a time constant of T = 62.5 s. The doorway adds 2.9 to
    # the room's dose of t - T (1 - exp(-t / T)), making 100 at t = 154.3.
    result = follow(fire=BEHIND_HER_DOOR, ann={"leaves_open_turning": leaves}, changes=SHUT)
    assert result["ann"]["overcome_s"] == approx(overcome_s, abs=1)


def test_a_door_that_one_leaves_open_does_not_send_the_other_out_through_it(follow):
    # Their room has not filled yet, so the hall is still the worse place.
    changes = SHUT | BEN | {"occupants.ben.space": "bed"}
    result = follow(fire=BEHIND_HER_DOOR, ann={"leaves_open_turning": 1}, changes=changes)
    assert OUT not in (result["ann"]["state"], result["ben"]["state"])


def test_those_who_set_off_together_turn_back_together(follow):
    # The hall has 2 /m over 6 m, which half of all people would cross.
    each = BOLD | {"smoke_crossed": ["uniform", {"low": 0, "high": 24}]}
    changes = BEN | {"occupants.ben.space": "bed"}
    result = follow(200, fire=SMOKY_HALL, ann=each, ben=each, changes=changes)
    out = is_out(result.course.at_fire.fates).reshape(-1, 2)
    assert (out[:, 0] == out[:, 1]).all()
    assert result.share("ann", is_out) == approx(0.5, abs=0.1)


def test_another_home_fills_through_its_open_door_no_sooner_if_the_smoke_gets_worse(follow):
    # She leaves it open at 64 s. The hall's dose of 10 a second begins at about 300 s, and hers is
    # then 10 (t - T (1 - exp(-t / T))), making 100 at t = 39.
    fire = {"hall": {"smoke": 2, "dose": 1e-6, "later": {"from_s": 300, "dose": 10}}}
    result = follow(fire=fire, ann={"leaves_open_turning": 1}, changes=SHUT | AT_BENS)
    assert result["ann"]["overcome_s"] == approx(300 + 39, abs=8)


def test_the_closers_of_other_homes_fail_one_by_one(follow):
    changes = {"openings.bed.self_closing": True, "behaviour.closer_failure": 0.3}
    ann = {"leaves_open_turning": 1}
    result = follow(400, fire=SMOKY_HALL, ann=ann, changes=SHUT | AT_BENS | changes)
    assert result.share("ann", lambda fates: fates["state"] == DEAD) == approx(0.3, abs=0.05)


def test_flames_that_spread_to_a_room_wake_its_sleeper(follow):
    result = follow(fire={"bed": {"kw": 1000, "from_s": 80}}, ann=DEAF)
    assert result["ann"]["alerted_s"] == approx(76.08 + 10)  # 20 kW, on the way up from 76 s


@pytest.mark.parametrize(("size_kw", "state"), [(0, DEAD), (100, OUT)])
def test_whoever_is_burnt_out_of_a_shelter_tries_the_way_again(follow, size_kw, state):
    fire = SMOKY_HALL | {"bed": {"from_s": 300, "dose": 2, "kw": size_kw}}
    assert follow(fire=fire)["ann"]["state"] == state


def test_what_came_in_while_the_door_stood_open_lingers(follow):
    # She takes 30 in the 3 s at the door, while her room's rate reaches 10 (1 - exp(-3 / T)) =
    # 0.469. The other 70 are 0.469 x 600 (1 - exp(-t / 600)), at t = 171.7.
    fire = {"hall": {"smoke": 2, "dose": 10}, "bed": {"door": "bed", "dose": 10}}
    ann = {"leaves_open_turning": 1, "shuts_to_shelter": 1}
    assert follow(fire=fire, ann=ann, changes=SHUT)["ann"]["overcome_s"] == approx(
        67 + 171.7, abs=1
    )


def test_smoke_wakes_whoever_sleeps_behind_a_door_left_open(follow):
    fire = {"hall": {"smoke": 0.4}, "bed": {"door": "bed", "smoke": 0.4}}
    changes = SHUT | BEN | {"occupants.ben.space": "bed"}
    ben = {"delays": {"alarm": None, "warning": None, "smoke": 5}}
    left, shut = (
        follow(fire=fire, ann={"leaves_open": each}, ben=ben, changes=changes)["ben"]
        for each in (1, 0)
    )
    assert (left["alerted_s"], shut["alerted_s"]) == approx((64 + 10, math.inf))


def test_a_way_seen_to_be_impassable_is_not_tried_again(follow):
    script = {"ann": {"looks": 1, "climbs_out": 1, "climb_s": 30}, "fire": SMOKY_HALL}
    assert follow(changes=WINDOW, **script)["ann"]["out_s"] == approx(60 + 4 + 3 + 30)


def test_shutting_the_door_of_a_shelter_keeps_later_smoke_out(follow):
    fire = {"hall": {"smoke": 2, "dose": 0.01}, "bed": {"from_s": 300, "dose": 1, "door": "bed"}}
    shut, left = (follow(fire=fire, ann={"shuts_to_shelter": each})["ann"] for each in (1, 0))
    assert (shut["state"], left["overcome_s"]) == (SHELTERED, approx(400, abs=10))


def test_what_gets_past_that_door_is_as_the_fire_method_has_it(follow):
    fire = {"hall": {"smoke": 2, "dose": 0.01}, "bed": {"from_s": 300, "dose": 1}}  # shut or not
    result = follow(fire=fire, ann={"shuts_to_shelter": 1})
    assert result["ann"]["overcome_s"] == approx(400, abs=10)


def test_those_who_shelter_keep_low(follow):
    fire = SMOKY_HALL | {"bed": {"dose": 0.5, "layer_m": 1.1}}
    low, upright = (follow(fire=fire, ann={"shelters_low": each})["ann"] for each in (True, False))
    assert (low["state"], upright["state"]) == (SHELTERED, DEAD)


def test_an_open_window_thins_the_dose(follow):
    # By 67 s she has taken 64 x 0.5 + 3 = 35. The other 65 come at 0.5 x 0.25 a second.
    fire, ann = SMOKY_HALL | {"bed": {"dose": 0.5}}, {"opens_window": 1, "window_dose": 0.25}
    assert follow(fire=fire, ann=ann, changes=WINDOW)["ann"]["overcome_s"] == approx(67 + 520)


def test_those_cut_off_climb_out_of_a_low_window(follow):
    script = {"fire": SMOKY_HALL, "ann": {"climbs_out": 1, "climb_s": 30}}
    assert follow(changes=WINDOW, **script)["ann"]["out_s"] == approx(67 + 30)
    assert follow(changes=WINDOW | {"openings.pane.escape": False}, **script)["ann"]["state"] != OUT


def test_others_climb_once_their_shelter_is_lost(follow):
    fire, ann = (
        SMOKY_HALL | {"bed": {"from_s": 300, "smoke": 1}},
        {"climbs_at_last": 1, "climb_s": 30},
    )
    assert follow(fire=fire, ann=ann, changes=WINDOW)["ann"]["out_s"] == approx(330, abs=10)


def test_the_slow_take_longer(follow):
    assert follow(ann={"slowness": 3})["ann"]["out_s"] == approx(60 + 3 * 10)


@pytest.mark.parametrize(("dose", "injured"), [(4.9, False), (5.1, True)])
def test_three_tenths_of_a_tolerance_injure(follow, dose, injured):
    ann = follow(fire={"hall": {"dose": dose}})["ann"]  # 6 s in the hall
    assert (ann["injured"], ann["exposed"]) == (injured, False)


def test_crossing_a_lost_space_is_exposure(follow):
    assert follow(fire=SMOKY_HALL, ann=BOLD | {"smoke_crossed": 99})["ann"]["exposed"]


def test_it_is_the_one_at_the_ignition_who_is_too_close(follow):
    script = {"ann": {"involvement": 3.0}, "changes": BEN | {"ignition.too_close": 0.2}}
    result = follow(800, **script)
    shares = [result.share(name, lambda fates: fates["too_close"]) for name in ("ann", "ben")]
    assert shares == approx([0.15, 0.05], abs=0.02)
    origin = [spot.space for spot in result.spots].index("living")
    assert result.share("ann", lambda f: f["too_close"] & (f["start_place"] != origin)) == 0


def test_people_are_out_up_or_asleep_and_children_are_never_left_alone(follow):
    changes = BEN | {"models.occupancy": "time-use", "occupants.ben.profile": "child"}
    result = follow(600, hour=7, changes=changes)
    ann, ben = result.course.at_fire.fates[::2], result.course.at_fire.fates[1::2]
    up = (ann["state"] != AWAY) & ~ann["asleep"]
    in_living = ann["start_place"][up] == [spot.space for spot in result.spots].index("living")
    # The diaries have 85 % at home at 07:00 and 50 % asleep. Those up are 60 % in the living room.
    found = ((ann["state"] != AWAY).mean(), ann["asleep"].mean(), in_living.mean())
    assert found == approx((0.85, 0.5, 0.6), abs=0.04)
    assert not ((ann["state"] == AWAY) & (ben["state"] != AWAY)).any()
