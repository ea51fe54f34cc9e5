"""Edits of one stay, and the repair that makes a body's journey whole again after one.

A stay is known by its `DETACH`. Times here are those from before the edits, so they only guide.
"""

import numpy as np

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, DETACH, END, NO_PARKING, Kernel, State
from routing.kinds.swapbody.search.kernel.loads import (
    is_locked,
    journey_next,
    journey_start,
    put,
    remove,
    stop_detour,
    take,
)
from routing.search.kernel.legs import CLOSED, NOWHERE
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import uniform

ANY_VESSEL = -2
_KEEP_STAY = 0.7  # the chance that a later stay is kept when its body comes by another vessel
_HASTE = 3.0  # at most, in mean drives for a window's length of lying idle


@compiled
def park(kernel: Kernel, body: int, after: int, place: int) -> int:
    """Leave a body at `place`, after a stop of the vessel that tows it there. Return the stay, or NOWHERE."""
    state, stops, info = kernel.state, kernel.state.routes.stops, kernel.state.bodies[body]
    index, last = journey_start(state, body), state.routes.legs[state.params.vessels + body].opening
    while index not in (after, NOWHERE):
        last, index = index if stops[index].kind == END else last, journey_next(state, index, body)
    if index == NOWHERE or state.parking[place] == NO_PARKING or not _may_follow(state, after):
        return NOWHERE
    if stops[after].kind == DETACH and stops[after].body == body:
        return NOWHERE
    index = last
    while index != NOWHERE:  # a locked coupling keeps the number of its stay
        if stops[index].kind == BEGIN and is_locked(state, index - BEGIN):
            return NOWHERE
        index = stops[index].next
    stay = info.first_stay
    while stops[stay + BEGIN].leg != NOWHERE:
        stay += 4
        if stay == info.first_stay + 4 * state.params.stays:
            return NOWHERE
    for offset in range(4):
        stop = stops[stay + offset]
        stop.place, stop.head_finish, stop.tail_latest = place, stops[after].head_finish, np.inf
    _couple(state, stay, after)
    put(state, stay + BEGIN, last)
    put(state, stay + END, stay + BEGIN)
    return stay


@compiled
def fetch(kernel: Kernel, stay: int, vessel: int) -> None:
    """Have `vessel`, or any, attach the body at a cheap position, with some noise. There may be no such position."""
    state, stops, control = kernel.state, kernel.state.routes.stops, kernel.control
    end, chosen, lowest = stops[stay + END], NOWHERE, np.inf
    haste = _HASTE * uniform(kernel.rng) ** 3 * control.drive / control.span
    noise, full_price = control.drive * 4 * uniform(kernel.rng) ** 3 + 1e-9, control.drive * 3 * uniform(kernel.rng)
    for leg in range(state.params.vessels):
        index, away = state.routes.legs[leg].opening, True
        if stops[stay].leg == leg:  # to take it straight back would be no use
            index, away = stay, uniform(kernel.rng) < 0.05
        while vessel in (ANY_VESSEL, leg) and state.limits[leg] > 0 and index != state.routes.legs[leg].closing:
            here = stops[index]
            after, away = stops[here.next], away or here.place != end.place
            ready = max(here.head_finish + state.routes.roads[here.place, end.place].time, end.head_finish)
            back = ready + stops[stay + ATTACH].service + state.routes.roads[end.place, after.place].time
            if away and back <= after.tail_latest and _may_follow(state, index):
                score = stop_detour(state, index, end.place, here.next) + haste * ready + noise * uniform(kernel.rng)
                score += full_price * (here.towed - (stops[stay].leg == leg) >= state.limits[leg])
                chosen, lowest = (index, score) if score < lowest else (chosen, lowest)
            index = here.next
    if chosen != NOWHERE:
        stops[stay + ATTACH].place = end.place  # undoing a move restores only the stops that were planned
        _couple(state, stay + ATTACH, chosen)


