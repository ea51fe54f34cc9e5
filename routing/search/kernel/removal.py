"""Ways to choose the stops that an iteration takes out. Each fills `ruin.chosen` and returns the count.

String removal is from Christiaens and Vanden Berghe (2020), the others from Pisinger and Ropke (2007).
A stop may be chosen twice, and an unplanned one may be chosen.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.legs import NOWHERE, Routes, detour
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

RANDOM, WORST, HISTORICAL, RELATED_IN_SPACE, RELATED_IN_TIME = range(5)

MOST_CHOSEN = 64
NEIGHBOURS = 64
_TOURNAMENT = 6  # the best of six draws is biased like the sixth power of a uniform rank
_LONGEST_STRING = 10


class Ruin(NamedTuple):
    chosen: NDArray[np.int64]  # (MOST_CHOSEN,)
    neighbours: NDArray[np.int64]  # (stops to plan, up to NEIGHBOURS): the stop itself, then the nearest
    history: NDArray[np.float32]  # (places, places): the cheapest plan that drove this road; 0 if none


def new_ruin(neighbours: NDArray[np.int64], places: int = 0) -> Ruin:
    """Without `places` no history is kept, and there is no historical removal."""
    return Ruin(np.zeros(MOST_CHOSEN, np.int64), neighbours, np.zeros((places, places), np.float32))


def nearest(distances: NDArray[np.float64]) -> NDArray[np.int64]:
    """The `neighbours` table for stops with these distances between them."""
    both_ways = distances + distances.T
    np.fill_diagonal(both_ways, -1)
    return np.argsort(both_ways, axis=1, kind="stable")[:, :NEIGHBOURS].astype(np.int64)


def shortcut(distances: NDArray[np.float64]) -> float:
    """The worst breach of the triangle inequality, among a sample of at most 200 places."""
    step = len(distances) // 200 + 1
    sample = distances[::step, ::step]
    return max(float((sample - sample[:, [via]] - sample[via]).max()) for via in range(len(sample)))


@compiled
def choose_strings(routes: Routes, ruin: Ruin, rng: Record, centre: int, legs: int) -> int:
    """A string of consecutive stops from each of up to `legs` legs near the stop `centre`."""
    count = 0
    for rank in range(ruin.neighbours.shape[1]):
        index = ruin.neighbours[centre, rank]
        if legs == 0 or count + _LONGEST_STRING > MOST_CHOSEN:
            break
        if routes.stops[index].leg == NOWHERE or routes.legs[routes.stops[index].leg].ruined:
            continue
        leg = routes.legs[routes.stops[index].leg]
        leg.ruined = True
        legs -= 1
        first = last = index
        ruin.chosen[count] = index
        count += 1
        for _ in range(below(rng, min(leg.size, _LONGEST_STRING))):
            before, after = routes.stops[first].previous, routes.stops[last].next
            if after == leg.closing or (before != leg.opening and uniform(rng) < 0.5):
                first = ruin.chosen[count] = before
            else:
                last = ruin.chosen[count] = after
            count += 1
    return count


@compiled
def choose_ranked(routes: Routes, ruin: Ruin, rng: Record, method: int, centre: int, count: int) -> int:
    """The stop `centre`, and then stops that score high under `method`, each the winner of a tournament."""
    ruin.chosen[0] = centre
    for entry in range(1, count):
        highest = -np.inf
        for _ in range(1 if method == RANDOM else _TOURNAMENT):
            if method in (RELATED_IN_SPACE, RELATED_IN_TIME):
                index = ruin.neighbours[centre, below(rng, ruin.neighbours.shape[1])]
            else:
                index = below(rng, len(ruin.neighbours))
            score = _score(routes, ruin, method, routes.stops[centre], routes.stops[index])
            if score >= highest:
                ruin.chosen[entry], highest = index, score
    return count


@compiled
def update_history(routes: Routes, ruin: Ruin, cost: float) -> None:
    """Note the `cost` of the current plan on each of its roads, for historical removal."""
    for index in range(len(ruin.neighbours)):
        stop = routes.stops[index]
        if stop.leg != NOWHERE:
            before, after = routes.stops[stop.previous].place, routes.stops[stop.next].place
            ruin.history[before, stop.place] = min(_cheapest_with(ruin, before, stop.place), cost)
            ruin.history[stop.place, after] = min(_cheapest_with(ruin, stop.place, after), cost)


@compiled
def _cheapest_with(ruin: Ruin, origin: int, destination: int) -> Any:
    """The cost of the cheapest plan with this road. Zero stands for "none", since unwritten zeros take no memory."""
    return ruin.history[origin, destination] or np.float32(1e30)


@compiled
def _score(routes: Routes, ruin: Ruin, method: int, centre: Record, stop: Record) -> float:
    if stop.leg == NOWHERE:
        return -np.inf
    if method == RELATED_IN_SPACE:
        return -routes.roads[centre.place, stop.place].distance
    if method == RELATED_IN_TIME:
        return -abs(centre.head_finish - stop.head_finish)
    before, after = routes.stops[stop.previous].place, routes.stops[stop.next].place
    if method == HISTORICAL:
        return _cheapest_with(ruin, before, stop.place) + _cheapest_with(ruin, stop.place, after)
    return detour(routes, before, stop.place, after)
