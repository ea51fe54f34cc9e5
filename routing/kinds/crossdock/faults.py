"""What can be wrong with a cross-dock plan before any timing."""

from collections import Counter
from collections.abc import Iterator

from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.crossdock.problem import CrossDockProblem, measures_of, type_of, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS, OPS, Tour, label_of
from routing.model.load import Measures
from routing.model.plan import Plan, work_of
from routing.verify.limits import capacity_faults, count_faults, route_faults, skill_faults
from routing.verify.plans import missing_roads
from scheduling.model.records import suggestion, suggestion_or_list
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed


def coverage_faults(problem: CrossDockProblem, plan: Plan, tours: list[Tour]) -> Iterator[Finding]:
    """Faults that leave nothing to time: what is missing, repeated, unknown or out of order, and missing roads."""
    yield from _request_faults(problem, plan)
    types = vehicles_of(problem)
    for route in (route for route in plan.routes if route.stops):
        if type_of(problem, route.vehicle, types) is None:
            hint = suggestion_or_list(route.vehicle, (vehicle.id for vehicle in types), "types")
            yield Finding("unknown", route.vehicle, (), f"vehicle {route.vehicle} is not in the problem{hint}")
        ops = [stop.op for stop in work_of(route)]
        if ops != sorted(ops, key=OPS.index) or any(ops.count(op) > 1 for op in DOOR_OPS):
            steps = "pick up, unload at most once, reload at most once, then deliver"
            yield Finding("order", route.vehicle, (), f"{label_of(problem, route.vehicle)} must {steps}")
    booked = [appointment.id for appointment in problem.dock.appointments]
    for name in (slot.id for slot in plan.appointments if slot.id not in booked):
        yield Finding("unknown", None, (), f"appointment {name} is not in the problem{suggestion(name, booked)}")
    for tour in tours:
        yield from missing_roads(tour.label, tour.path, tour.roads, tour.type.profile)


def vehicle_faults(problem: CrossDockProblem, tours: list[Tour]) -> Iterator[Finding]:
    """Too many vehicles, more than one may carry or drive, and wrong lists of what it unloads and reloads."""
    if problem.fleet is None:
        yield from count_faults(tour.type for tour in tours)
    elif (most := problem.fleet.vehicles) is not None and len(tours) > most:
        message = f"the plan uses {counted(len(tours), 'vehicle')}, but the fleet has {most}"
        yield Finding("fleet", None, (), message, len(tours) - most)
    measures = measures_of(problem)
    for tour in tours:
        yield from _leg_faults(tour, measures)
        stops = sum(len(tour.requests[op]) for op in LEGS)
        yield from route_faults(tour.vehicle, tour.type, tour.distance, stops, tour.label)
        yield from _transfer_faults(tour)


def _request_faults(problem: CrossDockProblem, plan: Plan) -> Iterator[Finding]:
    known = {request.id: request for request in problem.requests}
    stops = [stop for route in plan.routes for stop in route.stops if stop.op in LEGS]
    begun = {stop.request for stop in stops}
    for op, done, end in (("pickup", "picked up", "starts"), ("deliver", "delivered", "ends")):
        visits = Counter(stop.request or "" for stop in stops if stop.op == op)
        for name in dict.fromkeys([*known, *visits]):
            tasks, times = (f"{op} {name}",), visits[name]
            if name not in known:
                hint = suggestion(name, known)
                yield Finding("unknown", None, tasks, f"request {name} is {done}, but is not in the problem{hint}")
            elif not visits_of(known[name], op):
                if times:
                    yield Finding("unknown", None, tasks, f"request {name} is {done}, but it {end} at the dock")
            elif times == 0 and (known[name].penalty is None or name in begun):
                yield Finding("missing", None, tasks, f"request {name} is never {done}")
            elif times > 1:
                yield Finding("repeated", None, tasks, f"request {name} is {done} {times} times", times - 1)
    for stop in (stop for stop in stops if stop.site and stop.request in known):
        task, sites = f"{stop.op} {stop.request}", len(visits_of(known[stop.request or ""], stop.op))
        if 0 < sites < (stop.site or 1):
            yield Finding("site", None, (task,), f"{task} is at site {stop.site}, but has {counted(sites, 'site')}")


def _leg_faults(tour: Tour, measures: Measures) -> Iterator[Finding]:
    for op, leg in zip(LEGS, ("pickup", "delivery"), strict=True):
        requests = tour.requests[op]
        tasks = tuple(tour.task(op, request.id) for request in requests)
        aboard = measures.total(request.load for request in requests), f"on its {leg} leg", tasks
        yield from capacity_faults(tour.vehicle, tour.type, measures, [aboard], tour.label)
        for task, request in zip(tasks, requests, strict=True):
            yield from skill_faults(tour.vehicle, tour.type, task, request.skills, tour.label)


def _transfer_faults(tour: Tour) -> Iterator[Finding]:
    for op in DOOR_OPS:
        needed = sorted(request.id for request in tour.requests[op])
        for stop in (stop for stop in tour.stops[op] if sorted(stop.requests or ()) != needed):
            right, wrong = (listed(requests or ()) or "nothing" for requests in (needed, stop.requests))
            yield Finding("transfer", tour.vehicle, (tour.task(op),), f"{tour.label} must {op} {right}, not {wrong}")
