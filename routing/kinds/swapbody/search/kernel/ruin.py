"""Which requests an iteration takes out.

A vessel saves nothing until every stop of a *call*, its run of stops at one place, is gone. So strings are
cut in whole calls.
"""

from routing.kinds.swapbody.search.kernel.arrays import SERVICE, Kernel
from routing.kinds.swapbody.search.kernel.loads import journey_next, remove
from routing.search.kernel.compatibility import choose_paired
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.removal import RANDOM, RELATED_IN_TIME, choose_ranked
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

REMOVALS = {"calls": 0.4, "calls and room": 0.15, "related": 0.1, "random": 0.02}  # each with its least share
CALLS, CALLS_AND_ROOM, RELATED, AT_RANDOM = range(len(REMOVALS))

_ONE_MORE_CALL = 0.6  # the chance, each time


@compiled
def ruin(kernel: Kernel, removal: int, near: int) -> None:
    """Take out some requests around the stop `near` or, for NOWHERE, anywhere."""
    state, rng, chosen = kernel.state, kernel.rng, kernel.ruin.chosen
    near = near if near != NOWHERE and state.routes.stops[near].leg != NOWHERE else NOWHERE
    centre = near if near != NOWHERE else _some_stop(kernel)
    while near != NOWHERE and centre != NOWHERE and state.routes.stops[centre].kind != SERVICE:
        centre = state.routes.stops[centre].next
    centre = below(rng, state.params.services) if centre == NOWHERE else centre
    count, most = 0, min(len(chosen), 2 + int(kernel.control.removals * 2 * uniform(rng)))
    if removal in (RELATED, AT_RANDOM):
        method = RELATED_IN_TIME if removal == RELATED else RANDOM
        count = choose_ranked(state.routes, kernel.ruin, rng, method, centre, most)
    else:
        for string in range(1 + below(rng, kernel.control.most_legs)):
            index = kernel.ruin.neighbours[centre, below(rng, kernel.ruin.neighbours.shape[1]) if string else 0]
            if state.routes.stops[index].leg != NOWHERE and count < most:
                if removal == CALLS_AND_ROOM and string:
                    count = _choose_in_body(kernel, index, count, min(len(chosen), count + 1 + below(rng, 6)))
                else:
                    count = _choose_calls(kernel, index, count, most)
    for entry in range(choose_paired(state.compatibility, kernel.ruin, count)):
        remove(kernel, state.routes.stops[chosen[entry]].request)


@compiled
def _some_stop(kernel: Kernel) -> int:
    """A service, mostly the first of its call, so that small calls are drawn about as often as large ones."""
    stops, index = kernel.state.routes.stops, 0
    for _ in range(1 + below(kernel.rng, 6)):
        index = below(kernel.rng, kernel.state.params.services)
        if stops[index].leg != NOWHERE and stops[stops[index].previous].place != stops[index].place:
            break
    return index


@compiled
def _choose_calls(kernel: Kernel, index: int, count: int, most: int) -> int:
    stops, chosen = kernel.state.routes.stops, kernel.ruin.chosen
    before, after, place, backward = stops[index].previous, index, stops[index].place, True
    while True:
        while backward and before != NOWHERE and stops[before].place == place:
            if stops[before].kind == SERVICE and count < len(chosen):
                chosen[count], count = before, count + 1
            before = stops[before].previous
        while after != NOWHERE and stops[after].place == place:
            if stops[after].kind == SERVICE and count < len(chosen):
                chosen[count], count = after, count + 1
            after = stops[after].next
        if count >= most or uniform(kernel.rng) >= _ONE_MORE_CALL or NOWHERE in (before, after):
            return count
        backward = uniform(kernel.rng) < 0.5
        place = stops[before if backward else after].place


@compiled
def _choose_in_body(kernel: Kernel, index: int, count: int, most: int) -> int:
    """Choose a run of one body's services, which makes room in it."""
    stops, body = kernel.state.routes.stops, kernel.state.routes.stops[index].body
    while index != NOWHERE and count < most:
        if stops[index].kind == SERVICE and stops[index].body == body:
            kernel.ruin.chosen[count], count = index, count + 1
        index = journey_next(kernel.state, index, body)
    return count
