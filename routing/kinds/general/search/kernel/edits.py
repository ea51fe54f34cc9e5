"""Changes to the plan that keep its totals and journals up to date."""

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, link, refresh, unlink
from scheduling.compiled.jit import Record, compiled

TRANSFER_TOLL = 1e-6  # of two plans that cost the same, the one with fewer transfers wins


@compiled
def edit(state: State, index: int) -> Record:
    """Return a leg that is about to change."""
    leg = touch(state.routes, state.journal, index)
    if state.attempt.tally.open:
        touch(state.routes, state.attempt, index)
    if state.trial.tally.open:
        touch(state.routes, state.trial, index)
    return leg


@compiled
def put(state: State, index: int, site: int, after: int) -> None:
    """Plan a stop at one of its sites, right after another. The leg then needs `settle` and `weigh`."""
    leg, stop = edit(state, state.routes.stops[after].leg), state.routes.stops[index]
    stop.site, stop.place, stop.service = site, state.sites[site].place, state.sites[site].service
    stop.earliest, stop.latest = state.sites[site].earliest, state.sites[site].latest
    state.totals.used += leg.size == 0
    link(state.routes, index, after)
    fleet = state.fleets[leg.fleet]
    fleet.horizon = max(fleet.horizon, stop.leg + 1)
    _count(state, leg, index, 1)


@compiled
def take(state: State, index: int) -> None:
    """Unplan a stop, if it is planned. Its leg, and those that were tied to it, then need new times."""
    if state.routes.stops[index].leg == NOWHERE:
        return
    leg = edit(state, state.routes.stops[index].leg)
    edit_tied(state, index)
    unlink(state.routes, index)
    state.totals.used -= leg.size == 0
    _count(state, leg, index, -1)


@compiled
def take_request(state: State, request: int) -> None:
    about = state.requests[request]
    take(state, request)
    for stop in range(about.second, about.second + max(1, about.crew - 1) * (about.second != NOWHERE)):
        take(state, stop)
    for stop in range(about.relay, about.relay + 2 * about.transfers):
        take(state, stop)


@compiled
def remove(kernel: Kernel, stop: int, pending: int) -> int:
    """Make a stop's request pending, unless it is locked or is out already; return the new count."""
    request = kernel.state.roles[stop].request
    if (
        request == NOWHERE
        or kernel.state.routes.stops[request].leg == NOWHERE
        or kernel.state.routes.stops[request].locked
    ):
        return pending
    take_request(kernel.state, request)
    kernel.walk.pending[pending].request = request
    return pending + 1


@compiled
def spare_restock(state: State) -> int:
    """One that is not planned, or NOWHERE."""
    for stop in range(state.params.first_restock, state.params.end_restock):
        if state.routes.stops[stop].leg == NOWHERE:
            return stop
    return NOWHERE


@compiled
def edit_tied(state: State, index: int) -> None:
    """Edit the legs of the stops that this one is tied to."""
    for entry in range(state.roles[index].first_tie, state.roles[index].end_tie):
        tie = state.ties[state.tied[entry]]
        leg = state.routes.stops[tie.source + tie.target - index].leg
        if leg != NOWHERE:
            edit(state, leg)


@compiled
def settle(state: State, index: int) -> bool:
    """Recompute a leg's times and cost; return whether it keeps its windows."""
    leg, stops = state.routes.legs[index], state.routes.stops
    fleet = state.fleets[leg.fleet]
    refresh(state.routes, leg)
    leg.tardiness = leg.worst = 0.0
    stop = stops[stops[leg.opening].next]
    while state.params.soft and stop.next != NOWHERE:
        late = stop.head_finish - stop.service - state.sites[stop.site].due
        if late > 0:
            leg.tardiness, leg.worst = leg.tardiness + state.sites[stop.site].price * late, max(leg.worst, late)
        stop = stops[stop.next]
    cost = leg.tardiness + state.params.surcharge * (leg.size > 0)
    if leg.size > 0 or fleet.always:
        cost += fleet.fixed_cost + fleet.rate * leg.distance
    state.totals.cost, leg.cost = state.totals.cost + cost - leg.cost, cost
    return leg.on_time or leg.size == 0


@compiled
def _count(state: State, leg: Record, index: int, sign: int) -> None:
    if index >= state.params.first_restock:
        leg.restocks += sign
    elif index >= state.params.first_relay:
        state.totals.cost += sign * TRANSFER_TOLL
        if state.params.timetabled and (index - state.params.first_relay) % 2 == 0:
            stop = state.routes.stops[index]
            site, alone = state.sites[stop.site], booked(state, stop.site, index)[0] == 0
            state.totals.cost += sign * (site.unit_fare * stop.load + site.fare * alone)


@compiled
def booked(state: State, site: int, besides: int) -> tuple[int, float]:
    """How many other stops hand in a load for a departure, and how much."""
    count, load = 0, 0.0
    for index in range(state.params.first_relay, state.params.first_restock, 2):
        stop = state.routes.stops[index]
        if stop.site == site and stop.leg != NOWHERE and index != besides:
            count, load = count + 1, load + stop.load
    return count, load
