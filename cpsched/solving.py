"""`solve`: one search, or the best of several seeds."""

import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from cpsched.arguments import MOST_WORKERS, Rules, as_list, cores, require_amount, require_delays, require_whole
from cpsched.doors import DoorsLike
from cpsched.errors import InputError
from cpsched.job import Job, run_job
from cpsched.studies.runner import Runner
from cpsched.studies.seeds import best_of
from routing.kinds.table import Problem, kind_of
from routing.model.plan import Plan
from routing.model.situation import Replanning
from routing.rules.builtin import TimeLag
from routing.rules.operations import Select, ops_in
from routing.search.lns.candidate import Engine
from routing.search.lns.result import Progress, Result
from scheduling.model.clock import moment_in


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
    now: float | str | None = None,
    delays: Mapping[str, float] | None = None,
    change_cost: float = 0.0,
    take_out: Iterable[str] = (),
    close_doors: Iterable[str | int] = (),
    allow_late: bool = False,
    margin: float = 0.0,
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
    now
        Replan the `initial` plan from this moment on: a number, or a time such as ``"10:30"``. What started before
        keeps its vehicle, order, door and start, and nothing else starts before. The result lists its `changes`.
    delays
        With `now`, by task: how much later it starts than in the initial plan.
    change_cost
        With `now`: paid for each request that moves to another vehicle.
    take_out, close_doors
        With `now`: vehicles that get no more work than to be rid of their loads, and doors that are no longer used.
    allow_late
        With `now`: if no plan meets all windows, return the one with the least lateness, and list what is late.
    margin
        The least time between the unloading of a load and its reloading.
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
    asked = Replanning(0.0, delays or {}, change_cost, _names(take_out), _names(close_doors), allow_late)
    replanning = _replanning(problem, now, asked)
    if replanning and (initial is None or exact or bound):
        raise InputError("replanning from a moment on needs an initial plan, and has no exact mode and no bound")
    rules = [*as_list(rules), *margin_rules(problem, margin)] if margin != 0 else rules
    replanning = replanning and replace(replanning, partial=partial)
    job = Job(problem, *limits, engine, doors, rules, initial, lock, partial, exact, bound, replanning)
    if seeds == 1 and scheduler is None:
        return run_job(job, on_progress)
    runner = Runner(jobs or min(seeds, cores()), scheduler)
    return run_job(job, on_progress, functools.partial(best_of, seeds, runner))


def margin_rules(problem: Problem, margin: float) -> list[TimeLag]:
    require_amount("the margin", margin)
    kind = kind_of(problem)
    if kind.remainder is None or not {"unload", "reload"} <= set(ops_in(kind.operations(problem, None))):
        raise InputError("a margin is for the transfers of a cross-dock or general problem, and this one has none")
    return [TimeLag(Select("unload"), Select("reload"), min=float(margin), anchor="end", per="request", name="margin")]


def _names(names: Iterable[str | int]) -> list[str]:
    return [str(names)] if isinstance(names, str | int) else list(map(str, names))


def _replanning(problem: Problem, now: float | str | None, asked: Replanning) -> Replanning | None:
    require_delays(asked.delays)
    require_amount("the cost of a change", asked.change_cost)
    if now is None:
        if asked != Replanning(0.0, {}, 0.0, [], []):
            raise InputError("delays, changes, lateness, and vehicles or doors that drop out need a moment: give now")
        return None
    if (minutes := moment_in(now, problem.clock)) is None:
        raise InputError(f"now must be a number, or a time such as 10:30, not {now!r}")
    return replace(asked, now=minutes)
