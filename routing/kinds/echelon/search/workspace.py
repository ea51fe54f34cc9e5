"""One worker's kernel arrays, and the way solutions get into and out of them."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from routing.kinds.echelon.search.kernel import arrays
from routing.kinds.echelon.search.kernel.anneal import INSERTIONS, adopt, anneal
from routing.kinds.echelon.search.kernel.moves import REMOVALS, SCOPES
from routing.kinds.echelon.search.tables import Route, Solution, Tables
from routing.model.fleet import LEVELS, TRUCK, VAN
from routing.model.load import plain
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.legs import new_routes, relink
from routing.search.kernel.loading import floors_of, new_loading_check
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.unserved import REQUEST
from routing.search.kernel.walk import new_walk
from routing.search.lns.allocation import shared_fields
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table, filled, single


class EchelonWorkspace(Workspace[Solution]):
    tables: Tables
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)

    def load(self, solution: Solution) -> bool:
        """The transfer for a trip that begins with request `r` gets the stops `n + r` and `2n + r`."""
        tables, count, sequences = self.tables, self.tables.requests, dict[int, tuple[int, ...]]()
        homes = {own[0]: place for route in solution for place, own in self.trips(route)}
        for vehicle, stops in solution:
            if vehicle < tables.trucks:
                sequences[vehicle] = tuple(2 * count + first for first in stops)
            else:
                sequences[vehicle] = tuple(s if s < count else count + stops[n + 1] for n, s in enumerate(stops))
        transfers, places = [side * count + first for side in (1, 2) for first in homes], [*homes.values()] * 2
        self.stops.place[transfers], self.stops.service[transfers] = places, tables.satellites.service[places]
        self.stops.load[count:] = self.legs.cost = 0.0
        relink(self.kernel.state.routes, sequences, plain(tables.problem.trucks.capacity))
        requests = {route.vehicle: [stop for stop in route.stops if stop < count] for route in solution}
        return self.apply_locks(requests) & self._adopt()

    def trips(self, route: Route) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The satellite and the requests of each of a van's trips."""
        starts = [n for n, stop in enumerate(route.stops) if stop >= self.tables.requests]
        for start, end in zip(starts, [*starts[1:], None], strict=False):
            yield route.stops[start], route.stops[start + 1 : end]

    def read(self, stops: Table) -> Solution:
        following, places, count = stops.next.tolist(), stops.place.tolist(), self.tables.requests
        number = [places[stop] if stop < 2 * count else following[stop - count] for stop in range(3 * count)]
        return tuple(Route(vehicle, tuple(number[stop] for stop in own)) for vehicle, own in self.sequences(stops))

    def plan(self, solution: Solution) -> Plan:
        self.load(solution)
        starts = self.starts()
        names = self.warm_start.names_for({route.vehicle: self._kind(route) + " {}" for route in solution})
        routes = [PlanRoute(names[route.vehicle], self._stops(route, solution, starts)) for route in solution]
        return self.priced(Plan(kind="echelon", routes=routes), solution)

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        current, untimed = self.current(), [None] * len(self.stops)
        own = (route for route in current if route.vehicle == vehicle)
        routes = [PlanRoute(f"{self._kind(route)} 1", self._stops(route, current, untimed)) for route in own]
        return Plan(kind="echelon", routes=routes)

    def vehicles_in_use(self, solution: Solution) -> tuple[int, int]:
        """The numbers of trucks and of vans in use."""
        trucks = sum(route.vehicle < self.tables.trucks for route in solution)
        return trucks, len(solution) - trucks

    def surcharge(self, solution: Solution) -> float:
        return float(np.dot(self.vehicles_in_use(solution), self.tables.surcharges))

    def vehicle_class(self, vehicle: int) -> int:
        return int(vehicle >= self.tables.trucks)

    def requests_in(self, solution: Solution) -> list[int]:
        return [request for route in solution for _, own in self.trips(route) for request in own]

    def only(self, solution: Solution, requests: Collection[int]) -> Solution:
        trips = (own for route in solution for _, own in self.trips(route))
        return self.with_trips(solution, {own[0]: [r for r in own if r in requests] for own in trips})

    def with_trips(self, solution: Solution, trips: Mapping[int, Sequence[int]]) -> Solution:
        """The solution with new requests on some van trips, each known by its first request. An empty one goes."""
        routes = []
        for route in solution:
            if route.vehicle < self.tables.trucks:
                stops = [new[0] for first in route.stops if (new := trips.get(first, [first]))]
            else:
                changed = ((place, trips.get(own[0], own)) for place, own in self.trips(route))
                stops = [stop for place, own in changed if own for stop in (place, *own)]
            routes += [Route(route.vehicle, tuple(stops))] * bool(stops)
        return tuple(routes)

    def _kind(self, route: Route) -> str:
        return TRUCK if route.vehicle < self.tables.trucks else VAN

    def _stops(self, route: Route, solution: Solution, starts: Sequence[float | None]) -> list[Stop]:
        tables, count, requests = self.tables, self.tables.requests, self.tables.problem.requests

        def transfer(side: int, place: int, own: tuple[int, ...]) -> Stop:
            names, start = [requests[request].id for request in own], starts[side * count + own[0]]
            return Stop("reload" if side == 1 else "unload", requests=names, place=tables.places[place], start=start)

        if route.vehicle < tables.trucks:
            trips = {own[0]: (place, own) for van in solution for place, own in self.trips(van)}
            return [transfer(2, *trips[first]) for first in route.stops]
        stops = []
        for place, own in self.trips(route):
            stops.append(transfer(1, place, own))
            for r in own:
                stops.append(Stop("deliver", requests[r].id, place=tables.places[r], start=starts[r]))
        return stops

    def _new_kernel(self, random: np.random.Generator, roads: Table) -> arrays.Kernel:
        tables, count = self.tables, self.tables.requests
        routes = new_routes(tables.stops[: 3 * count], tables.stops[3 * count :], roads, arrays.ON_LEG)
        sizes = tables.levels.end - tables.levels.first
        routes.legs.level = np.repeat([arrays.TRUCKS, arrays.VANS], sizes)
        routes.legs.floor = np.repeat(floors_of(tables.packer, LEVELS), sizes)
        walk = new_walk(routes, count, [], REMOVALS, INSERTIONS, SCOPES)
        of_state, of_kernel = shared_fields(routes, walk, new_ruin(tables.neighbours), random)
        state = arrays.State(
            **of_state,
            params=single(arrays.PARAMS, requests=count, satellites=len(tables.problem.satellites)),
            levels=tables.levels.copy(),
            satellites=tables.satellites,
            requests=filled(REQUEST, [(np.inf, 1.0)] * count),
            active=np.zeros((2, len(routes.legs)), np.int64),
            loading=new_loading_check(tables.packer, 2 * count + 2),
        )
        return arrays.Kernel(state, single(arrays.SEARCH), np.zeros(count, np.int64), tables.priorities, **of_kernel)
