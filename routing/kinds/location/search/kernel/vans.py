"""The second level: customers onto vans and off them, and whole vans to other satellites."""

import numpy as np

from routing.kinds.location.search.kernel.arrays import VANS, Day, Kernel
from routing.kinds.location.search.kernel.trucks import carry, find_supply, overload, rebase, supply
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import CLOSED, FREE, NOWHERE, link, refresh, unlink
from routing.search.kernel.loading import stowage
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform


@compiled
def evict(kernel: Kernel, customer: int) -> None:
    """Make a customer pending, unless it is locked. Its van then needs `settle`."""
    day, stop = kernel.day, kernel.day.routes.stops[customer]
    if stop.leg == NOWHERE:
        return
    leg = touch(day.routes, day.journal, stop.leg)
    if not stop.locked:
        carry(day, customer, stop.link, -1)
        unlink(day.routes, customer)
        leg.area -= stop.area
        day.totals.cost -= day.levels[VANS].fixed_cost * (leg.size == 0)
        kernel.walk.pending[kernel.search.pending].request = customer
        kernel.search.pending += 1


@compiled
def settle(day: Day, leg: Record) -> None:
    day.totals.cost += refresh(day.routes, leg)


@compiled
def insert(kernel: Kernel, customer: int, bound: float) -> bool:
    """Plan a customer at a cost under `bound`, if there is a way."""
    day, options, stop = kernel.day, kernel.options, kernel.day.routes.stops[customer]
    _list_options(kernel, stop, min(bound, day.terms.no_road))
    chosen = NOWHERE
    for entry in range(kernel.search.count):
        option = options[entry]
        if option.cost < bound:
            leg = day.routes.legs[day.routes.stops[option.after].leg]
            cost = option.cost + stowage(day.hold, day.routes, leg, stop.event, option.after) - leg.handling
            chosen, bound = (entry, cost) if cost < bound else (chosen, bound)
    if chosen == NOWHERE:
        return False
    option = options[chosen]
    leg = touch(day.routes, day.journal, day.routes.stops[option.after].leg)
    if not supply(kernel, customer, option.base):
        return False
    day.totals.cost += day.levels[VANS].fixed_cost * (leg.size == 0)
    day.totals.horizon = max(day.totals.horizon, day.routes.stops[option.after].leg + 1)
    rebase(day, leg, option.base)
    link(day.routes, customer, option.after)
    leg.area += stop.area
    settle(day, leg)
    return True


@compiled
def _list_options(kernel: Kernel, stop: Record, bound: float) -> None:
    day, search, stops, roads = kernel.day, kernel.search, kernel.day.routes.stops, kernel.day.routes.roads
    idle, level, search.count = day.totals.horizon, day.levels[VANS], 0
    kernel.control.work += 1
    for index in range(day.terms.satellites):
        satellite = day.facilities[index]
        satellite.supply = np.inf
        if satellite.uses > 0 and search.forced in (NOWHERE, index):
            satellite.supply = supply_cost(kernel, index, stop.load, stop.area)
    for index in range(day.terms.trucks, day.totals.horizon):
        leg = day.routes.legs[index]
        idle = index if leg.size == 0 else idle
        if leg.size == 0 or leg.room < stop.load or leg.area + stop.area > level.area or leg.lock == CLOSED:
            continue
        base, at = day.facilities[leg.base].supply, leg.opening
        while at != leg.closing and base < bound and search.forced == NOWHERE:
            here, there = stops[at].place, stops[stops[at].next].place
            cost = (
                base
                + roads[here, stop.place].distance
                + roads[stop.place, there].distance
                - roads[here, there].distance
            )
            if cost < bound and uniform(kernel.stream) >= search.blink:
                bound = min(bound, _offer(kernel, cost, at, leg.base))
            at = stops[at].next
    for index in range(day.terms.satellites if idle < len(day.routes.legs) and stop.load <= level.capacity else 0):
        place = day.facilities[index].place
        cost = (
            day.facilities[index].supply
            + level.fixed_cost
            + roads[place, stop.place].distance
            + roads[stop.place, place].distance
        )
        if cost < bound:
            bound = min(bound, _offer(kernel, cost, day.routes.legs[idle].opening, index))
    search.forced = NOWHERE


@compiled
def supply_cost(kernel: Kernel, index: int, load: float, area: float) -> float:
    """Of one more load at an open satellite."""
    day, satellite, price = kernel.day, kernel.day.facilities[index], kernel.control.lateness_price
    cost = price * overload(satellite.capacity - satellite.load, load)
    if day.terms.visits > 1 or day.hold.note.active:
        find_supply(kernel, index, load, area, -np.inf, True)
        return cost + kernel.supply.cost
    leg = day.routes.legs[day.routes.stops[day.terms.customers + index].leg]  # the same, only quicker
    return cost + price * (
        overload(leg.room, load) + overload(day.facilities[leg.base].capacity - day.facilities[leg.base].load, load)
    )


@compiled
def _offer(kernel: Kernel, cost: float, after: int, base: int) -> float:
    """Sort an option in; return the cost that the next must be under."""
    options, slot = kernel.options, min(kernel.search.count, len(kernel.options) - 1)
    kernel.search.count = slot + 1
    while slot > 0 and options[slot - 1].cost > cost:
        options[slot], slot = options[slot - 1], slot - 1
    options[slot].cost, options[slot].after, options[slot].base = cost, after, base
    return options[len(options) - 1].cost if kernel.search.count == len(options) else np.inf


@compiled
def best_cut(day: Day, leg: Record, satellite: int) -> tuple[float, int]:
    """What a van would cost more from this satellite, and its last customer then. It keeps its cyclic order."""
    stops, roads, place = day.routes.stops, day.routes.roads, day.facilities[satellite].place
    first, last, home = stops[leg.opening].next, stops[leg.closing].previous, stops[leg.opening].place
    saved = roads[last, home].distance + roads[home, first].distance - roads[last, first].distance
    chosen, lowest, at = last, np.inf, first
    while at != leg.closing:
        following = first if at == last else stops[at].next
        cost = roads[at, place].distance + roads[place, following].distance - roads[at, following].distance
        chosen, lowest, at = (at, cost, stops[at].next) if cost < lowest else (chosen, lowest, stops[at].next)
    return lowest - saved, chosen


@compiled
def rehome(kernel: Kernel, index: int, satellite: int) -> bool:
    """Move a van to an open satellite; return whether its loads can be brought there."""
    day, stops = kernel.day, kernel.day.routes.stops
    leg = touch(day.routes, day.journal, index)
    last, fits = best_cut(day, leg, satellite)[1], leg.lock == FREE
    while fits and stops[leg.closing].previous != last:
        first = stops[leg.opening].next
        unlink(day.routes, first)
        link(day.routes, first, stops[leg.closing].previous)
    at = stops[leg.opening].next
    while fits and at != leg.closing and satellite != leg.base:
        carry(day, at, stops[at].link, -1)
        fits, at = supply(kernel, at, satellite), stops[at].next
    rebase(day, leg, satellite)
    settle(day, leg)
    return fits
