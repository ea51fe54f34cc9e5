"""What replanning and partial plans need to know of a general problem."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from routing.kinds.general.journeys import Journeys
from routing.kinds.general.problem import GeneralProblem, Order, measures_of
from routing.kinds.general.queries import can_serve, fits
from routing.kinds.general.timing import stop_for
from routing.kinds.general.tours import Tours, vehicle_named
from routing.model.plan import Plan, PlanRoute
from routing.model.replanning import LockError, only
from routing.model.vehicle import Vehicle


def reusable(problem: GeneralProblem, plan: Plan) -> Plan:
    """The orders with a whole journey, with every name and site spelled out."""
    locked = {}
    for route in (route for route in plan.routes if route.locked or any(stop.locked for stop in route.stops)):
        if (found := vehicle_named(problem, route.vehicle)) is None:
            raise LockError(f"the initial plan locks stops of {route.vehicle!r}, which is not in the fleet")
        locked[found[0]] = route.locked
    tours = Tours(problem, plan).tours
    routes = {name: PlanRoute(name, [], locked=True) for name, whole in locked.items() if whole}
    for tour in tours:
        stops = [replace(stop_for(call), locked=call.stop.locked and bool(call.order)) for call in tour.calls]
        routes[tour.name] = PlanRoute(tour.name, stops, locked=locked.get(tour.name, False))
    whole = {order.id for order in problem.orders} - Journeys(problem, tours).broken
    return only(replace(plan, routes=list(routes.values())), whole)


def shortages(problem: GeneralProblem, plan: Plan, orders: Collection[str]) -> dict[str, str | None]:
    """Why the fleet has no place for each of these orders; None if a vehicle that could take it is idle."""
    used = Counter(tour.vehicle.id for tour in Tours(problem, plan).tours)
    idle = [vehicle for vehicle in problem.vehicles if vehicle.count is None or used[vehicle.id] < vehicle.count]
    busy = "the vehicles that could take it are in use, and none has both the room and the time"
    if any(vehicle.max_distance is not None or vehicle.max_stops is not None for vehicle in problem.vehicles):
        busy += " within its limits on distance and stops"
    measures = measures_of(problem)

    def could_take(vehicle: Vehicle, order: Order) -> bool:
        room = fits(measures.amounts(order.load), measures.limits(vehicle.capacity))
        return room and can_serve(vehicle, order) and vehicle.max_stops != 0

    return {o.id: None if any(could_take(v, o) for v in idle) else busy for o in problem.orders if o.id in orders}
