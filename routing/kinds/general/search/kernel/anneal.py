"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.kinds.general.search.kernel.departures import pay_fares
from routing.kinds.general.search.kernel.edits import TRANSFER_TOLL, edit, settle
from routing.kinds.general.search.kernel.insertion import insert
from routing.kinds.general.search.kernel.lags import retime
from routing.kinds.general.search.kernel.loads import weigh
from routing.kinds.general.search.kernel.ruin import ruin
from routing.kinds.general.search.kernel.rules import timetable
from routing.kinds.general.search.kernel.waypoints import add_short_cut, drop_restocks, force_stops
from routing.search.kernel.compatibility import allows, survey
from routing.search.kernel.journal import commit
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import cost_with_absences, count_absence, raise_absence_weights
from routing.search.kernel.walk import annealer, leave_out, retry, sort_in, timetable_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# As in ruin.py. The orders of insertion are the rows of the bench's priorities.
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
_ORDER_NOISE = 0.15  # of priorities, which run from 0 to 1


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit but for the timetable."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    state, totals, stops = kernel.state, kernel.state.totals, kernel.state.routes.stops
    totals.cost = totals.penalty = totals.lateness = totals.unserved = totals.absence = totals.worst = 0.0
    totals.absent = totals.used = 0
    for index in range(len(state.routes.legs)):
        leg = edit(state, index)
        leg.cost, leg.restocks, totals.used = 0.0, 0, totals.used + (leg.size > 0)
        state.fleets[leg.fleet].horizon = max(state.fleets[leg.fleet].horizon, (index + 1) * (leg.size + leg.lock > 0))
    fits = True
    for index in range(len(stops) - 2 * len(state.routes.legs)):
        leg, request = stops[index].leg, state.roles[index].request
        if leg == NOWHERE and index < state.params.requests:
            count_absence(totals, state.requests[index], 1.0)
            leave_out(kernel.walk, index)
        elif leg != NOWHERE and request == NOWHERE:
            state.routes.legs[leg].restocks += 1
        elif leg != NOWHERE:
            survey(state.routes, state.compatibility, index, True)
            fits &= state.serves[request, state.routes.legs[leg].fleet] and allows(state.compatibility, leg)
            totals.cost += TRANSFER_TOLL * (index >= state.params.first_relay)
    fits &= pay_fares(state) & _settle_touched(state)
    commit(state.routes, state.journal)
    if fits:
        timetable(state, kernel.rules)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    state, control, rng, search = kernel.state, kernel.control, kernel.rng, kernel.scratch.search
    queue = kernel.walk.pending
    pending = retry(kernel.walk, rng, control.retries)
    for entry in range(pending):
        count_absence(state.totals, state.requests[queue[entry].request], -1.0)
    pending = ruin(kernel, removal, pending)
    if state.params.waypoints and uniform(rng) < control.forcing_rate and not force_stops(kernel, pending):
        return pending, False
    if not (_settle_touched(state) or (state.params.waypoints and _settle_though_late(state))):
        return pending, False

    for entry in range(pending):
        sort_in(queue, entry, kernel.scratch.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(rng))
    search.blink = control.reckless_blink if uniform(rng) < control.reckless else control.blink
    search.bold, search.hub, points = scope == BOLD, NOWHERE, state.params.end_point - state.params.first_point
    if points > 0 and uniform(rng) < control.transfer_rate * _HUB_SHARE:
        search.hub = state.params.first_point + below(rng, points)
    for entry in range(pending):
        if state.routes.stops[queue[entry].request].leg != NOWHERE:  # it was forced in
            continue
        about, budget = state.requests[queue[entry].request], limit - cost_with_absences(state.totals, control)
        search.idle_only = scope == IDLE_FIRST and entry == 0 and about.crew == 1
        bound = budget + state.params.shortcut if search.bold else min(budget + state.params.shortcut, about.penalty)
        if not insert(kernel, queue[entry].request, np.inf if state.params.waypoints and _any_late(state) else bound):
            count_absence(state.totals, about, 1.0)
            if (
                cost_with_absences(state.totals, control) > limit
                or state.routes.stops[queue[entry].request].leg != NOWHERE
            ):
                return pending, False
    if state.params.waypoints and not _review_restocks(kernel):
        return pending, False
    spare = limit - cost_with_absences(state.totals, control)
    if spare < 0 or (state.totals.unserved > 0 and state.totals.used < control.least_vehicles):
        return pending, False
    timetable(state, kernel.rules)
    return pending, timetable_cost(state.totals, control) <= spare


@compiled
def _settle_touched(state: State) -> bool:
    fits = True
    for entry in range(state.journal.tally.legs):
        fits &= weigh(state, state.journal.touched[entry])
    return fits and retime(state)


@compiled
def _settle_though_late(state: State) -> bool:
    """Return whether the loads fit. An insertion may yet bring a leg back on time."""
    fits = True
    for entry in range(state.journal.tally.legs):
        settle(state, state.journal.touched[entry])
        fits &= weigh(state, state.journal.touched[entry])
    return fits


@compiled
def _any_late(state: State) -> bool:
    late = False
    for entry in range(state.journal.tally.legs):
        leg = state.routes.legs[state.journal.touched[entry]]
        late |= leg.size > 0 and not leg.on_time
    return late


@compiled
def _review_restocks(kernel: Kernel) -> bool:
    """Add those that are a short cut and drop those of no use; return whether all of the changed legs then fit."""
    for entry in range(kernel.state.journal.tally.legs):
        if uniform(kernel.rng) < _SHORT_CUT_SHARE:
            add_short_cut(kernel.state, kernel.state.journal.touched[entry])
        drop_restocks(kernel, kernel.state.journal.touched[entry], True)
    return _settle_touched(kernel.state)


@compiled
def _tidy(kernel: Kernel) -> None:
    state, legs = kernel.state, kernel.state.routes.legs
    raise_absence_weights(kernel.walk, state.requests, kernel.control)
    for index in range(len(state.fleets)):
        fleet = state.fleets[index]
        while fleet.horizon > fleet.first and legs[fleet.horizon - 1].size + legs[fleet.horizon - 1].lock == 0:
            fleet.horizon -= 1


anneal = annealer("general", cost_with_absences, _propose, _tidy)
