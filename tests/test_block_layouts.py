"""What a block with rooms, lobbies, vents and lifts makes, and what it refuses."""

import itertools
import math

import pytest

import riskframe as rf
from riskframe.assessment.scenarios.ignitions import ignitions_of
from riskframe.assessment.scenarios.merging import views_of
from riskframe.building.flats import flats_of
from riskframe.reading.plan_checks import overlaps
from riskframe.submodels.choice import choose_slots

BLOCK = {"block": {"storeys": 2, "flats_per_storey": 4, "flat_layout": "protected-hall"}}
STUDIO = {
    "entrance": "hall",
    "spaces": {
        "hall": {"size_m": [4, 1, 2.4], "outline_m": [[0, 0], [4, 0], [4, 1], [0, 1]]},
        "room": {
            "use": "bedroom",
            "size_m": [4, 5, 2.4],
            "outline_m": [[0, 1], [4, 1], [4, 6], [0, 6]],
        },
    },
    "openings": {"inner": {"between": ["room", "hall"], "size_m": [0.8, 2], "position_m": [1, 1]}},
    "alarms": {"bed": {"space": "room", "kind": "ionisation"}},
    "sprinklers": {"bed": {"space": "room", "kind": "mist"}},
}
TALL = {"flats_per_storey": 8, "lobbies": True, "smoke_vents": "shaft", "evacuation_lifts": 1}


def block(**keys):
    return rf.load(BLOCK, changes={"block": keys})


def way_out(building, space):
    return [leg.space for leg in rf.routes_from(building, space)[0].legs]


def test_a_protected_hall_keeps_the_way_out_clear_of_the_living_room():
    rooms = ["flat_201_bedroom", "flat_201_hall", "corridor_2", "lobby_201", "stair_1"]
    assert way_out(block(lobbies=True), rooms[0]) == rooms
    assert way_out(block(flat_layout="open-plan"), rooms[0])[1] == "flat_201_living"


@pytest.mark.parametrize("layout", ["protected-hall", "open-plan"])
def test_rooms_add_up_to_the_flat_of_one_space(layout):
    building, plain = block(flat_layout=layout), block(flat_layout="one-space")
    rooms = [building.spaces[n] for n, flat in flats_of(building).items() if flat == "flat_101"]
    assert sum(room.floor_area_m2 for room in rooms) == pytest.approx(100)
    assert sum(room.leakage_m2 for room in rooms) == pytest.approx(3.5e-4 * 40 * 2.4)
    windows = [o for n, o in building.openings.items() if "101" in n and o.kind == "window"]
    assert sum(math.prod(window.size_m) for window in windows) == pytest.approx(3 * 1.2)
    assert building.households == plain.households
    assert building.population == plain.population


def test_a_layout_is_repeated_with_its_doors_alarms_and_sprinklers():
    building = block(flat_layout=STUDIO, lining="concrete")
    assert building.openings["flat_203_inner"].between == ("flat_203_room", "flat_203_hall")
    assert building.openings["flat_203_door"].between == ("flat_203_hall", "corridor_2")
    assert building.occupants["flat_203_pair"].space == "flat_203_room"
    assert building.spaces["flat_203_room"].lining == "concrete"
    assert building.spaces["corridor_1"].size_m[0] == 2 * 4
    assert [alarm.kind for alarm in building.alarms.values()] == ["ionisation"] * 8
    assert [head.kind for head in building.sprinklers.values()] == ["mist"] * 8
    assert not block(flat_layout=STUDIO, alarms="none").alarms


@pytest.mark.parametrize(
    ("layout", "flats", "stairs", "access"),
    list(itertools.product(["one-space", "open-plan"], [3, 8], [1, 2], ["corridor", "deck"])),
)
def test_everything_has_a_place_on_the_plan(layout, flats, stairs, access):
    keys = {"flat_layout": layout, "flats_per_storey": flats, "stairs": stairs, "access": access}
    vents = "aov" if access == "deck" else "shaft"
    building = block(**keys, storeys=1, lobbies=True, smoke_vents=vents, corridor_segments=2)
    assert all(space.outline_m for space in building.spaces.values())
    assert all(opening.position_m for opening in building.openings.values())
    assert not list(overlaps(building))


