"""An initial plan as the record of a day: its times are taken as stated, whether or not they hold."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from routing.kinds.inputs import Inputs
from routing.model.itinerary import Activity
from routing.model.plan import ROUTE_TIMES, Plan, PlanRoute, Stop, is_timed, requests_at, work_of
from routing.model.replanning import with_locks
from routing.model.situation import ReplanningError
from routing.model.vehicle import Vehicle, type_named
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.model.periods import Period
from scheduling.model.schedule import Schedule
from scheduling.model.words import moment

EVENTS = tuple(ROUTE_TIMES)
_SECONDS = 2.0  # for finding exact times that round to those of a sheet


class Track(NamedTuple):
    """One vehicle's day."""

    route: PlanRoute
    type: Vehicle
    activities: Sequence[Activity]
    stops: Mapping[str, Stop]  # by task
    breaks: Mapping[str, Sequence[Period]]  # by the task that follows them


class DayRecord(NamedTuple):
    plan: Plan
    schedule: Schedule
    tracks: Sequence[Track]
    holds: bool  # it passed verification, apart from orders that it does not have


def day_record(inputs: Inputs, plan: Plan, types: Sequence[Vehicle], now: float, delayed: Collection[str]) -> DayRecord:
    """The schedule has a task for each event that is `delayed`."""
    kind, plan = inputs.kind, _without_cancelled(plan, inputs.kind.required(inputs.problem), now)
    if plan.routes and all(stop.start is None for route in plan.routes for stop in route.stops):
        raise ReplanningError("the initial plan has no times, so nothing tells what has been done by now")
    problem, exact = kind.as_far_as_served(inputs.problem, plan), None
    if is_timed(plan) and not any(route.moved for route in plan.routes):
        exact = kind.verify(problem, plan, inputs.rulebook, Question(Effort.of(_SECONDS), explain=False)).timed
    spelled = kind.spelled_out(problem, replace(exact or plan, cost=None, tolerance=0.0))
    plan = with_locks(spelled, kind.reusable(problem, plan)) or spelled
    question = Question(Effort.of(0.0), False, dict.fromkeys(delayed, 0.0))
    verdict = kind.verify(problem, _as_exact(plan, kind.on_duty(problem, plan)), inputs.rulebook, question)
    if verdict._schedule is None:
        raise ReplanningError(f"the initial plan does not fit the problem: {verdict.violations[0].message}")
    routes = {route.vehicle: route for route in plan.routes}
    tracks = [_track(routes[vehicle], types, activities) for vehicle, activities, _ in kind.itineraries(problem, plan)]
    return DayRecord(plan, verdict._schedule, tracks, exact is not None)


def _as_exact(plan: Plan, on_duty: Collection[str]) -> Plan:
    """Without the times of routes by which verification would take it for rounded."""
    bare = (PlanRoute(r.vehicle, r.stops, leaves=r.leaves, ends=r.ends) for r in plan.routes)
    return replace(plan, routes=[r if r.vehicle in on_duty else PlanRoute(r.vehicle, r.stops) for r in bare], now=None)


def _track(route: PlanRoute, types: Sequence[Vehicle], activities: Sequence[Activity]) -> Track:
    """A fleet's vehicles may have any name."""
    kept = [activity for activity in activities if activity.op != "depart"]
    stops, breaks = dict(_stops(route, kept)), defaultdict(list)
    for start, end in sorted((stop.start or 0.0, stop.end or 0.0) for stop in route.stops if stop.op == "break"):
        later = (task for task, stop in stops.items() if stop.start is None or stop.start > (start + end) / 2)
        breaks[next(later, kept[-1].task)].append((start, end))
    return Track(route, type_named(route.vehicle, types) or types[0], kept, stops, breaks)


def _without_cancelled(plan: Plan, known: Collection[str], now: float) -> Plan:
    def kept(stop: Stop) -> Stop | None:
        gone = [order for order in requests_at(stop) if order not in known]
        if gone and stop.start is not None and stop.start < now:
            raise ReplanningError(
                f"{stop.op} {gone[0]} was at {moment(stop.start)}, so {gone[0]} must stay in the problem"
            )
        left = [order for order in requests_at(stop) if order in known]
        return stop if not gone else replace(stop, requests=left, end=None) if left else None

    return replace(plan, cost=None, routes=[replace(r, stops=[*filter(None, map(kept, r.stops))]) for r in plan.routes])


def _stops(route: PlanRoute, activities: Sequence[Activity]) -> Iterator[tuple[str, Stop]]:
    """Work at the dock need not be in the plan."""
    stops = iter([stop for stop in work_of(route) if stop.request or stop.place])
    at_doors = {stop.op: stop for stop in route.stops if stop.requests and not stop.place}
    for activity in (activity for activity in activities if activity.op not in EVENTS):
        if activity.at_door:
            unstated = Stop("unload" if activity.op == "unload" else "reload", requests=activity.orders)
            yield activity.task, replace(at_doors.get(unstated.op, unstated), requests=activity.orders)
        else:
            yield activity.task, next(stops)
