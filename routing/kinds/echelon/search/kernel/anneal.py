"""The two entry points: `adopt` takes over a plan from Python, and `anneal` improves it for some iterations."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import TRUCKS, VANS, Kernel
from routing.kinds.echelon.search.kernel.insertion import BROKEN, NO_PLACE, insert
from routing.kinds.echelon.search.kernel.moves import FIXED, move, ruin
from routing.kinds.echelon.search.kernel.times import list_active, retime
from routing.kinds.echelon.search.kernel.trips import update_floors, update_trips
from routing.search.kernel.journal import commit
from routing.search.kernel.unserved import cost_with_absences, count_absence, list_absent, raise_weights, refund_absent
from routing.search.kernel.walk import adopter, annealer, draw_blink, order_pending, retry_absent
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each with its least share. These orders are the rows of the kernel's priorities.
INSERTIONS = {"random": 0.3, "largest": 0.1, "farthest": 0.1, "tightest": 0.1, "soonest": 0.1, "last": 0.05}

_KEEP_EMPTY = 0.3  # the chance that trips which lost all their requests stay to the end of the iteration


@compiled
def _derive(kernel: Kernel) -> bool:
    """Compute everything from freshly linked stops; return whether the plan is feasible."""
    state = kernel.state
    state.totals.cost = 0.0
    list_absent(state.routes, kernel.walk, state.requests)
    list_active(state)
    fits = update_trips(state, False) and retime(state) and update_floors(state)
    commit(state.routes, state.journal)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> bool:
    state, control, search, rng, walk = kernel.state, kernel.control, kernel.search, kernel.rng, kernel.walk
    list_active(state)
    state.params.trips = state.params.requests // 2 + 1
    retry_absent(walk, rng, control.retries)
    refund_absent(walk, state.requests, walk.step.pending)
    search.blink = draw_blink(control, rng)
    search.splitting = uniform(rng) < 0.6
    search.risk_cycles = uniform(rng) < 0.05
    search.new_trip = uniform(rng) < 0.08
    search.discount, keep_empty = min(1.0, 0.2 + 1.5 * uniform(rng)), uniform(rng) < _KEEP_EMPTY
    centre = below(rng, state.params.requests)
    if walk.step.pending > 0 and uniform(rng) < 0.5:  # make room near a request that is left out
        centre = kernel.ruin.neighbours[walk.pending[0].request, below(rng, min(12, state.params.requests))]
    if not (move(kernel, scope, centre) and (scope == FIXED or update_trips(state, True))):
        return False
    if scope == FIXED or uniform(rng) < 0.7:
        ruin(kernel, removal, centre)
    if not (update_trips(state, keep_empty) and retime(state)):
        return False
    order_pending(walk, rng, kernel.priorities, insertion)
    for entry in range(walk.step.pending):
        info = state.requests[walk.pending[entry].request]
        spare = np.inf if keep_empty else limit - cost_with_absences(state.totals, control)
        outcome = insert(kernel, walk.pending[entry].request, min(spare, control.unserved_price * info.weight))
        if outcome == NO_PLACE:
            count_absence(state.totals, info, 1.0)
        if outcome == BROKEN or (not keep_empty and cost_with_absences(state.totals, control) > limit):
            return False
    if not (update_trips(state, False) and retime(state)):
        return False
    idle = state.levels[TRUCKS].used < state.levels[TRUCKS].least or state.levels[VANS].used < state.levels[VANS].least
    if idle and state.totals.unserved > 0:
        return False
    promising = cost_with_absences(state.totals, control) <= limit or state.loading.query.active
    return promising and update_floors(state) and cost_with_absences(state.totals, control) <= limit


adopt = adopter("echelon", _derive)
anneal = annealer("echelon", cost_with_absences, _propose, raise_weights)
