"""Edits of one stay, and the mending that makes a body's journey whole again after one.

A stay is known by its `DETACH`. Times here are those from before the edits, so they only guide.
"""

import numpy as np

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, DETACH, END, NO_PARKING, Day, Kernel
from routing.kinds.swapbody.search.kernel.loads import detour, evict, is_fixed, join, onward, outset, part
from routing.search.kernel.legs import CLOSED, NOWHERE
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import uniform

ANY_VESSEL = -2
_KEEP_STAY = 0.7  # the chance that a later stay is kept when its body comes by another vessel
_HASTE = 3.0  # at most, in mean drives for a window's length of lying idle


@compiled
def park(kernel: Kernel, body: int, after: int, place: int) -> int:
    """Leave a body at `place`, after a stop of the vessel that tows it there. Return the stay, or NOWHERE."""
    day, stops, about = kernel.day, kernel.day.routes.stops, kernel.day.bodies[body]
    index, last = outset(day, body), day.routes.legs[day.terms.vessels + body].opening
    while index not in (after, NOWHERE):
        last, index = index if stops[index].kind == END else last, onward(day, index, body)
    if index == NOWHERE or day.parking[place] == NO_PARKING or not _may_follow(day, after):
        return NOWHERE
    if stops[after].kind == DETACH and stops[after].body == body:
        return NOWHERE
    index = last
    while index != NOWHERE:  # a locked coupling keeps the number of its stay
        if stops[index].kind == BEGIN and is_fixed(day, index - BEGIN):
            return NOWHERE
        index = stops[index].next
    stay = about.first_stay
    while stops[stay + BEGIN].leg != NOWHERE:
        stay += 4
        if stay == about.first_stay + 4 * day.terms.stays:
            return NOWHERE
    for offset in range(4):
        stop = stops[stay + offset]
        stop.place, stop.head_finish, stop.tail_latest = place, stops[after].head_finish, np.inf
    _couple(day, stay, after)
    join(day, stay + BEGIN, last)
    join(day, stay + END, stay + BEGIN)
    return stay


@compiled
def fetch(kernel: Kernel, stay: int, vessel: int) -> None:
    """Have `vessel`, or any, attach the body where that is cheap, give or take chance. There may be no such place."""
    day, stops, control = kernel.day, kernel.day.routes.stops, kernel.control
    end, chosen, lowest = stops[stay + END], NOWHERE, np.inf
    haste = _HASTE * uniform(kernel.stream) ** 3 * control.drive / control.span
    noise, crowding = control.drive * 4 * uniform(kernel.stream) ** 3 + 1e-9, control.drive * 3 * uniform(kernel.stream)
    for leg in range(day.terms.vessels):
        index, away = day.routes.legs[leg].opening, True
        if stops[stay].leg == leg:  # to take it straight back would be no use
            index, away = stay, uniform(kernel.stream) < 0.05
        while vessel in (ANY_VESSEL, leg) and day.limits[leg] > 0 and index != day.routes.legs[leg].closing:
            here = stops[index]
            after, away = stops[here.next], away or here.place != end.place
            ready = max(here.head_finish + day.routes.roads[here.place, end.place].time, end.head_finish)
            back = ready + stops[stay + ATTACH].service + day.routes.roads[end.place, after.place].time
            if away and back <= after.tail_latest and _may_follow(day, index):
                score = detour(day, index, end.place, here.next) + haste * ready + noise * uniform(kernel.stream)
                score += crowding * (here.towed - (stops[stay].leg == leg) >= day.limits[leg])
                chosen, lowest = (index, score) if score < lowest else (chosen, lowest)
            index = here.next
    if chosen != NOWHERE:
        stops[stay + ATTACH].place = end.place  # undoing a move restores only the stops that were planned
        _couple(day, stay + ATTACH, chosen)


