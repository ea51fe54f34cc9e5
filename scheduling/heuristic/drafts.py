"""Draft timetables with the list schedule, run as plain Python: a check need not wait for a compiler."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from random import Random
from types import SimpleNamespace
from typing import Any

from scheduling.graph.constraints import ConstraintSystem
from scheduling.graph.ordering import Draft
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.heuristic.jobs import add_job, follow
from scheduling.heuristic.list_schedule import schedule_jobs

_PERTURBED = 0.15  # of the jobs, in each further attempt


def draft_of(
    system: ConstraintSystem, starts: dict[int, int], options: dict[int, int] | None = None, blur: int = 0
) -> Draft:
    """A draft with these starts. By default every task is done in its first way."""
    options = options or dict.fromkeys(starts, 0)
    ends = {node: start + system.options[node][options[node]].duration for node, start in starts.items()}
    return Draft(starts, ends, options, blur)


def dispatch(selection: Selection, graph: PrecedenceGraph) -> Iterator[Draft | None]:
    """One item per attempt, None for a late one. The attempts end with the first draft.

    After the plain list schedule, each attempt perturbs some due dates and keeps the change unless the
    result is later. On tight door schedules this finds in a second what CP-SAT misses in ten. It applies
    when each task takes one unit of at most one resource; maximum lags are left to `confirm`.
    """
    pool_of = _pools(selection)
    if not pool_of:
        return
    nodes, random = sorted(graph.between(set(pool_of))), Random(0)
    schedule = _as_list_schedule(selection, graph, nodes, pool_of)
    best, due_dates = math.inf, [job.priority for job in schedule.jobs]
    while (lateness := schedule_jobs(schedule, True, best)) > 0:
        yield None
        if lateness <= best:
            best, due_dates = lateness, [job.priority for job in schedule.jobs]
        for job, due in zip(schedule.jobs, due_dates, strict=True):
            perturbed = random.random() < _PERTURBED * random.random()
            job.priority = due + random.gauss(0, job.duration) if perturbed else due
            job.latest_on_time = job.priority - job.duration
    starts = {node: job.start for node, job in zip(nodes, schedule.jobs, strict=True)}
    yield draft_of(selection.system, graph.earliest | starts)


def _pools(selection: Selection) -> dict[int, int]:
    """The resource rule of each task that uses one; empty if the list schedule does not apply."""
    pool_of: dict[int, int] = {}
    for rule, tasks in selection.users.items():
        pool = selection.system.resources[rule]
        for task in (task for task in tasks if pool.demands[task][0] > 0):
            if task in pool_of or not pool.demands[task][0] == pool.unit <= pool.capacity:
                return {}
            pool_of[task] = rule
    return pool_of


def _as_list_schedule(selection: Selection, graph: PrecedenceGraph, nodes: list[int], pool_of: dict[int, int]) -> Any:
    """A `ListSchedule` of plain objects, which are quicker in Python than records and keep ticks whole."""
    system, number = selection.system, {node: index for index, node in enumerate(nodes)}
    pools = {rule: pool for pool, rule in enumerate(selection.users)}
    sizes = (
        min(system.resources[r].capacity // system.resources[r].unit, len(tasks))
        for r, tasks in selection.users.items()
    )
    bounds = list(accumulate(sizes, initial=0))
    arcs = [(node, *arc) for node in nodes for arc in graph.successors(node) if arc[0] in number]
    schedule: Any = SimpleNamespace(
        jobs=[SimpleNamespace() for _ in nodes],
        arcs=[SimpleNamespace() for _ in arcs],
        servers=SimpleNamespace(
            pools=[SimpleNamespace(first=first, end=end) for first, end in pairwise(bounds)],
            free_at=[0] * bounds[-1],
            doors=None,
        ),
        profiles=None,
        order=[0] * len(nodes),
        eligible=[0] * len(nodes),
        totals=SimpleNamespace(jobs=0, arcs=0),
    )
    for node in nodes:
        job = add_job(schedule, graph.earliest[node], graph.latest[node], system.options[node][0].duration)
        if node in pool_of:
            schedule.jobs[job].pool = pools[pool_of[node]]
    for source, target, gap in arcs:
        follow(schedule, number[source], number[target], gap - schedule.jobs[number[source]].duration)
    return schedule
