"""Undo: a leg and its stops are saved the first time an iteration touches them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.kernel.legs import NOWHERE, Routes
from scheduling.jit import Record, Table, compiled, single


class Journal(NamedTuple):
    stops: Table  # as they were; valid for touched legs only
    legs: Table
    touched: NDArray[np.int64]  # the first `tally.legs` entries
    tally: Record


def new_journal(routes: Routes) -> Journal:
    touched = np.zeros(len(routes.legs), np.int64)
    return Journal(routes.stops.copy(), routes.legs.copy(), touched, single([("legs", "i8")]))


@compiled
def touch(routes: Routes, journal: Journal, index: int) -> Record:
    """Return a leg that is about to change."""
    leg = routes.legs[index]
    if not leg.touched:
        journal.legs[index] = leg
        _copy_stops(routes.stops, journal.stops, leg.opening)
        journal.touched[journal.tally.legs] = index
        journal.tally.legs += 1
        leg.touched = True
    return leg


@compiled
def commit(routes: Routes, journal: Journal) -> None:
    for entry in range(journal.tally.legs):
        leg = routes.legs[journal.touched[entry]]
        leg.touched = leg.ruined = False
    journal.tally.legs = 0


@compiled
def roll_back(routes: Routes, journal: Journal) -> None:
    """Restore the touched legs. Stops that were on no leg before are the caller's to reset."""
    for entry in range(journal.tally.legs):
        index = journal.touched[entry]
        routes.legs[index] = journal.legs[index]
        routes.legs[index].ruined = False
        _copy_stops(journal.stops, routes.stops, routes.legs[index].opening)
    journal.tally.legs = 0


@compiled
def _copy_stops(source: Table, target: Table, stop: int) -> None:
    while stop != NOWHERE:
        target[stop] = source[stop]
        stop = source[stop].next
