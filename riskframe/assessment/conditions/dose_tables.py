"""One fire as a body meets it: the dose, smoke and heat in each place over time."""

from collections.abc import Callable, Set
from operator import attrgetter

import attrs
import numpy as np

from riskframe.assessment.conditions.places import Places
from riskframe.assessment.conditions.times import ENDLESS_S
from riskframe.assessment.people import records
from riskframe.assessment.scenarios.view import View
from riskframe.probability.distribution import Floats
from riskframe.submodels.choice import Submodels
from riskframe.submodels.escape import UntenabilityAnswer, UntenabilityRequest
from riskframe.submodels.fire import Air, FireAnswer, FireRequest, SpaceHistory

_QUANTITIES = tuple(attrs.fields_dict(Air))
_COUNT = len(_QUANTITIES)
TEMPERATURE, DENSITY = (_QUANTITIES.index(q) for q in ("temperature_c", "optical_density_per_m"))
_series_of = attrgetter(
    *(f"{layer}.{name}" for layer in ("upper", "lower") for name in _QUANTITIES),
    "layer_height_m",
    "hrr_kw",
)
# Far beyond any lethal dose. The cap keeps differences of running totals accurate.
_MOST_DOSE_PER_S = 1e3
_INTERFACE_M = 0.3  # as in `SpaceHistory.air_at`
_CRAWLING_M = 0.6  # assumed
_ON_LEVEL_M = 0.75
_SIDES = ("place", "beyond")
# Assumed: the share of a rise in temperature that a shut room's walls leave. In the home of the
# fire, a rerun takes the place of this estimate.
_WARMTH_KEPT = 0.1
_STEFAN_BOLTZMANN_KW = 5.67e-11


def _felt_c(air_c: Floats, radiation_kw_m2: Floats, ambient_c: float) -> Floats:
    """Cool air under a glowing layer feels midway between its own and the radiant temperature."""
    radiant_k = np.sqrt(np.sqrt(radiation_kw_m2 / _STEFAN_BOLTZMANN_KW + (ambient_c + 273.15) ** 4))
    return np.asarray(np.maximum(air_c, (air_c + radiant_k - 273.15) / 2))


