"""The best of several searches that differ only in their seeds."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from cpsched.studies.runner import Job, Runner, was_lost
from routing.kinds.table import Problem, kind_of
from routing.search.lns.result import Progress, Result, Stats, with_bound


def best_of(
    problem: Problem, options: Mapping[str, Any], seeds: range, runner: Runner, report: Callable[[Progress], None]
) -> Result:
    """Only the first seed works out a bound. Progress shows the best plan of any seed."""
    results: dict[int, Result] = {}

    def rank(found: Result | Progress) -> tuple[float, ...]:
        return (0, len(found.plan.left_out), *kind_of(problem).rank(problem, found.plan)) if found.plan else (1,)

    def overall(progress: Progress) -> None:
        rivals: list[Result | Progress] = [*results.values(), progress]
        leader = min(rivals, key=rank)
        report(replace(progress, done=(len(results) + progress.done) / len(seeds), cost=leader.cost, plan=leader.plan))

    jobs = ((s, Job(problem, {**options, "seed": s, "bound": options["bound"] and s == seeds[0]})) for s in seeds)
    with runner.running(jobs, overall) as completed:
        results.update(completed)
    every = [results[seed] for seed in sorted(results)]
    best = min(sorted(every, key=was_lost), key=rank, default=Result("unknown"))
    bound = max((result.bound for result in every if result.bound is not None), default=None)
    stats = Stats(
        seconds=sum(result.stats.seconds for result in every),
        iterations=sum(result.stats.iterations for result in every),
        history=best.stats.history,
        operators=best.stats.operators,
        interrupted=len(every) < len(seeds) or any(result.stats.interrupted for result in every),
        rejected=sum(result.stats.rejected for result in every),
    )
    return with_bound(replace(best, stats=stats), bound)
