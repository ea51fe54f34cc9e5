"""One worker's kernel arrays, and the way solutions get into and out of them."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from routing.kinds.general.queries import has_duty, plan_kind
from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.kernel.anneal import adopt, anneal
from routing.kinds.general.search.kernel.arrays import Kernel
from routing.kinds.general.search.tables import Route, Solution, Tables, move_to_sites
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.legs import NOWHERE, relink, sequence
from routing.search.lns.candidate import UNUSABLE, Candidate
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table
from scheduling.heuristic.breaks import pause_times


class GeneralWorkspace(Workspace[Solution]):
    tables: Tables
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)

    def __init__(self, factory: KernelFactory, random: np.random.Generator, **options: Any) -> None:
        self.factory = factory
        self._renumber = not options.get("warm_start")  # an earlier plan's vehicles keep their numbers
        super().__init__(factory.tables, random, **options)
        self._capacities = self.tables.fleets.capacity[self.legs.fleet]
        self._fleet_of, self._sites = self.legs.fleet.tolist(), self.stops.site
        self._need_a_stop = set(np.flatnonzero(self.tables.fleets.idle_cost[self.legs.fleet]).tolist())
        self._untimed_stop = cache(self._stop)

    def _new_kernel(self, random: np.random.Generator, roads: Table) -> Kernel:
        return self.factory.kernel(random, roads)

    def load(self, solution: Solution) -> bool:
        routes, restock = self.kernel.state.routes, self.tables.first_restock
        # Restocks are all alike, so routes from different plans may have used the same ones.
        spare = count(restock)
        legs = {r.vehicle: tuple(s if s < restock else next(spare) for s in r.stops) for r in solution}
        if next(spare) >= self.tables.visits:
            return False
        routes.stops.site[[stop for leg in legs.values() for stop in leg]] = [s for r in solution for s in r.sites]
        move_to_sites(routes.stops, self.tables.sites)
        relink(routes, legs, 0.0)
        self.legs.room += self._capacities
        feasible = self.apply_locks({route.vehicle: route.stops for route in solution}) & self._adopt()
        return feasible and self._whole_orders()

    def read(self, stops: Table) -> Solution:
        sites, restock = stops.site.tolist(), self.tables.first_restock
        legs = self.sequences(stops)
        return tuple(Route(v, tuple(min(s, restock) for s in leg), tuple(sites[s] for s in leg)) for v, leg in legs)

    def plan(self, solution: Solution) -> Plan:
        fits = self.load(solution) and self.totals.lateness == 0
        tables, starts, routes = self.tables, self.starts(), []
        following, numbers = self.stops.next.tolist(), self._numbers(solution)
        for route in sorted(solution):
            leg = sequence(following, int(self.legs.opening[route.vehicle]))
            fleet = self.vehicle_class(route.vehicle)
            stops = [self._stop(fleet, stop, site, starts[stop]) for stop, site in zip(leg, route.sites, strict=True)]
            driven = PlanRoute(tables.names[numbers[route.vehicle]], stops)
            on_duty = fits and has_duty(tables.vehicles[fleet])
            routes.append(self._with_duty(driven, route.vehicle, leg) if on_duty else driven)
        return self.priced(Plan(kind=plan_kind(tables.problem), routes=routes), solution)

    def starts(self) -> list[float]:
        rich = self.kernel.state.rich
        if self.tables.timed:
            return rich.starts.tolist()
        if self.factory.scheduled:
            return rich.rules.rule_tables.schedule.jobs.best_start[rich.rules.rule_tables.job_of].tolist()
        return super().starts()

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        sites = self._sites[list(legs[0])].tolist()
        stops = [self._untimed_stop(self.vehicle_class(vehicle), *call) for call in zip(legs[0], sites, strict=True)]
        return Plan(kind=plan_kind(self.tables.problem), routes=[PlanRoute(self.tables.names[vehicle], stops)])

    def candidate(self, solution: Solution) -> Candidate[Solution]:
        """It is only a point to start from while a vehicle that cannot drive without a stop has none."""
        found, stranded = super().candidate(solution), not self._need_a_stop <= {route.vehicle for route in solution}
        return replace(found, unserved=found.unserved + UNUSABLE) if stranded else found

    def vehicle_class(self, vehicle: int) -> int:
        return self._fleet_of[vehicle]

    def surcharge(self, solution: Solution) -> float:
        return self.tables.surcharge * len(solution)

    def request_of(self, stop: int) -> int:
        return self.tables.specs[stop].request

    def requests_in(self, solution: Solution) -> list[int]:
        return [stop for route in solution for stop in route.stops if stop < len(self.tables.requests)]

    def only(self, solution: Solution, requests: Collection[int]) -> Solution:
        routes = (r.without({s for s in r.stops if NOWHERE != self.request_of(s) not in requests}) for r in solution)
        closed = {lock.vehicle for lock in self.locks if lock.whole}
        return tuple(r for r in routes if r.vehicle in closed or any(self.request_of(s) != NOWHERE for s in r.stops))

    def _with_duty(self, route: PlanRoute, vehicle: int, leg: Sequence[int]) -> PlanRoute:
        """A route of the loaded plan, with its breaks and the times at which it leaves and ends."""
        rich, own = self.kernel.state.rich, self.legs[vehicle]
        steps, stops = [own.opening, *leg, own.closing], list(route.stops)
        starts, rich.timer.totals.pauses = rich.starts[steps], own.pauses
        pauses = pause_times(rich.timer._replace(pauses=rich.pauses[vehicle]), starts + self.stops.service[steps])
        for step, start, end in reversed(list(pauses)):
            stops.insert(step - 1, Stop("break", start=start, end=end))
        return replace(route, stops=stops, leaves=float(starts[0]), ends=float(starts[-1]))

    def _numbers(self, solution: Solution) -> dict[int, int]:
        """The vehicles in use, renumbered so that each fleet's come first."""
        if not self._renumber:
            return {route.vehicle: route.vehicle for route in solution}
        free = [count(first) for first in self.tables.fleets.first.tolist()]
        return {route.vehicle: next(free[self.legs.fleet[route.vehicle]]) for route in sorted(solution)}

    def _stop(self, fleet: int, stop: int, site: int, start: float | None = None) -> Stop:
        tables, spec = self.tables, self.tables.specs[stop]
        place = tables.places[tables.site_places[site]]
        if spec.op == "restock":
            number = site - int(tables.fleets.first_depot[fleet]) + 1
            return Stop("restock", place=place, site=number, start=start)
        order = tables.problem.orders[spec.request].id
        if spec.op in ("unload", "reload"):
            return Stop(spec.op, requests=[order], place=place, departure=tables.departure_at.get(site), start=start)
        return Stop(spec.op, order, place=place, site=site - spec.sites.start + 1, start=start)

    def _whole_orders(self) -> bool:
        """Whether each order has all of its stops planned, or none."""
        planned = self.stops.leg[: self.tables.first_unload] != NOWHERE
        return bool((planned == planned[self.kernel.state.roles.request[: len(planned)]]).all())
