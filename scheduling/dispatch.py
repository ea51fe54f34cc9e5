"""Draft a timetable with the list schedule, run as plain Python: a check need not wait for a compiler."""

from types import SimpleNamespace
from typing import Any

from scheduling.graph import PrecedenceGraph
from scheduling.list_schedule import Shop, list_schedule
from scheduling.ordering import Draft
from scheduling.selection import Selection
from scheduling.system import System


def draft_of(
    system: System, starts: dict[int, int], ways: dict[int, int] | None = None, blur: int = 0
) -> Draft:
    """A draft with these starts. By default every task is done in its first way."""
    ways = ways or dict.fromkeys(starts, 0)
    ends = {node: start + system.ways[node][ways[node]].duration for node, start in starts.items()}
    return Draft(starts, ends, ways, blur)


def dispatch(selection: Selection, graph: PrecedenceGraph) -> Draft | None:
    """Applies when each task takes one unit of at most one resource. Maximum lags are left to `confirm`."""
    system, nodes = selection.system, selection.nodes
    pool_of: dict[int, int] = {}
    pools, servers = [SimpleNamespace(first=0, end=0)], 0  # the first pool has no limit
    for rule, tasks in selection.users.items():
        pool = system.pools[rule]
        tasks = [task for task in tasks if pool.demands[task][0] > 0]
        if any(task in pool_of or pool.demands[task][0] != pool.unit for task in tasks):
            return None
        pool_of.update(dict.fromkeys(tasks, len(pools)))
        pools.append(
            SimpleNamespace(first=servers, end=servers + min(pool.capacity // pool.unit, len(tasks)))
        )
        servers = pools[-1].end

    number = {node: index for index, node in enumerate(nodes)}
    jobs = [_job(system.ways[node][0].duration, graph, node, pool_of.get(node, 0)) for node in nodes]
    links: list[SimpleNamespace] = []
    for source, target, weight in sorted(link for link in graph.links() if link[2] >= 0):
        job = jobs[number[source]]
        if job.first_link == job.end_link:
            job.first_link = len(links)
        links.append(SimpleNamespace(job=number[target], gap=weight - job.duration))
        job.end_link = len(links)
        jobs[number[target]].waiting += 1
    ready = [index for index, job in enumerate(jobs) if job.waiting == 0]
    free_at: Any = [0] * servers
    eligible: Any = ready + [0] * len(jobs)
    if list_schedule(Shop(jobs, links, pools, free_at, eligible), len(ready), 0) > 0:
        return None
    return draft_of(system, {node: job.release for node, job in zip(nodes, jobs, strict=True)})


def _job(duration: int, graph: PrecedenceGraph, node: int, pool: int) -> SimpleNamespace:
    release, due = graph.earliest[node], graph.latest[node] + duration
    return SimpleNamespace(
        release=release, duration=duration, due=due, pool=pool, waiting=0, first_link=0, end_link=0
    )
