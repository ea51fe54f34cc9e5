"""The timing engine's front door."""

from scheduling.cpsat import Effort
from scheduling.decide import decide
from scheduling.ordering import Draft, Timing, confirm
from scheduling.scale import TOLERANCE
from scheduling.schedule import Schedule, modes_of
from scheduling.selection import Selection
from scheduling.system import Bound, System
from scheduling.timetable import timetable
from scheduling.verdict import Verdict
from scheduling.violations import violations
from scheduling.words import counted


def given_starts(schedule: Schedule) -> dict[str, float]:
    return {task.id: task.start for task in schedule.tasks if task.start is not None}


def check_schedule(schedule: Schedule, effort: Effort) -> Verdict:
    """Verify the given starts and search for the others."""
    given = given_starts(schedule)
    if broken := violations(schedule, given):
        summary = f"The given times break {counted(len(broken), 'constraint')}."
        return Verdict(status="infeasible", summary=summary, violations=tuple(broken))
    system = System(schedule)
    if len(given) == len(schedule.tasks) and (timing := _as_given(system)):
        return timetable(system, timing, given)
    decision = decide(system, system.constraints, effort)
    if decision.timing:
        return timetable(system, decision.timing, given, decision.fullest)
    if decision.status == "unknown":
        return Verdict(status="unknown", summary="Time ran out before a timetable was found or ruled out.")
    return Verdict(status="infeasible", summary="No timetable meets all constraints.")


def _as_given(system: System) -> Timing | None:
    """The order of a complete timetable, with its starts as lower bounds only, so that slack shows."""
    tasks = system.schedule.tasks
    if any(len(modes_of(task)) > 1 for task in tasks):
        return None
    planned = [
        c._replace(high=None) if isinstance(c, Bound) and c.kind == "start" else c for c in system.constraints
    ]
    selection = Selection(system, planned)
    starts = {
        node: system.scale.down(tasks[node].start or 0) if node < len(tasks) else 0
        for node in selection.nodes
    }
    ends = {node: start + system.ways[node][0].duration for node, start in starts.items()}
    return confirm(selection, Draft(starts, ends, dict.fromkeys(starts, 0), system.scale.down(TOLERANCE)))
