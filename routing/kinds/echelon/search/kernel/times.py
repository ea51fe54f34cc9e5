"""Earliest and latest times over the precedence graph, which make the test of a position take constant time.

Legs are swept in turn until nothing changes. Times that still rise after every transfer has had its turn prove a cycle.
"""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import RELOAD, UNLOAD, State
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled


@compiled
def list_active(state: State) -> None:
    """List in `state.active` the legs that an iteration may change, and save them in the journal."""
    for number in range(2):
        level, idle = state.levels[number], False
        level.used = level.listed = 0
        for index in range(level.first, level.end):
            leg = state.routes.legs[index]
            if leg.size > 0 or leg.cost > 0 or not idle:
                touch(state.routes, state.journal, index)
                state.active[number, level.listed], level.listed = index, level.listed + 1
                level.used, idle = level.used + int(leg.size > 0), idle or leg.size == 0


@compiled
def retime(state: State) -> bool:
    """Compute all times from scratch; return whether all windows hold."""
    list_active(state)
    for number in range(2):
        for entry in range(state.levels[number].listed):
            leg = state.routes.legs[state.active[number, entry]]
            leg.stale, index = True, leg.opening
            while index != NOWHERE:
                stop = state.routes.stops[index]
                stop.head_finish, stop.tail_latest, index = -np.inf, np.inf, stop.next
    return propagate(state)


@compiled
def propagate(state: State) -> bool:
    """Propagate the times of the stale legs, and bring the cost up to date; return whether all windows hold."""
    for backward in range(2):
        rounds, busy = 2 * state.params.trips + 3, True
        while busy:
            rounds, busy = rounds - 1, False
            for number in range(2):
                for entry in range(state.levels[number].listed):
                    leg = state.routes.legs[state.active[number, entry]]
                    if backward and leg.stale_back:
                        busy = True
                        _sweep_back(state, leg)
                    elif not backward and leg.stale:
                        busy = True
                        if rounds < 0 or not _sweep(state, leg):
                            return False
            busy = busy and rounds >= 0
    return True


@compiled
def _sweep(state: State, leg: Record) -> bool:
    stops, count, distance = state.routes.stops, state.params.requests, 0.0
    last, first = stops[leg.opening], leg.opening  # of a truck's unloadings in a row
    last.head_finish, leg.stale, leg.stale_back = last.earliest, False, True
    while last.next != NOWHERE:
        index, stop = last.next, stops[last.next]
        road = state.routes.roads[last.place, stop.place]
        start, distance = max(stop.earliest, last.head_finish + road.time), distance + road.distance
        if stop.kind in (RELOAD, UNLOAD):
            other, satellite = stops[index + (count if stop.kind == RELOAD else -count)], state.satellites[stop.place]
            if other.leg != NOWHERE:
                lag = satellite.least if stop.kind == RELOAD else -satellite.most
                start = max(start, other.head_finish - other.service + lag)
                state.routes.legs[other.leg].stale |= start + stop.service > stop.head_finish + SLACK
            first = first if stop.kind == UNLOAD and stops[first].place == stop.place and last.kind == UNLOAD else index
            if start - satellite.stay + stop.service > stops[first].head_finish + SLACK and first != index:
                stops[first].head_finish, leg.stale = start - satellite.stay + stop.service, True
                state.routes.legs[stops[first - count].leg].stale = True
        stop.head_finish, last = max(stop.head_finish, start + stop.service), stop
        if stop.head_finish - stop.service > stop.latest + SLACK and leg.size > 0:
            return False
    cost = distance + state.levels[leg.level].fixed_cost if leg.size > 0 else 0.0
    state.totals.cost, leg.cost, leg.distance = state.totals.cost + (cost - leg.cost), cost, distance
    return True


@compiled
def _sweep_back(state: State, leg: Record) -> None:
    stops, count = state.routes.stops, state.params.requests
    last = stops[leg.closing]
    last.tail_latest, leg.stale_back = last.latest, False
    while last.previous != NOWHERE:
        index, stop = last.previous, stops[last.previous]
        latest = min(stop.latest, last.tail_latest - state.routes.roads[stop.place, last.place].time - stop.service)
        if stop.kind in (RELOAD, UNLOAD):
            other, satellite = stops[index + (count if stop.kind == RELOAD else -count)], state.satellites[stop.place]
            if other.leg != NOWHERE:
                latest = min(latest, other.tail_latest + (satellite.most if stop.kind == RELOAD else -satellite.least))
                state.routes.legs[other.leg].stale_back |= latest < stop.tail_latest - SLACK
        stop.tail_latest, last = min(stop.tail_latest, latest), stop


@compiled
def may_lead_to(one: Record, other: Record) -> bool:
    """Whether the precedence graph may have a path from one stop to the other. False is a proof that it has none."""
    if one.next == NOWHERE or other.previous == NOWHERE:
        return False
    return other.head_finish >= one.head_finish - SLACK and other.tail_latest >= one.tail_latest - SLACK
