"""What replanning and partial plans need to know of a location problem."""

from collections.abc import Collection
from dataclasses import replace

from routing.kinds.location.problem import LocationProblem
from routing.kinds.location.tours import Tours, broken_journeys
from routing.kinds.location.verify import stop_for
from routing.model.fleet import TRUCK
from routing.model.plan import Plan, PlanRoute
from routing.model.replanning import LockError, at_their_visits, only


def required(problem: LocationProblem) -> dict[str, bool]:
    return dict.fromkeys((customer.id for customer in problem.customers), True)


def without(problem: LocationProblem, requests: Collection[str]) -> LocationProblem:
    return replace(problem, customers=[customer for customer in problem.customers if customer.id not in requests])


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
    kept = only(
        replace(plan, routes=routes), required(problem).keys() - {f.name for f in broken_journeys(problem, tours)}
    )
    return replace(kept, routes=[route for route in kept.routes if len(route.stops) > 1])


def shortages(problem: LocationProblem, plan: Plan, requests: Collection[str]) -> dict[str, str | None]:
    return dict.fromkeys(requests, "no satellite, truck and platform were found with room for it")
