"""An equipment problem as arrays, and plans as the search passes them around."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from routing.kinds.equipment.problem import EquipmentProblem, delivery_days
from routing.kinds.equipment.search.kernel import arrays
from routing.model.network import Roads, close_missing_roads
from routing.search.kernel.legs import NOWHERE, STOP, new_roads
from routing.search.kernel.unserved import REQUEST
from routing.search.lns.allocation import ranks
from scheduling.compiled.jit import Table, filled, table

_SPARE_LEGS = 12  # on each date, beyond one for each stop that an even spread would give it


class Route(NamedTuple):
    """One vehicle's day."""

    leg: int
    trips: tuple[tuple[int, ...], ...]


Solution = tuple[Route, ...]


class Tables:
    def __init__(self, problem: EquipmentProblem, earlier: Counter[int]) -> None:
        """An `earlier` plan has so many vehicles on each day. Dates are days, counted from 0."""
        self.problem, self.requests = problem, len(requests := problem.requests)
        self.places = list(dict.fromkeys([problem.depot, *(request.place for request in requests)]))
        distances, _ = Roads(problem.network).matrices(self.places)
        lengths, longest = distances.copy(), 4 * self.requests * distances[np.isfinite(distances)].max()
        limit = longest if problem.max_distance is None else min(problem.max_distance, longest)
        self.limit = min(limit, close_missing_roads(distances, lengths, 0.0, limit))
        self.roads, self.symmetric = new_roads(distances, lengths), np.array_equal(distances, distances.T)

        windows = [delivery_days(problem, request) for request in requests]
        rows = [(np.inf, 1.0, w.start - 1, w.stop - 1, r.days) for w, r in zip(windows, requests, strict=True)]
        self.about = filled(REQUEST + arrays.REQUEST, rows)
        possible, expected = np.zeros((2, problem.days))
        for _, _, first, end, days in (row for row in rows if row[3] > row[2]):
            for shift in (0, days):
                possible[first + shift : end + shift] += 1
                expected[first + shift : end + shift] += 1 / (end - first)
        used = [earlier[day + 1] for day in range(problem.days)]
        legs = np.maximum(np.minimum(possible, expected + _SPARE_LEGS), used)
        self.busy_days = max(1, int(np.count_nonzero(possible)))
        self.dates = table(problem.days, arrays.DATE)
        self.dates.end = np.cumsum(legs := np.maximum(legs, 1).astype(int))
        self.dates.first, self.date_of = self.dates.end - legs, np.repeat(np.arange(problem.days), legs)

        self.pools = table(len(problem.tools) + 1, arrays.POOL)
        self.pools.cost = [*(tool.cost for tool in problem.tools), problem.vehicle_cost]
        self.pools.available = [*(np.inf if t.available is None else t.available for t in problem.tools), np.inf]
        self.stops = self._stops(int(legs.sum()))
        own = self.stops[: self.requests]
        away = distances[0, own.place]
        self.priorities = ranks([0 * away, own.volume, away, -away, self.about.first - self.about.end])

    def _stops(self, legs: int) -> Table:
        problem, stops = self.problem, table(2 * self.requests + 2 * legs, STOP + arrays.ON_STOP)
        places = {place: number for number, place in enumerate(self.places)}
        tools = {tool.id: number for number, tool in enumerate(problem.tools)}
        visits, stops.tool, stops.fresh = stops[: 2 * self.requests], NOWHERE, True
        visits.place = [places[request.place] for request in problem.requests] * 2
        visits.tool = [tools[request.tool] for request in problem.requests] * 2
        visits["count"] = np.outer([1, -1], [request.count for request in problem.requests]).ravel()
        visits.volume = visits["count"] * np.array([tool.size for tool in problem.tools])[visits.tool]
        return stops
