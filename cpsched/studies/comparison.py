"""What do these rules cost?"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from cpsched.api import Rules, as_list, check, solve
from cpsched.doors import DoorsLike, with_doors
from cpsched.errors import InputError
from routing.kinds.table import Problem, kind_of
from routing.model.plan import without_times
from routing.search.lns.result import Progress, Result, Stats


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`: the best found `without` the rules, and `with_rules`."""

    without: Result
    with_rules: Result

    @property
    def price(self) -> float | None:
        """What the rules add to the cost; None unless both have a plan."""
        if self.without.cost is None or self.with_rules.cost is None:
            return None
        return self.with_rules.cost - self.without.cost


def compare(
    problem: Problem,
    rules: Rules,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    doors: DoorsLike | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Comparison:
    """Solve with `rules` and without, each within the limits given, which are as in `solve`.

    The problem's own rules hold on both sides. Each side takes the other's routes if they serve it
    better, so that luck in the search does not pass for a price. Ctrl-C returns what there is; before the second
    search, that is no plan `without` the rules, and so no price.
    """
    problem, rules = with_doors(problem, doors), as_list(rules)
    options: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
    if not rules:
        raise InputError("there are no rules to compare")
    ruled = solve(problem, rules=rules, on_progress=on_progress, **options)  # first, to report a faulty rule at once
    return completed(problem, rules, ruled, on_progress=on_progress, **options)


def completed(problem: Problem, rules: Rules, ruled: Result, **options: Any) -> Comparison:
    """The comparison, given the search with the rules. `options` are those of `solve`."""
    free = Result("unknown", stats=Stats(interrupted=True))
    if not ruled.stats.interrupted:
        with suppress(KeyboardInterrupt):
            free = solve(problem, **options)
            if free.plan or not free.stats.interrupted:
                free, ruled = better(problem, free, ruled, ()), better(problem, ruled, free, rules)
    return Comparison(free, ruled)


def better(problem: Problem, own: Result, other: Result, rules: Rules) -> Result:
    """`own`, with the routes of `other` if those serve the problem better."""
    rank = kind_of(problem).rank
    for plan in (replace(other.plan, cost=None), without_times(other.plan)) if other.plan else ():
        timed = check(problem, plan, rules=rules, explain=False).timed
        if timed and (own.plan is None or rank(problem, timed) < rank(problem, own.plan)):
            own = replace(own, status="feasible", cost=timed.cost, plan=timed)
    return own
