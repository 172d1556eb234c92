"""Running many assessments, and doing no piece of work twice."""

import os
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import Generic, Self, TypeAlias, TypeVar, cast

from attrs import frozen
from threadpoolctl import threadpool_limits

from riskframe.assessment.conditions.fires import FireStore
from riskframe.assessment.provenance import Sources, fingerprint
from riskframe.assessment.results.result import Assessment
from riskframe.assessment.results.tally import Tally
from riskframe.assessment.scenarios.draws import Draw
from riskframe.assessment.workbench import (
    SPOILING,
    Finished,
    Variant,
    Workbench,
    disk_cache,
    new_workbench,
)
from riskframe.building.model import Building
from riskframe.errors import InputError, PluginError
from riskframe.execution.cluster import Cluster
from riskframe.execution.lanes import Lanes
from riskframe.execution.work import Item

Progress: TypeAlias = Callable[[int, int], None]
T = TypeVar("T")
# Yields the draws that it needs next, and is sent the tallies of all so far.
_Rounds: TypeAlias = Generator[list[Draw], Mapping[Draw, Tally], T]

_BATCH = 8  # variants that run together, each holding its plan in memory
_TALLIES_KEPT = 20_000
_STEPS = 1000  # of progress, in each assessment


@frozen
class Timed:
    assessment: Assessment
    took_s: float


class _Underway(Generic[T]):
    """A variant between two rounds."""

    def __init__(self, variant: Variant, rounds: _Rounds[T]) -> None:
        self.variant = variant
        self.finished: dict[Draw, Finished] = {}
        self.result: T | InputError | PluginError | None = None
        self.rounds = 0
        self._rounds = rounds
        self.wanted = self._keyed(next(self._rounds))

    def _keyed(self, draws: list[Draw]) -> dict[Draw, str]:
        plan, data = self.variant.plan, self.variant.data
        return {
            draw: fingerprint(plan.key(draw), data) for draw in draws if draw not in self.finished
        }

    def advance(self, replies: Mapping[str, Finished | InputError | PluginError]) -> None:
        for draw, key in self.wanted.items():
            if not isinstance(reply := replies[key], Finished):
                self.result = reply
                return
            self.finished[draw] = reply
        self.rounds += 1
        try:
            self.wanted = self._keyed(
                self._rounds.send({d: f.tally for d, f in self.finished.items()})
            )
        except StopIteration as end:
            self.result = end.value
        except SPOILING as error:
            self.result = error

    @property
    def took_s(self) -> float:
        return sum(each.took_s for each in self.finished.values())

    def progress(self, share_of_round: float) -> float:
        """A guess, as the number of rounds is not known."""
        if self.result is not None:
            return 1.0
        if self.variant.effort is not None:
            return share_of_round
        before, after = (
            0.0 if at == 0 else 1 - 0.9 / 2.5 ** (at - 1) for at in (self.rounds, self.rounds + 1)
        )
        return before + share_of_round * (after - before)


def _assessing(variant: Variant) -> _Rounds[Assessment]:
    return variant.plan.rounds(variant.effort)


def _tallying(draws: list[Draw]) -> _Rounds[list[Tally]]:
    tallies = yield draws
    return [tallies[draw] for draw in draws]


def work_keys(variant: Variant) -> frozenset[str]:
    """Variants with the same keys differ only in how their tallies are weighed."""
    return frozenset([fingerprint(variant.plan.work_key, variant.data)])


