"""The two verbs: solve and check."""

import math
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral, Real
from typing import get_args

from cpsched import machine
from cpsched.doors import DoorsLike, with_doors
from cpsched.errors import InputError
from cpsched.limits import require_memory
from routing.kinds.inputs import Inputs
from routing.kinds.table import Problem, kind_of
from routing.model import replanning
from routing.model.plan import Plan, on_clock, routes_only
from routing.model.replanning import LockError
from routing.rules.operations import RuleError
from routing.rules.rulebook import RuleLike
from routing.search.exact import ExactError
from routing.search.lns import loop
from routing.search.lns.candidate import Engine
from routing.search.lns.result import Progress, Result, Stats, result_with
from routing.solve import bounded, prove, search_for_plan
from routing.verify.rounded import is_rounded
from routing.verify.schedules import check_with_rules
from scheduling.check import Question, UnknownTaskError
from scheduling.cpsat import Effort
from scheduling.loading.bestfit import preload
from scheduling.model.clock import telling_time
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Verdict
from scheduling.runtime import interrupts, ortools_import

Rules = RuleLike | Iterable[RuleLike]

MOST_WORKERS = 256
_LONGEST_DELAY = 1e12
_EXACT_SECONDS = 60.0


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    engine: Engine = "auto",
    doors: DoorsLike | None = None,
    rules: Rules = (),
    initial: Plan | None = None,
    lock: Iterable[str] = (),
    partial: bool = False,
    exact: bool = False,
    bound: bool = False,
    seeds: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search for the cheapest plan. Ctrl-C ends the search and returns the best plan so far.

    Parameters
    ----------
    time_limit
        Seconds, not counting the first run's compilation. Without either limit, one that suits the size.
        One that is too short for a minimum of search is exceeded, with a `RuntimeWarning`.
    iterations
        Stop after this many. With one worker, the same seed and count give the same plan.
    workers
        Threads. Default: all cores, or as many as a container's quota allows.
    engine
        ``"ortools"`` makes the OR-Tools routing layer the only operator that changes routes.
    doors
        Instead of the problem's: ``3`` shared doors, ``(2, 1)`` or ``"2/1"`` inbound and outbound,
        ``0`` for no transfers, or ``"unlimited"``.
    rules
        Rules from `cpsched.rules`, or functions that say whether a plan is acceptable. They may be called
        from several threads.
    initial
        A plan to start from, even if requests were added, changed or cancelled since. Its locks are kept.
    lock
        More to lock in it: vehicles, for their whole routes, and stops such as ``"pickup 7"``.
    partial
        If not every request can be served, return the plan that leaves out the fewest, with reasons.
    exact
        For a tiny swap-body problem: prove the optimum, by default within 60 seconds. The result's `bound`
        equals its cost if that succeeds.
    bound
        For a cross-dock: also prove a lower bound, in up to half of the time.
    seeds, jobs, scheduler
        Search with this many seeds, from `seed` on and each within the limits, and keep the best plan. So many
        `jobs` run at a time, by default one on each core; or they run on the Dask cluster of this `scheduler`.
    on_progress
        Called about ten times a second, in the calling thread.

    Returns
    -------
    Result
        Its plan is timed, and has passed `check`.
    """
    kind, problem = kind_of(problem), with_doors(problem, doors)
    require_limits(time_limit, iterations, workers, engine)
    require_whole("seed", seed, 0)
    require_whole("seeds", seeds, 1, 10_000)
    require_whole("jobs", jobs, 1, MOST_WORKERS)
    if time_limit is None and iterations is None:
        time_limit = default_time_limit(problem, exact)

    def search(report: Callable[[Progress], None]) -> Result:
        require_memory(kind.size(problem))
        start, listed = _initial(kind.name, initial, [lock] if isinstance(lock, str) else list(lock)), as_list(rules)
        inputs = Inputs(problem, listed, start, partial)
        if seeds > 1 or scheduler is not None:
            from cpsched.studies.runner import Runner  # each of its searches comes back here
            from cpsched.studies.seeds import best_of

            asked = {"time_limit": time_limit, "iterations": iterations, "workers": workers, "engine": engine}
            own = {**asked, "rules": listed, "initial": start, "partial": partial, "exact": exact, "bound": bound}
            return best_of(
                problem, own, range(seed, seed + seeds), Runner(jobs or min(seeds, cores()), scheduler), report
            )
        if bound:
            ortools_import.load("ortools.linear_solver.pywraplp")
        options = loop.Options(time_limit, iterations, seed, workers or cores(), engine, report, partial)
        return (prove if exact else bounded if bound else search_for_plan)(inputs, options)

    with _as_input_errors(), telling_time(problem.clock):
        return _until_interrupted(search, on_progress or (lambda _: None))


def _until_interrupted(
    search: Callable[[Callable[[Progress], None]], Result], on_progress: Callable[[Progress], None]
) -> Result:
    """The result of `search`. If Ctrl-C keeps it from returning one, that of the last plan it reported."""
    began, plan, result = time.monotonic(), None, None

    def report(progress: Progress) -> None:
        nonlocal plan
        plan = progress.plan or plan
        on_progress(progress)
        repeat_interrupt()

    try:
        with interrupts.remembered() as repeat_interrupt:
            result = search(report)
    except KeyboardInterrupt:
        if result is None:
            result = result_with(plan, Stats(time.monotonic() - began))
        result = replace(result, stats=replace(result.stats, interrupted=True))
    return result


def check(
    subject: Problem | Schedule,
    plan: Plan | None = None,
    /,
    *,
    doors: DoorsLike | None = None,
    rules: Rules = (),
    partial: bool = False,
    delays: Mapping[str, float] | None = None,
    time_limit: float = 10.0,
    explain: bool = True,
) -> Verdict:
    """Decide whether a schedule works, as ``check(schedule)``, or a plan, as ``check(problem, plan)``.

    Given times are verified as they stand, and missing ones are searched for.

    Parameters
    ----------
    doors
        Instead of the problem's, as in `solve`.
    rules
        As in `solve`. In a schedule they select tasks by id, tag or vehicle.
    partial
        Do not count it a fault that a request is not in the plan at all.
    delays
        By task id: how much later the task starts than it otherwise would. The verdict is then about
        the day with these delays.
    time_limit
        Seconds for CP-SAT and for the explanation.
    explain
        False leaves out the conflict and the repairs, which can take much longer than the answer.
    """
    require_seconds(time_limit)
    for task, delay in (delays or {}).items():
        if not (isinstance(delay, Real) and 0 <= float(delay) <= _LONGEST_DELAY):
            raise InputError(f"the delay of {task!r} must be a number from 0 to {_LONGEST_DELAY:g}, not {delay!r}")
    question = Question(Effort.of(time_limit, cores()), explain, delays or {})
    if isinstance(subject, Schedule):
        if plan is not None or doors is not None:
            raise InputError("a schedule is checked by itself: it takes no plan, and its doors are its resources")
        with _as_input_errors(), telling_time(subject.clock):
            return replace(check_with_rules(subject, as_list(rules), question), clock=subject.clock)
    kind, problem = kind_of(subject), with_doors(subject, doors)
    if not isinstance(plan, Plan):
        raise InputError("a problem is checked together with a plan")
    _require_kind(plan, kind.name)
    with _as_input_errors(), telling_time(problem.clock):
        rulebook = kind.rulebook(problem, as_list(rules), plan)
        if rulebook.packer and not plan.loads:
            preload()
            question = replace(question, effort=Effort.of(time_limit, cores()))
        served = kind.as_far_as_served(problem, plan) if partial else problem
        return replace(kind.verify(served, on_clock(plan, problem.clock), rulebook, question), clock=problem.clock)


def _initial(kind: str, plan: Plan | None, locks: list[str]) -> Plan | None:
    if plan is None:
        if locks:
            raise InputError("there is no initial plan to lock anything in")
        return None
    _require_kind(plan, kind)
    return replanning.lock(routes_only(plan) if is_rounded(plan) else plan, map(str, locks))


def _require_kind(plan: Plan, kind: str) -> None:
    if not isinstance(plan, Plan):
        raise InputError(f"expected a plan, not {type(plan).__name__}")
    if plan.kind != kind:
        raise InputError(f"the plan is of the kind {plan.kind!r}, but the problem is of the kind {kind!r}")


def as_list(rules: Rules) -> list[RuleLike]:
    if isinstance(rules, str | os.PathLike):
        raise InputError("rules are objects; cpsched.rules.load reads them from a file")
    return list(rules) if isinstance(rules, Iterable) else [rules] * (rules is not None)


@contextmanager
def _as_input_errors() -> Iterator[None]:
    try:
        yield
    except (ExactError, ortools_import.LibraryError, LockError, RuleError, UnknownTaskError) as error:
        raise InputError(str(error)) from error.__cause__


def default_time_limit(problem: Problem, exact: bool = False) -> float:
    return _EXACT_SECONDS if exact else min(max(round(0.3 * kind_of(problem).size(problem)), 2), 300)


def cores() -> int:
    return min(machine.cores(), MOST_WORKERS)


def require_limits(time_limit: object, iterations: object, workers: object, engine: object) -> None:
    require_seconds(time_limit)
    require_whole("iterations", iterations, 0)
    require_whole("workers", workers, 1, MOST_WORKERS)
    if engine not in get_args(Engine):
        raise InputError(f"engine must be 'auto' or 'ortools', not {engine!r}")


def require_seconds(value: object) -> None:
    if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"the time limit must be a number of seconds, 0 or more, not {value!r}")


def require_whole(name: str, value: object, least: int, most: int = 2**63 - 1) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        span = f"from {least} to {most}" if most < 2**32 else f"of {least} or more"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
