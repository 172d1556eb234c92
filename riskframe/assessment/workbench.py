"""Running the tasks of many variants of a building, in whichever process this is."""

import os
import pickle
import sys
import threading
import time
import uuid
from collections import OrderedDict
from collections.abc import Mapping
from contextlib import nullcontext
from functools import cached_property

from attrs import frozen

from riskframe.assessment.conditions.fires import Account, FireStore, on_account
from riskframe.assessment.plan import Effort, Plan
from riskframe.assessment.provenance import Sources, data_fingerprint, fingerprint
from riskframe.assessment.results.tally import Tally
from riskframe.assessment.scenarios.draws import Draw
from riskframe.building.model import Building
from riskframe.errors import InputError, PluginError
from riskframe.execution.cache import DiskCache
from riskframe.execution.work import MismatchError
from riskframe.submodels.choice import choose

# Errors that spoil one variant and leave the others standing.
SPOILING = (InputError, PluginError)

_PLANS_KEPT = 16


class Variant:
    """A building with its methods chosen. Raises `InputError` if they cannot be."""

    def __init__(
        self,
        building: Building,
        use: Mapping[str, str] | None = None,
        timed: bool = False,
        effort: Effort | None = None,
    ) -> None:
        """With the `effort` of a like assessment it has the same draws, and is not refined."""
        self.effort = effort
        self.building, self.use, self.timed = building, dict(use or {}), timed
        self.models = choose(building, use)
        self.id = uuid.uuid4().hex
        self.fire_data = data_fingerprint(building, self.models.fire)
        self.data = fingerprint([data_fingerprint(building, model) for model in self.models.all()])
        self.code: str | None = None
        self.fire_code: str | None = None
        self.parcel: Parcel | None = None  # None where another process may have other code

    def identify_code(self, sources: Sources) -> None:
        """Needed before its work can leave this process, for another or for the disk."""
        self.code, self.fire_code = sources.of(self.models.all()), sources.of([self.models.fire])

    def pack(self) -> None:
        """Before its work starts: a building cannot be pickled while threads fill its caches."""
        if self.code is not None:
            pickled = pickle.dumps((self.building, self.use, self.timed))
            self.parcel = Parcel(self.id, pickled, self.data, self.code)

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.building, self.models)


@frozen
class Parcel:
    """A variant on its way to another process, with what that process must agree on."""

    id: str
    pickled: bytes
    data: str
    code: str


@frozen
class Finished:
    tally: Tally
    took_s: float  # as if none of its fires had been shared
    fires_simulated: int
    lasting: bool  # False where a fire failed, which it might not another time


class Workbench:
    """Keeps the latest plans and fires, which later tasks build on."""

    def __init__(self, fires: FireStore) -> None:
        self._fires = fires
        self._plans: OrderedDict[str, tuple[Variant, Plan]] = OrderedDict()
        self._lock = threading.Lock()
        # Threads take turns outside the fire: fighting for the interpreter only wastes CPU.
        self._turn = threading.Lock()

    def run(
        self, given: Variant | Parcel, task: Draw, stop: threading.Event | None = None
    ) -> Finished | InputError | PluginError:
        variant, plan = self._plan(given)
        account = Account(variant.fire_data, variant.fire_code, stop or threading.Event())
        account.turn = self._turn if stop else None
        started_s, modules = time.thread_time(), len(sys.modules)
        try:
            with account.turn or nullcontext(), on_account(account):
                tally = plan.run(task)
        except SPOILING as error:
            return error
        took_s = time.thread_time() - started_s - account.spent_s + account.fires_s
        if variant.timed and len(sys.modules) > modules and not account.failed:
            # Loading a library or the compiled code is not the method's run time.
            again = self.run(given, task, stop)
            took_s = again.took_s if isinstance(again, Finished) else took_s
        return Finished(tally, took_s, account.simulated, not account.failed)

    def forget_plans(self) -> None:
        with self._lock:
            self._plans.clear()

    def _plan(self, given: Variant | Parcel) -> tuple[Variant, Plan]:
        with self._lock:
            if given.id not in self._plans:
                variant = _unpacked(given) if isinstance(given, Parcel) else given
                variant.plan.fires = self._fires
                self._plans[given.id] = variant, variant.plan
                if len(self._plans) > _PLANS_KEPT:
                    self._plans.popitem(last=False)
            self._plans.move_to_end(given.id)
            return self._plans[given.id]


def disk_cache(folder: str | os.PathLike[str]) -> DiskCache:
    return DiskCache(folder, records=("riskframe.assessment", "riskframe.submodels"))


def new_workbench(cache: os.PathLike[str] | None = None, keep_fires: bool = True) -> Workbench:
    """For a worker."""
    fires = FireStore() if keep_fires else FireStore(capacity_mb=0)
    fires.disk = disk_cache(cache) if cache else None
    return Workbench(fires)


def _unpacked(parcel: Parcel) -> Variant:
    try:
        variant = Variant(*pickle.loads(parcel.pickled))
    except Exception as error:
        raise MismatchError(f"cannot set the building up: {error}") from None
    variant.identify_code(Sources())
    if variant.code != parcel.code:
        raise MismatchError("has another version of riskframe, a plugin, numpy, scipy or numba")
    if variant.data != parcel.data:
        raise MismatchError("does not find the same data files at the same paths")
    return variant
