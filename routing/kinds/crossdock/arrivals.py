"""When vehicles reach the dock, where that is no task of the schedule."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace

from routing.kinds.crossdock.tours import Tour
from routing.model.plan import PlanRoute
from routing.model.situation import drive
from scheduling.model.verdict import Verdict


def with_arrivals(verdict: Verdict, tours: Sequence[Tour]) -> Verdict:
    """A feasible verdict with these times too. A driver drives on whenever no break and no rest forbids it."""
    times, ends = verdict.times or {}, verdict.ends or {}
    routes = {route.vehicle: route for route in verdict.timed.routes}
    missing = {task: tour for tour in tours if (task := tour.event("arrive")) not in times}
    arrivals = {task: _arrival(tour, routes[tour.vehicle], ends) for task, tour in missing.items()}
    slack = verdict.slack | {task: verdict.slack[_inbound(tour)[-1]] for task, tour in missing.items()}
    return replace(verdict, times=times | arrivals, ends=ends | arrivals, slack=slack)


def _inbound(tour: Tour) -> list[str]:
    return [tour.event("leave"), *(tour.task("pickup", request.id) for request in tour.requests["pickup"])]


def _arrival(tour: Tour, route: PlanRoute, ends: Mapping[str, float]) -> float:
    breaks = deque(sorted((stop.start or 0.0, stop.end or 0.0) for stop in route.stops if stop.op == "break"))
    clock = driven = 0.0
    for task, origin, destination in zip(_inbound(tour), tour.path, tour.path[1:], strict=False):
        clock, driven = drive(ends[task], tour.roads.time(origin, destination), driven, breaks, tour.type.rest)
    return clock
