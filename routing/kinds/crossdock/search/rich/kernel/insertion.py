"""Where one request fits best: the vehicles for its pickup and its delivery are chosen together."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.rich.kernel.arrays import KEPT, Kernel, State
from routing.kinds.crossdock.search.rich.kernel.costs import (
    can_take_over,
    floor_time,
    has_door,
    has_room,
    skill_charge,
    stricter,
    time_duty,
    unloading,
    vehicle_cost,
)
from routing.kinds.crossdock.search.rich.kernel.positions import cheapest_position
from routing.search.kernel.compatibility import allows, filter_vehicles, pairing
from routing.search.kernel.legs import CLOSED, FREE, NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled


@compiled
def evaluate(kernel: Kernel, request: int, budget: float) -> bool:
    """Write into `scratch.chosen` the cheapest way under `budget` to place `request`, if there is one.

    The options for one stop are listed first. Each option for the other is paired with them at once,
    so that the best pair so far bounds the rest of the scan.
    """
    state, search, options = kernel.state, kernel.scratch.search, kernel.scratch.options
    stops, params = state.routes.stops, state.params
    partner, listed, cheapest, search.cost = stops[request].partner, 0, np.inf, budget
    first = request if partner == NOWHERE or stops[request].leg != NOWHERE else partner
    paired = 0 if partner == NOWHERE else pairing(state.compatibility, request, partner)
    for turn in range(1 + (partner != NOWHERE)):
        stop = request + partner - first if turn else first
        planned, last = stops[stop].leg != NOWHERE, turn == 1 or partner == NOWHERE
        kernel.control.work += not planned
        filter_vehicles(state.routes, state.compatibility, stop, True)
        in_use = state.totals.idle_from if search.fresh == NOWHERE else 0
        only = stops[stop].leg // 2 if planned else search.only
        for entry in range(in_use + len(state.types) if only == NOWHERE else 1):
            vehicle = entry if entry < in_use else params.vehicles + entry - in_use
            option = options[listed]
            option.vehicle = vehicle if only == NOWHERE else only
            search.bound = search.cost - (cheapest if turn else 0.0) + params.shortcut
            if not ((planned or _admits(kernel, stop, option)) and _fill(kernel, stop, option)):
                continue
            if not last:
                listed, cheapest = listed + 1, min(cheapest, option.added)
            elif partner == NOWHERE and option.cost < search.cost:
                kernel.scratch.chosen[state.roles[stop].side], search.cost = option, option.cost
            for other in range(listed if last else 0):
                if option.added + options[other].added < search.cost + params.shortcut:
                    pickup, delivery = (option, options[other]) if stop == request else (options[other], option)
                    _pair(kernel, request, pickup, delivery, paired)
    return search.cost < budget


@compiled
def refuse(kernel: Kernel, vehicle: int, way: int) -> None:
    """For the rest of this request's search, rule out one side of a vehicle, or its load being KEPT."""
    own, number = kernel.timing.times[vehicle], kernel.scratch.search.number
    own.search, own.refused = number, (own.refused if own.search == number else 0) | 1 << way


@compiled
def _is_refused(kernel: Kernel, vehicle: int, way: int) -> bool:
    own = kernel.timing.times[vehicle]
    return own.search == kernel.scratch.search.number and (own.refused >> way) & 1 == 1


