"""Times to draw a schedule by when it has no timetable."""

from scheduling.graph.constraints import Bound, ConstraintSystem
from scheduling.graph.selection import Selection
from scheduling.model.schedule import Schedule


def sketch(schedule: Schedule) -> tuple[dict[str, float], dict[str, float]]:
    """Starts and ends: as given, or else the earliest when deadlines and resources are ignored."""
    system = ConstraintSystem(schedule)
    lows = [c._replace(high=None) for c in system.constraints if isinstance(c, Bound) and c.low is not None]
    for kinds in (
        ("travel", "preparation", "min_lag", "same_start"),
        ("travel",),
        (),
    ):  # the first that has no deadlock
        graph = Selection(system, [*lows, *(c for c in system.constraints if c.kind in kinds)]).graph()
        if not graph.propagate():
            break
    starts = {
        task.id: system.scale.real(graph.earliest.get(node, 0)) if task.start is None else task.start
        for node, task in enumerate(schedule.tasks)
    }
    durations = (system.scale.real(options[0].duration) for options in system.options)
    return starts, {task: start + duration for (task, start), duration in zip(starts.items(), durations, strict=False)}
