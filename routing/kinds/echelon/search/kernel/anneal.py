"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import TRUCKS, VANS, Kernel
from routing.kinds.echelon.search.kernel.insertion import BROKEN, NO_PLACE, insert
from routing.kinds.echelon.search.kernel.moves import FIXED, move, ruin
from routing.kinds.echelon.search.kernel.times import muster, retime
from routing.kinds.echelon.search.kernel.trips import stowed, tidy_vans
from routing.search.kernel.journal import commit
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import cost_with_absences, count_absence, raise_absence_weights
from routing.search.kernel.walk import annealer, leave_out, retry, sort_in
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each with its least share. These orders are the rows of the kernel's priorities.
INSERTIONS = {"random": 0.3, "largest": 0.1, "farthest": 0.1, "tightest": 0.1, "soonest": 0.1, "last": 0.05}

_ORDER_NOISE = 0.15  # of priorities, which run from 0 to 1
_KEEP_EMPTY = 0.3  # the chance that trips which lost all their requests stay to the end of the iteration


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    state, totals = kernel.state, kernel.state.totals
    totals.cost = totals.unserved = totals.absence = 0.0
    totals.absent = 0
    for request in range(state.params.requests):
        if state.routes.stops[request].leg == NOWHERE:
            count_absence(totals, state.requests[request], 1.0)
            leave_out(kernel.walk, request)
    muster(state)
    fits = tidy_vans(state, False) and retime(state) and stowed(state)
    commit(state.routes, state.journal)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    state, control, search, rng, queue = kernel.state, kernel.control, kernel.search, kernel.rng, kernel.walk.pending
    muster(state)
    search.pending, state.params.trips = retry(kernel.walk, rng, control.retries), state.params.requests // 2 + 1
    for entry in range(search.pending):
        count_absence(state.totals, state.requests[queue[entry].request], -1.0)
    search.blink = control.reckless_blink if uniform(rng) < control.reckless else control.blink
    search.splitting, search.daring, search.new_trip = (
        uniform(rng) < 0.6,
        uniform(rng) < 0.05,
        uniform(rng) < 0.08,
    )
    search.discount, keep_empty = min(1.0, 0.2 + 1.5 * uniform(rng)), uniform(rng) < _KEEP_EMPTY
    seed = below(rng, state.params.requests)
    if search.pending > 0 and uniform(rng) < 0.5:  # make room near a request that is left out
        seed = kernel.ruin.neighbours[queue[0].request, below(rng, min(12, state.params.requests))]
    if not (move(kernel, scope, seed) and (scope == FIXED or tidy_vans(state, True))):
        return search.pending, False
    if scope == FIXED or uniform(rng) < 0.7:
        ruin(kernel, removal, seed)
    if not (tidy_vans(state, keep_empty) and retime(state)):
        return search.pending, False
    for entry in range(search.pending):
        sort_in(queue, entry, kernel.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(rng))
    for entry in range(search.pending):
        about = state.requests[queue[entry].request]
        spare = np.inf if keep_empty else limit - cost_with_absences(state.totals, control)
        outcome = insert(kernel, queue[entry].request, min(spare, control.unserved_price * about.weight))
        if outcome == NO_PLACE:
            count_absence(state.totals, about, 1.0)
        if outcome == BROKEN or (not keep_empty and cost_with_absences(state.totals, control) > limit):
            return search.pending, False
    if not (tidy_vans(state, False) and retime(state)):
        return search.pending, False
    idle = state.levels[TRUCKS].used < state.levels[TRUCKS].least or state.levels[VANS].used < state.levels[VANS].least
    fits = not (idle and state.totals.unserved > 0) and (
        cost_with_absences(state.totals, control) <= limit or state.loading.query.active
    )
    return search.pending, fits and stowed(state) and cost_with_absences(state.totals, control) <= limit


@compiled
def _tidy(kernel: Kernel) -> None:
    raise_absence_weights(kernel.walk, kernel.state.requests, kernel.control)


anneal = annealer("echelon", cost_with_absences, _propose, _tidy)
