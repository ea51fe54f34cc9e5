"""What an iteration takes out, and the moves that trade parts of two vehicles' days."""

import numpy as np

from routing.kinds.equipment.search.kernel.arrays import Kernel, State
from routing.kinds.equipment.search.kernel.pools import energy_change, set_date
from routing.kinds.equipment.search.kernel.trips import put, take
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import FREE, NOWHERE
from routing.search.kernel.removal import MOST_CHOSEN, choose_strings
from routing.search.kernel.walk import add_pending
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each move with its least share of the iterations.
REMOVALS = {"strings": 0.45, "strings of two days": 0.2, "one tool": 0.15, "a few": 0.08, "a vehicle": 0.03}
SCOPES = {
    "dates fixed": 0.2,
    "some dates free": 0.22,
    "dates free": 0.16,
    "another date": 0.2,
    "trade trips": 0.05,
    "trade tails": 0.07,
}
STRINGS, TWO_DAYS, ONE_TOOL, A_FEW, VEHICLE = range(len(REMOVALS))
FIXED, SOME_FREE, ALL_FREE, OTHER_DATE, TRADE_TRIPS, TRADE_TAILS = range(len(SCOPES))

NEAR_LEGS = 8
_LONGEST_STRING = 7


@compiled
def draw_centre(kernel: Kernel) -> int:
    """A planned stop, often one on a leg that is too long or on a date that is short of its tool; or NOWHERE."""
    state, centre, highest = kernel.state, NOWHERE, -np.inf
    for _ in range(1 if uniform(kernel.rng) < 0.5 else 2 + below(kernel.rng, 6)):
        index = below(kernel.rng, 2 * state.params.requests)
        stop = state.routes.stops[index]
        if stop.leg != NOWHERE:
            leg = state.routes.legs[stop.leg]
            score = state.dates[leg.date].overage_price * max(0.0, leg.length - state.params.limit)
            score -= energy_change(state, stop.tool, leg.date, -1.0)
            centre, highest = (index, score) if score > highest else (centre, highest)
    return centre


