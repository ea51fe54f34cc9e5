"""Take requests out of the plan, or trade the delivery legs of two vehicles."""

from routing.kinds.crossdock.search.kernel.arrays import Day, Kernel
from routing.kinds.crossdock.search.kernel.edits import put, take
from routing.kinds.crossdock.search.kernel.rules import with_companions
from routing.search.kernel.legs import FREE, NOWHERE
from routing.search.kernel.removal import RANDOM, choose_ranked, choose_strings
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

# Each move with its least share of the iterations. Measured gain flatters moves that merely undo the
# noise of annealing, and misses those that only prepare a gain, so it decides the rest alone.
REMOVALS = {"strings": 0.55, "trade": 0.07, "random": 0.01, "exchange": 0.35}
STRINGS, TRADE, AT_RANDOM, EXCHANGE = range(len(REMOVALS))
SCOPES = {"pickups": 0.1, "deliveries": 0.15, "both ends, near a pickup": 0.03, "both ends, near a delivery": 0.05}


@compiled
def ruin(kernel: Kernel, method: int, seed: int, ends: int, pending: int) -> int:
    """Unplan one or both `ends` of some requests; append them to the `pending` ones and return the count."""
    day, stream, control = kernel.day, kernel.stream, kernel.control
    requests, stops = day.terms.requests, day.routes.stops
    size = 2 + below(stream, control.most_legs - 1)
    if method == TRADE and _trade(day, stream, seed % requests) and uniform(stream) < 0.5:
        count = 0
    elif method in (STRINGS, TRADE):
        count = choose_strings(day.routes, kernel.ruin, stream, seed, size)
    else:
        count = choose_ranked(day.routes, kernel.ruin, stream, RANDOM, seed, 2 * size)
    count = with_companions(kernel, kernel.rules, count)
    for entry in range(count):
        stop = kernel.ruin.chosen[entry]
        request = stop % requests
        if stops[stop].locked and (ends == 1 or stops[(stop + requests) % (2 * requests)].locked):
            continue
        if stops[request].leg != NOWHERE and stops[request + requests].leg != NOWHERE:
            kernel.walk.pending[pending].request = request
            pending += 1
        for _ in range(ends):
            if stops[stop].leg != NOWHERE and not stops[stop].locked:
                take(day, stop)
            stop = (stop + requests) % (2 * requests)
    return pending


@compiled
def _trade(day: Day, stream: Record, request: int) -> bool:
    """Give the delivery leg of `request` to the vehicle that picks it up, or now and then to any other."""
    stops = day.routes.stops
    one, other = stops[request].leg // 2, stops[request + day.terms.requests].leg // 2
    if uniform(stream) < 0.2:
        one = below(stream, min(day.totals.horizon + 1, day.terms.vehicles))
    if one == other or other < 0:
        return False
    here, there = day.routes.legs[2 * one + 1], day.routes.legs[2 * other + 1]
    if here.lock != FREE or there.lock != FREE:
        return False
    for count in (here.size, there.size):
        for _ in range(count):
            stop = stops[here.opening].next
            take(day, stop)
            put(day, stop, stops[there.closing].previous)
        here, there = there, here
    return True
