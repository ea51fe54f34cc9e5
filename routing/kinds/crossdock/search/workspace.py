"""One worker's kernel arrays, and the way solutions get into and out of them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.crossdock.search.kernel import arrays
from routing.kinds.crossdock.search.kernel.anneal import adopt, anneal
from routing.kinds.crossdock.search.kernel.recreate import INSERTIONS
from routing.kinds.crossdock.search.kernel.ruin import REMOVALS, SCOPES
from routing.kinds.crossdock.search.tables import Route, Solution, Tables
from routing.kinds.crossdock.search.warm_start import DockWarmStart
from routing.model.plan import ROUTE_TIMES, Plan, PlanRoute, Stop
from routing.search.kernel.compatibility import new_compatibility
from routing.search.kernel.insertion import SEARCH
from routing.search.kernel.legs import Routes, new_routes, relink, sequence
from routing.search.kernel.loading import floors_of, new_loading_check
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.rule_tables import RuleTables, new_rule_tables
from routing.search.kernel.walk import new_walk
from routing.search.lns.allocation import shared_fields
from routing.search.lns.candidate import Candidate
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table, single, table
from scheduling.heuristic.doors import DoorSpec

Starts = Sequence[float | None]


class DockWorkspace(Workspace[Solution]):
    tables: Tables
    warm_start: DockWarmStart  # needed even without an earlier plan, to name the vehicles
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)
    legs_per_vehicle = 2

    def load(self, solution: Solution) -> bool:
        if len(solution) > self.tables.vehicles:
            return False
        legs = dict(enumerate(leg for route in solution for leg in route))
        relink(self.kernel.state.routes, legs, self.tables.fleet.capacity)
        self.legs.handled = self.legs.handled_load = 0
        in_order = {vehicle: route.pickups + route.deliveries for vehicle, route in enumerate(solution)}
        return self.apply_locks(in_order) & self._adopt() and bool((self.legs.room >= 0).all())

    def assess(self, solution: Solution) -> Candidate[Solution] | None:
        return super().assess(tuple(filter(any, solution)))

    def read(self, stops: Table) -> Solution:
        return tuple(filter(any, self._by_vehicle(stops, self.tables.vehicles)))

    def all_routes(self) -> Solution:
        """The current plan by vehicle number, idle vehicles included."""
        return self._by_vehicle(self.stops, self.totals.idle_from)

    def plan(self, solution: Solution, door_starts: Starts | None = None) -> Plan:
        """`door_starts` are by leg, and take the place of the kernel's."""
        self.load(solution)
        starts, doors = self.visit_starts(), door_starts or self._door_starts()
        names = self.warm_start.names_of(solution)
        routes = [self._route(names[v], legs, starts, doors[2 * v : 2 * v + 2]) for v, legs in enumerate(solution)]
        if self.tables.params.doors_told_apart or self.tables.with_events:
            routes = [self._as_ruled(route, vehicle) for vehicle, route in enumerate(routes)]
        return self.priced(Plan(routes=routes), solution)

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        return Plan(routes=[self._route(str(vehicle + 1), legs, [None] * len(self.tables.stops), [None, None])])

    def request_of(self, stop: int) -> int:
        return stop % self.tables.requests

    def requests_in(self, solution: Solution) -> list[int]:
        return [stop for route in solution for stop in route.pickups]

    def only(self, solution: Solution, requests: Collection[int]) -> Solution:
        stops = {*requests, *(self.tables.requests + request for request in requests)}
        return tuple(filter(any, (route.only(stops) for route in solution)))

    def visit_starts(self) -> Starts:
        """The start of each stop of the loaded plan, where rules decide it."""
        if not self.tables.params.ruled_on_road:
            return [None] * len(self.tables.stops)
        return self.kernel.rule_tables.schedule.jobs.best_start[self.kernel.rule_tables.job_of].tolist()

    def dock_times(self, side: int, vehicles: int) -> Table:
        """For the loaded plan with free doors: when each unloading ends, or each reloading must start."""
        legs, params = self.legs[side : 2 * vehicles : 2], self.tables.params
        if side == arrays.DELIVERY:
            return legs.latest - params.reload_per_unit * legs.handled_load
        return legs.finish + params.unload_preparation * (legs.handled > 0) + params.unload_per_unit * legs.handled_load

    def vehicle_of(self) -> Table:
        """For each stop of the loaded plan its vehicle, or -1."""
        return self.stops.leg[: 2 * self.tables.requests] // 2

    def _route(self, vehicle: str, legs: Sequence[Sequence[int]], starts: Starts, door_starts: Starts) -> PlanRoute:
        requests = self.tables.problem.requests
        picked, dropped = ({requests[stop % len(requests)].id: starts[stop] for stop in leg} for leg in legs)
        unload = Stop("unload", requests=[r for r in picked if r not in dropped], start=door_starts[0])
        reload = Stop("reload", requests=[r for r in dropped if r not in picked], start=door_starts[1])
        stops = [Stop("pickup", request, start=start) for request, start in picked.items()]
        stops += [stop for stop in (unload, reload) if stop.requests]
        stops += [Stop("deliver", request, start=start) for request, start in dropped.items()]
        return PlanRoute(vehicle, stops)

    def _as_ruled(self, route: PlanRoute, vehicle: int) -> PlanRoute:
        """With the doors and the times of events at which the list schedule has it obey the rules."""
        (schedule, job_of), params = self.kernel.dock, self.tables.params
        if params.doors_told_apart:
            doors = dict(zip(DOOR_OPS, (schedule.jobs.best_door[job_of[2 * vehicle :][:2]] + 1).tolist(), strict=True))
            route = replace(route, stops=[replace(stop, door=doors.get(stop.op) or None) for stop in route.stops])
        if self.tables.with_events:
            ends = [stop for leg in self.legs[2 * vehicle :][:2] for stop in (leg.opening, leg.closing)]
            starts = schedule.jobs.best_start[self.kernel.rule_tables.job_of[ends]].tolist()
            times = list(zip(ROUTE_TIMES.values(), starts, strict=True))
            route = replace(route, **dict(times if params.ruled_on_road else times[1:3]))
        return route

    def _door_starts(self) -> Starts:
        if not (self.tables.primitives or self.tables.params.doors_limited):
            return [None] * len(self.legs)
        schedule, job_of = self.kernel.dock
        return (schedule.jobs.best_start if self.tables.primitives else schedule.jobs.start)[job_of].tolist()

    def _by_vehicle(self, stops: Table, vehicles: int) -> Solution:
        following = stops.next.tolist()
        legs = [sequence(following, opening) for opening in self.legs.opening[: 2 * vehicles].tolist()]
        return tuple(map(Route, legs[::2], legs[1::2]))

    def _new_kernel(self, random: np.random.Generator, roads: Table) -> arrays.Kernel:
        tables, requests, vehicles = self.tables, self.tables.requests, self.tables.vehicles
        routes = new_routes(tables.stops, tables.leg_ends(vehicles), roads, arrays.ON_LEG)
        routes.legs.floor = floors_of(tables.packer, [None])
        rule_tables = _new_rule_tables(tables, routes)
        walk = new_walk(routes, requests, arrays.TOTALS, REMOVALS, INSERTIONS, SCOPES)
        of_state, of_kernel = shared_fields(routes, walk, new_ruin(tables.neighbours), random, arrays.CONTROL)
        loading = new_loading_check(tables.packer, 2 * requests)
        return arrays.Kernel(
            **of_kernel,
            state=arrays.State(**of_state, params=tables.params, loading=loading),
            scratch=arrays.Scratch(
                table(vehicles + 1, arrays.OPTION),
                single(SEARCH + arrays.ON_SEARCH),
                table(2, arrays.CHOICE),
                table(vehicles, arrays.SHORTLIST),
                table(8, arrays.MOVER),
                np.zeros(requests + 2, np.int64),
            ),
            dock=arrays.DockSchedule(rule_tables.schedule, np.zeros(2 * vehicles, np.int64)),
            rule_tables=rule_tables,
            compatibility=new_compatibility(routes, 2, tables.primitives, tables.visits),
        )


def _new_rule_tables(tables: Tables, routes: Routes) -> RuleTables:
    pools = [min(doors, tables.vehicles) for doors in tables.doors if tables.params.doors_limited]
    uses = [pool for pool, doors in enumerate(tables.doors) if tables.params.doors_told_apart for _ in range(doors)]
    doors = {str(number): DoorSpec([pool]) for number, pool in enumerate(uses, start=1)}
    fault = tables.full_handling or 1.0
    rule_tables, names = new_rule_tables(routes, tables.primitives, tables.requests, fault, pools=pools, doors=doors)
    rule_tables.operations.stop = [tables.operations[name][0] for name in names]
    rule_tables.operations.variant = [tables.operations[name][1] for name in names]
    return rule_tables
