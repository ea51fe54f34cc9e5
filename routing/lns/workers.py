"""The threads that run operators on a shared best plan."""

import threading
import time
from typing import Generic

from routing.lns.budget import Budget
from routing.lns.candidate import Candidate, Operator, S, Turn
from routing.lns.ledger import Ledger

_CHECKING_SECONDS = 1.0


class Crew(Generic[S]):
    def __init__(self, first: Candidate[S], budget: Budget, operators: list[list[Operator[S]]]) -> None:
        self.best = first
        self.ledger = Ledger()
        self.done = threading.Event()
        self._budget = budget
        self._lock = threading.Lock()
        self._failure: BaseException | None = None
        self._threads = [threading.Thread(target=self._work, args=(own,), name="cpsched") for own in operators]

    def __enter__(self) -> "Crew[S]":
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._budget.stopped = True
        for thread in self._threads:
            thread.join()
        if self._failure is not None:
            raise self._failure

    def _work(self, operators: list[Operator[S]]) -> None:
        try:
            while not self._budget.spent:
                with self._lock:
                    choices = self.ledger.choose(operators)
                any(self._run(operator, operators) for operator in choices)
        except BaseException as failure:
            self._failure = failure
        finally:
            self.done.set()

    def _run(self, operator: Operator[S], operators: list[Operator[S]]) -> bool:
        budget, began = self._budget, time.monotonic()
        turn = Turn(
            self.best,
            min(budget.progress, 1.0),
            budget.seconds,
            budget.effort(operator.seconds),
            budget.iterations_left,
            budget.effort(_CHECKING_SECONDS),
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
            budget.iterations += outcome.iterations
            self.ledger.record(operators, operator.name, seconds, gain)
        return True
