"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.equipment.search.kernel.arrays import Day, Kernel
from routing.kinds.equipment.search.kernel.insertion import insert
from routing.kinds.equipment.search.kernel.moves import (
    ALL_FREE,
    FIXED,
    REBOOK,
    TRADE_TRIPS,
    draw_seed,
    rebook,
    ruin,
    trade,
)
from routing.kinds.equipment.search.kernel.pools import account, add_use, book, drawn
from routing.kinds.equipment.search.kernel.trips import divide, measure, serve, set_out
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import count_absence, grow_impatient
from routing.search.kernel.walk import annealer, leave_out, retry, sort_in
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

# Each with its least share. These orders are the rows of the kernel's priorities.
INSERTIONS = {"random": 0.4, "largest": 0.2, "farthest": 0.2, "nearest": 0.05, "tightest": 0.1}

_ORDER_NOISE = 0.15  # of priorities, which run from 0 to 1


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops, with all totals and uses at zero; return whether the trips fit."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    day, stops, whole = kernel.day, kernel.day.routes.stops, True
    for number in range(len(day.routes.legs)):
        leg = day.routes.legs[number]
        for tool in range(len(day.spare) * int(leg.size > 0)):
            add_use(day, tool, leg.date, drawn(day, leg, tool))
        if leg.size > 0:
            day.dates[leg.date].scanned = min(number + 2, day.dates[leg.date].end)
        fits = _fits(day, leg)
        measure(day, leg)
        if not fits:  # without a stop, the rest of its trip may take more room
            divide(day, leg)
            fits = _fits(day, leg)
        whole &= fits
    for request in range(day.terms.requests):
        if stops[request].leg == NOWHERE:
            count_absence(day.totals, day.requests[request], 1.0)
            leave_out(kernel.walk, request)
        else:
            book(day, request, day.routes.legs[stops[request].leg].date)
    account(day)
    return whole


@compiled
def _fits(day: Day, leg: Record) -> bool:
    stops, index, fits = day.routes.stops, day.routes.stops[leg.opening].next, True
    while index != leg.closing:
        if stops[index].fresh:
            set_out(day)
        fits, index = serve(day, stops[index]) and fits, stops[index].next
    return fits


@compiled
def _objective(totals: Record, control: Record) -> float:
    return totals.energy + control.unserved_price * totals.absence


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    day, control, search, stream, queue = kernel.day, kernel.control, kernel.search, kernel.stream, kernel.walk.pending
    _copy(day.use, day.kept)
    search.pending, search.hope = retry(kernel.walk, stream, control.retries), 0.0
    for entry in range(search.pending):
        count_absence(day.totals, day.requests[queue[entry].request], -1.0)
        day.routes.stops[queue[entry].request].booked = NOWHERE
    search.blink = control.reckless_blink if uniform(stream) < control.reckless else control.blink
    search.release, search.moved = 0.0 if scope == FIXED else 1.0 if scope == ALL_FREE else 0.25, NOWHERE
    seed = draw_seed(kernel)
    if seed != NOWHERE and scope == REBOOK:
        rebook(kernel, seed)
    elif seed != NOWHERE:
        if scope >= TRADE_TRIPS:
            trade(kernel, scope, seed)
        if scope < TRADE_TRIPS or uniform(stream) < 0.5:
            ruin(kernel, removal, seed)
    _divide_touched(day)
    for entry in range(search.pending):
        sort_in(queue, entry, kernel.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(stream))
    for entry in range(search.pending):
        request = queue[entry].request
        free = day.routes.stops[request].booked == NOWHERE
        if not insert(kernel, request, control.unserved_price * day.requests[request].weight if free else np.inf):
            if not free:
                return search.pending, False
            count_absence(day.totals, day.requests[request], 1.0)
        if entry < search.pending - 1 and _objective(day.totals, control) - search.hope > limit:
            return search.pending, False
    _divide_touched(day)
    accepted = _objective(day.totals, control) <= limit
    if accepted:
        account(day)
    return search.pending, accepted


@compiled
def _divide_touched(day: Day) -> None:
    for entry in range(day.journal.tally.legs):
        divide(day, day.routes.legs[day.journal.touched[entry]])


@compiled
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for pool in range(source.shape[0]):
        for date in range(source.shape[1]):
            target[pool, date] = source[pool, date]


@compiled
def _tidy(kernel: Kernel) -> None:
    if not kernel.walk.step.accepted:
        _copy(kernel.day.kept, kernel.day.use)
    grow_impatient(kernel.walk, kernel.day.requests, kernel.control)


anneal = annealer("equipment", _objective, _propose, _tidy)
