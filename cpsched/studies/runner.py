"""The one way in which several searches are run."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Generic, TypeVar

import cloudpickle

from cpsched.arguments import MOST_WORKERS, as_list, require_whole
from cpsched.errors import InputError
from cpsched.job import Job, Listener, run_job
from cpsched.studies.cluster import Cluster
from cpsched.studies.pool import PoolLostError, WorkerDiedError, WorkerPool
from cpsched.studies.processes import Processes
from routing.search.lns.result import Progress, Result
from scheduling.model.verdict import Finding
from scheduling.runtime import interrupts
from scheduling.runtime.notices import collecting, notify

K = TypeVar("K")

_TICK = 0.1
_LOST = Finding(
    "lost", None, (), "a search was given up, as its process kept dying; if memory is short, try fewer jobs at a time"
)
_KEEP_HERE = "let it open files, locks and connections when it is called, or run with one job and no scheduler"

_loaded = set[type]()  # the kinds of problem that this worker has solved


@dataclass(frozen=True)
class Runner:
    """`jobs` searches at a time on this machine, or as many as the Dask `scheduler` has room for."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        require_whole("jobs", self.jobs, 1, MOST_WORKERS)

    @property
    def parallel(self) -> bool:
        return self.jobs > 1 or self.scheduler is not None

    @contextmanager
    def running(
        self, jobs: Iterable[tuple[K, Job]], on_progress: Listener | None = None
    ) -> Iterator[Iterator[tuple[K, Result]]]:
        """Each job's result, once, as it comes. Ctrl-C ends the block; the last result may be an interrupted one.

        A job is drawn only when there is room for it, so it may build on the results so far.
        """
        began = time.monotonic()

        def tick() -> None:
            repeat_interrupt()
            if on_progress:
                on_progress(Progress(seconds=time.monotonic() - began))

        results = self._in_parallel(_Backlog(jobs), tick) if self.parallel else _in_turn(jobs, on_progress)
        with suppress(KeyboardInterrupt), interrupts.remembered() as repeat_interrupt, closing(results):
            yield results

    def _in_parallel(self, backlog: "_Backlog[K]", tick: Callable[[], None]) -> Generator[tuple[K, Result], None, None]:
        if self.scheduler is not None:
            try:
                with closing(Cluster(self.scheduler)) as cluster:
                    yield from backlog.work_off(cluster, tick)
            except PoolLostError as error:
                notify(f"{error}, so the remaining searches run on this machine")
        with closing(Processes(self.jobs)) as processes:
            yield from backlog.work_off(processes, tick)


def was_lost(result: Result) -> bool:
    """Whether the search never ended, because its process died."""
    return _LOST in result.reasons


def _in_turn(jobs: Iterable[tuple[K, Job]], on_progress: Listener | None) -> Generator[tuple[K, Result], None, None]:
    for key, job in jobs:
        yield key, (result := run_job(job, on_progress))
        if result.stats.interrupted:
            return


@dataclass
class _PackedJob(Generic[K]):
    key: K
    packed: bytes
    deaths: int = 0


class _Backlog(Generic[K]):
    """The jobs without a result. Those that one pool does not finish are left for the next."""

    def __init__(self, jobs: Iterable[tuple[K, Job]]) -> None:
        self._undrawn = (_PackedJob(key, pack(job)) for key, job in jobs)
        self._drawn = deque[_PackedJob[K]]()
        self._running: dict[Future[tuple[Result, list[str]]], _PackedJob[K]] = {}

    def work_off(self, pool: WorkerPool, tick: Callable[[], None]) -> Iterator[tuple[K, Result]]:
        self._drawn += self._running.values()
        self._running.clear()
        while self._fill(pool):
            for future in wait(self._running, _TICK, FIRST_COMPLETED).done:
                yield from self._collect(pool, future)
            tick()
            if self._running:
                pool.require_workers()

    def _fill(self, pool: WorkerPool) -> bool:
        """Submit jobs while the pool has room. Return whether any is running."""
        while len(self._running) < pool.room:
            if not self._drawn:
                self._drawn += islice(self._undrawn, 1)
            if not self._drawn:
                break
            if self._drawn[0].deaths:
                notify("the process of a search died, so that search starts again")
            future = pool.submit(_run_with_notices, self._drawn[0].packed, pool.threads)
            self._running[future] = self._drawn.popleft()
        return bool(self._running)

    def _collect(self, pool: WorkerPool, future: Future[tuple[Result, list[str]]]) -> Iterator[tuple[K, Result]]:
        job = self._running[future]
        try:
            result, notices = pool.result(future)
        except WorkerDiedError:
            job.deaths += 1
            result, notices = Result("unknown", reasons=(_LOST,)), [_LOST.message]
            if job.deaths < pool.attempts:
                self._drawn.append(self._running.pop(future))
                return
        del self._running[future]
        for notice in notices:
            notify(notice)
        yield job.key, result


def pack(job: Job) -> bytes:
    """The job pickled by value, since its rules may be code that a worker cannot import."""
    try:
        return cloudpickle.dumps(job)
    except Exception as error:  # an object's own pickling may raise anything
        culprit = next((rule for rule in as_list(job.rules) if not _can_be_pickled(rule)), None)
        name = getattr(culprit, "name", None) or getattr(culprit, "__name__", type(culprit).__name__)
        what = "the problem" if culprit is None else f"the rule {name!r}"
        raise InputError(f"{what} cannot be sent to another process: {error}; {_KEEP_HERE}") from None


def _can_be_pickled(rule: object) -> bool:
    with suppress(Exception):
        return bool(cloudpickle.dumps(rule))
    return False


def _unpack(packed: bytes) -> Job:
    try:
        return cloudpickle.loads(packed)
    except Exception as error:
        cure = "install there what the rules import, or run with one job and no scheduler"
        raise InputError(f"the rules cannot be loaded in another process: {error}; {cure}") from None


def _run_with_notices(packed: bytes, threads: int) -> tuple[Result, list[str]]:
    with collecting() as notices:
        return _run(packed, threads), notices


def _run(packed: bytes, threads: int) -> Result:
    job = _unpack(packed)
    if job.iterations is None and type(job.problem) not in _loaded:
        # Otherwise a process's first search would spend part of its time limit on loading libraries.
        run_job(Job(job.problem, iterations=0, time_limit=1, workers=1, rules=job.rules))
        _loaded.add(type(job.problem))
    return run_job(replace(job, workers=job.workers or threads))
