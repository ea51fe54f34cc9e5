"""The one way in which several searches are run."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import cloudpickle

from cpsched import api
from cpsched.errors import InputError
from routing.kinds import Problem
from routing.lns.result import Progress, Result

K = TypeVar("K")

_CONNECTING_SECONDS = 10
_QUEUED_ON_A_CLUSTER = 1000
_TICK = 0.1

_loaded = set[type]()  # the kinds of problem that this worker has solved


class Job(NamedTuple):
    problem: Problem
    options: Mapping[str, Any]  # of `solve`


@dataclass(frozen=True)
class Runner:
    """`jobs` searches at a time on this machine, or as many as the Dask `scheduler` has room for."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        api.require_whole("jobs", self.jobs, 1, api.MOST_WORKERS)

    def completed(
        self, jobs: Iterable[tuple[K, Job]], on_progress: Callable[[Progress], None] | None = None
    ) -> Iterator[tuple[K, Result]]:
        """Each job's result, once, as it comes. Ctrl-C ends them; the last result may then be an interrupted one.

        A job is drawn only when there is room for it, so it may build on the results so far.
        """
        if self.jobs == 1 and self.scheduler is None:
            for key, job in jobs:
                yield key, (result := api.solve(job.problem, **job.options, on_progress=on_progress))
                if result.stats.interrupted:
                    return
            return
        waiting, running, began = iter(jobs), dict[Future[Result], K](), time.monotonic()
        room = _QUEUED_ON_A_CLUSTER if self.scheduler else self.jobs
        threads = 1 if self.scheduler else max(1, api.cores() // self.jobs)
        try:
            with _cluster(self.scheduler) if self.scheduler else _processes(self.jobs) as executor:
                while True:
                    for key, job in islice(waiting, room - len(running)):
                        running[executor.submit(_run, cloudpickle.dumps(job), threads)] = key
                    if not running:
                        return
                    for future in wait(running, _TICK, FIRST_COMPLETED).done:
                        yield running.pop(future), future.result()
                    if on_progress:
                        on_progress(Progress(seconds=time.monotonic() - began))
        except KeyboardInterrupt:
            return


def _run(packed: bytes, threads: int) -> Result:
    """Jobs travel packed, since the rules in them may be code that the worker cannot import."""
    job = cloudpickle.loads(packed)
    if job.options.get("iterations") is None and type(job.problem) not in _loaded:
        # Otherwise a process's first search would spend part of its time limit on loading libraries.
        api.solve(job.problem, iterations=0, time_limit=1, workers=1, rules=job.options.get("rules", ()))
        _loaded.add(type(job.problem))
    return api.solve(job.problem, **{**job.options, "workers": job.options.get("workers") or threads})


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    import loky

    executor = loky.ProcessPoolExecutor(count, initializer=_follow, initargs=(os.getpid(),))
    try:
        yield executor
    except BrokenExecutor:
        raise InputError("a worker process died, perhaps for lack of memory; try fewer jobs at a time") from None
    finally:
        executor.shutdown(kill_workers=True)


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    """If a worker dies, the scheduler gives its job to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('a scheduler needs Dask: in a clone of cpsched, run pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        yield client.get_executor(pure=False)
    except (KilledWorker, CancelledError, OSError) as error:
        raise InputError(f"the cluster at {address} lost a search: {error}") from None
    finally:
        client.close()
