"""One worker's kernel arrays, and the way plans get into and out of them."""

from collections.abc import Collection, Sequence
from functools import cache
from itertools import count

import numpy as np

from routing.kinds.general.problem import plan_kind
from routing.kinds.general.search.allocation import Blueprint
from routing.kinds.general.search.kernel.anneal import adopt
from routing.kinds.general.search.tables import Trip, Trips, move_to_sites
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.legs import NOWHERE, relink, sequence
from routing.search.lns.workspace import Lock, Workspace
from scheduling.compiled.jit import Table, native


class GeneralWorkspace(Workspace[Trips]):
    def __init__(
        self,
        blueprint: Blueprint,
        random: np.random.Generator,
        locks: Sequence[Lock] | None = None,
        own_roads: bool = False,
    ) -> None:
        """`locks` are None unless there is an earlier plan, whose vehicles then keep their numbers."""
        self.locks, self._renumber = locks or (), locks is None
        self.blueprint, self.tables = blueprint, blueprint.tables
        self.kernel = blueprint.kernel(random, self.tables.roads.copy() if own_roads else self.tables.roads)
        self._adopt = native(adopt, self.kernel)
        self._capacities = self.tables.fleets.capacity[self.legs.fleet]
        self._fleet_of, self._sites = self.legs.fleet.tolist(), self.kernel.state.routes.stops.site
        self._untimed_stop = cache(self._stop)

    def load(self, solution: Trips) -> bool:
        routes, spare = self.kernel.state.routes, count(self.tables.first_restock)
        # Restocks are all alike, so routes from different plans may have used the same ones.
        legs = {
            t.vehicle: tuple(s if s < self.tables.first_restock else next(spare) for s in t.stops) for t in solution
        }
        if next(spare) >= self.tables.visits:
            return False
        routes.stops.site[[stop for leg in legs.values() for stop in leg]] = [s for t in solution for s in t.sites]
        move_to_sites(routes.stops, self.tables.sites)
        relink(routes, legs, 0.0)
        self.legs.room += self._capacities
        return (
            self.apply_locks({trip.vehicle: trip.stops for trip in solution}) & self._adopt() and self._whole_orders()
        )

    def read(self, stops: Table) -> Trips:
        following, sites, restock = stops.next.tolist(), stops.site.tolist(), self.tables.first_restock
        legs = enumerate(sequence(following, opening) for opening in self.legs.opening.tolist())
        return tuple(
            Trip(vehicle, tuple(min(stop, restock) for stop in leg), tuple(sites[stop] for stop in leg))
            for vehicle, leg in legs
            if leg
        )

    def plan(self, solution: Trips) -> Plan:
        self.load(solution)
        tables, starts, routes = self.tables, self.starts(), []
        following, numbers = self.kernel.state.routes.stops.next.tolist(), self._numbers(solution)
        for trip in sorted(solution):
            leg = sequence(following, int(self.legs.opening[trip.vehicle]))
            stops = [
                self._stop(self.likeness(trip.vehicle), *call, starts[call[0]])
                for call in zip(leg, trip.sites, strict=True)
            ]
            routes.append(PlanRoute(tables.names[numbers[trip.vehicle]], stops))
        return self.priced(Plan(kind=plan_kind(self.tables.problem), routes=routes), solution)

    def alone(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        sites = self._sites[list(legs[0])].tolist()
        stops = [self._untimed_stop(self.likeness(vehicle), *call) for call in zip(legs[0], sites, strict=True)]
        return Plan(kind=plan_kind(self.tables.problem), routes=[PlanRoute(self.tables.names[vehicle], stops)])

    def likeness(self, vehicle: int) -> int:
        return self._fleet_of[vehicle]

    def surcharge(self, solution: Trips) -> float:
        return self.tables.surcharge * len(solution)

    def request_of(self, stop: int) -> int:
        return self.tables.duties[stop].request

    def requests_in(self, solution: Trips) -> list[int]:
        return [stop for trip in solution for stop in trip.stops if stop < len(self.tables.requests)]

    def only(self, solution: Trips, requests: Collection[int]) -> Trips:
        trips = (t.without({s for s in t.stops if NOWHERE != self.request_of(s) not in requests}) for t in solution)
        closed = {lock.vehicle for lock in self.locks if lock.whole}
        return tuple(t for t in trips if t.vehicle in closed or any(self.request_of(s) != NOWHERE for s in t.stops))

    def starts(self) -> list[float]:
        """By stop of the loaded plan."""
        stops = self.kernel.state.routes.stops
        if self.kernel.rules is None:
            return (stops.head_finish - stops.service).tolist()
        rule_tables = self.kernel.rules.rule_tables
        return rule_tables.schedule.jobs.best_start[rule_tables.job_of[: len(stops)]].tolist()

    def _numbers(self, solution: Trips) -> dict[int, int]:
        """The vehicles in use, renumbered so that each fleet's come first."""
        if not self._renumber:
            return {trip.vehicle: trip.vehicle for trip in solution}
        free = [count(first) for first in self.tables.fleets.first.tolist()]
        return {trip.vehicle: next(free[self.legs.fleet[trip.vehicle]]) for trip in sorted(solution)}

    def _stop(self, fleet: int, stop: int, site: int, start: float | None = None) -> Stop:
        tables, duty = self.tables, self.tables.duties[stop]
        place = tables.places[tables.site_places[site]]
        if duty.op == "restock":
            number = site - int(tables.fleets.first_depot[fleet]) + 1
            return Stop("restock", place=place, site=number, start=start)
        order = tables.problem.orders[duty.request].id
        if duty.op in ("unload", "reload"):
            return Stop(duty.op, requests=[order], place=place, departure=tables.departure_at.get(site), start=start)
        return Stop(duty.op, order, place=place, site=site - duty.sites.start + 1, start=start)

    def _whole_orders(self) -> bool:
        """Whether each order has all of its stops planned, or none."""
        planned = self.kernel.state.routes.stops.leg[: self.tables.first_relay] != NOWHERE
        return bool((planned == planned[self.kernel.state.roles.request[: len(planned)]]).all())
