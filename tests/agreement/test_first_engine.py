"""Under the first release's rules, sampled histories give what its convolution engine gave.

The figures are from commit 2f29ad8, on homes.toml with `growth_points = 5` and `flight_times = 5`.
They are themselves good to about 1 %.
"""

from pathlib import Path

import pytest

import riskframe as rf
from riskframe.assessment.conditions import places
from riskframe.assessment.people.reruns import Course
from riskframe.submodels import registry

HERE = Path(__file__).parent
ITS_RULES = {"ignition": "floor-area", "occupancy": "at-home", "behaviour": "leave"}
# ERL, the child's risk, and the frequency of two deaths or more.
CONVOLVED = {
    None: (0.018828, 0.01685, 0.01381),
    "no-alarm": (0.023795, 0.02147, 0.0183),
    "no-brigade": (0.039268, 0.04483, 0.03431),
    "door-left-open": (0.016803, 0.01063, 0.0143),
    "two-households": (0.052636, 0.05214, 0.03894),
}


@pytest.mark.parametrize("design", CONVOLVED)
def test_it_agrees_within_its_error(design, monkeypatch):
    # It gave whoever left their own door open the air beyond it, at once.
    monkeypatch.setattr(places, "_EXCHANGE_M_S", 1e6)
    monkeypatch.setattr(Course, "_shelter", lambda _: None)
    rf.load_plugin(HERE / "plain_fire.py")
    try:
        building = rf.load(HERE / "homes.toml", design=design)
        result = rf.assess(building, use=ITS_RULES, jobs=1)
    finally:
        registry.installed.cache_clear()
    erl, child, two_or_more = CONVOLVED[design]
    assert result.erl_per_year == pytest.approx(
        erl, abs=2.5 * result.erl_standard_error + erl / 100
    )
    assert result.occupants["child"].risk_per_year == pytest.approx(child, rel=0.12)
    assert result.fn_curve[1].frequency_per_year == pytest.approx(two_or_more, rel=0.12)
