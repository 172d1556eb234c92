"""Apartment blocks: what a block expands to, its shortcuts, and where each input leads."""

import math
import os
import subprocess
import sys
import tomllib

import pytest

import riskframe as rf
from riskframe.building.about import keys_of
from riskframe.building.block import Block
from riskframe.building.lifts import Lift

SMALL = {"block": {"storeys": 2, "flats_per_storey": 2, "corridor_size_m": [20, 2, 2.4]}}
# One severe fire at night, which nobody puts out, so that few histories show a difference.
ONE_FIRE = {
    "block": SMALL["block"] | {"flat_door": {"open": 1}, "stair_door": {"open": 1}},
    "fires": {"given": {"time_s": [0, 200, 1500], "hrr_kw": [0, 1500, 1500], "co_yield": 0.1}},
    "ignition": {
        "origin": {"flat_101": 1},
        "types": {"given": 1},
        "asleep": 1,
        "put_out_early": 0,
        "too_close": 0,
    },
    "models": {"spread": "none", "behaviour": "leave"},
    "numerics": {"precision": 1, "clearing_time_s": 600},
}


@pytest.fixture(scope="module")
def assessed():
    fires, results = rf.FireStore(), {}

    def of(changes):
        if (key := repr(changes)) not in results:
            results[key] = rf.assess(rf.load(ONE_FIRE, changes=changes), fires=fires, jobs=1)
        return results[key]

    return of


def test_the_example_expands_to_zhaos_households(examples):
    building = rf.load(examples / "apartments.toml")
    assert len(building.spaces) == 36 * 5 + 3 + 1
    # Zhao's Table 3 by night: 0.31 + 0.07 + 3 x 0.20 + 2 x 0.34 + 0.04 + 2 x 0.04 people a flat.
    assert building.population == pytest.approx(36 * 1.78)
    (route,) = rf.routes_from(building, "flat_301_hall")
    assert [leg.space for leg in route.legs] == ["flat_301_hall", "corridor_3", "stair_1"]
    assert route.legs[-1].stairs_m == pytest.approx(5.6 * math.hypot(178, 279) / 178)


@pytest.mark.parametrize("file", ["hotel.toml", "care-home.toml", "open-plan.toml"])
def test_the_expanded_file_is_the_same_building(cli, examples, file):
    written = rf.load(tomllib.loads(cli("check", examples / file, "--expand")[1]))
    block = rf.load(examples / file)
    for table in ("spaces", "openings", "barriers", "alarms", "occupants", "behaviour"):
        assert getattr(written, table) == getattr(block, table)


def test_storeys_and_hand_written_tables_change_the_block():
    changes = {
        "block.flat_door.rating_min": 45,
        "block.storey.2": {"flats_per_storey": 3, "flat_door": {"open": 0.4}},
        "spaces.store": {"size_m": [3, 3, 2.4]},
        "openings.store": {"between": ["store", "corridor_1"], "size_m": [0.8, 2]},
        "openings.flat_101_door.open": True,
        "alarms.flat_102": False,
        "block.households.family": False,
    }
    building = rf.load(SMALL, changes=changes)
    doors = [building.openings[f"flat_{number}_door"] for number in (101, 102, 203)]
    assert [(door.open_probability(), door.rating_min) for door in doors] == [
        (1, 45),
        (0, 45),
        (0.4, 45),
    ]
    assert sorted(building.alarms) == ["flat_101", "flat_201", "flat_202", "flat_203"]
    assert building.population == pytest.approx(5 * (1.78 - 0.6))


@pytest.mark.parametrize("layout", ["one-space", "protected-hall"])
@pytest.mark.parametrize(
    ("changes", "own", "others"),
    [
        ({}, 0.1, 0),
        ({"block.flat_door.self_closing": False}, 0.5, 0),
        ({"openings.flat_101_door.self_closing": False}, 0.5, 0),
        ({"block.flat_door.open_if_origin": 0.7}, 0.7, 0),
        ({"block.flat_door.open": 0.3}, 0.3, 0.3),
        ({"openings.flat_101_door.open": 1}, 1, 1),
        ({"block.household": "home"}, 0.1, 0.1),
    ],
)
def test_a_front_door_is_shut_unless_the_fire_is_in_its_flat(layout, changes, own, others):
    building = rf.load(SMALL, changes=changes | {"block.flat_layout": layout})
    door = building.openings["flat_101_door"]
    for origin in building.spaces:
        assert door.open_probability(origin) == (own if "flat_101" in origin else others)


