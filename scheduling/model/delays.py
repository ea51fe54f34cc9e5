"""What becomes of a schedule when some of its tasks are held up."""

from collections.abc import Mapping
from dataclasses import replace

from scheduling.model.scale import tolerance
from scheduling.model.schedule import Delay, Schedule, Shift, Task
from scheduling.model.shifts import as_break, driver_of, shifts_of
from scheduling.model.verdict import Verdict


def delayed(schedule: Schedule, on_time: Verdict, delays: Mapping[str, float], planned: bool) -> Schedule:
    """Each task is held up for its delay after its start `on_time`. Given starts may slip if they are `planned`.

    On a shift nothing starts sooner than on time. What a driver did before the first delay stays as it was, and so
    does the leaving of one who is delayed. Later pauses are placed afresh.
    """
    times, routes = on_time.times or {}, [route.tasks for _, route in shifts_of(schedule)]
    now = min((times[task] for task in delays if task in times), default=0.0)
    on_shifts = {task for tasks in routes for task in tasks}
    left = {tasks[0] for tasks in routes if times[tasks[0]] < now or not delays.keys().isdisjoint(tasks)}

    def task_then(task: Task) -> Task:
        free = task.id in delays or ((planned or task.start is None) and task.id not in left)
        task = replace(task, start=times[task.id]) if task.id in on_shifts else task
        return _movable(task) if free else task

    past = {name: [as_break(*pause) for pause in pauses if pause[0] < now] for name, pauses in on_time.breaks.items()}
    rules = [replace(rule, taken=past[rule.vehicle]) if isinstance(rule, Shift) else rule for rule in schedule.rules]
    rules += [Delay(task, times[task] + delay) for task, delay in delays.items() if task in times]
    return replace(schedule, tasks=list(map(task_then, schedule.tasks)), rules=rules)


def contained(late: Schedule, on_time: Verdict, soonest: Mapping[str, float]) -> Schedule:
    """The `late` schedule, in which only those tasks and shifts move that the `soonest` starts show to be held up."""
    times, shifts = on_time.times or {}, shifts_of(late)
    held_up = {task for task, time in times.items() if soonest[task] > time + tolerance(time)}
    routes = {shift.vehicle: route.tasks for shift, route in shifts if not held_up.isdisjoint(route.tasks)}
    free = held_up.union(*routes.values())
    tasks = [task if task.id in free else replace(task, start=times.get(task.id)) for task in late.tasks]
    rules = [
        replace(rule, taken=[as_break(*pause) for pause in on_time.breaks[rule.vehicle]])
        if isinstance(rule, Shift) and rule.vehicle not in routes
        else rule
        for rule in late.rules
    ]
    return replace(late, tasks=tasks, rules=rules)


def moved(schedule: Schedule, on_time: Verdict, late: Verdict) -> list[str]:
    """The tasks whose starts differ, and the drivers' breaks that do."""

    def differ(one: float, other: float) -> bool:
        return abs(one - other) > tolerance(one)

    before = on_time.times or {}
    found = [task for task, time in (late.times or {}).items() if differ(time, before.get(task, time))]
    for shift, _ in shifts_of(schedule):
        old, new = ([time for pause in verdict.breaks[shift.vehicle] for time in pause] for verdict in (on_time, late))
        if len(old) != len(new) or any(map(differ, old, new)):
            found.append(f"the breaks of {driver_of(shift)}")
    return found


def _movable(task: Task) -> Task:
    if task.start is None:
        return task
    earliest = task.start if task.latest is None else min(task.start, task.latest)
    return replace(task, earliest=earliest, start=None, optional=False)
