"""Groups for the OR-Tools layer: the vans of one satellite, whose supply stays as it is."""

from collections.abc import Iterator

import numpy as np

from routing.kinds.location.search.kernel.arrays import TRUCKS, VANS
from routing.kinds.location.search.tables import Route, Solution, Tables
from routing.kinds.location.search.workspace import LocationWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.construction import with_requests
from routing.search.lns.reoptimisation import GroupReoptimiser, node_transit
from routing.search.ortools.group import FIRST_STOP, Dimension, Group
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort

_FILL = 0.75  # of a floor, so that most loads fit


class Reoptimiser(GroupReoptimiser[Solution, LocationWorkspace, Tables]):
    def first(self, effort: Effort) -> Candidate[Solution]:
        """Improved from a plan in which each van has one customer, and each truck one satellite."""
        workspace, direct, room = self._workspace, self._direct_routes(), self._settings.group_stops
        best = with_requests(workspace, workspace.empty(), direct, workspace.requests_in(direct))
        for hub in range(self._tables.satellites):
            vans = [route for route in best.solution if route.trucks and route.base == hub]
            for done in range(0, len(vans) if effort.left > 0 else 0, room):
                variants = self._rebuilt(best.solution, vans[done : done + room], effort.share(0.3), first_only=True)
                best = workspace.first_better(variants, best) or best
        return best

    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterator[Solution]:
        locked, distances = self._workspace.locked_vehicles, self._tables.distances
        vans = [route for route in best.solution if route.trucks and route.vehicle not in locked]
        if not vans:
            return
        centre, freed, room = vans[self._random.integers(len(vans))], list[Route](), self._settings.group_stops
        beside = (van for van in vans if van.base == centre.base)
        for van in sorted(beside, key=lambda van: distances[centre.stops[0], van.stops].min()):
            freed += [van] * (room > 0)
            room -= len(van.stops)
        yield from self._rebuilt(best.solution, freed, effort, first_only=False)

    def _direct_routes(self) -> Solution:
        """Each customer, the largest first, goes where it is cheapest, counting its share of what must be opened."""
        tables, trucks, vans = self._tables, list[Route](), list[Route]()
        facilities, level, hubs = tables.facilities, tables.levels[TRUCKS], tables.satellites
        rooms, aboard = facilities.capacity.copy(), list[np.typing.NDArray[np.float64]]()
        most = np.array([level.capacity, _FILL * level.area])
        for customer in np.argsort(-tables.loads, kind="stable").tolist():
            size = np.array([tables.loads[customer], tables.areas[customer]])
            used = {truck.stops[0] for truck in trucks}
            with_room = (truck for truck in trucks if (aboard[truck.vehicle] + size <= most).all())
            ready = [truck for truck in with_room if min(rooms[[truck.base, truck.stops[0]]]) >= size[0]]
            sites = [hub for hub in range(hubs) if rooms[hub] >= size[0] and (tables.problem.split or hub not in used)]
            away = tables.distances[facilities.place[:hubs], customer]
            if not ready and sites and len(trucks) < tables.trucks:
                closed = [hub for hub in sites if size[0] and hub not in used]
                opening = {hub: facilities.cost[hub] * size[0] / min(rooms[hub], most[0]) for hub in closed}
                hub = min(sites, key=lambda hub: away[hub] + opening.get(hub, 0.0))
                ready = [Route(len(trucks), hubs + int(np.argmax(rooms[hubs:])), (hub,))]
                trucks, aboard = [*trucks, *ready], [*aboard, 0 * size]
            if truck := min(ready, key=lambda route: away[route.stops[0]], default=None):
                rooms[[truck.base, truck.stops[0]]] -= size[0]
                aboard[truck.vehicle] += size
                vans.append(Route(tables.trucks + len(vans), truck.stops[0], (customer,), (truck.vehicle,)))
        return (*trucks, *vans)

    def _rebuilt(self, solution: Solution, freed: list[Route], effort: Effort, first_only: bool) -> Iterator[Solution]:
        tables, base, level = self._tables, freed[0].base, self._tables.levels[VANS]
        truck_of = {customer: truck for van in freed for customer, truck in van.supplies}
        customers = list(truck_of)
        places = [*[tables.facilities.place[base]] * FIRST_STOP, *customers]
        amounts = {
            "load": (tables.loads, level.capacity),
            "area": (tables.areas, level.area * (_FILL if first_only else 1)),
        }
        dimensions = {}
        for name, (by_customer, room) in ((name, both) for name, both in amounts.items() if both[1] < np.inf):
            sizes = np.pad(np.minimum(by_customer[customers], room), (FIRST_STOP, 0))
            dimensions[name] = Dimension(node_transit(sizes), from_zero=True, capacities=[room] * len(freed))
        routes = [[] if first_only else [FIRST_STOP + customers.index(c) for c in van.stops] for van in freed]
        group = Group(tables.distances[np.ix_(places, places)], routes, dimensions, [level.fixed_cost] * len(freed))
        kept = [route for route in solution if route not in freed]
        for found in optimise(group, effort, first_only):
            stops = (tuple(customers[node - FIRST_STOP] for node in nodes) for nodes in found)
            vans = zip(freed, stops, strict=True)
            new = [Route(van.vehicle, base, own, tuple(truck_of[c] for c in own)) for van, own in vans if own]
            yield tuple(sorted([*kept, *new]))
