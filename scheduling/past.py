"""Verify a timetable of which a part is past. That is fact: what it broke is told, and not held against the rest."""

from collections.abc import Sequence
from dataclasses import replace

from scheduling.cpsat import Effort
from scheduling.cpsat.refine import refine
from scheduling.model.extras import Extras, penalties
from scheduling.model.schedule import Route, Schedule, Shift, duration_in, modes_of
from scheduling.model.shifts import owed_in_words, serves, shifts_cost, shifts_of
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.violations import violations
from scheduling.model.words import counted, moment

_FACTS = ("duration", "door")  # of the faults found apart from the schedule, those that end with their task


def verdict_from(
    now: float, schedule: Schedule, faults: Sequence[Finding], extras: Extras, effort: Effort, lenient: bool = False
) -> Verdict | None:
    """None unless all starts and modes are given. `faults` are those that were found apart from the schedule.

    If `lenient`, what is late from `now` on is only told too. Hooks cannot be taken apart, so they judge the past too.
    """
    if any(task.start is None or len(modes_of(task)) > 1 for task in schedule.tasks):
        return None
    starts = {task.id: task.start or 0.0 for task in schedule.tasks}
    chosen = {task.id: modes_of(task)[0] for task in schedule.tasks}
    ends = {task.id: starts[task.id] + duration_in(task, chosen[task.id]) for task in schedule.tasks}
    modes, past = {task: mode.name for task, mode in chosen.items() if mode}, {t for t in starts if starts[t] < now}
    missed, shifts = list[Finding](), {}
    for shift, route in shifts_of(schedule):
        busy_until = max([now, *(ends[task] for task in route.tasks if task in past)])
        shifts[shift.vehicle] = _still_owed(shift, route, starts, busy_until, missed, schedule.unit)
    rest = replace(schedule, rules=[shifts[r.vehicle] if isinstance(r, Shift) else r for r in schedule.rules])
    breaks = {name: [(p.earliest, p.earliest + p.duration) for p in shift.taken] for name, shift in shifts.items()}
    broken, instants = (
        [f for f in faults if f.kind not in _FACTS],
        {task for task in starts if ends[task] == starts[task]},
    )
    for fault in (*(f for f in faults if f.kind in _FACTS), *violations(rest, starts, modes, (), breaks)):
        excused = _is_past(fault, past, instants) or (lenient and _is_lateness(fault, schedule, starts))
        (missed if excused else broken).append(fault)
    if broken:
        summary = f"From {moment(now)} on, the given times break {counted(len(broken), 'constraint')}."
        return Verdict(status="infeasible", summary=summary, violations=tuple(broken), late=tuple(missed))
    of_hooks = refine(schedule, Extras(hooks=extras.hooks), effort, hooks_alone=True) if extras.hooks else None
    if of_hooks and of_hooks.status != "feasible":
        return None
    costs = penalties(schedule, extras, starts, ends, modes) | dict(of_hooks.penalties if of_hooks else {})
    return Verdict(
        status="feasible",
        summary=f"From {moment(now)} on, everything fits. The day so far broke {counted(len(missed), 'constraint')}.",
        cost=sum(costs.values()) + shifts_cost(schedule, starts),
        penalties=costs,
        times=starts,
        ends=ends,
        modes=modes,
        breaks=breaks,
        slack=dict.fromkeys(starts, 0.0),
        late=tuple(missed),
    )


def _is_past(fault: Finding, past: set[str], instants: set[str]) -> bool:
    """A drive or a lag is over once its last task has started, though the model may put an instant before it later."""
    over = past | instants if fault.kind in ("travel", "lag") else past
    return bool(fault.tasks) and fault.tasks[-1] in past and over.issuperset(fault.tasks)


def _is_lateness(fault: Finding, schedule: Schedule, starts: dict[str, float]) -> bool:
    """A start after its window, or a route that takes too long."""
    if fault.kind == "window":
        return any(task.id in fault.tasks and starts[task.id] >= task.earliest for task in schedule.tasks)
    ends: list[tuple[str, ...]] = [(route.tasks[0], route.tasks[-1]) for route in schedule.routes if route.tasks]
    return fault.kind in ("shift", "lag") and fault.tasks in ends


def _still_owed(
    shift: Shift, route: Route, starts: dict[str, float], busy_until: float, missed: list[Finding], unit: str
) -> Shift:
    """The shift without the breaks whose windows close before the driver is free, which are added to `missed`."""
    leaves, ends = starts[route.tasks[0]], starts[route.tasks[-1]]
    for owed in (owed for owed in shift.breaks if owed.latest < min(busy_until, ends)):
        if leaves < owed.earliest + owed.duration and not any(serves(pause, owed) for pause in shift.taken):
            missed.append(Finding("break", shift.name, (), f"{owed_in_words(shift, owed, unit)}, but took none"))
    return replace(shift, breaks=[owed for owed in shift.breaks if owed.latest >= busy_until])
