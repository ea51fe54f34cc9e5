"""Put requests back, one at a time, each in its cheapest way."""

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import KEPT, Kernel, State
from routing.kinds.crossdock.search.rich.kernel.duties import time_vehicle
from routing.kinds.crossdock.search.rich.kernel.edits import idle_vehicle, put, refresh_stale, set_type, take
from routing.kinds.crossdock.search.rich.kernel.insertion import evaluate, refuse
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.loading import update_loading
from routing.search.kernel.unserved import cost_with_absences, count_absence
from routing.search.kernel.walk import order_pending
from scheduling.compiled.jit import Record, compiled

INSERTIONS = {"random order": 0.2, "largest first": 0.3, "farthest first": 0.1, "most urgent first": 0.03}

_TRIES = 5


@compiled
def objective(totals: Record, control: Record) -> float:
    """What the search minimises, apart from the list schedule."""
    priced = control.door_price * totals.door_time + control.charge_price * totals.charges
    return cost_with_absences(totals, control) + priced


@compiled
def recreate(kernel: Kernel, method: int, limit: float) -> bool:
    """Insert the pending requests; give up once the objective would pass `limit`."""
    state, control, search, stops = kernel.state, kernel.control, kernel.scratch.search, kernel.state.routes.stops
    order_pending(kernel.walk, kernel.rng, kernel.scratch.priorities, method, 1.0 if method == 0 else 0.15)
    for entry in range(kernel.walk.step.pending):
        request = kernel.walk.pending[entry].request
        own, partner = state.requests[request], stops[request].partner
        budget = limit - objective(state.totals, control) + state.params.shortcut
        absent = own.penalty if own.penalty < np.inf else control.unserved_price * own.weight
        locked = stops[request].locked or (partner != NOWHERE and stops[partner].locked)
        half = partner != NOWHERE and (stops[request].leg != NOWHERE or stops[partner].leg != NOWHERE)
        forced = locked or search.bold or (half and own.penalty < np.inf)
        inserted = insert(kernel, request, budget if forced else min(budget, absent))
        search.fresh = NOWHERE
        if inserted:
            continue
        if locked or (budget < absent and not (half and own.penalty < np.inf)):
            return False
        for stop in (request, partner):
            if stop != NOWHERE and stops[stop].leg != NOWHERE:
                take(state, stop)
        refresh_stale(state)
        count_absence(state.totals, own, 1.0)
    return True


@compiled
def insert(kernel: Kernel, request: int, budget: float) -> bool:
    """The scan only estimates breaks, new types and loading. Where it erred, other vehicles get a try."""
    state, search, chosen = kernel.state, kernel.scratch.search, kernel.scratch.chosen
    search.number += 1
    first = state.roles[request].side
    end = first + 1 + (state.routes.stops[request].partner != NOWHERE)
    for _ in range(_TRIES):
        if not evaluate(kernel, request, budget):
            return False
        for side in range(first, end):
            _apply(state, chosen[side], side, chosen[first].slot if side > first and search.kept else NOWHERE)
        refresh_stale(state)
        fits = True
        for side in range(first, end):
            if not _holds(kernel, chosen[side].slot, side):
                fits = False
                refuse(kernel, chosen[side].vehicle, KEPT if search.kept and end > first + 1 else side)
        if fits:
            return True
        for side in range(end - 1, first - 1, -1):
            if chosen[side].after != NOWHERE:
                take(state, state.sites[chosen[side].site].stop)
            set_type(state, chosen[side].slot, chosen[side].type)
        refresh_stale(state)
    return False


@compiled
def _apply(state: State, option: Record, side: int, slot: int) -> None:
    """Carry out an option, on the vehicle `slot` if that is decided. It then has the vehicle and its former type."""
    option.slot = option.vehicle if slot == NOWHERE else slot
    if option.vehicle >= state.params.vehicles:
        option.slot = idle_vehicle(state) if slot == NOWHERE else slot
        option.after = state.routes.legs[2 * option.slot + side].opening
    former = state.routes.legs[2 * option.slot].type
    if option.type != former:
        set_type(state, option.slot, option.type)
    option.type = former
    if option.after != NOWHERE:
        put(state, state.sites[option.site].stop, option.site, option.after)


@compiled
def _holds(kernel: Kernel, vehicle: int, side: int) -> bool:
    state = kernel.state
    inbound, leg = state.routes.legs[2 * vehicle], state.routes.legs[2 * vehicle + side]
    if not (inbound.fits and update_loading(state.loading, state.routes, leg, state.totals)):
        return False
    return not kernel.scratch.search.careful or time_vehicle(kernel, vehicle)
