"""Take requests out of the plan, or trade the delivery legs of two vehicles."""

from routing.crossdock.search.kernel.edits import put, take
from routing.crossdock.search.kernel.state import Day, Kernel
from routing.kernel.legs import NOWHERE
from routing.kernel.random import below
from routing.kernel.removal import choose_ranked, choose_strings
from scheduling.jit import compiled

REMOVALS = ("random", "worst", "historical", "related in space", "related in time", "strings", "transfers")
STRINGS, TRANSFERS = 5, 6  # the others are numbered in routing.kernel.removal
SCOPES = ("pickups", "deliveries", "both ends, near a pickup", "both ends, near a delivery")

_TRIES = 16  # draws spent looking for a transferred request


@compiled
def ruin(kernel: Kernel, method: int, seed: int, ends: int, pending: int) -> int:
    """Unplan one or both `ends` of some requests; append them to the `pending` ones and return the count."""
    day, stream, control = kernel.day, kernel.stream, kernel.control
    requests, stops = day.terms.requests, day.routes.stops
    size = 2 + below(stream, control.most_legs - 1)
    if method == STRINGS:
        count = choose_strings(day.routes, kernel.ruin, stream, seed, size)
    elif method == TRANSFERS:
        count = _choose_transfers(kernel, size)
    else:
        count = choose_ranked(day.routes, kernel.ruin, stream, method, seed, 2 * size)
    for entry in range(count):
        stop = kernel.ruin.chosen[entry]
        request = stop % requests
        if stops[request].leg != NOWHERE and stops[request + requests].leg != NOWHERE:
            kernel.bench.pending[pending].request = request
            pending += 1
        for _ in range(ends):
            if stops[stop].leg != NOWHERE:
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
def trade_deliveries(day: Day, one: int, other: int) -> None:
    """Let two vehicles drive each other's delivery legs."""
    stops = day.routes.stops
    here, there = day.routes.legs[2 * one + 1], day.routes.legs[2 * other + 1]
    for count in (here.size, there.size):
        for _ in range(count):
            stop = stops[here.opening].next
            take(day, stop)
            put(day, stop, stops[there.closing].previous)
        here, there = there, here
