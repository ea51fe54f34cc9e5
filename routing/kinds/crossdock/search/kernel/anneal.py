"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import Kernel, State
from routing.kinds.crossdock.search.kernel.dock import touched_legs_fit
from routing.kinds.crossdock.search.kernel.edits import count_transfer, settle
from routing.kinds.crossdock.search.kernel.exchange import exchange
from routing.kinds.crossdock.search.kernel.recreate import absence, objective, recreate
from routing.kinds.crossdock.search.kernel.ruin import EXCHANGE, ruin
from routing.kinds.crossdock.search.kernel.rules import timetable
from routing.kinds.crossdock.search.kernel.shortlist import seek_idle
from routing.search.kernel.journal import commit, touch
from routing.search.kernel.legs import NOWHERE, refresh
from routing.search.kernel.loading import update_loading
from routing.search.kernel.walk import annealer, leave_out, retry, timetable_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

_RETRIES = 32  # of the requests that are left out, so that the length of an iteration stays bounded
_CALM = 0.3  # of its allowance, which an exchange gives up: unlike a repair, it does not seek the cheapest way


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit given unlimited doors."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    state = kernel.state
    totals, legs = state.totals, state.routes.legs
    totals.cost = totals.transferred = totals.lateness = totals.penalty = 0.0
    totals.horizon = 0
    for index in range(len(legs)):
        refresh(state.routes, touch(state.routes, state.journal, index))
    for vehicle in range(state.params.vehicles):
        if legs[2 * vehicle].size + legs[2 * vehicle + 1].size > 0:
            totals.cost += state.params.fixed_cost + legs[2 * vehicle].distance + legs[2 * vehicle + 1].distance
            totals.horizon = vehicle + 1
    for request in range(state.params.requests):
        count_transfer(state, request, 1)
    _list_absent(kernel)
    fits = _stowed(state) and touched_legs_fit(state)
    if fits:
        timetable(kernel, kernel.rules, np.inf, True)
    commit(state.routes, state.journal)
    return fits


@compiled
def _list_absent(kernel: Kernel) -> None:
    """The requests that lack an end, or both."""
    state, stops = kernel.state, kernel.state.routes.stops
    state.totals.unserved, state.totals.absent = 0.0, 0
    for request in range(state.params.requests):
        if NOWHERE in (stops[request].leg, stops[request + state.params.requests].leg):
            state.totals.unserved += absence(state, request)
            leave_out(kernel.walk, request)


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    """Change the plan; return how many requests moved, and whether the result is within `limit`."""
    state, control, rng = kernel.state, kernel.control, kernel.rng
    pending = retry(kernel.walk, rng, _RETRIES)
    state.totals.unserved = 0.0
    for entry in range(state.totals.absent):
        state.totals.unserved += absence(state, kernel.walk.left_out[entry])
    kernel.scratch.search.blink = control.reckless_blink if uniform(rng) < control.reckless else control.blink
    side, both_ends = scope % 2, scope >= 2
    if removal == EXCHANGE:
        limit -= _CALM * (limit - kernel.walk.step.was)
        if not exchange(kernel, side, both_ends or not state.params.transfers_allowed, limit - kernel.walk.step.was):
            return pending, False
    else:
        seed = below(rng, state.params.requests) + side * state.params.requests
        pending = ruin(kernel, removal, seed, 1 + both_ends, pending)
        for entry in range(state.journal.tally.legs):
            settle(state, state.journal.touched[entry])
    if not (recreate(kernel, insertion, pending, limit) and _stowed(state)):
        return pending, False
    spare = limit - objective(state.totals, control)
    if spare < 0 or not touched_legs_fit(state):
        return pending, False
    timetable(kernel, kernel.rules, spare / control.lateness_price, False)
    return pending, timetable_cost(state.totals, control) <= spare


@compiled
def _stowed(state: State) -> bool:
    fits = True
    for entry in range(state.journal.tally.legs * state.loading.query.active):
        fits = fits and update_loading(
            state.loading, state.routes, state.routes.legs[state.journal.touched[entry]], state.totals
        )
    return fits


@compiled
def _tidy(kernel: Kernel) -> None:
    totals, legs = kernel.state.totals, kernel.state.routes.legs
    while totals.horizon > 0 and legs[2 * totals.horizon - 2].size + legs[2 * totals.horizon - 1].size == 0:
        totals.horizon -= 1
    kernel.scratch.search.idle = seek_idle(kernel.state, kernel.scratch.search.idle)
    if kernel.control.mending:  # the walk takes a request for served if its pickup is planned
        _list_absent(kernel)


anneal = annealer("crossdock", objective, _propose, _tidy)
