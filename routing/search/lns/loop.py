"""The outer search: a first plan, operators in slices on every worker, a last polish, and verification."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

import numpy as np

from routing.model.plan import Plan
from routing.search.lns.budget import Budget
from routing.search.lns.candidate import UNUSABLE, Candidate, Engine, S, Search
from routing.search.lns.result import Progress, Result, Stats, result_with
from routing.search.lns.workers import Workers
from scheduling import cpsat
from scheduling.compiled.jit import announcing
from scheduling.runtime.notices import notify

_TICK = 0.1  # seconds between progress reports
_VERIFYING_SHARE = 0.04  # of the time, while the search runs
_FIRST_PLAN_SHARE = 0.3
_FIRST_PLAN_SECONDS = 3.0  # at most: on a large day the kernel places the rest far sooner
_HURRIED_CLOSING = 2.5  # seconds for three verifications: beyond it, an interrupted run returns what it has
_LONGEST_UNVERIFIED = 5.0  # seconds, or four verifications if that is more: all that a kill can lose
_TOO_SHORT = (
    "the time limit was too short for starting up and a minimum of search, so the run took longer; "
    "more time may give a better result"
)


@dataclass(frozen=True)
class Options:
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int
    engine: Engine
    on_progress: Callable[[Progress], None]
    partial: bool = False  # a plan may leave requests out
    known: Plan | None = None  # a verified plan, which is the result if nothing else comes
    patience: float = 1.0  # the share of the limit after which the search gives up if it has no plan


class _Run(Generic[S]):
    """Keeps the best plan that verification has accepted. No other cost is ever reported."""

    def __init__(self, verify: Callable[[Plan], Plan | None], options: Options, before: Stats, share: float) -> None:
        self._verify, self._options, self._before, self._share = verify, options, before, share
        self._search: Search[S] | None = None
        self._workers: Workers[S] | None = None
        self._last: Candidate[S] | None = None
        self._budget, self._plan = Budget(None, None), options.known
        self._history = list(before.history)
        self._rejected, self._due = 0, 0.0

    def search(self, new_search: Callable[[], Search[S]]) -> None:
        options, began, compiled = self._options, time.monotonic(), threading.Event()

        def announce() -> None:
            compiled.set()
            options.on_progress(self._progress(compiling=True))

        with announcing(announce):
            self._search = search = new_search()
            generators = np.random.default_rng(options.seed).spawn(options.workers)
            operators = [search.operators(options.engine, random) for random in generators]
        cpsat.preload()
        used = 0.0 if compiled.is_set() else time.monotonic() - began
        self._budget = budget = self._new_budget(used)

        options.on_progress(self._progress(seconds=self._before.seconds * bool(self._before.iterations)))
        seconds = min(max(0.5, _FIRST_PLAN_SHARE * budget.seconds), _FIRST_PLAN_SECONDS)
        first = search.first(budget.effort(seconds, grace=0.5))
        self._workers = workers = Workers(first, budget, operators)
        self._offer(workers.best)
        with workers.working():
            while not workers.done.wait(_TICK):
                if budget.elapsed >= self._due:
                    self._offer(workers.best)
                done, iterations = self._share * min(budget.progress, 1), self._before.iterations + budget.iterations
                options.on_progress(self._progress(False, budget.elapsed, done, iterations))
        self._offer(workers.best)
        if not workers.best.unserved:
            self._offer(search.polish(workers.best, budget.effort(budget.polishing, grace=0.2)))
        if budget.too_short and options.iterations != 0:
            notify(_TOO_SHORT)

    def result(self, interrupted: bool) -> Result:
        if interrupted and self._workers and (self._budget.closing < _HURRIED_CLOSING or self._plan is None):
            self._offer(self._workers.best)
        stats = Stats(
            seconds=self._budget.elapsed,
            iterations=self._before.iterations + self._budget.iterations,
            history=tuple(self._history),
            operators=dict(self._workers.selector.totals) if self._workers else {},
            interrupted=interrupted,
            rejected=self._rejected,
        )
        return result_with(self._plan, stats)

    def _new_budget(self, used: float) -> Budget:
        seconds, iterations, before = self._options.time_limit, self._options.iterations, self._before
        if seconds is not None and self._share < 1:
            seconds = before.seconds + self._share * max(0.0, seconds - before.seconds)
        iterations = iterations and int(self._share * (iterations - before.iterations))
        budget = Budget(seconds, iterations, before.seconds + used)
        budget.patience = self._options.patience
        return budget

    def _progress(
        self, compiling: bool = False, seconds: float = 0.0, done: float = 0.0, iterations: int = 0
    ) -> Progress:
        return Progress(compiling, seconds, done, iterations, self._plan.cost if self._plan else None, self._plan)

    def _offer(self, candidate: Candidate[S]) -> None:
        useless = candidate.unserved >= UNUSABLE if self._options.partial else candidate.unserved
        if candidate is self._last or useless or self._search is None:
            return
        began, seen = time.thread_time(), self._budget.elapsed
        plan = self._verify(candidate.plan or self._search.plan(candidate))
        seconds = time.thread_time() - began
        longest = _LONGEST_UNVERIFIED if self._last else 0.0  # the first plan is soon far behind
        self._last, self._budget.closing = candidate, 3 * seconds
        self._due = seen + min(seconds / _VERIFYING_SHARE, max(longest, 4 * seconds))
        if plan is None or plan.cost is None:
            self._rejected += 1
            return
        self._plan = plan
        if not self._history or plan.cost != self._history[-1][1]:
            self._history.append((seen, plan.cost))


def run(
    new_search: Callable[[], Search[S]],
    verify: Callable[[Plan], Plan | None],
    options: Options,
    before: Stats | None = None,
    share: float = 1.0,
) -> Result:
    """`verify` returns a plan with all of its times, or None if it is not feasible.

    The search goes on from what was spent `before`, for this `share` of what is left of the limits.
    """
    running = _Run[S](verify, options, before or Stats(), share)
    try:
        running.search(new_search)
    except KeyboardInterrupt:
        return running.result(interrupted=True)
    return running.result(interrupted=False)
