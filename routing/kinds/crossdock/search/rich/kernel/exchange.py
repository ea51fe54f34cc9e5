"""The exchange move: two vehicles swap a stop or two each.

With tight loads most repairs fail or rebuild what was there. An exchange is screened by loads, skills and distance
before the plan is touched, so many are tried in the time of one repair.
"""

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel, State
from routing.kinds.crossdock.search.rich.kernel.costs import skill_charge
from routing.kinds.crossdock.search.rich.kernel.edits import refresh_stale, take
from routing.kinds.crossdock.search.rich.kernel.recreate import insert, objective
from routing.search.kernel.legs import FREE, NOWHERE, beside
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

Movers = tuple[int, int]  # two stops of one leg, or one stop twice

_CENTRES = 4
_PAIRS = 0.4  # the share of centres that take a second stop along
_WORK = 3  # in insertions evaluated


@compiled
def exchange(kernel: Kernel, limit: float) -> bool:
    """Make the first exchange that promises to stay within `limit`; return whether one was made in full."""
    state, neighbours, rng = kernel.state, kernel.ruin.neighbours, kernel.rng
    stops, budget = state.routes.stops, limit - objective(state.totals, kernel.control)
    kernel.control.work += _WORK
    for _ in range(_CENTRES):
        centre = below(rng, len(state.roles))
        if not _is_free(state, centre):
            continue
        ours = centre, beside(state.routes, centre) if uniform(rng) < _PAIRS else centre
        first_rank = below(rng, neighbours.shape[1])
        for rank in range(neighbours.shape[1]):
            other = neighbours[centre, rank - first_rank + neighbours.shape[1] * (rank < first_rank)]
            if stops[other].leg == stops[centre].leg or not _is_free(state, other):
                continue
            for second in (other, beside(state.routes, other)):
                theirs = other, second
                if not (_can_replace(state, ours, theirs) and _can_replace(state, theirs, ours)):
                    continue
                if _added_cost(kernel, ours, theirs) + _added_cost(kernel, theirs, ours) < budget:
                    return _apply(kernel, ours, theirs, limit)
    return False


@compiled
def _is_free(state: State, stop: int) -> bool:
    leg = state.routes.stops[stop].leg
    return leg != NOWHERE and state.routes.legs[leg].lock == FREE


@compiled
def _can_replace(state: State, leaving: Movers, coming: Movers) -> bool:
    leg = state.routes.legs[state.routes.stops[leaving[0]].leg]
    for measure in range(state.params.measures):
        growth = _load(state, coming, measure) - _load(state, leaving, measure)
        if leg.carried[measure] + growth > state.capacities[leg.type, measure]:
            return False
    return state.serves[coming[0], leg.type] and state.serves[coming[1], leg.type]


@compiled
def _load(state: State, movers: Movers, measure: int) -> float:
    first, second = state.roles[movers[0]].request, state.roles[movers[1]].request
    return state.loads[first, measure] + (second != first) * state.loads[second, measure]


@compiled
def _added_cost(kernel: Kernel, leaving: Movers, coming: Movers) -> float:
    """For the vehicle of those `leaving`: its distance and its charge."""
    state, index = kernel.state, kernel.state.routes.stops[leaving[0]].leg
    inbound, outbound = state.routes.legs[index - index % 2], state.routes.legs[index | 1]
    skilled = inbound.skilled + outbound.skilled + _skilled(state, coming) - _skilled(state, leaving)
    charge = kernel.control.charge_price * (skill_charge(skilled) - inbound.charge)
    return state.types[inbound.type].distance_cost * _added_distance(state, leaving, coming) + charge


@compiled
def _skilled(state: State, movers: Movers) -> float:
    return state.roles[movers[0]].skilled + (movers[1] != movers[0]) * state.roles[movers[1]].skilled


@compiled
def _added_distance(state: State, leaving: Movers, coming: Movers) -> float:
    """Ignoring windows, and if those `coming` stay together."""
    stops, roads = state.routes.stops, state.routes.roads
    leg, first, last = state.routes.legs[stops[leaving[0]].leg], stops[coming[0]].place, stops[coming[1]].place
    row, at, origin = state.types[leg.type].first_row, leg.opening, stops[leg.opening].place
    distance, least = 0.0, np.inf
    while at != leg.closing:
        at = stops[at].next
        if at not in leaving:
            place = stops[at].place
            direct = roads[row + origin, place].distance
            forwards = roads[row + origin, first].distance + roads[row + last, place].distance
            backwards = roads[row + origin, last].distance + roads[row + first, place].distance
            origin, distance, least = place, distance + direct, min(least, min(forwards, backwards) - direct)
    return distance + least + roads[row + first, last].distance - leg.distance


@compiled
def _apply(kernel: Kernel, ours: Movers, theirs: Movers, limit: float) -> bool:
    state, stops, search = kernel.state, kernel.state.routes.stops, kernel.scratch.search
    here, there, movers, fits = stops[ours[0]].leg // 2, stops[theirs[0]].leg // 2, ours + theirs, True
    for stop in movers:
        if stops[stop].leg != NOWHERE:
            take(state, stop)
    refresh_stale(state)
    for stop in movers:
        if fits and stops[stop].leg == NOWHERE:
            search.only = there if stop in ours else here
            budget = limit - objective(state.totals, kernel.control) + state.params.shortcut
            fits = insert(kernel, state.roles[stop].request, budget)
    search.only = NOWHERE
    return fits
