"""Breaks and rests for one vehicle, placed so that its duty, the time from leaving to ending, is short.

A duty is a sequence of *steps*: leaving, each piece of work that no break may interrupt, and ending. A *pause* is a
break or a rest at a position in the drive to a step. Once placed, pauses are folded into the steps, as longer gaps and
narrower windows, so that whatever times the steps next need not know of them.

A depth-first search adds one pause at a time. It is incomplete: a placement is a witness, and none proves nothing.
Stretches of steps are timed by three numbers: entered at `t <= latest`, one is left at `max(t + duration, finish)`.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, filled, single, table
from scheduling.heuristic.profiles import NOISE, NONE
from scheduling.model.breaks import Break, Rest

STEP = [
    ("drive", "f8"),  # to it
    ("gap", "f8"),  # that drive and its pauses
    ("earliest", "f8"),
    ("latest", "f8"),
    ("duration", "f8"),
    ("waits", "?"),  # the vehicle is likely to wait before it, which makes this the better of two equal gaps
    ("to_drive", "f8"),  # after it
    ("tail_duration", "f8"),  # of the stretch from it on
    ("tail_finish", "f8"),
    ("tail_latest", "f8"),
]
HOURS = [
    ("first_break", "i8"),
    ("end_break", "i8"),
    ("rest_after", "f8"),
    ("rest", "f8"),
    ("longest", "f8"),
    ("driven", "f8"),
]
BREAK = [("duration", "f8"), ("earliest", "f8"), ("latest", "f8")]
PAUSE = [  # the first of a placement stands for the leaving, and takes no time
    ("step", "i8"),
    ("position", "f8"),  # the least part of the drive that comes before it
    ("offset", "f8"),  # that, and the earlier pauses in this gap
    ("duration", "f8"),
    ("earliest", "f8"),  # the window in which the vehicle is at `position`: it drives on until a break `opens`
    ("latest", "f8"),
    ("opens", "f8"),
    ("driven", "f8"),  # since the last rest
    ("owed", "i8"),  # the next break
    ("head_duration", "f8"),  # of the stretch up to and including it
    ("head_finish", "f8"),
    ("head_latest", "f8"),
    ("previous", "i8"),  # in the stack
    ("expanded", "?"),
]
TOTALS = [
    ("steps", "i8"),
    ("stacked", "i8"),
    ("pauses", "i8"),
    ("duty", "f8"),  # this and what follows are of the best placement
    ("score", "f8"),
    ("ends_by", "f8"),
]
_MOST_EXPANSIONS = 40, 400  # with a placement in hand, and without
_TIE = 1e-6  # the weight of slack beside that of duty


class Driver(NamedTuple):
    """The rules for one type of vehicle's hours. Its breaks are in order of time."""

    breaks: Sequence[Break] = ()
    rest: Rest | None = None
    longest: float | None = None
    driven: float = 0.0  # since the last rest, when it leaves


class DutyTimer(NamedTuple):
    steps: Table
    hours: Table  # by type of vehicle
    breaks: Table
    stack: Table
    pauses: Table  # of the best placement, last first
    cursor: Record  # a PAUSE: a point of the route at which one could begin
    totals: Record


def new_duty_timer(drivers: Sequence[Driver], steps: int) -> DutyTimer:
    """For duties of at most that many `steps`."""
    hours, breaks = [], list[tuple[float, float, float]]()
    for own, rest, longest, driven in drivers:
        limits = (rest.after, rest.duration) if rest else (math.inf, 0.0)
        hours.append((len(breaks), len(breaks) + len(own), *limits, math.inf if longest is None else longest, driven))
        breaks += [(owed.duration, owed.earliest, owed.latest) for owed in own]
    pauses = table(_MOST_EXPANSIONS[1] + 2, PAUSE)
    stack = table(len(pauses) + 8 * steps, PAUSE)
    rules = filled(HOURS, hours), filled(BREAK, breaks)
    return DutyTimer(table(steps, STEP), *rules, stack, pauses, single(PAUSE), single(TOTALS))


