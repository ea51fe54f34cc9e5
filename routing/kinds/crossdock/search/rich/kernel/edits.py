"""Changes to the plan. Each marks the legs that it affects as stale, until `refresh_stale`."""

from routing.kinds.crossdock.search.rich.kernel.arrays import State
from routing.kinds.crossdock.search.rich.kernel.costs import (
    has_door,
    has_room,
    no_floor_time,
    skill_charge,
    stricter,
    vehicle_cost,
)
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, link, refresh, unlink
from scheduling.compiled.jit import Record, compiled


@compiled
def put(state: State, index: int, site: int, after: int) -> None:
    """Plan a stop at one of its sites, right after another stop."""
    stop, at = state.routes.stops[index], state.sites[site]
    _mark_stale(state, state.routes.stops[after].leg)
    stop.site, stop.place, stop.earliest, stop.latest, stop.setup = site, at.place, at.earliest, at.latest, at.setup
    link(state.routes, index, after)
    set_handled(state, index)


@compiled
def take(state: State, index: int) -> None:
    _mark_stale(state, state.routes.stops[index].leg)
    unlink(state.routes, index)


@compiled
def set_type(state: State, vehicle: int, kind: int) -> None:
    stops, own = state.routes.stops, state.types[kind]
    inbound, outbound = _mark_stale(state, 2 * vehicle), _mark_stale(state, 2 * vehicle + 1)
    state.types[inbound.type].used -= inbound.counted
    own.used += inbound.counted
    stops[inbound.opening].site = inbound.type = outbound.type = kind
    inbound.floor = outbound.floor = own.floor
    stops[inbound.opening].place, stops[outbound.closing].place = own.start, own.end
    for end in range(inbound.opening, outbound.closing + 1):
        stops[end].earliest, stops[end].latest = own.earliest, own.latest
    stops[inbound.closing].place = stops[outbound.opening].place = own.dock
    stops[outbound.opening].earliest = own.departs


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
def set_handled(state: State, index: int) -> None:
    """For a stop that was just planned, and its partner. Mostly a moved load still changes vehicle."""
    stop = state.routes.stops[index]
    stop.handled = state.roles[index].always_handled
    if stop.partner != NOWHERE and state.routes.stops[stop.partner].leg != NOWHERE:
        partner = state.routes.stops[stop.partner]
        stop.handled |= partner.leg != stop.leg ^ 1
        if partner.handled != stop.handled:
            _mark_stale(state, partner.leg)
            partner.handled = stop.handled


@compiled
def refresh_stale(state: State) -> None:
    for entry in range(0, state.journal.counters.legs, 2):
        vehicle = state.journal.touched[entry] // 2
        if state.routes.legs[2 * vehicle].stale or state.routes.legs[2 * vehicle + 1].stale:
            _refresh_vehicle(state, vehicle)


@compiled
def touched_vehicles_fit(state: State) -> bool:
    """Whether they keep their own windows and limits, breaks aside."""
    fit = True
    for entry in range(0, state.journal.counters.legs, 2):
        fit &= state.routes.legs[state.journal.touched[entry]].fits
    return fit


@compiled
def _mark_stale(state: State, index: int) -> Record:
    touch_vehicle(state, index // 2)
    state.routes.legs[index].stale = True
    return state.routes.legs[index]


@compiled
def _refresh_vehicle(state: State, vehicle: int) -> None:
    totals, inbound, outbound = state.totals, state.routes.legs[2 * vehicle], state.routes.legs[2 * vehicle + 1]
    for index in range(2 * vehicle, 2 * vehicle + 2):
        if state.routes.legs[index].stale:
            _refresh_leg(state, state.routes.legs[index], index % 2)
    cost, inbound.duty, inbound.pauses, fits = vehicle_cost(state, inbound.type, inbound, outbound)
    used = in_use(state, vehicle)
    charge = skill_charge(inbound.skilled + outbound.skilled)
    totals.cost += used * cost - inbound.cost
    totals.charges, inbound.charge = totals.charges + charge - inbound.charge, charge
    state.types[inbound.type].used += int(used) - int(inbound.counted)
    inbound.cost, inbound.counted, inbound.breaks_placed = used * cost, used, False
    inbound.fits = not used or (fits and inbound.sound and outbound.sound)
    if used:
        totals.idle_from = max(totals.idle_from, vehicle + 1)


@compiled
def _refresh_leg(state: State, leg: Record, side: int) -> None:
    stops, kind = state.routes.stops, state.types[leg.type]
    handled, door_time, needs, time, work = 0, 0.0, 0, no_floor_time(side), 0.0
    for measure in range(state.params.measures):
        leg.carried[measure] = 0.0
    index, place, leg.skilled = stops[leg.opening].next, NOWHERE, 0.0
    while index != leg.closing:
        stop, role = stops[index], state.roles[index]
        stop.service = state.sites[stop.site].service + (stop.setup if stop.place != place else 0.0)
        for measure in range(state.params.measures):
            leg.carried[measure] += state.loads[role.request, measure]
        leg.skilled += role.skilled
        if stop.handled:
            handled, door_time, needs = handled + 1, door_time + role.door_time, needs | role.needs
            time = stricter(side, time, role.floor_time)
        index, place, work = stop.next, stop.place, work + stop.service
    refresh(state.routes, leg, kind.first_row, kind.pace)
    state.totals.door_time += door_time - leg.door_time
    leg.handled, leg.door_time, leg.needs, leg.floor_time = handled, door_time, needs, time
    leg.duration = stops[leg.closing].head_duration
    leg.driving, leg.stale = leg.duration - work, False
    leg.sound = (
        leg.on_time and has_room(state, leg.type, leg, NOWHERE) and (not handled or has_door(state, side, needs))
    )
