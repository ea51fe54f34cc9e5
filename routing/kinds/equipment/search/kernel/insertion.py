"""Insert a request's stops on its date, or on the best of its dates."""

import numpy as np

from routing.kinds.equipment.search.kernel.arrays import Day, Kernel
from routing.kinds.equipment.search.kernel.pools import book, drawn, rise
from routing.kinds.equipment.search.kernel.trips import crowding, measure, put, serve, set_out
from routing.search.kernel.legs import CLOSED, NOWHERE
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform


@compiled
def insert(kernel: Kernel, request: int, bound: float) -> bool:
    """Whichever of its stops are out, if that costs less than `bound`."""
    day, spots, about, stops = kernel.day, kernel.spots, kernel.day.requests[request], kernel.day.routes.stops
    booked, chosen = stops[request].booked, NOWHERE
    only = kernel.search.date if booked == NOWHERE and request == kernel.search.moved else booked
    for date in range(about.first if only == NOWHERE else only, about.end if only == NOWHERE else only + 1):
        cost = 0.0
        for morning in range(date + 1, date + 1 + about.days * int(booked == NOWHERE)):
            cost += rise(day, stops[request].tool, morning, stops[request].count)
        for side in range(2):
            spots[2 + side].after, spots[2 + side].cost = NOWHERE, np.inf
            if stops[request + side * day.terms.requests].leg == NOWHERE:
                _scan(kernel, stops[request + side * day.terms.requests], date + side * about.days, spots[2 + side])
                cost += spots[2 + side].cost
        if cost < bound:
            spots[0], spots[1], bound, chosen = spots[2], spots[3], cost, date
    if chosen != NOWHERE and booked == NOWHERE:
        book(day, request, chosen)
    for side in range(2 * int(chosen != NOWHERE)):
        spot, index = spots[side], request + side * day.terms.requests
        if spot.after != NOWHERE:
            put(day, index, spot.after)
            stops[index].fresh, stops[stops[index].next].fresh = spot.from_depot, spot.to_depot
            measure(day, day.routes.legs[stops[index].leg])
    return chosen != NOWHERE


@compiled
def _scan(kernel: Kernel, stop: Record, date: int, spot: Record) -> None:
    day, idle_seen = kernel.day, False
    kernel.control.work += 1
    for number in range(day.dates[date].first, day.dates[date].scanned):
        leg = day.routes.legs[number]
        if leg.lock != CLOSED and (leg.size > 0 or not idle_seen):
            idle_seen |= leg.size == 0
            _scan_leg(kernel, stop, leg, spot)


@compiled
def _scan_leg(kernel: Kernel, stop: Record, leg: Record, spot: Record) -> None:
    day, stops, roads = kernel.day, kernel.day.routes.stops, kernel.day.routes.roads
    base = crowding(day, leg.size + 1) - crowding(day, leg.size)
    base += rise(day, len(day.spare), leg.date, 1.0) if leg.size == 0 else 0.0
    price, overage_price, slack = (
        day.control.distance_price,
        day.dates[leg.date].overage_price,
        day.terms.limit - leg.length,
    )
    draws, balance, most, more, tools = drawn(day, leg, stop.tool), 0.0, 0.0, 0.0, 0.0
    index, onward = leg.opening, stop.out
    while index != leg.closing:
        at, before = index, stops[index]
        index, after = before.next, stops[before.next]
        there = onward if day.terms.symmetric else roads[before.place, stop.place].distance
        onward = roads[stop.place, after.place].distance
        balance += before.count if before.tool == stop.tool else 0.0
        most = max(most, balance)
        needed = max(most, balance + stop.count + day.scratch[index].value) - draws
        if needed != more:
            more, tools = needed, rise(day, stop.tool, leg.date, needed)
        for ways in range(4):
            from_depot, to_depot = ways >= 2, ways % 2 == 1
            detour = (before.home + stop.out if from_depot else there) + (stop.home + after.out if to_depot else onward)
            detour -= after.gap
            cost = base + tools + price * detour + overage_price * (max(detour, slack) - max(0.0, slack))
            if cost >= spot.cost and ways == 0:  # by the triangle inequality, no way past the depot is shorter
                break
            if cost >= spot.cost or (at == leg.opening and not from_depot) or (index == leg.closing and not to_depot):
                continue
            if _fits(day, stop, at, from_depot, to_depot) and uniform(kernel.stream) >= kernel.search.blink:
                spot.cost, spot.after, spot.from_depot, spot.to_depot = cost, at, from_depot, to_depot


@compiled
def _fits(day: Day, stop: Record, at: int, from_depot: bool, to_depot: bool) -> bool:
    """Only the stop's own trip needs the test: any part of a trip that fits does too."""
    stops, index, following = day.routes.stops, at, day.routes.stops[at].next
    set_out(day)
    while not from_depot and not stops[index].fresh:
        index = stops[index].previous
    while not from_depot and index != following:
        serve(day, stops[index])
        index = stops[index].next
    fits, ends = serve(day, stop), to_depot
    while fits and not ends:
        fits, following = serve(day, stops[following]), stops[following].next
        ends = stops[following].fresh
    return fits