def test_a_dead_end_is_a_longer_walk():
    def walk_m(**keys):
        building = block(flat_layout="one-space", flats_per_storey=8, **keys)
        return rf.routes_from(building, "flat_201")[0].legs[1].level_m

    # The first door is 5 m along a corridor of 40 by 2 m, opposite the stairs.
    assert walk_m() == pytest.approx(math.hypot(20 - 5, 2))
    assert walk_m(stair_positions_m=[38]) == pytest.approx(math.hypot(38 - 5, 2))
    assert walk_m(stairs=2, stair_positions_m=[2, 38]) == pytest.approx(math.hypot(5 - 2, 2))


def test_flats_that_do_not_fit_leave_no_plan_but_the_mean_walk():
    corridor = block(flats_per_storey=8, corridor_size_m=[8, 2, 2.4]).spaces["corridor_1"]
    assert corridor.outline_m is None
    assert corridor.travel_m == pytest.approx(math.hypot(8 / 4, 1))


def test_a_space_that_the_file_resizes_loses_its_outline():
    building = rf.load(BLOCK, changes={"spaces.flat_101_living.size_m": [9, 9, 2.4]})
    assert building.spaces["flat_101_living"].outline_m is None


def test_fires_in_a_whole_flat_start_in_its_rooms():
    shares = rf.load(
        BLOCK, changes={"ignition.origin": {"flat_102": 0.5, "stair_1": 0.5}}
    ).origin_shares
    assert len(shares) == 5 + 1 and shares["stair_1"] == pytest.approx(0.5)
    assert shares["flat_102_kitchen"] > shares["flat_102_living"] > shares["flat_102_hall"]


def test_fires_in_a_whole_corridor_start_in_its_segments():
    changes = {"ignition.origin": {"corridor_1": 1}, "block.cross_doors": True}
    assert rf.load(BLOCK, changes=changes).origin_shares == {"corridor_1a": 0.5, "corridor_1b": 0.5}


def test_a_flat_of_rooms_is_removed_by_its_id():
    building = rf.load(BLOCK, changes={"spaces.flat_102": False})
    assert "flat_102" not in flats_of(building).values()
    assert building.population == pytest.approx(7 * 1.78)


@pytest.mark.parametrize("storeys", [2, 7, 60])
def test_views_are_few_and_small_and_lose_nothing(storeys):
    building = block(**TALL, storeys=storeys)
    views = views_of(building).views
    assert len(views) <= 22
    assert sorted(o for view in views for o in view.origins) == sorted(building.origin_shares)
    common = [s for n, s in building.spaces.items() if not n.startswith("flat")]
    flats = sum(name.endswith("_bedroom") for name in building.spaces)
    for view in views:
        spaces, groups = view.building.spaces, view.building.occupants
        assert len(spaces) <= 35
        copies = {name: view.space_copies.get(name, 1) for name in spaces}
        # Of other flats' rooms, only the one that is slept in is kept whole.
        areas_m2 = [copies[n] * s.floor_area_m2 for n, s in spaces.items() if "flat" not in n]
        assert sum(areas_m2) == pytest.approx(sum(space.floor_area_m2 for space in common))
        beds = {group.space for group in groups.values()}
        assert sum(copies[name] for name in beds) == pytest.approx(flats)
        assert view.stand_ins.keys() == building.occupants.keys()
        stood_for = dict.fromkeys(groups, 0.0)
        for name, share in itertools.chain(*(mix.items() for mix in view.stand_ins.values())):
            stood_for[name] += share
        counted = {n: c.count * share for c in view.cohorts for n, share in c.groups.items()}
        assert stood_for == pytest.approx(counted)


def test_a_merged_door_is_open_as_often_as_a_real_one():
    view = views_of(block(flats_per_storey=8, storeys=1, flat_door={"open": 0.1})).views[0]
    name = next(name for name in view.building.spaces if "door open" in name)
    door = name.replace(" ", "_door ", 1)
    # Of 8 flats, one burns and two are beside it.
    assert view.building.openings[door].open == pytest.approx(1 - 0.9**5)
    assert view.building.openings[door].open * view.space_copies[name] == pytest.approx(5 * 0.1)


def test_a_merged_fan_moves_as_much_as_all_that_it_stands_for():
    view = views_of(block(storeys=9, corridor_extraction_m3_s=2)).views[0]
    request = rf.FireRequest.of(
        view.building, rf.Burning.of(view.building, "flaming", view.origin), ()
    )
    assert len(request.fans) < 9
    assert sum(fan.flow_m3_s for fan in view.scaled(request).fans.values()) == 9 * 2


