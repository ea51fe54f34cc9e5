"""The exchange move: two vehicles swap a stop or two each.

With tight loads most repairs fail or rebuild what was there. An exchange is screened by load and distance before the
plan is touched, so hundreds are tried in the time of one repair.
"""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import Kernel
from routing.kinds.crossdock.search.kernel.edits import added_charge, put, refresh_leg, refresh_touched, take
from routing.search.kernel.insertion import cheapest_position
from routing.search.kernel.legs import FREE, NOWHERE, beside, detour
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

_CENTRES = 4
_PAIRS = 0.4  # the share of centres that take a second stop along
_WORK = 3  # in insertions evaluated


@compiled
def exchange(kernel: Kernel, side: int, both_ends: bool, budget: float) -> bool:
    """Make the first exchange that promises to stay within `budget`; return whether one was made in full."""
    state, neighbours = kernel.state, kernel.ruin.neighbours
    stops, legs = state.routes.stops, state.routes.legs
    kernel.control.work += _WORK
    for _ in range(_CENTRES):
        centre = below(kernel.rng, state.params.requests) + side * state.params.requests
        here = stops[centre].leg
        if here == NOWHERE or legs[here].lock != FREE:
            continue
        second = beside(state.routes, centre) if uniform(kernel.rng) < _PAIRS else centre
        load = stops[centre].load + stops[second].load * (second != centre)
        first_rank = below(kernel.rng, neighbours.shape[1])
        for rank in range(neighbours.shape[1]):
            other = neighbours[centre, rank - first_rank + neighbours.shape[1] * (rank < first_rank)]
            there = stops[other].leg
            if there in (NOWHERE, here) or legs[there].lock != FREE:
                continue
            for next_to in (other, beside(state.routes, other)):
                excess = stops[other].load + stops[next_to].load * (next_to != other) - load
                if not -legs[there].room <= excess <= legs[here].room:
                    continue
                count = _add_movers(kernel, 0, centre, second, there, both_ends)
                count = _add_movers(kernel, count, other, next_to, here, both_ends)
                if _promising(kernel, count, here, there, both_ends, budget):
                    return _apply(kernel, count)
    return False


@compiled
def _add_movers(kernel: Kernel, count: int, first: int, second: int, target: int, both_ends: bool) -> int:
    """Append one or two stops to the movers; with `both_ends`, also the other end of a load that stays aboard."""
    stops, movers, requests = kernel.state.routes.stops, kernel.scratch.movers, kernel.state.params.requests
    for entry in range(1 + (second != first)):
        stop = second if entry else first
        other_end = stop + requests if stop < requests else stop - requests
        vehicle = stops[other_end].leg // 2
        aboard = vehicle == stops[stop].leg // 2
        movers[count].stop, movers[count].target = stop, target
        movers[count].transfer = 0 if aboard and both_ends else int(aboard) - int(vehicle == target // 2)
        count += 1
        if aboard and both_ends:
            movers[count].stop, movers[count].target, movers[count].transfer = other_end, target ^ 1, 0
            count += 1
    return count


@compiled
def _promising(kernel: Kernel, count: int, here: int, there: int, both_ends: bool, budget: float) -> bool:
    for entry in range(count):
        mover = kernel.scratch.movers[entry]
        budget -= mover.transfer * kernel.control.transfer_price * kernel.state.routes.stops[mover.stop].load
    for end in range(1 + both_ends):
        budget -= _added_cost(kernel, count, here ^ end) + _added_cost(kernel, count, there ^ end)
        if budget < -kernel.control.temperature:  # the other ends seldom make up for more
            return False
    return budget >= 0


@compiled
def _added_cost(kernel: Kernel, count: int, index: int) -> float:
    """What the movers add to a leg's distance and charge, ignoring windows; infinite if the loads do not fit."""
    routes, movers, path = kernel.state.routes, kernel.scratch.movers, kernel.scratch.path
    leg, length, stop = routes.legs[index], 0, routes.legs[index].opening
    room, growth = leg.room, -leg.distance
    while stop != NOWHERE:
        leaves = False
        for entry in range(count):
            leaves |= movers[entry].stop == stop
        if leaves:
            room += routes.stops[stop].load
        else:
            path[length] = routes.stops[stop].place
            growth += routes.roads[path[length - 1], path[length]].distance if length else 0.0
            length += 1
        stop = routes.stops[stop].next
    for entry in range(count):
        if movers[entry].target != index:
            continue
        place, least, slot = routes.stops[movers[entry].stop].place, np.inf, 0
        for position in range(1, length):
            cost = detour(routes, path[position - 1], place, path[position])
            if cost < least:
                least, slot = cost, position
        for position in range(length, slot, -1):
            path[position] = path[position - 1]
        path[slot], length, growth = place, length + 1, growth + least
        room -= routes.stops[movers[entry].stop].load
    growth += added_charge(kernel.state, leg, leg.room - room)
    return growth if room >= 0 and leg.lock == FREE else np.inf


@compiled
def _apply(kernel: Kernel, count: int) -> bool:
    state, movers = kernel.state, kernel.scratch.movers
    search, position = kernel.scratch.search, kernel.scratch.options[0]
    for entry in range(count):
        take(state, movers[entry].stop)
    refresh_touched(state)
    search.bound, search.finish_by, search.start_from = np.inf, np.inf, -np.inf
    for entry in range(count):
        stop, leg = state.routes.stops[movers[entry].stop], state.routes.legs[movers[entry].target]
        if not cheapest_position(state.routes, leg, stop, search, kernel.rng, position):
            return False
        put(state, movers[entry].stop, position.after)
        refresh_leg(state, stop.leg)
    return True
