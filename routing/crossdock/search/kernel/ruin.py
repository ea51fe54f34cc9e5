"""Take requests out of the plan, or trade the delivery legs of two vehicles."""

from routing.crossdock.search.kernel.edits import put, take
from routing.crossdock.search.kernel.ruling import with_companions
from routing.crossdock.search.kernel.state import Day, Kernel
from routing.kernel.legs import FREE, NOWHERE
from routing.kernel.removal import choose_ranked, choose_strings
from scheduling.jit import Record, compiled
from scheduling.stream import below, uniform

# Each move with its least share of the iterations. Measured gain flatters moves that merely undo the
# noise of annealing, and misses those that only prepare a gain, so it decides the rest alone.
REMOVALS = {
    "random": 0.005,
    "worst": 0.005,
    "historical": 0.005,
    "related in space": 0.005,
    "related in time": 0.005,
    "strings": 0.6,
    "transfers": 0.005,
    "trade": 0.08,
}
STRINGS, TRANSFERS, TRADE = 5, 6, 7  # the first five are numbered in routing.kernel.removal
SCOPES = {"pickups": 0.1, "deliveries": 0.15, "both ends, near a pickup": 0.03, "both ends, near a delivery": 0.05}

_TRIES = 16  # draws spent looking for a transferred request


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
    elif method == TRANSFERS:
        count = _choose_transfers(kernel, size)
    else:
        count = choose_ranked(day.routes, kernel.ruin, stream, method, seed, 2 * size)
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
def _choose_transfers(kernel: Kernel, pairs: int) -> int:
    """Everything that one vehicle hands to another, for a few such pairs; failing that, random requests."""
    stops, requests, chosen = kernel.day.routes.stops, kernel.day.terms.requests, kernel.ruin.chosen
    count = 0
    for _ in range(pairs):
        request = 0
        for _ in range(_TRIES):
            request = below(kernel.stream, requests)
            if stops[request].leg + 1 != stops[request + requests].leg:
                break
        if stops[request].leg == NOWHERE:
            continue
        leg = kernel.day.routes.legs[stops[request].leg]
        stop = stops[leg.opening].next
        while stop != leg.closing and count < len(chosen):
            if stops[stop + requests].leg == stops[request + requests].leg:
                chosen[count] = stop
                count += 1
            stop = stops[stop].next
    return count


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
