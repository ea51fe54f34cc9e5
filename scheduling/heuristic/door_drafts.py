"""Draft timetables for named doors: a serial schedule in which each task takes the first gap at a door that suits."""

import math
from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from random import Random
from typing import NamedTuple

from scheduling.graph.constraints import Periods
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Selection

Busy = list[tuple[int, int]]  # of one door, in order; each use with its changeover
Choices = tuple[dict[int, int], dict[int, int]]  # starts and options, by node


class _Way(NamedTuple):
    """One option of a task."""

    number: int
    pool: int | None  # the rule; None if it takes no door
    duration: int
    hours: Periods | None


def door_dispatch(selection: Selection, graph: PrecedenceGraph) -> Iterator[Choices | None]:
    """One item per attempt, None for a late one. Each moves the tasks that were late forward in the next."""
    dispatcher, random = _Dispatcher(selection, graph), Random(0)
    priority = {node: min(graph.latest[node], dispatcher.last + graph.earliest[node]) for node in dispatcher.nodes}
    while True:
        starts, options, late = dispatcher.attempt(priority, random)
        if not late:
            yield starts, options
            return
        yield None
        for node in late:
            priority[node] -= 2 * random.random() * dispatcher.stride


class _Dispatcher:
    def __init__(self, selection: Selection, graph: PrecedenceGraph) -> None:
        system, self._graph = selection.system, graph
        self._pools = {rule: system.resources[rule] for rule in selection.users if system.resources[rule].of_doors}
        self._ways = _ways(selection)
        self.nodes = graph.between(set(self._ways))
        self._next = {n: [arc for arc in graph.successors(n) if arc[0] in self.nodes] for n in self.nodes}
        self._before = defaultdict[int, list[int]](list)
        for node, target in ((node, target) for node, arcs in self._next.items() for target, _ in arcs):
            self._before[target].append(node)
        self.last = max((graph.latest[node] for node in self.nodes if graph.latest[node] < math.inf), default=0)
        holds = (
            w.duration + self._pools[w.pool].changeover
            for ways in self._ways.values()
            for w in ways
            if w.pool in self._pools
        )
        self.stride = max(holds, default=0) + 1
        self._demand = Counter[int | None]()  # for each door of a pool, if tasks spread evenly over their options
        for ways in self._ways.values():
            for way in (way for way in ways if way.pool is not None):
                self._demand[way.pool] += 1 / len(ways) ** 2 / self._size(way.pool)  # type: ignore[arg-type]
        self._attempts = 0

    def attempt(self, priority: dict[int, float], random: Random) -> tuple[dict[int, int], dict[int, int], set[int]]:
        """The starts, the options, and the tasks that are late or held up a late one."""
        busy: dict[int, list[Busy]] = {rule: [[] for _ in range(self._size(rule))] for rule in self._pools}
        starts, options, late = dict(self._graph.earliest), dict.fromkeys(self._graph.earliest, 0), set()
        waiting = {node: len(self._before[node]) for node in self.nodes}
        eligible = [(priority[node], node) for node, count in waiting.items() if not count]
        heapify(eligible)
        patience = self.stride * random.random() * 2 * min(self._attempts, 1)
        self._attempts += 1
        while eligible:
            _, node = heappop(eligible)
            if node in self._ways and not self._place(node, starts, options, busy, patience):
                late |= self._with_causes(node)
            for target, gap in self._next[node]:
                starts[target] = max(starts[target], starts[node] + gap)
                waiting[target] -= 1
                if not waiting[target]:
                    heappush(eligible, (priority[target], target))
        return starts, options, late

    def _place(
        self, node: int, starts: dict[int, int], options: dict[int, int], busy: dict[int, list[Busy]], patience: float
    ) -> bool:
        """Take the door least in demand of those that are on time and free within `patience` of the first."""
        gaps = []
        for way in self._ways[node]:
            changeover = 0 if way.pool is None else self._pools[way.pool].changeover
            for door in [Busy()] if way.pool is None else busy[way.pool]:
                if (start := _first_gap(door, starts[node], way, changeover)) is not None:
                    gaps.append((start, way, door, start + way.duration + changeover))
                if start == starts[node]:
                    break
        first = min((start for start, *_ in gaps), default=math.inf)
        limit = min(first + patience, self._graph.latest[node])
        if not gaps or first > limit:
            return False
        on_time = (gap for gap in gaps if gap[0] <= limit)
        starts[node], way, door, free = min(on_time, key=lambda gap: (self._demand[gap[1].pool], gap[0]))
        options[node] = way.number
        insort(door, (starts[node], free))
        return True

    def _with_causes(self, node: int) -> set[int]:
        found, pending = {node}, [node]
        while pending:
            for source in (source for source in self._before[pending.pop()] if source not in found):
                found.add(source)
                pending.append(source)
        return found

    def _size(self, rule: int) -> int:
        return min(self._pools[rule].capacity // self._pools[rule].unit, len(self._pools[rule].demands))


def _ways(selection: Selection) -> dict[int, list[_Way]]:
    system = selection.system
    pools, hours = dict[tuple[int, int], int](), {}
    for rule, tasks in selection.users.items():
        for task in tasks if system.resources[rule].of_doors else ():
            demands = enumerate(system.resources[rule].demands[task])
            pools |= {(task, option): rule for option, demand in demands if demand > 0}
    for claim in selection.hours:
        for option in range(len(system.options[claim.task])):
            if (periods := system.hours(claim, option)) is not None:
                hours[claim.task, option] = periods
    return {
        task: [
            _Way(number, pools.get((task, number)), option.duration, hours.get((task, number)))
            for number, option in enumerate(system.options[task])
        ]
        for task in sorted({task for task, _ in (*pools, *hours)})
    }


def _first_gap(door: Busy, ready: int, way: _Way, changeover: int) -> int | None:
    found = []
    for opens, closes in ((ready, math.inf),) if way.hours is None else way.hours:
        start = max(ready, opens)
        for taken, free in door:
            if start + way.duration + changeover <= taken:
                break
            start = max(start, free)
        found += [start] if start + way.duration <= closes else []
    return min(found, default=None)
