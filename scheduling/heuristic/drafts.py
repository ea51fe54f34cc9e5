"""Draft timetables with the list schedule, run as plain Python: a check need not wait for a compiler."""

from collections.abc import Iterator
from random import Random
from types import SimpleNamespace
from typing import Any

from scheduling.graph.constraints import System
from scheduling.graph.ordering import Draft
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.heuristic.door_schedule import Shop, list_schedule

_NUDGED = 0.15  # of the jobs, in each further attempt


def draft_of(system: System, starts: dict[int, int], ways: dict[int, int] | None = None, blur: int = 0) -> Draft:
    """A draft with these starts. By default every task is done in its first way."""
    ways = ways or dict.fromkeys(starts, 0)
    ends = {node: start + system.ways[node][ways[node]].duration for node, start in starts.items()}
    return Draft(starts, ends, ways, blur)


def dispatch(selection: Selection, graph: PrecedenceGraph) -> Iterator[Draft | None]:
    """One item per attempt, None for a late one. The attempts end with the first draft.

    After the plain list schedule, each attempt nudges some due dates and keeps the change unless the
    result is later. On tight door schedules this finds in a second what CP-SAT misses in ten. It applies
    when each task takes one unit of at most one resource; maximum lags are left to `confirm`.
    """
    pool_of = _pools(selection)
    if not pool_of:
        return
    jobs, random = _Jobs(selection, graph, pool_of), Random(0)
    priorities = jobs.dues
    lateness, starts = jobs.run(priorities)
    while lateness > 0:
        yield None
        nudged = [
            priority + random.gauss(0, duration) if random.random() < _NUDGED * random.random() else priority
            for priority, duration in zip(priorities, jobs.durations, strict=True)
        ]
        attempt = jobs.run(nudged)
        if attempt[0] <= lateness:
            priorities, (lateness, starts) = nudged, attempt
    yield draft_of(selection.system, graph.earliest | dict(zip(jobs.nodes, starts, strict=True)))


def _pools(selection: Selection) -> dict[int, int]:
    """The resource rule of each task that uses one; empty if the list schedule does not apply."""
    pool_of: dict[int, int] = {}
    for rule, tasks in selection.users.items():
        pool = selection.system.pools[rule]
        for task in (task for task in tasks if pool.demands[task][0] > 0):
            if task in pool_of or not pool.demands[task][0] == pool.unit <= pool.capacity:
                return {}
            pool_of[task] = rule
    return pool_of


class _Jobs:
    """The tasks on resources, and those that lie between two of them."""

    def __init__(self, selection: Selection, graph: PrecedenceGraph, pool_of: dict[int, int]) -> None:
        system = selection.system
        self.nodes = sorted(graph.between(set(pool_of)))
        self.durations = [system.ways[node][0].duration for node in self.nodes]
        self.dues = [graph.latest[node] + d for node, d in zip(self.nodes, self.durations, strict=True)]

        self._pools, pool_number = [SimpleNamespace(first=0, end=0)], {}  # the first pool has no limit
        for rule, tasks in selection.users.items():
            first, servers = self._pools[-1].end, system.pools[rule].capacity // system.pools[rule].unit
            pool_number[rule] = len(self._pools)
            self._pools.append(SimpleNamespace(first=first, end=first + min(servers, len(tasks))))

        number = {node: index for index, node in enumerate(self.nodes)}
        self._links: list[SimpleNamespace] = []
        self._jobs: list[dict[str, Any]] = [
            {"release": graph.earliest[node], "duration": duration, "waiting": 0}
            for node, duration in zip(self.nodes, self.durations, strict=True)
        ]
        for node, job in zip(self.nodes, self._jobs, strict=True):
            job |= {"pool": pool_number[pool_of[node]] if node in pool_of else 0, "first_link": len(self._links)}
            for target, weight in graph.successors(node):
                if target in number:
                    self._links.append(SimpleNamespace(job=number[target], gap=weight - job["duration"]))
                    self._jobs[number[target]]["waiting"] += 1
            job["end_link"] = len(self._links)

    def run(self, priorities: list[float]) -> tuple[float, list[int]]:
        """The total lateness and the starts, if the jobs are taken for due at `priorities`."""
        jobs = [SimpleNamespace(due=due, **job) for due, job in zip(priorities, self._jobs, strict=True)]
        ready = [index for index, job in enumerate(jobs) if job.waiting == 0]
        free_at: Any = [0] * self._pools[-1].end
        eligible: Any = ready + [0] * len(jobs)
        list_schedule(Shop(jobs, self._links, self._pools, free_at, eligible), len(ready), float("inf"))
        lateness = sum(max(0, job.release + job.duration - due) for job, due in zip(jobs, self.dues, strict=True))
        return lateness, [job.release for job in jobs]
