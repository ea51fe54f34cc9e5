"""The first level: visits, the trucks that make them, and the facilities that they keep open."""

import numpy as np

from routing.kinds.location.search.kernel.arrays import TRUCKS, Kernel, State
from routing.search.kernel import load_cache
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, SLACK, detour, link, refresh, unlink
from routing.search.kernel.loading import add_event, query_cost
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

_ROOMY = 0.7  # the share of a floor that is taken to fit without packing it
_MOST_TRIED = 6  # ways to supply a customer


@compiled
def update_first_level(state: State) -> None:
    """Derive the facilities' loads, the cost of the first level, and all overloads."""
    facilities, level, cost, excess = state.facilities, state.levels[TRUCKS], 0.0, 0.0
    for index in range(len(facilities)):
        facilities[index].load, facilities[index].uses = 0.0, 0
    for index in range(state.params.trucks):
        leg = state.routes.legs[index]
        if leg.size > 0:
            base, stop = facilities[leg.base], state.routes.stops[state.routes.stops[leg.opening].next]
            cost = cost + level.fixed_cost + leg.distance
            excess += _above_noise(-leg.room)
            base.uses += 1
            while stop.next != NOWHERE:
                base.load += stop.load
                facilities[stop.link].load += stop.load
                facilities[stop.link].uses += 1
                stop = state.routes.stops[stop.next]
    for index in range(len(facilities)):
        if facilities[index].uses > 0:
            cost += facilities[index].cost
            excess += _above_noise(facilities[index].load - facilities[index].capacity)
    state.totals.cost = state.totals.cost + cost - state.totals.first_level
    state.totals.first_level, state.totals.lateness = cost, excess


@compiled
def overload(room: float, load: float) -> float:
    """What `load` adds to the excess of something with this much `room`."""
    return max(0.0, load - max(0.0, room + SLACK))


@compiled
def assign_load(state: State, customer: int, visit: int, sign: int) -> None:
    """Put a customer's load on a visit, or take it off."""
    stop, own = state.routes.stops[visit], state.routes.stops[customer]
    leg = touch(state.routes, state.journal, stop.leg)
    stop.served, stop.load, stop.area = stop.served + sign, stop.load + sign * own.load, stop.area + sign * own.area
    leg.area += sign * own.area
    leg.room, own.link = leg.room - sign * own.load, visit if sign > 0 else NOWHERE


@compiled
def supply(kernel: Kernel, customer: int, satellite: int) -> bool:
    """Have a truck bring a customer's load to an open satellite, on a floor that it fits on."""
    state, option, stop, above = kernel.state, kernel.supply, kernel.state.routes.stops[customer], -np.inf
    for _ in range(_MOST_TRIED):
        find_supply(kernel, satellite, stop.load, stop.area, above, True)
        if option.cost >= state.params.no_road:
            break
        visit, above, known = option.after, option.cost, option.base == satellite
        if not known:
            visit = new_visit(state, satellite)
            place_visit(state, visit, option)
        assign_load(state, customer, visit, 1)
        truck = state.routes.stops[visit].leg
        # Whatever is passed over here is still tested at the end of the iteration.
        safe_area = max(state.journal.legs[truck].area, _ROOMY * state.levels[TRUCKS].area)
        if state.routes.legs[truck].area <= safe_area or truck_fits(state, truck):
            update_first_level(state)
            return True
        assign_load(state, customer, visit, -1)
        if not known:
            take_visit(state, visit)
    return False


@compiled
def find_supply(kernel: Kernel, satellite: int, load: float, area: float, above: float, joining: bool) -> None:
    """Put into `kernel.supply` the cheapest way to bring a load to a satellite that costs more than `above`.

    That is a new visit or, if `joining`, perhaps an existing one: then `after` is that visit, and `base` the satellite.
    """
    state, option, price, idle = kernel.state, kernel.supply, kernel.control.lateness_price, NOWHERE
    stops, roads = state.routes.stops, state.routes.roads
    option.cost, place = np.inf, stops[state.params.customers + satellite * state.params.visits].place
    may_add = not joining or state.facilities[satellite].uses < state.params.visits
    for index in range(state.params.trucks):
        leg = state.routes.legs[index]
        idle = index if leg.size == 0 and idle == NOWHERE else idle
        if leg.size == 0 or leg.base == kernel.search.barred:
            continue
        if leg.area + area > state.levels[TRUCKS].area:
            continue
        base, at, known = state.facilities[leg.base], leg.opening, NOWHERE
        while at != leg.closing:
            at = stops[at].next
            known = at if stops[at].place == place else known
        cost, at = price * (overload(leg.room, load) + overload(base.capacity - base.load, load)), leg.opening
        if known != NOWHERE and joining:
            _offer(option, above, cost + 1e-9 * index, known, satellite)
        while known == NOWHERE and may_add and at != leg.closing:
            added = detour(state.routes, stops[at].place, place, stops[stops[at].next].place)
            if uniform(kernel.rng) >= kernel.search.blink:
                _offer(option, above, cost + added, at, leg.base)
            at = stops[at].next
    for index in range(state.params.satellites, len(state.facilities) if may_add and idle != NOWHERE else 0):
        base = state.facilities[index]
        cost = state.levels[TRUCKS].fixed_cost + roads[base.place, place].distance + roads[place, base.place].distance
        cost += price * (overload(state.levels[TRUCKS].capacity, load) + overload(base.capacity - base.load, load))
        if index != kernel.search.barred:
            cost += base.cost * (base.uses == 0 and index != kernel.search.free)
            _offer(option, above, cost, state.routes.legs[idle].opening, index)


@compiled
def new_visit(state: State, satellite: int) -> int:
    visit = state.params.customers + satellite * state.params.visits
    while state.routes.stops[visit].leg != NOWHERE:
        visit += 1
    stop = state.routes.stops[visit]
    stop.served, stop.load, stop.area = 0, 0.0, 0.0
    return visit


@compiled
def place_visit(state: State, visit: int, option: Record) -> None:
    leg = touch(state.routes, state.journal, state.routes.stops[option.after].leg)
    rebase(state, leg, option.base)
    link(state.routes, visit, option.after)
    leg.area += state.routes.stops[visit].area
    refresh(state.routes, leg)


@compiled
def take_visit(state: State, visit: int) -> None:
    leg = touch(state.routes, state.journal, state.routes.stops[visit].leg)
    unlink(state.routes, visit)
    leg.area -= state.routes.stops[visit].area
    refresh(state.routes, leg)


@compiled
def rebase(state: State, leg: Record, base: int) -> None:
    leg.base = base
    state.routes.stops[leg.opening].place = state.routes.stops[leg.closing].place = state.facilities[base].place


@compiled
def truck_fits(state: State, index: int) -> bool:
    stops = state.routes.stops
    state.loading.query.events = 0
    for customer in range(state.params.customers * state.loading.query.active):
        if stops[customer].link != NOWHERE and stops[stops[customer].link].leg == index:
            add_event(state.loading, load_cache.TO_DEPOT + load_cache.ACTIONS * customer)
    return not state.loading.query.active or query_cost(state.loading, state.routes.legs[index]) < np.inf


@compiled
def _offer(option: Record, above: float, cost: float, after: int, base: int) -> None:
    if above < cost < option.cost:
        option.cost, option.after, option.base = cost, after, base


@compiled
def _above_noise(excess: float) -> float:
    return excess if excess > 100 * SLACK else 0.0
