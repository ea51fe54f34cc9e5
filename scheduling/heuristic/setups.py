"""What keeps a job from a door because of other jobs: setup times by sequence, and lags between two doors.

A row of `ready` holds a time for each door. A job *waits* for some rows. When it ends at a door it *sets* some, to its
end plus the `times` from that door to each other.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table, compiled, single, table
from scheduling.heuristic.profiles import NONE

SETUP = [
    ("waits", "i8"),  # a row of `ready`, or NONE
    ("sets", "i8"),
    ("times", "i8"),  # the matrix with which it does
    ("next", "i8"),  # of the same job
]
Matrix = NDArray[np.float64]


class Setups(NamedTuple):
    entries: Table
    ready: Matrix  # (rows, doors)
    initial: Matrix  # likewise, before any job; infinite at a door that is barred
    times: Matrix  # (matrices, doors, doors); minus infinity where one door has no bearing on the other
    totals: Record


def new_setups(doors: int, entries: int = 0, initial: Sequence[Matrix] = (), times: Sequence[Matrix] = ()) -> Setups:
    rows, matrices = np.array(initial, float).reshape(len(initial), doors), np.array(times, float)
    totals = single([("entries", "i8")])
    return Setups(table(entries, SETUP), rows.copy(), rows, matrices.reshape(len(times), doors, doors), totals)


@compiled
def add_setup(setups: Setups, job: Record, waits: int, sets: int, times: int) -> None:
    index = job.setup
    while index != NONE:
        if setups.entries[index].waits == waits and setups.entries[index].sets == sets:
            return
        index = setups.entries[index].next
    entry = setups.entries[setups.totals.entries]
    entry.waits, entry.sets, entry.times, entry.next = waits, sets, times, job.setup
    job.setup = setups.totals.entries
    setups.totals.entries += 1


@compiled
def reset_setups(setups: Setups) -> None:
    for index in range(setups.totals.entries):
        row = setups.entries[index].waits
        for door in range(setups.ready.shape[1] * (row != NONE)):
            setups.ready[row, door] = setups.initial[row, door]


@compiled
def set_up_by(setups: Setups, job: Record, door: int) -> float:
    """When the job could start at this door."""
    ready, index = -np.inf, job.setup
    while index != NONE:
        entry = setups.entries[index]
        ready, index = ready if entry.waits == NONE else max(ready, setups.ready[entry.waits, door]), entry.next
    return ready


@compiled
def leave_door(setups: Setups, job: Record) -> None:
    index = job.setup
    while index != NONE:
        entry = setups.entries[index]
        for door in range(setups.ready.shape[1] * (entry.sets != NONE)):
            ready = job.start + job.duration + setups.times[entry.times, job.door, door]
            setups.ready[entry.sets, door] = max(setups.ready[entry.sets, door], ready)
        index = entry.next
