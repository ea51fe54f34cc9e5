"""Changes to the plan that keep its totals and journals up to date."""

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.kinds.general.search.kernel.driving import refresh_drives
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, link, unlink
from routing.search.kernel.walk import add_pending
from scheduling.compiled.jit import Record, compiled

TRANSFER_COST = 1e-6  # of two plans that cost the same, the one with fewer transfers wins


@compiled
def edit(state: State, index: int) -> Record:
    """Save a leg that is about to change in each open journal, and return it."""
    leg = touch(state.routes, state.journal, index)
    if state.attempt.counters.open:
        touch(state.routes, state.attempt, index)
    if state.trial.counters.open:
        touch(state.routes, state.trial, index)
    return leg


@compiled
def put(state: State, index: int, site: int, after: int) -> None:
    """Plan a stop at one of its sites, right after another. The leg then needs `refresh_leg` and `update_loads`."""
    leg, stop = edit(state, state.routes.stops[after].leg), state.routes.stops[index]
    stop.site, stop.place, stop.service = site, state.sites[site].place, state.sites[site].service
    stop.earliest, stop.latest = state.sites[site].earliest, state.sites[site].latest
    state.totals.used += leg.size == 0
    link(state.routes, index, after)
    fleet = state.fleets[leg.fleet]
    fleet.idle_from = max(fleet.idle_from, stop.leg + 1)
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
    info = state.requests[request]
    take(state, request)
    for stop in range(info.second, info.second + max(1, info.crew - 1) * (info.second != NOWHERE)):
        take(state, stop)
    for stop in range(info.unload, info.unload + 2 * info.transfers):
        take(state, stop)


@compiled
def remove(kernel: Kernel, stop: int) -> None:
    """Take out a stop's request and make it pending, unless it is locked or is out already."""
    request, stops = kernel.state.roles[stop].request, kernel.state.routes.stops
    if request != NOWHERE and stops[request].leg != NOWHERE and not stops[request].locked:
        take_request(kernel.state, request)
        add_pending(kernel.walk, request)


@compiled
def spare_restock(state: State) -> int:
    """A restock that is not planned, or NOWHERE."""
    for stop in range(state.params.first_restock, state.params.end_restock):
        if state.routes.stops[stop].leg == NOWHERE:
            return stop
    return NOWHERE


@compiled
def other_end(state: State, entry: int, stop: int) -> int:
    """The stop at the other end of the lag `state.lag_rows[entry]`."""
    lag = state.lags[state.lag_rows[entry]]
    return lag.source + lag.target - stop


@compiled
def lag_gap(lag: Record, source_service: float, target_service: float) -> float:
    """The least time from the start of its source to the start of its target."""
    return lag.gap + lag.from_end * source_service - lag.to_end * target_service


@compiled
def last_to_end(state: State, index: int) -> int:
    """The stop whose end is that of this one's operation: of a crew, some may be spared the setup."""
    stops, last = state.routes.stops, index
    if index < state.params.requests:
        info = state.requests[index]
        for member in range(info.second, info.second + info.crew - 1):
            last = member if stops[member].leg != NOWHERE and stops[member].service > stops[last].service else last
    return last


@compiled
def edit_tied(state: State, index: int) -> None:
    """`edit` the legs of the stops that this one is tied to."""
    for entry in range(state.roles[index].first_lag, state.roles[index].end_lag):
        leg = state.routes.stops[other_end(state, entry, index)].leg
        if leg != NOWHERE:
            edit(state, leg)


@compiled
def refresh_leg(state: State, index: int) -> bool:
    """Recompute a leg's times and cost; return whether it keeps its windows and limits.

    Where routes are `timed`, its lateness and its duty keep their price until `time_duties`.
    """
    leg, stops = state.routes.legs[index], state.routes.stops
    refresh_drives(state, state.rich, leg)
    if state.params.soft and not state.params.timed:
        leg.tardiness, leg.worst, stop = 0.0, 0.0, stops[stops[leg.opening].next]
        while stop.next != NOWHERE:
            add_lateness(leg, state.sites[stop.site], stop.head_finish - stop.service)
            stop = stops[stop.next]
    price_leg(state, leg)
    return leg.on_time or leg.size == 0


@compiled
def add_lateness(leg: Record, site: Record, start: float) -> None:
    late = start - site.due
    if late > 0:
        leg.tardiness, leg.worst = leg.tardiness + site.price * late, max(leg.worst, late)


@compiled
def price_leg(state: State, leg: Record) -> None:
    fleet = state.fleets[leg.fleet]
    cost = leg.tardiness + (state.params.surcharge if leg.size > 0 else fleet.idle_cost)
    if leg.size > 0 or fleet.always:
        cost += fleet.fixed_cost + fleet.rate * leg.distance + leg.duty_cost
    state.totals.cost, leg.cost = state.totals.cost + cost - leg.cost, cost


@compiled
def price_worst(state: State) -> None:
    """Bring the price of the largest lateness up to date."""
    if state.params.worst_price > 0:
        worst = 0.0
        for index in range(len(state.routes.legs)):
            worst = max(worst, state.routes.legs[index].worst)
        state.totals.cost += state.params.worst_price * (worst - state.totals.worst)
        state.totals.worst = worst


@compiled
def _count(state: State, leg: Record, index: int, sign: int) -> None:
    if index >= state.params.first_restock:
        leg.restocks += sign
    elif index >= state.params.first_unload:
        state.totals.cost += sign * TRANSFER_COST
        if state.params.timetabled and (index - state.params.first_unload) % 2 == 0:
            stop = state.routes.stops[index]
            site, alone = state.sites[stop.site], departure_use(state, stop.site, index)[0] == 0
            state.totals.cost += sign * (site.unit_fare * stop.load + site.fare * alone)


@compiled
def departure_use(state: State, site: int, besides: int) -> tuple[int, float]:
    """How many stops, `besides` one, hand in a load for the departure at `site`, and how much."""
    count, load = 0, 0.0
    for index in range(state.params.first_unload, state.params.first_restock, 2):
        stop = state.routes.stops[index]
        if stop.site == site and stop.leg != NOWHERE and index != besides:
            count, load = count + 1, load + stop.load
    return count, load
