"""The two entry points: `adopt` takes over a plan from Python, and `anneal` improves it for some iterations."""

import numpy as np

from routing.kinds.location.search.kernel.arrays import VANS, Kernel, State
from routing.kinds.location.search.kernel.moves import FAILED, drop_empty_visits, move, open_satellite
from routing.kinds.location.search.kernel.trucks import assign_load, truck_fits, update_first_level
from routing.kinds.location.search.kernel.vans import insert, refresh_van, remove
from routing.search.kernel.journal import commit, touch
from routing.search.kernel.legs import NOWHERE, refresh
from routing.search.kernel.loading import update_touched_loading
from routing.search.kernel.removal import RANDOM, RELATED_IN_SPACE, choose_ranked, choose_strings
from routing.search.kernel.unserved import cost_with_absences, count_absence, list_absent, raise_weights, refund_absent
from routing.search.kernel.walk import adopter, annealer, draw_blink, order_pending, retry_absent, schedule_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each with its least share. The orders of insertion are the rows of the kernel's priorities.
REMOVALS = {"strings": 0.7, "related": 0.1, "random": 0.02}
INSERTIONS = {"random": 0.3, "largest": 0.25, "farthest": 0.15, "nearest": 0.05}
STRINGS, RELATED, AT_RANDOM = range(len(REMOVALS))

_NEW_VAN = 0.03  # the chance that the first customer gets a new van, which no single customer would be worth


@compiled
def _derive(kernel: Kernel) -> bool:
    """Compute everything from freshly linked stops; return whether the plan is feasible but for priced overloads."""
    state, totals, stops, legs = kernel.state, kernel.state.totals, kernel.state.routes.stops, kernel.state.routes.legs
    totals.cost = totals.first_level = 0.0
    totals.idle_from, fits = state.params.trucks, True
    for index in range(len(legs)):
        leg = touch(state.routes, state.journal, index)
        refresh(state.routes, leg)
        if index >= state.params.trucks and leg.size > 0:
            totals.cost, totals.idle_from = totals.cost + state.levels[VANS].fixed_cost + leg.distance, index + 1
            fits &= leg.room >= 0
        fits &= leg.distance < state.params.no_road
    list_absent(state.routes, kernel.walk, state.requests)
    for customer in range(state.params.customers):
        if stops[customer].leg != NOWHERE:
            assign_load(state, customer, stops[customer].link, 1)
            legs[stops[customer].leg].area += stops[customer].area
    update_first_level(state)
    fits &= update_touched_loading(state, state.params.trucks) & _touched_trucks_fit(state)
    commit(state.routes, state.journal)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> bool:
    state, control, search, rng, walk = kernel.state, kernel.control, kernel.search, kernel.rng, kernel.walk
    update_first_level(state)
    retry_absent(walk, rng, control.retries)
    search.forced = search.free = search.barred = NOWHERE
    search.blink = draw_blink(control, rng)
    limit, retried = limit if control.opens == control.closes else np.inf, walk.step.pending
    near = move(kernel, scope)
    control.opens = control.closes = NOWHERE
    if near == FAILED:
        return False
    refund_absent(walk, state.requests, retried)
    _ruin(kernel, removal, below(rng, state.params.customers) if near == NOWHERE else near)
    order_pending(walk, rng, kernel.priorities, insertion)
    for entry in range(walk.step.pending):
        customer = walk.pending[entry].request
        absence = control.unserved_price * state.requests[customer].weight
        bound = min(limit - cost_with_absences(state.totals, control), absence)
        if not insert(kernel, customer, bound) and not (retried > 0 and _open_and_insert(kernel, customer, bound)):
            count_absence(state.totals, state.requests[customer], 1.0)
            if cost_with_absences(state.totals, control) > limit:
                return False
    drop_empty_visits(state, NOWHERE)
    if not update_touched_loading(state, state.params.trucks):
        return False
    cost = cost_with_absences(state.totals, control) + schedule_cost(state.totals, control)
    return cost <= limit and _touched_trucks_fit(state)


@compiled
def _ruin(kernel: Kernel, removal: int, centre: int) -> None:
    state, rng, size = kernel.state, kernel.rng, 1 + below(kernel.rng, kernel.control.most_legs)
    if removal == STRINGS:
        count = choose_strings(state.routes, kernel.ruin, rng, centre, size)
    else:
        method = RELATED_IN_SPACE if removal == RELATED else RANDOM
        count = choose_ranked(state.routes, kernel.ruin, rng, method, centre, 3 * size)
    if state.routes.stops[centre].leg != NOWHERE and kernel.search.forced == NOWHERE and uniform(rng) < _NEW_VAN:
        kernel.search.forced = state.routes.legs[state.routes.stops[centre].leg].base
    for entry in range(count):
        remove(kernel, kernel.ruin.chosen[entry])
    for entry in range(state.journal.counters.legs):
        if state.journal.touched[entry] >= state.params.trucks:
            refresh_van(state, state.routes.legs[state.journal.touched[entry]])
    update_first_level(state)


@compiled
def _open_and_insert(kernel: Kernel, customer: int, bound: float) -> bool:
    """Insert a customer after opening a random satellite for it."""
    satellite, load = below(kernel.rng, kernel.state.params.satellites), kernel.state.routes.stops[customer].load
    closed = kernel.state.facilities[satellite].uses == 0
    return closed and open_satellite(kernel, satellite, load) and insert(kernel, customer, bound)


@compiled
def _touched_trucks_fit(state: State) -> bool:
    fits = True
    for entry in range(state.journal.counters.legs * state.loading.query.active):
        index = state.journal.touched[entry]
        fits = fits and (index >= state.params.trucks or truck_fits(state, index))
    return fits


@compiled
def _after_iteration(kernel: Kernel) -> None:
    state, stops = kernel.state, kernel.state.routes.stops
    raise_weights(kernel)
    for entry in range(state.totals.absent):  # undoing a move restores only the stops that were planned
        stops[kernel.walk.left_out[entry]].link = NOWHERE
    while state.totals.idle_from > state.params.trucks and state.routes.legs[state.totals.idle_from - 1].size == 0:
        state.totals.idle_from -= 1


adopt = adopter("location", _derive)
anneal = annealer("location", cost_with_absences, _propose, _after_iteration)
