"""Keep Ctrl-C from being lost in other libraries.

Python runs a signal's handler in whatever Python code comes next. In a callback from OR-Tools or LLVM, the
handler's exception is dropped; in the import of an extension, it becomes an ImportError.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType

Handler = Callable[[int, FrameType | None], object]


@contextmanager
def deferred() -> Iterator[Callable[[], None]]:
    """Signals are handled when the block ends, or when it calls the function that it is given."""
    pending: list[Callable[[], object]] = []
    owner = threading.get_ident()

    def defer(handler: Handler, number: int, frame: FrameType | None) -> None:
        pending.append(partial(handler, number, frame))

    def handle() -> None:
        while pending and threading.get_ident() == owner:
            pending.pop(0)()

    try:
        with _intercepted(defer):
            yield handle
    finally:
        handle()


@contextmanager
def remembered() -> Iterator[Callable[[], None]]:
    """An interrupt that other code has swallowed is raised again: by the given function, and when the block ends."""
    raised: list[BaseException] = []

    def remember(handler: Handler, number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except (KeyboardInterrupt, SystemExit) as interrupt:
            raised.append(interrupt)
            raise

    def repeat() -> None:
        if raised:
            raise raised[0] from None

    try:
        with _intercepted(remember):
            yield repeat
    finally:
        repeat()


@contextmanager
def _intercepted(intercept: Callable[[Handler, int, FrameType | None], None]) -> Iterator[None]:
    """Only handlers written in Python are concerned, and only the main thread runs them."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: handler for number in numbers if callable(handler := signal.getsignal(number))}
    try:
        for number, handler in handlers.items():
            signal.signal(number, partial(intercept, handler))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
