"""A lower bound for a cross-dock: the cheapest pickup legs and the cheapest delivery legs, each by themselves.

Doors, handling times and rules can only add to that.
"""

import math
from collections.abc import Callable

import numpy as np

from routing.kinds.crossdock.problem import CrossDockProblem, depot_of
from routing.kinds.crossdock.screening import quickest_drives
from routing.model.network import Roads
from routing.model.visit import Visit
from routing.search.bound.master import Master
from routing.search.bound.pricer import Cover
from scheduling.cpsat import Effort
from scheduling.model.scale import tolerance

_TOLERANCES = 50  # by which windows are widened, since verification allows one at each step of a leg


def bounder(problem: CrossDockProblem) -> Callable[[Effort, Callable[[], None]], float]:
    pickups, deliveries = map(Master, covers(problem))
    whole = problem.network.rounding in ("nearest", "down", "up") and float(problem.fleet.fixed_cost).is_integer()

    def bound(effort: Effort, report: Callable[[], None]) -> float:
        found = deliveries.bound(effort.share(0.4), report) + pickups.bound(effort, report)
        return float(np.ceil(found - 1e-9 * abs(found) - 1e-6)) if whole else found

    return bound


def covers(problem: CrossDockProblem) -> tuple[Cover, Cover]:
    """The covering problems of pickups and of deliveries, each window narrowed by the other end of its request."""
    fleet, requests, depot, dock = problem.fleet, problem.requests, depot_of(problem), problem.dock.place
    loads, closes = np.array([request.load for request in requests]), math.inf if fleet.latest is None else fleet.latest
    capacity = fleet.capacity + tolerance(fleet.capacity)
    fewest = max(1, math.ceil(loads.sum() / capacity - 1e-9), int((loads > capacity / 2).sum()))
    most = len(loads) if fleet.vehicles is None else min(len(loads), fleet.vehicles)

    def side(visits: list[Visit], origin: str, end: str) -> Cover:
        distances, times = Roads(problem.network).matrices([*(visit.place for visit in visits), origin, end])
        own = np.ix_(range(len(visits) + 1), [*range(len(visits)), -1])
        distances, times = distances[own], times[own]
        distances[-1] += fleet.fixed_cost / 2
        windows = np.array([(v.service, v.earliest, math.inf if v.latest is None else v.latest) for v in visits]).T
        return Cover(distances, times, loads, *windows, capacity, fleet.earliest, closes, fewest, most)  # type: ignore[call-arg]

    there, back = side([r.pickup for r in requests], depot, dock), side([r.delivery for r in requests], dock, depot)
    to_pickup, to_dock, to_delivery, to_depot = np.array(quickest_drives(problem)).T
    between = there.services + to_dock + to_delivery
    back = back._replace(
        earliest=np.maximum(back.earliest, np.maximum(there.earliest, fleet.earliest + to_pickup) + between),
        latest=np.minimum(back.latest, closes - to_depot - back.services),
    )
    there = there._replace(latest=np.minimum(there.latest, back.latest - between))
    slack = _TOLERANCES * tolerance(np.abs(back.earliest).max() + between.max())
    return tuple(c._replace(latest=c.latest + 2 * slack, closes=closes + 2 * slack) for c in (there, back))  # type: ignore[return-value]