@compiled
def uncouple(kernel: Kernel, index: int) -> None:
    """Take a `DETACH` or an `ATTACH` off its vessel, if it is planned."""
    kernel.search.stuck |= is_fixed(kernel.day, index)
    if kernel.day.routes.stops[index].leg != NOWHERE:
        part(kernel.day, index)


@compiled
def dissolve(kernel: Kernel, stay: int) -> None:
    """Remove a stay with its services. Of one that the body starts in, only the end can go."""
    day, stops = kernel.day, kernel.day.routes.stops
    uncouple(kernel, stay + ATTACH)
    if stay + BEGIN == outset(day, stops[stay].body):
        return
    uncouple(kernel, stay)
    while stops[stay + BEGIN].next != stay + END:
        if not evict(kernel, stops[stops[stay + BEGIN].next].request):
            kernel.search.stuck = True
            return
    part(day, stay + BEGIN)
    part(day, stay + END)


@compiled
def mend(kernel: Kernel, body: int) -> None:
    """Each stay must begin on the vessel that ended the one before. Move its `DETACH` there, or else remove it."""
    day, stops, leg = kernel.day, kernel.day.routes.stops, kernel.day.routes.legs[kernel.day.terms.vessels + body]
    last, taken = leg.opening, outset(day, body)
    while stops[last].next != leg.closing and not kernel.search.stuck:
        stay = stops[last].next - BEGIN
        if stay + BEGIN != taken and not _comes_after(day, stay, taken):
            uncouple(kernel, stay)
            if stops[taken].leg != NOWHERE and uniform(kernel.stream) < _KEEP_STAY:
                _bring(kernel, stay, taken)
            if stops[stay].leg == NOWHERE:
                dissolve(kernel, stay)
                continue
        last, taken = stay + END, stay + ATTACH
    taken = outset(day, body)
    for _ in range(len(stops)):
        if taken == NOWHERE:
            return
        taken = onward(day, taken, body)
    kernel.search.stuck = True  # it is handed back to a vessel that has yet to leave it


@compiled
def _bring(kernel: Kernel, stay: int, index: int) -> None:
    """Plan a stay's `DETACH` at the cheapest place after `index`."""
    day, stops, roads = kernel.day, kernel.day.routes.stops, kernel.day.routes.roads
    begin, chosen, lowest = stops[stay + BEGIN], NOWHERE, np.inf
    while stops[index].next != NOWHERE:
        here, after = stops[index], stops[stops[index].next]
        left = here.head_finish + roads[here.place, begin.place].time + stops[stay].service
        in_time = left <= min(begin.tail_latest, after.tail_latest - roads[begin.place, after.place].time)
        if in_time and _may_follow(day, index):
            score = detour(day, index, begin.place, here.next) + 0.1 * kernel.control.drive * uniform(kernel.stream)
            chosen, lowest = (index, score) if score < lowest else (chosen, lowest)
        index = here.next
    if chosen != NOWHERE:
        _couple(day, stay, chosen)


@compiled
def _comes_after(day: Day, index: int, first: int) -> bool:
    stops = day.routes.stops
    if stops[first].leg == NOWHERE or stops[first].leg != stops[index].leg:
        return False
    while first not in (index, NOWHERE):
        first = stops[first].next
    return first == index


@compiled
def _may_follow(day: Day, index: int) -> bool:
    stop = day.routes.stops[index]
    return day.routes.legs[stop.leg].lock != CLOSED and not day.routes.stops[stop.next].at_start


@compiled
def _couple(day: Day, index: int, after: int) -> None:
    stop, before = day.routes.stops[index], day.routes.stops[after]
    unmoved = before.at_start or before.previous == NOWHERE
    stop.at_start = stop.kind == DETACH and unmoved and stop.place == before.place
    stop.head_finish = before.head_finish + day.routes.roads[before.place, stop.place].time + stop.service
    stop.tail_latest, stop.towed = day.routes.stops[before.next].tail_latest, before.towed
    join(day, index, after)
