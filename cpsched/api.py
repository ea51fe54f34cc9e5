"""The two verbs: solve and check."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from typing import get_args

from cpsched.doors import DoorsLike, with_doors
from cpsched.errors import InputError
from routing.kinds import Problem, kind_of
from routing.lns import loop
from routing.lns.candidate import Engine
from routing.lns.referee import Referee
from routing.lns.result import Progress, Result
from routing.plan import Plan
from routing.rules.operations import RuleError
from routing.rules.rulebook import RuleLike
from routing.rules.schedules import check_with_rules
from scheduling.cpsat import Effort
from scheduling.question import Question, UnknownTaskError
from scheduling.schedule import Schedule
from scheduling.verdict import Verdict

Rules = RuleLike | Iterable[RuleLike]

_MOST_WORKERS = 256
_LONGEST_DELAY = 1e12
_VERIFICATION_SECONDS = 60.0  # a safety net: the search's plans come with their door times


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
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search for the cheapest plan. Ctrl-C ends the search and returns the best plan so far.

    Parameters
    ----------
    time_limit
        Seconds, not counting the first run's compilation. Without either limit, one that suits the size.
    iterations
        Stop after this many. With one worker, the same seed and count give the same plan.
    workers
        Threads. Default: all cores.
    engine
        ``"ortools"`` makes the OR-Tools routing layer the only operator that changes routes.
    doors
        Instead of the problem's: ``3`` shared doors, ``(2, 1)`` or ``"2/1"`` inbound and outbound,
        ``0`` for no transfers, or ``"unlimited"``.
    rules
        Rules from `cpsched.rules`, or functions that say whether a plan is acceptable. They may be called
        from several threads.
    on_progress
        Called about ten times a second, in the calling thread.

    Returns
    -------
    Result
        Its plan is timed, and has passed `check`.
    """
    kind, problem = kind_of(problem), with_doors(problem, doors)
    _require_seconds(time_limit)
    _require_whole("iterations", iterations, 0)
    _require_whole("seed", seed, 0)
    _require_whole("workers", workers, 1, _MOST_WORKERS)
    if engine not in get_args(Engine):
        raise InputError(f"engine must be 'auto' or 'ortools', not {engine!r}")
    with _as_input_errors():
        rulebook = kind.rulebook(problem, as_list(rules))

        def verify(plan: Plan, effort: Effort | None = None) -> Plan | None:
            question = Question(effort or Effort.of(_VERIFICATION_SECONDS), explain=False)
            return kind.verify(problem, plan, rulebook, question).timed

        if reasons := kind.screen(problem):
            return Result("infeasible", reasons=tuple(reasons))
        if kind.size(problem) == 0:
            only = kind.verify(
                problem, Plan(kind=kind.name, routes=[]), rulebook, Question(Effort.of(_VERIFICATION_SECONDS))
            )
            return Result(only.status, only.cost, only.timed, reasons=only.violations)
        if time_limit is None and iterations is None:
            time_limit = default_time_limit(problem)
        options = loop.Options(
            time_limit, iterations, seed, workers or cores(), engine, on_progress or (lambda _: None)
        )
        return loop.run(lambda: kind.search(problem, Referee(problem, rulebook, verify)), verify, options)


def check(
    subject: Problem | Schedule,
    plan: Plan | None = None,
    /,
    *,
    doors: DoorsLike | None = None,
    rules: Rules = (),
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
    delays
        By task id: how much later the task starts than it otherwise would. The verdict is then about
        the day with these delays.
    time_limit
        Seconds for CP-SAT and for the explanation.
    explain
        False leaves out the conflict and the repairs, which can take much longer than the answer.
    """
    _require_seconds(time_limit)
    for task, delay in (delays or {}).items():
        if not (isinstance(delay, Real) and 0 <= float(delay) <= _LONGEST_DELAY):
            raise InputError(f"the delay of {task!r} must be a number from 0 to {_LONGEST_DELAY:g}, not {delay!r}")
    question = Question(Effort.of(time_limit, cores()), explain, delays or {})
    with _as_input_errors():
        if isinstance(subject, Schedule):
            if plan is not None or doors is not None:
                raise InputError("a schedule is checked by itself: it takes no plan, and its doors are its resources")
            return check_with_rules(subject, as_list(rules), question)
        kind = kind_of(subject)
        if not isinstance(plan, Plan):
            raise InputError("a problem is checked together with a plan")
        if plan.kind != kind.name:
            raise InputError(f"the plan is of the kind {plan.kind!r}, but the problem is of the kind {kind.name!r}")
        problem = with_doors(subject, doors)
        return kind.verify(problem, plan, kind.rulebook(problem, as_list(rules), plan), question)


def as_list(rules: Rules) -> list[RuleLike]:
    if isinstance(rules, str | os.PathLike):
        raise InputError("rules are objects; cpsched.rules.load reads them from a file")
    return list(rules) if isinstance(rules, Iterable) else [rules] * (rules is not None)


@contextmanager
def _as_input_errors() -> Iterator[None]:
    try:
        yield
    except (RuleError, UnknownTaskError) as error:
        raise InputError(str(error)) from error.__cause__


def default_time_limit(problem: Problem) -> float:
    return min(max(round(0.3 * kind_of(problem).size(problem)), 2), 300)


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_WORKERS)


def _require_seconds(value: object) -> None:
    if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"the time limit must be a number of seconds, 0 or more, not {value!r}")


def _require_whole(name: str, value: object, least: int, most: int = 2**63 - 1) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        span = f"from {least} to {most}" if most < 2**32 else f"of {least} or more"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
