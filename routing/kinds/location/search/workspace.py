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
from routing.kinds.location.search.tables import Tables, Trip, Trips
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


class LocationWorkspace(Workspace[Trips]):
    tables: Tables
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)

    def __init__(self, tables: Tables, random: np.random.Generator, lazy_loading: bool = False, **others: Any) -> None:
        """With `lazy_loading` nothing is packed, and floors are only filled up to a share of their area."""
        self._lazy_loading = lazy_loading
        super().__init__(tables, random, **others)

    def load(self, solution: Trips) -> bool:
        tables, stops, legs = self.tables, self.stops, self.legs
        pools = [count(tables.customers + hub * tables.params.visits) for hub in range(tables.satellites)]
        trucks, vans = ([trip for trip in solution if (trip.vehicle < tables.trucks) == kind] for kind in (True, False))
        visits = {(trip.vehicle, hub): next(pools[hub]) for trip in trucks for hub in trip.stops}
        sequences = {trip.vehicle: tuple(visits[trip.vehicle, hub] for hub in trip.stops) for trip in trucks}
        pool, stops.link[: tables.customers] = stops[tables.customers : tables.first_end], NOWHERE
        pool.load = pool.area = pool.served = legs.area = 0
        links = {customer: visits[truck, van.base] for van in vans for customer, truck in van.supplies}
        stops.link[list(links)] = list(links.values())
        legs["base"][[trip.vehicle for trip in solution]] = [trip.base for trip in solution]
        stops.place[tables.first_end :] = tables.facilities.place[legs["base"]].repeat(2)
        relink(self.kernel.state.routes, sequences | {trip.vehicle: trip.stops for trip in vans}, 0.0)
        legs.room += tables.levels.capacity.repeat([tables.trucks, tables.customers])
        return self.apply_locks({trip.vehicle: trip.stops for trip in vans}) & self._adopt()

    def read(self, stops: Table) -> Trips:
        tables, trips = self.tables, []
        links, legs, places = stops.link.tolist(), stops.leg.tolist(), stops.place[self.legs.opening].tolist()
        for vehicle, own in self.sequences(stops):
            base = places[vehicle] - tables.customers
            if vehicle < tables.trucks:
                trips.append(Trip(vehicle, base - tables.satellites, tuple(links[visit] for visit in own)))
            else:
                trips.append(Trip(vehicle, base, own, tuple(legs[links[customer]] for customer in own)))
        return tuple(trips)

    def plan(self, solution: Trips) -> Plan:
        self.load(solution)
        trips = sorted(solution, key=lambda trip: (bool(trip.trucks), trip.base))
        names = self.warm_start.names_for({trip.vehicle: trip.level + " {}" for trip in trips})
        routes = [PlanRoute(names[trip.vehicle], self._stops(trip, solution)) for trip in trips]
        plan = self.priced(Plan(kind="location", routes=routes), solution)
        return replace(plan, cost=None) if self.tables.problem.strategy in ("lazy", "late", "strict") else plan

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        current = self.current()
        routes = [PlanRoute(f"{t.level} 1", self._stops(t, current)) for t in current if t.vehicle == vehicle]
        return Plan(kind="location", routes=routes)

    def requests_in(self, solution: Trips) -> list[int]:
        return [customer for trip in solution if trip.trucks for customer in trip.stops]

    def only(self, solution: Trips, requests: Collection[int]) -> Trips:
        kept = ((trip, [pair for pair in trip.supplies if pair[0] in requests]) for trip in solution)
        vans = [Trip(trip.vehicle, trip.base, *zip(*pairs, strict=True)) for trip, pairs in kept if pairs]
        visits = {(truck, van.base) for van in vans for truck in van.trucks}
        trucks = (trip for trip in solution if not trip.trucks)
        trucks = (t._replace(stops=tuple(hub for hub in t.stops if (t.vehicle, hub) in visits)) for t in trucks)
        return (*(truck for truck in trucks if truck.stops), *vans)

    def _stops(self, trip: Trip, solution: Trips) -> list[Stop]:
        customers, bases = self.tables.problem.customers, self.tables.bases
        stops = [Stop("restock", place=bases[trip.base])]
        if trip.trucks:
            return stops + [Stop("deliver", customers[c].id, place=customers[c].place) for c in trip.stops]
        for hub in trip.stops:
            supplies = (pair for van in solution if van.base == hub for pair in van.supplies)
            brought = [customers[customer].id for customer, truck in supplies if truck == trip.vehicle]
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
            loose=np.zeros(tables.first_end, np.int64),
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
