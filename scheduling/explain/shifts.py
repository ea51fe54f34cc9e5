"""A shift's part in a conflict, in words, and the edits that loosen it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scheduling.explain.changes import Change, edited, with_item
from scheduling.graph.constraints import Arc, Bound, Constraint, ConstraintSystem, Owed
from scheduling.model.schedule import Schedule, Shift
from scheduling.model.shifts import driver_of, owed_in_words, window_in_words
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, moment, number, on_hundredth, on_moment


def of_a_shift(member: Arc) -> bool:
    return member.kind in ("preparation", "shift")


def shift_finding(system: ConstraintSystem, member: Arc | Owed) -> Finding:
    schedule, course = system.schedule, system.courses[member.rule]
    shift, tasks, unit = _shift(schedule, member.rule), tuple(schedule.routes[course.route].tasks), schedule.unit
    who, kind, blamed = driver_of(shift), member.kind, (tasks[0], tasks[-1])
    if isinstance(member, Arc) and kind == "preparation":
        blamed = schedule.tasks[member.source].id, schedule.tasks[member.target].id
        preparation = shift.preparations[blamed[1]]
        drive = system.scale.real(member.gap - system.scale.down(preparation))
        kind, text = "travel", f"{who}: {blamed[1]} comes after {blamed[0]}"
        text += (
            f", {counted(drive, unit)} of travel" * bool(drive) + f" and {counted(preparation, unit)} of preparation"
        )
    elif isinstance(member, Arc):
        text = f"{who} may be on duty for at most {counted(shift.max_duration or 0, unit)}"
    elif kind == "break":
        text = owed_in_words(shift, shift.breaks[member.number], unit)
    elif kind == "taken":
        kind, pause = "break", shift.taken[member.number]
        text = f"{who} is given a break of {counted(pause.duration, unit)} {window_in_words(pause)}"
    else:
        assert shift.rest is not None
        text = f"{who} drives {counted(system.scale.real(course.driven[-1]), unit)}, and may not drive more than "
        text += f"{number(shift.rest.after)} without a rest of {number(shift.rest.duration)}"
    return Finding(kind, who, blamed, text)


def shift_summary(system: ConstraintSystem, members: Sequence[Constraint]) -> str:
    """For a conflict that has pauses among its `members`, and no resources."""
    owed = [member for member in members if isinstance(member, Owed)]
    bounds = [member for member in members if isinstance(member, Bound)]
    tasks = [system.schedule.tasks[node].id for node in sorted({bound.task for bound in bounds})]
    given = "given times" if all(bound.kind == "start" for bound in bounds) else "times"
    limits = [f"the {given} of {listed(tasks)}"] * bool(tasks)
    limits += ["the length of the shift"] * any(member.kind == "shift" for member in members)
    needs = "; ".join(shift_finding(system, member).message for member in owed)
    return f"{needs}, but there is no room for that{' within ' * bool(limits)}{listed(limits)}."


def too_long(system: ConstraintSystem, limit: Arc, excess: int) -> str:
    """For a deadlock that a shift's longest duration closes."""
    needed = counted(system.scale.real(excess), system.schedule.unit)
    return f"{shift_finding(system, limit).message}, but its shift would need to be at least {needed} longer."


def lengthen(schedule: Schedule, index: int, amount: float) -> Change:
    shift = _shift(schedule, index)
    limit = on_hundredth((shift.max_duration or 0) + amount, -1)
    text = f"let the shift of {driver_of(shift)} be {counted(amount, schedule.unit)} longer, {number(limit)} in all"
    return Change(text, edited(schedule, "rules", index, max_duration=limit))


def move_break(schedule: Schedule, index: int, position: int, sign: int, amount: float) -> Change:
    """Widen the window of a break that is owed."""
    shift, side = _shift(schedule, index), "latest" if sign > 0 else "earliest"
    widened: dict[str, Any] = {side: on_moment(getattr(shift.breaks[position], side) + sign * amount, -sign)}
    text = f"let the break of {driver_of(shift)} start {counted(amount, schedule.unit)} "
    text += f"{'later' if sign > 0 else 'sooner'}, at {moment(widened[side])}"
    breaks = with_item(shift.breaks, position, replace(shift.breaks[position], **widened))
    return Change(text, edited(schedule, "rules", index, breaks=breaks))


def place_afresh(schedule: Schedule, index: int, _: float) -> Change:
    text = f"choose the times of the breaks of {driver_of(_shift(schedule, index))} afresh"
    return Change(text, edited(schedule, "rules", index, taken=()))


def _shift(schedule: Schedule, index: int) -> Shift:
    shift = schedule.rules[index]
    assert isinstance(shift, Shift)
    return shift
