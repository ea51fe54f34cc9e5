"""Proofs, before any search, that a problem has no plan."""

import math

import numpy as np

from routing.kinds.echelon.problem import EchelonProblem, places_of
from routing.model.load import plain
from routing.model.network import Matrix, Roads
from routing.verify.obstacles import Obstacle
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import moment, number


def soonest(problem: EchelonProblem, quickest: Matrix) -> Matrix:
    """By satellite and request, when its delivery could start. `quickest` is from the satellites and the depots."""
    count, leaving = len(problem.requests), []
    for index, satellite in enumerate(problem.satellites, start=count):
        truck, van = problem.trucks.earliest + quickest[-2, index], problem.vans.earliest + quickest[-1, index]
        leaving.append(max(truck + satellite.transfer_time * satellite.storage, van) + satellite.transfer_time)
    openings = [request.delivery.earliest for request in problem.requests]
    return np.maximum(np.array(leaving)[:, None] + quickest[:-2, :count], openings)


def screen(problem: EchelonProblem) -> list[Finding]:
    roads, places, count = Roads(problem.network), places_of(problem), len(problem.requests)
    times = roads.matrices(places)[1]
    quickest = np.array([roads.quickest_from(times, origin) for origin in range(count, len(places))])
    returns = _truck_returns(problem, quickest, roads.quickest_from(times.T, len(places) - 2))
    shift_end = math.inf if problem.trucks.latest is None else problem.trucks.latest
    usable = np.isfinite(returns) & (returns <= shift_end + tolerance(problem.trucks.latest or 0.0))
    starts = soonest(problem, quickest)[usable].min(axis=0, initial=math.inf)
    back = roads.quickest_from(times.T, len(places) - 1)
    found, total = [], sum(request.load for request in problem.requests)
    for request, start, way_back in zip(problem.requests, starts, back, strict=False):
        latest, closes, home = request.delivery.latest, problem.vans.latest, start + request.delivery.service + way_back
        if 0 in (problem.trucks.vehicles, problem.vans.vehicles):
            kind, cause = "fleet", "it needs a truck and a van"
        elif request.load > min(plain(problem.trucks.capacity), plain(problem.vans.capacity)) + tolerance(request.load):
            kind, cause = "overload", f"its load of {number(request.load)} is over the capacity of a truck or of a van"
        elif np.isfinite(returns).any() and not usable.any():
            kind, cause = "window", _too_late("its truck cannot be back", returns.min(), shift_end)
        elif home == math.inf:
            kind, cause = "road", "there is no way to it by a satellite, and back"
        elif latest is not None and start > latest + tolerance(start):
            kind, cause = "window", _too_late("its delivery cannot start", start, latest)
        elif closes is not None and home > closes + tolerance(home):
            kind, cause = "window", _too_late("its van cannot be back", home, closes)
        else:
            continue
        found.append(Obstacle(kind, cause).proof(request.id))
    room = (problem.trucks.vehicles or math.inf) * plain(problem.trucks.capacity)
    if total > room + tolerance(total):
        message = f"the requests are {number(total)}, but the trucks hold {number(room)}"
        found.append(Finding("fleet", None, (), message))
    return found


def _truck_returns(problem: EchelonProblem, quickest: Matrix, back: Matrix) -> Matrix:
    """By satellite, when a truck that unloads there could be back. Without storage it waits for the van."""
    returns = []
    for index, satellite in enumerate(problem.satellites, start=len(problem.requests)):
        truck, van = problem.trucks.earliest + quickest[-2, index], problem.vans.earliest + quickest[-1, index]
        returns.append((truck if satellite.storage else max(truck, van)) + satellite.transfer_time + back[index])
    return np.array(returns)


def _too_late(event: str, earliest: float, latest: float) -> str:
    return f"{event} before {moment(earliest)}, but must by {moment(latest)}"
