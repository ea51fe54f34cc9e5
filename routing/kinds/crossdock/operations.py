"""What rules see of a cross-dock: for each request, its ends and its unloading and reloading."""

from collections.abc import Iterator, Sequence

from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.crossdock.door_uses import appointment_task
from routing.kinds.crossdock.problem import CrossDockProblem, measures_of, routed, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS, Tour, left_out
from routing.model.plan import Plan
from routing.model.vehicle import type_named, vehicle_name
from routing.rules.operations import Operations, OperationSpec, Placement


def operations(problem: CrossDockProblem, plan: Plan | None) -> Operations:
    """A fleet's vehicles are alike, so rules can select them by name only in a given `plan`."""
    if problem.fleet:
        return Operations(_specs(problem), {route.vehicle: [route.vehicle] for route in plan.routes} if plan else None)
    types, useful = vehicles_of(problem), 2 * len(routed(problem))
    counts = {vehicle: useful if vehicle.count is None else min(vehicle.count, useful) for vehicle in types}
    fleets = {vehicle.id: [vehicle_name(vehicle, n + 1) for n in range(count)] for vehicle, count in counts.items()}
    for route in plan.routes if plan else ():
        if vehicle := type_named(route.vehicle, types):
            fleets[vehicle.id].append(route.vehicle)
    return Operations(_specs(problem), {name: [name] for names in fleets.values() for name in names} | fleets)


def placements(problem: CrossDockProblem, tours: Sequence[Tour]) -> dict[str, Placement]:
    found, dock = {}, problem.dock.place
    for tour in tours:
        for op in LEGS:
            for request, visit in zip(tour.requests[op], tour.visits[op], strict=True):
                found[f"{op} {request.id}"] = Placement(tour.task(op, request.id), [tour.vehicle], visit.place)
        for op in DOOR_OPS:
            found |= {f"{op} {r.id}": Placement(tour.task(op), [tour.vehicle], dock) for r in tour.requests[op]}
    skipped = {request.id for request in left_out(problem, tours)}
    for one in problem.dock.appointments:
        placement = Placement(appointment_task(one.id), [], dock)
        found |= {f"{one.op} {name}": placement for name in one.requests if name not in skipped}
    return found


def _specs(problem: CrossDockProblem) -> Iterator[OperationSpec]:
    measures = measures_of(problem)
    booked = {(one.op, name) for one in problem.dock.appointments for name in one.requests}
    for request in problem.requests:
        pickups, deliveries = (list(dict.fromkeys(visit.place for visit in visits_of(request, op))) for op in LEGS)
        unloads, reloads = (
            [problem.dock.place] if leg or (op, request.id) in booked else []
            for op, leg in zip(DOOR_OPS, (pickups, deliveries), strict=True)
        )
        for op, places in (("pickup", pickups), ("unload", unloads), ("reload", reloads), ("deliver", deliveries)):
            if places:
                load, vehicles = measures.size(request.load), () if (op, request.id) in booked else None
                yield OperationSpec(f"{op} {request.id}", op, request.id, request.tags, load, places, vehicles=vehicles)