def pause_times(timer: DutyTimer, ends: Sequence[float]) -> Iterator[tuple[int, float, float]]:
    """For the last placement and these `ends` of its steps: the step after each pause, and the pause's own times."""
    step, shift = 0, 0.0
    for pause in timer.pauses[: timer.totals.pauses][::-1][1:]:
        if pause.step != step:
            step, shift = int(pause.step), ends[pause.step - 1]
        shift = max(shift, pause.earliest - pause.offset)
        start = float(max(shift + pause.offset, pause.opens))
        yield step, start, start + float(pause.duration)


@compiled
def add_step(timer: DutyTimer, drive: float, earliest: float, latest: float, duration: float) -> Record:
    """Set `timer.totals.steps` to 0 before the first."""
    step = timer.steps[timer.totals.steps]
    step.drive, step.gap, step.earliest, step.latest, step.duration = drive, drive, earliest, latest, duration
    step.waits = False
    timer.totals.steps += 1
    return step


@compiled
def pauses_owed(timer: DutyTimer, hours: Record, driving: float, leaves_by: float, ends_from: float) -> float:
    """The least time that a duty spends on pauses."""
    rests = _stints(hours, hours.driven + driving) - 1
    owed = rests * hours.rest
    for index in range(hours.first_break, hours.end_break):
        wanted = timer.breaks[index]
        if leaves_by < wanted.earliest + wanted.duration - NOISE and ends_from > wanted.latest + NOISE:
            owed += wanted.duration
    for index in range(hours.first_break, hours.end_break if rests else 0):  # each may also be one of the rests
        wanted = timer.breaks[index]
        if leaves_by < wanted.earliest + wanted.duration - NOISE and ends_from > wanted.latest + NOISE:
            owed -= min(wanted.duration, hours.rest)
    return max(owed, rests * hours.rest)


@compiled
def place_breaks(timer: DutyTimer, hours: Record) -> float:
    """Fold the pauses that are owed into the steps, and return the shortest duty; infinite if none was found."""
    totals = timer.totals
    totals.stacked = totals.pauses = 0
    totals.duty, totals.score = hours.longest + 3 * NOISE, np.inf
    if not _time_tails(timer):
        return np.inf
    _leave(timer, hours)
    expansions = 0
    while totals.stacked and expansions < (_MOST_EXPANSIONS[0] if totals.pauses else _MOST_EXPANSIONS[1]):
        top = timer.stack[totals.stacked - 1]
        if top.expanded or not _promising(timer, hours, top):
            totals.stacked -= 1
        else:
            top.expanded, expansions = True, expansions + 1
            _expand(timer, hours, totals.stacked - 1)
    if totals.pauses == 0:
        return np.inf
    _fold(timer)
    return totals.duty


@compiled
def _stints(hours: Record, driving: float) -> int:
    """Into how many parts rests must cut that much driving."""
    return 1 if driving <= hours.rest_after + NOISE else math.ceil((driving - NOISE) / hours.rest_after)


@compiled
def _time_tails(timer: DutyTimer) -> bool:
    """Return whether the steps are on time without any pause."""
    duration, finish, latest, to_drive, drive, on_time = 0.0, -np.inf, np.inf, 0.0, 0.0, True
    for index in range(timer.totals.steps - 1, -1, -1):
        step = timer.steps[index]
        duration, latest = duration + drive + step.duration, min(step.latest, latest - drive - step.duration)
        finish, to_drive, drive = max(finish, step.earliest + duration), to_drive + drive, step.drive
        step.tail_duration, step.tail_finish, step.tail_latest, step.to_drive = duration, finish, latest, to_drive
        on_time &= step.earliest <= latest + NOISE
    return on_time


