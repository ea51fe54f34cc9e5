"""What an iteration takes out, and the moves that change trips as wholes."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import DELIVER, RELOAD, UNLOAD, VANS, Kernel, State
from routing.kinds.echelon.search.kernel.insertion import find_truck
from routing.kinds.echelon.search.kernel.times import retime
from routing.kinds.echelon.search.kernel.trips import drop_transfer, feed, remove, remove_trip, truck_of, update_loads
from routing.search.kernel.legs import CLOSED, FREE, NOWHERE, SLACK, link, unlink
from routing.search.kernel.removal import RANDOM, RELATED_IN_SPACE, RELATED_IN_TIME, choose_ranked, choose_strings
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

# Each move with its least share of the iterations.
REMOVALS = {"strings": 0.55, "related": 0.08, "random": 0.02, "trips": 0.08, "a truck's stop": 0.01, "a vehicle": 0.01}
SCOPES = {
    "transfers fixed": 0.6,
    "feed a trip anew": 0.08,
    "feed a stop's trips anew": 0.04,
    "join trips": 0.05,
    "trade trips": 0.06,
}
STRINGS, RELATED, AT_RANDOM, TRIPS, STOP, VEHICLE = range(len(REMOVALS))
FIXED, REFEED, REFEED_STOP, JOIN, TRADE = range(len(SCOPES))


@compiled
def ruin(kernel: Kernel, removal: int, centre: int) -> None:
    state, rng, stops = kernel.state, kernel.rng, kernel.state.routes.stops
    count, size = 0, 1 + below(rng, kernel.control.most_legs)
    if removal in (RELATED, AT_RANDOM):
        method = RANDOM if removal == AT_RANDOM else RELATED_IN_SPACE if uniform(rng) < 0.5 else RELATED_IN_TIME
        count = choose_ranked(state.routes, kernel.ruin, rng, method, centre, 3 * size)
    elif removal == STRINGS or stops[centre].leg == NOWHERE:
        count = choose_strings(state.routes, kernel.ruin, rng, centre, size)
    elif removal == TRIPS:
        for number in range(1 + size // 2):
            other = stops[kernel.ruin.neighbours[centre, below(rng, min(20, state.params.requests)) if number else 0]]
            if other.leg != NOWHERE:
                remove_trip(kernel, other.trip)
    else:
        for entry in range(_trips_beside(kernel, stops[centre].trip, removal == VEHICLE)):
            remove_trip(kernel, kernel.trips[entry])
    for entry in range(count):
        remove(kernel, kernel.ruin.chosen[entry])


@compiled
def move(kernel: Kernel, scope: int, centre: int) -> bool:
    """Change the trip of the request `centre`, as `scope` says; return False if the iteration must be given up."""
    stop = kernel.state.routes.stops[centre]
    if scope == FIXED or stop.leg == NOWHERE or kernel.state.routes.legs[stop.leg].lock == CLOSED:
        return True
    if scope == JOIN:
        return _join(kernel, stop.trip)
    if scope == TRADE:
        return _trade(kernel, stop.trip)
    kernel.trips[0] = stop.trip
    return _refeed(kernel, _trips_beside(kernel, stop.trip, False) if scope == REFEED_STOP else 1)


@compiled
def _trips_beside(kernel: Kernel, reload: int, whole_van: bool) -> int:
    """List in `kernel.trips` those of this trip's van, or else those that its truck feeds at the same stop."""
    state, stops, count = kernel.state, kernel.state.routes.stops, 0
    index = state.routes.legs[stops[reload].leg].opening if whole_van else reload + state.params.requests
    while not whole_van and _unloads_at(stops[stops[index].previous], stops[reload].place):
        index = stops[index].previous
    while index != NOWHERE and (whole_van or _unloads_at(stops[index], stops[reload].place)):
        trip = index if whole_van else index - state.params.requests
        if stops[index].kind in (RELOAD, UNLOAD) and state.routes.legs[stops[trip].leg].lock != CLOSED:
            kernel.trips[count], count = trip, count + 1
        index = stops[index].next
    return count


