"""What is one more door worth?"""

from collections.abc import Callable, Iterable

from cpsched.api import Rules, as_list, solve
from cpsched.doors import DoorsLike, ascending, short_name, with_doors
from routing.kinds import Problem
from routing.lns.result import Progress, Result
from routing.plan import Plan


def sweep(
    problem: Problem,
    doors: Iterable[DoorsLike] | str,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    rules: Rules = (),
    on_progress: Callable[[Progress], None] | None = None,
) -> dict[str, Result]:
    """Solve for each count of `doors`, from the fewest up, each within the limits given, as in `solve`.

    Each search starts from the plan before, so the cost never rises. Ctrl-C returns the counts done so far.

    Parameters
    ----------
    doors
        Counts as in `solve`, or text such as ``"0..8"``, ``"1,2,4,unlimited"`` or ``"1/1..3/3"``.

    Returns
    -------
    dict
        By count, written as ``"2"``, ``"2/1"`` or ``"unlimited"``.
    """
    results: dict[str, Result] = {}
    plan: Plan | None = None
    rules = as_list(rules)
    for count in ascending(doors):
        result = solve(
            with_doors(problem, count),
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            rules=rules,
            initial=plan,
            on_progress=on_progress,
        )
        results[short_name(count)], plan = result, result.plan or plan
        if result.stats.interrupted:
            break
    return results
