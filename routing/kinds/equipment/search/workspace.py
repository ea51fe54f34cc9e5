"""One worker's kernel arrays, and the way solutions get into and out of them."""

from collections.abc import Collection, Sequence

import numpy as np

from routing.kinds.equipment.search.kernel import arrays
from routing.kinds.equipment.search.kernel.anneal import INSERTIONS, adopt, anneal
from routing.kinds.equipment.search.kernel.moves import NEAR_LEGS, REMOVALS, SCOPES
from routing.kinds.equipment.search.tables import Route, Solution, Tables
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.legs import new_routes, relink
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.walk import NOW, new_walk
from routing.search.lns.allocation import shared_fields
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table, single, table


class EquipmentWorkspace(Workspace[Solution]):
    tables: Tables
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)

    def load(self, solution: Solution) -> bool:
        """Trips that do not fit are divided anew."""
        state, visits = self.kernel.state, 2 * self.tables.requests
        stops, sequences = self.stops, {leg: sum(trips, ()) for leg, trips in solution}
        relink(state.routes, sequences, 0.0)
        stops.fresh[:visits] = False
        stops.fresh[[trip[0] for _, trips in solution for trip in trips]] = True
        distances = state.routes.roads.distance
        stops.out, stops.home = distances[0, stops.place], distances[stops.place, 0]
        self.legs.distance = self.legs.length = self.legs.counted = state.use[:] = 0
        self.kernel.walk.totals[NOW : NOW + 1].view(np.uint8, np.ndarray)[:] = 0
        state.dates.scanned = state.dates.first + 1
        return self.apply_locks(sequences) & self._adopt()

    def read(self, stops: Table) -> Solution:
        fresh, routes = stops.fresh.tolist(), []
        for leg, own in self.sequences(stops):
            starts = [n for n, stop in enumerate(own) if fresh[stop]]
            routes.append(Route(leg, tuple(own[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True))))
        return tuple(routes)

    def plan(self, solution: Solution) -> Plan:
        self.load(solution)
        current = self.current()
        days = {route.leg: self.vehicle_class(route.leg) + 1 for route in current}
        names = self.warm_start.names_for({leg: f"vehicle {{}} on day {day}" for leg, day in days.items()})
        routes = [PlanRoute(names[route.leg], self._stops(route), day=days[route.leg]) for route in current]
        return self.priced(Plan(kind="equipment", routes=routes), solution)

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        own = (route for route in self.current() if route.leg == vehicle)
        routes = [PlanRoute("vehicle", self._stops(route), day=self.vehicle_class(vehicle) + 1) for route in own]
        return Plan(kind="equipment", routes=routes)

    def vehicle_class(self, vehicle: int) -> int:
        return int(self.tables.date_of[vehicle])

    def request_of(self, stop: int) -> int:
        return stop % self.tables.requests

    def requests_in(self, solution: Solution) -> list[int]:
        return [stop for _, trips in solution for trip in trips for stop in trip if stop < self.tables.requests]

    def only(self, solution: Solution, requests: Collection[int]) -> Solution:
        def kept(trip: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(stop for stop in trip if self.request_of(stop) in requests)

        return tuple(Route(leg, own) for leg, trips in solution if (own := tuple(filter(None, map(kept, trips)))))

    def _stops(self, route: Route) -> list[Stop]:
        problem, stops = self.tables.problem, []
        for trip in route.trips:
            stops.append(Stop("restock", place=problem.depot))
            for side, request in (divmod(stop, self.tables.requests) for stop in trip):
                about = problem.requests[request]
                stops.append(Stop("pickup" if side else "deliver", about.id, place=about.place))
        return stops[1:]

    def _new_kernel(self, random: np.random.Generator, roads: Table) -> arrays.Kernel:
        tables, problem, visits = self.tables, self.tables.problem, 2 * self.tables.requests
        routes = new_routes(tables.stops[:visits], tables.stops[visits:], roads, arrays.ON_LEG)
        routes.legs.date = tables.date_of
        walk = new_walk(routes, tables.requests, arrays.TOTALS, REMOVALS, INSERTIONS, SCOPES)
        ruin = new_ruin(np.zeros((visits, NEAR_LEGS + 1), np.int64))
        of_state, of_kernel = shared_fields(routes, walk, ruin, random, arrays.CONTROL)
        state = arrays.State(
            **of_state,
            params=single(
                arrays.PARAMS,
                requests=tables.requests,
                symmetric=tables.symmetric and roads is tables.roads,
                capacity=problem.capacity,
                limit=tables.limit,
                day_cost=problem.day_cost,
                distance_cost=problem.distance_cost,
            ),
            control=of_kernel["control"],
            requests=tables.about.copy(),
            dates=tables.dates.copy(),
            pools=tables.pools.copy(),
            use=np.zeros((len(tables.pools), problem.days)),
            kept=np.zeros((len(tables.pools), problem.days)),
            trip=single(arrays.TRIP),
            spare=np.zeros(len(problem.tools)),
            scratch=table(len(routes.stops), arrays.SCRATCH),
        )
        return arrays.Kernel(state, single(arrays.SEARCH), table(4, arrays.POSITION), tables.priorities, **of_kernel)
