"""Edits of a vehicle's day, and its division into trips."""

import numpy as np

from routing.kinds.equipment.search.kernel.arrays import Day
from routing.kinds.equipment.search.kernel.pools import add_use, drawn
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK, link, unlink
from scheduling.compiled.jit import Record, compiled


@compiled
def set_out(day: Day) -> None:
    day.trip.start = day.trip.gained = day.trip.most_gained = 0.0
    for tool in range(len(day.spare)):
        day.spare[tool] = 0.0


@compiled
def serve(day: Day, stop: Record) -> bool:
    """Extend the trip, which brings from the depot only what it has not collected; return whether it still fits."""
    trip, left = day.trip, day.spare[stop.tool] - stop.count
    if left < 0:
        trip.start -= left * stop.volume / stop.count
    day.spare[stop.tool], trip.gained = max(0.0, left), trip.gained - stop.volume
    trip.most_gained = max(trip.most_gained, trip.gained)
    return trip.start + trip.most_gained <= day.terms.capacity + SLACK


@compiled
def put(day: Day, index: int, after: int) -> None:
    """The leg then needs `measure`."""
    stop, number = day.routes.stops[index], day.routes.stops[after].leg
    leg = touch(day.routes, day.journal, number)
    before, date = drawn(day, leg, stop.tool), day.dates[leg.date]
    link(day.routes, index, after)
    add_use(day, stop.tool, leg.date, drawn(day, leg, stop.tool) - before)
    date.scanned = max(date.scanned, min(number + 2, date.end))


@compiled
def take(day: Day, index: int) -> float:
    """Return the rise in the energy of tools. The leg then needs `divide`."""
    stop = day.routes.stops[index]
    leg = touch(day.routes, day.journal, stop.leg)
    before = drawn(day, leg, stop.tool)
    unlink(day.routes, index)
    return add_use(day, stop.tool, leg.date, drawn(day, leg, stop.tool) - before)


@compiled
def divide(day: Day, leg: Record) -> None:
    """Return to the depot where it costs least (Beasley, 1983), and measure."""
    stops, scratch, first = day.routes.stops, day.scratch, day.routes.stops[leg.closing].previous
    scratch[leg.closing].value = 0.0
    while first != leg.opening and leg.lock != CLOSED:
        scratch[first].value, index = np.inf, first
        set_out(day)
        while index != leg.closing and (serve(day, stops[index]) or index == first):
            last, index = stops[index], stops[index].next
            direct = day.routes.roads[last.place, stops[index].place].distance
            detour = scratch[index].value + last.home + stops[index].out - direct
            if detour <= scratch[first].value:
                scratch[first].value, scratch[first].link = detour, index
        stops[first].fresh, first = False, stops[first].previous
    first = stops[leg.opening].next
    while first != leg.closing and leg.lock != CLOSED:
        stops[first].fresh, first = True, scratch[first].link
    measure(day, leg)


@compiled
def measure(day: Day, leg: Record) -> None:
    stops, roads, depot, totals = day.routes.stops, day.routes.roads, day.terms.depot, day.totals
    _count(day, leg, -1)
    add_use(day, len(day.spare), leg.date, float(int(leg.size > 0) - int(leg.counted > 0)))
    last, leg.distance, leg.length, leg.counted = stops[leg.opening], 0.0, 0.0, leg.size
    while last.next != NOWHERE:
        stop = stops[last.next]
        if stop.fresh:
            stop.gap, length = last.home + stop.out, roads[last.place, depot].time + roads[depot, stop.place].time
        else:
            stop.gap, length = roads[last.place, stop.place].distance, roads[last.place, stop.place].time
        leg.distance, leg.length, last = leg.distance + stop.gap, leg.length + length, stop
    _count(day, leg, 1)
    totals.distance = max(totals.distance, 0.0)


@compiled
def _count(day: Day, leg: Record, sign: int) -> None:
    overage = max(0.0, leg.length - day.terms.limit - SLACK)
    overage += 0.01 * day.terms.limit * (overage > 0)  # or a hair too much would hardly be felt
    energy = day.control.distance_price * leg.distance + day.dates[leg.date].overage_price * overage
    day.totals.energy += sign * (energy + crowding(day, leg.counted))
    day.totals.distance += sign * leg.distance
    day.totals.overlong += sign * int(overage > 0)


@compiled
def crowding(day: Day, size: int) -> float:
    """Concave, so that stops drift from short routes to long ones."""
    return day.control.crowding * size / (size + 6)