def test_a_basement_does_not_renumber_the_storeys():
    cellar = {"spaces.cellar": {"size_m": [4, 4, 2.4], "floor_level_m": -2.8}}
    storeys = rf.load(SMALL, changes=cellar).storey_of
    assert [storeys[space] for space in ("cellar", "flat_101", "flat_201")] == [0, 1, 2]


def test_a_flat_is_removed_with_all_that_is_in_it():
    building = rf.load(SMALL, changes={"spaces.flat_202": False})
    assert building.population == pytest.approx(3 * 1.78)


def erl(result):
    return result.erl_per_year


def per_fire(result):
    return result.deaths_per_1000_fires


def elsewhere(result):
    return result.erl_elsewhere_per_year * result.population / result.fires_per_year


def at_home(result):
    return per_fire(result) / 1000 - elsewhere(result)


def upstairs(result):
    return result.storeys["2"].risk_per_year / result.fires_per_year


def exposed(result):
    return result.exposed_per_year / result.fires_per_year


def fce(result):
    return result.fce


def escaped(result):
    return sum(s.frequency_per_year * s.expected_out for s in result.scenarios)


def far_end(result):
    return result.occupants["flat_103_pair"].risk_per_year


def by_spread(result):
    return sum(s.frequency_per_year for s in result.scenarios if s.branches.get("spread"))


SHUT = {"block.flat_door.open": 0, "block.stair_door.open": 0}
AJAR = {"block.flat_door.open": 0.3, "block.flat_door.open_if_origin": 1}
ROOMS = {"block.flat_layout": "protected-hall", "ignition.origin": {"flat_101_living": 1}}
EVERYWHERE = {"ignition.origin": {f"flat_{s}0{n}": 1 / 12 for s in range(1, 7) for n in (1, 2)}}
LODGE = {
    "spaces.lodge": {"use": "bedroom", "size_m": [3, 3, 2.4]},
    "openings.lodge": {"between": ["lodge", "corridor_1"], "size_m": [0.8, 2], "open": 1},
    "occupants.porter": {"space": "lodge", "household": "porter"},
}
FINER = {"numerics.precision": 0.05}
SHORTCUTS = {
    "like flats": AJAR | FINER | {"block.storeys": 1, "block.flats_per_storey": 6},
    "other flats with few rooms": ROOMS
    | FINER
    | {
        "block.storeys": 1,
        "openings.flat_101_living_door.open": 1,
        "openings.flat_101_bedroom_door.open": 0,
    },
    "storeys above": {"block.storeys": 7, "block.flats_per_storey": 1},
    "bands of origin": EVERYWHERE | {"block.storeys": 6},
    "a fire in a corridor": {
        "block.storeys": 5,
        "ignition.origin": {f"corridor_{storey}": 0.2 for storey in range(1, 6)},
    },
    "a shaft and lobbies": {
        "block": {
            "storeys": 5,
            "smoke_vents": "shaft",
            "lobbies": True,
            "vent_reliability": 1,
            "shaft_extraction_m3_s": 0.5,
            "fan_reliability": 1,
        }
    },
    "hand-written parts": LODGE | {"block.flats_per_storey": 3, "openings.flat_202_door.open": 0},
}


@pytest.mark.parametrize("changes", SHORTCUTS.values(), ids=SHORTCUTS)
def test_each_shortcut_agrees_with_the_whole_building(assessed, changes):
    merged, whole = assessed(changes), assessed(changes | {"numerics.merge": False})
    assert "merged" in merged.shortcuts[0]
    assert not any("merged" in shortcut for shortcut in whole.shortcuts)
    error = math.hypot(merged.erl_standard_error, whole.erl_standard_error)
    assert abs(erl(merged) - erl(whole)) < 0.07 * erl(whole) + 2 * error
    for parts in (
        merged.scenarios,
        merged.storeys.values(),
        merged.household_types.values(),
        merged.causes,
    ):
        assert math.fsum(part.deaths_per_year for part in parts) == pytest.approx(
            merged.deaths_per_year
        )


