"""The moves that change where bodies are left and who takes them.

The four insertions and the two removals are those of Gandra et al. (2022), section 4.4.
"""

import numpy as np

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, DETACH, END, SERVICE, Kernel, State
from routing.kinds.swapbody.search.kernel.insertion import needs_service
from routing.kinds.swapbody.search.kernel.loads import check_journey, journey_next, journey_start, remove, stop_detour
from routing.kinds.swapbody.search.kernel.stays import ANY_VESSEL, fetch, park, reconnect, remove_stay, uncouple
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

SCOPES = {  # each with its least share
    "transfers fixed": 0.45,
    "leave a body at a customer": 0.12,
    "leave a body at a transfer point": 0.02,
    "leave a body at the start": 0.02,
    "fetch a body that lies idle": 0.03,
    "remove a transfer": 0.04,
    "remove a dear transfer": 0.04,
    "fetch a body otherwise": 0.06,
    "leave a body otherwise": 0.04,
    "hand over all bodies": 0.02,
}
FIXED, AT_CUSTOMER, AT_POINT, AT_START, IDLE, REMOVE, REMOVE_DEAR, REFETCH, REPARK, HAND_OVER = range(len(SCOPES))

_FOR_GOOD, _SAME_VESSEL = 0.15, 0.45  # chances for a body that is left; otherwise any vessel fetches it
_FOR_ABSENT = 0.4  # the chance that it is left where a request that is not planned would need it
_MOST_SWAPS = 3
_DRAWS = 3


@compiled
def transfer(kernel: Kernel, scope: int) -> int:
    """Make a move; return a stop near it, or NOWHERE if there was none to make."""
    state, rng, stops = kernel.state, kernel.rng, kernel.state.routes.stops
    if scope in (AT_CUSTOMER, AT_POINT, AT_START, HAND_OVER):
        after, place = _where_to_park(kernel, scope)
        if after == NOWHERE:
            return NOWHERE
        if scope == HAND_OVER:
            return _hand_over(kernel, after, place)
        return _park_and_fetch(kernel, _body_in_tow(kernel, after), after, place, ANY_VESSEL)

    stay = _choose_stay(kernel, scope)
    if stay == NOWHERE:
        return NOWHERE
    body, near = stops[stay].body, stay + (ATTACH if stops[stay].leg == NOWHERE else DETACH)
    near = stops[near].previous if stops[near].leg != NOWHERE else stay + BEGIN
    if scope in (REMOVE, REMOVE_DEAR):
        remove_stay(kernel, stay)
    elif scope == REPARK:
        uncouple(kernel, stay)
    else:
        uncouple(kernel, stay + ATTACH)
        if scope == IDLE or uniform(rng) >= _FOR_GOOD:
            fetch(kernel, stay, ANY_VESSEL)
        near = stay + ATTACH if stops[stay + ATTACH].leg != NOWHERE else near
    reconnect(kernel, body)
    return near if state.routes.stops[near].leg != NOWHERE else journey_start(state, body)


@compiled
def repair_tows(kernel: Kernel) -> bool:
    """After a move, relieve vessels that tow too many, and remove the services that are off their body's journey."""
    state, stops = kernel.state, kernel.state.routes.stops
    for _ in range(_MOST_SWAPS):
        attach = first_excess(state)
        if attach == NOWHERE or kernel.search.stuck:
            break
        after = stops[attach].previous
        _park_and_fetch(kernel, _body_in_tow(kernel, after), after, stops[attach].place, stops[attach - ATTACH].leg)
    if kernel.search.stuck or first_excess(state) != NOWHERE:
        return False
    state.params.mark += 1
    for body in range(len(state.bodies)):
        check_journey(state, body)
    fits = True
    for index in range(state.params.services):
        if stops[index].leg != NOWHERE and stops[index].mark != state.params.mark:
            fits &= remove(kernel, stops[index].request)
    for body in range(len(state.bodies)):
        fits &= check_journey(state, body)
    return fits


@compiled
def prune(kernel: Kernel) -> bool:
    """Remove the stays and the fetches that came to nothing; return whether those that remain are allowed."""
    state, stops, pruned = kernel.state, kernel.state.routes.stops, False
    for body in range(len(state.bodies)):
        leg = state.routes.legs[state.params.vessels + body]
        index = stops[leg.closing].previous
        while index != leg.opening:
            stay = index - END if stops[index].kind == END else NOWHERE
            if stay == NOWHERE or stops[index].previous != stay + BEGIN:
                index = stops[index].previous
                continue
            index, left, taken = stops[stay + BEGIN].previous, stops[stay].leg, stops[stay + ATTACH].leg
            if needs_service(state, stay):
                if taken not in (left, NOWHERE):
                    return False
                remove_stay(kernel, stay)
                pruned = True
    return not (kernel.search.stuck or (pruned and first_excess(state) != NOWHERE))


@compiled
def first_excess(state: State) -> int:
    """An `ATTACH` after which its vessel tows too many, or NOWHERE."""
    stops = state.routes.stops
    for vessel in range(state.params.vessels):
        index = state.routes.legs[vessel].opening
        towed = stops[index].towed
        while index != NOWHERE:
            towed += int(stops[index].kind == ATTACH) - int(stops[index].kind == DETACH)
            if towed > state.limits[vessel]:
                return index
            index = stops[index].next
    return NOWHERE


