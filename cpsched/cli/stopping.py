"""Ctrl-C and SIGTERM, in any phase of a command.

Compiling, loading a library or a call to a solver can each keep Python from a signal for seconds. So the
work runs in a thread, and the main thread does nothing but wait for it or for a signal.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, NoReturn, ParamSpec, TypeVar

import typer

from cpsched.cli.options import EXIT_STATUS
from cpsched.terminal.printing import note

P = ParamSpec("P")
T = TypeVar("T")

_GRACE = 1.0  # seconds for the work to end by itself; the rest of two is for writing the plan
_SHOW_CURSOR = "\x1b[?25h"
_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def stoppable(command: Callable[P, None]) -> Callable[P, None]:
    """For a command that has nothing to keep until it is done: a signal ends it with the status "unknown"."""

    @wraps(command)
    def run(*arguments: P.args, **options: P.kwargs) -> None:
        def work() -> bool:
            command(*arguments, **options)
            return True

        if (stopper := Stopper()).run(work) is None:
            note("interrupted before it was done")
            stopper.exit(EXIT_STATUS["unknown"])

    return run


class Stopper:
    """Runs a command's work in a thread, and stops it when a signal comes."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self._thread: threading.Thread | None = None

    def polling(self, *listeners: Callable[[T], None]) -> Callable[[T], None]:
        """A progress listener that calls `listeners`, and ends the search once a signal has come."""

        def listen(progress: T) -> None:
            for listener in listeners:
                listener(progress)
            if self.signal is not None:
                raise KeyboardInterrupt

        return listen

    def run(self, work: Callable[[], T]) -> T | None:
        """What `work` returns; None if a signal came and it did not end in time."""
        outcome: list[Any] = []

        def attempt() -> None:
            try:
                outcome.append(work())
            except BaseException as error:
                outcome.append(None if isinstance(error, KeyboardInterrupt) else error)

        self._thread = threading.Thread(target=attempt, name="cpsched", daemon=True)
        with self._listening():
            self._thread.start()
            while self._thread.is_alive() and self.signal is None:
                self._thread.join(0.02)
            self._thread.join(_GRACE)
        if outcome and isinstance(outcome[0], BaseException):
            raise outcome[0]
        return outcome[0] if outcome else None

    def exit(self, status: int) -> NoReturn:
        """End the command, and at once the process if the work is still running: Python would wait for its threads."""
        if self._thread and self._thread.is_alive():
            sys.stderr.write(_SHOW_CURSOR * sys.stderr.isatty())  # a progress bar may have hidden it
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)
        raise typer.Exit(status)

    @contextmanager
    def _listening(self) -> Iterator[None]:
        def hear(number: int, _: object) -> None:
            self.signal = number

        in_main = threading.current_thread() is threading.main_thread()
        before = {number: signal.signal(number, hear) for number in _SIGNALS if in_main}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)
