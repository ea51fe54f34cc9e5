"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.equipment.search.kernel.arrays import Kernel, State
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
from routing.search.kernel.unserved import count_absence, raise_absence_weights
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
    state, stops, whole = kernel.state, kernel.state.routes.stops, True
    for number in range(len(state.routes.legs)):
        leg = state.routes.legs[number]
        for tool in range(len(state.spare) * int(leg.size > 0)):
            add_use(state, tool, leg.date, drawn(state, leg, tool))
        if leg.size > 0:
            state.dates[leg.date].scanned = min(number + 2, state.dates[leg.date].end)
        fits = _fits(state, leg)
        measure(state, leg)
        if not fits:  # without a stop, the rest of its trip may take more room
            divide(state, leg)
            fits = _fits(state, leg)
        whole &= fits
    for request in range(state.params.requests):
        if stops[request].leg == NOWHERE:
            count_absence(state.totals, state.requests[request], 1.0)
            leave_out(kernel.walk, request)
        else:
            book(state, request, state.routes.legs[stops[request].leg].date)
    account(state)
    return whole


@compiled
def _fits(state: State, leg: Record) -> bool:
    stops, index, fits = state.routes.stops, state.routes.stops[leg.opening].next, True
    while index != leg.closing:
        if stops[index].fresh:
            set_out(state)
        fits, index = serve(state, stops[index]) and fits, stops[index].next
    return fits


@compiled
def _objective(totals: Record, control: Record) -> float:
    return totals.energy + control.unserved_price * totals.absence


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    state, control, search, rng, queue = kernel.state, kernel.control, kernel.search, kernel.rng, kernel.walk.pending
    _copy(state.use, state.kept)
    search.pending, search.hope = retry(kernel.walk, rng, control.retries), 0.0
    for entry in range(search.pending):
        count_absence(state.totals, state.requests[queue[entry].request], -1.0)
        state.routes.stops[queue[entry].request].booked = NOWHERE
    search.blink = control.reckless_blink if uniform(rng) < control.reckless else control.blink
    search.release, search.moved = 0.0 if scope == FIXED else 1.0 if scope == ALL_FREE else 0.25, NOWHERE
    seed = draw_seed(kernel)
    if seed != NOWHERE and scope == REBOOK:
        rebook(kernel, seed)
    elif seed != NOWHERE:
        if scope >= TRADE_TRIPS:
            trade(kernel, scope, seed)
        if scope < TRADE_TRIPS or uniform(rng) < 0.5:
            ruin(kernel, removal, seed)
    _divide_touched(state)
    for entry in range(search.pending):
        sort_in(queue, entry, kernel.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(rng))
    for entry in range(search.pending):
        request = queue[entry].request
        free = state.routes.stops[request].booked == NOWHERE
        if not insert(kernel, request, control.unserved_price * state.requests[request].weight if free else np.inf):
            if not free:
                return search.pending, False
            count_absence(state.totals, state.requests[request], 1.0)
        if entry < search.pending - 1 and _objective(state.totals, control) - search.hope > limit:
            return search.pending, False
    _divide_touched(state)
    accepted = _objective(state.totals, control) <= limit
    if accepted:
        account(state)
    return search.pending, accepted


@compiled
def _divide_touched(state: State) -> None:
    for entry in range(state.journal.tally.legs):
        divide(state, state.routes.legs[state.journal.touched[entry]])


@compiled
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for pool in range(source.shape[0]):
        for date in range(source.shape[1]):
            target[pool, date] = source[pool, date]


@compiled
def _tidy(kernel: Kernel) -> None:
    if not kernel.walk.step.accepted:
        _copy(kernel.state.kept, kernel.state.use)
    raise_absence_weights(kernel.walk, kernel.state.requests, kernel.control)


anneal = annealer("equipment", _objective, _propose, _tidy)
