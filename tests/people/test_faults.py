"""Faults of the first release's engine, which must not come back."""

import types

import numpy as np
import pytest

import riskframe as rf
from riskframe.assessment.people.histories import Histories
from riskframe.assessment.people.reruns import Course
from riskframe.assessment.plan import Plan
from riskframe.submodels import registry
from riskframe.submodels.choice import choose

SPREAD_OUT = rf.distribution("lognormal", mean=100, sd=80)
RISKY = {"options.untenability.scripted.of": {"tolerance": SPREAD_OUT}, "numerics.precision": 1}
FIRE = {name: {"dose": 0.8} for name in ("living", "hall", "bed", "spare")}


def erl(building):
    return rf.assess(building, jobs=1).erl_per_year


def test_the_names_of_households_do_not_matter(home):
    def named(first, second):
        changes = {
            "occupants.ann.household": first,
            "occupants.ben": {"space": "spare", "count": 3, "household": second},
            "ignition.too_close": 0.2,
        }
        return rf.assess(home(fire=FIRE, changes=RISKY | changes), jobs=1)

    one, other = named("a", "b"), named("b", "a")
    assert one.erl_per_year == pytest.approx(other.erl_per_year, abs=2 * one.erl_standard_error)


def test_a_couple_is_the_same_as_one_entry_or_two_and_calls_the_brigade(home):
    changes = RISKY | {"models.behaviour": "actions", "models.brigade": "timeline"}
    changes["options.brigade.timeline"] = {"travel_s": 10, "set_up_s": 10, "fetch_s": 5}
    changes["behaviour.window_escape"] = 0
    fire = {"hall": {"smoke": 99, "dose": 1}, "bed": {"dose": 0.1}}
    one, two = {"occupants.ann.count": 2}, {"occupants.ben.space": "bed"}
    silent = one | {"options.brigade.timeline.calls_asleep": 0}
    as_one, as_two, uncalled = (
        erl(home(fire=fire, changes=changes | c)) for c in (one, two, silent)
    )
    assert as_one == pytest.approx(as_two)
    assert as_one < uncalled / 2


def test_a_delay_that_depends_on_the_cue_is_that_of_the_cues_that_came(home):
    """A method written for the first release: 10 s with an alarm, and 200 s without."""

    def respond(request, _):
        alarmed = any(cue.kind == "alarm" for cue in request.cues)
        return rf.ResponseAnswer(
            alerted_s=rf.first_of(cue.noticed_s for cue in request.cues),
            delay_s=rf.Distribution.constant(10 if alarmed else 200),
        )

    plugin = types.ModuleType("by_cue")
    method = rf.Method(name="by-cue", run=respond, summary="")
    plugin.riskframe_response = rf.hookimpl(specname="riskframe_response")(lambda: [method])
    rf.load_plugin(plugin)
    assert any(offer.method is method for offer in registry.installed().offers)
    # Smoke wakes her by 10 s. She is out by 30 s if the alarm works, and overcome at 100 s if not.
    changes = {"models.response": "by-cue", "alarms.hall.reliability": 0.7, "numerics.precision": 1}
    found = erl(home(fire={"bed": {"smoke": 0.2, "dose": 1}}, changes=changes))
    assert found == pytest.approx(0.3, abs=0.02)


def test_a_door_rating_does_not_decide_whose_fire_it_is(home):
    changes = {
        "occupants.ann.household": "a",
        "occupants.ben": {"space": "spare", "household": "b"},
        "ignition.too_close": 0.5,
        "numerics.precision": 1,
    }
    plain, rated = (
        erl(home(changes=changes | more)) for more in ({}, {"openings.living.rating_min": 1})
    )
    assert plain == rated == pytest.approx(0.5 / 2, rel=0.05)


def test_risk_is_for_each_person_who_lives_there_whatever_the_shares(home):
    changes = {
        "occupants.ann.share": 0.4,
        "occupants.ben": {"space": "bed", "share": {"day": 0.04, "night": 0.4}},
        "ignition.asleep": 1 / 3,
    }
    risks = rf.assess(home(fire=FIRE, changes=RISKY | changes), jobs=1).occupants
    assert risks["ben"].risk_per_year > risks["ann"].risk_per_year  # his hours are the worst


def test_staff_are_not_residents(home):
    staffed = {"occupants.ben": {"space": "spare", "profile": "staff", "count": 10}}
    alone, result = (rf.assess(home(fire=FIRE, changes=RISKY | c), jobs=1) for c in ({}, staffed))
    assert result.population == 1
    assert result.erl_per_year == pytest.approx(alone.erl_per_year, rel=0.1)
    assert 0 < result.occupants["ben"].risk_per_year < result.erl_per_year


@pytest.mark.parametrize(("water_s", "causes"), [(150, []), (250, [("spread", "trapped")])])
def test_the_fire_spreads_and_kills_only_if_water_is_late(home, water_s, causes):
    # The brigade goes in at 200 s, and would find the sleeper only after the end.
    building = home(
        fire={"bed": {"door": "living", "dose": 5}},
        brigade={"outsiders_s": 0, "water_s": water_s, "search_s": 900},
        changes={"models.spread": "scripted", "openings.living.open": 0, "numerics.precision": 1},
        ann={"delays": {"alarm": None}},
    )
    result = rf.assess(building, jobs=1)
    assert [(cause.cause, cause.place) for cause in result.causes] == causes
    assert result.extent["beyond_room"] == pytest.approx(len(causes))


def test_an_early_brigade_never_meets_a_room_that_only_a_late_one_lets_burn():
    block = {"storeys": 2, "flats_per_storey": 2, "flat_door": {"open": 1}, "wall_rating_min": 30}
    block["flat_size_m"] = [5, 5, 2.4]  # small enough to get hot, and burn through its walls
    ignition = {"origin": {"flat_101": 1}, "types": {"flashover": 1}}
    building = rf.load({"block": block, "ignition": ignition})
    plan = Plan(building, choose(building))
    draw = plan.draw(next(branch for branch in plan.tree.shares if branch.takes_room), 0)
    scene = plan.scene(draw.view)
    histories = Histories(scene, draw, scene.first_run(draw), 600)
    course = Course(histories, costed=False)
    course.share_with_others(np.arange(600))
    counts = set()
    for run, water_s in zip(histories.last_run, course.water_s, strict=True):
        setup = histories.runs[run].setup
        for water in (event for event in setup.events if isinstance(event, rf.Water)):
            own, rerun = (sum(f.start_s <= s for f in setup.fires) for s in (water_s, water.time_s))
            assert own == rerun
            counts.add(own)
    assert len(counts) > 2
