"""The `timeline` method: who calls, when the crews go in, and when they reach each space."""

import math
from functools import lru_cache

import attrs
import numpy as np

import riskframe as rf
from riskframe_fire_brigade.options import CLIMB_S, TRAVEL_S, Options

_FILLED_PER_M = 1.0
# Triggers are rounded up to this step, or by this share, so that fires share their arrivals.
_STEP_S = 30.0
_STEP_SHARE = 0.1


def attend(request: rf.BrigadeRequest, options: Options) -> rf.BrigadeAnswer:
    building, fire, origin = request.building, request.fire, request.setup.origin
    options = _in_region(options, building)
    filled_s = fire.time_reaching(fire.spaces[origin].upper.optical_density_per_m, _FILLED_PER_M)
    # A sprinkler shows too, or it would delay the brigade by saving the window. So does a smoke
    # vent, which keeps the smoke from the neighbours' alarms.
    shows_s = [*fire.glass_s.values(), *fire.sprinklers_s.values(), *_vents_s(request.setup)]
    triggers_s = (
        min(shows_s, default=math.inf),
        filled_s,
        min(fire.sprinklers_s.values(), default=math.inf) if options.monitored else math.inf,
    )
    outsiders_s = _outsiders_s(options, *map(_rounded_up, triggers_s))
    warning_s, rescue_s, told_s, water_s = _progress_s(building, origin, options)
    asleep_s, awake_s = _calling_s(options)
    return rf.BrigadeAnswer(
        arrival_s=_arrival_s(
            options, outsiders_s, request.asleep, _rounded_up(request.first_alarm_s)
        ),
        warning_after_s=warning_s,
        rescue_after_s=rescue_s,
        water_after_s=water_s,
        calls=rf.Calls(
            entry_s=_after_call_s(options),
            asleep_s=asleep_s,
            awake_s=awake_s,
            outsiders_s=outsiders_s,
            monitored=options.monitored,
            rescue_after_s=told_s,
        ),
    )


def _vents_s(setup: rf.FireRequest) -> list[float]:
    changes = (event for event in setup.events if isinstance(event, rf.OpeningChange))
    return [c.time_s for c in changes if c.fraction and setup.openings[c.opening].opens_on_smoke_in]


@lru_cache(maxsize=64)
def _in_region(options: Options, building: rf.Building) -> Options:
    if options.travel_s is not None:
        return options
    regions = (
        given["region"]
        for methods in building.options.values()
        for name, given in methods.items()
        if name.lower() == "statistics" and "region" in given
    )
    region = next(regions, "england").lower().replace("_", "-").replace(" ", "-")
    return attrs.evolve(options, travel_s=TRAVEL_S[region])


def _climb_s(options: Options, level_m: float) -> float:
    if options.climb_s_per_m is not None:
        return options.climb_s_per_m * abs(level_m)
    heights_m, times_s = zip(*CLIMB_S, strict=True)
    return float(np.interp(abs(level_m), heights_m, times_s))


def _rounded_up(time_s: float) -> float:
    even_until_s = _STEP_S / _STEP_SHARE
    if math.isinf(time_s):
        return time_s
    if time_s <= even_until_s:
        return _STEP_S * math.ceil(time_s / _STEP_S)
    return even_until_s * (1 + _STEP_SHARE) ** math.ceil(
        math.log(time_s / even_until_s, 1 + _STEP_SHARE)
    )


@lru_cache(maxsize=64)
def _after_call_s(options: Options) -> rf.Distribution:
    assert options.travel_s is not None
    return options.travel_s + options.set_up_s


@lru_cache(maxsize=64)
def _calling_s(options: Options) -> tuple[rf.Distribution, rf.Distribution]:
    return options.call_s.thinned(options.calls_asleep), options.call_s.thinned(options.calls_awake)


@lru_cache(maxsize=2048)
def _outsiders_s(
    options: Options, shows_s: float, filled_s: float, automatic_s: float
) -> rf.Distribution:
    """From ignition until a call that does not come from the people inside."""
    return rf.first_of(
        [
            options.discovery_s + shows_s,
            options.unseen_discovery_s + filled_s,
            rf.Distribution.constant(automatic_s),
        ]
    )


@lru_cache(maxsize=2048)
def _arrival_s(
    options: Options, outsiders_s: rf.Distribution, asleep: bool, alarm_s: float
) -> rf.Distribution:
    """For whoever follows no people: the household is alerted by the first alarm, and the
    brigade takes its mean time.
    """
    household_s = _calling_s(options)[0 if asleep else 1] + alarm_s
    automatic_s = rf.Distribution.constant(alarm_s if options.monitored else math.inf)
    called_s = rf.first_of([outsiders_s, household_s, automatic_s])
    entry_s = _after_call_s(options)
    return called_s.thinned(1 - entry_s.never) + entry_s.mean


@lru_cache(maxsize=64)
def _progress_s(
    building: rf.Building, origin: str, options: Options
) -> tuple[dict[str, float], dict[str, float], dict[str, float], float]:
    """From going in: when each space is warned, searched, or reached if called from; and water.

    Crews go to the fire first, and work away from it storey by storey.
    """
    fire_m = building.spaces[origin].floor_level_m
    reached_s = _climb_s(options, fire_m)
    water_s = reached_s + options.attack_s
    storey_m = building.block.storey_height_m if building.block else 3.0
    warning_s, rescue_s, told_s = {}, {}, {}
    for name, space in building.spaces.items():
        warning_s[name] = (
            reached_s + options.storey_s * abs(space.floor_level_m - fire_m) / storey_m
        )
        # Whoever has not been reached is safe once the fire is out and the smoke is gone.
        rescue_s[name] = min(warning_s[name] + options.search_s, water_s + options.clearing_s)
        direct_s = _climb_s(options, space.floor_level_m) + options.fetch_s
        told_s[name] = min(direct_s, rescue_s[name])
    return warning_s, rescue_s, told_s, water_s
