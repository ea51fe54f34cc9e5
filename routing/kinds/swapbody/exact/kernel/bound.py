"""A lower bound on the cost of completing a partial plan."""

import numpy as np

from routing.kinds.swapbody.exact.kernel.arrays import ABOARD, DONE, NONE, WAITING, StateSpace
from routing.search.kernel.legs import SLACK
from scheduling.compiled.jit import Record, compiled

_UNWANTED = -1.0


@compiled
def cost_to_go(space: StateSpace, label: int) -> float:
    """The longest way of one request, or a spanning tree of the places to call at. Infinite if a window is missed."""
    first, farthest = len(space.limits) + len(space.capacities), 0.0
    for place in range(len(space.places)):
        space.places[place].gap = _UNWANTED
    for request in range(len(space.loads)):
        state = space.states[label, first + request]
        pickup, delivery = space.visits[request, 0], space.visits[request, 1]
        if state == DONE or (state != WAITING and delivery.place == NONE):
            continue
        if _is_late(space, space.labels[label].clock, state, pickup, delivery):
            return np.inf
        origin = pickup.place if state == WAITING else space.states[label, len(space.limits) + state - ABOARD]
        destination = origin if delivery.place == NONE else delivery.place
        if origin == destination and (state != WAITING or _has_body(space, label, origin)):
            continue
        origin = origin if origin < len(space.places) else space.states[label, origin - len(space.places)]
        space.places[origin].gap = _from_a_vessel(space, label, origin)
        space.places[destination].gap = _from_a_vessel(space, label, destination)
        farthest = max(farthest, space.places[origin].gap + space.shortest[origin, destination].distance)
    return max(farthest, _spanning_tree(space))


@compiled
def _is_late(space: StateSpace, clock: float, state: int, pickup: Record, delivery: Record) -> bool:
    if state != WAITING:
        return clock > delivery.latest + SLACK
    if clock > pickup.latest + SLACK or delivery.place == NONE:
        return clock > pickup.latest + SLACK
    loaded = max(clock, pickup.earliest) + pickup.service
    return loaded + space.shortest[pickup.place, delivery.place].time > delivery.latest + SLACK


@compiled
def _has_body(space: StateSpace, label: int, place: int) -> bool:
    found = False
    for body in range(len(space.capacities)):
        found |= space.states[label, len(space.limits) + body] == place
    return found


@compiled
def _from_a_vessel(space: StateSpace, label: int, place: int) -> float:
    nearest = np.inf
    for vessel in range(len(space.limits)):
        nearest = min(nearest, space.shortest[space.states[label, vessel], place].distance)
    return nearest


@compiled
def _spanning_tree(space: StateSpace) -> float:
    """Prim's algorithm, from the vessels to each place that has a `gap`."""
    places, total = space.places, 0.0
    while True:
        nearest = NONE
        for place in range(len(places)):
            if places[place].gap != _UNWANTED and (nearest == NONE or places[place].gap < places[nearest].gap):
                nearest = place
        if nearest == NONE:
            return total
        total, places[nearest].gap = total + places[nearest].gap, _UNWANTED
        for place in range(len(places)):
            apart = min(space.shortest[nearest, place].distance, space.shortest[place, nearest].distance)
            places[place].gap = min(places[place].gap, apart)
