"""A rich cross-dock problem as the arrays that all workers share, and its solutions as tuples of sites."""

import math
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.crossdock.problem import CrossDockProblem, measures_of, routed, vehicles_of, visits_of
from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.rich.dock_tables import DockTables
from routing.kinds.crossdock.search.rich.kernel import arrays
from routing.model.network import close_missing_roads
from routing.model.plan import Op
from routing.model.vehicle import Vehicle, roads_of
from routing.rules.rulebook import Rulebook
from routing.search.kernel import load_cache, unserved
from routing.search.kernel.legs import NOWHERE, SLACK, STOP, new_roads
from routing.search.kernel.loading import floors_of
from routing.search.kernel.removal import NEIGHBOURS, nearest, shortcut
from routing.search.kernel.vehicles import VEHICLE_TYPE, capacity_table, load_table, stacked_matrices, type_table
from scheduling.compiled.jit import Table, filled, single, table

_ROOM_FOR_RULES = 10_000
LEG_OPS: tuple[Op, Op] = ("pickup", "deliver")  # by side
Leg = tuple[int, ...]


class Route(NamedTuple):
    """One vehicle's day: the number of its type, and the sites of its stops."""

    type: int
    pickups: Leg
    deliveries: Leg

    @property
    def sites(self) -> Leg:
        return self.pickups + self.deliveries

    def only(self, sites: Collection[int]) -> "Route":
        return Route(
            self.type, *(tuple(site for site in leg if site in sites) for leg in (self.pickups, self.deliveries))
        )


Solution = tuple[Route, ...]