@compiled
def _admits(kernel: Kernel, stop: int, option: Record) -> bool:
    """Whether the option's vehicle may take the stop, perhaps as a larger type, which the option then has."""
    state, search, vehicle = kernel.state, kernel.scratch.search, option.vehicle
    role, inbound = state.roles[stop], state.routes.legs[2 * vehicle]
    leg, kind = state.routes.legs[2 * vehicle + role.side], inbound.type
    if vehicle >= state.params.vehicles:
        own = state.types[kind]
        if own.used >= own.count or own.fixed_cost >= search.cost or search.fresh not in (NOWHERE, kind):
            return False
    elif not inbound.counted or leg.lock == CLOSED:
        return False
    if not (has_room(state, kind, leg, role.request) and state.serves[stop, kind]):
        if search.upgrade == NOWHERE or not inbound.counted or leg.lock != FREE:
            return False
        kind = state.upgrades[kind, search.upgrade]
        if kind == NOWHERE or state.types[kind].used >= state.types[kind].count:
            return False
        suited = state.serves[stop, kind] and has_room(state, kind, leg, role.request)
        if not (suited and can_take_over(state, kind, vehicle)):
            return False
    option.type = kind
    return not _is_refused(kernel, vehicle, role.side) and allows(state.compatibility, vehicle)


@compiled
def _fill(kernel: Kernel, stop: int, option: Record) -> bool:
    """Complete `option` with the cheapest position for `stop`, or with where it is already."""
    state, search, role = kernel.state, kernel.scratch.search, kernel.state.roles[stop]
    index, planned = 2 * option.vehicle + role.side, state.routes.stops[stop].leg != NOWHERE
    leg = state.routes.legs[index]
    search.finish_by, search.start_from = np.inf, -np.inf
    if planned:
        option.after, option.added, option.type = NOWHERE, 0.0, leg.type
        _copy_span(leg, option)
    elif not cheapest_position(kernel, stop, option):
        return False
    option.skilled = leg.skilled + (0.0 if planned else role.skilled)

    # What other vehicles ask of this leg takes a pass over its stops, so it waits until there is a position.
    asked, counted = floor_time(state, index), planned and state.routes.stops[stop].handled
    option.handled, option.door_time = leg.handled + (not counted), leg.door_time + (0.0 if counted else role.door_time)
    option.floor_time = stricter(role.side, leg.floor_time, role.floor_time)
    handled_by = stricter(role.side, asked, role.floor_time)
    if role.side == PICKUP:
        finish_by = handled_by - unloading(state.params, option)
        search.finish_by = finish_by if role.always_handled else asked - unloading(state.params, leg)
        start_from = -np.inf
    else:
        start_from, finish_by = handled_by + option.door_time, np.inf
        search.start_from = start_from if role.always_handled else asked + leg.door_time
    late = option.finish > search.finish_by + SLACK or option.latest < search.start_from - SLACK
    if late and not planned and not cheapest_position(kernel, stop, option):
        return False

    option.cost = np.inf
    in_time = option.finish <= finish_by + SLACK and option.latest >= start_from - SLACK
    if in_time and (
        (leg.handled and leg.needs & role.needs == role.needs) or has_door(state, role.side, leg.needs | role.needs)
    ):
        _price(kernel, role.side, option)
        option.cost += kernel.control.door_price * (option.door_time - leg.door_time)
    return True


@compiled
def _price(kernel: Kernel, side: int, option: Record) -> None:
    """Set what the option costs if its load is handled, and when that would be."""
    state, other, times = kernel.state, kernel.scratch.other[0], kernel.timing.times[option.vehicle]
    own = state.routes.legs[2 * option.vehicle]
    _copy_span(state.routes.legs[2 * option.vehicle + 1 - side], other)
    inbound, outbound = (option, other) if side == PICKUP else (other, option)
    cost, _, pauses, fits = vehicle_cost(state, option.type, inbound, outbound)
    if not fits:
        return
    option.cost = cost - own.cost + _added_charge(kernel, own, inbound, outbound)
    duration, finish, latest, _ = time_duty(state.params, inbound, outbound)
    if side == PICKUP:
        leaves = min(latest, times.leaves if own.counted else finish - duration - pauses)
        option.bound = option.finish + unloading(state.params, option)
        option.planned = max(option.bound, leaves + option.duration + unloading(state.params, option))
    else:
        ends = max(finish, times.ends if own.counted else latest + duration + pauses)
        option.bound = option.latest - option.door_time
        option.planned = min(option.bound, ends - option.duration - option.door_time)