@compiled
def _leave(timer: DutyTimer, hours: Record) -> None:
    """Begin a placement for each number of breaks that leaving late may excuse."""
    first, leaves = timer.steps[0], timer.steps[0].earliest
    for owed in range(hours.first_break, hours.end_break + 1):
        pause = timer.stack[timer.totals.stacked]
        pause.step, pause.previous, pause.owed, pause.earliest, pause.opens = 1, NONE, owed, leaves, -np.inf
        pause.position, pause.offset, pause.duration, pause.driven = 0.0, 0.0, 0.0, hours.driven
        pause.head_duration, pause.head_finish = first.duration, leaves + first.duration
        pause.head_latest = first.latest
        if leaves <= first.latest + NOISE:
            _offer(timer, hours, pause)
        if owed < hours.end_break:
            leaves = max(leaves, timer.breaks[owed].earliest + timer.breaks[owed].duration)


@compiled
def _expand(timer: DutyTimer, hours: Record, index: int) -> None:
    """Try each next pause after the one at `index` in the stack."""
    last, cursor = timer.stack[index], timer.cursor
    cursor.previous, cursor.owed, cursor.driven = index, last.owed, last.driven
    cursor.position, cursor.offset = last.position, last.offset + last.duration
    cursor.head_duration, cursor.head_finish, cursor.head_latest = (
        last.head_duration,
        last.head_finish,
        last.head_latest,
    )
    breaking = last.owed < hours.end_break
    resting = _stints(hours, last.driven + _left_to_drive(timer, last.step, last.position)) > 1
    for number in range(last.step, timer.totals.steps):
        step, cursor.step = timer.steps[number], number
        farthest = min(step.drive, cursor.position + hours.rest_after - cursor.driven + NOISE / 2)
        if breaking and cursor.head_finish > timer.breaks[last.owed].latest + NOISE:
            return
        if resting and cursor.driven + farthest - cursor.position > NOISE:
            _pause(timer, hours, farthest, farthest, hours.rest, NONE)
        if breaking:
            duration = timer.breaks[last.owed].duration
            _pause(timer, hours, cursor.position, farthest, duration, last.owed)
            if resting:  # as early as it can count as a rest without making another one necessary
                left = _left_to_drive(timer, number, farthest)
                nearest = max(cursor.position, farthest + left - _stints(hours, left) * hours.rest_after)
                _pause(timer, hours, nearest, farthest, max(duration, hours.rest), last.owed)
                if nearest < farthest and _stints(hours, left) > 1:  # which leaves the next rests a choice
                    _pause(timer, hours, farthest, farthest, max(duration, hours.rest), last.owed)
        if farthest < step.drive:
            return
        drive = step.drive - cursor.position
        _append(cursor, drive, step.earliest, step.latest, step.duration)
        cursor.driven, cursor.position, cursor.offset = cursor.driven + drive, 0.0, 0.0


@compiled
def _pause(timer: DutyTimer, hours: Record, nearest: float, farthest: float, duration: float, owed: int) -> None:
    """Offer a pause between two positions in the cursor's drive. It is the break `owed`, or else just a rest."""
    cursor, drive = timer.cursor, nearest - timer.cursor.position
    opens, latest, last = -np.inf, np.inf, timer.stack[cursor.previous]
    if owed != NONE:
        opens, latest = max(timer.breaks[owed].earliest, last.opens + last.duration), timer.breaks[owed].latest
    if max(cursor.head_finish + drive, opens) > latest + NOISE or timer.totals.stacked == len(timer.stack):
        return
    pause = timer.stack[timer.totals.stacked]
    pause.step, pause.previous, pause.owed = cursor.step, cursor.previous, cursor.owed + (owed != NONE)
    pause.position, pause.offset, pause.duration = nearest, cursor.offset + drive, duration
    pause.earliest, pause.latest, pause.opens = opens - (farthest - nearest), latest, opens
    pause.driven = 0.0 if duration >= hours.rest else cursor.driven + drive
    pause.head_duration, pause.head_finish = cursor.head_duration, cursor.head_finish
    pause.head_latest = cursor.head_latest
    _append(pause, drive, pause.earliest, latest, duration)
    _offer(timer, hours, pause)


