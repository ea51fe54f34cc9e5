"""Draft a timetable with shifts or named doors: tasks in order of urgency, each at the first time and door that fit.

A task that ties its route to others is given a start at once. The others stay open, as the ways of their route.
After a pass that fails, the tasks that found no place go first.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from random import Random

from scheduling.graph.constraints import Arc, Claim
from scheduling.graph.ordering import Draft
from scheduling.graph.pauses import Placing
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.heuristic.availability import Availability
from scheduling.heuristic.drafts import draft_of
from scheduling.heuristic.pauses import PausePlacer, Way, Window


def windows_in(selection: Selection, graph: PrecedenceGraph, options: Mapping[int, int]) -> dict[int, Window]:
    """Those of the graph. A task whose option is not chosen takes as little time as it can."""

    def duration(node: int) -> int:
        own = selection.system.options[node]
        return own[options[node]].duration if node in options else min(option.duration for option in own)

    return {node: (graph.earliest[node], graph.latest[node], duration(node)) for node in selection.nodes}


def shortest_way(selection: Selection, rule: int, windows: Mapping[int, Window], blur: int = 0) -> Way | None:
    course = selection.system.courses[rule]
    placer = PausePlacer(course, selection.shifts[rule], blur or selection.system.scale.up(0))
    return placer.best([windows[node] for node in course.nodes])


def placings_in(selection: Selection, windows: Mapping[int, Window], blur: int = 0) -> dict[int, Placing] | None:
    """For each shift by itself, the pauses that keep it shortest."""
    placings = {}
    for rule in selection.shifts:
        if (way := shortest_way(selection, rule, windows, blur)) is None:
            return None
        placings[rule] = way.placing
    return placings


def tied_tasks(selection: Selection) -> set[int]:
    """Those whose start matters to more than the one shift that they are on."""
    courses = selection.system.courses
    on_shifts = defaultdict(list)
    for rule in selection.shifts:
        for node in courses[rule].nodes:
            on_shifts[node].append(courses[rule].route)
    tied = {node for node in selection.nodes if len(on_shifts[node]) != 1 or len(selection.system.options[node]) > 1}
    for arc in selection.arcs:
        if arc.kind not in ("preparation", "shift") and (arc.kind != "travel" or [arc.rule] != on_shifts[arc.source]):
            tied |= {arc.source, arc.target}
        elif arc.kind == "travel" and arc.target in tied and not on_shifts[arc.target]:
            tied.add(arc.source)
    changes = (task for limit in selection.limits for task, *_ in limit.changes)
    chosen = (task for choice in selection.choices for task in choice.tasks)
    return tied.union(*selection.users.values(), (claim.task for claim in selection.hours), changes, chosen)


def dispatch_shifts(selection: Selection, graph: PrecedenceGraph) -> Iterator[Draft | None]:
    """One item per attempt, None for one that fails."""
    dispatcher, random = _Dispatcher(selection, graph), Random(0)
    while True:
        attempt = _Attempt(dispatcher, random)
        yield attempt.draft()
        if not attempt.late or not selection.users:
            return
        dispatcher.hurry(attempt.late, random)


class _Dispatcher:
    """What all attempts share."""

    def __init__(self, selection: Selection, graph: PrecedenceGraph) -> None:
        self.selection, self.system, self.ranks, self.attempts = selection, selection.system, graph.ranks, 0
        self.windows, self.tied = windows_in(selection, graph, {}), tied_tasks(selection)
        self.placers: dict[int, PausePlacer] = {}
        self.stops = defaultdict[int, list[tuple[int, int]]](list)  # by node: its shifts, and its place on each
        for rule, owed in selection.shifts.items():
            self.placers[rule] = PausePlacer(self.system.courses[rule], owed, self.system.scale.up(0), shortest=False)
            for position, node in enumerate(self.system.courses[rule].nodes):
                self.stops[node].append((rule, position))
        self.arcs = defaultdict[int, list[Arc]](list)
        for arc in selection.arcs:
            if not arc.to_end and arc.gap >= 0 and self.ranks[arc.source] < self.ranks[arc.target]:
                self.arcs[arc.source].append(arc)
        self.hours = defaultdict[int, list[Claim]](list)
        for claim in selection.hours:
            self.hours[claim.task].append(claim)
        self.needs = defaultdict[tuple[int, int], list[tuple[int, int]]](list)  # by node and option: rule and demand
        self.wanted = defaultdict[int, float](
            float
        )  # by rule: how much of it is asked for, by those with little choice
        for rule, tasks in selection.users.items():
            for node in tasks:
                for option, demand in enumerate(demands := self.system.resources[rule].demands[node]):
                    if demand > 0:
                        self.needs[node, option].append((rule, demand))
                        self.wanted[rule] += 1 / len(demands)
        horizon = 2 * max(abs(low) + duration for low, _, duration in self.windows.values()) + 1
        self.urgency = {node: min(high, low + horizon) for node, (low, high, _) in self.windows.items()}
        self._inherit()

    def hurry(self, late: list[int], random: Random) -> None:
        self.attempts += 1
        typical = sum(self.windows[node][2] for node in self.tied) / len(self.tied) + 1
        for node in late:
            self.urgency[node] -= typical * random.uniform(0.3, 2)
        self._inherit()

    def _inherit(self) -> None:
        for node in sorted(self.arcs, key=self.ranks.__getitem__, reverse=True):
            ends = (
                self.urgency[arc.target] - arc.gap - arc.from_end * self.windows[node][2] for arc in self.arcs[node]
            )
            self.urgency[node] = min([self.urgency[node], *ends])


class _Attempt:
    def __init__(self, dispatcher: _Dispatcher, random: Random) -> None:
        self._all, self._system, self._random = dispatcher, dispatcher.system, random
        self._windows, self._options = dict(dispatcher.windows), dict.fromkeys(dispatcher.windows, 0)
        self._ways: dict[int, list[Way]] = {}  # by shift, to its next task; none once it has failed
        self._free = {rule: Availability(self._system.resources[rule]) for rule in dispatcher.selection.users}
        self.late: list[int] = []

    def draft(self) -> Draft | None:
        shared, windows = self._all, self._windows
        waiting = dict.fromkeys(windows, 0)
        for arc in (arc for arcs in shared.arcs.values() for arc in arcs):
            waiting[arc.target] += 1
        heap = sorted((shared.urgency[node], node) for node, count in waiting.items() if not count)
        while heap:
            node = heapq.heappop(heap)[1]
            self._start(node)
            for arc in shared.arcs.get(node, ()):
                low, high, duration = windows[arc.target]
                ready = windows[node][0] + arc.gap + arc.from_end * windows[node][2]
                windows[arc.target], waiting[arc.target] = (max(low, ready), high, duration), waiting[arc.target] - 1
                if not waiting[arc.target]:
                    heapq.heappush(heap, (shared.urgency[arc.target], arc.target))
        placings = None if self.late else placings_in(shared.selection, windows)
        if placings is None:
            return None
        starts = {node: low for node, (low, *_) in windows.items()}
        return draft_of(self._system, starts, self._options)._replace(placings=placings)

    def _start(self, node: int) -> None:
        stops, (low, high, _) = self._all.stops.get(node, []), self._windows[node]
        for rule in (rule for rule, position in stops if position == 0):
            self._ways[rule] = self._all.placers[rule].leave(low)
        stops = [(rule, position) for rule, position in stops if self._ways[rule]]
        if node in self._all.tied:
            ready = max([low, *(min(way.time for way in self._ways[rule]) for rule, _ in stops)])
            times = sorted({ready, *(way.time for rule, _ in stops for way in self._ways[rule] if way.time > ready)})
            fits = (fit for time in times if time <= high and (fit := self._first_fit(node, time)))
            fit = next((fit for fit in fits if fit[0] <= high and self._leads_on(node, stops, *fit)), None)
            if fit is None:
                self.late.append(node)
            self._occupy(node, *(fit or self._first_fit(node, ready) or (ready, 0)))
        for rule, position in stops:
            placer, last = self._all.placers[rule], position + 1 == len(self._system.courses[rule].nodes)
            self._ways[rule] = (
                [] if last else placer.drive(placer.work(self._ways[rule], self._windows[node]), position)
            )

    def _leads_on(self, node: int, stops: list[tuple[int, int]], start: int, option: int) -> bool:
        """Whether each shift can get to its end, if the task is done then."""
        for rule, position in stops:
            windows = [self._windows[other] for other in self._system.courses[rule].nodes]
            windows[position] = start, start, self._system.options[node][option].duration
            if not self._all.placers[rule].finish(self._ways[rule], position, windows):
                return False
        return True

    def _first_fit(self, node: int, ready: int) -> tuple[int, int] | None:
        """The start and the option that end first; of those, the one that others want least."""
        fits = []
        for number, option in enumerate(self._system.options[node]):
            if not option.skip and (start := self._fit(node, number, ready)) < math.inf:
                wanted = sum(self._all.wanted[rule] for rule, _ in self._all.needs.get((node, number), ()))
                wanted *= self._random.uniform(1, 1.5) if self._all.attempts else 1
                fits.append((start + option.duration, wanted, int(start), number))
        return min(fits)[2:] if fits else None

    def _fit(self, node: int, option: int, start: float) -> float:
        duration, before = self._system.options[node][option].duration, -math.inf
        hours = [self._system.hours(claim, option) for claim in self._all.hours.get(node, ())]
        while before < start < math.inf:
            before = start
            for periods in (periods for periods in hours if periods is not None):
                start = min((max(start, a) for a, b in periods if max(start, a) + duration <= b), default=math.inf)
            for rule, demand in self._all.needs.get((node, option), ()):
                start = self._free[rule].first_fit(start, duration, demand)
        return start

    def _occupy(self, node: int, start: int, option: int) -> None:
        duration = self._system.options[node][option].duration
        self._windows[node], self._options[node] = (start, start, duration), option
        for rule, demand in self._all.needs.get((node, option), ()):
            self._free[rule].occupy(start, duration, demand)
