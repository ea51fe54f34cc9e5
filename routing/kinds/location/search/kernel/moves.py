"""The moves that change which facilities are open, and which vehicles start where."""

import numpy as np

from routing.kinds.location.search.kernel import trucks
from routing.kinds.location.search.kernel.arrays import LARGEST, VANS, Kernel, State
from routing.kinds.location.search.kernel.vans import best_cut, move_van, remove
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.walk import insert_by_priority
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

SCOPES = {  # each with its least share
    "facilities fixed": 0.72,
    "move a van": 0.07,
    "route the trucks": 0.05,
    "open a satellite": 0.01,
    "close a satellite": 0.01,
    "swap satellites": 0.04,
}
FIXED, MOVE_VAN, ROUTE_TRUCKS, OPEN, CLOSE, SWAP = range(len(SCOPES))
FAILED = -2

_NEW_TRUCKS = 0.3  # the chance that the first level is routed anew after a satellite has changed


@compiled
def move(kernel: Kernel, scope: int) -> int:
    """Make the move of `scope`. Return a customer near the change, NOWHERE if any will do, or FAILED."""
    state, control, rng = kernel.state, kernel.control, kernel.rng
    opens, closes = control.opens, control.closes
    if opens == closes == NOWHERE:
        if scope == MOVE_VAN:
            return _move_random_van(kernel)
        if scope == ROUTE_TRUCKS:
            return NOWHERE if _route_trucks(kernel) else FAILED
        if scope == FIXED or control.frozen:
            return NOWHERE
        closes = NOWHERE if scope == OPEN else _draw_facility(kernel, 0, state.params.satellites, True, NOWHERE)
        opens = NOWHERE if scope == CLOSE else _draw_facility(kernel, 0, state.params.satellites, False, closes)
    if opens == closes:
        return NOWHERE
    complete = state.totals.unserved == 0
    if closes != NOWHERE and complete and not _enough_capacity(state, 0, state.params.satellites, opens, closes):
        return FAILED
    load = state.facilities[closes].load if closes != NOWHERE else state.params.demand / state.params.customers
    if opens != NOWHERE and not open_satellite(kernel, opens, load * (uniform(rng) < 0.5)):
        return FAILED
    if not (_close(kernel, closes) if closes != NOWHERE else _attract(kernel, opens)):
        return FAILED
    if uniform(rng) < _NEW_TRUCKS and not _route_trucks(kernel):
        return FAILED
    return _customer_near(kernel, closes if opens == NOWHERE else opens)


@compiled
def open_satellite(kernel: Kernel, satellite: int, load: float) -> bool:
    """Give a satellite an empty visit, on a truck that suits this `load`; return whether there is one."""
    state = kernel.state
    trucks.find_supply(kernel, satellite, load, 0.0, -np.inf, False)
    if kernel.supply.cost < state.params.no_road:
        trucks.place_visit(state, trucks.new_visit(state, satellite), kernel.supply)
        trucks.update_first_level(state)
    return kernel.supply.cost < state.params.no_road


@compiled
def drop_empty_visits(state: State, satellite: int) -> None:
    """Drop the visits without customers at one satellite or, for NOWHERE, at all."""
    stops = state.routes.stops
    for index in range(state.params.trucks):
        at = stops[state.routes.legs[index].opening].next
        while stops[at].next != NOWHERE:
            visit, at = at, stops[at].next
            if stops[visit].served == 0 and satellite in (NOWHERE, stops[visit].link):
                trucks.take_visit(state, visit)
    trucks.update_first_level(state)


@compiled
def _move_random_van(kernel: Kernel) -> int:
    state, customer = kernel.state, below(kernel.rng, kernel.state.params.customers)
    index = state.routes.stops[customer].leg
    if index == NOWHERE:
        return customer
    satellite, lowest = NOWHERE, np.inf
    for _ in range(3):
        drawn = _draw_facility(kernel, 0, state.params.satellites, True, state.routes.legs[index].base)
        cost = best_cut(state, state.routes.legs[index], drawn)[0]
        satellite, lowest = (drawn, cost) if cost < lowest else (satellite, lowest)
    return customer if move_van(kernel, index, satellite) else FAILED


@compiled
def _attract(kernel: Kernel, satellite: int) -> bool:
    """Move the vans that gain by it to a new satellite. If none does, the one that loses least, or a new one."""
    state, chosen, lowest, fits = kernel.state, NOWHERE, np.inf, True
    for index in range(state.params.trucks, state.totals.idle_from):
        leg, own = state.routes.legs[index], state.facilities[satellite]
        if leg.size > 0 and state.levels[VANS].capacity - leg.room <= own.usable - own.load:
            cost = best_cut(state, leg, satellite)[0]
            chosen, lowest = (index, cost) if cost < lowest else (chosen, lowest)
            fits = fits and (cost >= 0 or move_van(kernel, index, satellite))
    if lowest >= 0 and chosen != NOWHERE and uniform(kernel.rng) < 0.6:
        return move_van(kernel, chosen, satellite)
    kernel.search.forced = satellite if lowest >= 0 else NOWHERE
    return fits


