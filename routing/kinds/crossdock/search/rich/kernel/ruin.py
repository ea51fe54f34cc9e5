"""Take requests out of the plan, perhaps after a trade between two vehicles or a change of type."""

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel
from routing.kinds.crossdock.search.rich.kernel.costs import has_room
from routing.kinds.crossdock.search.rich.kernel.edits import put, refresh_stale, take
from routing.kinds.crossdock.search.rich.kernel.retyping import enlarge, retype
from routing.search.kernel.compatibility import choose_paired
from routing.search.kernel.legs import FREE, NOWHERE
from routing.search.kernel.removal import MOST_CHOSEN, RANDOM, choose_ranked, choose_strings
from routing.search.kernel.tails import tail_trader
from routing.search.kernel.walk import add_pending
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

# Each move with its least share of the iterations.
REMOVALS = {
    "strings": 0.4,
    "trade legs": 0.05,
    "trade tails": 0.1,
    "retype": 0.04,
    "whole leg": 0.03,
    "random": 0.01,
    "exchange": 0.25,
    "merge": 0.03,
}
STRINGS, TRADE_LEGS, TRADE_TAILS, RETYPE, WHOLE_LEG, AT_RANDOM, EXCHANGE, MERGE = range(len(REMOVALS))
SCOPES = {"one stop of each request": 0.5, "both": 0.15}

_TOURNAMENT = 6  # vehicles among which a merge looks for each of its two
_NEAR = 16  # neighbours among which a trade of tails looks for its other leg
_trade_tails = tail_trader(take, put)


@compiled
def ruin(kernel: Kernel, method: int, both_stops: bool) -> None:
    """Unplan one or both stops of some requests around a random stop, and make them pending."""
    state, rng, stops = kernel.state, kernel.rng, kernel.state.routes.stops
    centre, size, count = below(rng, len(state.roles)), 1 + below(rng, kernel.control.most_legs), 0
    if stops[centre].leg != NOWHERE and method in (TRADE_LEGS, TRADE_TAILS, RETYPE):
        if method == RETYPE:
            retype(kernel, stops[centre].leg // 2)
        else:
            _trade(kernel, centre, method == TRADE_LEGS)
        size = below(rng, 4)
    if method == MERGE:  # two small vehicles cost more than a large one, but no single insertion shows that
        emptied = _small_vehicle(kernel)
        enlarge(kernel, _small_vehicle(kernel), emptied)
        count = _choose_leg(kernel, 2 * emptied + 1, _choose_leg(kernel, 2 * emptied, 0))
    elif method == AT_RANDOM:
        count = choose_ranked(state.routes, kernel.ruin, rng, RANDOM, centre, 2 * size)
    else:
        count = choose_strings(state.routes, kernel.ruin, rng, centre, size)
    if method == WHOLE_LEG and stops[centre].leg != NOWHERE:
        count = _choose_leg(kernel, stops[centre].leg, count)
    for entry in range(choose_paired(state.compatibility, kernel.ruin, count)):
        _remove(kernel, kernel.ruin.chosen[entry], both_stops)
    refresh_stale(state)
    for entry in range(state.journal.counters.legs if method in (TRADE_LEGS, TRADE_TAILS, RETYPE) else 0):
        _shed(kernel, state.routes.legs[state.journal.touched[entry]])


@compiled
def _remove(kernel: Kernel, index: int, both_stops: bool) -> None:
    state, stops = kernel.state, kernel.state.routes.stops
    partner = stops[index].partner
    whole = stops[index].leg != NOWHERE and (partner == NOWHERE or stops[partner].leg != NOWHERE)
    for stop in (index, partner if both_stops else NOWHERE):
        if stop != NOWHERE and stops[stop].leg != NOWHERE and not stops[stop].locked:
            take(state, stop)
            if whole:
                add_pending(kernel.walk, state.roles[index].request)
            whole = False


@compiled
def _small_vehicle(kernel: Kernel) -> int:
    """Of a few at random, the one in use that carries least, by the first measure."""
    legs, chosen, least = kernel.state.routes.legs, 0, np.inf
    for _ in range(_TOURNAMENT):
        vehicle = below(kernel.rng, max(1, kernel.state.totals.idle_from))
        load = legs[2 * vehicle].carried[0] + legs[2 * vehicle + 1].carried[0]
        if legs[2 * vehicle].counted and load < least:
            chosen, least = vehicle, load
    return chosen


@compiled
def _choose_leg(kernel: Kernel, index: int, count: int) -> int:
    leg, stops = kernel.state.routes.legs[index], kernel.state.routes.stops
    stop = stops[leg.opening].next
    while stop != leg.closing and count < MOST_CHOSEN:
        kernel.ruin.chosen[count], count, stop = stop, count + 1, stops[stop].next
    return count


@compiled
def _shed(kernel: Kernel, leg: Record) -> None:
    """Remove the stops that a leg's vehicle lacks the skills for, and then a random string until it has the room."""
    state, stops = kernel.state, kernel.state.routes.stops
    stop = stops[leg.opening].next
    while stop != leg.closing:
        here, stop = stop, stops[stop].next
        if not state.serves[here, leg.type]:
            _remove(kernel, here, False)
    refresh_stale(state)
    stop = stops[leg.opening].next
    for _ in range(below(kernel.rng, max(1, leg.size))):
        stop = stops[stop].next
    while leg.lock == FREE and not has_room(state, leg.type, leg, NOWHERE):
        here = stop if stop != leg.closing else stops[stop].previous
        stop = stops[here].next
        _remove(kernel, here, False)
        refresh_stale(state)


@compiled
def _trade(kernel: Kernel, centre: int, whole: bool) -> None:
    """Two vehicles swap their `whole` legs on this stop's side, or else what follows it and a neighbour."""
    state, stops, rng = kernel.state, kernel.state.routes.stops, kernel.rng
    index, cut = stops[centre].leg, centre
    if whole:
        partner, other = stops[centre].partner, 2 * below(rng, state.totals.idle_from) + index % 2
        if partner != NOWHERE and uniform(rng) < 0.3:
            other = stops[partner].leg ^ 1
        cut, other_cut = state.routes.legs[index].opening, state.routes.legs[other].opening
    else:
        neighbour = kernel.ruin.neighbours[centre, below(rng, min(_NEAR, kernel.ruin.neighbours.shape[1]))]
        other, other_cut = stops[neighbour].leg, stops[neighbour].previous
    if other in (NOWHERE, index) or not state.routes.legs[other - other % 2].counted:
        return
    if state.routes.legs[index].lock == FREE and state.routes.legs[other].lock == FREE:
        _trade_tails(state, cut, other_cut)
