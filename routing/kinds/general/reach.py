"""How soon an order could be served if vehicles did nothing else and took the quickest ways, past any other stop.

No plan is sooner than that, so a limit that is missed here is missed by every plan.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from routing.kinds.general.problem import Departure, GeneralProblem, Order, departures_of, places_named
from routing.kinds.general.queries import can_serve, departures_open_to, end_of, site_at, transfers_open_to
from routing.model.network import Matrix, Roads
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from scheduling.model.scale import TOLERANCE, tolerance


class Work(NamedTuple):
    name: str  # "pickup", "delivery", "unloading" or "reloading"
    site: Site


class SoloRoute(NamedTuple):
    """One vehicle leaves its start, does a task or two, and drives to its end."""

    vehicle: Vehicle
    tasks: tuple[Work, ...]
    drives: tuple[float, ...]  # to each task, and to the end
    starts: tuple[float, ...]  # of the tasks, at the earliest
    earlier: "SoloRoute | None"  # that brings the load to the first task

    @property
    def finish(self) -> float:
        return self.starts[-1] + self.tasks[-1].site.service

    @property
    def duration(self) -> float:
        """The least time that the route takes, when the vehicle leaves as late as it may."""
        first, last = self.tasks[0].site, self.tasks[-1].site
        between = sum(self.drives[1:-1]) + sum(task.site.service for task in self.tasks[:-1])
        waited = 0.0 if first.latest is None else last.earliest - first.latest
        return self.drives[0] + max(between, waited) + last.service + self.drives[-1]


class Violation(NamedTuple):
    """The first limit that a route breaks."""

    route: SoloRoute
    limit: Work | str  # a task's window, "road", "shift" or "duration"
    amount: float


def violation_of(route: SoloRoute) -> Violation | None:
    if math.inf in route.drives:
        return Violation(route, "road", math.inf)
    limits: list[tuple[Work | str, float, float | None]] = [
        *((task, start, task.site.latest) for task, start in zip(route.tasks, route.starts, strict=True)),
        ("shift", route.finish + route.drives[-1], route.vehicle.latest),
        ("duration", route.duration, route.vehicle.max_duration),
    ]
    for limit, time, most in limits:
        if most is not None and time > most + tolerance(most):
            return Violation(route, limit, time - most)
    return None


def least_violation(routes: Iterable[SoloRoute]) -> Violation | None:
    """None if any route keeps its limits; or else the smallest violation, preferably of a route that delivers."""
    violations = []
    for route in routes:
        if (violation := violation_of(route)) is None:
            return None
        violations.append(violation)
    return min(violations, key=_severity, default=None)


def _severity(violation: Violation) -> tuple[bool, bool, float]:
    return violation.limit == "road", violation.route.tasks[-1].name != "delivery", violation.amount


class Reach:
    """Lower bounds on the times at which the orders of a problem can be served."""

    def __init__(self, problem: GeneralProblem) -> None:
        places = list(dict.fromkeys(place for place, _ in places_named(problem)))
        roads, self._index = Roads(problem.network), {place: index for index, place in enumerate(places)}
        times = roads.matrices(places)[1] if places else None

        @cache
        def quickest(place: str, outward: bool) -> Matrix:
            assert times is not None
            return roads.quickest_from(times if outward else times.T, self._index[place])

        self._quickest, self._problem, self._roads = quickest, problem, roads
        self._points = [site_at(point) for point in problem.transfer_points]
        self._handovers = {site.place for site in (*self._points, *(d.origin for d in departures_of(problem)))}

    def visits(self, fleet: Sequence[Vehicle], work: str, sites: Sequence[Site]) -> Iterator[SoloRoute]:
        """The routes that serve one end of an order and nothing else."""
        return (self._route(vehicle, (Work(work, site),)) for vehicle, site in product(fleet, sites))

    def shipment_violation(self, fleet: Sequence[Vehicle], order: Order) -> Violation | None:
        """Why no vehicle, and no relay of them through transfer points, takes a shipment from end to end in time."""
        tasks = [(Work("pickup", a), Work("delivery", b)) for a, b in product(order.pickup, order.delivery)]
        for vehicle, (first, then) in product(fleet, tasks):  # the direct road saves looking for the quickest way
            drive = self._roads.time(first.site.place, then.site.place)
            if not violation_of(self._route(vehicle, (first, then), drive)):
                return None
        return least_violation(self._deliveries(fleet, order))

    def departures(self, order: Order) -> list[Departure]:
        """The departures that have room for an order, and leave the time for both of its ends."""
        fleet = [vehicle for vehicle in self._problem.vehicles if vehicle.count != 0 and can_serve(vehicle, order)]
        roomy = (d for d in departures_open_to(self._problem, order) if order.load <= d.capacity + TOLERANCE)
        return [departure for departure in roomy if fleet and not self.departure_violation(fleet, order, departure)]

    def departure_violation(self, fleet: Sequence[Vehicle], order: Order, departure: Departure) -> Violation | None:
        before = ((Work("pickup", site), Work("unloading", departure.origin)) for site in order.pickup)
        after = ((Work("reloading", departure.destination), Work("delivery", site)) for site in order.delivery)
        violations = (
            least_violation(self._route(*route) for route in product(fleet, side)) for side in (before, after)
        )
        return next(filter(None, violations), None)

    def _deliveries(self, fleet: Sequence[Vehicle], order: Order) -> Iterator[SoloRoute]:
        """The last route of each journey, with ever more transfers. A load may wait, so sooner is no worse."""
        sources: list[tuple[Work, SoloRoute | None]] = [(Work("pickup", site), None) for site in order.pickup]
        for transfers_left in range(transfers_open_to(self._problem, order), -1, -1):
            for site in order.delivery:
                yield from self._routes(fleet, sources, Work("delivery", site))
            arrivals = (
                [route for route in self._routes(fleet, sources, Work("unloading", point)) if not violation_of(route)]
                for point in (self._points if transfers_left else ())
            )
            soonest = [min(routes, key=lambda route: route.finish) for routes in arrivals if routes]
            sources = [(Work("reloading", route.tasks[-1].site), route) for route in soonest]

    def _routes(
        self, fleet: Sequence[Vehicle], sources: list[tuple[Work, SoloRoute | None]], then: Work
    ) -> Iterator[SoloRoute]:
        return (self._route(v, (first, then), earlier=earlier) for v, (first, earlier) in product(fleet, sources))

    def _route(
        self, vehicle: Vehicle, tasks: tuple[Work, ...], between: float | None = None, earlier: SoloRoute | None = None
    ) -> SoloRoute:
        first, last, end = tasks[0].site, tasks[-1].site, end_of(vehicle)
        drives = [float(self._quickest(vehicle.start, True)[self._index[first.place]])]
        starts = [max(vehicle.earliest + drives[0], first.earliest, earlier.finish if earlier else -math.inf)]
        if len(tasks) > 1:
            drives.append(self._between(first.place, last.place) if between is None else between)
            starts.append(max(starts[0] + first.service + drives[1], last.earliest))
        drives.append(float(self._quickest(end, False)[self._index[last.place]]) if end else 0.0)
        return SoloRoute(vehicle, tasks, tuple(drives), tuple(starts), earlier)

    def _between(self, origin: str, destination: str) -> float:
        """The quickest drive. Many loads share a handover, so the ways to one are searched backwards from it."""
        if destination in self._handovers:
            return float(self._quickest(destination, False)[self._index[origin]])
        return float(self._quickest(origin, True)[self._index[destination]])
