"""A general problem as the arrays that workers start from, and its solutions as tuples of stops."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from routing.kinds.general.idle import idle_time
from routing.kinds.general.problem import (
    GeneralProblem,
    TimetabledProblem,
    departures_of,
    measures_of,
    places_named,
)
from routing.kinds.general.queries import can_serve, end_of, has_duty, site_at, transfers_open_to, vehicle_names
from routing.kinds.general.reach import Reach
from routing.kinds.general.search.kernel import arrays
from routing.kinds.general.search.roads import RoadStack
from routing.kinds.general.tours import operation_id, vehicle_named
from routing.model.plan import Op
from routing.model.site import Site
from routing.model.vehicle import Vehicle, roads_of
from routing.rules.primitives import Apart, Primitive
from routing.rules.rulebook import Rulebook
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, SLACK, STOP
from routing.search.kernel.unserved import REQUEST
from routing.search.kernel.vehicles import capacity_table, load_table, type_table
from scheduling.compiled.jit import Table, filled, table
from scheduling.model.schedule import Lag, SameStart

# By a stop's kind, what it does to the load.
_ACTIONS = load_cache.FROM_DEPOT, load_cache.TO_DEPOT, load_cache.ON, load_cache.OFF, load_cache.RESTOCK
_MOST_TRANSFERS = 3  # that the search tries for one shipment


class Route(NamedTuple):
    """One vehicle's day."""

    vehicle: int
    stops: tuple[int, ...]
    sites: tuple[int, ...]

    def without(self, stops: set[int]) -> "Route":
        calls = [(stop, site) for stop, site in zip(self.stops, self.sites, strict=True) if stop not in stops]
        return Route(self.vehicle, tuple(stop for stop, _ in calls), tuple(site for _, site in calls))

    def with_stop(self, at: int, stop: int, site: int) -> "Route":
        stops, sites = self.stops, self.sites
        return Route(self.vehicle, (*stops[:at], stop, *stops[at:]), (*sites[:at], site, *sites[at:]))


Solution = tuple[Route, ...]


class StopSpec(NamedTuple):
    """What a stop is for."""

    operation: str  # for stops that rules cannot name, a name that no operation has
    op: Op
    kind: int
    request: int
    sites: range


