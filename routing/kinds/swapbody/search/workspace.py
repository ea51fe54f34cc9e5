"""One worker's kernel arrays, and the way solutions get into and out of them."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from routing.kinds.swapbody.search.allocation import new_kernel
from routing.kinds.swapbody.search.kernel.anneal import adopt, anneal
from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, DETACH, END, SERVICE, Kernel
from routing.kinds.swapbody.search.tables import Route, Solution, Step, Tables
from routing.kinds.swapbody.search.trimming import trimmed
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.legs import NOWHERE, relink
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table


class SwapBodyWorkspace(Workspace[Solution]):
    tables: Tables
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)

    def _new_kernel(self, random: np.random.Generator, roads: Table) -> Kernel:
        return new_kernel(self.tables, random, roads)

    def load(self, solution: Solution) -> bool:
        tables, stops = self.tables, self.stops
        by_leg = {route.vehicle: route.steps for route in (*tables.idle, *solution)}
        steps = np.array([step for own in by_leg.values() for step in own], np.int64).reshape(-1, 3)
        stops.body[steps[:, 0]], stops.place[steps[:, 0]] = steps[:, 1], steps[:, 2]
        stays = stops[tables.services : self.legs.opening[0]].reshape(-1, 4)
        stays.place = stays.place[:, [BEGIN]]
        legs = {leg: tuple(step.stop for step in own) for leg, own in by_leg.items()}
        relink(self.kernel.state.routes, legs, 0.0)
        stops.at_start[:] = stops.locked[:] = False
        stops.at_start[[stop for leg, own in by_leg.items() for stop in tables.first_detachings(leg, own)]] = True
        work = {leg: [stop for stop in own if tables.kinds[stop] not in (BEGIN, END)] for leg, own in legs.items()}
        return self.apply_locks(work) & self._adopt()

    def read(self, stops: Table) -> Solution:
        legs, bodies, places = self.sequences(stops), stops.body.tolist(), stops.place.tolist()
        renamed = self._in_order(legs)
        return tuple(Route(leg, tuple(Step(renamed.get(s, s), bodies[s], places[s]) for s in own)) for leg, own in legs)

    def plan(self, solution: Solution) -> Plan:
        self.load(solution)
        starts = self.starts()
        routes = [self._route(route, starts) for route in solution]
        return self.priced(Plan(kind="swapbody", routes=[route for route in routes if route.stops]), solution)

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        own = [route for route in self.current() if route.vehicle == vehicle]
        return Plan(kind="swapbody", routes=[self._route(route, None) for route in own])

    def vehicle_class(self, vehicle: int) -> int:
        return vehicle

    def request_of(self, stop: int) -> int:
        return self.tables.visits[stop][0] if stop < self.tables.services else NOWHERE

    def requests_in(self, solution: Solution) -> list[int]:
        return [step.stop for route in solution for step in route.steps if step.stop < len(self.tables.requests)]

    def only(self, solution: Solution, requests: Collection[int]) -> Solution:
        return trimmed(self.tables, solution, requests, self.locked_stops)

    def _in_order(self, legs: list[tuple[int, tuple[int, ...]]]) -> dict[int, int]:
        """New numbers for the stops of stays: the kernel takes any free stay, but a solution has them in order."""
        renamed: dict[int, int] = {}
        for body, own in ((leg - self.tables.vessels, own) for leg, own in legs if leg >= self.tables.vessels):
            for number, begin in enumerate(stop for stop in own if self.tables.kinds[stop] == BEGIN):
                renamed |= {begin - BEGIN + offset: self.tables.stay(body, number) + offset for offset in range(4)}
        return renamed

    def _route(self, route: Route, starts: list[float] | None) -> PlanRoute:
        return PlanRoute(self.tables.names[route.vehicle], list(self._stops(route, starts)))

    def _stops(self, route: Route, starts: list[float] | None) -> Iterator[Stop]:
        tables, stay = self.tables, None
        for stop, number, place in route.steps:
            kind, body, start = tables.kinds[stop], tables.problem.bodies[number].id, starts[stop] if starts else None
            if kind == SERVICE:
                request, op, visit = tables.visits[stop]
                name = tables.problem.requests[request].id
                yield Stop(op, name, body=body, place=visit.place, stay=stay, start=start)
            elif kind in (DETACH, ATTACH):
                op = "detach" if kind == DETACH else "attach"
                yield Stop(op, body=body, place=tables.places[place], stay=tables.stay_number(stop) + 1, start=start)
            else:
                stay = tables.stay_number(stop) + 1