class Runner:
    """Where and how studies run. Those that share a runner share their fires and histories.

    `jobs` is the number of cores, all by default. `cache` is a folder that keeps finished work
    for later runs. `scheduler` is the address of a Dask scheduler to do the work. `progress` is
    called with the work done and the work in all, and `announce` with the name of each stage.
    Close it, or use it in a `with` block, to end its worker processes.
    """

    def __init__(
        self,
        *,
        jobs: int | None = None,
        cache: str | os.PathLike[str] | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        announce: Callable[[str], None] | None = None,
        fires: FireStore | None = None,
        in_process: bool = False,
    ) -> None:
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs is {jobs}. Give 1 or more.")
        self.fires_simulated = 0
        self.tasks_run = 0
        self.warnings: list[str] = []
        self._progress = progress or (lambda *_: None)
        self._announce = announce or (lambda _: None)
        self._disk = None if cache is None else disk_cache(cache)
        self._finished: OrderedDict[str, Finished] = OrderedDict()
        self._backend: Lanes | Cluster
        cores = jobs or _cores()
        spawn = cores > 1 and not in_process
        self._leaves_process = spawn or cache is not None or scheduler is not None
        fires = FireStore() if fires is None else fires
        fires.disk = self._disk
        self._bench = Workbench(fires)
        if scheduler is None:
            folder = self._disk.folder if self._disk else None
            make_bench = partial(new_workbench, folder, fires._capacity_mb > 0)
            self._backend = Lanes(cores, self._bench, make_bench if spawn else None)
        else:
            self._backend = Cluster(scheduler, new_workbench)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._backend.close()

    @contextmanager
    def part(self, done: int, count: int, name: str) -> Iterator[None]:
        """Report the work within as the next of `count` parts of one job."""
        progress, announce = self._progress, self._announce
        announce(name)
        self._announce = lambda _: None
        self._progress = lambda step, steps: progress(
            _STEPS * done + _STEPS * step // steps, _STEPS * count
        )
        try:
            yield
        finally:
            self._progress, self._announce = progress, announce

    def assess(self, building: Building, *, use: Mapping[str, str] | None = None) -> Assessment:
        """Like `riskframe.assess`."""
        (result,) = self.assess_all([Variant(building, use)], 1, "Scenarios")
        return result

    def assess_all(
        self, variants: Iterable[Variant], count: int, stage: str
    ) -> Iterator[Assessment]:
        """In order, and as they are finished. `count` says how many there will be."""
        for attempt in self.attempt_all(variants, count, stage):
            if not isinstance(attempt, Timed):
                raise attempt
            yield attempt.assessment

    def attempt_all(
        self, variants: Iterable[Variant], count: int, stage: str, *, together: bool = False
    ) -> Iterator[Timed | InputError | PluginError]:
        """The same, with the error in place of each that fails.

        Those run `together` simulate each fire once however many they are, and use more memory.
        """
        self._announce(stage)
        jobs = ((variant, _assessing(variant)) for variant in variants)
        for found, took_s in self._run_all(jobs, count, None if together else _BATCH):
            yield found if isinstance(found, SPOILING) else Timed(found, took_s)

    def _run_all(
        self, jobs: Iterable[tuple[Variant, _Rounds[T]]], count: int, at_once: int | None
    ) -> Iterator[tuple[T | InputError | PluginError, float]]:
        """What each one's rounds come to, and the time that they took."""
        done, sources, remaining = 0, Sources(), iter(jobs)
        while batch := list(islice(remaining, at_once)):
            for variant, _ in batch if self._leaves_process else ():
                variant.identify_code(sources)
                variant.pack()
            underway = [_Underway(*job) for job in batch]
            while active := [each for each in underway if each.result is None]:
                replies = self._round(active, underway, done, count)
                for each in active:
                    each.advance(replies)
            done += len(batch)
            self._progress(_STEPS * done, _STEPS * count)
            self._bench.forget_plans()
            yield from ((each.result, each.took_s) for each in underway if each.result is not None)

    def _round(
        self, active: list[_Underway[T]], batch: list[_Underway[T]], done: int, count: int
    ) -> dict[str, Finished | InputError | PluginError]:
        """The work that the active variants want next, by key. `done` of `count` came before."""
        replies: dict[str, Finished | InputError | PluginError] = {}
        groups: dict[Hashable, list[Item]] = defaultdict(list)
        new: set[str] = set()
        for each in active:
            for draw, key in each.wanted.items():
                if key not in replies and key not in new:
                    if self._recall(key, each.variant):
                        replies[key] = self._finished[key]
                    else:
                        new.add(key)
                        groups[each.variant.plan.group(draw)].append(Item(key, each.variant, draw))
        if new:
            coming = self._backend.run(groups, len(new) * (count - done - len(batch)) / len(batch))
            # The matrices are small: BLAS threads would only spin, and could reorder sums.
            with threadpool_limits(1), closing(coming):
                for number, (item, reply) in enumerate(coming, 1):
                    replies[item.key] = reply
                    if isinstance(reply, Finished):
                        self._record(item, reply)
                    share = sum(each.progress(number / len(new)) for each in batch)
                    self._progress(int(_STEPS * (done + share)), _STEPS * count)
        while len(self._finished) > _TALLIES_KEPT:
            self._finished.popitem(last=False)
        return replies

    def _recall(self, key: str, variant: Variant) -> bool:
        if key in self._finished:
            self._finished.move_to_end(key)
        elif self._disk and variant.code is None:
            self.warnings[:] = [
                "The cache is not used for a method that is not in a file, or whose code was "
                "edited after it was imported."
            ]
        elif self._disk:
            stored = self._disk.get(fingerprint(key, variant.code))
            if isinstance(stored, Finished):
                self._finished[key] = stored
        return key in self._finished

    def _record(self, item: Item, finished: Finished) -> None:
        self._finished[item.key] = finished
        self.fires_simulated += finished.fires_simulated
        self.tasks_run += 1
        code = cast(Variant, item.job).code
        if self._disk and code and finished.lasting:
            self._disk.put(fingerprint(item.key, code), finished)


def tally_all(
    runner: Runner, wanted: Iterable[tuple[Variant, list[Draw]]], count: int, stage: str
) -> Iterator[list[Tally] | InputError | PluginError]:
    """Like `Runner.attempt_all`, for some of each variant's draws in place of its assessment."""
    runner._announce(stage)
    jobs = ((variant, _tallying(draws)) for variant, draws in wanted)
    return (found for found, _ in runner._run_all(jobs, count, _BATCH))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
