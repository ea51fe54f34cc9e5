"""What do these rules cost?"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from cpsched.arguments import Rules, as_list
from cpsched.checking import check
from cpsched.doors import DoorsLike, with_doors
from cpsched.errors import InputError
from cpsched.job import Job, Listener, run_job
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
    if not rules:
        raise InputError("there are no rules to compare")
    job = Job(problem, time_limit, iterations, seed, workers, rules=rules)
    return completed(job, run_job(job, on_progress), on_progress)  # rules first, to report a faulty one at once


def completed(job: Job, ruled: Result, on_progress: Listener | None) -> Comparison:
    """The comparison, given the result `ruled` of a `job` with rules."""
    free = Result("unknown", stats=Stats(interrupted=True))
    if not ruled.stats.interrupted:
        with suppress(KeyboardInterrupt):
            free = run_job(replace(job, rules=()), on_progress)
            if free.plan or not free.stats.interrupted:
                free, ruled = better(job.problem, free, ruled, ()), better(job.problem, ruled, free, job.rules)
    return Comparison(free, ruled)


def better(problem: Problem, own: Result, other: Result, rules: Rules) -> Result:
    """`own`, with the routes of `other` if those serve the problem better."""
    rank = kind_of(problem).rank
    for plan in (replace(other.plan, cost=None), without_times(other.plan)) if other.plan else ():
        timed = check(problem, plan, rules=rules, explain=False).timed
        if timed and (own.plan is None or rank(problem, timed) < rank(problem, own.plan)):
            own = replace(own, status="feasible", cost=timed.cost, plan=timed)
    return own
