"""Servers that differ, such as named doors: each has its own uses, skills, opening hours and changeover.

A job's `pool` is then its use, such as unloading, and its `needs` are the skills that it asks for, as bits.
"""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from scheduling.compiled.jit import Record, Table, compiled, filled
from scheduling.heuristic.profiles import NOISE, NONE, PERIOD
from scheduling.heuristic.setups import Setups, new_setups, set_up_by

DOOR = [
    ("uses", "i8"),  # as bits
    ("skills", "i8"),
    ("changeover", "f8"),
    ("first_period", "i8"),  # it is open in periods[first_period:end_period]
    ("end_period", "i8"),
    ("worth", "i8"),  # of two free doors, a job takes the one that fewer others could want
    ("free_at", "f8"),
]


class DoorSpec(NamedTuple):
    uses: Collection[int]
    skills: int = 0
    open: Sequence[tuple[float, float]] | None = None
    changeover: float = 0.0


class DoorTable(NamedTuple):
    doors: Table
    periods: Table
    setups: Setups


def new_door_table(specs: Sequence[DoorSpec], setups: Setups | None = None) -> DoorTable:
    rows, periods = [], list[tuple[float, float]]()
    for uses, skills, hours, changeover in specs:
        first = len(periods)
        periods += sorted(hours or [(-math.inf, math.inf)])
        worth = len(uses) + 2 * skills.bit_count()
        rows.append((sum(1 << use for use in set(uses)), skills, changeover, first, len(periods), worth, 0.0))
    return DoorTable(filled(DOOR, rows), filled(PERIOD, periods), setups or new_setups(len(specs)))


@compiled
def suits(door: Record, use: int, needs: int) -> bool:
    return (door.uses >> use) & 1 == 1 and door.skills & needs == needs


@compiled
def set_free_at(table: DoorTable, time: float) -> None:
    for index in range(len(table.doors)):
        table.doors[index].free_at = time


@compiled
def first_door_start(table: DoorTable, job: Record, ready: float, skipped: int) -> float:
    """The first start from `ready` on at any door but `skipped`; infinite if all that suit have closed."""
    soonest = np.inf
    for index in range(len(table.doors)):
        if table.doors[index].free_at < soonest and index != skipped:
            soonest = min(soonest, _start_at(table, index, job, ready))
            if soonest <= ready:
                break
    return soonest


@compiled
def door_for(table: DoorTable, job: Record, start: float) -> int:
    """The door for a job that starts then, or NONE. Of equal ones it is that which has been free for longest."""
    if job.prefers != NONE and _start_at(table, job.prefers, job, start) <= start:
        return job.prefers
    chosen, worth, free_at = NONE, 1 << 30, np.inf
    for index in range(len(table.doors)):
        door = table.doors[index]
        better = door.worth < worth or (door.worth == worth and door.free_at < free_at)
        if better and door.free_at <= start and _start_at(table, index, job, start) <= start:
            chosen, worth, free_at = index, door.worth, door.free_at
    return chosen


@compiled
def last_door_start(table: DoorTable, index: int, job: Record, by: float) -> float:
    """The last start up to `by` at this door, going back in time: its `free_at` is the start of its next job."""
    door, last = table.doors[index], -np.inf
    by = min(by, door.free_at - door.changeover - job.duration)
    for entry in range(door.first_period, door.end_period):
        start = min(by, table.periods[entry].closes - job.duration)
        last = max(last, start) if start >= table.periods[entry].opens else last
    return last


@compiled
def _start_at(table: DoorTable, index: int, job: Record, ready: float) -> float:
    door = table.doors[index]
    if suits(door, job.pool, job.needs) and job.only in (NONE, index):
        ready = ready if job.setup == NONE else max(ready, set_up_by(table.setups, job, index))
        for entry in range(door.first_period, door.end_period):
            start = max(ready, door.free_at, table.periods[entry].opens)
            if start + job.duration <= table.periods[entry].closes + NOISE:
                return start
    return np.inf
