"""The two verbs: solve and check."""

import math
import os
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import get_args

from cpsched.doors import DoorsLike, with_doors
from cpsched.errors import InputError
from routing.kinds import Problem, kind_of
from routing.lns import loop
from routing.lns.candidate import Engine
from routing.lns.result import Progress, Result
from routing.plan import Plan
from scheduling.cpsat import Effort
from scheduling.question import Question, UnknownTaskError, answer
from scheduling.schedule import Schedule
from scheduling.verdict import Verdict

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
    if reasons := kind.screen(problem):
        return Result("infeasible", reasons=tuple(reasons))
    if kind.size(problem) == 0:
        return Result("feasible", 0.0, Plan(cost=0.0, routes=[]))
    if time_limit is None and iterations is None:
        time_limit = default_time_limit(problem)
    options = loop.Options(time_limit, iterations, seed, workers or cores(), engine, on_progress or (lambda _: None))
    return loop.run(
        lambda: kind.search(problem),
        lambda plan: kind.verify(problem, plan, Question(Effort.of(_VERIFICATION_SECONDS), explain=False)).timed,
        options,
    )


def check(
    subject: Problem | Schedule,
    plan: Plan | None = None,
    /,
    *,
    doors: DoorsLike | None = None,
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
    try:
        if isinstance(subject, Schedule):
            if plan is not None or doors is not None:
                raise InputError("a schedule is checked by itself: it takes no plan, and its doors are its resources")
            return answer(subject, question)
        kind = kind_of(subject)
        if not isinstance(plan, Plan):
            raise InputError("a problem is checked together with a plan")
        return kind.verify(with_doors(subject, doors), plan, question)
    except UnknownTaskError as error:
        raise InputError(str(error)) from None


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
