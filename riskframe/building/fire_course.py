"""The course of one fire of a kind: whether it smoulders, how it grows, and how far."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from riskframe.building.fabric import Space, furnishing_of
from riskframe.building.fires import Curve, Fire, Scatter
from riskframe.probability.distribution import Distribution

_SMALLEST_FACTOR = 1e-3
_SHORTEST_SMOULDER_S = 1.0
_NO_SCATTER = Scatter()
# Keys that say how fires differ, which are settled once one is drawn.
_SETTLED: dict[str, Any] = dict.fromkeys(
    ("scatter", "spread_chance", "spread_growth", "smoulder_chance", "flames_after_s")
) | {"space": None, "start_s": None}


class Shares(NamedTuple):
    """The quantile of each thing that varies. Higher is more dangerous."""

    growth: float = 0.5
    start: float = 0.5  # from smouldering for ever, through ever less of it, to flames at once
    peak: float = 0.5
    incipient: float = 0.5
    fuel: float = 0.5
    yields: float = 0.5


class Course(NamedTuple):
    curve: Curve
    fuel: Fire
    growth_kw_s2: float | None
    smouldering: Fire | None = None
    smoulder_s: float = 0.0


def smoulder_time_s(fire: Fire, space: Space, takes_room: bool, share: float) -> float:
    """How long it smoulders, given whether it takes the room: 0 for not at all, or infinity."""
    only, first = fire.smoulder_shares
    if fire.flames_after_s is None or only == 1:
        return math.inf if only else 0.0
    # Whether flames spread does not depend on how they began, and smouldering alone never does.
    if takes_room:
        only, first = 0.0, first / (1 - only)
    elif (stays := 1 - fire.room_chance(space)) > 0:
        only, first = only / stays, first / (1 - only) * (1 - only / stays)
    if share < only:
        return math.inf
    if not first or (share >= only + first and not fire.smoulders):
        return 0.0
    later = max(1 - (share - only) / first, 0.0) * (1 - fire.flames_after_s.never)
    return max(fire.flames_after_s.quantile(later), _SHORTEST_SMOULDER_S)


def median_smoulder_time_s(fire: Fire) -> float:
    """Of those that flame, if it always smoulders. Any other is taken to start with a flame."""
    if not fire.smoulders:
        return 0.0
    after_s = fire.flames_after_s
    return after_s.quantile(0.5 * (1 - after_s.never)) if after_s else math.inf


def course(
    fires: Mapping[str, Fire],
    name: str,
    space: Space,
    takes_room: bool,
    smoulder_s: float,
    shares: Shares,
    growth_kw_s2: float | None = None,
) -> Course:
    fire = fires[name]
    if not smoulder_s or (fire.smoulders and smoulder_s == math.inf):
        return _one_stage(fire, space, takes_room, shares, growth_kw_s2)
    place: dict[str, Any] = {"position_m": fire.position_m, "base_height_m": fire.base_height_m}
    if fire.smoulders:
        embers, flames, changes = fire, fires["armchair"], {**place, "smoulders": False}
    else:
        embers, flames, changes = fires["smouldering"], fire, {}
    first = _one_stage(embers, space, False, shares, None, smoulders=True, **place)
    if smoulder_s == math.inf:
        return first
    early_s, early_kw = _until(first.curve, smoulder_s)
    # The item is hot by now, so its flames need no time to take hold.
    then = _one_stage(flames, space, takes_room, shares, growth_kw_s2, early_kw[-1], **changes)
    late_s, late_kw = then.curve
    skipped = int(late_s[0] == 0)
    curve = (
        (*early_s, *(early_s[-1] + at_s for at_s in late_s[skipped:])),
        (*early_kw, *late_kw[skipped:]),
    )
    return Course(curve, then.fuel, then.growth_kw_s2, first.fuel, early_s[-1])


def _one_stage(
    fire: Fire,
    space: Space,
    takes_room: bool,
    shares: Shares,
    growth_kw_s2: float | None,
    from_kw: float | None = None,
    **changes: Any,
) -> Course:
    scatter = fire.scatter or _NO_SCATTER
    changes |= _SETTLED | _yields(fire, _factor(scatter.yields, shares.yields))
    if (growth := fire.growth_kw_s2) is None:
        return Course(fire.curve(space), attrs.evolve(fire, **changes), growth_kw_s2)
    growth_kw_s2 = growth_kw_s2 or growth.quantile(shares.growth)
    peak_kw = fire.peak_in(space) * _factor(scatter.peak_kw, shares.peak)
    fuel_factor = _factor(scatter.fuel_mj, shares.fuel)
    fuel_mj = fire.fuel_in(space) * fuel_factor
    slower = _factor(scatter.incipient_s, 1 - shares.incipient)
    changes["incipient_s"] = fire.incipient_s * slower if from_kw is None else 0.0
    stages = [(growth_kw_s2, peak_kw)]
    if takes_room and fire.peak_kw and (fire.spread_chance or from_kw is not None):
        fuel_mj = max(fuel_mj, furnishing_of(space) * fire.fire_load_mj_m2 * space.floor_area_m2)
        fuel = attrs.evolve(fire, peak_kw=None, fuel_mj=fuel_mj, **changes)
        spread = fire.spread_growth.quantile(shares.growth) if fire.spread_growth else growth_kw_s2
        stages.append((spread, furnishing_of(space) * fuel.peak_in(space)))
    else:
        given_mj = fuel_mj if fire.fuel_mj or scatter.fuel_mj else None
        fuel = attrs.evolve(fire, peak_kw=fire.peak_kw and peak_kw, fuel_mj=given_mj, **changes)
    return Course(fuel.grown(stages, fuel_mj, from_kw or 0.0), fuel, growth_kw_s2)


def _factor(factors: Distribution | None, share: float) -> float:
    return max(factors.quantile(share), _SMALLEST_FACTOR) if factors else 1.0


def _yields(fire: Fire, factor: float) -> dict[str, float]:
    keys: Sequence[str] = ("co_yield", "soot_yield", "hcn_yield")
    if fire.vitiated_co_yield <= fire.co_yield:
        keys = (*keys, "vitiated_co_yield")  # a fixed yield stays fixed
    return {key: min(getattr(fire, key) * factor, 1.0) for key in keys}


def _until(curve: Curve, end_s: float) -> Curve:
    """Up to that time, or to its own end if that is sooner."""
    time_s, hrr_kw = curve
    end_s = min(end_s, time_s[-1])
    kept = sum(at_s < end_s for at_s in time_s)
    last_kw = float(np.interp(end_s, time_s, hrr_kw, left=0.0))
    return (*time_s[:kept], end_s), (*hrr_kw[:kept], last_kw)
