"""Running CP-SAT: limits, interruption, and its status as feasible, infeasible or unknown."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import count, takewhile
from typing import TYPE_CHECKING

from scheduling.model.verdict import Status
from scheduling.runtime import interrupts, ortools_import

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

_WORK_PER_SECOND = 0.25  # CP-SAT's deterministic seconds in a real one, on a slow core


@dataclass(frozen=True)
class Effort:
    """A solver's budget: a deadline, a number of threads, and perhaps a deterministic limit on its work."""

    deadline: float  # on the monotonic clock
    workers: int = 1
    counted_seconds: float | None = None  # also stop after about this much work, the same in every run

    @staticmethod
    def of(seconds: float, workers: int = 1) -> "Effort":
        return Effort(time.monotonic() + seconds, workers)

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def within(self, seconds: float) -> "Effort":
        """An effort of at most `seconds`: on the clock or, if this one is counted, of work."""
        if self.counted_seconds is None:
            return Effort(min(self.deadline, time.monotonic() + seconds), self.workers)
        return Effort(self.deadline, self.workers, min(self.counted_seconds, seconds))

    def turns(self, seconds: float) -> Iterator[int]:
        """The turns of a loop, until the deadline. A counted effort also ends it, by charging `seconds` for each."""
        turns = count() if self.counted_seconds is None else range(1 + int(self.counted_seconds / seconds))
        return takewhile(lambda _: self.left > 0, turns)

    def share(self, part: float) -> "Effort":
        """An effort for `part` of what is left."""
        counted = self.counted_seconds and self.counted_seconds * part
        return Effort(time.monotonic() + self.left * part, self.workers, counted)


def preload() -> None:
    """Import CP-SAT now: it takes half a second, for which a worker would hold up all the others."""
    ortools_import.load("ortools.sat.python.cp_model")


def new_model() -> "CpModel":
    preload()
    from ortools.sat.python import cp_model

    return cp_model.CpModel()


def solve(model: "CpModel", effort: Effort, **parameters: object) -> tuple[Status, "CpSolver", bool]:
    """The status, the solver to read values from, and whether an objective was proven optimal."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    if effort.left <= 0:
        return "unknown", solver, False
    solver.parameters.max_time_in_seconds = effort.left
    solver.parameters.num_workers = effort.workers
    solver.parameters.catch_sigint_signal = False  # Ctrl-C belongs to Python
    if effort.counted_seconds is not None:
        solver.parameters.max_deterministic_time = effort.counted_seconds * _WORK_PER_SECOND
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    status = _interruptible(solver, model)
    if status == cp_model.MODEL_INVALID:
        raise OverflowError(f"CP-SAT refused the model: {model.validate() or solver.solution_info()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return "feasible", solver, status == cp_model.OPTIMAL
    return "infeasible" if status == cp_model.INFEASIBLE else "unknown", solver, False


def _interruptible(solver: "CpSolver", model: "CpModel") -> object:
    """Solve in another thread: Python handles Ctrl-C only while its main thread is out of native code."""
    if threading.current_thread() is not threading.main_thread():
        return solver.solve(model)
    with interrupts.deferred() as handle_signals, ThreadPoolExecutor(1) as executor:
        running = executor.submit(solver.solve, model)
        try:
            while not wait([running], 0.05).done:
                handle_signals()
            return running.result()
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], 0.01)
