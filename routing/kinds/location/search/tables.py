"""A location problem as arrays, and plans as the search passes them around.

The places are the customers, the satellites as bases of vans, the satellites as stops of trucks, and the platforms.
"""

import math
from typing import NamedTuple

import numpy as np

from routing.kinds.location.problem import LocationProblem, level_of, limit
from routing.kinds.location.screening import satellite_rooms
from routing.kinds.location.search.kernel import arrays
from routing.model.fleet import LEVELS, TRUCK, VAN
from routing.model.network import Roads
from routing.rules.floor_packer import NO_FLOOR, FloorPacker
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, STOP, new_roads
from routing.search.kernel.removal import nearest
from routing.search.lns.allocation import ranks
from scheduling.compiled.jit import Table, filled, single, table


class Route(NamedTuple):
    vehicle: int  # a leg
    base: int  # a facility
    stops: tuple[int, ...]  # a van's customers, or a truck's satellites
    trucks: tuple[int, ...] = ()  # of a van: the one that brings each customer's load

    @property
    def level(self) -> str:
        return VAN if self.trucks else TRUCK

    @property
    def supplies(self) -> list[tuple[int, int]]:
        """A van's customers, each with its truck. A truck has none."""
        return list(zip(self.stops, self.trucks, strict=False))


Solution = tuple[Route, ...]


class Tables:
    def __init__(self, problem: LocationProblem, packer: FloorPacker | None, trucks: int = 0) -> None:
        """With room for at least so many `trucks`."""
        self.problem, self.packer = problem, packer
        self.customers, self.satellites = count, hubs = len(problem.customers), len(problem.satellites)
        self.bases = [facility.place for facility in (*problem.satellites, *problem.platforms)]
        self.loads = np.array([customer.load for customer in problem.customers])
        pieces = packer.pieces if packer else [()] * count
        self.areas = np.array([sum(p.length * p.width for p in own) for own in pieces], float)
        demand = float(self.loads.sum())
        self.levels = filled(arrays.LEVEL, [self._level(kind, demand) for kind in LEVELS])
        truck = self.levels[arrays.TRUCKS]
        truckloads = max(demand / truck.capacity, self.areas.sum() / truck.area)
        self.trucks = max(trucks, min(count + 1, hubs + math.ceil(3 * truckloads)) if problem.split else hubs)
        visits = self.trucks if problem.split else 1

        names = [*(customer.place for customer in problem.customers), *self.bases[:hubs]], self.bases
        roads = (Roads(problem.network, level.distance_cost) for level in (problem.vans, problem.trucks))
        blocks = [level.matrices(own)[0] for level, own in zip(roads, names, strict=True)]
        self.distances = np.zeros([count + hubs + len(self.bases)] * 2)
        self.distances[: count + hubs, : count + hubs], self.distances[count + hubs :, count + hubs :] = blocks
        self.facilities = self._facilities()
        longest = self.distances[np.isfinite(self.distances)].max()
        self.dearest = 1 + self.facilities.cost.sum() + self.levels.fixed_cost.sum() + 4 * longest
        self.no_road = 1e3 * self.dearest
        self.roads = new_roads(np.minimum(self.distances, 10 * self.no_road), 0 * np.isfinite(self.distances))
        self.neighbours = nearest(self.roads.distance[:count, :count])
        self.params = single(
            arrays.PARAMS,
            customers=count,
            satellites=hubs,
            visits=visits,
            trucks=self.trucks,
            demand=demand,
            no_road=self.no_road,
        )

        self.stops = stops = table(count + hubs * visits + 2 * (self.trucks + count), STOP + arrays.ON_STOP)
        self.first_end, stops.latest, stops.link = count + hubs * visits, np.inf, NOWHERE
        own, pool = stops[:count], stops[count : self.first_end]
        own.place, own.load, own.area = np.arange(count), self.loads, self.areas
        own.event = load_cache.FROM_DEPOT + load_cache.ACTIONS * np.arange(count)
        pool.link = np.repeat(np.arange(hubs), visits)
        pool.place = count + hubs + pool.link
        away = self.roads.distance[count : count + hubs, :count].min(axis=0)
        sizes = np.maximum(self.loads / self.levels.capacity[arrays.VANS], self.areas / self.levels.area[arrays.VANS])
        self.priorities = ranks([0 * away, sizes, away, -away])

    def _level(self, kind: str, demand: float) -> tuple[float, float, float]:
        level, floor = level_of(self.problem, kind), self.packer.floor_of(kind) if self.packer else NO_FLOOR
        size = self.packer.floors[floor] if self.packer and floor != NO_FLOOR else None
        area = size.length * size.width * (1 + 1e-9) if size else np.inf
        return min(limit(level.capacity), demand + 1), area, level.fixed_cost

    def _facilities(self) -> Table:
        problem, count = self.problem, self.customers
        usable = [*satellite_rooms(problem), *(limit(platform.capacity) for platform in problem.platforms)]
        rows = []
        for number, one in enumerate((*problem.satellites, *problem.platforms)):
            place = count + number + self.satellites * (number >= self.satellites)
            rows.append((one.cost, limit(one.capacity), usable[number], place, 0, 0, 0))
        return filled(arrays.FACILITY, rows)
