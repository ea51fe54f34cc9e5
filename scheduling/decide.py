"""Is there a timetable? Asked cheapest first: the graph, the list schedule, then CP-SAT."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scheduling.cpsat import Effort
from scheduling.dispatch import dispatch, draft_of
from scheduling.graph import Deadlock, LateChain, PrecedenceGraph
from scheduling.model import Model, tight_windows
from scheduling.ordering import Timing, confirm
from scheduling.scale import steps
from scheduling.selection import Selection
from scheduling.system import Bound, Constraint, System
from scheduling.verdict import Status


class Decision(NamedTuple):
    status: Status
    graph: PrecedenceGraph  # of the time constraints alone
    timing: Timing | None = None  # if feasible
    reason: Deadlock | LateChain | None = None  # if infeasible in time alone
    fullest: bool = True  # no timetable skips fewer optional tasks


def decide(
    system: System, constraints: Iterable[Constraint], effort: Effort, soft: Sequence[Bound] = ()
) -> Decision:
    """Decide `constraints`; where there is a choice, miss the `soft` deadlines by little."""
    selection = Selection(system, constraints)
    graph = selection.graph()
    if reason := graph.propagate():
        return Decision("infeasible", graph, reason=reason)
    if selection.only_time:
        return Decision("feasible", graph, Timing(system, graph, dict.fromkeys(selection.nodes, 0), {}))
    if not soft:
        guess = dispatch(selection, graph) or draft_of(system, graph.earliest)
        if timing := confirm(selection, guess):
            return Decision("feasible", graph, timing)

    windows = tight_windows(selection, graph)
    span = max(high for _, high in windows.values()) - min(low for low, _ in windows.values())
    for step in steps(span, system.grain):
        if effort.left <= 0:
            break
        try:
            status, draft, best = Model(
                selection, windows, step, [b for b in soft if b.task in windows]
            ).solve(effort)
        except OverflowError:  # numbers too far apart for 64 bits: nothing is proven either way
            break
        if draft is None:
            return Decision(status, graph)
        if timing := confirm(selection, draft):
            return Decision("feasible", graph, timing, fullest=best)
    return Decision("unknown", graph)
