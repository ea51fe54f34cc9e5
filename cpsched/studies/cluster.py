"""Workers of a Dask cluster."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from typing import Any, TypeVar

from cpsched.errors import InputError
from cpsched.studies.pool import PoolLostError, WorkerDiedError
from scheduling.runtime.notices import notify

T = TypeVar("T")

_CONNECTING_SECONDS = 10
_WAITING_SECONDS = 20.0  # for a worker to join
_ASKING_EVERY = 1.0  # seconds
_LOG = logging.getLogger("distributed.client")


class Cluster:
    room, threads = 1000, 1
    attempts = 1  # the scheduler itself gives a dead worker's job to others

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('a scheduler needs Dask: in a clone of cpsched, run pip install ".[dask]"') from None
        try:
            self._client = Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._name, self._executor = f"the Dask cluster at {address}", self._client.get_executor(pure=False)
        _LOG.addFilter(_worth_logging)
        self._next_asking = 0.0
        self._empty_since: float | None = None

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        try:
            return self._executor.submit(function, *arguments)
        except Exception as error:  # what a closed client raises has no narrower class
            raise PoolLostError(f"{self._name} takes no more searches") from error

    def result(self, future: Future[T]) -> T:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            raise WorkerDiedError from None
        except (CancelledError, OSError) as error:
            raise PoolLostError(f"{self._name} has dropped its searches") from error
        except (ImportError, RuntimeError) as error:
            if not isinstance(missing := error.__cause__ or error, ImportError):
                raise
            raise InputError(f"{self._name} needs the same cpsched on each machine: {missing}") from None

    def require_workers(self) -> None:
        if (now := time.monotonic()) < self._next_asking:
            return
        self._next_asking = now + _ASKING_EVERY
        if self._has_workers():
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = now
            notify(f"{self._name} has no workers; waiting up to {_WAITING_SECONDS:g} s for one")
        elif now - self._empty_since > _WAITING_SECONDS:
            raise PoolLostError(f"{self._name} still has no workers")

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()
        _LOG.removeFilter(_worth_logging)

    def _has_workers(self) -> bool:
        with suppress(Exception):  # the scheduler is gone, or does not answer
            return bool(self._client.nthreads(callback_timeout=_CONNECTING_SECONDS))
        return False


def _worth_logging(record: logging.LogRecord) -> bool:
    """The client logs a traceback when it loses its scheduler, which the runner reports in one line."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError | OSError))
