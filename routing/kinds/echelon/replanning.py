"""What replanning and partial plans need to know of a two-echelon problem."""

from dataclasses import replace

from routing.kinds.echelon.problem import EchelonProblem
from routing.kinds.echelon.tours import Tours
from routing.kinds.echelon.verify import stop_for
from routing.model.fleet import TRUCK
from routing.model.plan import Plan, PlanRoute
from routing.model.replanning import LockError, at_their_visits, only


def reusable(problem: EchelonProblem, plan: Plan) -> Plan:
    """The stops of the requests whose journeys are whole."""
    found, whole = Tours(problem, at_their_visits(plan)), {route.vehicle: route.locked for route in plan.routes}
    for tour in found.tours:
        if (tour.kind == TRUCK and whole[tour.name]) or any(call.satellite and call.stop.locked for call in tour.calls):
            raise LockError(f"{tour.name} has a lock, but only vans and their deliveries can be locked")
    routes = [PlanRoute(tour.name, list(map(stop_for, tour.calls)), locked=whole[tour.name]) for tour in found.tours]
    kept = only(replace(plan, routes=routes), {r.id for r in problem.requests} - {fault.name for fault in found.broken})
    return replace(kept, routes=[route for route in kept.routes if route.stops])
