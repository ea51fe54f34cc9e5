"""What is one more door worth, or a denser timetable?"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import pairwise, takewhile

from cpsched.arguments import Rules, as_list
from cpsched.doors import DoorsLike, ascending, short_name, with_doors
from cpsched.errors import InputError
from cpsched.job import Job
from cpsched.studies.comparison import better
from cpsched.studies.runner import Runner
from routing.kinds.longhaul.problem import MOST_DEPARTURES, LongHaulProblem, with_frequency
from routing.kinds.table import Problem
from routing.search.lns.result import Progress, Result


def sweep(
    problem: Problem,
    doors: Iterable[DoorsLike] | str | None = None,
    *,
    every: Iterable[float] | str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    rules: Rules = (),
    on_progress: Callable[[Progress], None] | None = None,
    on_result: Callable[[str, Result], None] | None = None,
) -> dict[str, Result]:
    """Solve for each count of `doors`, from the fewest up, each within the limits given, as in `solve`.

    Each search starts from the plan before, so the cost never rises. Ctrl-C returns the counts done so far.

    Parameters
    ----------
    doors
        Counts as in `solve`, or text such as ``"0..8"``, ``"1,2,4,unlimited"`` or ``"1/1..3/3"``.
    every
        Instead, for a long-haul problem: times between departures, such as ``"300,60,30"``, which are tried from the
        longest down. The cost can rise only where one is no multiple of the next.
    jobs, scheduler
        Solve several at a time, as in `bench`. Each then takes the plan before it afterwards, if that is cheaper.
    on_result
        Called with each count and its result, as its search ends.

    Returns
    -------
    dict
        By count, written as ``"2"``, ``"2/1"`` or ``"unlimited"``.
    """
    problems, results, rules = variants(problem, doors, every), dict[str, Result](), as_list(rules)

    def job(name: str) -> tuple[str, Job]:
        before = (results[other].plan for other in takewhile(name.__ne__, problems) if other in results)
        initial = [None, *filter(None, before)][-1]
        return name, Job(problems[name], time_limit, iterations, seed, workers, rules=rules, initial=initial)

    runner = Runner(jobs, scheduler)
    with runner.running(map(job, problems), on_progress) as completed:
        for name, result in completed:
            results[name] = result
            if on_result:
                on_result(name, result)
    names = [name for name in problems if name in results]
    with suppress(KeyboardInterrupt):
        for before, name in pairwise(names) if runner.parallel else ():
            results[name] = better(problems[name], results[name], results[before], rules)
    return {name: results[name] for name in names}


def variants(
    problem: Problem, doors: Iterable[DoorsLike] | str | None, every: Iterable[float] | str | None
) -> dict[str, Problem]:
    if doors is not None and every is None:
        return {short_name(count): with_doors(problem, count) for count in ascending(doors)}
    if doors is not None or every is None or not isinstance(problem, LongHaulProblem):
        raise InputError(
            "a sweep varies either the doors of a cross-dock, or the time between a long haul's departures"
        )
    try:
        gaps = sorted({float(gap) for gap in (every.split(",") if isinstance(every, str) else every)}, reverse=True)
        if not gaps or not all(0 < gap < math.inf for gap in gaps):
            raise ValueError
        return {f"{gap:.15g}": with_frequency(problem, gap) for gap in gaps}
    except (TypeError, ValueError):
        example = f"such as 300,60,30, for at most {MOST_DEPARTURES:,} departures"
        raise InputError(f"every must be {example}; not {every!r}") from None