@compiled
def _park_and_fetch(kernel: Kernel, body: int, after: int, place: int, taker: int) -> int:
    """Park a body and, mostly, have it fetched: by the same vessel, or else by `taker`. Return its `DETACH`."""
    stay = NOWHERE if body == NOWHERE else park(kernel, body, after, place)
    if stay != NOWHERE:
        draw, own = uniform(kernel.rng), kernel.state.routes.stops[stay].leg
        if draw >= _FOR_GOOD:
            fetch(kernel, stay, own if draw < _FOR_GOOD + _SAME_VESSEL else ANY_VESSEL if taker == NOWHERE else taker)
        reconnect(kernel, body)
    return stay


@compiled
def _hand_over(kernel: Kernel, after: int, place: int) -> int:
    """Hand all bodies to one other vessel, which frees this one of its whole way from here."""
    state, near = kernel.state, NOWHERE
    taker = (state.routes.stops[after].leg + 1 + below(kernel.rng, state.params.vessels - 1)) % state.params.vessels
    for _ in range(len(state.bodies)):
        body = _body_in_tow(kernel, after)
        stay = NOWHERE if body == NOWHERE else park(kernel, body, after, place)
        if stay == NOWHERE:
            break
        fetch(kernel, stay, taker)
        reconnect(kernel, body)
        near = after = stay
        if kernel.search.stuck:
            break
    return near


@compiled
def _where_to_park(kernel: Kernel, scope: int) -> tuple[int, int]:
    """Draw where to leave a body: the stop to follow, and the place."""
    state, rng, stops = kernel.state, kernel.rng, kernel.state.routes.stops
    if scope == HAND_OVER:
        scope = AT_CUSTOMER + below(rng, 3)
    leg = state.routes.legs[below(rng, state.params.vessels)]
    if scope == AT_START:
        index = leg.opening
        while stops[stops[index].next].at_start:
            index = stops[index].next
        return index, stops[index].place
    if scope == AT_POINT and len(state.points) > 0:
        return _on_the_way(kernel, leg, state.points[below(rng, len(state.points))])
    if kernel.walk.step.pending > 0 and uniform(rng) < _FOR_ABSENT:
        info = state.requests[kernel.walk.pending[below(rng, kernel.walk.step.pending)].request]
        delivers = info.pickup == NOWHERE or (info.delivery != NOWHERE and uniform(rng) < 0.5)
        return _on_the_way(kernel, leg, stops[info.delivery if delivers else info.pickup].place)
    # A customer is promising if it is out of the way: a body that lies there saves the most.
    chosen, highest = NOWHERE, -np.inf
    for _ in range(_DRAWS):
        first = last = below(rng, state.params.services)
        if NOWHERE < stops[first].leg < state.params.vessels:
            while stops[first].previous != NOWHERE and stops[stops[first].previous].place == stops[first].place:
                first = stops[first].previous
            score = state.routes.roads[stops[max(0, stops[first].previous)].place, stops[last].place].distance
            score = (score + kernel.control.drive) * uniform(rng) ** 2
            index = last if uniform(rng) < 0.3 or stops[first].previous == NOWHERE else first
            chosen, highest = (index, score) if score > highest else (chosen, highest)
    if chosen == NOWHERE:
        return NOWHERE, NOWHERE
    return stops[chosen].previous, stops[chosen].place


@compiled
def _on_the_way(kernel: Kernel, leg: Record, place: int) -> tuple[int, int]:
    state, chosen, lowest, index = kernel.state, NOWHERE, np.inf, leg.opening
    while index != leg.closing:
        following = state.routes.stops[index].next
        score = stop_detour(state, index, place, following) + 2 * kernel.control.drive * uniform(kernel.rng)
        chosen, lowest = (index, score) if score < lowest else (chosen, lowest)
        index = following
    return chosen, place


@compiled
def _body_in_tow(kernel: Kernel, after: int) -> int:
    """A random body of those that the vessel tows when it leaves this stop, or NOWHERE."""
    state, stops, chosen, count = kernel.state, kernel.state.routes.stops, NOWHERE, 0
    for body in range(len(state.bodies)):
        index = journey_start(state, body)
        while index not in (after, NOWHERE):
            index = journey_next(state, index, body)
        if index == after and not (stops[after].kind == DETACH and stops[after].body == body):
            count += 1
            chosen = body if below(kernel.rng, count) == 0 else chosen
    return chosen


@compiled
def _choose_stay(kernel: Kernel, scope: int) -> int:
    state, stops, chosen, highest = kernel.state, kernel.state.routes.stops, NOWHERE, -np.inf
    for stay in range(state.params.services, state.params.services + 4 * state.params.stays * len(state.bodies), 4):
        left, taken = stops[stay].leg != NOWHERE, stops[stay + ATTACH].leg != NOWHERE
        either = left or taken
        suits = not taken if scope == IDLE else left if scope == REPARK else taken if scope == REFETCH else either
        if stops[stay + BEGIN].leg == NOWHERE or not suits:
            continue
        score = kernel.control.drive
        for index in (stay, stay + ATTACH):
            if scope == REMOVE_DEAR and stops[index].leg != NOWHERE:
                score += 4 * _call_detour(state, index)
        score *= uniform(kernel.rng)
        chosen, highest = (stay, score) if score > highest else (chosen, highest)
    return chosen


@compiled
def _call_detour(state: State, index: int) -> float:
    """What the vessel would save without its call at this stop's place, shared among the call's services."""
    stops, before, after, services = state.routes.stops, index, index, 1
    while stops[before].place == stops[index].place and stops[before].previous != NOWHERE:
        before, services = stops[before].previous, services + (stops[before].kind == SERVICE)
    while stops[after].place == stops[index].place:
        after, services = stops[after].next, services + (stops[after].kind == SERVICE)
    return stop_detour(state, before, stops[index].place, after) / services