class Tables:
    """See kernel/arrays.py for the numbering. The dock is place 0. Only requests that need a vehicle have numbers."""

    def __init__(self, problem: CrossDockProblem, rulebook: Rulebook | None = None) -> None:
        self.problem, self.rulebook, self.measures = problem, rulebook or Rulebook(), measures_of(problem)
        self.primitives, self.packer = self.rulebook.primitives, self.rulebook.packer
        self.routed, self.vehicle_types = routed(problem), vehicles_of(problem)
        self.ends = [(request, PICKUP if request.pickup else DELIVERY) for request in self.routed]  # by stop
        self.ends += [(request, DELIVERY) for request in self.routed if request.pickup and request.delivery]
        self.stop_of = {f"{LEG_OPS[side]} {request.id}": stop for stop, (request, side) in enumerate(self.ends)}
        self.vehicles = min(len(self.ends), sum(self._count(vehicle) for vehicle in self.vehicle_types))

        visits = [(stop, visit) for stop, (r, side) in enumerate(self.ends) for visit in visits_of(r, LEG_OPS[side])]
        depots = (place for vehicle in self.vehicle_types for place in (vehicle.start, vehicle.end or vehicle.start))
        self.places = list(dict.fromkeys([problem.dock.place, *depots, *(visit.place for _, visit in visits)]))
        self._place = {place: number for number, place in enumerate(self.places)}
        rows = [
            (s, self._place[v.place], v.earliest, _or_inf(v.latest), v.service, v.setup, math.inf) for s, v in visits
        ]
        self.sites = filled(arrays.SITE, rows)
        self.stop_at: list[int] = self.sites.stop.tolist()  # by site
        self.horizon = self._lay_roads()
        self.types = self._types()
        self.dock = DockTables(problem, self.horizon, self.vehicles + len(self.types))

        self.requests = filled(unserved.REQUEST, [(_or_inf(request.penalty), 1.0) for request in self.routed])
        self.loads = load_table(self.measures, [request.load for request in self.routed])
        self.capacities = capacity_table(self.measures, self.vehicle_types)
        self.serves = np.array([[{*r.skills} <= {*v.skills} for v in self.vehicle_types] for r, _ in self.ends])
        self.roles = filled(arrays.ROLE, list(self._roles()))
        self.stops = self._stops()
        self.upgrades = np.array([self._larger(kind) for kind in range(len(self.types))], np.int64)
        self.neighbours = self._neighbours()
        self.params = self._params()

    def _count(self, vehicle: Vehicle) -> int:
        return len(self.ends) if vehicle.count is None else min(vehicle.count, len(self.ends))

    def _lay_roads(self) -> float:
        """Set `roads` and `missing`, and return a time by which all useful work is over."""
        vehicles, dock = self.vehicle_types, self.problem.dock
        distances, times = stacked_matrices(self.problem.network, vehicles, self.places)
        self.missing = np.isinf(times)
        slowest = max((1 + (v.rest.duration / v.rest.after if v.rest else 0)) / v.speed_factor for v in vehicles)
        work = 3 * len(self.ends) * slowest * times[~self.missing].max() + (self.sites.service + self.sites.setup).sum()
        work += len(self.ends) * sum(owed.duration for vehicle in vehicles for owed in vehicle.breaks)
        work += DockTables.most_work(self.problem)
        openings = [*self.sites.earliest, *(r.ready or 0.0 for r in self.problem.requests)]
        openings += [own.earliest for v in vehicles for own in (v, *v.breaks)] + DockTables.openings(dock)  # type: ignore[attr-defined]
        last = max(0.0, *openings)
        horizon = min(close_missing_roads(distances, times, last, work), last + work + _ROOM_FOR_RULES)
        times[self.missing] *= max(1.0, *(vehicle.speed_factor for vehicle in vehicles))
        self.roads = new_roads(distances, times)
        return horizon

    def _types(self) -> Table:
        shared, types = type_table(self.vehicle_types, len(self.places)), self.vehicle_types
        rows = [
            (
                *row,
                *(
                    self._place[v.start],
                    self._place[v.end or v.start],
                    v.earliest,
                    min(_or_inf(v.latest), self.horizon),
                ),
                *(self._count(v), 0, floor, v.time_cost > 0 or v.max_duration is not None),
                *(0, v.earliest, NOWHERE, NOWHERE),
            )
            for row, v, floor in zip(shared.tolist(), types, floors_of(self.packer, [v.id for v in types]), strict=True)
        ]
        return filled(VEHICLE_TYPE + arrays.ON_TYPE, rows)

    def _roles(self) -> Iterator[tuple[Any, ...]]:
        number = {request.id: index for index, request in enumerate(self.routed)}
        bounds = np.searchsorted(self.sites.stop, np.arange(len(self.ends) + 1)).tolist()
        conditions = self.rulebook.conditions
        ruled = {self.stop_of.get(conditions[task].spec.id) for rule in self.primitives for task in rule.tasks}
        largest = np.minimum(self.capacities.max(axis=0), self.loads.sum(axis=0) + SLACK)
        skilled = (self.loads / largest).max(axis=1) * ~self.serves[: len(self.routed)].all(axis=1)
        for stop, (request, side) in enumerate(self.ends):
            always = self.problem.dock.unload_all or not (request.pickup and request.delivery)
            door_time = self.measures.time(getattr(self.problem.dock, DOOR_OPS[side]).per_unit, request.load)
            at_dock = door_time, self.dock.needs(request.door_skills), *self.dock.floor(request, side)
            index = number[request.id]
            yield index, side, *bounds[stop : stop + 2], always, stop in ruled, *at_dock, skilled[index], NOWHERE

    def _stops(self) -> Table:
        stops = table(len(self.ends), STOP + arrays.ON_STOP)
        stops.partner = [self.stop_of.get(f"{LEG_OPS[1 - side]} {request.id}", NOWHERE) for request, side in self.ends]
        number = {request.id: index for index, request in enumerate(self.problem.requests)}
        actions = load_cache.TO_DEPOT, load_cache.FROM_DEPOT
        stops.event = [load_cache.ACTIONS * number[request.id] + actions[side] for request, side in self.ends]
        stops.place = self.sites.place[self.roles.first_site]
        return stops

    def _larger(self, kind: int) -> list[int]:
        """The cheapest types with the same ends that can carry something that this one cannot."""
        types, own = self.types, self.types[kind]
        more = (self.capacities > self.capacities[kind]).any(axis=1) | (self.serves.T[kind] < self.serves.T).any(axis=1)
        others = np.flatnonzero(more & (types.start == own.start) & (types.end == own.end) & (types["count"] > 0))
        ranked = sorted(others.tolist(), key=lambda other: (types.fixed_cost[other], types.distance_cost[other]))
        return [ranked[min(rank, len(ranked) - 1)] if ranked else NOWHERE for rank in range(arrays.UPGRADES)]

    def _neighbours(self) -> Any:
        """On the same side. Where that has few stops, they repeat."""
        neighbours = np.zeros((len(self.ends), min(NEIGHBOURS, len(self.ends))), np.int64)
        for side in (PICKUP, DELIVERY):
            if len(own := np.flatnonzero(self.roles.side == side)):
                ranked = own[nearest(self.roads.distance[np.ix_(self.stops.place[own], self.stops.place[own])])]
                neighbours[own] = ranked[:, np.arange(neighbours.shape[1]) % ranked.shape[1]]
        return neighbours

    def _params(self) -> Any:
        dock, types, size = self.problem.dock, self.types, len(self.places)
        straight = all(roads_of(vehicle, self.problem.network).straight for vehicle in self.vehicle_types)
        rates = {"distance": types.distance_cost.max(), "time": (types.time_cost * types.pace).max()}
        real = {key: np.where(self.missing, 0.0, self.roads[key]).reshape(-1, size, size) for key in rates}
        pausing = any(vehicle.breaks or vehicle.rest for vehicle in self.vehicle_types)
        at_dock = self.dock.limited or dock.appointments or len(self.ends) > len(self.routed)
        return single(
            arrays.PARAMS,
            requests=len(self.routed),
            vehicles=self.vehicles,
            measures=len(self.measures.names),
            lasting_transfers=len(self.dock.transfers),
            unload_preparation=dock.unload.preparation,
            reload_preparation=dock.reload.preparation,
            shortcut=0.0 if straight else sum(rate * max(map(shortcut, real[key])) for key, rate in rates.items()),
            doors_limited=self.dock.limited,
            doors_named=self.dock.named,
            scheduled=bool(pausing or at_dock or self.primitives or types.timed.any()),
            timed=types.timed.any(),
            ruled=bool(self.primitives),
        )


def _or_inf(number: float | None) -> float:
    return math.inf if number is None else number
