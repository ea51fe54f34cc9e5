"""What rules see of a cross-dock: each request's ends, its unloading and reloading, and its vehicles' events."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product

from routing.kinds.crossdock.dock import DOOR_OPS, Dock, door_pools, named_doors
from routing.kinds.crossdock.door_uses import appointment_task
from routing.kinds.crossdock.problem import CrossDockProblem, measures_of, routed, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS, OPS, Tour, left_out
from routing.model.plan import Plan
from routing.model.vehicle import type_named, vehicle_name
from routing.rules.operations import EVENTS, Operations, OperationSpec, Placement, RuleError, event_id
from routing.rules.rulebook import Detail

_MOST_DOORS = 500


def operations(problem: CrossDockProblem, plan: Plan | None) -> Operations:
    specs = [*_specs(problem), *_events(problem)]
    return Operations(specs, _vehicles(problem, plan), _door_ids(problem.dock), along_routes=True)


def placements(problem: CrossDockProblem, tours: Sequence[Tour], details: Collection[Detail]) -> dict[str, Placement]:
    found, dock = {}, problem.dock.place
    for tour in tours:
        for op in LEGS:
            for request, visit in zip(tour.requests[op], tour.visits[op], strict=True):
                found[f"{op} {request.id}"] = Placement(tour.task(op, request.id), [tour.vehicle], visit.place)
        for op in DOOR_OPS:
            placement = Placement(tour.task(op), [tour.vehicle], dock, getattr(problem.dock, op).preparation)
            found |= {f"{op} {request.id}": placement for request in tour.requests[op]}
        if "events" in details:
            for event, place in zip(EVENTS, (tour.type.start, dock, dock, tour.end), strict=True):
                placement = Placement(tour.event(event), [tour.vehicle], place)
                found |= {event_id(event, leg, request.id): placement for leg in LEGS for request in tour.requests[leg]}
    skipped = {request.id for request in left_out(problem, tours)}
    for one in problem.dock.appointments:
        placement = Placement(appointment_task(one.id), [], dock)
        found |= {f"{one.op} {name}": placement for name in one.requests if name not in skipped}
    return found


def _vehicles(problem: CrossDockProblem, plan: Plan | None) -> dict[str, list[str]] | None:
    """A fleet's vehicles are alike, so rules can select them by name only in a given `plan`."""
    if problem.fleet:
        return {route.vehicle: [route.vehicle] for route in plan.routes} if plan else None
    types, useful = vehicles_of(problem), 2 * len(routed(problem))
    counts = {vehicle: useful if vehicle.count is None else min(vehicle.count, useful) for vehicle in types}
    fleets = {vehicle.id: [vehicle_name(vehicle, n + 1) for n in range(count)] for vehicle, count in counts.items()}
    for route in plan.routes if plan else ():
        if vehicle := type_named(route.vehicle, types):
            fleets[vehicle.id].append(route.vehicle)
    return {name: [name] for names in fleets.values() for name in names} | fleets


def _door_ids(dock: Dock) -> list[str] | RuleError:
    if named := named_doors(dock):
        return [door.id for door in named]
    if not (pools := door_pools(dock.doors)) or sum(pools) > _MOST_DOORS:
        return RuleError(f"it tells doors apart, so the dock needs named doors, or a count of up to {_MOST_DOORS}")
    return [str(number + 1) for number in range(sum(pools))]


def _specs(problem: CrossDockProblem) -> Iterator[OperationSpec]:
    measures = measures_of(problem)
    booked = {(one.op, name) for one in problem.dock.appointments for name in one.requests}
    for request in problem.requests:
        about, specs = (request.id, request.tags, measures.size(request.load)), {}
        for leg, op in zip(LEGS, DOOR_OPS, strict=True):
            if places := list(dict.fromkeys(visit.place for visit in visits_of(request, leg))):
                service = min(visit.service for visit in visits_of(request, leg))
                specs[leg] = OperationSpec(f"{leg} {request.id}", leg, *about, places, leg=leg, duration=service)
            if places or (op, request.id) in booked:
                spec = OperationSpec(f"{op} {request.id}", op, *about, [problem.dock.place], leg=leg, at_door=True)
                handling = measures.time(getattr(problem.dock, op).per_unit, request.load)
                specs[op] = spec._replace(vehicles=() if (op, request.id) in booked else None, duration=handling)
        yield from (specs[op] for op in OPS if op in specs)


def _events(problem: CrossDockProblem) -> Iterator[OperationSpec]:
    measures, types, dock = measures_of(problem), vehicles_of(problem), [problem.dock.place]
    starts, ends = sorted({one.start for one in types}), sorted({one.end or one.start for one in types})
    for request, leg in product(problem.requests, LEGS):
        about = request.id, request.tags, measures.size(request.load)
        for event, places in zip(EVENTS, (starts, dock, dock, ends), strict=True) if visits_of(request, leg) else ():
            yield OperationSpec(event_id(event, leg, request.id), event, *about, places, leg=leg)
