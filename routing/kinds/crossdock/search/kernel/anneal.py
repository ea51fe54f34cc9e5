"""The two entry points: `adopt` takes over a plan from Python, and `anneal` improves it for some iterations."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import Kernel
from routing.kinds.crossdock.search.kernel.dock import touched_legs_fit
from routing.kinds.crossdock.search.kernel.edits import count_transfer, in_use, refresh_touched
from routing.kinds.crossdock.search.kernel.exchange import exchange
from routing.kinds.crossdock.search.kernel.recreate import absence_weight, objective, recreate
from routing.kinds.crossdock.search.kernel.ruin import EXCHANGE, ruin
from routing.kinds.crossdock.search.kernel.rules import update_schedule
from routing.kinds.crossdock.search.kernel.shortlist import next_idle
from routing.search.kernel.journal import commit, touch
from routing.search.kernel.legs import NOWHERE, refresh
from routing.search.kernel.loading import update_touched_loading
from routing.search.kernel.walk import adopter, annealer, draw_blink, leave_out, retry_absent, schedule_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below

_RETRIES = 32  # requests left out that an iteration tries, so that its length stays bounded
_EXCHANGE_CUT = 0.3  # the part of the annealing margin that an exchange loses: it does not seek the cheapest way


@compiled
def _derive(kernel: Kernel) -> bool:
    """Compute everything from freshly linked stops; return whether the plan is feasible given unlimited doors."""
    state = kernel.state
    totals, legs = state.totals, state.routes.legs
    totals.cost = totals.transferred = totals.lateness = totals.penalty = 0.0
    totals.idle_from = 0
    for index in range(len(legs)):
        refresh(state.routes, touch(state.routes, state.journal, index))
    for vehicle in range(state.params.vehicles):
        if in_use(state, vehicle):
            totals.cost += state.params.fixed_cost + legs[2 * vehicle].distance + legs[2 * vehicle + 1].distance
            totals.idle_from = vehicle + 1
    for request in range(state.params.requests):
        count_transfer(state, request, 1)
    _list_absent(kernel)
    fits = update_touched_loading(state, 0) and touched_legs_fit(state)
    if fits:
        update_schedule(kernel, np.inf, True)
    commit(state.routes, state.journal)
    return fits


@compiled
def _list_absent(kernel: Kernel) -> None:
    """List the requests that lack an end, or both, and weigh them as `unserved`."""
    state, stops = kernel.state, kernel.state.routes.stops
    state.totals.unserved, state.totals.absent = 0.0, 0
    for request in range(state.params.requests):
        if NOWHERE in (stops[request].leg, stops[request + state.params.requests].leg):
            state.totals.unserved += absence_weight(state, request)
            leave_out(kernel.walk, request)


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> bool:
    """Exchange stops, or ruin and recreate; return whether the result is within `limit`."""
    state, control, rng = kernel.state, kernel.control, kernel.rng
    retry_absent(kernel.walk, rng, _RETRIES)
    state.totals.unserved = 0.0
    for entry in range(state.totals.absent):
        state.totals.unserved += absence_weight(state, kernel.walk.left_out[entry])
    kernel.scratch.search.blink = draw_blink(control, rng)
    side, both_ends = scope % 2, scope >= 2
    if removal == EXCHANGE:
        limit -= _EXCHANGE_CUT * (limit - kernel.walk.step.objective)
        budget = limit - kernel.walk.step.objective
        if not exchange(kernel, side, both_ends or not state.params.transfers_allowed, budget):
            return False
    else:
        centre = below(rng, state.params.requests) + side * state.params.requests
        ruin(kernel, removal, centre, 1 + both_ends)
        refresh_touched(state)
    if not (recreate(kernel, insertion, limit) and update_touched_loading(state, 0)):
        return False
    spare = limit - objective(state.totals, control)
    if spare < 0 or not touched_legs_fit(state):
        return False
    update_schedule(kernel, spare / control.lateness_price, False)
    return schedule_cost(state.totals, control) <= spare


@compiled
def _after_iteration(kernel: Kernel) -> None:
    totals = kernel.state.totals
    while totals.idle_from > 0 and not in_use(kernel.state, totals.idle_from - 1):
        totals.idle_from -= 1
    kernel.scratch.search.idle = next_idle(kernel.state, kernel.scratch.search.idle)
    if kernel.control.half_planned:  # the walk takes a request for served if its pickup is planned
        _list_absent(kernel)


adopt = adopter("crossdock", _derive)
anneal = annealer("crossdock", objective, _propose, _after_iteration)
