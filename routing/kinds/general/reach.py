"""How soon an order could be served if vehicles did nothing else and took the quickest ways, past any other stop.

No plan is sooner than that, so a limit that is missed here is missed by every plan.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

from routing.kinds.general.problem import Departure, GeneralProblem, Order, departures_of, measures_of, places_named
from routing.kinds.general.queries import can_serve, departures_open_to, end_of, site_at, transfers_open_to
from routing.kinds.general.solo import SoloRoute, Violation, Work, least_violation, violation_of
from routing.model.network import Matrix, Roads
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from scheduling.model.scale import TOLERANCE, tolerance

_DISTANCE, _TIME = range(2)  # as `Roads.matrices` gives them


class Reach:
    """Lower bounds on the times at which the orders of a problem can be served."""

    def __init__(self, problem: GeneralProblem) -> None:
        places = list(dict.fromkeys(place for place, _ in places_named(problem)))
        roads = {name: Roads(problem.network, profile=name) for name in {v.profile for v in problem.vehicles}}
        self._index = {place: index for index, place in enumerate(places)}
        matrices = cache(lambda profile: roads[profile].matrices(places))

        @cache
        def least(profile: str | None, matrix: int, place: str, outward: bool) -> Matrix:
            lengths = matrices(profile)[matrix]
            return roads[profile].quickest_from(lengths if outward else lengths.T, self._index[place])

        self._least, self._problem, self._roads, self.measures = least, problem, roads, measures_of(problem)
        ends = (sites for order in problem.orders for sites in (order.pickup, order.delivery))
        self._stops_at = Counter(place for sites in ends for place in {site.place for site in sites})
        self._points = [site_at(point) for point in problem.transfer_points]
        self._handovers = {site.place for site in (*self._points, *(d.origin for d in departures_of(problem)))}

    def visits(self, fleet: Sequence[Vehicle], work: str, sites: Sequence[Site]) -> Iterator[SoloRoute]:
        """The routes that serve one end of an order and nothing else."""
        return (self._route(vehicle, (Work(work, site),)) for vehicle, site in product(fleet, sites))

    def shipment_violation(self, fleet: Sequence[Vehicle], order: Order) -> Violation | None:
        """Why no vehicle, and no relay of them through transfer points, takes a shipment from end to end in time."""
        tasks = [(Work("pickup", a), Work("delivery", b)) for a, b in product(order.pickup, order.delivery)]
        for vehicle, both in product(fleet, tasks):  # the direct road saves looking for the quickest way
            if not violation_of(self._route(vehicle, both, direct=True)):
                return None
        return least_violation(self._deliveries(fleet, order))

    def departures(self, order: Order) -> list[Departure]:
        """The departures that have room for an order, and leave the time for both of its ends."""
        fleet = [vehicle for vehicle in self._problem.vehicles if vehicle.count != 0 and can_serve(vehicle, order)]
        roomy = self.roomy_departures(order)
        return [departure for departure in roomy if fleet and not self.departure_violation(fleet, order, departure)]

    def roomy_departures(self, order: Order) -> list[Departure]:
        size = self.measures.size(order.load)
        return [d for d in departures_open_to(self._problem, order) if size <= d.capacity + TOLERANCE]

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
        self, vehicle: Vehicle, tasks: tuple[Work, ...], direct: bool = False, earlier: SoloRoute | None = None
    ) -> SoloRoute:
        """With `direct`, it takes the road from one task to the other, which need not be the best way."""
        tasks = tuple(map(self._with_setup, tasks))
        first, last = tasks[0].site, tasks[-1].site
        times = self._ways(vehicle, tasks, _TIME, direct)
        drives = tuple(_with_rests(vehicle, time / vehicle.speed_factor) for time in times)
        starts = [max(vehicle.earliest + drives[0], first.earliest, earlier.finish if earlier else -math.inf)]
        if len(tasks) > 1:
            starts.append(max(starts[0] + first.service + drives[1], last.earliest))
        distance = 0.0 if vehicle.max_distance is None else sum(self._ways(vehicle, tasks, _DISTANCE, direct))
        return SoloRoute(vehicle, tasks, drives, tuple(starts), earlier, distance)

    def _with_setup(self, task: Work) -> Work:
        """A setup is certain only where no other stop could come just before."""
        site = task.site
        if not site.setup or self._stops_at[site.place] > 1:
            return task
        return Work(task.name, replace(site, service=site.setup + site.service, setup=0.0))

    def _ways(self, vehicle: Vehicle, tasks: tuple[Work, ...], matrix: int, direct: bool) -> Iterator[float]:
        """The least distance or time to each task, and to the end."""

        def least(hub: str, outward: bool, other: str) -> float:
            return float(self._least(vehicle.profile, matrix, hub, outward)[self._index[other]])

        places, end, roads = [task.site.place for task in tasks], end_of(vehicle), self._roads[vehicle.profile]
        yield least(vehicle.start, True, places[0])
        for origin, destination in pairwise(places):
            if direct:
                yield (roads.time if matrix == _TIME else roads.distance)(origin, destination)
            elif destination in self._handovers:  # which many loads share, so the ways are searched backwards from it
                yield least(destination, False, origin)
            else:
                yield least(origin, True, destination)
        yield least(end, False, places[-1]) if end else 0.0


def _with_rests(vehicle: Vehicle, drive: float) -> float:
    """The time for a drive that the driver begins well rested."""
    if vehicle.rest is None or drive == math.inf:
        return drive
    return drive + vehicle.rest.duration * max(0, math.ceil((drive - 100 * tolerance(drive)) / vehicle.rest.after) - 1)
