"""Take requests out of the plan, after trading the tails of two routes if so asked."""

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.kinds.general.search.kernel.departures import change_departure
from routing.kinds.general.search.kernel.edits import other_end, put, remove, take
from routing.kinds.general.search.kernel.waypoints import drop_restocks
from routing.search.kernel.compatibility import allows, choose_paired, filter_vehicles
from routing.search.kernel.legs import FREE, NOWHERE
from routing.search.kernel.removal import choose_ranked, choose_strings
from routing.search.kernel.tails import tail_trader
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

REMOVALS = {  # each with its least share of the iterations
    "random": 0.02,
    "worst": 0.005,
    "historical": 0.005,
    "related in space": 0.03,
    "related in time": 0.03,
    "strings": 0.4,
    "split strings": 0.2,
    "trade": 0.1,
}
STRINGS, SPLIT_STRINGS, TRADE = 5, 6, 7  # the first five are numbered in routing.search.kernel.removal

_NEAR = 16  # neighbours among which a trade looks for its other route
_TRADE_WITH_IDLE = 0.1
_trade_tails = tail_trader(take, put)
_WITH_LAGGED = 0.6  # the chance that the stops tied to the chosen ones go too


@compiled
def ruin(kernel: Kernel, method: int) -> None:
    """Take some requests out of the plan, and make them pending."""
    state, rng = kernel.state, kernel.rng
    centre, size = below(rng, len(kernel.ruin.neighbours)), 1 + below(rng, kernel.control.most_legs)
    if method == TRADE:
        if state.params.timetabled and uniform(rng) < 0.5:
            change_departure(kernel)
        else:
            _trade(kernel, centre)
        size = below(rng, 3)
    if method >= STRINGS:
        count = choose_strings(state.routes, kernel.ruin, rng, centre, size)
    else:
        count = choose_ranked(state.routes, kernel.ruin, rng, method, centre, 3 * size)
    if method == SPLIT_STRINGS:
        count = _keep_middles(kernel, count)
    count = choose_paired(state.compatibility, kernel.ruin, count)
    with_lagged = state.params.has_lags and uniform(rng) < _WITH_LAGGED
    for entry in range(count):
        stop = kernel.ruin.chosen[entry]
        remove(kernel, stop)
        for slot in range(state.roles[stop].first_lag, state.roles[stop].end_lag if with_lagged else 0):
            if uniform(rng) * (state.roles[stop].end_lag - state.roles[stop].first_lag) < 4:
                remove(kernel, other_end(state, slot, stop))
    for entry in range(state.journal.counters.legs):
        drop_restocks(kernel, state.journal.touched[entry], False)


@compiled
def _keep_middles(kernel: Kernel, count: int) -> int:
    """Split strings: each grew outward from its middle, so dropping its first entries leaves that middle planned."""
    stops, chosen = kernel.state.routes.stops, kernel.ruin.chosen
    kept = first = 0
    while first < count:
        end = first + 1
        while end < count and stops[chosen[end]].leg == stops[chosen[first]].leg:
            end += 1
        for entry in range(first + below(kernel.rng, (end - first + 1) // 2), end):
            chosen[kept] = chosen[entry]
            kept += 1
        first = end
    return kept


@compiled
def _trade(kernel: Kernel, centre: int) -> None:
    """Swap what follows `centre` for the rest of a neighbour's route, or hand it to an idle vehicle.

    Requests that their new vehicle may not serve become pending.
    """
    state, stops, rng = kernel.state, kernel.state.routes.stops, kernel.rng
    other = kernel.ruin.neighbours[centre, below(rng, min(_NEAR, kernel.ruin.neighbours.shape[1]))]
    if stops[centre].leg == NOWHERE:
        return
    if uniform(rng) < _TRADE_WITH_IDLE and state.totals.used < kernel.control.most_vehicles:
        fleet = state.fleets[below(rng, len(state.fleets))]
        other = state.routes.legs[min(fleet.idle_from, fleet.end - 1)].closing
        centre = state.routes.legs[stops[centre].leg].opening if uniform(rng) < 0.3 else centre
    if stops[other].leg in (NOWHERE, stops[centre].leg):
        return
    one, two = state.routes.legs[stops[centre].leg], state.routes.legs[stops[other].leg]
    if one.lock != FREE or two.lock != FREE or (one.restocks + two.restocks > 0 and one.fleet != two.fleet):
        return
    _trade_tails(state, _cut_before(state, centre), _cut_before(state, stops[other].previous))
    for leg in (one, two):
        at = stops[leg.opening].next
        while at != leg.closing:
            filter_vehicles(state.routes, state.compatibility, at, True)
            request, allowed = state.roles[at].request, allows(state.compatibility, stops[at].leg)
            if request != NOWHERE and not (allowed and state.serves[request, leg.fleet]):
                remove(kernel, at)
            at = stops[at if stops[at].leg != NOWHERE else leg.opening].next


@compiled
def _cut_before(state: State, index: int) -> int:
    """The last stop up to this one that a vehicle leaves without a shipment aboard."""
    while state.routes.stops[index].shipments > 0:
        index = state.routes.stops[index].previous
    return index
