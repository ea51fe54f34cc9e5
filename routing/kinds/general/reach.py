"""How soon an order could be served if vehicles did nothing else and took the quickest ways, past any other stop.

No plan is sooner than that, so a limit that is missed here is missed by every plan.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from routing.kinds.general.problem import (
    Departure,
    GeneralProblem,
    Order,
    Site,
    Vehicle,
    can_serve,
    departures_of,
    departures_open_to,
    end_of,
    places_named,
    site_at,
    transfers_open_to,
)
from routing.model.network import Matrix, Roads
from scheduling.model.scale import TOLERANCE, tolerance


class Task(NamedTuple):
    work: str  # "pickup", "delivery", "unloading" or "reloading"
    site: Site


class Run(NamedTuple):
    """One vehicle leaves its start, does a task or two, and drives to its end."""

    vehicle: Vehicle
    tasks: tuple[Task, ...]
    drives: tuple[float, ...]  # to each task, and to the end
    starts: tuple[float, ...]  # of the tasks, at the earliest
    earlier: "Run | None"  # that brings the load to the first task

    @property
    def finish(self) -> float:
        return self.starts[-1] + self.tasks[-1].site.service

    @property
    def duration(self) -> float:
        """At the least: it leaves as late as it may."""
        first, last = self.tasks[0].site, self.tasks[-1].site
        between = sum(self.drives[1:-1]) + sum(task.site.service for task in self.tasks[:-1])
        waited = 0.0 if first.latest is None else last.earliest - first.latest
        return self.drives[0] + max(between, waited) + last.service + self.drives[-1]


class Miss(NamedTuple):
    """The first limit that a run breaks."""

    run: Run
    limit: Task | str  # a task's window, "road", "shift" or "duration"
    amount: float


def miss_of(run: Run) -> Miss | None:
    if math.inf in run.drives:
        return Miss(run, "road", math.inf)
    limits: list[tuple[Task | str, float, float | None]] = [
        *((task, start, task.site.latest) for task, start in zip(run.tasks, run.starts, strict=True)),
        ("shift", run.finish + run.drives[-1], run.vehicle.latest),
        ("duration", run.duration, run.vehicle.max_duration),
    ]
    for limit, time, most in limits:
        if most is not None and time > most + tolerance(most):
            return Miss(run, limit, time - most)
    return None


def nearest_miss(runs: Iterable[Run]) -> Miss | None:
    """None if any run keeps its limits. Of runs that get as far as a delivery, if there are any."""
    misses = []
    for run in runs:
        if (miss := miss_of(run)) is None:
            return None
        misses.append(miss)
    return min(misses, key=_remoteness, default=None)


def _remoteness(miss: Miss) -> tuple[bool, bool, float]:
    return miss.limit == "road", miss.run.tasks[-1].work != "delivery", miss.amount


class Reach:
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

    def visits(self, fleet: Sequence[Vehicle], work: str, sites: Sequence[Site]) -> Iterator[Run]:
        """For one end of an order by itself."""
        return (self._run(vehicle, (Task(work, site),)) for vehicle, site in product(fleet, sites))

    def shipping_miss(self, fleet: Sequence[Vehicle], order: Order) -> Miss | None:
        """Why no vehicle, and no relay of them through transfer points, takes a shipment from end to end in time."""
        tasks = [(Task("pickup", a), Task("delivery", b)) for a, b in product(order.pickup, order.delivery)]
        for vehicle, (first, then) in product(fleet, tasks):  # the direct road saves looking for the quickest way
            if not miss_of(self._run(vehicle, (first, then), self._roads.time(first.site.place, then.site.place))):
                return None
        return nearest_miss(self._deliveries(fleet, order))

    def departures(self, order: Order) -> list[Departure]:
        """Those that an order could take."""
        fleet = [vehicle for vehicle in self._problem.vehicles if vehicle.count != 0 and can_serve(vehicle, order)]
        roomy = (d for d in departures_open_to(self._problem, order) if order.load <= d.capacity + TOLERANCE)
        return [departure for departure in roomy if fleet and not self.departure_miss(fleet, order, departure)]

    def departure_miss(self, fleet: Sequence[Vehicle], order: Order, departure: Departure) -> Miss | None:
        before = ((Task("pickup", site), Task("unloading", departure.origin)) for site in order.pickup)
        after = ((Task("reloading", departure.destination), Task("delivery", site)) for site in order.delivery)
        misses = (nearest_miss(self._run(*run) for run in product(fleet, side)) for side in (before, after))
        return next(filter(None, misses), None)

    def _deliveries(self, fleet: Sequence[Vehicle], order: Order) -> Iterator[Run]:
        """The last runs of a shipment's journeys, with ever more transfers. A load may wait, so sooner is no worse."""
        sources: list[tuple[Task, Run | None]] = [(Task("pickup", site), None) for site in order.pickup]
        for transfers_left in range(transfers_open_to(self._problem, order), -1, -1):
            for site in order.delivery:
                yield from self._runs(fleet, sources, Task("delivery", site))
            arrivals = (
                [run for run in self._runs(fleet, sources, Task("unloading", point)) if not miss_of(run)]
                for point in (self._points if transfers_left else ())
            )
            soonest = [min(runs, key=lambda run: run.finish) for runs in arrivals if runs]
            sources = [(Task("reloading", run.tasks[-1].site), run) for run in soonest]

    def _runs(self, fleet: Sequence[Vehicle], sources: list[tuple[Task, Run | None]], then: Task) -> Iterator[Run]:
        return (self._run(v, (first, then), earlier=earlier) for v, (first, earlier) in product(fleet, sources))

    def _run(
        self, vehicle: Vehicle, tasks: tuple[Task, ...], between: float | None = None, earlier: Run | None = None
    ) -> Run:
        first, last, end = tasks[0].site, tasks[-1].site, end_of(vehicle)
        drives = [float(self._quickest(vehicle.start, True)[self._index[first.place]])]
        starts = [max(vehicle.earliest + drives[0], first.earliest, earlier.finish if earlier else -math.inf)]
        if len(tasks) > 1:
            drives.append(self._between(first.place, last.place) if between is None else between)
            starts.append(max(starts[0] + first.service + drives[1], last.earliest))
        drives.append(float(self._quickest(end, False)[self._index[last.place]]) if end else 0.0)
        return Run(vehicle, tasks, tuple(drives), tuple(starts), earlier)

    def _between(self, origin: str, destination: str) -> float:
        """Many loads share a handover, so the ways to it are found from there."""
        if destination in self._handovers:
            return float(self._quickest(destination, False)[self._index[origin]])
        return float(self._quickest(origin, True)[self._index[destination]])
