"""One worker's kernel arrays, and the way solutions get into and out of them."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from routing.kinds.location.search.kernel import arrays
from routing.kinds.location.search.kernel.anneal import INSERTIONS, REMOVALS, adopt, anneal
from routing.kinds.location.search.kernel.moves import SCOPES
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Route, Solution, Tables
from routing.model.fleet import LEVELS
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.legs import NOWHERE, new_routes, relink
from routing.search.kernel.loading import LoadingCheck, floors_of, new_loading_check
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.unserved import REQUEST
from routing.search.kernel.walk import new_walk
from routing.search.lns.allocation import shared_fields
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table, filled, single, table
from scheduling.loading.floor import Order

_ORDERS: dict[str | None, Order] = {"lazy": "ignored", "late": "ignored", "strict": "required"}


class LocationWorkspace(Workspace[Solution]):
    tables: Tables
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)

    def __init__(self, tables: Tables, random: np.random.Generator, lazy_loading: bool = False, **others: Any) -> None:
        """With `lazy_loading` nothing is packed, and floors are only filled up to a share of their area."""
        self._lazy_loading = lazy_loading
        super().__init__(tables, random, **others)

    def load(self, solution: Solution) -> bool:
        tables, stops, legs = self.tables, self.stops, self.legs
        pools = [count(tables.customers + hub * tables.params.visits) for hub in range(tables.satellites)]
        trucks = [route for route in solution if route.vehicle < tables.trucks]
        vans = [route for route in solution if route.vehicle >= tables.trucks]
        visits = {(route.vehicle, hub): next(pools[hub]) for route in trucks for hub in route.stops}
        sequences = {route.vehicle: tuple(visits[route.vehicle, hub] for hub in route.stops) for route in trucks}
        pool, stops.link[: tables.customers] = stops[tables.customers : tables.first_end], NOWHERE
        pool.load = pool.area = pool.served = legs.area = 0
        links = {customer: visits[truck, van.base] for van in vans for customer, truck in van.supplies}
        stops.link[list(links)] = list(links.values())
        legs["base"][[route.vehicle for route in solution]] = [route.base for route in solution]
        stops.place[tables.first_end :] = tables.facilities.place[legs["base"]].repeat(2)
        relink(self.kernel.state.routes, sequences | {route.vehicle: route.stops for route in vans}, 0.0)
        legs.room += tables.levels.capacity.repeat([tables.trucks, tables.customers])
        return self.apply_locks({route.vehicle: route.stops for route in vans}) & self._adopt()

    def read(self, stops: Table) -> Solution:
        tables, routes = self.tables, []
        links, legs, places = stops.link.tolist(), stops.leg.tolist(), stops.place[self.legs.opening].tolist()
        for vehicle, own in self.sequences(stops):
            base = places[vehicle] - tables.customers
            if vehicle < tables.trucks:
                routes.append(Route(vehicle, base - tables.satellites, tuple(links[visit] for visit in own)))
            else:
                routes.append(Route(vehicle, base, own, tuple(legs[links[customer]] for customer in own)))
        return tuple(routes)

    def plan(self, solution: Solution) -> Plan:
        self.load(solution)
        ordered = sorted(solution, key=lambda route: (bool(route.trucks), route.base))
        names = self.warm_start.names_for({route.vehicle: route.level + " {}" for route in ordered})
        routes = [PlanRoute(names[route.vehicle], self._stops(route, solution)) for route in ordered]
        plan = self.priced(Plan(kind="location", routes=routes), solution)
        return replace(plan, cost=None) if self.tables.problem.strategy in ("lazy", "late", "strict") else plan

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        current = self.current()
        routes = [PlanRoute(f"{r.level} 1", self._stops(r, current)) for r in current if r.vehicle == vehicle]
        return Plan(kind="location", routes=routes)

    def requests_in(self, solution: Solution) -> list[int]:
        return [customer for route in solution if route.trucks for customer in route.stops]

    def only(self, solution: Solution, requests: Collection[int]) -> Solution:
        kept = ((route, [pair for pair in route.supplies if pair[0] in requests]) for route in solution)
        vans = [Route(route.vehicle, route.base, *zip(*pairs, strict=True)) for route, pairs in kept if pairs]
        visits = {(truck, van.base) for van in vans for truck in van.trucks}
        trucks = (route for route in solution if not route.trucks)
        trucks = (r._replace(stops=tuple(hub for hub in r.stops if (r.vehicle, hub) in visits)) for r in trucks)
        return (*(truck for truck in trucks if truck.stops), *vans)

    def _stops(self, route: Route, solution: Solution) -> list[Stop]:
        customers, bases = self.tables.problem.customers, self.tables.bases
        stops = [Stop("restock", place=bases[route.base])]
        if route.trucks:
            return stops + [Stop("deliver", customers[c].id, place=customers[c].place) for c in route.stops]
        for hub in route.stops:
            supplies = (pair for van in solution if van.base == hub for pair in van.supplies)
            brought = [customers[customer].id for customer, truck in supplies if truck == route.vehicle]
            stops.append(Stop("unload", requests=brought, place=bases[hub]))
        return stops

    def _new_kernel(self, random: np.random.Generator, roads: Table) -> arrays.Kernel:
        tables = self.tables
        routes = new_routes(tables.stops[: tables.first_end], tables.stops[tables.first_end :], roads, arrays.ON_LEG)
        routes.legs.floor = np.repeat(floors_of(tables.packer, LEVELS), [tables.trucks, tables.customers])
        routes.legs["base"][: tables.trucks] = tables.satellites
        walk = new_walk(routes, tables.customers, arrays.TOTALS, REMOVALS, INSERTIONS, SCOPES)
        of_state, of_kernel = shared_fields(routes, walk, new_ruin(tables.neighbours), random, arrays.CONTROL)
        of_kernel["control"].opens = of_kernel["control"].closes = NOWHERE
        return arrays.Kernel(
            **of_kernel,
            state=arrays.State(
                **of_state,
                params=tables.params,
                levels=tables.levels,
                facilities=tables.facilities.copy(),
                requests=filled(REQUEST, [(np.inf, 1.0)] * tables.customers),
                loading=_loading_check(tables, self._lazy_loading),
            ),
            search=single(arrays.SEARCH),
            options=table(Settings().packed_options if tables.packer else 1, arrays.OPTION),
            supply=single(arrays.OPTION),
            unrouted=np.zeros(tables.first_end, np.int64),
            unsupplied=walk.pending.copy(),
            priorities=tables.priorities,
        )


def _loading_check(tables: Tables, lazy: bool) -> LoadingCheck:
    packer, fills = tables.packer, list[float]()
    if packer and lazy:
        by_floor = dict(zip(floors_of(packer, LEVELS), Settings().lazy_fills, strict=True))
        fills = [by_floor.get(floor, 1.0) for floor in range(len(packer.floors))]
    order = _ORDERS.get(tables.problem.strategy) if packer and packer.rule.order != "ignored" else None
    return new_loading_check(packer, tables.customers, order, fills)
