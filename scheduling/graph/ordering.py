"""Turn a rough timetable into an exact one.

Whatever proposes times (the earliest times, the list schedule, CP-SAT on rounded numbers) only decides
options, opening periods and the order of tasks. Those decisions become arcs, and the graph does the rest.
"""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from scheduling.graph.choices import Choice, Precedence
from scheduling.graph.constraints import ConstraintSystem, Option
from scheduling.graph.pauses import PauseArcs, Placing
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Limit, Selection

Event = tuple[int, bool]  # a task, and whether its end is meant


class Draft(NamedTuple):
    """A rough timetable: by node, its start, its end and the number of its chosen option."""

    starts: dict[int, int]
    ends: dict[int, int]
    options: dict[int, int]
    error: int = 0  # how many ticks too early these times may be
    placings: Mapping[int, Placing] = {}  # by the rule of a shift


@dataclass(frozen=True)
class Timing:
    """A feasible timetable, and the decisions behind it."""

    system: ConstraintSystem
    graph: PrecedenceGraph  # without the tasks that nothing constrains
    options: dict[int, int]
    order: dict[int, list[list[int]]]  # by rule: the tasks on each unit of a resource, or of a stock
    placings: Mapping[int, Placing] = field(default_factory=dict)

    def start(self, node: int) -> int:
        return self.graph.earliest.get(node, self.system.floor[node])

    def option(self, node: int) -> Option:
        return self.system.options[node][self.options.get(node, 0)]


@dataclass
class _Units:
    """Adjacent units of a resource that were last held by the same task."""

    first: int
    size: int
    task: int | None = None  # None: nobody, or a closure that ends at a fixed time
    free: float = -math.inf
    before: "_Units | None" = None  # these units under their previous holder

    def tasks(self) -> list[int]:
        tasks, block = [], self
        while block.before is not None:
            tasks.append(block.task)
            block = block.before
        return [task for task in reversed(tasks) if task is not None]


def confirm(selection: Selection, draft: Draft) -> Timing | None:
    """The exact timetable in the order that `draft` suggests, if there is one."""
    if draft.placings.keys() != selection.shifts.keys():
        return None
    for rule, owed in selection.shifts.items():  # a coarse model may round a rest away
        if any(one.kind == "rest" for one in owed) and not any(pause.rests for pause in draft.placings[rule].pauses):
            return None
    leniency = selection.system.scale.up(0) if draft.placings else 0
    return _confirm(selection, draft, 0) or (_confirm(selection, draft, leniency) if leniency else None)


def _confirm(selection: Selection, draft: Draft, leniency: int) -> Timing | None:
    graph = selection.graph(draft.options)
    orderer = _Orderer(selection, draft, graph)
    for rule, placing in draft.placings.items():
        PauseArcs(selection.system, graph, orderer.duration, leniency).add(rule, placing, selection.shifts[rule])
    if not (orderer.keep_hours() and all(map(orderer.keep_level, selection.limits))):
        return None
    if not all(map(orderer.choose, selection.choices)):
        return None
    if not all(orderer.share(rule, tasks) for rule, tasks in selection.users.items()):
        return None
    return None if graph.propagate() else Timing(selection.system, graph, draft.options, orderer.order, draft.placings)


