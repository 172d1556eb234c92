"""Expected times are sums of the fixed times given here."""

import math

import attrs
import pytest
from riskframe_fire_brigade.options import Options
from riskframe_fire_brigade.timeline import attend

import riskframe as rf
from riskframe.testing import sample_requests

FIXED_S = {
    "call_s": 50,
    "discovery_s": 200,
    "unseen_discovery_s": 5000,
    "travel_s": 400,
    "set_up_s": 100,
}
FIXED = Options(**{name: rf.Distribution.constant(time_s) for name, time_s in FIXED_S.items()})
FIERCE, *_, HIDDEN = sample_requests("brigade")  # in the first, a window breaks at 80 s


def test_the_first_call_brings_them():
    request = attrs.evolve(FIERCE, asleep=True, first_alarm_s=30)
    arrival_s = attend(request, attrs.evolve(FIXED, calls_asleep=0.5)).arrival_s
    household_s, outsider_s = 30 + 50 + 500, 90 + 200 + 500
    times_s = [household_s - 1, household_s, outsider_s - 1, outsider_s]
    assert arrival_s.cdf(times_s) == pytest.approx([0, 0.5, 0.5, 1])


def test_nobody_comes_to_a_fire_that_gives_no_sign():
    assert attend(attrs.evolve(HIDDEN, first_alarm_s=math.inf), FIXED).arrival_s.never == 1


def test_a_monitored_alarm_calls_at_once():
    request = attrs.evolve(HIDDEN, asleep=True, first_alarm_s=30)
    assert attend(request, attrs.evolve(FIXED, monitored=True)).arrival_s.mean == pytest.approx(530)


@pytest.mark.parametrize(("region", "mean_s"), [("england", 432), ("united-states", 302)])
def test_the_region_of_the_fires_sets_the_travel_time_unless_that_is_given(region, mean_s):
    there = rf.load(HIDDEN.building, changes={"options.ignition.statistics.region": region})
    request = attrs.evolve(HIDDEN, building=there)
    entry_s = attend(request, attrs.evolve(FIXED, travel_s=None)).calls.entry_s
    assert entry_s.mean == pytest.approx(mean_s + 100, rel=0.01)
    assert attend(request, FIXED).calls.entry_s.mean == 400 + 100


def test_the_time_from_arrival_to_attack_is_toronto_s():
    """In houses its median is 200 s, and nine in ten take under 584 s."""
    attack_s = Options().set_up_s + Options().attack_s
    assert [attack_s.quantile(0.5), attack_s.quantile(0.9)] == pytest.approx([200, 584], rel=0.03)


def test_an_alarm_never_delays_them():
    with_alarm, without = (
        attend(attrs.evolve(FIERCE, first_alarm_s=at_s), Options()) for at_s in (30, math.inf)
    )
    times_s = range(0, 5000, 50)
    assert (with_alarm.arrival_s.cdf(times_s) >= without.arrival_s.cdf(times_s) - 1e-12).all()


def test_a_sprinkler_that_saves_the_window_does_not_delay_them():
    def arrival_s(**signs):
        fire = attrs.evolve(HIDDEN.fire, **signs)
        return attend(attrs.evolve(HIDDEN, fire=fire, first_alarm_s=math.inf), FIXED).arrival_s

    assert arrival_s(sprinklers_s={"head": 120}).values.tolist() == [120 + 200 + 500]
    assert arrival_s(sprinklers_s={"head": 120}) == arrival_s(glass_s={"window": 120})


@pytest.mark.parametrize(
    ("opening", "shows"), [("corridor_1_vent", True), ("flat_101_door", False)]
)
def test_a_smoke_vent_that_opens_is_seen_as_a_broken_window_is(opening, shows):
    building = rf.load({"block": {"storeys": 1, "flats_per_storey": 1, "smoke_vents": "aov"}})
    setup = rf.FireRequest.of(
        building, rf.Burning.of(building, "flaming", "flat_101"), (0.0, 120.0)
    )
    setup = attrs.evolve(setup, events=(rf.OpeningChange(120, opening, 1.0),))
    spaces = dict.fromkeys(building.spaces, HIDDEN.fire.spaces["hall"])
    fire = attrs.evolve(HIDDEN.fire, spaces=spaces)
    request = attrs.evolve(
        HIDDEN, building=building, setup=setup, fire=fire, first_alarm_s=math.inf
    )
    assert (attend(request, FIXED).arrival_s.values.tolist() == [120 + 200 + 500]) == shows


def test_they_climb_to_the_fire_and_work_away_from_it():
    building = rf.load({"block": {"storeys": 30, "flats_per_storey": 1, "storey_height_m": 3}})
    setup = rf.FireRequest.of(
        building, rf.Burning.of(building, "flaming", "flat_1101"), (0.0, 120.0)
    )
    fire = attrs.evolve(
        HIDDEN.fire, spaces=dict.fromkeys(building.spaces, HIDDEN.fire.spaces["hall"])
    )
    request = attrs.evolve(HIDDEN, building=building, setup=setup, fire=fire)
    by_lift_s = 227 + (246 - 227) * (30 - 24) / (48 - 24)
    assert attend(request, FIXED).water_after_s == pytest.approx(by_lift_s + 40)
    answer = attend(request, attrs.evolve(FIXED, climb_s_per_m=10, attack_s=60))
    climb_s = 30 * 10
    assert answer.water_after_s == climb_s + 60
    assert answer.warning_after_s["flat_1301"] == pytest.approx(climb_s + 2 * 90)
    assert answer.rescue_after_s["flat_1101"] == climb_s + 180
    assert answer.rescue_after_s["flat_3001"] == climb_s + 60 + 900
