"""What replanning and partial plans need to know of a location problem."""

from dataclasses import replace

from routing.kinds.location.problem import LocationProblem
from routing.kinds.location.tours import Tours, broken_journeys
from routing.kinds.location.verify import stop_for
from routing.model.fleet import TRUCK
from routing.model.plan import Plan, PlanRoute
from routing.model.replanning import LockError, at_their_visits, only


def reusable(problem: LocationProblem, plan: Plan) -> Plan:
    """The customers whose journeys are whole. One that has moved keeps its place in the order."""
    tours, whole = (
        Tours(problem, at_their_visits(plan)).tours,
        {route.vehicle: route.locked for route in plan.routes},
    )
    routes = [
        PlanRoute(t.name, [t.stocking, *(stop_for(t, call) for call in t.calls)], locked=whole[t.name]) for t in tours
    ]
    for tour, route in zip(tours, routes, strict=True):
        if tour.stocking.locked or (tour.kind == TRUCK and (route.locked or any(stop.locked for stop in route.stops))):
            raise LockError(f"{tour.name} has a lock, but only vans and their deliveries can be locked")
    broken = {fault.name for fault in broken_journeys(problem, tours)}
    kept = only(replace(plan, routes=routes), {customer.id for customer in problem.customers} - broken)
    return replace(kept, routes=[route for route in kept.routes if len(route.stops) > 1])
