"""The building as the fires of one origin meet it: whole, or with like parts merged."""

import math
from collections.abc import Iterable, Mapping

import attrs
from attrs import Factory, frozen

from riskframe.building.fabric import Space
from riskframe.building.model import Building
from riskframe.submodels.fire import FireRequest


@frozen(kw_only=True, eq=False)
class Cohort:
    """Households that are alike. Given the shared causes they fare independently."""

    count: int
    # The view's groups that such a household consists of, each with the probability that it is
    # the one that applies (apart from the group's own `share`).
    groups: Mapping[str, float]
    together: bool = False  # all its groups are there at once, rather than one of them


@frozen(kw_only=True, eq=False)
class View:
    origin: str
    building: Building
    cohorts: tuple[Cohort, ...]
    # Each group of the real building, and the view's groups that its fate is a mixture of.
    stand_ins: Mapping[str, Mapping[str, float]]
    # The real origins that this one stands for.
    origins: tuple[str, ...]
    space_copies: Mapping[str, float] = Factory(dict)
    opening_copies: Mapping[str, float] = Factory(dict)
    # Alarms of other flats: each fails for its own listeners, so they are no branch of the tree.
    private_alarms: frozenset[str] = frozenset()
    merged: bool = False
    # Where an origin has two views: whether another flat's door on its storey is open, and the
    # probability of that state.
    neighbour_open: bool | None = None
    probability: float = 1.0

    def scaled(self, setup: FireRequest) -> FireRequest:
        """The request with each space, opening and fan as large as all that it stands for."""
        if not self.merged:
            return setup
        spaces = {n: _widened(s, self.space_copies.get(n, 1.0)) for n, s in setup.spaces.items()}
        openings = {}
        for name, opening in setup.openings.items():
            copies = self.opening_copies.get(name, 1.0)
            size_m = (copies * opening.size_m[0], opening.size_m[1])
            openings[name] = attrs.evolve(opening, size_m=size_m, gap_m=copies * opening.gap_m)
        fans = {}
        for name, fan in setup.fans.items():
            served = [self.space_copies[side] for side in fan.between if side in self.space_copies]
            fans[name] = attrs.evolve(fan, flow_m3_s=max(served, default=1.0) * fan.flow_m3_s)
        return attrs.evolve(setup, spaces=spaces, openings=openings, fans=fans)


def _widened(space: Space, copies: float) -> Space:
    """The floor area and leaks of `copies` such spaces, and their wall area where a box can."""
    if copies == 1:
        return space
    width_m, depth_m, height_m = space.size_m
    half_m, area_m2 = copies * (width_m + depth_m) / 2, copies * width_m * depth_m
    spare_m = math.sqrt(max(half_m**2 - area_m2, 0.0))
    long_m = max(half_m + spare_m, math.sqrt(area_m2))
    size_m = (long_m, area_m2 / long_m, height_m)
    return attrs.evolve(
        space, size_m=size_m, leak_area_m2=copies * space.leakage_m2, outline_m=None
    )


def own_cohorts(building: Building, households: list[str]) -> list[Cohort]:
    """Each of these households as a cohort of one."""
    cohorts = []
    for household in households:
        names = building.households[household]
        together = len(names) > 1 and building.occupants[names[0]].share is None
        cohorts.append(Cohort(count=1, groups=dict.fromkeys(names, 1.0), together=together))
    return cohorts


def whole_views(building: Building, origins: Iterable[str]) -> list[View]:
    cohorts = tuple(own_cohorts(building, list(building.households)))
    stand_ins = {name: {name: 1.0} for name in building.occupants}
    in_flats = {
        n: a.space for n, a in building.alarms.items() if building.spaces[a.space].use == "flat"
    }
    in_flats = in_flats if building.numerics.alarm_tolerance else {}
    return [
        View(
            origin=origin,
            building=building,
            cohorts=cohorts,
            stand_ins=stand_ins,
            origins=(origin,),
            private_alarms=frozenset(name for name, flat in in_flats.items() if flat != origin),
        )
        for origin in origins
    ]
