"""What a user should know about a run that goes on nevertheless."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected = ContextVar[list[str] | None]("notices", default=None)


def notify(message: str) -> None:
    if (collected := _collected.get()) is None:
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    else:
        collected.append(message)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """This thread's notices go into a list instead, so that a worker can send them to the user's process."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
