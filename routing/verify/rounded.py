"""Verify a plan whose times are rounded, or whose stops were moved: a driver sheet, or a published solution."""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from routing.model.itinerary import Itinerary
from routing.model.plan import ROUTE_TIMES, Plan, PlanRoute, requests_at, routes_only, work_of
from routing.verify.plans import faulty
from scheduling.check import Question
from scheduling.model.rounded import RoundedTimes, StatedTime
from scheduling.model.shifts import shifts_of
from scheduling.model.verdict import Finding, Repair, Verdict

Verify = Callable[[Plan, Question], Verdict]

_ANY_ORDER = ("window", "door", "resource", "hours", "duration")  # faults that the order of stops cannot cause


def is_rounded(plan: Plan, on_duty: Collection[str] = (), with_events: bool = False) -> bool:
    """Whether the plan has a tolerance, times of its routes, or moved stops, as one from a driver sheet does.

    Any plan may say when the vehicles `on_duty` leave and end; and under rules `with_events`, all times of its routes.
    """
    stated = (_route_times(r).keys() - ({"leave", "end"} if r.vehicle in on_duty else set()) for r in plan.routes)
    return bool(plan.tolerance) or any(route.moved for route in plan.routes) or (any(stated) and not with_events)


def verify_rounded(plan: Plan, itineraries: Sequence[Itinerary], verify: Verify, question: Question) -> Verdict:
    """Find exact times that round to the stated ones, and answer the question about those."""
    times = RoundedTimes(list(_stated_times(plan, itineraries)), plan.tolerance)
    stated = verify(_without_stated_times(plan), replace(question, rounded=times, delays={}, explain=False))
    if stated.status == "feasible":
        return verify(stated.timed, question)
    if stated.status == "unknown":
        return stated
    vehicles = {route.vehicle for route in plan.routes if route.moved}
    moved = {activity.task for route in itineraries for activity in route.activities if route.vehicle in vehicles}
    activities = (activity for route in itineraries for activity in route.activities)
    elastic = {a.task for a in activities if a.at_door or (a.has_setup and a.task in moved)}
    edits = [finding for finding in stated.violations if not (moved and _is_stale(finding, moved, elastic))]
    anew = verify(routes_only(plan), question if moved and not edits else replace(question, delays={}))
    if moved and not edits:
        return replace(anew, summary=f"Stops were moved, so the plan was timed anew. {anew.summary}")
    if not edits and question.explain and stated._schedule and shifts_of(stated._schedule):
        stated = verify(_without_stated_times(plan), replace(question, rounded=times, delays={}))
    verdict = replace(faulty(edits), _schedule=stated._schedule) if edits else _contradictory(stated)
    if anew.status == "feasible" and anew._schedule:
        repair = Repair("keep the routes, and choose times and doors afresh: empty Start, End and Door", anew._schedule)
        return replace(verdict, repairs=(repair,))
    if anew.conflict:
        summary = f"{verdict.summary} No other times work either. {anew.summary}"
        return replace(verdict, summary=summary, conflict=anew.conflict, minimal=anew.minimal)
    return verdict


def _contradictory(stated: Verdict) -> Verdict:
    message = "no times that round to the given ones meet all constraints"
    if any(finding.kind in ("break", "rest") for finding in stated.conflict):
        message += f": {stated.summary.removesuffix('.')}"
    return replace(faulty([Finding("start", None, (), message)]), _schedule=stated._schedule)


def _is_stale(finding: Finding, moved: set[str], elastic: set[str]) -> bool:
    """Whether a fault may be due to the moved stops. A move changes setups, and what any vehicle does at the dock."""
    if finding.kind == "transfer" or (finding.kind == "duration" and elastic.issuperset(finding.tasks)):
        return True
    return finding.kind not in _ANY_ORDER and not moved.isdisjoint(finding.tasks)


def _route_times(route: PlanRoute) -> dict[str, float]:
    return {op: time for op, name in ROUTE_TIMES.items() if (time := getattr(route, name)) is not None}


def _stated_times(plan: Plan, itineraries: Sequence[Itinerary]) -> Iterator[StatedTime]:
    """Stops and tasks are paired by vehicle, operation and order, and then in their sequence."""
    tasks = defaultdict[tuple[str, str, str | None], deque[str]](deque)
    for vehicle, activities, _ in itineraries:
        for activity in activities:
            for order in activity.orders or [None]:  # type: ignore[list-item]
                tasks[vehicle, activity.op, order].append(activity.task)
    for route in plan.routes:
        for op, time in _route_times(route).items():
            yield from (StatedTime(task, time, time) for task in tasks[route.vehicle, op, None])
        for stop in work_of(route):
            queues = [tasks[route.vehicle, stop.op, order] for order in requests_at(stop) or [None]]  # type: ignore[list-item]
            own = dict.fromkeys(queue.popleft() for queue in queues if queue)
            yield from (StatedTime(task, stop.start, stop.end) for task in own if stop.start is not None)


def _without_stated_times(plan: Plan) -> Plan:
    """Breaks stay, as they are no tasks, and so do an exact leaving and ending, which settle the price of time."""
    routes = []
    for route in plan.routes:
        stops = [stop if stop.op == "break" else replace(stop, start=None, end=None) for stop in route.stops]
        leaves, ends = (None, None) if plan.tolerance else (route.leaves, route.ends)
        routes.append(PlanRoute(route.vehicle, stops, day=route.day, leaves=leaves, ends=ends))
    return replace(plan, routes=routes, tolerance=0.0)
