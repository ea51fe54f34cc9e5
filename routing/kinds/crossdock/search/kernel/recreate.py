"""Put requests back, greedily or by regret."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import Kernel, State
from routing.kinds.crossdock.search.kernel.edits import put, refresh_leg, take
from routing.kinds.crossdock.search.kernel.insertion import evaluate
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.walk import insert_by_priority
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

INSERTIONS = {"random order": 0.1, "largest first": 0.45, "farthest first": 0.03, "regret": 0.01}  # as in REMOVALS
RANDOM_ORDER, LARGEST_FIRST, FARTHEST_FIRST, REGRET = range(4)

_REGRET_WINDOW = 12  # requests compared at a time, which keeps a long queue linear


@compiled
def objective(totals: Record, control: Record) -> float:
    """What the search minimises, apart from the list schedule."""
    priced = control.transfer_price * totals.transferred + control.unserved_price * totals.unserved
    return totals.cost + totals.charges + priced


@compiled
def absence_weight(state: State, request: int) -> float:
    """How much leaving `request` out weighs: more for a large load, which is harder to place later."""
    return 1.0 + state.routes.stops[request].load / state.params.capacity


@compiled
def recreate(kernel: Kernel, method: int, limit: float) -> bool:
    """Insert the pending requests; give up once the objective would pass `limit`."""
    state, scratch, pending = kernel.state, kernel.scratch, kernel.walk.pending
    trial, chosen, count = scratch.choices[0], scratch.choices[1], kernel.walk.step.pending
    _order(kernel, method, count)
    for done in range(count):
        budget = limit - objective(state.totals, kernel.control)
        pick, highest = done, -np.inf
        for entry in range(done, min(count, done + (_REGRET_WINDOW if method == REGRET else 1))):
            evaluate(kernel, pending[entry].request, budget + state.params.shortcut, method == REGRET, trial)
            regret = np.inf if trial.pickup_after == trial.delivery_after else trial.runner_up - trial.cost
            if regret > highest:
                pick, highest = entry, regret
                scratch.choices[1] = trial
        request = pending[pick].request
        pending[pick].request = pending[done].request
        pending[done].request = request
        if chosen.pickup_after == chosen.delivery_after:  # both NOWHERE
            locked = state.routes.stops[request].locked or state.routes.stops[request + state.params.requests].locked
            if (locked and not kernel.control.half_planned) or budget < kernel.control.unserved_price:
                return False
            state.totals.unserved += absence_weight(state, request)
        _apply(state, request, chosen)
    return True


@compiled
def _apply(state: State, request: int, choice: Record) -> None:
    """Insert `request` as chosen; without a choice, take out the end that was still planned, unless it is locked."""
    stop = request
    for after in (choice.pickup_after, choice.delivery_after):
        leg = state.routes.stops[stop].leg
        if after != NOWHERE:
            put(state, stop, after)
            refresh_leg(state, state.routes.stops[stop].leg)
        elif choice.pickup_after == choice.delivery_after and leg != NOWHERE and not state.routes.stops[stop].locked:
            take(state, stop)
            refresh_leg(state, leg)
        stop += state.params.requests


@compiled
def _order(kernel: Kernel, method: int, count: int) -> None:
    pending, routes, requests = kernel.walk.pending, kernel.state.routes, kernel.state.params.requests
    dock = routes.stops[routes.legs[0].closing].place
    for entry in range(count):
        request = pending[entry].request
        priority = uniform(kernel.rng)
        if method == LARGEST_FIRST:
            priority = routes.stops[request].load * (1 + 0.2 * priority)
        elif method == FARTHEST_FIRST:
            stop = request + requests * (routes.stops[request + requests].leg == NOWHERE)
            priority = routes.roads[dock, routes.stops[stop].place].distance
        insert_by_priority(pending, entry, priority)
