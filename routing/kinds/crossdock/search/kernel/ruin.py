"""Take requests out of the plan, or trade the delivery legs of two vehicles."""

from routing.kinds.crossdock.search.kernel.arrays import Kernel, State
from routing.kinds.crossdock.search.kernel.edits import put, take
from routing.search.kernel.compatibility import choose_paired
from routing.search.kernel.legs import FREE, NOWHERE
from routing.search.kernel.removal import RANDOM, choose_ranked, choose_strings
from routing.search.kernel.walk import add_pending
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

# Each move with its least share of the iterations. Measured gain flatters moves that merely undo the
# noise of annealing, and misses those that only prepare a gain, so it decides the rest alone.
REMOVALS = {"strings": 0.55, "trade": 0.07, "random": 0.01, "exchange": 0.35}
STRINGS, TRADE, AT_RANDOM, EXCHANGE = range(len(REMOVALS))
SCOPES = {"pickups": 0.1, "deliveries": 0.15, "both ends, near a pickup": 0.03, "both ends, near a delivery": 0.05}


@compiled
def ruin(kernel: Kernel, method: int, centre: int, ends: int) -> None:
    """Unplan one or both `ends` of some requests around the stop `centre`, and make them pending."""
    state, rng, control = kernel.state, kernel.rng, kernel.control
    requests, stops = state.params.requests, state.routes.stops
    size = 2 + below(rng, control.most_legs - 1)
    if method == TRADE and _trade(state, rng, centre % requests) and uniform(rng) < 0.5:
        count = 0
    elif method in (STRINGS, TRADE):
        count = choose_strings(state.routes, kernel.ruin, rng, centre, size)
    else:
        count = choose_ranked(state.routes, kernel.ruin, rng, RANDOM, centre, 2 * size)
    count = choose_paired(kernel.compatibility, kernel.ruin, count)
    for entry in range(count):
        stop = kernel.ruin.chosen[entry]
        request = stop % requests
        if stops[stop].locked and (ends == 1 or stops[(stop + requests) % (2 * requests)].locked):
            continue
        if stops[request].leg != NOWHERE and stops[request + requests].leg != NOWHERE:
            add_pending(kernel.walk, request)
        for _ in range(ends):
            if stops[stop].leg != NOWHERE and not stops[stop].locked:
                take(state, stop)
            stop = (stop + requests) % (2 * requests)


@compiled
def _trade(state: State, rng: Record, request: int) -> bool:
    """Give the delivery leg of `request` to the vehicle that picks it up, or now and then to any other."""
    stops = state.routes.stops
    one, other = stops[request].leg // 2, stops[request + state.params.requests].leg // 2
    if uniform(rng) < 0.2:
        one = below(rng, min(state.totals.idle_from + 1, state.params.vehicles))
    if one == other or other < 0:
        return False
    here, there = state.routes.legs[2 * one + 1], state.routes.legs[2 * other + 1]
    if here.lock != FREE or there.lock != FREE:
        return False
    for count in (here.size, there.size):
        for _ in range(count):
            stop = stops[here.opening].next
            take(state, stop)
            put(state, stop, stops[there.closing].previous)
        here, there = there, here
    return True
