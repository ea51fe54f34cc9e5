"""The two entry points: `adopt` takes over a plan from Python, and `anneal` improves it for some iterations."""

import numpy as np

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.kinds.general.search.kernel.departures import add_fares
from routing.kinds.general.search.kernel.edits import TRANSFER_COST, edit, refresh_leg
from routing.kinds.general.search.kernel.insertion import insert
from routing.kinds.general.search.kernel.lags import retime
from routing.kinds.general.search.kernel.loads import update_loads
from routing.kinds.general.search.kernel.ruin import ruin
from routing.kinds.general.search.kernel.rules import set_starts, update_schedule
from routing.kinds.general.search.kernel.waypoints import add_short_cut, drop_restocks, force_stops
from routing.search.kernel.compatibility import allows, filter_vehicles
from routing.search.kernel.journal import commit
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import cost_with_absences, count_absence, list_absent, raise_weights, refund_absent
from routing.search.kernel.walk import adopter, annealer, draw_blink, order_pending, retry_absent, schedule_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each with its least share. The orders of insertion are the rows of `scratch.priorities`.
INSERTIONS = {
    "random": 0.3,
    "largest": 0.1,
    "farthest": 0.1,
    "nearest": 0.03,
    "tightest": 0.1,
    "soonest": 0.05,
    "last": 0.05,
}
SCOPES = {"plain": 0.85, "bold": 0.02, "an idle vehicle first": 0.02}
BOLD, IDLE_FIRST = 1, 2

_HUB_SHARE = 0.4  # of the transfer rate: iterations that send their shipments through one point together
_SHORT_CUT_SHARE = 0.5  # of the changed legs, which are tried with one more restock


@compiled
def _derive(kernel: Kernel) -> bool:
    """Compute everything from freshly linked stops; return whether the plan is feasible but for the list schedule."""
    state, totals, stops = kernel.state, kernel.state.totals, kernel.state.routes.stops
    totals.cost = totals.penalty = totals.lateness = totals.worst = 0.0
    totals.used = 0
    for index in range(len(state.routes.legs)):
        leg = edit(state, index)
        leg.cost = leg.tardiness = leg.worst = leg.duty_cost = 0.0
        leg.restocks, totals.used = 0, totals.used + (leg.size > 0)
        fleet = state.fleets[leg.fleet]
        fleet.idle_from = max(fleet.idle_from, (index + 1) * (leg.size + leg.lock > 0))
    list_absent(state.routes, kernel.walk, state.requests)
    fits = True
    for index in range(len(stops) - 2 * len(state.routes.legs)):
        leg, request = stops[index].leg, state.roles[index].request
        if leg != NOWHERE and request == NOWHERE:
            state.routes.legs[leg].restocks += 1
        elif leg != NOWHERE:
            filter_vehicles(state.routes, state.compatibility, index, True)
            fits &= state.serves[request, state.routes.legs[leg].fleet] and allows(state.compatibility, leg)
            totals.cost += TRANSFER_COST * (index >= state.params.first_unload)
    fits &= add_fares(state) & _refresh_touched(state)
    commit(state.routes, state.journal)
    if fits:
        update_schedule(state, state.rich)
        set_starts(state, state.rich)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> bool:
    state, control, rng, search = kernel.state, kernel.control, kernel.rng, kernel.scratch.search
    walk = kernel.walk
    retry_absent(walk, rng, control.retries)
    refund_absent(walk, state.requests, walk.step.pending)
    ruin(kernel, removal)
    if state.params.waypoints and uniform(rng) < control.forcing_rate and not force_stops(kernel):
        return False
    if not (_refresh_touched(state) or (state.params.waypoints and _refresh_even_if_late(state))):
        return False

    order_pending(walk, rng, kernel.scratch.priorities, insertion)
    search.blink = draw_blink(control, rng)
    search.bold, search.hub, points = scope == BOLD, NOWHERE, state.params.end_point - state.params.first_point
    if points > 0 and uniform(rng) < control.transfer_rate * _HUB_SHARE:
        search.hub = state.params.first_point + below(rng, points)
    for entry in range(walk.step.pending):
        request = walk.pending[entry].request
        if state.routes.stops[request].leg != NOWHERE:  # it was forced in
            continue
        info, budget = state.requests[request], limit - cost_with_absences(state.totals, control)
        search.idle_only = scope == IDLE_FIRST and entry == 0 and info.crew == 1
        bound = budget + state.params.shortcut if search.bold else min(budget + state.params.shortcut, info.penalty)
        if not insert(kernel, request, np.inf if state.params.waypoints and _any_late(state) else bound):
            count_absence(state.totals, info, 1.0)
            if cost_with_absences(state.totals, control) > limit or state.routes.stops[request].leg != NOWHERE:
                return False
    if state.params.waypoints and not _review_restocks(kernel):
        return False
    spare = limit - cost_with_absences(state.totals, control)
    if spare < 0 or (state.totals.unserved > 0 and state.totals.used < control.least_vehicles):
        return False
    update_schedule(state, state.rich)
    return schedule_cost(state.totals, control) <= spare


@compiled
def _refresh_touched(state: State) -> bool:
    fits = True
    for entry in range(state.journal.counters.legs):
        fits &= update_loads(state, state.journal.touched[entry])
    return fits and retime(state)


@compiled
def _refresh_even_if_late(state: State) -> bool:
    """Refresh the changed legs; return whether their loads fit. An insertion may yet bring a leg back on time."""
    fits = True
    for entry in range(state.journal.counters.legs):
        refresh_leg(state, state.journal.touched[entry])
        fits &= update_loads(state, state.journal.touched[entry])
    return fits


@compiled
def _any_late(state: State) -> bool:
    late = False
    for entry in range(state.journal.counters.legs):
        leg = state.routes.legs[state.journal.touched[entry]]
        late |= leg.size > 0 and not leg.on_time
    return late


@compiled
def _review_restocks(kernel: Kernel) -> bool:
    """Add restocks that are a short cut and drop those of no use; return whether the changed legs then fit."""
    for entry in range(kernel.state.journal.counters.legs):
        if uniform(kernel.rng) < _SHORT_CUT_SHARE:
            add_short_cut(kernel.state, kernel.state.journal.touched[entry])
        drop_restocks(kernel, kernel.state.journal.touched[entry], True)
    return _refresh_touched(kernel.state)


@compiled
def _after_iteration(kernel: Kernel) -> None:
    state, legs = kernel.state, kernel.state.routes.legs
    raise_weights(kernel)
    for index in range(len(state.fleets)):
        fleet = state.fleets[index]
        while fleet.idle_from > fleet.first and legs[fleet.idle_from - 1].size + legs[fleet.idle_from - 1].lock == 0:
            fleet.idle_from -= 1


adopt = adopter("general", _derive)
anneal = annealer("general", cost_with_absences, _propose, _after_iteration)
