"""Edits of a vehicle's day, and its division into trips."""

import numpy as np

from routing.kinds.equipment.search.kernel.arrays import State
from routing.kinds.equipment.search.kernel.pools import add_use, depot_demand
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK, link, unlink
from scheduling.compiled.jit import Record, compiled


@compiled
def start_trip(state: State) -> None:
    state.trip.start = state.trip.gained = state.trip.most_gained = 0.0
    for tool in range(len(state.spare)):
        state.spare[tool] = 0.0


@compiled
def extend_trip(state: State, stop: Record) -> bool:
    """Extend the trip, which brings from the depot only what it has not collected; return whether it still fits."""
    trip, left = state.trip, state.spare[stop.tool] - stop.count
    if left < 0:
        trip.start -= left * stop.volume / stop.count
    state.spare[stop.tool], trip.gained = max(0.0, left), trip.gained - stop.volume
    trip.most_gained = max(trip.most_gained, trip.gained)
    return trip.start + trip.most_gained <= state.params.capacity + SLACK


@compiled
def put(state: State, index: int, after: int) -> None:
    """Plan a stop right after another. The leg then needs `refresh_leg`."""
    stop, number = state.routes.stops[index], state.routes.stops[after].leg
    leg = touch(state.routes, state.journal, number)
    before, date = depot_demand(state, leg, stop.tool), state.dates[leg.date]
    link(state.routes, index, after)
    add_use(state, stop.tool, leg.date, depot_demand(state, leg, stop.tool) - before)
    date.scanned = max(date.scanned, min(number + 2, date.end))


@compiled
def take(state: State, index: int) -> float:
    """Unplan a stop; return the change in the energy of tools. The leg then needs `split_leg`."""
    stop = state.routes.stops[index]
    leg = touch(state.routes, state.journal, stop.leg)
    before = depot_demand(state, leg, stop.tool)
    unlink(state.routes, index)
    return add_use(state, stop.tool, leg.date, depot_demand(state, leg, stop.tool) - before)


@compiled
def split_leg(state: State, leg: Record) -> None:
    """Place the returns to the depot where they cost least (Beasley, 1983), and refresh the leg."""
    stops, scratch, first = state.routes.stops, state.scratch, state.routes.stops[leg.closing].previous
    scratch[leg.closing].value = 0.0
    while first != leg.opening and leg.lock != CLOSED:
        scratch[first].value, index = np.inf, first
        start_trip(state)
        while index != leg.closing and (extend_trip(state, stops[index]) or index == first):
            last, index = stops[index], stops[index].next
            direct = state.routes.roads[last.place, stops[index].place].distance
            detour = scratch[index].value + last.home + stops[index].out - direct
            if detour <= scratch[first].value:
                scratch[first].value, scratch[first].link = detour, index
        stops[first].fresh, first = False, stops[first].previous
    first = stops[leg.opening].next
    while first != leg.closing and leg.lock != CLOSED:
        stops[first].fresh, first = True, scratch[first].link
    refresh_leg(state, leg)


@compiled
def refresh_leg(state: State, leg: Record) -> None:
    stops, roads, depot, totals = state.routes.stops, state.routes.roads, state.params.depot, state.totals
    _count(state, leg, -1)
    add_use(state, len(state.spare), leg.date, float(int(leg.size > 0) - int(leg.counted > 0)))
    last, leg.distance, leg.length, leg.counted = stops[leg.opening], 0.0, 0.0, leg.size
    while last.next != NOWHERE:
        stop = stops[last.next]
        if stop.fresh:
            stop.gap, length = last.home + stop.out, roads[last.place, depot].time + roads[depot, stop.place].time
        else:
            stop.gap, length = roads[last.place, stop.place].distance, roads[last.place, stop.place].time
        leg.distance, leg.length, last = leg.distance + stop.gap, leg.length + length, stop
    _count(state, leg, 1)
    totals.distance = max(totals.distance, 0.0)


@compiled
def _count(state: State, leg: Record, sign: int) -> None:
    overage = max(0.0, leg.length - state.params.limit - SLACK)
    overage += 0.01 * state.params.limit * (overage > 0)  # or a hair too much would hardly be felt
    energy = state.control.distance_price * leg.distance + state.dates[leg.date].overage_price * overage
    state.totals.energy += sign * (energy + crowding(state, leg.counted))
    state.totals.distance += sign * leg.distance
    state.totals.overlong += sign * int(overage > 0)


@compiled
def crowding(state: State, size: int) -> float:
    """A charge for the stops of a leg. It is concave, so that stops drift from short routes to long ones."""
    return state.control.crowding * size / (size + 6)
