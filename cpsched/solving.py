"""`solve`: one search, or the best of several seeds."""

import functools
from collections.abc import Callable, Iterable

from cpsched.arguments import MOST_WORKERS, Rules, cores, require_whole
from cpsched.doors import DoorsLike
from cpsched.job import Job, run_job
from cpsched.studies.runner import Runner
from cpsched.studies.seeds import best_of
from routing.kinds.table import Problem
from routing.model.plan import Plan
from routing.search.lns.candidate import Engine
from routing.search.lns.result import Progress, Result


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
    require_whole("seeds", seeds, 1, 10_000)
    require_whole("jobs", jobs, 1, MOST_WORKERS)
    limits = time_limit, iterations, seed, workers
    job = Job(problem, *limits, engine, doors, rules, initial, lock, partial, exact, bound)
    if seeds == 1 and scheduler is None:
        return run_job(job, on_progress)
    runner = Runner(jobs or min(seeds, cores()), scheduler)
    return run_job(job, on_progress, functools.partial(best_of, seeds, runner))
