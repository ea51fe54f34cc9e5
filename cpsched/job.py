"""One search with one seed: what `solve` runs, and what a study hands to its workers."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from cpsched.arguments import (
    Rules,
    as_input_errors,
    as_list,
    cores,
    limit_for,
    require_kind,
    require_limits,
    require_whole,
)
from cpsched.doors import DoorsLike, at_their_doors, with_doors
from cpsched.errors import InputError
from cpsched.limits import require_memory
from routing.kinds.inputs import Inputs
from routing.kinds.table import Problem, kind_of
from routing.model import replanning
from routing.model.plan import Plan, on_clock, routes_only
from routing.model.situation import Replanning
from routing.replan.search import replan
from routing.search.lns import loop
from routing.search.lns.candidate import Engine
from routing.search.lns.result import Progress, Result, Stats, result_with
from routing.solve import prove, search_for_plan, search_with_bound
from routing.verify.rounded import is_rounded
from scheduling.model.clock import telling_time
from scheduling.runtime import interrupts, ortools_import

Listener = Callable[[Progress], None]


@dataclass(frozen=True)
class Job:
    """The arguments of `solve` that describe a single search."""

    problem: Problem
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int | None = None
    engine: Engine = "auto"
    doors: DoorsLike | None = None
    rules: Rules = ()
    initial: Plan | None = None
    lock: Iterable[str] = ()
    partial: bool = False
    exact: bool = False
    bound: bool = False
    replanning: Replanning | None = None


def _search(job: Job, report: Listener) -> Result:
    if job.bound:
        ortools_import.load("ortools.linear_solver.pywraplp")
    inputs = Inputs(job.problem, as_list(job.rules), job.initial, job.partial)
    workers = job.workers or cores()
    options = loop.Options(job.time_limit, job.iterations, job.seed, workers, job.engine, report, job.partial)
    if job.replanning and job.initial:
        return replan(inputs, job.initial, job.replanning, options)
    return (prove if job.exact else search_with_bound if job.bound else search_for_plan)(inputs, options)


def run_job(
    job: Job, on_progress: Listener | None = None, search: Callable[[Job, Listener], Result] = _search
) -> Result:
    """Check the job, apply its doors, locks and default limit, and `search`.

    If Ctrl-C keeps the search from returning a result, this is that of the last plan it reported.
    """
    kind, problem = kind_of(job.problem), with_doors(job.problem, job.doors)
    require_limits(job.time_limit, job.iterations, job.workers, job.engine)
    require_whole("seed", job.seed, 0)
    job = replace(job, time_limit=limit_for(problem, job.time_limit, job.iterations, job.exact))
    began, plan, result = time.monotonic(), None, None

    def report(progress: Progress) -> None:
        nonlocal plan
        plan = progress.plan or plan
        if on_progress:
            on_progress(progress)
        repeat_interrupt()

    try:
        with as_input_errors(), telling_time(problem.clock), interrupts.remembered() as repeat_interrupt:
            require_memory(kind.size(problem))
            initial = _warm_start(
                problem, job.initial, [job.lock] if isinstance(job.lock, str) else list(job.lock), bool(job.replanning)
            )
            job = replace(job, problem=problem, doors=None, initial=initial, lock=(), rules=as_list(job.rules))
            result = search(job, report)
    except KeyboardInterrupt:
        if result is None:
            result = result_with(plan, Stats(time.monotonic() - began))
        result = replace(result, stats=replace(result.stats, interrupted=True))
    return result


def _warm_start(problem: Problem, plan: Plan | None, locks: list[str], with_times: bool) -> Plan | None:
    if plan is None:
        if locks:
            raise InputError("there is no initial plan to lock anything in")
        return None
    kind = kind_of(problem)
    require_kind(plan, kind.name)
    if with_times:
        return replanning.lock(on_clock(at_their_doors(problem, plan), problem.clock), map(str, locks))
    rounded = is_rounded(plan, kind.on_duty(problem, plan))
    return replanning.lock(routes_only(plan) if rounded else plan, map(str, locks))
