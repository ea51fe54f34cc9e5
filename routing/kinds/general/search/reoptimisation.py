"""Groups for the OR-Tools layer: whole routes, with some orders that are left out.

It adds no transfer, and a restock only as a short cut. It leaves alone the routes that have a transfer, a lock or,
where depots are no short cuts, a restock. Only departures stay as they are while their routes change.
"""

from collections.abc import Iterator

import numpy as np

from routing.kinds.general.search.depots import with_short_cuts_only
from routing.kinds.general.search.groups import group_for, is_hauled
from routing.kinds.general.search.tables import Route, Solution, Tables
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.candidate import Candidate
from routing.search.lns.construction import from_routes
from routing.search.lns.reoptimisation import GroupReoptimiser
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort

_MOST_IDLE = 10  # vehicles in a group


class Reoptimiser(GroupReoptimiser[Solution, GeneralWorkspace, Tables]):
    def first(self, effort: Effort) -> Candidate[Solution]:
        """Built for one cluster of orders at a time, on vehicles that are still idle."""
        tables, best = self._tables, self._workspace.empty()
        waiting = np.arange(len(tables.requests))
        while len(waiting) and effort.left > 0:
            cluster = self._nearest(int(waiting[0]), waiting)[: self._orders_at_a_time()]
            self._workspace.load(best.solution)
            variants = self._rebuilt(
                best.solution, [], cluster.tolist(), effort.share(0.3), first_only=True, relaxed=False
            )
            new = next(variants, None)
            best, waiting = from_routes(self._workspace, new) if new else best, np.setdiff1d(waiting, cluster)
        return best

    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterator[Solution]:
        solution, tables = best.solution, self._tables
        self._workspace.load(solution)
        vehicle_of = self._workspace.stops.leg[: len(tables.requests)]
        near = self._nearest(int(self._random.integers(len(vehicle_of))), np.arange(len(vehicle_of)))
        absent = self._random.permutation(np.flatnonzero(vehicle_of == NOWHERE))[: self._orders_at_a_time() // 2]
        locked = self._workspace.locked_vehicles
        first_fixed = tables.first_restock if tables.timetabled else tables.first_unload
        fixed = set(range(first_fixed, tables.first_restock + (not tables.by_depots)))
        by_vehicle = {r.vehicle: r for r in solution if fixed.isdisjoint(r.stops) and r.vehicle not in locked}
        freed, room = list[Route](), self._random.uniform(0.3, 1) * self._settings.group_stops - len(absent)
        for route in filter(None, map(by_vehicle.get, dict.fromkeys(vehicle_of[near].tolist()))):
            freed.append(route)
            if (room := room - len(route.stops)) <= 0 and len(freed) > 1:
                break
        relaxed = bool(best.unserved) and tables.missing.any() and not tables.timetabled and self._random.random() < 0.5
        return self._rebuilt(solution, freed, absent.tolist(), effort, first_only=False, relaxed=bool(relaxed))

    def _orders_at_a_time(self) -> int:
        return self._settings.group_stops * len(self._tables.requests) // self._tables.first_unload

    def _nearest(self, request: int, requests: np.typing.NDArray[np.int64]) -> np.typing.NDArray[np.int64]:
        places = self._tables.stops.place
        apart = self._tables.roads.distance[places[request], places[requests]]
        return requests[np.argsort(apart * self._random.uniform(1, 1.5, len(requests)), kind="stable")]

    def _rebuilt(
        self, solution: Solution, freed: list[Route], absent: list[int], effort: Effort, first_only: bool, relaxed: bool
    ) -> Iterator[Solution]:
        """The loaded plan `solution`, with the `freed` routes built anew and the `absent` requests added."""
        absent = [request for request in absent if not is_hauled(self._tables, request)]
        used = {route.vehicle for route in solution} | self._workspace.locked_vehicles
        idle = [[v for v in range(fleet.first, fleet.end) if v not in used] for fleet in self._tables.fleets]
        ranks = {vehicle: rank + self._random.random() for fleet in idle for rank, vehicle in enumerate(fleet)}
        extra = sorted(ranks, key=ranks.__getitem__)[: min(len(absent) + 2, _MOST_IDLE * (1 + first_only))]
        start = [*freed, *(Route(vehicle, (), ()) for vehicle in extra)]
        if not start or not (freed or absent):
            return
        group, calls = group_for(self._workspace, start, absent, self._random, relaxed)
        kept = [route for route in solution if route not in freed]
        for found in optimise(group, effort, first_only):
            visits = ([calls[node - group.first_stop] for node in nodes] for nodes in found)
            new = [Route(old.vehicle, *zip(*own, strict=True)) for old, own in zip(start, visits, strict=True) if own]
            new = [with_short_cuts_only(self._tables, route) for route in new] if self._tables.by_depots else new
            yield tuple(sorted([*kept, *(route for route in new if route.stops)]))