@compiled
def uncouple(kernel: Kernel, index: int) -> None:
    """Take a `DETACH` or an `ATTACH` off its vessel, if it is planned."""
    kernel.search.stuck |= is_locked(kernel.state, index)
    if kernel.state.routes.stops[index].leg != NOWHERE:
        take(kernel.state, index)


@compiled
def remove_stay(kernel: Kernel, stay: int) -> None:
    """Remove a stay with its services. Of one that the body starts in, only the end can go."""
    state, stops = kernel.state, kernel.state.routes.stops
    uncouple(kernel, stay + ATTACH)
    if stay + BEGIN == journey_start(state, stops[stay].body):
        return
    uncouple(kernel, stay)
    while stops[stay + BEGIN].next != stay + END:
        if not remove(kernel, stops[stops[stay + BEGIN].next].request):
            kernel.search.stuck = True
            return
    take(state, stay + BEGIN)
    take(state, stay + END)


@compiled
def reconnect(kernel: Kernel, body: int) -> None:
    """Make each of a body's stays begin on the vessel that ended the one before: move its `DETACH`, or remove it."""
    state, stops = kernel.state, kernel.state.routes.stops
    leg = state.routes.legs[state.params.vessels + body]
    last, taken = leg.opening, journey_start(state, body)
    while stops[last].next != leg.closing and not kernel.search.stuck:
        stay = stops[last].next - BEGIN
        if stay + BEGIN != taken and not _comes_after(state, stay, taken):
            uncouple(kernel, stay)
            if stops[taken].leg != NOWHERE and uniform(kernel.rng) < _KEEP_STAY:
                _plan_detach(kernel, stay, taken)
            if stops[stay].leg == NOWHERE:
                remove_stay(kernel, stay)
                continue
        last, taken = stay + END, stay + ATTACH
    taken = journey_start(state, body)
    for _ in range(len(stops)):
        if taken == NOWHERE:
            return
        taken = journey_next(state, taken, body)
    kernel.search.stuck = True  # it is handed back to a vessel that has yet to leave it


@compiled
def _plan_detach(kernel: Kernel, stay: int, index: int) -> None:
    """Plan a stay's `DETACH` at the cheapest place after `index`."""
    state, stops, roads = kernel.state, kernel.state.routes.stops, kernel.state.routes.roads
    begin, chosen, lowest = stops[stay + BEGIN], NOWHERE, np.inf
    while stops[index].next != NOWHERE:
        here, after = stops[index], stops[stops[index].next]
        left = here.head_finish + roads[here.place, begin.place].time + stops[stay].service
        in_time = left <= min(begin.tail_latest, after.tail_latest - roads[begin.place, after.place].time)
        if in_time and _may_follow(state, index):
            score = stop_detour(state, index, begin.place, here.next) + 0.1 * kernel.control.drive * uniform(kernel.rng)
            chosen, lowest = (index, score) if score < lowest else (chosen, lowest)
        index = here.next
    if chosen != NOWHERE:
        _couple(state, stay, chosen)


@compiled
def _comes_after(state: State, index: int, first: int) -> bool:
    stops = state.routes.stops
    if stops[first].leg == NOWHERE or stops[first].leg != stops[index].leg:
        return False
    while first not in (index, NOWHERE):
        first = stops[first].next
    return first == index


@compiled
def _may_follow(state: State, index: int) -> bool:
    stop = state.routes.stops[index]
    return state.routes.legs[stop.leg].lock != CLOSED and not state.routes.stops[stop.next].at_start


@compiled
def _couple(state: State, index: int, after: int) -> None:
    stop, before = state.routes.stops[index], state.routes.stops[after]
    unmoved = before.at_start or before.previous == NOWHERE
    stop.at_start = stop.kind == DETACH and unmoved and stop.place == before.place
    stop.head_finish = before.head_finish + state.routes.roads[before.place, stop.place].time + stop.service
    stop.tail_latest, stop.towed = state.routes.stops[before.next].tail_latest, before.towed
    put(state, index, after)