@compiled
def _append(head: Record, drive: float, earliest: float, latest: float, duration: float) -> None:
    head.head_latest = min(head.head_latest, latest - drive - head.head_duration)
    head.head_finish = max(head.head_finish + drive, earliest) + duration
    head.head_duration += drive + duration


@compiled
def _left_to_drive(timer: DutyTimer, step: int, position: float) -> float:
    return timer.steps[step].drive - position + timer.steps[step].to_drive


@compiled
def _whole(timer: DutyTimer, pause: Record) -> tuple[float, float, float]:
    """The three numbers of the whole duty, if no pause follows this one."""
    step = timer.steps[pause.step]
    drive = step.drive - pause.position
    finish = max(pause.head_finish + drive + step.tail_duration, step.tail_finish)
    latest = min(pause.head_latest, step.tail_latest - drive - pause.head_duration)
    return pause.head_duration + drive + step.tail_duration, finish, latest


@compiled
def _promising(timer: DutyTimer, hours: Record, pause: Record) -> bool:
    """Whether further pauses after this one could give a shorter duty than the best so far."""
    duration, finish, latest = _whole(timer, pause)
    more = (_stints(hours, pause.driven + _left_to_drive(timer, pause.step, pause.position)) - 1) * hours.rest
    if more == 0 and pause.owed < hours.end_break:
        more = timer.breaks[pause.owed].duration
    return more > 0 and max(duration + more, finish - latest) < timer.totals.duty - NOISE


@compiled
def _offer(timer: DutyTimer, hours: Record, pause: Record) -> None:
    """For the pause just above the stack: keep its placement if that is complete and the best, and stack it."""
    step, totals = timer.steps[pause.step], timer.totals
    if pause.head_finish + step.drive - pause.position > step.tail_latest + NOISE:
        return
    duration, finish, latest = _whole(timer, pause)
    ends_by = timer.breaks[pause.owed].latest if pause.owed < hours.end_break else np.inf
    rested = _stints(hours, pause.driven + _left_to_drive(timer, pause.step, pause.position)) == 1
    if rested and finish <= ends_by + NOISE:
        waiting = finish - min(latest, ends_by - duration)
        duty = max(duration, waiting)
        score = duty + _TIE * (max(waiting, -duration) - step.waits * pause.duration)
        if duty <= hours.longest + NOISE and score < totals.score:
            totals.duty, totals.score, totals.ends_by = duty, score, ends_by
            _keep(timer)
    pause.expanded = False
    totals.stacked += _promising(timer, hours, pause)


@compiled
def _keep(timer: DutyTimer) -> None:
    index, timer.totals.pauses = timer.totals.stacked, 0
    while index != NONE:
        timer.pauses[timer.totals.pauses] = timer.stack[index]
        index, timer.totals.pauses = timer.stack[index].previous, timer.totals.pauses + 1


@compiled
def _fold(timer: DutyTimer) -> None:
    steps, totals = timer.steps, timer.totals
    steps[0].earliest = timer.pauses[totals.pauses - 1].earliest
    steps[totals.steps - 1].latest = min(
        steps[totals.steps - 1].latest, totals.ends_by - steps[totals.steps - 1].duration
    )
    for index in range(totals.pauses - 1):
        pause = timer.pauses[index]
        before, step = steps[pause.step - 1], steps[pause.step]
        step.gap = max(step.gap, step.drive - pause.position + pause.offset + pause.duration)
        step.earliest = max(step.earliest, pause.earliest + step.gap - pause.offset)
        before.latest = min(before.latest, pause.latest - pause.offset - before.duration)