class DoseTables:
    """Rows are the places, and then each shelter as it would be with its door the other way."""

    def __init__(
        self,
        view: View,
        places: Places,
        models: Submodels,
        setup: FireRequest,
        fire: FireAnswer,
        closed: Set[str],
        ticks_s: Floats,
        slowing: Callable[[Floats], Floats] | None,
    ) -> None:
        self._places, self._setup, self.ticks_s = places, setup, ticks_s
        behaviour = view.building.behaviour
        series, ceilings_m = self._series(fire)
        self.upper, lower = series[:_COUNT], series[_COUNT : 2 * _COUNT]
        layer_m, self.hrr_kw = series[-2:]
        heights_m = (behaviour.active_height_m, _CRAWLING_M, behaviour.resting_height_m)
        head, low, pillow = (self._air_at(lower, layer_m, height_m) for height_m in heights_m)
        radiation_kw_m2 = self._radiation_kw_m2(view, layer_m, ceilings_m)
        if places.shelters:
            homes, beyond = ([getattr(s, name) for s in places.shelters] for name in _SIDES)
            opened = np.array([[shelter.door in closed] for shelter in places.shelters])
            airs = np.array([head, low, pillow, self.upper])
            moved = self._behind_moved_doors(airs[:, :, beyond], opened)
            head, low, pillow, self.upper = np.concatenate([airs, moved], axis=2)
            radiation_kw_m2 = np.concatenate([radiation_kw_m2, 0 * moved[0, 0]])
            layer_m = np.concatenate(
                [layer_m, np.where(opened, layer_m[beyond], ceilings_m[homes])]
            )
        self.pillow_per_m = pillow[DENSITY]
        layer_m, rows = np.maximum(layer_m, 0.0), len(layer_m)

        def ask(air: Floats, copies: int, resting: bool) -> UntenabilityAnswer:
            request = UntenabilityRequest(
                time_s=ticks_s,
                air=Air(**dict(zip(_QUANTITIES, air, strict=True))),
                radiation_kw_m2=np.concatenate([radiation_kw_m2] * copies),
                layer_height_m=np.concatenate([layer_m] * copies),
                resting=resting,
            )
            return models.untenability(request)

        self.limits, resting = (
            ask(np.concatenate([head, low], axis=1), 2, False),
            ask(pillow, 1, True),
        )
        self.warnings = (*self.limits.warnings, *resting.warnings)
        self.hazards = sorted(self.limits.dose_per_s)
        rates = np.empty((3 * rows, ticks_s.size, len(self.hazards)))
        for number, hazard in enumerate(self.hazards):
            active = self.limits.dose_per_s[hazard]
            rates[:, :, number] = np.concatenate(
                [active[:rows], resting.dose_per_s[hazard], active[rows:]]
            )
        np.minimum(rates, _MOST_DOSE_PER_S, out=rates)
        self.doses = np.zeros_like(rates)
        steps_s = np.diff(ticks_s)[:, None] / 2
        np.cumsum((rates[:, 1:] + rates[:, :-1]) * steps_s, axis=1, out=self.doses[:, 1:])
        self.air = air = np.empty((7, rows, ticks_s.size))
        air[records.DENSITY], air[records.DENSITY_LOW] = head[DENSITY], low[DENSITY]
        for row, each in ((records.HEAT, head), (records.HEAT_LOW, low)):
            air[row] = _felt_c(each[TEMPERATURE], radiation_kw_m2, setup.ambient_c)
        air[records.LOST] = 0.0 if self.limits.lost is None else self.limits.lost[:rows]
        air[records.DANGER] = rates[:rows, :, 0]
        for number in range(1, len(self.hazards)):
            np.maximum(air[records.DANGER], rates[:rows, :, number], out=air[records.DANGER])
        air[records.SLOWING] = 1.0 if slowing is None else slowing(head[DENSITY])
        if not (air[records.SLOWING].min() > 0 and air[records.SLOWING].max() < np.inf):
            raise models.evacuation.fault("gave a slowing that is no positive number")

    def _series(self, fire: FireAnswer) -> tuple[Floats, Floats]:
        """Both layers, their interface and the heat release, by place and tick; and the ceilings.

        Heights are from the place's own floor.
        """
        rows, floors_m, ceilings_m = [], [], []
        for space, height_m in self._places.spots:
            history, base_m, top_m = fire.spaces[space], 0.0, self._setup.spaces[space].height_m
            for level_m, level in history.levels:
                if level_m > height_m + _ON_LEVEL_M:
                    top_m = level_m
                    break
                history, base_m = level, level_m
            rows.append(_series_of(history))
            floors_m.append([height_m - base_m])
            ceilings_m.append([top_m - height_m])
        series = np.array(rows, dtype=float).transpose(1, 0, 2)
        if not np.array_equal(fire.time_s, self.ticks_s):
            at = np.interp(self.ticks_s, fire.time_s, np.arange(float(fire.time_s.size)))
            before = np.minimum(at.astype(np.intp), fire.time_s.size - 2)
            series = series[..., before] + (at - before) * (
                series[..., before + 1] - series[..., before]
            )
        series = np.ascontiguousarray(series)
        series[-2] -= floors_m
        return series, np.array(ceilings_m)

    def _air_at(self, lower: Floats, layer_m: Floats, height_m: float) -> Floats:
        thickness_m = min(_INTERFACE_M, 2 * max(height_m, 0.01))
        within = np.minimum(np.maximum((height_m - layer_m) / thickness_m + 0.5, 0.0), 1.0)
        return np.asarray(lower * (1 - within) + self.upper * within)

    def _radiation_kw_m2(self, view: View, layer_m: Floats, ceilings_m: Floats) -> Floats:
        """From the hot layer, and from the flames as a point half the space's diagonal away."""
        spaces, copies = view.building.spaces, view.space_copies
        spheres_m2 = [
            [np.pi * spaces[s].diagonal_m ** 2 * copies.get(s, 1.0)] for s, _ in self._places.spots
        ]
        upper = Air(**dict(zip(_QUANTITIES, self.upper, strict=True)))
        history = SpaceHistory(layer_height_m=layer_m, upper=upper, lower=upper, hrr_kw=self.hrr_kw)
        return history.radiation_kw_m2(self._setup, ceilings_m, np.array(spheres_m2))

    def _behind_moved_doors(self, beyond: Floats, opened: Floats) -> Floats:
        """Each shelter as a volume that lags behind the air beyond its door, by height.

        Through an open door each height fills from its like. What leaks past a shut one is the
        air at the first height, and mixes through the room.
        """
        ticks_s = np.minimum(self.ticks_s, ENDLESS_S / 10)
        lags_s = np.array([(s.fills_s, s.leaks_s) for s in self._places.shelters])
        lags_s = np.maximum(np.where(opened, lags_s[:, :1], lags_s[:, 1:]), ticks_s[-1] / 500)
        beyond = np.where(opened, beyond, beyond[0])
        clean, growth = beyond[..., :1], np.exp(ticks_s / lags_s)
        inflow = ((beyond[..., 1:] + beyond[..., :-1]) / 2 - clean) * np.diff(growth)
        air = np.zeros_like(beyond)
        air[..., 1:] = np.cumsum(inflow, axis=-1) / growth[:, 1:]
        air[:, TEMPERATURE] *= np.where(opened, 1.0, _WARMTH_KEPT)
        return np.asarray(np.maximum(air + clean, beyond.min(axis=-1, keepdims=True)))
