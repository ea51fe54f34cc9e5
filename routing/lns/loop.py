"""The outer search: a first plan, operators in slices on every worker, a last polish, and verification."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

import numpy as np

from routing.lns.budget import Budget
from routing.lns.candidate import Candidate, Engine, S, Search
from routing.lns.result import Progress, Result, Stats
from routing.lns.workers import Crew
from routing.plan import Plan
from scheduling import cpsat
from scheduling.jit import announcing

_TICK = 0.1
_VERIFYING_SHARE = 0.04  # of the time, while the search runs
_FIRST_PLAN_SHARE = 0.3


@dataclass(frozen=True)
class Options:
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int
    engine: Engine
    on_progress: Callable[[Progress], None]


class _Verified(Generic[S]):
    """The best plan that verification has accepted. No other cost is ever reported."""

    def __init__(self, search: Search[S], verify: Callable[[Plan], Plan | None], budget: Budget) -> None:
        self._search, self._verify, self._budget = search, verify, budget
        self._last: Candidate[S] | None = None
        self.plan: Plan | None = None
        self.history: list[tuple[float, float]] = []
        self.rejected = 0
        self.due = 0.0

    @property
    def cost(self) -> float | None:
        return self.plan.cost if self.plan else None

    def offer(self, candidate: Candidate[S]) -> None:
        if candidate is self._last or candidate.unserved:
            return
        began, seen = time.thread_time(), self._budget.elapsed
        plan = self._verify(candidate.plan or self._search.plan(candidate))
        seconds = time.thread_time() - began
        self._last, self.due, self._budget.closing = candidate, seen + seconds / _VERIFYING_SHARE, 3 * seconds
        if plan is None or plan.cost is None:
            self.rejected += 1
            return
        self.plan = plan
        if not self.history or plan.cost != self.history[-1][1]:
            self.history.append((seen, plan.cost))


def run(new_search: Callable[[], Search[S]], verify: Callable[[Plan], Plan | None], options: Options) -> Result:
    """`verify` returns a plan with all of its times, or None if it is not feasible."""
    began, compiled = time.monotonic(), threading.Event()

    def announce() -> None:
        compiled.set()
        options.on_progress(Progress(compiling=True))

    with announcing(announce):
        search = new_search()
        streams = np.random.default_rng(options.seed).spawn(options.workers)
        operators = [search.operators(options.engine, stream) for stream in streams]
    cpsat.preload()
    used = 0.0 if compiled.is_set() else time.monotonic() - began
    budget = Budget(options.time_limit, options.iterations, used)

    options.on_progress(Progress())
    verified = _Verified(search, verify, budget)
    first = search.first(budget.effort(max(0.5, _FIRST_PLAN_SHARE * budget.seconds), grace=0.5))
    crew = Crew(first, budget, operators)
    interrupted = False
    try:
        verified.offer(crew.best)
        with crew:
            while not crew.done.wait(_TICK):
                if budget.elapsed >= verified.due:
                    verified.offer(crew.best)
                options.on_progress(
                    Progress(False, budget.elapsed, min(budget.progress, 1), budget.iterations, verified.cost)
                )
        verified.offer(crew.best)
        if not crew.best.unserved:
            verified.offer(search.polish(crew.best, budget.effort(budget.polishing, grace=0.2)))
    except KeyboardInterrupt:
        interrupted = True
        verified.offer(crew.best)

    stats = Stats(
        seconds=budget.elapsed,
        iterations=budget.iterations,
        history=tuple(verified.history),
        operators=dict(crew.ledger.totals),
        interrupted=interrupted,
        rejected=verified.rejected,
    )
    return Result("feasible" if verified.plan else "unknown", verified.cost, verified.plan, stats=stats)
