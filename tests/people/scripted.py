"""Methods that do as a test says, so that what follows can be worked out by hand."""

from collections.abc import Mapping
from typing import Any, get_args

import attrs
import numpy as np

import riskframe as rf


@attrs.frozen(kw_only=True)
class Script:
    of: Mapping[str, Any] = attrs.Factory(dict)


def opened_s(request, door):
    """When a door is first open, and when it is shut after that."""
    times_s = [0.0] * bool(request.openings[door].open)
    times_s += [e.time_s for e in request.events if getattr(e, "opening", None) == door]
    return [*times_s, np.inf, np.inf][:2]


def fire(request, script):
    """By space: `smoke` per m, `dose` per s and `heat`, from `from_s`, while `door` is open.

    A `later` table adds a second dose from its own time. In a stair, `above` a height `m` there
    is only a `share` of the smoke and dose. Water ends them all.
    """
    time_s, spaces = np.array(request.times_s), {}
    water_s = min((e.time_s for e in request.events if isinstance(e, rf.Water)), default=np.inf)
    for name in request.spaces:
        own = script.of.get(name, {})
        on = ((time_s >= own.get("from_s", 0)) & (time_s < water_s)).astype(float)
        if "door" in own:
            from_s, until_s = opened_s(request, own["door"])
            on *= (time_s >= from_s) & (time_s < until_s)
        later = own.get("later", {"from_s": 0, "dose": 0})
        clean = rf.Air.clean(time_s.size, request.ambient_c)
        upper = attrs.evolve(
            clean,
            optical_density_per_m=on * own.get("smoke", 0),
            co_ppm=on * (own.get("dose", 0) + later["dose"] * (time_s >= later["from_s"])),
            temperature_c=clean.temperature_c + on * own.get("heat", 0),
        )
        spaces[name] = rf.SpaceHistory(
            layer_height_m=0 * on + own.get("layer_m", 0),
            upper=upper,
            lower=clean,
            hrr_kw=on * own.get("kw", 0),
        )
        if above := own.get("above"):
            thinner = {
                key: above["share"] * getattr(upper, key)
                for key in ("optical_density_per_m", "co_ppm")
            }
            higher = attrs.evolve(spaces[name], upper=attrs.evolve(upper, **thinner))
            levels = ((0.0, spaces[name]), (above["m"], higher))
            spaces[name] = attrs.evolve(spaces[name], levels=levels)
    return rf.FireAnswer(time_s=time_s, spaces=spaces)


def untenability(request, script):
    """Everybody is overcome at a dose of 100, injured at 30 and dead at 200."""
    return rf.UntenabilityAnswer(
        dose_per_s={"gas": request.air.co_ppm},
        tolerance=script.of.get("tolerance", rf.Distribution.constant(100)),
        lethal_multiple=2.0,
        lost=(request.air.optical_density_per_m >= 0.5).astype(float),
    )


def evacuation(request, _):
    """One metre a second."""
    return rf.EvacuationAnswer(
        travel_s={
            name: tuple(
                np.array([[leg.level_m + leg.stairs_m] for leg in route.legs])
                for route in party.routes
            )
            for name, party in request.parties.items()
        }
    )


def behaviour(request, script):
    """By `household_type`: fields of a Character, with `delays` by situation, `looks`, `heeds`."""
    fields = dict(script.of.get(request.group.household_type, {}))
    delays_s = dict.fromkeys(get_args(rf.Situation), 30) | fields.pop("delays", {})
    looks, heeds = fields.pop("looks", 0.0), fields.pop("heeds", 1.0)
    reactions = {
        name: rf.Reaction(heeds=heeds, delay_s=rf.Distribution.constant(s), investigates=looks)
        for name, s in delays_s.items()
        if s is not None
    }
    for name, field in attrs.fields_dict(rf.Character).items():
        if name in fields and field.type is rf.Distribution:
            given = fields[name]
            fields[name] = (
                rf.distribution(*given[:1], **given[1])
                if isinstance(given, list | tuple)
                else rf.Distribution.constant(given)
            )
    return rf.BehaviourAnswer(characters=(rf.Character(reactions=reactions, **fields),))


def brigade(request, script):
    """It goes in 200 s after a call, which is made 50 s after an alert."""
    spaces, call_s = request.building.spaces, rf.Distribution.constant(50)
    calls = rf.Calls(
        entry_s=rf.Distribution.constant(200),
        asleep_s=call_s,
        awake_s=call_s,
        outsiders_s=rf.Distribution.constant(script.of.get("outsiders_s", np.inf)),
        rescue_after_s=dict.fromkeys(spaces, 40.0),
    )
    return rf.BrigadeAnswer(
        warning_after_s=dict.fromkeys(spaces, script.of.get("knock_s", np.inf)),
        rescue_after_s=dict.fromkeys(spaces, script.of.get("search_s", 100.0)),
        water_after_s=script.of.get("water_s", np.inf),
        calls=calls,
    )


def spread(request, script):
    """At 400 s it opens the living room's door, unless water has come by then."""
    outcome = rf.Spreading(
        label="fire spreads by a door",
        probability=float(request.water_s.survival(400)),
        events=(rf.OpeningChange(400, "living", 1.0),),
        given_water=lambda water_s: (water_s > 400).astype(float),
    )
    return rf.SpreadAnswer(outcomes=() if request.setup.events else (outcome,))


def _offer(run, **more):
    return rf.Method(name="scripted", run=run, options=Script, summary="As told.", **more)


@rf.hookimpl
def riskframe_fire():
    yield _offer(fire)


@rf.hookimpl
def riskframe_untenability():
    yield _offer(untenability, needs_fire=True)


@rf.hookimpl
def riskframe_evacuation():
    yield _offer(evacuation)


@rf.hookimpl
def riskframe_behaviour():
    yield _offer(behaviour)


@rf.hookimpl
def riskframe_brigade():
    yield _offer(brigade)


@rf.hookimpl
def riskframe_spread():
    yield _offer(spread)
