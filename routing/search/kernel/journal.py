"""The undo log: a leg and its stops are copied the first time that an iteration touches them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.legs import NOWHERE, Routes
from scheduling.compiled.jit import Record, Table, compiled, single


class Journal(NamedTuple):
    stops: Table  # as they were; valid for touched legs only
    legs: Table
    touched: NDArray[np.int64]  # the numbers of the touched legs, in its first `counters.legs` entries
    counters: Record  # also this journal's `mark`, a bit of `leg.touched`, and whether a nested one is `open`


def new_journal(routes: Routes, depth: int = 0) -> Journal:
    """Journals nest: one of greater `depth` undoes a part of what the outer ones undo. Touch a leg in those first."""
    counters = single([("legs", "i8"), ("mark", "u1"), ("open", "?")], mark=1 << depth)
    return Journal(routes.stops.copy(), routes.legs.copy(), np.zeros(len(routes.legs), np.int64), counters)


@compiled
def touch(routes: Routes, journal: Journal, index: int) -> Record:
    """Save a leg that is about to change, and return it."""
    leg = routes.legs[index]
    if not leg.touched & journal.counters.mark:
        journal.legs[index] = leg
        _copy_stops(routes.stops, journal.stops, leg.opening)
        journal.touched[journal.counters.legs] = index
        journal.counters.legs += 1
        leg.touched |= journal.counters.mark
    return leg


@compiled
def commit(routes: Routes, journal: Journal) -> None:
    for entry in range(journal.counters.legs):
        leg = routes.legs[journal.touched[entry]]
        leg.touched, leg.ruined = leg.touched ^ journal.counters.mark, False
    journal.counters.legs = 0


@compiled
def roll_back(routes: Routes, journal: Journal) -> None:
    """Restore the touched legs, and unplan the stops that were on no leg before."""
    for entry in range(journal.counters.legs):
        stop = routes.legs[journal.touched[entry]].opening
        while stop != NOWHERE:
            routes.stops[stop].leg = NOWHERE
            stop = routes.stops[stop].next
    for entry in range(journal.counters.legs):
        index = journal.touched[entry]
        routes.legs[index] = journal.legs[index]
        routes.legs[index].ruined = False
        _copy_stops(journal.stops, routes.stops, routes.legs[index].opening)
    journal.counters.legs = 0


@compiled
def reordered(routes: Routes, journal: Journal, index: int) -> bool:
    """Whether a touched leg has other stops than before, in another order or at other places."""
    stop = routes.legs[index].opening
    while stop != routes.legs[index].closing:
        if routes.stops[stop].next != journal.stops[stop].next or routes.stops[stop].place != journal.stops[stop].place:
            return True
        stop = routes.stops[stop].next
    return False


@compiled
def any_reordered(routes: Routes, journal: Journal) -> bool:
    changed = False
    for entry in range(journal.counters.legs):
        changed = changed or reordered(routes, journal, journal.touched[entry])
    return changed


@compiled
def _copy_stops(source: Table, target: Table, stop: int) -> None:
    while stop != NOWHERE:
        target[stop] = source[stop]
        stop = source[stop].next
