"""How much later the tasks of a plan may start: its own order, with its starts as lower bounds."""

from scheduling.graph.constraints import NO_RULE, Bound, Constraint, ConstraintSystem
from scheduling.graph.ordering import Timing, confirm
from scheduling.graph.pauses import Placing, let_slip
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.heuristic.drafts import draft_of
from scheduling.heuristic.shifts import placings_in, windows_in
from scheduling.model.scale import TOLERANCE


def timing_with_slack(system: ConstraintSystem, found: Timing | None = None) -> Timing | None:
    """The order of the given or `found` times, with given starts as lower bounds only."""
    constraints: list[Constraint] = [
        c._replace(high=None) if isinstance(c, Bound) and c.kind == "start" else c for c in system.constraints
    ]
    if found and system.courses:
        constraints += [Bound("earliest", NO_RULE, node, low=found.start(node)) for node in found.options]
    selection, blur = Selection(system, constraints), system.scale.down(TOLERANCE)
    graph = found.graph if found else selection.graph()
    if found is None and graph.propagate():
        return None
    starts = {node: time for node, time in graph.earliest.items() if node < len(system.options)}
    draft = draft_of(system, starts, found.options if found else None, blur)
    placings = found.placings if found else _placings_as_given(selection, graph, blur)
    timing = None if placings is None else confirm(selection, draft._replace(placings=placings))
    if timing:
        let_slip(system, timing.graph, timing.placings)
    return timing


def _placings_as_given(selection: Selection, graph: PrecedenceGraph, blur: int) -> dict[int, Placing] | None:
    """Pauses that fit between the given starts."""
    if not selection.shifts:
        return {}
    windows = windows_in(selection, graph, {})
    for node, (low, _, duration) in windows.items():
        if node < len(tasks := selection.system.schedule.tasks) and tasks[node].start is not None:
            windows[node] = low, low, duration
    return placings_in(selection, windows, blur)
