"""A route that serves one order and nothing else, and the first limit that it breaks."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from routing.model.site import Site
from routing.model.vehicle import Vehicle
from scheduling.model.scale import tolerance


class Work(NamedTuple):
    name: str  # "pickup", "delivery", "unloading" or "reloading"
    site: Site  # its service includes a setup that cannot be avoided


class SoloRoute(NamedTuple):
    """One vehicle leaves its start, does a task or two, and drives to its end."""

    vehicle: Vehicle
    tasks: tuple[Work, ...]
    drives: tuple[float, ...]  # to each task, and to the end; with the rests that each needs
    starts: tuple[float, ...]  # of the tasks, at the earliest
    earlier: "SoloRoute | None"  # that brings the load to the first task
    distance: float  # at least; 0 if the vehicle has no limit

    @property
    def stops(self) -> int:
        return sum(task.name in ("pickup", "delivery") for task in self.tasks)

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
    limit: Work | str  # a task's window, "road", "stops", "distance", "shift" or "duration"
    amount: float


def violation_of(route: SoloRoute) -> Violation | None:
    if math.inf in route.drives:
        return Violation(route, "road", math.inf)
    limits: list[tuple[Work | str, float, float | None]] = [
        ("stops", route.stops, route.vehicle.max_stops),
        ("distance", route.distance, route.vehicle.max_distance),
        *((task, start, task.site.latest) for task, start in zip(route.tasks, route.starts, strict=True)),
        ("shift", route.finish + route.drives[-1], route.vehicle.latest),
        ("duration", route.duration, route.vehicle.max_duration),
    ]
    for limit, amount, most in limits:
        if most is not None and amount > most + tolerance(most):
            return Violation(route, limit, amount - most)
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