class Tables:
    """Places are numbered in the order of `places`; one more, at no distance from any, ends open routes.

    The `roads` and which are `missing` are stacked by profile: a fleet's are found by its row of `types`.
    A stop's `load` and a fleet's `capacity` are in the first measure; `loads` and `capacities` have them all.
    """

    def __init__(self, problem: GeneralProblem, rulebook: Rulebook, named: Sequence[str] = ()) -> None:
        """The vehicles that are `named` get a leg, whether or not a plan could have a use for so many."""
        self.problem, self.rulebook, self._named = problem, rulebook, named
        self.places = list(dict.fromkeys(place for place, _ in places_named(problem)))
        self._place: dict[str | None, int] = {place: index for index, place in enumerate([*self.places, None])}
        self.stack = stack = RoadStack(problem, self.places)
        self.roads, self.missing, self._horizon = stack.roads, stack.missing, stack.horizon
        self.by_depots, self.waypoints = stack.by_depots, stack.waypoints
        self.measures = measures_of(problem)
        self._types = type_table(problem.vehicles, len(self._place))
        self._site_rows: list[tuple[Any, ...]] = []
        self.specs: list[StopSpec] = []
        self.links: list[Primitive] = []  # what the problem itself asks of its stops, in the terms of rules
        self.names: list[str] = []  # by vehicle
        self.vehicles: list[Vehicle] = []  # by fleet

        self.requests = self._requests()
        self.first_unload = len(self.specs)
        self.points = self._sites([site_at(point) for point in problem.transfer_points])
        self._timetable()
        self._transfer_stops()
        self.first_restock = len(self.specs)
        self._restocks = self._most_restocks()
        # The last of them is never planned: it stands for operations that the search has no stop for.
        self.specs += [StopSpec("\0restock", "restock", arrays.RESTOCK, NOWHERE, range(0))] * (self._restocks + 1)
        self.visits = len(self.specs)
        self.fleets = self._fleets()
        self.types = self._types[[problem.vehicles.index(vehicle) for vehicle in self.vehicles]]  # by fleet
        self.capacities = capacity_table(self.measures, self.vehicles)  # (fleets, measures)
        loads = [0.0 if spec.request == NOWHERE else problem.orders[spec.request].load for spec in self.specs]
        self.loads = load_table(self.measures, loads)  # (stops, measures)
        self.sites = filled(arrays.SITE, self._site_rows)
        self.sites.once[self.points.start : self.points.stop] = [not point.revisit for point in problem.transfer_points]
        self.site_places: list[int] = self.sites.place.tolist()
        self.stops = self._stops()
        self.stop_of = {spec.operation: stop for stop, spec in enumerate(self.specs)}

        skilled = np.array([[can_serve(v, order) for v in self.vehicles] for order in problem.orders], bool)
        self.serves = skilled & (self.loads[: len(problem.orders), None] <= self.capacities).all(axis=2)
        # Whether routes need more than their earliest times; see kernel/duties.py.
        self.timed = any(map(has_duty, self.vehicles)) or bool(self.sites.setup.any())
        self._set_prices()

    def _set_prices(self) -> None:
        problem, rate, time_cost = self.problem, self.fleets.rate.max(initial=0), self.types.time_cost.max(initial=0)
        self.shortcut = self.stack.shortcut(rate, time_cost)
        self.dearest_stop = 1 + 2 * self.stack.longest_distance * rate + self.fleets.fixed_cost.max(initial=0)
        lateness = (self.sites.price.max() + problem.worst_late_price) * self._longest_lateness()
        lateness += time_cost * self._longest_delay()
        self.dearest_stop += lateness
        self.lateness_distance = lateness / (rate or 1.0)  # as dear as a stop's lateness and time
        self.surcharge = self.first_restock * self.dearest_stop * problem.fewest_vehicles
        self.fleets.idle_cost *= self.visits * self.dearest_stop + self.surcharge
        self.fleets.opening_cost += self.surcharge - self.fleets.idle_cost

    def _most_restocks(self) -> int:
        """The most in a plan: one for each order or, where depots are short cuts, one for each drive and a few more."""
        vehicles = [vehicle for vehicle in self.problem.vehicles if vehicle.restock]
        if not self.by_depots:
            return len(self.problem.orders) * bool(vehicles)
        return self.first_restock + sum(len(vehicle_names(self.problem, v)) + len(v.restock) for v in vehicles)

    def _longest_lateness(self) -> float:
        """A generous guess at how late one stop can be."""
        soft = self.sites[self.sites.due < np.inf]
        longest_drive = self.roads.time.max() + self.sites.service.max()
        return max(0.0, self.sites.earliest.max() - soft.due.min()) + 10 * longest_drive if len(soft) else 0.0

    def _longest_delay(self) -> float:
        """And at how much longer one stop can make a duty."""
        breaks = max((sum(owed.duration for owed in vehicle.breaks) for vehicle in self.vehicles), default=0.0)
        work = self.sites.service.max() + self.sites.setup.max() + 2 * self.stack.longest_drive
        return float(np.ptp(self.sites.earliest) + work + breaks)

    def _sites(self, sites: Sequence[Site], fares: Sequence[float] = (0, 0, 0)) -> range:
        first = len(self._site_rows)
        for site in sites:
            latest, due = (np.inf if time is None else time for time in (site.latest, site.due))
            latest = min(latest, self._horizon)
            row = self._place[site.place], site.earliest, latest, site.service, due, site.late_price, False, 0, *fares
            self._site_rows.append((*row, site.setup))
        return range(first, len(self._site_rows))

    def _requests(self) -> Table:
        orders = self.problem.orders
        for request, order in enumerate(orders):
            op: Op = "pickup" if order.pickup else "deliver"
            kind = arrays.FROM_DEPOT if not order.pickup else arrays.ON if order.delivery else arrays.TO_DEPOT
            sites = self._sites(order.pickup or order.delivery)
            self.specs.append(StopSpec(operation_id(op, order.id), op, kind, request, sites))
        requests = table(len(orders), REQUEST + arrays.REQUEST)
        requests.second, requests.weight, requests.crew = NOWHERE, 1.0, [order.crew for order in orders]
        requests.penalty = [np.inf if order.penalty is None else order.penalty for order in orders]
        for request, order in enumerate(orders):
            first, second = self.specs[request], len(self.specs)
            if first.kind == arrays.ON:
                name = operation_id("deliver", order.id)
                self.specs.append(StopSpec(name, "deliver", arrays.OFF, request, self._sites(order.delivery)))
            crew = [first.operation, *(f"\0{member} {first.operation}" for member in range(1, order.crew))]
            for name in crew[1:]:  # the lateness of a visit counts once
                sites = self._sites([replace(site, late_price=0) for site in order.pickup or order.delivery])
                self.specs.append(first._replace(operation=name, sites=sites))
            self.links += [SameStart(crew)] * (order.crew > 1)
            self.links += [Apart(crew[:member], crew[member : member + 1]) for member in range(1, order.crew)]
            requests.second[request] = second if len(self.specs) > second else NOWHERE
        return requests

    def _timetable(self) -> None:
        """The site where a departure's loads are collected follows the one where they are handed in."""
        self.timetabled, first = isinstance(self.problem, TimetabledProblem), len(self._site_rows)
        self.site_of = {
            d: self._sites([d.origin, d.destination], (d.cost, d.unit_cost, d.capacity)).start
            for d in departures_of(self.problem)
        }
        self.departure_at = {site + side: departure.name for departure, site in self.site_of.items() for side in (0, 1)}
        self._stations, reach = range(first, len(self._site_rows)), Reach(self.problem) if self.timetabled else None
        sites = [[self.site_of[d] for d in reach.departures(order)] if reach else [] for order in self.problem.orders]
        self.departures = np.array([site for own in sites for site in own], np.int64)
        self.requests.end_departure = np.cumsum(list(map(len, sites)))
        self.requests.first_departure[1:] = self.requests.end_departure[:-1]

    def _transfer_stops(self) -> None:
        for request, order in enumerate(self.problem.orders):
            transfers = min(transfers_open_to(self.problem, order), _MOST_TRANSFERS)
            self.requests.unload[request], self.requests.transfers[request] = len(self.specs), transfers
            for transfer in range(1, transfers + 1):
                unload, reload = (operation_id(op, order.id, transfer) for op in ("unload", "reload"))
                self.specs.append(StopSpec(unload, "unload", arrays.OFF, request, self.points or self._stations))
                self.specs.append(StopSpec(reload, "reload", arrays.ON, request, self.points or self._stations))
                self.links += [Lag(unload, reload, min=0, anchor="end")] * (not self.timetabled)

    def _fleets(self) -> Table:
        """A type's vehicles form one fleet, or several if rules tell them apart."""
        named = list({condition.vehicles for condition in self.rulebook.conditions.values() if condition.vehicles})
        rows = []
        for vehicle, first_row in zip(self.problem.vehicles, self._types.first_row, strict=True):
            alike: dict[object, list[str]] = {}
            given = [name for name in self._named if vehicle_named(self.problem, name) == (name, vehicle)]
            for name in dict.fromkeys([*vehicle_names(self.problem, vehicle), *given]):
                alike.setdefault(tuple(name in names for names in named), []).append(name)
            rows += [self._fleet(vehicle, names, first_row) for names in alike.values()]
        return filled(arrays.FLEET, rows)

    def _fleet(self, vehicle: Vehicle, names: list[str], first_row: int) -> tuple[Any, ...]:
        first, start, end = len(self.names), self._place[vehicle.start], self._place[end_of(vehicle)]
        self.names += names
        self.vehicles.append(vehicle)
        ends = self._sites([Site(vehicle.start, earliest=vehicle.earliest, latest=vehicle.latest)] * 2)
        self._site_rows[-1] = end, *self._site_rows[-1][1:]
        for name in names:
            terminals = [f"\0{name} {event}" for event in ("leaves", "ends")]
            for side, terminal in enumerate(terminals):
                self.specs.append(StopSpec(terminal, "visit", arrays.TERMINAL, NOWHERE, ends[side : side + 1]))
            self.links += [Lag(*terminals, max=vehicle.max_duration)] if vehicle.max_duration is not None else []
        depots = self._sites(vehicle.restock)
        capacity = self.measures.limits(vehicle.capacity)[0]
        longest = np.inf if vehicle.max_duration is None else vehicle.max_duration
        restocks = self._restocks if vehicle.max_restocks is None else vehicle.max_restocks
        empty_drive = vehicle.fixed_cost + vehicle.distance_cost * self.roads.distance[first_row + start, end]
        costs = vehicle.fixed_cost, vehicle.distance_cost, 0.0 if vehicle.always_drives else empty_drive
        limits = longest, vehicle.always_drives, depots.start, depots.stop, restocks * bool(depots)
        idle = self._idle_time(vehicle, first_row + start, end) if vehicle.always_drives else 0.0
        return first, len(self.names), first, capacity, *costs, *limits, idle is None, vehicle.time_cost * (idle or 0)

    def _idle_time(self, vehicle: Vehicle, row: int, end: int) -> float | None:
        """What it takes to drive from start to end without a stop; None if that is not possible."""
        too_far = vehicle.max_distance is not None and self.roads.distance[row, end] > vehicle.max_distance + SLACK
        if too_far or self.missing[row, end]:
            return None
        return idle_time(vehicle, roads_of(vehicle, self.problem.network)) if has_duty(vehicle) else 0.0

    def _stops(self) -> Table:
        stops = table(len(self.specs), STOP + arrays.ON_STOP)
        stops.load = self.loads[:, 0]
        stops.event = list(map(_event, self.specs))
        stops.site = [spec.sites.start for spec in self.specs]
        move_to_sites(stops, self.sites)
        return stops


def move_to_sites(stops: Table, sites: Table) -> None:
    """Give each stop the place and the times of its `site`."""
    stops, chosen = stops.view(np.ndarray), sites.view(np.ndarray)[stops["site"]]
    for field in ("place", "earliest", "latest", "service"):
        stops[field] = chosen[field]


def _event(spec: StopSpec) -> int:
    if spec.kind == arrays.TERMINAL:
        return load_cache.NOTHING
    action = load_cache.DROP if spec.op == "unload" else _ACTIONS[spec.kind]
    return action + load_cache.ACTIONS * max(0, spec.request)
