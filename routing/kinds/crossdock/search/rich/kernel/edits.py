"""Changes to the plan. Each marks the vehicles that it affects as stale, until `refresh_stale`."""

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.rich.kernel.arrays import State
from routing.kinds.crossdock.search.rich.kernel.costs import has_door, has_room, no_floor_time, stricter, vehicle_cost
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, link, refresh, unlink
from scheduling.compiled.jit import Record, compiled


@compiled
def put(state: State, index: int, site: int, after: int) -> None:
    """Plan a stop at one of its sites, right after another stop."""
    stop, at = state.routes.stops[index], state.sites[site]
    _affect(state, state.routes.stops[after].leg, stop)
    stop.site, stop.place, stop.earliest, stop.latest, stop.setup = site, at.place, at.earliest, at.latest, at.setup
    link(state.routes, index, after)


@compiled
def take(state: State, index: int) -> None:
    stop = state.routes.stops[index]
    _affect(state, stop.leg, stop)
    unlink(state.routes, index)


@compiled
def set_type(state: State, vehicle: int, kind: int) -> None:
    stops, own = state.routes.stops, state.types[kind]
    inbound, outbound = mark_stale(state, vehicle), state.routes.legs[2 * vehicle + 1]
    state.types[inbound.type].used -= inbound.counted
    own.used += inbound.counted
    stops[inbound.opening].site = inbound.type = outbound.type = kind
    inbound.floor = outbound.floor = own.floor
    stops[inbound.opening].place, stops[outbound.closing].place = own.start, own.end
    for end in range(inbound.opening, outbound.closing + 1):
        stops[end].earliest, stops[end].latest = own.earliest, own.latest


@compiled
def mark_stale(state: State, vehicle: int) -> Record:
    inbound = touch_vehicle(state, vehicle)
    inbound.stale = True
    return inbound


@compiled
def touch_vehicle(state: State, vehicle: int) -> Record:
    """Save a vehicle that is about to change, and return its pickup leg. So the journal lists legs in pairs."""
    inbound = touch(state.routes, state.journal, 2 * vehicle)
    touch(state.routes, state.journal, 2 * vehicle + 1)
    return inbound


@compiled
def idle_vehicle(state: State) -> int:
    """There is one whenever some type has a vehicle to spare and some stop is not planned."""
    vehicle = 0
    while in_use(state, vehicle):
        vehicle += 1
    return vehicle


@compiled
def in_use(state: State, vehicle: int) -> bool:
    return state.routes.legs[2 * vehicle].size + state.routes.legs[2 * vehicle + 1].size > 0


@compiled
def is_handled(state: State, index: int) -> bool:
    """Whether a planned stop's load goes through a door."""
    stop = state.routes.stops[index]
    if state.roles[index].always_handled:
        return True
    return state.routes.stops[stop.partner].leg not in (NOWHERE, stop.leg ^ 1)


@compiled
def refresh_stale(state: State) -> None:
    for entry in range(0, state.journal.counters.legs, 2):
        vehicle = state.journal.touched[entry] // 2
        if state.routes.legs[2 * vehicle].stale:
            _refresh_vehicle(state, vehicle)


@compiled
def touched_vehicles_fit(state: State) -> bool:
    """Whether they keep their own windows and limits, breaks aside."""
    fit = True
    for entry in range(0, state.journal.counters.legs, 2):
        fit &= state.routes.legs[state.journal.touched[entry]].fits
    return fit


@compiled
def _affect(state: State, leg: int, stop: Record) -> None:
    mark_stale(state, leg // 2)
    if stop.partner != NOWHERE and state.routes.stops[stop.partner].leg != NOWHERE:
        mark_stale(state, state.routes.stops[stop.partner].leg // 2)


@compiled
def _refresh_vehicle(state: State, vehicle: int) -> None:
    totals, inbound, outbound = state.totals, state.routes.legs[2 * vehicle], state.routes.legs[2 * vehicle + 1]
    legs_fit = _refresh_leg(state, inbound, PICKUP) & _refresh_leg(state, outbound, DELIVERY)
    cost, inbound.duty, inbound.pauses, fits = vehicle_cost(state, inbound.type, inbound, outbound)
    used = in_use(state, vehicle)
    totals.cost += used * cost - inbound.cost
    state.types[inbound.type].used += int(used) - int(inbound.counted)
    inbound.cost, inbound.counted, inbound.fits = used * cost, used, not used or (fits and legs_fit)
    inbound.stale = inbound.breaks_placed = False
    if used:
        totals.idle_from = max(totals.idle_from, vehicle + 1)


@compiled
def _refresh_leg(state: State, leg: Record, side: int) -> bool:
    stops, kind = state.routes.stops, state.types[leg.type]
    handled, door_time, needs, time, work = False, 0.0, 0, no_floor_time(side), 0.0
    for measure in range(state.params.measures):
        leg.carried[measure] = 0.0
    index, place = stops[leg.opening].next, NOWHERE
    while index != leg.closing:
        stop, role = stops[index], state.roles[index]
        stop.service = state.sites[stop.site].service + (stop.setup if stop.place != place else 0.0)
        for measure in range(state.params.measures):
            leg.carried[measure] += state.loads[role.request, measure]
        if is_handled(state, index):
            handled, door_time, needs = True, door_time + role.door_time, needs | role.needs
            time = stricter(side, time, role.floor_time)
        index, place, work = stop.next, stop.place, work + stop.service
    refresh(state.routes, leg, kind.first_row, kind.pace)
    state.totals.door_time += door_time - leg.door_time
    leg.handled, leg.door_time, leg.needs, leg.floor_time = handled, door_time, needs, time
    leg.duration = stops[leg.closing].head_duration
    leg.driving = leg.duration - work
    return leg.on_time and has_room(state, leg.type, leg, NOWHERE) and (not handled or has_door(state, side, needs))
