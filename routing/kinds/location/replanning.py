"""What replanning and partial plans need to know of a location problem."""

from dataclasses import replace

from routing.kinds.location.problem import LocationProblem
from routing.kinds.location.tours import Tours, broken_journeys
from routing.kinds.location.verify import steps_of
from routing.model.fleet import TRUCK
from routing.model.plan import Plan, PlanRoute
from routing.model.replanning import LockError, at_their_visits, only


def reusable(problem: LocationProblem, plan: Plan) -> Plan:
    """The stops of the customers whose journeys are whole. One that has moved keeps its position in its route."""
    tours = Tours(problem, at_their_visits(plan)).tours
    whole = {route.vehicle: route.locked for route in plan.routes}
    routes = [PlanRoute(tour.name, [stop for _, stop in steps_of(tour)], locked=whole[tour.name]) for tour in tours]
    for tour, route in zip(tours, routes, strict=True):
        if tour.stocking.locked or (tour.kind == TRUCK and (route.locked or any(stop.locked for stop in route.stops))):
            raise LockError(f"{tour.name} has a lock, but only vans and their deliveries can be locked")
    broken = {fault.name for fault in broken_journeys(problem, tours)}
    kept = only(replace(plan, routes=routes), {customer.id for customer in problem.customers} - broken)
    return replace(kept, routes=[route for route in kept.routes if len(route.stops) > 1])