class _Orderer:
    """Adds to a graph the arcs and bounds that keep a draft's order at resources and stocks, and its choices."""

    def __init__(self, selection: Selection, draft: Draft, graph: PrecedenceGraph) -> None:
        self.selection, self.system, self.draft, self.graph = selection, selection.system, draft, graph
        self.order: dict[int, list[list[int]]] = {}

    def duration(self, task: int) -> int:
        return self.system.options[task][self.draft.options[task]].duration

    def keep_hours(self) -> bool:
        for claim in self.selection.hours:
            periods = self.system.hours(claim, self.draft.options[claim.task])
            if periods is None:
                continue
            start, duration = self.draft.starts[claim.task], self.duration(claim.task)
            fitting = [(a, b) for a, b in periods if max(start, a) + duration <= b + self.draft.error]
            if not fitting:
                return False
            opens, closes = min(fitting, key=lambda period: (max(period[0], start), -period[1]))
            self.graph.restrict(claim.task, opens, closes - duration, None)
        return True

    def choose(self, choice: Choice) -> bool:
        """Take the way that the draft misses by the least."""
        options, starts = tuple(self.draft.options[task] for task in choice.tasks), self.draft.starts
        if any(self.system.options[task][option].skip for task, option in zip(choice.tasks, options, strict=True)):
            return True

        def gap(arc: Precedence) -> int:
            return arc.gap + arc.from_end * self.duration(arc.source)

        def margins(way: tuple[Precedence, ...]) -> list[int]:
            return sorted(starts[arc.target] - starts[arc.source] - gap(arc) for arc in way)

        for ways in (case.ways for case in choice.cases if case.options in (None, options)):
            if not ways:
                return False
            self.graph.connect([(arc.source, arc.target, gap(arc), None) for arc in max(ways, key=margins)])
        return True

    def share(self, rule: int, tasks: list[int]) -> bool:
        """Hand units from task to task in the order of their starts."""
        pool, draft = self.system.resources[rule], self.draft
        holders: list[tuple[float, float, int, int | None]] = [
            (draft.starts[task], draft.starts[task] + self.duration(task) + pool.changeover, demand, task)
            for task in tasks
            if (self.duration(task) + pool.changeover > 0 or pool.of_doors)
            and (demand := pool.demands[task][draft.options[task]]) > 0
        ]
        for opens, closes, amount in pool.extra:
            holders += [(-math.inf, opens, amount, None), (closes, math.inf, amount, None)]
        blocks = [_Units(0, pool.capacity)]
        for start, end, demand, task in sorted(holders, key=lambda holder: holder[:2]):
            # Taking the units that have been idle longest leaves the most slack.
            blocks.sort(key=lambda block: (block.free, block.first))
            taken = _take(blocks, demand)
            if taken is None or not all(self._hand_over(block, task, start, pool.changeover) for block in taken):
                return False
            blocks += [_Units(block.first, block.size, task, end, block) for block in taken]
        blocks.sort(key=lambda block: block.first)
        self.order[rule] = list(filter(None, map(_Units.tasks, blocks)))
        return True

    def _hand_over(self, block: _Units, task: int | None, start: float, changeover: int) -> bool:
        if block.free == math.inf or (block.task is None and task is None and block.free > start):
            return False
        if block.task is not None and task is not None:
            self.graph.connect([(block.task, task, self.duration(block.task) + changeover, None)])
        elif block.task is not None:
            self.graph.restrict(block.task, None, int(start) - self.duration(block.task) - changeover, None)
        elif task is not None and block.free > -math.inf:
            self.graph.restrict(task, int(block.free), None, None)
        return True

    def keep_level(self, limit: Limit) -> bool:
        """Keep the changes in their order, those that ease the limit first where they coincide."""
        draft = self.draft
        changes = [c for c in limit.changes if not self.system.options[c[0]][draft.options[c[0]]].skip]
        changes.sort(key=lambda c: ((draft.ends if c[1] else draft.starts)[c[0]], c[2] > 0, c[0]))
        # A change that strains the limit waits for the easing it needs, and so do all after it.
        level, eased = 0, deque[tuple[int, bool, int]]()
        waits_for: list[Event] = []
        for task, at_end, amount in changes:
            if amount <= 0:
                eased.append((task, at_end, amount))
                continue
            level += amount
            while level > limit.most:
                if not eased:
                    return False
                waits_for.append(eased[0][:2])
                level += eased.popleft()[2]
            if not all(self._sequence(event, (task, at_end)) for event in waits_for):
                return False
            waits_for = [(task, at_end)] if waits_for else []
        self.order[limit.rule] = [[task for task, *_ in changes]]
        return True

    def _sequence(self, first: Event, then: Event) -> bool:
        gap = first[1] * self.duration(first[0]) - then[1] * self.duration(then[0])
        if first[0] != then[0]:
            self.graph.connect([(first[0], then[0], gap, None)])
        return first[0] != then[0] or gap <= 0


def _take(blocks: list[_Units], demand: int) -> list[_Units] | None:
    """Remove `demand` units from the front of `blocks`."""
    taken = []
    while demand > 0:
        if not blocks:
            return None
        block = blocks[0]
        size = min(block.size, demand)
        taken.append(_Units(block.first, size, block.task, block.free, block.before))
        block.first, block.size, demand = block.first + size, block.size - size, demand - size
        if block.size == 0:
            del blocks[0]
    return taken
