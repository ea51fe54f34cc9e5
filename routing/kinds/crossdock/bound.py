"""A lower bound for a cross-dock: the cheapest pickup legs and the cheapest delivery legs, each by themselves.

Doors, handling times, breaks and rules can only add to that. Each drive is that of the type of vehicle for which it
is cheapest and quickest, and every leg has the largest capacity.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from routing.kinds.crossdock.problem import CrossDockProblem, Request, is_rich, measures_of, vehicles_of, visits_of
from routing.kinds.crossdock.reach import Reach
from routing.kinds.crossdock.tours import LEGS
from routing.model.network import Matrix
from routing.model.vehicle import Vehicle, roads_of
from routing.search.bound.master import Master
from routing.search.bound.pricer import Cover
from scheduling.cpsat import Effort
from scheduling.model.scale import tolerance
from scheduling.runtime.notices import notify

_TOLERANCES = 50  # by which windows are widened, since verification allows one at each step of a leg


def bounder(problem: CrossDockProblem) -> Callable[[Effort, Callable[[], None]], float]:
    """Its bound is infinite where there is none."""
    types = _types(problem)
    unsure = any(len(_certain(problem, op)) < sum(bool(visits_of(r, op)) for r in problem.requests) for op in LEGS)
    if unsure and not all(roads_of(vehicle, problem.network).straight for vehicle in types):
        notify("the bound does not apply: on these roads, an optional stop or another site could be a short cut")
        return lambda *_: math.inf
    masters = [Master(cover) for cover in reversed(covers(problem))]
    whole = problem.network.rounding in ("nearest", "down", "up") and not is_rich(problem)
    whole = whole and float(types[0].fixed_cost).is_integer()

    def bound(effort: Effort, report: Callable[[], None]) -> float:
        found = sum((one.bound(effort if one is masters[-1] else effort.share(0.4), report) for one in masters), 0.0)
        return float(np.ceil(found - 1e-9 * abs(found) - 1e-6)) if whole else found

    return bound


def covers(problem: CrossDockProblem) -> tuple[Cover, ...]:
    """The covering problems of pickups and of deliveries, where there are any."""
    sides = [_cover(problem, op, requests) for op in LEGS if (requests := _certain(problem, op))]
    if not is_rich(problem):
        return _narrowed(problem, *sides)
    return tuple(_widened(cover, np.abs(cover.earliest).max() + cover.services.sum()) for cover in sides)


def _types(problem: CrossDockProblem) -> list[Vehicle]:
    return [vehicle for vehicle in vehicles_of(problem) if vehicle.count != 0]


def _certain(problem: CrossDockProblem, op: str) -> list[Request]:
    """The requests for which every plan has this stop, at one known place."""
    return [r for r in problem.requests if r.penalty is None and len({v.place for v in visits_of(r, op)}) == 1]


def _cover(problem: CrossDockProblem, op: str, requests: Sequence[Request]) -> Cover:
    types, sites = _types(problem), [visits_of(request, op) for request in requests]
    services = np.array([min(visit.service for visit in own) for own in sites])
    earliest = np.array([min(visit.earliest for visit in own) for own in sites])
    latest = np.array([max(_or_never(visit.latest) for visit in own) for own in sites])
    arcs = [_arcs(problem, op, vehicle, [own[0].place for own in sites], services) for vehicle in types]
    costs, times = np.min(arcs, axis=0)
    fewest, loads, capacity = max(_packings(problem, requests), key=lambda packing: packing[0])
    opens, closes = min(vehicle.earliest for vehicle in types), max(_or_never(vehicle.latest) for vehicle in types)
    most = int(min(len(requests), sum(_or_never(vehicle.count) for vehicle in types)))
    return Cover(costs, times, loads, services, earliest, latest, capacity, opens, closes, math.ceil(fewest), most)


def _arcs(problem: CrossDockProblem, op: str, vehicle: Vehicle, places: list[str], services: Matrix) -> list[Matrix]:
    """What each drive of a leg costs this vehicle, with the service before it, and how long it takes."""
    dock = problem.dock.place
    ends = (vehicle.start, dock) if op == "pickup" else (dock, vehicle.end or vehicle.start)
    own = np.ix_(range(len(places) + 1), [*range(len(places)), -1])
    distances, times = (matrix[own] for matrix in roads_of(vehicle, problem.network).matrices([*places, *ends]))
    with np.errstate(invalid="ignore"):
        costs = vehicle.distance_cost * distances + vehicle.time_cost * (times + np.append(services, 0.0)[:, None])
    costs[np.isinf(times)] = math.inf
    costs[-1] += vehicle.fixed_cost / 2
    return [costs, times]


def _packings(problem: CrossDockProblem, requests: Sequence[Request]) -> list[tuple[float, Matrix, float]]:
    """By measure: how many legs the loads fill, the loads, and the capacity."""
    measures, found = measures_of(problem), []
    limits = np.max([measures.limits(vehicle.capacity) for vehicle in _types(problem)], axis=0)
    for loads, limit in zip(np.array([measures.amounts(r.load) for r in requests]).T, limits, strict=True):
        most = float(limit if limit < math.inf else loads.sum())
        capacity = most + tolerance(most)
        found.append((max(1.0, loads.sum() / capacity - 1e-9, (loads > capacity / 2).sum()), loads.copy(), capacity))
    return found


def _narrowed(problem: CrossDockProblem, there: Cover, back: Cover) -> tuple[Cover, ...]:
    """For a classic problem: each window narrowed by the other end of its request."""
    (fleet,), reach = vehicles_of(problem), Reach(problem)
    (to_pickup, to_dock, _), (to_delivery, to_depot, _) = (
        np.array([reach.times(fleet, op, visits_of(request, op)[0].place) for request in problem.requests]).T
        for op in LEGS
    )
    between = there.services + to_dock + to_delivery
    back = back._replace(
        earliest=np.maximum(back.earliest, np.maximum(there.earliest, fleet.earliest + to_pickup) + between),
        latest=np.minimum(back.latest, back.closes - to_depot - back.services),
    )
    there = there._replace(latest=np.minimum(there.latest, back.latest - between))
    return tuple(_widened(cover, np.abs(back.earliest).max() + between.max()) for cover in (there, back))


def _widened(cover: Cover, magnitude: float) -> Cover:
    slack = 2 * _TOLERANCES * tolerance(magnitude)
    return cover._replace(latest=cover.latest + slack, closes=cover.closes + slack)


def _or_never(limit: float | None) -> float:
    return math.inf if limit is None else limit
