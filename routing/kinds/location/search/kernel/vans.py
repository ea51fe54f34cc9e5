"""The second level: customers onto vans and off them, and whole vans to other satellites."""

import numpy as np

from routing.kinds.location.search.kernel.arrays import VANS, Kernel, State
from routing.kinds.location.search.kernel.trucks import assign_load, find_supply, overload, rebase, supply
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import CLOSED, FREE, NOWHERE, detour, link, refresh, unlink
from routing.search.kernel.loading import loading_cost
from routing.search.kernel.walk import add_pending
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform


@compiled
def remove(kernel: Kernel, customer: int) -> None:
    """Make a customer pending, unless it is locked. Its van then needs `refresh_van`."""
    state, stop = kernel.state, kernel.state.routes.stops[customer]
    if stop.leg == NOWHERE:
        return
    leg = touch(state.routes, state.journal, stop.leg)
    if not stop.locked:
        assign_load(state, customer, stop.link, -1)
        unlink(state.routes, customer)
        leg.area -= stop.area
        state.totals.cost -= state.levels[VANS].fixed_cost * (leg.size == 0)
        add_pending(kernel.walk, customer)


@compiled
def refresh_van(state: State, leg: Record) -> None:
    state.totals.cost += refresh(state.routes, leg)


@compiled
def insert(kernel: Kernel, customer: int, bound: float) -> bool:
    """Plan a customer at a cost under `bound`, if there is a way."""
    state, options, stop = kernel.state, kernel.options, kernel.state.routes.stops[customer]
    _list_options(kernel, stop, min(bound, state.params.no_road))
    chosen = NOWHERE
    for entry in range(kernel.search.count):
        option = options[entry]
        if option.cost < bound:
            leg = state.routes.legs[state.routes.stops[option.after].leg]
            cost = option.cost + loading_cost(state.loading, state.routes, leg, stop.event, option.after) - leg.handling
            chosen, bound = (entry, cost) if cost < bound else (chosen, bound)
    if chosen == NOWHERE:
        return False
    option = options[chosen]
    leg = touch(state.routes, state.journal, state.routes.stops[option.after].leg)
    if not supply(kernel, customer, option.base):
        return False
    state.totals.cost += state.levels[VANS].fixed_cost * (leg.size == 0)
    state.totals.idle_from = max(state.totals.idle_from, state.routes.stops[option.after].leg + 1)
    rebase(state, leg, option.base)
    link(state.routes, customer, option.after)
    leg.area += stop.area
    refresh_van(state, leg)
    return True


@compiled
def _list_options(kernel: Kernel, stop: Record, bound: float) -> None:
    state, search, stops, roads = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.routes.roads
    idle, level, search.count = state.totals.idle_from, state.levels[VANS], 0
    kernel.control.work += 1
    for index in range(state.params.satellites):
        satellite = state.facilities[index]
        satellite.supply = np.inf
        if satellite.uses > 0 and search.forced in (NOWHERE, index):
            satellite.supply = supply_cost(kernel, index, stop.load, stop.area)
    for index in range(state.params.trucks, state.totals.idle_from):
        leg = state.routes.legs[index]
        idle = index if leg.size == 0 else idle
        if leg.size == 0 or leg.room < stop.load or leg.area + stop.area > level.area or leg.lock == CLOSED:
            continue
        base, at = state.facilities[leg.base].supply, leg.opening
        while at != leg.closing and base < bound and search.forced == NOWHERE:
            here, there = stops[at].place, stops[stops[at].next].place
            cost = base + roads[here, stop.place].distance + roads[stop.place, there].distance
            cost -= roads[here, there].distance
            if cost < bound and uniform(kernel.rng) >= search.blink:
                bound = min(bound, _offer(kernel, cost, at, leg.base))
            at = stops[at].next
    for index in range(state.params.satellites if idle < len(state.routes.legs) and stop.load <= level.capacity else 0):
        place = state.facilities[index].place
        cost = state.facilities[index].supply + level.fixed_cost
        cost = cost + roads[place, stop.place].distance + roads[stop.place, place].distance
        if cost < bound:
            bound = min(bound, _offer(kernel, cost, state.routes.legs[idle].opening, index))
    search.forced = NOWHERE


@compiled
def supply_cost(kernel: Kernel, index: int, load: float, area: float) -> float:
    """The cost of bringing one more load to an open satellite."""
    state, satellite, price = kernel.state, kernel.state.facilities[index], kernel.control.lateness_price
    cost = price * overload(satellite.capacity - satellite.load, load)
    if state.params.visits > 1 or state.loading.query.active:
        find_supply(kernel, index, load, area, -np.inf, True)
        return cost + kernel.supply.cost
    leg = state.routes.legs[state.routes.stops[state.params.customers + index].leg]  # the same, only quicker
    platform = state.facilities[leg.base]
    return cost + price * (overload(leg.room, load) + overload(platform.capacity - platform.load, load))


@compiled
def _offer(kernel: Kernel, cost: float, after: int, base: int) -> float:
    """Insert an option among the sorted ones; return the cost that the next must be under."""
    options, slot = kernel.options, min(kernel.search.count, len(kernel.options) - 1)
    kernel.search.count = slot + 1
    while slot > 0 and options[slot - 1].cost > cost:
        options[slot], slot = options[slot - 1], slot - 1
    options[slot].cost, options[slot].after, options[slot].base = cost, after, base
    return options[len(options) - 1].cost if kernel.search.count == len(options) else np.inf


@compiled
def best_cut(state: State, leg: Record, satellite: int) -> tuple[float, int]:
    """What a van would cost more from this satellite, in the same cyclic order, and which customer would be last."""
    stops, place = state.routes.stops, state.facilities[satellite].place
    first, last, home = stops[leg.opening].next, stops[leg.closing].previous, stops[leg.opening].place
    saved = detour(state.routes, last, home, first)
    chosen, lowest, at = last, np.inf, first
    while at != leg.closing:
        following = first if at == last else stops[at].next
        cost = detour(state.routes, at, place, following)
        chosen, lowest, at = (at, cost, stops[at].next) if cost < lowest else (chosen, lowest, stops[at].next)
    return lowest - saved, chosen


@compiled
def move_van(kernel: Kernel, index: int, satellite: int) -> bool:
    """Move a van to an open satellite; return whether its loads can be brought there."""
    state, stops = kernel.state, kernel.state.routes.stops
    leg = touch(state.routes, state.journal, index)
    last, fits = best_cut(state, leg, satellite)[1], leg.lock == FREE
    while fits and stops[leg.closing].previous != last:
        first = stops[leg.opening].next
        unlink(state.routes, first)
        link(state.routes, first, stops[leg.closing].previous)
    at = stops[leg.opening].next
    while fits and at != leg.closing and satellite != leg.base:
        assign_load(state, at, stops[at].link, -1)
        fits, at = supply(kernel, at, satellite), stops[at].next
    rebase(state, leg, satellite)
    refresh_van(state, leg)
    return fits
