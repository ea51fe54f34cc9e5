"""A two-echelon problem as arrays, and plans as the search passes them around."""

import math
from typing import NamedTuple

import numpy as np

from routing.kinds.echelon.problem import EchelonProblem, Satellite, places_of
from routing.kinds.echelon.search.kernel import arrays
from routing.model.network import Roads, close_missing_roads
from routing.rules.floor_packer import FloorPacker
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, STOP, new_roads
from routing.search.kernel.removal import nearest
from routing.search.lns.allocation import proximity, ranks
from scheduling.compiled.jit import Table, filled, table


class Route(NamedTuple):
    """One vehicle's day. A transfer is known by the first request of the trip that it feeds."""

    vehicle: int
    stops: tuple[int, ...]  # a truck's transfers; or a van's requests, with the place of a satellite before each trip


Solution = tuple[Route, ...]


class Tables:
    def __init__(self, problem: EchelonProblem, packer: FloorPacker | None) -> None:
        self.problem, self.packer, self.places = problem, packer, places_of(problem)
        self.requests = count = len(problem.requests)
        visits, fleets = [request.delivery for request in problem.requests], (problem.trucks, problem.vans)
        self.distances, self.times = Roads(problem.network).matrices(self.places)
        distances, times = self.distances.copy(), self.times.copy()
        work = sum(visit.service for visit in visits) + 2 * count * max(s.transfer_time for s in problem.satellites)
        opens = max([*(visit.earliest for visit in visits), *(fleet.earliest for fleet in fleets)])
        self._horizon = close_missing_roads(distances, times, opens, work + 2 * count * times[np.isfinite(times)].max())
        self.roads = new_roads(distances, times)

        self.trucks, vans = (min(count, count if fleet.vehicles is None else fleet.vehicles) for fleet in fleets)
        dearest = 1 + 4 * distances.max() + problem.trucks.fixed_cost + problem.vans.fixed_cost
        self.surcharges = (vans + 1) * count * dearest, count * dearest
        spans = (0, self.trucks), (self.trucks, self.trucks + vans)
        levels = zip(spans, fleets, self.surcharges, strict=True)
        rows = [(a, b, fleet.capacity, fleet.fixed_cost + extra, b - a, 0, 0, 0) for (a, b), fleet, extra in levels]
        self.levels = filled(arrays.LEVEL, rows)
        self.satellites = filled(arrays.SATELLITE, [*[(0, 0, 0, 0)] * count, *map(_satellite, problem.satellites)])
        self.stops = self._stops()
        self.fewest_trucks = math.ceil(self.stops.load.sum() / problem.trucks.capacity - 1e-9)

        own = self.stops[:count]
        apart = proximity(times[:count, :count], own, own.latest) if times.any() else distances[:count, :count]
        self.neighbours = nearest(apart)
        away = distances[count:-2, :count].min(axis=0)
        self.priorities = ranks([0 * away, own.load, away, own.earliest - own.latest, -own.earliest, own.latest])

    def _stops(self) -> Table:
        problem, count = self.problem, self.requests
        stops = table(3 * count + 2 * self.levels.end[arrays.VANS], STOP + arrays.ON_STOP)
        stops.kind = np.minimum(np.arange(len(stops)) // count, arrays.TERMINAL)
        stops.earliest, stops.latest, stops.trip, stops.place = -np.inf, self._horizon, NOWHERE, count
        stops.event[count : 2 * count] = load_cache.RESTOCK
        for number, (stop, request) in enumerate(zip(stops, problem.requests, strict=False)):
            visit = request.delivery
            stop.place, stop.load = number, request.load
            stop.event = load_cache.FROM_DEPOT + load_cache.ACTIONS * number
            stop.earliest, stop.service = visit.earliest, visit.service
            stop.latest = self._horizon if visit.latest is None else min(visit.latest, self._horizon)
        for number, (level, fleet) in enumerate(zip(self.levels, (problem.trucks, problem.vans), strict=True)):
            ends = stops[3 * count + 2 * level.first : 3 * count + 2 * level.end]
            ends.place, ends.earliest = len(self.places) - 2 + number, fleet.earliest
            ends.latest = self._horizon if fleet.latest is None else min(fleet.latest, self._horizon)
        return stops


def _satellite(about: Satellite) -> tuple[float, float, float, float]:
    time, stay = about.transfer_time, np.inf if about.max_stay is None else about.max_stay
    return (time, time, time + stay, np.inf) if about.storage else (time, 0.0, 0.0, stay - time)
