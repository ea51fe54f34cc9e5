"""The threads that run operators on a shared best plan."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Generic

from routing.search.lns.budget import Budget
from routing.search.lns.candidate import Candidate, Operator, S, Turn
from routing.search.lns.operator_selection import OperatorSelector
from scheduling.runtime import interrupts

_CHECKING_SECONDS = 1.0


class Workers(Generic[S]):
    def __init__(self, first: Candidate[S], budget: Budget, operators: list[list[Operator[S]]]) -> None:
        self.best = first
        self.selector = OperatorSelector()
        self.done = threading.Event()
        self._budget = budget
        self._lock = threading.Lock()
        self._failure: BaseException | None = None
        self._threads = [threading.Thread(target=self._work, args=(own,), name="cpsched") for own in operators]

    @contextmanager
    def working(self) -> Iterator[None]:
        """The threads run while the block does. None outlives it, wherever an interrupt falls."""
        try:
            with interrupts.deferred():
                for thread in self._threads:
                    thread.start()
            yield
        finally:
            self._budget.stopped = True
            for thread in filter(threading.Thread.is_alive, self._threads):
                thread.join()
            if self._failure is not None:
                raise self._failure

    def _work(self, operators: list[Operator[S]]) -> None:
        try:
            while not (self._budget.spent or (self.best.unserved and self._budget.progress > self._budget.patience)):
                with self._lock:
                    choices = self.selector.choose(operators)
                any(self._run(operator, operators) for operator in choices)
        except BaseException as failure:
            self._failure = failure
        finally:
            self.done.set()

    def _run(self, operator: Operator[S], operators: list[Operator[S]]) -> bool:
        budget, main = self._budget, operator is operators[0]
        began, worked = time.monotonic(), time.thread_time()
        turn = Turn(
            self.best,
            min(budget.progress, 1.0),
            budget.seconds,
            (budget.essential_effort if main else budget.effort)(operator.seconds),
            budget.iterations_left,
            budget.essential_effort(_CHECKING_SECONDS),
        )
        outcome = operator.run(turn)
        if outcome is None:
            return False
        seconds = time.monotonic() - began
        if turn.effort.counted_seconds is not None:
            seconds = operator.seconds if outcome.seconds is None else outcome.seconds
        with self._lock:
            gain = 0.0
            if outcome.found is not None and outcome.found.beats(self.best):
                gain, self.best = max(0.0, self.best.cost - outcome.found.cost), outcome.found
            budget.charge(outcome.iterations, time.thread_time() - worked if main else 0.0)
            self.selector.record(operators, operator.name, seconds, gain)
        return True
