"""One simulation of a fire, with all that follows from it whoever is there."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from riskframe.assessment.conditions.detection import detection_requests
from riskframe.assessment.conditions.dose_tables import DENSITY, TEMPERATURE, DoseTables
from riskframe.assessment.conditions.times import ENDLESS_S, times_reaching
from riskframe.assessment.people import records
from riskframe.assessment.people.compiling import table
from riskframe.submodels.aftermath import BrigadeAnswer, BrigadeRequest
from riskframe.submodels.alerting import DetectionAnswer
from riskframe.submodels.fire import Burning, Event, FireRequest, OpeningChange, Water
from riskframe.submodels.method import AnswerT

if TYPE_CHECKING:
    from riskframe.assessment.people.scene import Scene

# Assumed: the flames that somebody who is up sees, and whose noise and light are a cue in sleep.
_SEEN_KW, _HEARD_KW = 2.0, 20.0
# Assumed: until the smoke overhead is this thick, little would pass the door of the room.
_SMOKY_PER_M = 0.3
_THICK = 10.0  # assumed: smoke this many times as dense as a sleeper can notice is a strong sign
_ITEM_KW = 60.0  # fitted to Toronto's records: a smaller fire harms nothing but its item
# Assumed: from this size the brigade brings a hose in, and at this temperature the room is taken.
_HOSED_KW, _ROOM_C = 150.0, 500.0
_SMOKE_SIGNS = ["smoke_awake_s", "smoke_asleep_s", "thick_smoke_s", "lost_s"]


class FireRun:
    def __init__(self, scene: "Scene", setup: FireRequest, closed: frozenset[str]) -> None:
        """`closed` are the openings that are, once people have done with them.

        Raises `UnresolvedError` if the fire cannot be computed.
        """
        self._scene, self.setup, self.closed = scene, setup, closed
        self.warnings: set[str] = set()
        models, ticks_s = scene.models, np.array(setup.times_s)
        if not models.untenability.method.needs_fire and ticks_s[-1] < ENDLESS_S:
            ticks_s = np.append(ticks_s, ENDLESS_S)  # a given time runs on past any simulation
        self.fire = self.noted(scene.simulate(setup))
        self.tables = DoseTables(
            scene.view,
            scene.places,
            models,
            setup,
            self.fire,
            closed,
            ticks_s,
            scene.walking.slowing,
        )
        self.loss_db, self._doors_between, warnings = scene.alarms.hearing(closed)
        self.warnings.update(warnings, self.tables.warnings)
        self.opened = np.array([name not in closed for name in setup.openings], bool)
        self.open_bits = sum(bit for name, bit in scene.door_bits.items() if name not in closed)
        self.signs = self._signs()
        self._brigades: dict[tuple[bool, float], BrigadeAnswer] = {}

    @cached_property
    def detections(self) -> list[DetectionAnswer]:
        building, detect = self._scene.view.building, self._scene.models.detection
        requests = detection_requests(building, self.setup, self.fire, self._doors_between)
        return [self.noted(detect(request)) for request in requests.values()]

    def noted(self, answer: AnswerT) -> AnswerT:
        self.warnings.update(answer.warnings)
        return answer

    def changed(
        self, events: tuple[Event, ...], fires: tuple[Burning, ...] = (), *, by_people: bool = False
    ) -> "FireRun":
        """The same fire with more events and further fires."""
        copies = self._scene.view.space_copies
        fires = tuple(
            attrs.evolve(fire, hrr_kw=tuple(kw * copies.get(fire.space, 1.0) for kw in fire.hrr_kw))
            for fire in fires
        )
        schedule = tuple(sorted(self.setup.events + events, key=lambda event: event.time_s))
        setup = attrs.evolve(self.setup, events=schedule, fires=self.setup.fires + fires)
        moved = {e.opening for e in events if by_people and isinstance(e, OpeningChange)}
        return FireRun(self._scene, setup, self.closed ^ moved)

    def attacked(self, doors: Iterable[str], open_s: float, water_s: float) -> "FireRun":
        """The brigade opens these doors, and once its water is on, no other burns through."""
        opened = {door for door in doors if door in self.closed}
        events = [
            event
            for event in self.setup.events
            if event.time_s < water_s or not self._forces_open(event)
        ]
        events += [*(OpeningChange(open_s, door, 1.0) for door in sorted(opened)), Water(water_s)]
        setup = attrs.evolve(self.setup, events=tuple(sorted(events, key=lambda e: e.time_s)))
        return FireRun(self._scene, setup, self.closed - opened)

    def _forces_open(self, event: Event) -> bool:
        """Whether it opens something that people have left shut."""
        if not isinstance(event, OpeningChange):
            return False
        return bool(event.fraction) and event.opening in self.closed

    def with_doors_reversed(self, rooms: Mapping[str, str]) -> "FireRun":
        """The same fire with the doors of these rooms the other way throughout."""
        doors = set(rooms.values())
        openings = {
            name: attrs.evolve(opening, open=float(name in self.closed))
            if name in doors
            else opening
            for name, opening in self.setup.openings.items()
        }
        shut = {room for room, door in rooms.items() if door not in self.closed}
        setup = attrs.evolve(
            self.setup,
            openings=openings,
            fires=tuple(fire for fire in self.setup.fires if fire.space not in shut),
            events=tuple(e for e in self.setup.events if getattr(e, "opening", None) not in doors),
        )
        return FireRun(self._scene, setup, self.closed ^ doors)

    def brigade(self, asleep: bool = True, first_alarm_s: float = math.inf) -> BrigadeAnswer:
        if (key := (asleep, first_alarm_s)) not in self._brigades:
            request = BrigadeRequest(
                building=self._scene.view.building,
                setup=self.setup,
                fire=self.fire,
                asleep=asleep,
                first_alarm_s=first_alarm_s,
            )
            self._brigades[key] = self.noted(self._scene.models.brigade(request))
        return self._brigades[key]

    def _signs(self) -> Any:
        scene, tables = self._scene, self.tables
        behaviour, origin = scene.view.building.behaviour, scene.places.origin
        places, lost = len(scene.places.spots), tables.air[records.LOST]
        in_origin = (
            tables.hrr_kw[origin],
            tables.upper[DENSITY, origin],
            tables.upper[TEMPERATURE, origin],
        )
        scaled = [
            tables.upper[DENSITY] / behaviour.smoke_noticed_awake_per_m,
            np.maximum(
                tables.pillow_per_m / behaviour.smoke_noticed_asleep_per_m,
                tables.upper[TEMPERATURE] / behaviour.heat_noticed_asleep_c,
            ),
            np.maximum(
                tables.pillow_per_m / (_THICK * behaviour.smoke_noticed_asleep_per_m),
                tables.upper[TEMPERATURE] / behaviour.heat_noticed_asleep_c,
            ),
            lost * 2,
            np.array(in_origin)[[0, 0, 1, 2]]
            / [[_ITEM_KW], [_HOSED_KW], [_SMOKY_PER_M], [_ROOM_C]],
        ]
        times_s = times_reaching(tables.ticks_s, np.concatenate(scaled), 1.0)
        self.beyond_item_s, self.needs_hose_s, self.smoky_s, hot_s = times_s[-4:].tolist()
        self.whole_room_s = min(hot_s, self.fire.flashover_s.get(self.setup.origin, math.inf))
        signs = np.full((len(lost), len(records.Signs.__annotations__)), np.inf)
        signs = signs.view(table(records.Signs, 0).dtype)[:, 0]
        for name, column in zip(_SMOKE_SIGNS, times_s[:-4].reshape(4, -1), strict=True):
            signs[name] = column
        for name, size_kw in (("flames_awake_s", _SEEN_KW), ("flames_asleep_s", _HEARD_KW)):
            flames_s = times_reaching(tables.ticks_s, tables.hrr_kw, size_kw)
            signs[name][:places] = np.maximum(flames_s, self.setup.fires[0].flaming_s)
        signs["threatened_s"][:places] = scene.threatened_s(times_s[:places])
        signs["glass_dba"] = -np.inf
        spaces = scene.places.table["space"]
        for window, time_s in sorted(self.fire.glass_s.items(), key=lambda entry: -entry[1]):
            for side in self.setup.openings[window].between:
                if side in scene.places.space_index:
                    levels_dba = (
                        behaviour.glass_dba - self.loss_db[spaces, scene.places.space_index[side]]
                    )
                    heard = np.flatnonzero(levels_dba >= behaviour.audible_dba)
                    signs["glass_s"][heard], signs["glass_dba"][heard] = time_s, levels_dba[heard]
        return signs

    @cached_property
    def harmless_dose(self) -> float:
        """Less than this injures nobody."""
        limits = self.tables.limits
        least = limits.tolerance.quantile(1e-7) * min([1.0, *limits.tolerance_factors.values()])
        return least * limits.injury_share

    @cached_property
    def is_harmless(self) -> bool:
        """Even to somebody who stays in the room to the end."""
        return bool(self.tables.doses[:, -1].max() < self.harmless_dose)