@compiled
def _unloads_at(stop: Record, place: int) -> bool:
    return stop.kind == UNLOAD and stop.place == place


@compiled
def _refeed(kernel: Kernel, count: int) -> bool:
    """Find a satellite and a truck for each listed trip, mostly not where it was. One that finds none is removed."""
    state, search, stops, roads = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.routes.roads
    barred = stops[kernel.trips[0]].place if uniform(kernel.rng) < 0.7 else NOWHERE
    for entry in range(count):
        unlink(state.routes, kernel.trips[entry] + state.params.requests)
    for entry in range(count):
        if not retime(state):
            return False
        reload = stops[kernel.trips[entry]]
        before, after = stops[reload.previous], stops[reload.next]
        search.cost, search.satellite, search.load, search.relief = np.inf, NOWHERE, reload.carried, 0.0
        search.before, search.next = reload.previous, reload.next
        for place in range(state.params.requests, state.params.requests + state.params.satellites):
            there, onward = roads[before.place, place], roads[place, after.place]
            search.ready = before.head_finish + there.time
            search.due = after.tail_latest - onward.time - state.satellites[place].service
            if place != barred:
                find_truck(kernel, place, (there.distance + onward.distance) * (1 + 0.3 * uniform(kernel.rng)))
        if search.satellite != NOWHERE:
            feed(state, kernel.trips[entry], search.satellite, search.truck_after)
        elif not remove_trip(kernel, kernel.trips[entry]):
            return False
    return True


@compiled
def _join(kernel: Kernel, reload: int) -> bool:
    """Append a trip to the one before, and take out what there is no room for."""
    state, stops = kernel.state, kernel.state.routes.stops
    last, leg = stops[stops[reload].previous], state.routes.legs[stops[reload].leg]
    if last.kind != DELIVER:
        return True
    drop_transfer(state, reload)
    trip = stops[last.trip]
    while not update_loads(state, leg) or truck_of(state, trip).room < 0:
        index = trip.next
        while stops[stops[index].next].kind == DELIVER and uniform(kernel.rng) < 0.85:
            index = stops[index].next
        if not remove(kernel, index):
            return False
    return True


@compiled
def _trade(kernel: Kernel, reload: int) -> bool:
    """Swap this trip and those after it for the last trips of another van, where both would be in time."""
    state, stops, chosen, lowest = kernel.state, kernel.state.routes.stops, NOWHERE, np.inf
    one, cut = state.routes.legs[stops[reload].leg], stops[reload].previous
    for entry in range(state.levels[VANS].listed if one.lock == FREE else 0):
        two = state.routes.legs[state.active[VANS, entry]]
        index = two.opening
        while index != two.closing and two.size > 0 and two.lock == FREE and two.opening != one.opening:
            following = stops[index].next
            if stops[following].kind != DELIVER and (stops[cut].previous != NOWHERE or index != two.opening):
                cost = _arc_cost(state, stops[cut], stops[following]) + _arc_cost(state, stops[index], stops[reload])
                cost *= 1 + uniform(kernel.rng)
                cost -= state.routes.roads[stops[index].place, stops[following].place].distance
                chosen, lowest = (index, cost) if cost < lowest else (chosen, lowest)
            index = following
    if chosen != NOWHERE:
        two = state.routes.legs[stops[chosen].leg]
        end = stops[two.closing].previous
        _move_stops(state, cut, stops[one.closing].previous, end)
        _move_stops(state, chosen, end, cut)
    return True


@compiled
def _arc_cost(state: State, before: Record, after: Record) -> float:
    road = state.routes.roads[before.place, after.place]
    return road.distance if before.head_finish + road.time <= after.tail_latest + SLACK else np.inf


@compiled
def _move_stops(state: State, cut: int, last: int, after: int) -> None:
    """Move the stops that follow `cut`, up to `last`, to behind `after`."""
    moved = cut
    while moved != last:
        moved = state.routes.stops[cut].next
        unlink(state.routes, moved)
        link(state.routes, moved, after)
        after = moved
