"""Insert a request's stops on its date, or on the best of its dates."""

import numpy as np

from routing.kinds.equipment.search.kernel.arrays import Kernel, State
from routing.kinds.equipment.search.kernel.pools import depot_demand, energy_change, set_date
from routing.kinds.equipment.search.kernel.trips import crowding, extend_trip, put, refresh_leg, start_trip
from routing.search.kernel.legs import CLOSED, NOWHERE
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform


@compiled
def insert(kernel: Kernel, request: int, bound: float) -> bool:
    """Plan those stops of a request that are out, if that adds less than `bound` to the energy."""
    state, spots, info, stops = kernel.state, kernel.spots, kernel.state.requests[request], kernel.state.routes.stops
    start_date, chosen = stops[request].start_date, NOWHERE
    only = kernel.search.date if start_date == NOWHERE and request == kernel.search.moved else start_date
    for date in range(info.first if only == NOWHERE else only, info.end if only == NOWHERE else only + 1):
        cost = 0.0
        for morning in range(date + 1, date + 1 + info.days * int(start_date == NOWHERE)):
            cost += energy_change(state, stops[request].tool, morning, stops[request].count)
        for side in range(2):
            spots[2 + side].after, spots[2 + side].cost = NOWHERE, np.inf
            if stops[request + side * state.params.requests].leg == NOWHERE:
                _scan(kernel, stops[request + side * state.params.requests], date + side * info.days, spots[2 + side])
                cost += spots[2 + side].cost
        if cost < bound:
            spots[0], spots[1], bound, chosen = spots[2], spots[3], cost, date
    if chosen != NOWHERE and start_date == NOWHERE:
        set_date(state, request, chosen)
    for side in range(2 * int(chosen != NOWHERE)):
        spot, index = spots[side], request + side * state.params.requests
        if spot.after != NOWHERE:
            put(state, index, spot.after)
            stops[index].fresh, stops[stops[index].next].fresh = spot.from_depot, spot.to_depot
            refresh_leg(state, state.routes.legs[stops[index].leg])
    return chosen != NOWHERE


@compiled
def _scan(kernel: Kernel, stop: Record, date: int, spot: Record) -> None:
    state, idle_seen = kernel.state, False
    kernel.control.work += 1
    for number in range(state.dates[date].first, state.dates[date].scanned):
        leg = state.routes.legs[number]
        if leg.lock != CLOSED and (leg.size > 0 or not idle_seen):
            idle_seen |= leg.size == 0
            _scan_leg(kernel, stop, leg, spot)


@compiled
def _scan_leg(kernel: Kernel, stop: Record, leg: Record, spot: Record) -> None:
    state, stops, roads = kernel.state, kernel.state.routes.stops, kernel.state.routes.roads
    base = crowding(state, leg.size + 1) - crowding(state, leg.size)
    base += energy_change(state, len(state.spare), leg.date, 1.0) if leg.size == 0 else 0.0
    price, overage_price = state.control.distance_price, state.dates[leg.date].overage_price
    slack = state.params.limit - leg.length
    draws, balance, most, more, tools = depot_demand(state, leg, stop.tool), 0.0, 0.0, 0.0, 0.0
    index, onward = leg.opening, stop.out
    while index != leg.closing:
        at, before = index, stops[index]
        index, after = before.next, stops[before.next]
        there = onward if state.params.symmetric else roads[before.place, stop.place].distance
        onward = roads[stop.place, after.place].distance
        balance += before.count if before.tool == stop.tool else 0.0
        most = max(most, balance)
        needed = max(most, balance + stop.count + state.scratch[index].value) - draws
        if needed != more:
            more, tools = needed, energy_change(state, stop.tool, leg.date, needed)
        for variant in range(4):
            from_depot, to_depot = variant >= 2, variant % 2 == 1
            detour = (before.home + stop.out if from_depot else there) + (stop.home + after.out if to_depot else onward)
            detour -= after.gap
            cost = base + tools + price * detour + overage_price * (max(detour, slack) - max(0.0, slack))
            if cost >= spot.cost and variant == 0:  # by the triangle inequality, no way past the depot is shorter
                break
            if cost >= spot.cost or (at == leg.opening and not from_depot) or (index == leg.closing and not to_depot):
                continue
            if _fits(state, stop, at, from_depot, to_depot) and uniform(kernel.rng) >= kernel.search.blink:
                spot.cost, spot.after, spot.from_depot, spot.to_depot = cost, at, from_depot, to_depot


@compiled
def _fits(state: State, stop: Record, at: int, from_depot: bool, to_depot: bool) -> bool:
    """Whether a stop's new trip would fit. No other needs the test: any part of a trip that fits does too."""
    stops, index, following = state.routes.stops, at, state.routes.stops[at].next
    start_trip(state)
    while not from_depot and not stops[index].fresh:
        index = stops[index].previous
    while not from_depot and index != following:
        extend_trip(state, stops[index])
        index = stops[index].next
    fits, ends = extend_trip(state, stop), to_depot
    while fits and not ends:
        fits, following = extend_trip(state, stops[following]), stops[following].next
        ends = stops[following].fresh
    return fits
