"""Is there a timetable? Asked cheapest first: the graph, the list schedule, then CP-SAT."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.cpsat.intervals import Model, tight_windows
from scheduling.graph.constraints import NO_RULE, Bound, Constraint, ConstraintSystem
from scheduling.graph.ordering import Timing, confirm
from scheduling.graph.precedence import Deadlock, LateChain, PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.heuristic.drafts import dispatch, draft_of
from scheduling.heuristic.shifts import dispatch_shifts, shortest_way, windows_in
from scheduling.model.scale import steps
from scheduling.model.verdict import Status

_SHORT_TRY = 0.3  # seconds, in which CP-SAT settles most of what it settles at all
_DISPATCH_SHARE = 0.4
_ATTEMPT_SECONDS = 0.001  # what one list schedule counts as in a counted effort
_SHIFT_SECONDS = 0.0001  # the same for each task, where there are shifts
_MANY_TASKS = 300  # with shifts, CP-SAT settles nothing in a short try


class Decision(NamedTuple):
    status: Status
    graph: PrecedenceGraph  # of the time constraints alone
    timing: Timing | None = None  # if feasible
    reason: Deadlock | LateChain | None = None  # if infeasible in time alone
    fullest: bool = True  # no timetable skips fewer optional tasks
    shift: int | None = None  # the rule of one whose pauses do not fit, whatever the resources


def decide(
    system: ConstraintSystem, constraints: Iterable[Constraint], effort: Effort, soft: Sequence[Bound] = ()
) -> Decision:
    """Decide `constraints`; where there is a choice, miss the `soft` deadlines by little."""
    selection = Selection(system, constraints)
    graph = selection.graph()
    if reason := graph.propagate():
        return Decision("infeasible", graph, reason=reason)
    if selection.only_time:
        return Decision("feasible", graph, Timing(system, graph, dict.fromkeys(selection.nodes, 0), {}))
    if soft:
        return _with_cpsat(selection, graph, effort, soft)
    if system.courses or any(system.resources[rule].of_doors for rule in selection.users):
        return _with_shifts(selection, graph, effort)

    attempts, as_early_as_possible = dispatch(selection, graph), draft_of(system, graph.earliest)
    draft = next(attempts, as_early_as_possible)
    if draft is None:
        cpsat.preload()
        tried = _with_cpsat(selection, graph, effort.within(_SHORT_TRY))
        if tried.status != "unknown" and tried.fullest:
            return tried
        turns = effort.share(_DISPATCH_SHARE).turns(_ATTEMPT_SECONDS)
        draft = next((found for _, found in zip(turns, attempts, strict=False) if found), None)
    if draft and (timing := confirm(selection, draft)):
        return Decision("feasible", graph, timing)
    return _with_cpsat(selection, graph, effort)


def _with_shifts(selection: Selection, graph: PrecedenceGraph, effort: Effort) -> Decision:
    """Also for named doors without any shift, since its drafts choose among options."""
    timings = (draft and confirm(selection, draft) for draft in dispatch_shifts(selection, graph))
    if timing := next(timings):
        return Decision("feasible", graph, timing)
    for rule, alone in _doubtful_shifts(selection, graph):
        own = alone.graph()
        if own.propagate() or _with_cpsat(alone, own, effort.share(0.5)).status == "infeasible":
            return Decision("infeasible", graph, shift=rule)
    if len(selection.nodes) < _MANY_TASKS:
        tried = _with_cpsat(selection, graph, effort.within(_SHORT_TRY))
        if tried.status != "unknown" and tried.fullest:
            return tried
    turns = effort.share(_DISPATCH_SHARE).turns(_SHIFT_SECONDS * len(selection.nodes))
    timing = next((found for _, found in zip(turns, timings, strict=False) if found), None)
    return Decision("feasible", graph, timing) if timing else _with_cpsat(selection, graph, effort)


def _doubtful_shifts(selection: Selection, graph: PrecedenceGraph) -> Iterator[tuple[int, Selection]]:
    """Those for whose pauses no place is found even by themselves, each with the windows that the graph leaves it."""
    system, windows = selection.system, windows_in(selection, graph, {})
    for rule, owed in selection.shifts.items():
        way = shortest_way(selection, rule, windows)
        limits = [arc for arc in selection.arcs if (arc.kind, arc.rule) == ("shift", rule)]
        if way is None or any(way.duration > -arc.gap for arc in limits):
            ends = ((node, *windows[node][:2]) for node in system.courses[rule].nodes)
            bounds = [Bound("start", NO_RULE, n, low, None if high == math.inf else int(high)) for n, low, high in ends]
            yield rule, Selection(system, [*bounds, *limits, *owed])


def _with_cpsat(selection: Selection, graph: PrecedenceGraph, effort: Effort, soft: Sequence[Bound] = ()) -> Decision:
    """On ever finer scales, until a draft holds on the real numbers."""
    windows = tight_windows(selection, graph)
    span = max(high for _, high in windows.values()) - min(low for low, _ in windows.values())
    deadlines = [bound for bound in soft if bound.task in windows]
    for step in takewhile(lambda _: effort.left > 0, steps(span, selection.system.time_gcd)):
        try:
            status, draft, best = Model(selection, windows, step, deadlines).solve(effort)
        except OverflowError:  # numbers too far apart for 64 bits: nothing is proven either way
            break
        if draft is None:
            return Decision(status, graph)
        if timing := confirm(selection, draft):
            return Decision("feasible", graph, timing, fullest=best)
    return Decision("unknown", graph)
