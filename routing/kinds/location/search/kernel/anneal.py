"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.location.search.kernel.arrays import VANS, Kernel, State
from routing.kinds.location.search.kernel.moves import FAILED, drop_empty_visits, move, open_satellite
from routing.kinds.location.search.kernel.trucks import carry, survey, truck_fits
from routing.kinds.location.search.kernel.vans import evict, insert, settle
from routing.search.kernel.journal import commit, touch
from routing.search.kernel.legs import NOWHERE, refresh
from routing.search.kernel.loading import update_loading
from routing.search.kernel.removal import RANDOM, RELATED_IN_SPACE, choose_ranked, choose_strings
from routing.search.kernel.unserved import cost_with_absences, count_absence, raise_absence_weights
from routing.search.kernel.walk import annealer, leave_out, retry, sort_in, timetable_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each with its least share. The orders of insertion are the rows of the kernel's priorities.
REMOVALS = {"strings": 0.7, "related": 0.1, "random": 0.02}
INSERTIONS = {"random": 0.3, "largest": 0.25, "farthest": 0.15, "nearest": 0.05}
STRINGS, RELATED, AT_RANDOM = range(len(REMOVALS))

_ORDER_NOISE = 0.15  # of priorities, which run from 0 to 1
_NEW_VAN = 0.03  # the chance that the first customer gets one, which no single customer would be worth


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit, but for overloads that have a price."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    state, totals, stops, legs = kernel.state, kernel.state.totals, kernel.state.routes.stops, kernel.state.routes.legs
    totals.cost = totals.trunk = totals.unserved = totals.absence = 0.0
    totals.absent, totals.horizon, fits = 0, state.params.trucks, True
    for index in range(len(legs)):
        leg = touch(state.routes, state.journal, index)
        refresh(state.routes, leg)
        if index >= state.params.trucks and leg.size > 0:
            totals.cost, totals.horizon = totals.cost + state.levels[VANS].fixed_cost + leg.distance, index + 1
            fits &= leg.room >= 0
        fits &= leg.distance < state.params.no_road
    for customer in range(state.params.customers):
        if stops[customer].leg == NOWHERE:
            count_absence(totals, state.requests[customer], 1.0)
            leave_out(kernel.walk, customer)
        else:
            carry(state, customer, stops[customer].link, 1)
            legs[stops[customer].leg].area += stops[customer].area
    survey(state)
    fits &= _stowed(state, False) & _stowed(state, True)
    commit(state.routes, state.journal)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    state, control, search, rng, queue = kernel.state, kernel.control, kernel.search, kernel.rng, kernel.walk.pending
    survey(state)
    search.pending, search.forced = retry(kernel.walk, rng, control.retries), NOWHERE
    search.free = search.barred = NOWHERE
    search.blink = control.reckless_blink if uniform(rng) < control.reckless else control.blink
    limit, retried = limit if control.opens == control.closes else np.inf, search.pending
    near = move(kernel, scope)
    control.opens = control.closes = NOWHERE
    if near == FAILED:
        return search.pending, False
    for entry in range(retried):
        count_absence(state.totals, state.requests[queue[entry].request], -1.0)
    _ruin(kernel, removal, below(rng, state.params.customers) if near == NOWHERE else near)
    for entry in range(search.pending):
        sort_in(queue, entry, kernel.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(rng))
    for entry in range(search.pending):
        customer = queue[entry].request
        bound = min(
            limit - cost_with_absences(state.totals, control), control.unserved_price * state.requests[customer].weight
        )
        if not insert(kernel, customer, bound) and not (retried > 0 and _serve_anew(kernel, customer, bound)):
            count_absence(state.totals, state.requests[customer], 1.0)
            if cost_with_absences(state.totals, control) > limit:
                return search.pending, False
    drop_empty_visits(state, NOWHERE)
    fits = (
        _stowed(state, False)
        and cost_with_absences(state.totals, control) + timetable_cost(state.totals, control) <= limit
    )
    return search.pending, fits and _stowed(state, True)


@compiled
def _ruin(kernel: Kernel, removal: int, seed: int) -> None:
    state, rng, size = kernel.state, kernel.rng, 1 + below(kernel.rng, kernel.control.most_legs)
    if removal == STRINGS:
        count = choose_strings(state.routes, kernel.ruin, rng, seed, size)
    else:
        count = choose_ranked(
            state.routes, kernel.ruin, rng, RELATED_IN_SPACE if removal == RELATED else RANDOM, seed, 3 * size
        )
    if state.routes.stops[seed].leg != NOWHERE and kernel.search.forced == NOWHERE and uniform(rng) < _NEW_VAN:
        kernel.search.forced = state.routes.legs[state.routes.stops[seed].leg].base
    for entry in range(count):
        evict(kernel, kernel.ruin.chosen[entry])
    for entry in range(state.journal.tally.legs):
        if state.journal.touched[entry] >= state.params.trucks:
            settle(state, state.routes.legs[state.journal.touched[entry]])
    survey(state)


@compiled
def _serve_anew(kernel: Kernel, customer: int, bound: float) -> bool:
    """From a satellite that is opened for the purpose."""
    satellite, load = below(kernel.rng, kernel.state.params.satellites), kernel.state.routes.stops[customer].load
    return (
        kernel.state.facilities[satellite].uses == 0
        and open_satellite(kernel, satellite, load)
        and insert(kernel, customer, bound)
    )


@compiled
def _stowed(state: State, trucks: bool) -> bool:
    fits = True
    for entry in range(state.journal.tally.legs * state.loading.query.active):
        index = state.journal.touched[entry]
        if fits and index < state.params.trucks and trucks:
            fits = truck_fits(state, index)
        elif fits and index >= state.params.trucks and not trucks:
            fits = update_loading(state.loading, state.routes, state.routes.legs[index], state.totals)
    return fits


@compiled
def _tidy(kernel: Kernel) -> None:
    state, stops = kernel.state, kernel.state.routes.stops
    raise_absence_weights(kernel.walk, state.requests, kernel.control)
    for entry in range(state.totals.absent):  # undoing a move restores only the stops that were planned
        stops[kernel.walk.left_out[entry]].link = NOWHERE
    while state.totals.horizon > state.params.trucks and state.routes.legs[state.totals.horizon - 1].size == 0:
        state.totals.horizon -= 1


anneal = annealer("location", cost_with_absences, _propose, _tidy)
