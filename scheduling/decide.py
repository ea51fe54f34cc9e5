"""Is there a timetable? Asked cheapest first: the graph, the list schedule, then CP-SAT."""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.cpsat.intervals import Model, tight_windows
from scheduling.graph.constraints import Bound, Constraint, ConstraintSystem
from scheduling.graph.ordering import Timing, confirm
from scheduling.graph.precedence import Deadlock, LateChain, PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.heuristic.drafts import dispatch, draft_of
from scheduling.model.scale import steps
from scheduling.model.verdict import Status

_SHORT_TRY = 0.3  # seconds, in which CP-SAT settles most of what it settles at all
_DISPATCH_SHARE = 0.4
_ATTEMPT_SECONDS = 0.001  # what one list schedule counts as in a counted effort


class Decision(NamedTuple):
    status: Status
    graph: PrecedenceGraph  # of the time constraints alone
    timing: Timing | None = None  # if feasible
    reason: Deadlock | LateChain | None = None  # if infeasible in time alone
    fullest: bool = True  # no timetable skips fewer optional tasks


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
