"""Groups for the OR-Tools layer: whole routes without transfers, or the legs of one side."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from routing.kinds.crossdock.search.groups import direct_group, fixed_spots, side_group
from routing.kinds.crossdock.search.tables import Route, Solution, Tables
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.construction import from_routes
from routing.search.lns.reoptimisation import GroupReoptimiser
from routing.search.ortools.group import FIRST_STOP, Group
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort


class Reoptimiser(GroupReoptimiser[Solution, DockWorkspace, Tables]):
    def first(self, effort: Effort) -> Candidate[Solution]:
        """Routes without transfers, built for one cluster of deliveries at a time."""
        tables = self._tables
        from_dock = tables.roads.distance[tables.dock, tables.requests : 2 * tables.requests]
        waiting, routes = np.argsort(-from_dock, kind="stable"), list[Route]()
        while len(waiting) and effort.left > 0 and len(routes) < tables.vehicles:
            apart = tables.roads.distance[waiting[0] + tables.requests, waiting + tables.requests]
            cluster = np.argsort(apart, kind="stable")[: self._settings.group_stops // 2]
            vehicles = min(len(cluster), tables.vehicles - len(routes))
            group, stops = direct_group(tables, waiting[cluster].tolist(), [], vehicles, {})
            routes += next(self._direct(group, stops, effort, first_only=True), ())
            waiting = np.delete(waiting, cluster)
        return from_routes(self._workspace, routes)

    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterator[Solution]:
        solution = best.solution
        self._workspace.load(solution)
        sides = self._tables.params.transfers_allowed and solution and not best.unserved
        move = self._one_side if sides and self._random.random() < 0.8 else self._whole_routes
        return move(solution, effort)

    def _near(self, side: int) -> list[int]:
        """The vehicles of the loaded plan, from those that pass closest to a random stop."""
        first, count = side * self._tables.requests, self._tables.requests
        apart = self._tables.roads.distance[first + self._random.integers(count), first : first + count]
        order = np.argsort(apart * self._random.uniform(1, 2, count))
        return [v for v in dict.fromkeys(self._workspace.vehicle_of()[first + order].tolist()) if v >= 0]

    def _one_side(self, solution: Solution, effort: Effort) -> Iterator[Solution]:
        side, tables, random = int(self._random.integers(2)), self._tables, self._random
        vehicles, room = [], random.uniform(0.3, 1) * self._settings.group_stops
        for vehicle in self._near(side):
            vehicles.append(vehicle)
            if (room := room - len(solution[vehicle][side])) <= 0 and len(vehicles) > 1:
                break
        vehicles += [vehicle for vehicle, route in enumerate(solution) if not route[side]][:2]
        stop_cost = self._workspace.totals.cost / (2 * tables.requests)
        price = stop_cost / tables.params.capacity * random.random() ** 2 * (2.0 if tables.doors else 0.2)
        margin = random.random() * tables.full_handling
        group, stops = side_group(self._workspace, solution, vehicles, side, price, margin)
        for found in optimise(group, effort):
            new = list(solution)
            for vehicle, nodes in zip(vehicles, found, strict=True):
                new[vehicle] = solution[vehicle].with_leg(side, tuple(stops[node - FIRST_STOP] for node in nodes))
            yield tuple(new)

    def _whole_routes(self, solution: Solution, effort: Effort) -> Iterator[Solution]:
        """Free unserved requests and nearby vehicles, each with all that it trades loads with."""
        count, most = self._tables.requests, self._settings.group_stops // 2
        vehicle_of = self._workspace.vehicle_of()
        trading = nx.Graph(zip(vehicle_of[:count].tolist(), vehicle_of[count:].tolist(), strict=True))
        requests = self._random.permutation(np.flatnonzero(vehicle_of[:count] < 0))[: most // 2].tolist()
        freed: set[int] = set()
        for vehicle in self._near(int(self._random.integers(2))):
            partners = nx.node_connected_component(trading, vehicle) - freed
            more = [request for partner in sorted(partners) for request in solution[partner].pickups]
            if len(requests) + len(more) <= most or (len(partners) == 1 and len(freed) < 2):
                freed, requests = freed | partners, requests + more
        kept = tuple(route for vehicle, route in enumerate(solution) if vehicle not in freed)
        vehicles = min(len(requests), self._tables.vehicles - len(kept))
        start = [solution[v] for v in sorted(freed) if not self._workspace.legs.handled[2 * v : 2 * v + 2].any()]
        if vehicles:
            group, stops = direct_group(self._tables, requests, start, vehicles, fixed_spots(self._workspace, []))
            yield from (kept + new for new in self._direct(group, stops, effort))

    def _direct(self, group: Group, stops: list[int], effort: Effort, first_only: bool = False) -> Iterator[Solution]:
        for found in optimise(group, effort, first_only):
            visits = [[stops[node - FIRST_STOP] for node in nodes] for nodes in found if nodes]
            yield tuple(Route.of(own, self._tables.requests) for own in visits)