UP, DOWN, EITHER = {1}, {-1}, {1, -1}
SPREADS = SHUT | {
    "models.spread": "barriers",
    "models.brigade": "none",
    "fires.given.hrr_kw": [0, 6000, 6000],
    "openings.flat_101_window.open": 1,
    "block.flat_door.rating_min": 120,
    "options.spread.barriers.facade_min": 300,
}
LONG = {"block.storeys": 1, "block.flats_per_storey": 6, "block.corridor_size_m": [40, 2, 2.4]}
NEIGHBOURS_SHUT = {"block.flat_door.open": 0, "block.flat_door.open_if_origin": 1}
SHAFT = {"block.smoke_vents": "shaft"}
WEAK_FAN = SHAFT | {"block": {"shaft_extraction_m3_s": 0.5, "fan_reliability": 1}}
STAIR_ON_FIRE = SHUT | {
    "ignition.origin": {"stair_1": 1},
    "block.storeys": 4,
    "block.alarms": "central",
}
WHEELCHAIRS = {
    "block.households": {"all": {"uses_stairs": False}},
    "block.lobbies": True,
    "block.alarms": "central",
    "ignition.origin": {"flat_201": 1},
}
LIFT = WHEELCHAIRS | {"block.evacuation_lifts": 1}
CARE = {
    "block": {"storeys": 1, "households": {"all": {"profile": "dependent"}}, "alarms": "central"},
    "occupants.nurse": {"space": "corridor_1", "profile": "staff", "household": "home"},
}
# Key, new value, the result that it must move and which way, and what it takes to matter.
INPUTS = [
    ("block.storeys", 4, per_fire, EITHER, {}),
    ("block.flats_per_storey", 3, elsewhere, UP, {}),
    ("block.storey_height_m", 4.0, upstairs, EITHER, {}),
    ("block.flat_size_m", [6, 6, 2.4], at_home, UP, {}),
    ("block.flat_layout", "open-plan", at_home, UP, ROOMS | {"block.room_door.open": 0}),
    ("block.room_door.open", 1, at_home, UP, ROOMS | {"block.room_door.open": 0}),
    ("block.flat_alarms", "every-room", at_home, DOWN, ROOMS),
    ("block.corridor_size_m", [20, 6, 2.4], elsewhere, DOWN, {}),
    ("block.access", "deck", elsewhere, DOWN, {}),
    ("block.corridor_segments", 3, elsewhere, EITHER, LONG),
    ("block.cross_doors", True, far_end, DOWN, LONG | {"block.stair_door.open": 0}),
    ("block.stairs", 2, escaped, UP, STAIR_ON_FIRE),
    ("block.stair_positions_m", [39], elsewhere, EITHER, LONG),
    ("block.stair_width_m", 2.4, erl, EITHER, {"ignition.origin": {"stair_1": 1}}),
    ("block.lobbies", True, upstairs, DOWN, {}),
    ("block.refuges", "none", erl, EITHER, WHEELCHAIRS),
    ("block.evacuation_lifts", 1, escaped, UP, WHEELCHAIRS),
    ("lifts.lift_1.reliability", 0.3, escaped, DOWN, LIFT),
    ("lifts.lift_1.lobbies", ["corridor_1"], escaped, DOWN, LIFT),
    ("lifts.lift_1.stop_time_s", 200, escaped, DOWN, LIFT),
    ("lifts.lift_1.speed_m_s", 0.1, escaped, DOWN, LIFT),
    ("lifts.lift_1.capacity", 4, escaped, DOWN, LIFT),
    ("lifts.lift_1.chosen_by", 1, exposed, UP, LIFT | {"block.households.all.uses_stairs": True}),
    ("block.wall_rating_min", 5, by_spread, UP, SPREADS),
    ("block.floor_rating_min", 5, upstairs, UP, SPREADS),
    ("block.lining", "concrete", erl, DOWN, {}),
    ("block.window_size_m", [0.4, 0.4], erl, UP, {}),
    ("block.flat_door.open", 0, elsewhere, DOWN, {}),
    ("block.flat_door.self_closing", False, elsewhere, UP, {"block.flat_door.open": 0}),
    ("block.flat_door.gap_m", 0.05, elsewhere, UP, NEIGHBOURS_SHUT),
    ("block.stair_door.open", 0, upstairs, DOWN, {}),
    ("block.stair_door.rating_min", 120, fce, UP, {}),
    ("block.alarms", "none", erl, UP, {}),
    ("block.alarms", "central", elsewhere, DOWN, {}),
    ("block.alarm_kind", "heat", erl, UP, {}),
    ("block.alarm_reliability", 0.3, erl, UP, {}),
    ("block.alarm_level_dba", 90, erl, DOWN, {}),
    ("block.sprinklers", True, erl, DOWN, {}),
    ("block.sprinkler_kind", "mist", exposed, EITHER, {"block.sprinklers": True}),
    ("block.sprinkler_reliability", 0.3, erl, UP, {"block.sprinklers": True}),
    ("block.stair_pressurisation_m3_s", 5, upstairs, DOWN, {}),
    ("block.corridor_extraction_m3_s", 5, elsewhere, DOWN, {}),
    ("block.fan_reliability", 0.1, elsewhere, UP, {"block.corridor_extraction_m3_s": 5}),
    ("block.smoke_vents", "aov", elsewhere, DOWN, {}),
    ("block.smoke_vents", "shaft", elsewhere, DOWN, {}),
    ("block.shaft_extraction_m3_s", 6, elsewhere, DOWN, WEAK_FAN),
    ("block.vent_reliability", 0.1, elsewhere, UP, SHAFT),
    ("block.households", {"all": {"profile": "intoxicated"}}, erl, UP, {}),
    ("block.household", "home", erl, DOWN, CARE | {"models.behaviour": "actions"}),
    ("block.storey.1.alarms", "none", erl, UP, {}),
    ("behaviour.voice_messages", True, elsewhere, DOWN, {"block.alarms": "central"}),
    ("behaviour.neighbour_warning", 0, elsewhere, UP, {}),
    ("behaviour.stay_put", True, escaped, DOWN, {"block.alarms": "corridor"}),
    ("condition.maintenance", "poor", erl, UP, {}),
    ("condition.age_years", 50, erl, UP, {}),
    ("models.brigade", "none", erl, UP, {}),
    ("design_life_years", 100, fce, UP, {}),
]


