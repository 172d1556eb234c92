"""The options of `timeline`."""

from typing import Annotated

from attrs import frozen

import riskframe as rf

_TORONTO = "Toronto's times from arrival to attack, 2011-19"


def _lognormal(mean: float, sd: float) -> rf.Distribution:
    return rf.distribution("lognormal", mean=mean, sd=sd)


# From the call to arrival, by the region of the `statistics` ignition method.
TRAVEL_S = {"england": _lognormal(432, 150), "united-states": _lognormal(302, 86)}
# By height in m: how much later Toronto's crews attack a fire on floors 4 to 6, 7 to 12, and
# above, than one in a house. They use the lifts. The last point is assumed, at 1 s for each m.
CLIMB_S = ((0, 0), (11, 167), (24, 227), (48, 246), (1048, 1246))


@frozen(kw_only=True, cache_hash=True)
class Options:
    call_s: Annotated[
        rf.Distribution,
        rf.About(
            "From being alerted to the call, which waits until they know of a fire.",
            source="Aamks' default: median 0.83 min, sigma 1.40",
        ),
    ] = _lognormal(133, 328)
    calls_awake: Annotated[
        float, rf.About("That a household that was up makes that call.", 0, 1, rf.ASSUMED)
    ] = 0.95
    calls_asleep: Annotated[
        float, rf.About("That one does which was asleep.", 0, 1, rf.ASSUMED)
    ] = 0.95
    discovery_s: Annotated[
        rf.Distribution,
        rf.About(
            "From a window breaking, or a sprinkler or smoke vent opening, to an outsider's call.",
            source=rf.ASSUMED,
        ),
    ] = _lognormal(240, 300)
    unseen_discovery_s: Annotated[
        rf.Distribution,
        rf.About("The same from the room filling with smoke.", source=rf.ASSUMED),
    ] = _lognormal(1800, 1800)
    monitored: Annotated[bool, rf.About("Alarms and sprinklers call the brigade at once.")] = False
    travel_s: Annotated[
        rf.Distribution | None,
        rf.About(
            "From the call to arrival. By default by `options.ignition.statistics.region`: a "
            "mean of 432 s in England, and 302 s in the United States.",
            source="dwelling fires in England, 2011/12, with an assumed spread; Toronto's",
        ),
    ] = None
    set_up_s: Annotated[
        rf.Distribution, rf.About("From arrival until a crew goes in.", source=_TORONTO)
    ] = _lognormal(251, 304)
    climb_s_per_m: Annotated[
        float | None,
        rf.About(
            "For each metre of height: about 10 on foot. By default crews use lifts, and take "
            "167 s to 11 m and 246 s to 48 m.",
            0,
            600,
            _TORONTO,
        ),
    ] = None
    attack_s: Annotated[
        float, rf.About("From reaching the fire's storey to water on it.", 0, 86_400, rf.ASSUMED)
    ] = 40.0
    search_s: Annotated[
        float, rf.About("To find someone on a storey and bring them out.", 0, 86_400, rf.ASSUMED)
    ] = 180.0
    fetch_s: Annotated[
        float, rf.About("The same for someone whom they were told of.", 0, 86_400, rf.ASSUMED)
    ] = 90.0
    storey_s: Annotated[
        float, rf.About("To knock through one storey and go to the next.", 0, 86_400, rf.ASSUMED)
    ] = 90.0
    clearing_s: Annotated[
        float, rf.About("From water on the fire until the smoke is gone.", 0, 86_400, rf.ASSUMED)
    ] = 900.0
