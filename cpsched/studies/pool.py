"""What the runner asks of a set of workers."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class WorkerDiedError(Exception):
    """The process that had the job is gone. The pool takes further jobs."""


class PoolLostError(Exception):
    """No worker is left for any job. The message says why."""


class WorkerPool(Protocol):
    room: int  # jobs that it takes at a time
    threads: int  # for a job that asks for no number
    attempts: int  # how often to submit a job whose worker dies

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]: ...

    def result(self, future: Future[T]) -> T:
        """What a finished job returned."""

    def require_workers(self) -> None:
        """Raise `PoolLostError` if none is left. It is called several times a second."""

    def close(self) -> None:
        """Release the workers, without waiting for running jobs."""
