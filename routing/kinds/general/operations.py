"""What rules see of a general problem: each order's pickup and delivery, and the transfers it may make."""

from collections.abc import Iterator

from routing.kinds.general.problem import GeneralProblem, Order, measures_of
from routing.kinds.general.queries import departures_open_to, sites_of, transfers_open_to, vehicle_names
from routing.kinds.general.tours import Tour, operation_id, vehicle_named
from routing.model.plan import Plan
from routing.rules.operations import Operations, OperationSpec, Placement


def operations(problem: GeneralProblem, plan: Plan | None) -> Operations:
    fleets = {vehicle.id: vehicle_names(problem, vehicle) for vehicle in problem.vehicles}
    for name, vehicle in filter(None, (vehicle_named(problem, route.vehicle) for route in plan.routes)) if plan else ():
        fleets[vehicle.id].append(name)
    vehicles = {name: [name] for names in fleets.values() for name in names} | fleets
    size = measures_of(problem).size
    specs = (spec for order in problem.orders for spec in _specs(problem, order, size(order.load)))
    return Operations(specs, vehicles, along_routes=True)


def placements(tours: list[Tour]) -> dict[str, Placement]:
    placed: dict[str, Placement] = {}
    for tour in tours:
        for call in tour.calls:
            others = placed[call.task].vehicles if call.task in placed else ()
            placed[call.task] = Placement(call.task, (*others, tour.name), call.site.place)
    return placed


def _specs(problem: GeneralProblem, order: Order, size: float) -> Iterator[OperationSpec]:
    about = order.id, order.tags, size
    for op in ("pickup", "deliver"):
        if places := [site.place for site in sites_of(order, op)]:
            service = min(site.service for site in sites_of(order, op))
            yield OperationSpec(operation_id(op, order.id), op, *about, places, crew=order.crew, duration=service)
    points = [point.place for point in problem.transfer_points]
    departures = departures_open_to(problem, order)
    points += dict.fromkeys(site.place for d in departures for site in (d.origin, d.destination))
    for transfer in range(1, transfers_open_to(problem, order) + 1):
        for op in ("unload", "reload"):
            yield OperationSpec(operation_id(op, order.id, transfer), op, *about, points, transfer)
