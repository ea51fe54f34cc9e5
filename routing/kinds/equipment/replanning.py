"""What replanning and partial plans need to know of an equipment problem."""

from collections.abc import Collection
from dataclasses import replace

from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.equipment.tours import Tours
from routing.model.plan import Plan
from routing.model.replanning import LockError, at_their_visits, only


def reusable(problem: EquipmentProblem, plan: Plan) -> Plan:
    """The stops of the requests that are still delivered and collected on the right days."""
    if any(stop.locked and not stop.request for route in plan.routes for stop in route.stops):
        raise LockError("a return to the depot can be locked only with its whole route")
    plan = at_their_visits(plan)
    kept = only(plan, {r.id for r in problem.requests} - {fault.name for fault in Tours(problem, plan).broken()})
    tours = {tour.name: tour for tour in Tours(problem, kept).tours}
    locked = {(stop.op, stop.request) for route in kept.routes for stop in route.stops if stop.locked}
    routes = [
        replace(route, stops=[replace(s, locked=(s.op, s.request) in locked) for s in tours[route.vehicle].stops])
        for route in kept.routes
        if route.vehicle in tours
    ]
    return replace(kept, routes=routes)


def shortages(problem: EquipmentProblem, plan: Plan, requests: Collection[str]) -> dict[str, str | None]:
    scarce = {tool.id for tool in problem.tools if tool.available is not None}
    return {
        r.id: f"no days were found on which {r.count} of tool {r.tool} are free" if r.tool in scarce else None
        for r in problem.requests
        if r.id in requests
    }