@compiled
def _copy_span(leg: Record, option: Record) -> None:
    option.duration, option.finish, option.latest = leg.duration, leg.finish, leg.latest
    option.distance, option.driving, option.size = leg.distance, leg.driving, leg.size
    option.handled, option.door_time, option.floor_time = leg.handled, leg.door_time, leg.floor_time
    option.skilled = leg.skilled


@compiled
def _added_charge(kernel: Kernel, vehicle: Record, inbound: Record, outbound: Record) -> float:
    return kernel.control.charge_price * (skill_charge(inbound.skilled + outbound.skilled) - vehicle.charge)


@compiled
def _pair(kernel: Kernel, request: int, pickup: Record, delivery: Record, paired: int) -> None:
    """Two options for one template are tried both as one new vehicle and as two."""
    state, search = kernel.state, kernel.scratch.search
    same, new = pickup.vehicle == delivery.vehicle, pickup.vehicle >= state.params.vehicles
    if same and paired >= 0 and not _is_refused(kernel, pickup.vehicle, KEPT):
        cost = _cost_on_one(kernel, request, pickup, delivery)
        if cost < search.cost:
            _choose(kernel, pickup, delivery, cost, True)
            chosen = kernel.scratch.chosen
            chosen[PICKUP].type = chosen[DELIVERY].type = _common_type(state, pickup, delivery)
    cost = pickup.cost + delivery.cost
    if (same and not new) or paired > 0 or cost >= search.cost or pickup.bound > delivery.bound + SLACK:
        return
    giver, taker = state.types[pickup.type], state.types[delivery.type]
    cost += min(giver.time_cost, taker.time_cost) * max(0.0, pickup.planned - delivery.planned)
    both_new = pickup.type == delivery.type and _takes_one_more(state, pickup) and _takes_one_more(state, delivery)
    if cost < search.cost and not (both_new and giver.used + 2 > giver.count):
        _choose(kernel, pickup, delivery, cost, False)


@compiled
def _cost_on_one(kernel: Kernel, request: int, pickup: Record, delivery: Record) -> float:
    state, spans = kernel.state, kernel.scratch.other
    inbound, outbound = state.routes.legs[2 * pickup.vehicle], state.routes.legs[2 * pickup.vehicle + 1]
    spans[PICKUP], spans[DELIVERY] = pickup, delivery
    if not state.roles[request].always_handled:
        for span, stop in ((spans[PICKUP], request), (spans[DELIVERY], state.routes.stops[request].partner)):
            span.handled, span.door_time = span.handled - 1, span.door_time - state.roles[stop].door_time
    elif pickup.cost + delivery.cost == np.inf:
        return np.inf
    cost, _, _, fits = vehicle_cost(state, _common_type(state, pickup, delivery), spans[PICKUP], spans[DELIVERY])
    cost += _added_charge(kernel, inbound, pickup, delivery)
    door_time = spans[PICKUP].door_time + spans[DELIVERY].door_time - inbound.door_time - outbound.door_time
    return cost - inbound.cost + kernel.control.door_price * door_time if fits else np.inf


@compiled
def _common_type(state: State, pickup: Record, delivery: Record) -> int:
    """For two options on one vehicle, of which one may need the larger type."""
    return delivery.type if pickup.type == state.routes.legs[2 * pickup.vehicle].type else pickup.type


@compiled
def _takes_one_more(state: State, option: Record) -> bool:
    """Whether the option adds to the vehicles of its type."""
    inbound = state.routes.legs[2 * option.vehicle]
    return not inbound.counted or inbound.type != option.type


@compiled
def _choose(kernel: Kernel, pickup: Record, delivery: Record, cost: float, kept: bool) -> None:
    scratch = kernel.scratch
    scratch.chosen[PICKUP], scratch.chosen[DELIVERY] = pickup, delivery
    scratch.search.cost, scratch.search.kept = cost, kept
