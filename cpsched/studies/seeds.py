"""The best of several searches that differ only in their seeds."""

from dataclasses import replace

from cpsched.job import Job, Listener
from cpsched.studies.runner import Runner, was_lost
from routing.kinds.table import kind_of
from routing.search.lns.result import Progress, Result, Stats, with_bound


def best_of(count: int, runner: Runner, job: Job, report: Listener) -> Result:
    """Run `job` with `count` seeds. Only the first works out a bound. Progress shows the best plan of any seed."""
    problem, seeds = job.problem, range(job.seed, job.seed + count)
    results: dict[int, Result] = {}

    def rank(found: Result | Progress) -> tuple[float, ...]:
        return (0, len(found.plan.left_out), *kind_of(problem).rank(problem, found.plan)) if found.plan else (1,)

    def overall(progress: Progress) -> None:
        rivals: list[Result | Progress] = [*results.values(), progress]
        leader = min(rivals, key=rank)
        report(replace(progress, done=(len(results) + progress.done) / len(seeds), cost=leader.cost, plan=leader.plan))

    jobs = ((seed, replace(job, seed=seed, bound=job.bound and seed == seeds[0])) for seed in seeds)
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
