"""One worker's kernel arrays, and the way plans get into and out of them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from routing.kinds.location.search.kernel import arrays
from routing.kinds.location.search.kernel.anneal import INSERTIONS, REMOVALS, adopt
from routing.kinds.location.search.kernel.moves import SCOPES
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Tables, Trip, Trips
from routing.model.fleet import LEVELS, TRUCK, VAN, unused_names
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.journal import new_journal
from routing.search.kernel.legs import NOWHERE, new_routes, relink, sequence
from routing.search.kernel.loading import LoadingCheck, floors_of, new_loading_check
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.unserved import REQUEST
from routing.search.kernel.walk import CONTROL, NOW, new_walk
from routing.search.lns.workspace import Lock, Workspace
from scheduling.compiled.jit import Table, filled, native, single, table
from scheduling.compiled.rng import new_rng
from scheduling.loading.floor import Order

_ORDERS: dict[str | None, Order] = {"lazy": "ignored", "late": "ignored", "strict": "required"}


class LocationWorkspace(Workspace[Trips]):
    def __init__(
        self,
        tables: Tables,
        random: np.random.Generator,
        names: Mapping[int, str] | None = None,
        locks: Sequence[Lock] = (),
        own_roads: bool = False,
        lazy: bool = False,
    ) -> None:
        """`names` are those of an earlier plan's vehicles, by leg."""
        self.tables, self.locks, self._names = tables, locks, names or {}
        roads = tables.roads.copy() if own_roads else tables.roads
        self.kernel = _new_kernel(tables, random, roads, _new_hold(tables, lazy))
        self._adopt = native(adopt, self.kernel)

    def load(self, solution: Trips) -> bool:
        tables, stops, legs = self.tables, self.kernel.state.routes.stops, self.legs
        pools = [count(tables.customers + hub * tables.params.visits) for hub in range(tables.satellites)]
        trucks, vans = ([trip for trip in solution if (trip.vehicle < tables.trucks) == kind] for kind in (True, False))
        visits = {(trip.vehicle, hub): next(pools[hub]) for trip in trucks for hub in trip.stops}
        sequences = {trip.vehicle: tuple(visits[trip.vehicle, hub] for hub in trip.stops) for trip in trucks}
        pool, stops.link[: tables.customers] = stops[tables.customers : tables.first_end], NOWHERE
        pool.load = pool.area = pool.served = legs.area = 0
        stops.link[[c for trip in vans for c in trip.stops]] = [
            visits[t, trip.base] for trip in vans for t in trip.trucks
        ]
        legs["base"][[trip.vehicle for trip in solution]] = [trip.base for trip in solution]
        stops.place[tables.first_end :] = tables.facilities.place[legs["base"]].repeat(2)
        relink(self.kernel.state.routes, sequences | {trip.vehicle: trip.stops for trip in vans}, 0.0)
        legs.room += tables.levels.capacity.repeat([tables.trucks, tables.customers])
        return self.apply_locks({trip.vehicle: trip.stops for trip in vans}) & self._adopt()

    def read(self, stops: Table) -> Trips:
        tables, (following, links, legs, places) = (
            self.tables,
            (stops[f].tolist() for f in ("next", "link", "leg", "place")),
        )
        trips = []
        for vehicle, opening in enumerate(self.legs.opening.tolist()):
            if own := sequence(following, opening):
                base = places[opening] - tables.customers - tables.satellites * (vehicle < tables.trucks)
                if vehicle < tables.trucks:
                    trips.append(Trip(vehicle, base, tuple(links[visit] for visit in own)))
                else:
                    trips.append(Trip(vehicle, base, own, tuple(legs[links[customer]] for customer in own)))
        return tuple(trips)

    def plan(self, solution: Trips) -> Plan:
        self.load(solution)
        fresh = {kind: unused_names(kind, self._names.values()) for kind in LEVELS}
        routes = [
            PlanRoute(
                self._names.get(trip.vehicle) or next(fresh[VAN if trip.trucks else TRUCK]), self._stops(trip, solution)
            )
            for trip in sorted(solution, key=lambda trip: (bool(trip.trucks), trip.base))
        ]
        plan = self.priced(Plan(kind="location", routes=routes), solution)
        return replace(plan, cost=None) if self.tables.problem.strategy in ("lazy", "late", "strict") else plan

    def alone(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        current = self.current()
        routes = [
            PlanRoute(f"{VAN if t.trucks else TRUCK} 1", self._stops(t, current))
            for t in current
            if t.vehicle == vehicle
        ]
        return Plan(kind="location", routes=routes)

    def request_of(self, stop: int) -> int:
        return stop

    def requests_in(self, solution: Trips) -> list[int]:
        return [customer for trip in solution if trip.trucks for customer in trip.stops]

    def only(self, solution: Trips, requests: Collection[int]) -> Trips:
        kept = (
            (t, [pair for pair in zip(t.stops, t.trucks, strict=True) if pair[0] in requests])
            for t in solution
            if t.trucks
        )
        vans = [Trip(trip.vehicle, trip.base, *zip(*pairs, strict=True)) for trip, pairs in kept if pairs]
        visits = {(truck, van.base) for van in vans for truck in van.trucks}
        trucks = (
            t._replace(stops=tuple(hub for hub in t.stops if (t.vehicle, hub) in visits))
            for t in solution
            if not t.trucks
        )
        return (*(truck for truck in trucks if truck.stops), *vans)

    def _stops(self, trip: Trip, solution: Trips) -> list[Stop]:
        customers, bases = self.tables.problem.customers, self.tables.bases
        stops = [Stop("restock", place=bases[trip.base])]
        if trip.trucks:
            return stops + [Stop("deliver", customers[c].id, place=customers[c].place) for c in trip.stops]
        for hub in trip.stops:
            pairs = (
                pair
                for van in solution
                if van.trucks and van.base == hub
                for pair in zip(van.stops, van.trucks, strict=True)
            )
            stops.append(
                Stop(
                    "unload",
                    requests=[customers[c].id for c, truck in pairs if truck == trip.vehicle],
                    place=bases[hub],
                )
            )
        return stops


def _new_hold(tables: Tables, lazy: bool) -> LoadingCheck:
    packer, fills = tables.packer, list[float]()
    if packer and lazy:
        by_floor = dict(zip(floors_of(packer, LEVELS), Settings().lazy_fills, strict=True))
        fills = [by_floor.get(floor, 1.0) for floor in range(len(packer.floors))]
    order = _ORDERS.get(tables.problem.strategy) if packer and packer.rule.order != "ignored" else None
    return new_loading_check(packer, tables.customers, order, fills)


def _new_kernel(tables: Tables, random: np.random.Generator, roads: Table, loading: LoadingCheck) -> arrays.Kernel:
    routes = new_routes(tables.stops[: tables.first_end], tables.stops[tables.first_end :], roads, arrays.ON_LEG)
    routes.legs.floor = np.repeat(floors_of(tables.packer, LEVELS), [tables.trucks, tables.customers])
    routes.legs["base"][: tables.trucks] = tables.satellites
    walk = new_walk(routes, tables.customers, arrays.TOTALS, REMOVALS, INSERTIONS, SCOPES)
    requests = filled(REQUEST, [(np.inf, 1.0)] * tables.customers)
    return arrays.Kernel(
        state=arrays.State(
            routes,
            new_journal(routes),
            tables.params,
            walk.totals[NOW],
            tables.levels,
            tables.facilities.copy(),
            requests,
            loading,
        ),
        search=single(arrays.SEARCH),
        options=table(Settings().stowed_options if tables.packer else 1, arrays.OPTION),
        supply=single(arrays.OPTION),
        loose=np.zeros(tables.first_end, np.int64),
        orphans=walk.pending.copy(),
        priorities=tables.priorities,
        ruin=new_ruin(tables.neighbours),
        control=single(CONTROL + arrays.CONTROL, opens=NOWHERE, closes=NOWHERE),
        rng=new_rng(random),
        walk=walk,
    )