@compiled
def ruin(kernel: Kernel, removal: int, centre: int) -> None:
    state, rng, stops = kernel.state, kernel.rng, kernel.state.routes.stops
    leg, size = state.routes.legs[stops[centre].leg], 1 + below(rng, kernel.control.most_legs)
    date, other = leg.date, leg.date + (1 + int(uniform(rng) < 0.2)) * (2 * below(rng, 2) - 1)
    other = other if 0 <= other < len(state.dates) else date
    if removal == VEHICLE:
        rival = state.routes.legs[_nearest_legs(kernel, centre, date, NEAR_LEGS, below(rng, NEAR_LEGS))]
        leg = rival if 0 < rival.size < leg.size else leg
        index = stops[leg.opening].next
        while index != leg.closing:
            at, index = index, stops[index].next
            remove(kernel, at)
    elif removal in (ONE_TOOL, A_FEW):
        remove(kernel, centre)
        _remove_random(kernel, date, stops[centre].tool if removal == ONE_TOOL else NOWHERE, below(rng, 2 * size))
        _remove_random(kernel, other, stops[centre].tool if removal == ONE_TOOL else NOWHERE, below(rng, size + 1))
    else:
        for side in range(1 + int(removal == TWO_DAYS)):
            _remove_strings(kernel, centre, other if side else date, size if removal == STRINGS else (size + 1) // 2)


@compiled
def _remove_strings(kernel: Kernel, centre: int, date: int, legs: int) -> None:
    _nearest_legs(kernel, centre, date, legs, 0)
    for _ in range(legs):
        count = choose_strings(kernel.state.routes, kernel.ruin, kernel.rng, centre, 1)
        for entry in range(min(count, 1 + below(kernel.rng, _LONGEST_STRING))):
            remove(kernel, kernel.ruin.chosen[entry])


@compiled
def change_date(kernel: Kernel, centre: int) -> None:
    """Force the centre's request onto another date, and make room near it on some of the four dates that change."""
    state, search, rng, request = kernel.state, kernel.search, kernel.rng, centre % kernel.state.params.requests
    info, old = state.requests[request], state.routes.stops[request].start_date
    if info.end - info.first < 2:
        return
    new = info.first + below(rng, info.end - info.first - 1)
    search.moved, search.date, free_rate = request, new + int(new >= old), search.free_rate
    search.free_rate = 1.0
    remove(kernel, centre)
    search.free_rate = free_rate
    for side in range(4):
        if uniform(rng) < 0.3:
            date = (old if side < 2 else search.date) + info.days * (side % 2)
            _remove_strings(kernel, centre, date, 1 + below(rng, 2))


@compiled
def remove(kernel: Kernel, index: int) -> None:
    """Take a stop out, unless it is locked; and by chance its partner too, which frees their dates."""
    state, search, stops, count = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.params.requests
    if stops[index].leg == NOWHERE:
        return
    touch(state.routes, state.journal, stops[index].leg)
    if stops[index].locked:
        return
    partner = (index + count) % (2 * count)
    search.recoverable += max(0.0, take(state, index))
    if stops[partner].leg != NOWHERE:
        add_pending(kernel.walk, index % count)
        choice = state.requests[index % count].end - state.requests[index % count].first > 1
        if not stops[partner].locked and uniform(kernel.rng) < search.free_rate * (1.0 if choice else 0.1):
            search.recoverable += max(0.0, take(state, partner))
    if stops[partner].leg == NOWHERE:
        set_date(state, index % count, NOWHERE)


@compiled
def _remove_random(kernel: Kernel, date: int, tool: int, count: int) -> None:
    """Remove up to `count` stops of a date at random; those of one tool, unless that is NOWHERE."""
    state, chosen, seen = kernel.state, kernel.ruin.chosen, 0
    for number in range(state.dates[date].first, state.dates[date].scanned):
        index = state.routes.stops[state.routes.legs[number].opening].next
        while index != state.routes.legs[number].closing:
            if tool in (NOWHERE, state.routes.stops[index].tool):
                slot = seen if seen < count else below(kernel.rng, seen + 1)  # reservoir sampling
                chosen[min(slot, MOST_CHOSEN - 1)] = index
                seen += 1
            index = state.routes.stops[index].next
    for entry in range(min(count, seen)):
        remove(kernel, chosen[entry])


@compiled
def _nearest_legs(kernel: Kernel, centre: int, date: int, count: int, rank: int) -> int:
    """Set the centre's neighbours to the nearest stop of each nearby leg of a date; return the leg of this `rank`."""
    state, stops, near, found = kernel.state, kernel.state.routes.stops, kernel.ruin.neighbours, 0
    for number in range(state.dates[date].first, state.dates[date].scanned):
        index, nearest, least = stops[state.routes.legs[number].opening].next, NOWHERE, np.inf
        while index != state.routes.legs[number].closing:
            apart = -1.0 if index == centre else state.routes.roads[stops[centre].place, stops[index].place].distance
            nearest, least, index = index if apart < least else nearest, min(apart, least), stops[index].next
        if nearest != NOWHERE:
            slot, state.scratch[nearest].value = found, least * (1 + uniform(kernel.rng))
            while slot > 0 and state.scratch[near[centre, slot - 1]].value > state.scratch[nearest].value:
                near[centre, slot], slot = near[centre, slot - 1], slot - 1
            near[centre, slot], found = nearest, min(found + 1, count)
    for slot in range(found, near.shape[1]):
        near[centre, slot] = near[centre, 0] if found else centre
    return stops[near[centre, min(rank, found - 1)]].leg if found else state.dates[date].first


@compiled
def trade(kernel: Kernel, scope: int, centre: int) -> None:
    """Swap the centre's trip for one of another vehicle or for none, or the rest of its day for that of another."""
    state, stops, rng = kernel.state, kernel.state.routes.stops, kernel.rng
    one, rank = state.routes.legs[stops[centre].leg], 1 + below(rng, 3 if scope == TRADE_TAILS else NEAR_LEGS - 1)
    two = state.routes.legs[_nearest_legs(kernel, centre, one.date, NEAR_LEGS, rank)]
    other = kernel.ruin.neighbours[centre, rank]
    if one.lock != FREE or two.lock != FREE or stops[other].leg == stops[centre].leg:
        return
    if scope == TRADE_TAILS:
        cut, last = stops[centre].previous if uniform(rng) < 0.5 else centre, stops[one.closing].previous
        other_cut, other_last = stops[other].previous if uniform(rng) < 0.5 else other, stops[two.closing].previous
    else:
        (cut, last), (other_cut, other_last) = _trip_of(state, centre), _trip_of(state, other)
        other_cut = other_last if uniform(rng) < 0.4 else other_cut
    _move_stops(state, cut, last, other_last)
    _move_stops(state, other_cut, other_last, cut)


@compiled
def _trip_of(state: State, index: int) -> tuple[int, int]:
    """The stop before this stop's trip, and the last stop of that trip."""
    stops, first, last = state.routes.stops, index, index
    while not stops[first].fresh:
        first = stops[first].previous
    while not stops[stops[last].next].fresh:
        last = stops[last].next
    return stops[first].previous, last


@compiled
def _move_stops(state: State, cut: int, last: int, after: int) -> None:
    """Move the stops that follow `cut`, up to `last`, to behind `after`."""
    moved = cut
    while moved != last:
        moved = state.routes.stops[cut].next
        take(state, moved)
        put(state, moved, after)
        after = moved
