"""What replanning and partial plans need to know of an equipment problem."""

from collections.abc import Collection
from dataclasses import replace
from itertools import count
from math import inf

from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.equipment.tours import Tours
from routing.kinds.equipment.verify import limit_faults
from routing.model.plan import Op, Plan, PlanRoute, Stop
from routing.model.replanning import LockError, at_their_visits, only

_ENDS: tuple[tuple[Op, Op, int], ...] = ("deliver", "pickup", 1), ("pickup", "deliver", -1)


def reusable(problem: EquipmentProblem, plan: Plan) -> Plan:
    """The stops of the requests that are still delivered and collected on the right days."""
    if any(stop.locked and not stop.request for route in plan.routes for stop in route.stops):
        raise LockError("a return to the depot can be locked only with its whole route")
    plan = _with_free_ends_apart(problem, at_their_visits(plan))
    kept = only(plan, {r.id for r in problem.requests} - {fault.name for fault in Tours(problem, plan).broken()})
    tours = {tour.name: tour for tour in Tours(problem, kept).tours}
    locked = {(stop.op, stop.request) for route in kept.routes for stop in route.stops if stop.locked}
    routes = [
        replace(route, stops=[replace(s, locked=(s.op, s.request) in locked) for s in tours[route.vehicle].stops])
        for route in kept.routes
        if route.vehicle in tours
    ]
    return replace(kept, routes=routes)


def _with_free_ends_apart(problem: EquipmentProblem, plan: Plan) -> Plan:
    """The unlocked end of a locked request gets a vehicle of its own if its day is wrong, or its route too much."""
    held = {(s.op, s.request): r.day or 0 for r in plan.routes for s in r.stops if s.request and (r.locked or s.locked)}
    due = {
        (other, r.id): day
        for r in problem.requests
        for op, other, sign in _ENDS
        if (op, r.id) in held and (other, r.id) not in held and (day := held[op, r.id] + sign * r.days) > 0
    }
    if not due:
        return plan
    unfit = _unfit(problem, plan) & _unfit(problem, only(plan, {request for _, request in held}))
    fine = {(s.op, s.request): r.day for r in plan.routes if r.vehicle not in unfit for s in r.stops}
    moved = {end: day for end, day in due.items() if fine.get(end) != day}
    routes = [replace(r, stops=[s for s in r.stops if (s.op, s.request) not in moved]) for r in plan.routes]
    for end, day in moved.items():
        names = (f"vehicle {number} on day {day}" for number in count(1))
        name = next(name for name in names if all(route.vehicle != name for route in routes))
        routes.append(PlanRoute(name, [Stop(*end)], day=day))
    return replace(plan, routes=routes)


def _unfit(problem: EquipmentProblem, plan: Plan) -> set[str | None]:
    found = Tours(problem, plan)
    return {fault.name for fault in limit_faults(problem, found)} | {t.name for t in found.tours if t.distance == inf}


def shortages(problem: EquipmentProblem, plan: Plan, requests: Collection[str]) -> dict[str, str | None]:
    scarce = {tool.id for tool in problem.tools if tool.available is not None}
    return {
        r.id: f"no days were found on which {r.count} of tool {r.tool} are free" if r.tool in scarce else None
        for r in problem.requests
        if r.id in requests
    }