@compiled
def _close(kernel: Kernel, satellite: int) -> bool:
    """Close a satellite. Each of its vans moves to another one or, if none has room, loses its customers."""
    state, stops = kernel.state, kernel.state.routes.stops
    for index in range(state.params.trucks, state.totals.idle_from):
        leg, chosen, lowest = state.routes.legs[index], NOWHERE, np.inf
        if leg.size == 0 or leg.base != satellite:
            continue
        load = state.levels[VANS].capacity - leg.room
        for other in range(state.params.satellites):
            own = state.facilities[other]
            excess = trucks.overload(own.usable - own.load, load)
            if own.uses > 0 and other != satellite and excess <= 0.2 * load:
                cost = best_cut(state, leg, other)[0] + kernel.control.lateness_price * excess
                chosen, lowest = (other, cost) if cost < lowest else (chosen, lowest)
        if chosen != NOWHERE and not move_van(kernel, index, chosen):
            return False
        for _ in range(leg.size if chosen == NOWHERE else 0):
            remove(kernel, stops[leg.opening].next)
    drop_empty_visits(state, satellite)
    return state.facilities[satellite].uses == 0


@compiled
def _route_trucks(kernel: Kernel) -> bool:
    """Take some visits off their trucks and put them back, perhaps with one platform closed and another free."""
    state, search, rng, stops, count = kernel.state, kernel.search, kernel.rng, kernel.state.routes.stops, 0
    first, end, share = state.params.satellites, len(state.facilities), uniform(rng)
    search.free = _draw_facility(kernel, first, end, False, NOWHERE) if uniform(rng) < 0.5 else NOWHERE
    search.barred = _draw_facility(kernel, first, end, True, NOWHERE) if uniform(rng) < 0.4 else NOWHERE
    if search.barred != NOWHERE and not _enough_capacity(state, first, end, search.free, search.barred):
        search.barred = NOWHERE
    resupply_rate = 0.15 if state.loading.query.active else 0.6  # it is slow with loading
    if state.params.visits > 1 and uniform(rng) < resupply_rate:
        fits = _resupply(kernel)
        search.free = search.barred = NOWHERE
        return fits
    for index in range(state.params.trucks):
        at = stops[state.routes.legs[index].opening].next
        while stops[at].next != NOWHERE:
            visit, at = at, stops[at].next
            if state.routes.legs[index].base == search.barred or uniform(rng) < share:
                trucks.take_visit(state, visit)
                slot = below(rng, count + 1)
                kernel.unrouted[count] = kernel.unrouted[slot]
                kernel.unrouted[slot], count = visit, count + 1
    fits = True
    for entry in range(count):
        trucks.update_first_level(state)
        stop = stops[kernel.unrouted[entry]]
        trucks.find_supply(kernel, stop.link, stop.load, stop.area, -np.inf, False)
        fits = fits and kernel.supply.cost < state.params.no_road
        if fits:
            trucks.place_visit(state, kernel.unrouted[entry], kernel.supply)
    search.free = search.barred = NOWHERE
    trucks.update_first_level(state)
    return fits


@compiled
def _resupply(kernel: Kernel) -> bool:
    """Where deliveries may be split: find new trucks for the loads of a visit or a truck, and of a barred platform."""
    state, stops, rng, count = kernel.state, kernel.state.routes.stops, kernel.rng, 0
    visit, other = stops[below(rng, state.params.customers)].link, stops[below(rng, state.params.customers)].link
    truck = stops[other].leg if other != NOWHERE and uniform(rng) < 0.5 else NOWHERE
    for customer in range(state.params.customers):
        own = stops[customer].link
        if own == NOWHERE:
            continue
        if own == visit or stops[own].leg == truck or state.routes.legs[stops[own].leg].base == kernel.search.barred:
            touch(state.routes, state.journal, stops[customer].leg)
            trucks.assign_load(state, customer, own, -1)
            kernel.unsupplied[count].request = customer
            priority = stops[own].link + kernel.priorities[LARGEST, customer] * uniform(rng)
            insert_by_priority(kernel.unsupplied, count, priority)
            count += 1
    drop_empty_visits(state, NOWHERE)
    fits = True
    for entry in range(count):
        customer = kernel.unsupplied[entry].request
        fits = fits and trucks.supply(kernel, customer, state.routes.legs[stops[customer].leg].base)
    return fits


@compiled
def _enough_capacity(state: State, first: int, end: int, opens: int, closes: int) -> bool:
    room = 0.0
    for index in range(first, end):
        if (state.facilities[index].uses > 0 or index == opens) and index != closes:
            room += state.facilities[index].usable
    return room >= state.params.demand * (1 - 1e-12)


@compiled
def _draw_facility(kernel: Kernel, first: int, end: int, is_open: bool, near: int) -> int:
    """A facility that is open, or not; more likely one that is `near` another. NOWHERE if there is none."""
    state, chosen, lowest = kernel.state, NOWHERE, np.inf
    for index in range(first, end):
        if (state.facilities[index].uses > 0) == is_open:
            score = uniform(kernel.rng) ** 2
            if near not in (NOWHERE, index):
                score *= state.routes.roads[state.facilities[near].place, state.facilities[index].place].distance
            score = state.params.no_road * score if near == index else score
            chosen, lowest = (index, score) if score < lowest else (chosen, lowest)
    return chosen


@compiled
def _customer_near(kernel: Kernel, satellite: int) -> int:
    state, chosen, place = kernel.state, 0, kernel.state.facilities[satellite].place
    for _ in range(12):
        drawn = below(kernel.rng, state.params.customers)
        if state.routes.roads[place, drawn].distance < state.routes.roads[place, chosen].distance:
            chosen = drawn
    return chosen
