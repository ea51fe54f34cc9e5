"""What a vehicle costs by itself, from its two legs in constant time, and what other vehicles ask of it."""

import math

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import PICKUP
from routing.kinds.crossdock.search.rich.kernel.arrays import State
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.breaks import pauses_owed
from scheduling.heuristic.doors import suits


@compiled
def unloading(params: Record, inbound: Record) -> float:
    """From arrival at the dock to the end of unloading, if a door is free."""
    return params.unload_preparation + inbound.door_time if inbound.handled else 0.0


@compiled
def reloading(params: Record, outbound: Record) -> float:
    return params.reload_preparation + outbound.door_time if outbound.handled else 0.0


@compiled
def time_duty(params: Record, inbound: Record, outbound: Record) -> tuple[float, float, float, float]:
    """Breaks aside: the duration without waiting, the earliest end, the latest leaving, and how late it is."""
    unloads = unloading(params, inbound)
    at_dock = unloads + reloading(params, outbound)
    leaves_dock = max(inbound.finish + at_dock, outbound.floor_time + outbound.door_time)
    arrives_by = min(outbound.latest - at_dock, inbound.floor_time - unloads)
    finish = max(leaves_dock + outbound.duration, outbound.finish)
    latest = min(inbound.latest, arrives_by - inbound.duration)
    late = max(leaves_dock - outbound.latest, inbound.finish - arrives_by)
    return inbound.duration + at_dock + outbound.duration, finish, latest, late


@compiled
def vehicle_cost(state: State, kind: int, inbound: Record, outbound: Record) -> tuple[float, float, float, bool]:
    """For this `kind` of vehicle: the cost, the duty, the pauses in that, and whether all limits but loads hold."""
    vehicle, hours = state.types[kind], state.timer.hours[kind]
    duration, finish, latest, late = time_duty(state.params, inbound, outbound)
    pauses = pauses_owed(state.timer, hours, inbound.driving + outbound.driving, latest, finish)
    duty, distance = max(duration + pauses, finish - latest), inbound.distance + outbound.distance
    fits = late <= SLACK and duty <= hours.longest + SLACK and distance <= vehicle.max_distance
    cost = vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * duty
    return cost, duty, pauses, fits and inbound.size + outbound.size <= vehicle.max_stops


@compiled
def skill_charge(skilled: float) -> float:
    """For a vehicle with this much `skilled` load.

    One chilled pallet keeps it a reefer, so no small move would gain by taking the others off. A concave charge gathers
    them on few vehicles.
    """
    return math.sqrt(max(0.0, skilled))


@compiled
def has_room(state: State, kind: int, leg: Record, request: int) -> bool:
    """Whether this `kind` of vehicle holds the leg's load and, unless it is NOWHERE, that of `request`."""
    for measure in range(state.params.measures):
        more = 0.0 if request == NOWHERE else state.loads[request, measure]
        if leg.carried[measure] + more > state.capacities[kind, measure]:
            return False
    return True


@compiled
def can_take_over(state: State, kind: int, vehicle: int) -> bool:
    """Whether this `kind` has the room and the skills for a vehicle's stops."""
    legs, stops = state.routes.legs, state.routes.stops
    if not (
        has_room(state, kind, legs[2 * vehicle], NOWHERE) and has_room(state, kind, legs[2 * vehicle + 1], NOWHERE)
    ):
        return False
    for index in range(2 * vehicle, 2 * vehicle + 2):
        stop = stops[legs[index].opening].next
        while stop != legs[index].closing:
            if not state.serves[stop, kind]:
                return False
            stop = stops[stop].next
    return True


@compiled
def has_door(state: State, side: int, needs: int) -> bool:
    for index in range(len(state.doors.doors)):
        if suits(state.doors.doors[index], side, needs):
            return True
    return not state.params.doors_limited


@compiled
def floor_time(state: State, index: int) -> float:
    """When a pickup leg must be unloaded for all who take its loads, or when a delivery leg's are all on the floor."""
    stops, legs = state.routes.stops, state.routes.legs
    leg = legs[index]
    time, stop = leg.floor_time, stops[leg.opening].next if leg.handled else leg.closing
    while stop != leg.closing:
        partner, stop = stops[stop].partner, stops[stop].next
        if partner == NOWHERE or stops[partner].leg in (NOWHERE, index ^ 1):
            continue
        other = legs[stops[partner].leg]
        if index % 2 == PICKUP:
            time = min(time, other.latest - other.door_time)
        else:
            time = max(time, other.finish + unloading(state.params, other))
    return time


@compiled
def no_floor_time(side: int) -> float:
    return np.inf if side == PICKUP else -np.inf


@compiled
def stricter(side: int, time: float, other: float) -> float:
    """Of two floor times."""
    return min(time, other) if side == PICKUP else max(time, other)
