"""Workers on this machine."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from typing import Any, TypeVar

from cpsched.arguments import cores
from cpsched.studies.pool import WorkerDiedError

T = TypeVar("T")


class Processes:
    """Local worker processes. Each has its own executor, since one that loses a process fails all of its jobs."""

    attempts = 2

    def __init__(self, count: int) -> None:
        self.room, self.threads = count, max(1, cores() // count)
        self._idle: list[Any] = []
        self._busy: dict[Future[Any], Any] = {}

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        with _sigint_blocked():
            executor = self._idle.pop() if self._idle else _new_executor()
            try:
                future: Future[T] = executor.submit(function, *arguments)
            except BrokenExecutor as error:  # it died while idle
                (future := Future()).set_exception(error)
            self._busy[future] = executor
        return future

    def result(self, future: Future[T]) -> T:
        if isinstance(future.exception(), BrokenExecutor):
            self._busy.pop(future).shutdown(kill_workers=True)
            raise WorkerDiedError
        self._idle.append(self._busy.pop(future))
        return future.result()

    def require_workers(self) -> None:
        """They are started as they are needed."""

    def close(self) -> None:
        for executor in (*self._idle, *self._busy.values()):
            executor.shutdown(kill_workers=True)


def _new_executor() -> Any:
    import loky

    return loky.ProcessPoolExecutor(1, initializer=_follow, initargs=(os.getpid(),))


@contextmanager
def _sigint_blocked() -> Iterator[None]:
    """A new process inherits this, so Ctrl-C does not reach it while it starts."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from loky.backend import resource_tracker as loky_tracker

    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()  # starting one unblocks the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
