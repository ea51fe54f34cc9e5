"""The two entry points: `adopt` takes over a plan from Python, and `anneal` improves it for some iterations."""

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import UPGRADES, Kernel
from routing.kinds.crossdock.search.rich.kernel.changes import changed, only_shuffled
from routing.kinds.crossdock.search.rich.kernel.edits import (
    in_use,
    refresh_stale,
    set_handled,
    set_type,
    touched_vehicles_fit,
)
from routing.kinds.crossdock.search.rich.kernel.exchange import exchange
from routing.kinds.crossdock.search.rich.kernel.recreate import objective, recreate
from routing.kinds.crossdock.search.rich.kernel.retyping import cheapen_types, count_types
from routing.kinds.crossdock.search.rich.kernel.ruin import EXCHANGE, MERGE, STRINGS, WHOLE_LEG, ruin
from routing.kinds.crossdock.search.rich.kernel.schedule import keep_hours, update_schedule
from routing.search.kernel.journal import commit
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.loading import update_touched_loading
from routing.search.kernel.unserved import list_absent, raise_weights, refund_absent
from routing.search.kernel.walk import adopter, annealer, draw_blink, retry_absent, schedule_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# The shares of iterations in which...
_UPGRADING = 0.5  # a full vehicle may become a larger one
_CHEAPENING = 0.3  # vehicles take the cheapest type for what the ruin leaves them
_OPENING = 0.03  # the first request must open a vehicle, which greed alone seldom does
_BOLD = 0.1  # optional requests are served in any case, since some pay only together
_CAREFUL = 0.15  # breaks are placed after each insertion
_SHUFFLING = 0.05  # a mere shuffle is timed. They are half of all repairs, and seldom matter.
_HOPEFUL = 0.02  # a repair goes on in the hope that all of the excess will go


@compiled
def _derive(kernel: Kernel) -> bool:
    """Compute everything from freshly linked stops; return whether the plan is feasible given unlimited doors."""
    state, totals, legs = kernel.state, kernel.state.totals, kernel.state.routes.legs
    totals.cost = totals.charges = totals.door_time = totals.lateness = totals.penalty = totals.excess = 0.0
    totals.idle_from = 0
    count_types(state)
    for vehicle in range(len(legs) // 2):
        inbound = legs[2 * vehicle]
        inbound.cost = inbound.charge = inbound.door_time = legs[2 * vehicle + 1].door_time = 0.0
        inbound.counted = False
        set_type(state, vehicle, state.routes.stops[inbound.opening].site)
    for stop in range(len(state.roles)):
        if state.routes.stops[stop].leg != NOWHERE:
            set_handled(state, stop)
    refresh_stale(state)
    list_absent(state.routes, kernel.walk, state.requests)
    fits = touched_vehicles_fit(state) and update_touched_loading(state, 0) and update_schedule(kernel, np.inf)
    if fits:
        keep_hours(kernel)
    commit(state.routes, state.journal)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> bool:
    """Ruin and recreate; return whether the result is another plan, within `limit`."""
    state, totals, control, rng = kernel.state, kernel.state.totals, kernel.control, kernel.rng
    _draw_search(kernel, removal)
    retry_absent(kernel.walk, rng, control.retries)
    refund_absent(kernel.walk, state.requests, kernel.walk.step.pending)
    if removal != EXCHANGE:
        ruin(kernel, removal, scope == 1)
    elif not exchange(kernel, limit - totals.excess):
        return False
    if removal != MERGE and uniform(rng) < _CHEAPENING:
        cheapen_types(state)
    if not recreate(kernel, insertion, limit - _lasting_excess(kernel)):
        return False
    cheapen_types(state)
    if not (touched_vehicles_fit(state) and changed(state) and update_touched_loading(state, 0)):
        return False
    if state.params.scheduled and only_shuffled(state) and uniform(rng) >= _SHUFFLING:
        return False
    spare = limit - objective(totals, control)
    if spare < 0 or (state.params.scheduled and not update_schedule(kernel, spare)):
        return False
    return schedule_cost(totals, control) <= spare


@compiled
def _draw_search(kernel: Kernel, removal: int) -> None:
    search, rng, state = kernel.scratch.search, kernel.rng, kernel.state
    search.blink, search.bold = draw_blink(kernel.control, rng), uniform(rng) < _BOLD
    search.careful = state.params.scheduled and (state.totals.absent > 0 or uniform(rng) < _CAREFUL)
    search.upgrade = int(UPGRADES * uniform(rng) ** 3) if uniform(rng) < _UPGRADING else NOWHERE
    opening = removal in (STRINGS, WHOLE_LEG) and uniform(rng) < _OPENING * (1 if removal == STRINGS else 10)
    search.only = NOWHERE
    search.fresh = below(rng, len(state.types)) if opening else NOWHERE


@compiled
def _lasting_excess(kernel: Kernel) -> float:
    """How much of the plan's excess a repair should expect to stay: all but some of that of the changed vehicles."""
    journal, own = kernel.state.journal, 0.0
    for entry in range(0, journal.counters.legs, 2):
        own += kernel.timing.times[journal.touched[entry] // 2].excess
    share = uniform(kernel.rng)
    return 0.0 if share < _HOPEFUL else max(0.0, kernel.state.totals.excess - share**2 * own)


@compiled
def _after_iteration(kernel: Kernel) -> None:
    state, totals = kernel.state, kernel.state.totals
    while totals.idle_from > 0 and not in_use(state, totals.idle_from - 1):
        totals.idle_from -= 1
    count_types(state)
    if kernel.walk.step.accepted and state.params.scheduled:
        keep_hours(kernel)
    raise_weights(kernel)


adopt = adopter("rich_crossdock", _derive)
anneal = annealer("rich_crossdock", objective, _propose, _after_iteration)