VENT = {"between": ["corridor_1", "outside"], "size_m": [1, 1], "opens_on_smoke_in": "corridor_1"}
BEDRIDDEN = {"block.households": {"all": {"profile": "dependent"}}, "models.brigade": "none"}


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"block.evacuation_lifts": 1}, "Add lobbies = true"),
        ({"lifts.own.lobbies": []}, "Name the space on each storey"),
        ({"lifts.own.lobbies": ["stair_1"]}, 'use = "lobby"'),
        ({"lifts.own.lobbies": ["coridor_1"]}, "corridor_1"),
        ({"spaces.safe": {"size_m": [2, 2, 2.4], "refuge": True}}, "no way in. Join it"),
        ({"block.refuges": "segments"}, "Add cross_doors"),
        (BEDRIDDEN, 'profile = "staff"'),
        ({"openings.vent": VENT | {"opens_on_smoke_in": "coridor_1"}}, "corridor_1"),
        ({"openings.vent": VENT | {"open": 1}}, "shut until smoke opens it"),
        ({"openings.vent": VENT | {"size_m": [1, 2]}}, "Add escape = false"),
        ({"openings.stair_1_exit.escape": False}, "stair_1_exit.escape: is false, which leaves"),
        ({"block.shaft_extraction_m3_s": 3}, 'Add smoke_vents = "shaft"'),
        ({"block": {"access": "deck", "smoke_vents": "shaft"}}, "open air"),
        ({"block": {"cross_doors": True, "corridor_segments": 1}}, "Raise corridor_segments"),
        ({"block.stair_positions_m": [1, 2]}, "Give as many"),
        ({"block.stair_positions_m": [25]}, "Give 0 to 20 m"),
        ({"block.flat_size_m": [4, 6, 2.4]}, "too small for a built-in layout"),
        ({"block.flat_layout": STUDIO | {"entrance": "hal"}}, "no room 'hal'.*hall"),
        ({"block.flat_layout": STUDIO | {"entrance": "room"}}, "wall along y = 0"),
        ({"block.flat_layout": STUDIO, "block.flat_layout.spaces.room.use": "living"}, "to sleep"),
        ({"block": {"flat_layout": "one-space", "flat_alarms": "every-room"}}, "Add flat_layout"),
        ({"block": {"flat_layout": "one-space", "room_door": {"open": 0}}}, "needs flat_layout"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cure(changes, cure):
    with pytest.raises(rf.InputError, match=cure) as refused:
        rf.load(BLOCK, changes=changes)
    assert len(refused.value.problems) == 1


def test_staff_or_the_brigade_can_move_the_bedridden():
    staff = {"occupants.nurse": {"space": "corridor_1", "profile": "staff"}}
    for help_at_hand in (staff, {"models.brigade": "timeline"}):
        assert rf.load(BLOCK, changes=BEDRIDDEN | help_at_hand).population == 8


def test_common_ways_hold_little_to_burn_and_a_shaft_nothing(examples):
    block = {"storeys": 2, "flats_per_storey": 2, "flat_layout": "protected-hall", "lobbies": True}
    given = {"spaces.corridor_2.furnishing": 1}
    building = rf.load({"block": block | {"smoke_vents": "shaft"}}, changes=given)
    spaces = ("flat_101_hall", "corridor_2", "corridor_1", "lobby_101", "stair_1", "shaft_1")
    # A bin spreads in a quarter of fires in a furnished room (docs/fires.md).
    chances = [building.fires["bin"].room_chance(building.spaces[name]) for name in spaces]
    assert chances == pytest.approx([0.25, 0.25, *[0.25 * 0.15] * 3, 0])
    # The whole corridor of 10 x 2 m, at 0.15 x 500 MJ/m2.
    fire = rf.Burning.drawn(building, "bin", "corridor_1", True, [0.5] * 6)
    assert fire.fuel.fuel_mj == pytest.approx(1500)
    for method in ("statistics", "floor-area"):
        ignition = choose_slots(building, ("ignition",), {"ignition": method})["ignition"]
        assert "shaft_1" not in ignitions_of(building, ignition).origin_shares
    assert rf.load(examples / "care-home.toml").spaces["corridor_1a"].furnishing == 0.15
    assert rf.load(examples / "house.toml").spaces["hall"].furnishing is None
