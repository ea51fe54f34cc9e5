"""The two entry points: `adopt` takes over a plan from Python, and `anneal` improves it for some iterations."""

import numpy as np

from routing.kinds.equipment.search.kernel import moves
from routing.kinds.equipment.search.kernel.arrays import Kernel, State
from routing.kinds.equipment.search.kernel.insertion import insert
from routing.kinds.equipment.search.kernel.pools import add_use, depot_demand, set_date, update_cost
from routing.kinds.equipment.search.kernel.trips import extend_trip, refresh_leg, split_leg, start_trip
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import count_absence, list_absent, raise_weights, refund_absent
from routing.search.kernel.walk import adopter, annealer, draw_blink, order_pending, retry_absent
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

# Each with its least share. These orders are the rows of the kernel's priorities.
INSERTIONS = {"random": 0.4, "largest": 0.2, "farthest": 0.2, "nearest": 0.05, "tightest": 0.1}


@compiled
def _derive(kernel: Kernel) -> bool:
    """Compute everything from freshly linked stops, given zeroed totals and uses; return whether the trips fit."""
    state, stops, whole = kernel.state, kernel.state.routes.stops, True
    for number in range(len(state.routes.legs)):
        leg = state.routes.legs[number]
        for tool in range(len(state.spare) * int(leg.size > 0)):
            add_use(state, tool, leg.date, depot_demand(state, leg, tool))
        if leg.size > 0:
            state.dates[leg.date].scanned = min(number + 2, state.dates[leg.date].end)
        fits = _fits(state, leg)
        refresh_leg(state, leg)
        if not fits:  # without a stop, the rest of its trip may take more room
            split_leg(state, leg)
            fits = _fits(state, leg)
        whole &= fits
    list_absent(state.routes, kernel.walk, state.requests)
    for request in range(state.params.requests):
        if stops[request].leg != NOWHERE:
            set_date(state, request, state.routes.legs[stops[request].leg].date)
    update_cost(state)
    return whole


@compiled
def _fits(state: State, leg: Record) -> bool:
    stops, index, fits = state.routes.stops, state.routes.stops[leg.opening].next, True
    while index != leg.closing:
        if stops[index].fresh:
            start_trip(state)
        fits, index = extend_trip(state, stops[index]) and fits, stops[index].next
    return fits


@compiled
def _objective(totals: Record, control: Record) -> float:
    return totals.energy + control.unserved_price * totals.absence


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> bool:
    state, control, search, rng, walk = kernel.state, kernel.control, kernel.search, kernel.rng, kernel.walk
    _copy(state.use, state.kept)
    retry_absent(walk, rng, control.retries)
    refund_absent(walk, state.requests, walk.step.pending)
    for entry in range(walk.step.pending):
        state.routes.stops[walk.pending[entry].request].start_date = NOWHERE
    search.blink = draw_blink(control, rng)
    search.free_rate = 0.0 if scope == moves.FIXED else 1.0 if scope == moves.ALL_FREE else 0.25
    search.moved, search.recoverable = NOWHERE, 0.0
    centre = moves.draw_centre(kernel)
    if centre != NOWHERE and scope == moves.OTHER_DATE:
        moves.change_date(kernel, centre)
    elif centre != NOWHERE:
        if scope >= moves.TRADE_TRIPS:
            moves.trade(kernel, scope, centre)
        if scope < moves.TRADE_TRIPS or uniform(rng) < 0.5:
            moves.ruin(kernel, removal, centre)
    _split_touched(state)
    order_pending(walk, rng, kernel.priorities, insertion)
    for entry in range(walk.step.pending):
        request = walk.pending[entry].request
        free = state.routes.stops[request].start_date == NOWHERE
        if not insert(kernel, request, control.unserved_price * state.requests[request].weight if free else np.inf):
            if not free:
                return False
            count_absence(state.totals, state.requests[request], 1.0)
        if entry < walk.step.pending - 1 and _objective(state.totals, control) - search.recoverable > limit:
            return False
    _split_touched(state)
    accepted = _objective(state.totals, control) <= limit
    if accepted:
        update_cost(state)
    return accepted


@compiled
def _split_touched(state: State) -> None:
    for entry in range(state.journal.counters.legs):
        split_leg(state, state.routes.legs[state.journal.touched[entry]])


@compiled
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for pool in range(source.shape[0]):
        for date in range(source.shape[1]):
            target[pool, date] = source[pool, date]


@compiled
def _after_iteration(kernel: Kernel) -> None:
    if not kernel.walk.step.accepted:
        _copy(kernel.state.kept, kernel.state.use)
    raise_weights(kernel)


adopt = adopter("equipment", _derive)
anneal = annealer("equipment", _objective, _propose, _after_iteration)