@pytest.mark.parametrize(
    ("key", "value", "measure", "ways", "setting"), INPUTS, ids=[row[0] for row in INPUTS]
)
def test_every_input_reaches_the_result_it_should(assessed, key, value, measure, ways, setting):
    before, after = measure(assessed(setting)), measure(assessed(setting | {key: value}))
    assert after != pytest.approx(before, rel=1e-4, abs=0)
    assert math.copysign(1, after - before) in ways


def test_more_staff_are_no_slower_to_reach_the_fire(assessed):
    home = CARE | {
        "block.household": "home",
        "models.behaviour": "actions",
        "block.flats_per_storey": 4,
    }
    assert erl(assessed(home | {"occupants.nurse.count": 8})) < erl(assessed(home))


def test_no_input_of_a_block_or_a_lift_is_left_untried():
    tried = {part for row in INPUTS for part in row[0].split(".")[1:]}
    assert {key.name for table in (Block, Lift) for key in keys_of(table)} <= tried


def test_an_expanded_file_is_valid_whatever_the_terminal_can_print(tmp_path):
    file = tmp_path / "block.toml"
    file.write_text('name = "Résidence 🔥"\nblock = { storeys = 1, flats_per_storey = 1 }', "utf-8")
    command = [sys.executable, "-m", "riskframe", "check", str(file), "--expand"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert tomllib.loads(printed.decode("ascii"))["name"] == "Résidence 🔥"
