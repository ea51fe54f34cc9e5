"""Insert a request: into a trip, as a new trip, or by splitting a trip (Grangier, section 2.4.3)."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import DELIVER, RELOAD, TRUCKS, VANS, Kernel, State
from routing.kinds.echelon.search.kernel.times import list_active, may_lead_to, propagate
from routing.kinds.echelon.search.kernel.trips import add_transfer, truck_of, update_loads
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK, detour, link
from routing.search.kernel.loading import loading_cost
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

PLACED, NO_PLACE, BROKEN = range(3)


@compiled
def insert(kernel: Kernel, request: int, bound: float) -> int:
    """Plan a request at a cost under `bound`. If its times then turn out not to hold, the plan is `BROKEN`."""
    state, search, stop = kernel.state, kernel.search, kernel.state.routes.stops[request]
    search.cost, search.after = bound, NOWHERE
    kernel.control.work += 1
    for with_transfer in range(int(search.new_trip), 1 + int(state.params.trips < state.params.requests)):
        for entry in range(state.levels[VANS].listed):
            leg = state.routes.legs[state.active[VANS, entry]]
            if leg.lock != CLOSED:
                _scan(kernel, stop, leg, with_transfer)
    search.new_trip = False
    if search.after == NOWHERE:
        return NO_PLACE
    leg, after = state.routes.legs[state.routes.stops[search.after].leg], search.after
    if search.satellite != NOWHERE:
        reload = add_transfer(state, search.satellite, after, search.truck_after)
        after = reload if search.reload_first else after
        list_active(state)
    stop.head_finish, stop.tail_latest = -np.inf, np.inf
    link(state.routes, request, after)
    return PLACED if update_loads(state, leg) and propagate(state) else BROKEN


@compiled
def opening_cost(state: State, leg: Record) -> float:
    level = state.levels[leg.level]
    return 0.0 if leg.size > 0 else level.fixed_cost if level.used < level.most else np.inf


@compiled
def _scan(kernel: Kernel, stop: Record, leg: Record, with_transfer: int) -> None:
    state, search, stops, roads = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.routes.roads
    base, index, room = opening_cost(state, leg), leg.opening, state.levels[VANS].capacity + SLACK - stop.load
    while index != leg.closing and stops[index].head_finish <= stop.latest + SLACK and base < search.cost:
        at, before = index, stops[index]
        index = before.next
        after = stops[index]
        if after.tail_latest < stop.earliest + stop.service - SLACK:
            continue
        there, onward = roads[before.place, stop.place], roads[stop.place, after.place]
        cost = base + there.distance + onward.distance - roads[before.place, after.place].distance
        start = max(before.head_finish + there.time, stop.earliest)
        in_time = start <= min(stop.latest, after.tail_latest - stop.service - onward.time) + SLACK
        if with_transfer:
            may_split = after.kind != DELIVER or search.splitting
            if may_split and before.kind != RELOAD and (search.risk_cycles or (cost < search.cost and in_time)):
                _try_satellites(kernel, stop, at, base, True)
            if may_split and after.kind == DELIVER and (search.risk_cycles or (cost < search.cost and in_time)):
                _try_satellites(kernel, stop, at, base, False)
        elif cost < search.cost and in_time and before.trip != NOWHERE and stops[before.trip].carried <= room:
            if truck_of(state, before).room < stop.load or uniform(kernel.rng) < search.blink:
                continue
            cost += loading_cost(state.loading, state.routes, leg, stop.event, at) - leg.handling
            if cost < search.cost:
                search.cost, search.after, search.satellite = cost, at, NOWHERE


@compiled
def _try_satellites(kernel: Kernel, stop: Record, at: int, base: float, reload_first: bool) -> None:
    """Try a new transfer right before the request, or right after it. It takes over the rest of the trip."""
    state, search, stops, roads = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.routes.roads
    before, after, capacity = stops[at], stops[stops[at].next], state.levels[VANS].capacity + SLACK
    rest = after.carried if after.kind == DELIVER else 0.0
    search.load, search.relief = (rest + stop.load, rest) if reload_first else (rest, rest - stop.load)
    search.before, search.next = at, before.next
    if search.load > capacity:
        return
    if not reload_first and (
        stops[before.trip].carried - search.relief > capacity or truck_of(state, before).room < -search.relief
    ):
        return
    base -= roads[before.place, after.place].distance
    for satellite in range(state.params.requests, state.params.requests + state.params.satellites):
        first, second = (satellite, stop.place) if reload_first else (stop.place, satellite)
        there, between, onward = roads[before.place, first], roads[first, second], roads[second, after.place]
        cost = base + there.distance + between.distance + onward.distance
        if cost >= search.cost:
            continue
        service = state.satellites[satellite].service
        arrival, leave_by = before.head_finish + there.time, after.tail_latest - onward.time
        if reload_first:
            latest = min(stop.latest, leave_by - stop.service)
            search.ready, search.due = arrival, latest - between.time - service
            in_time = stop.earliest <= latest + SLACK
        else:
            start = max(arrival, stop.earliest)
            search.ready, search.due = start + stop.service + between.time, leave_by - service
            in_time = start <= stop.latest + SLACK
        if in_time and find_truck(kernel, satellite, cost):
            search.after, search.reload_first = at, reload_first


@compiled
def find_truck(kernel: Kernel, place: int, base: float) -> bool:
    """Find the cheapest unloading for the transfer in `search`, and record it if with `base` it is the best so far."""
    state, search, stops, roads = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.routes.roads
    satellite, van_before, van_next, found = state.satellites[place], stops[search.before], stops[search.next], False
    relieved = NOWHERE if van_before.trip == NOWHERE else stops[van_before.trip + state.params.requests].leg
    for entry in range(state.levels[TRUCKS].listed if search.ready <= search.due + SLACK else 0):
        leg = state.routes.legs[state.active[TRUCKS, entry]]
        index, least = leg.opening, base + opening_cost(state, leg)
        if leg.room + search.relief * (state.active[TRUCKS, entry] == relieved) < search.load:
            continue
        while index != leg.closing and stops[index].head_finish <= search.due + SLACK and least < search.cost:
            at, before = index, stops[index]
            index = before.next
            after = stops[index]
            there, onward = roads[before.place, place], roads[place, after.place]
            start = max(before.head_finish + there.time, search.ready - satellite.most)
            if start > min(search.due - satellite.least, after.tail_latest - onward.time - satellite.service) + SLACK:
                continue
            cost = least + search.discount * detour(state.routes, before.place, place, after.place)
            may_cycle = satellite.most < np.inf and (may_lead_to(van_next, before) or may_lead_to(after, van_before))
            if cost < search.cost and (search.risk_cycles or not may_cycle) and uniform(kernel.rng) >= search.blink:
                search.cost, search.satellite, search.truck_after, found = cost, place, at, True
    return found
