"""What replanning and partial plans need to know of a cross-dock."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.kinds.crossdock.tours import OPS, tours_of
from routing.model.plan import Plan, Stop
from routing.model.replanning import LockError, locked_stops, only
from routing.model.visit import Visit
from scheduling.model.scale import TOLERANCE
from scheduling.model.words import counted, number


def reusable(problem: CrossDockProblem, plan: Plan) -> Plan:
    """The stops of the requests that are picked up once and delivered once, in the order of their ops."""
    for route in (route for route in plan.routes if any(stop.locked and not stop.request for stop in route.stops)):
        raise LockError(f"vehicle {route.vehicle}: work at the dock follows from pickups and deliveries, so lock those")
    stops = Counter((stop.op, stop.request) for route in plan.routes for stop in route.stops)
    whole = only(plan, {r.id for r in problem.requests if stops["pickup", r.id] == stops["deliver", r.id] == 1})
    routes = [replace(route, stops=sorted(route.stops, key=lambda stop: OPS.index(stop.op))) for route in whole.routes]
    return replace(whole, routes=routes)


def locked_part(problem: CrossDockProblem, plan: Plan) -> tuple[CrossDockProblem, Plan]:
    """Relax each end of a request that is not locked: it moves to the dock, on the vehicle of the locked end."""
    locked = {(stop.op, stop.request) for stop in locked_stops(plan) if stop.request}
    free, other = Visit(problem.dock.place, earliest=problem.fleet.earliest), {"pickup": OPS[3], "deliver": OPS[0]}
    requests = []
    for request in problem.requests:
        pickup = request.pickup if ("pickup", request.id) in locked else free
        delivery = request.delivery if ("deliver", request.id) in locked else free
        requests.append(replace(request, pickup=pickup, delivery=delivery))
    routes = []
    for route in plan.routes:
        held = [stop for stop in route.stops if (stop.op, stop.request) in locked]
        ends = [Stop(other[s.op], s.request) for s in held if (other[s.op], s.request) not in locked]
        pickups, deliveries = ([stop for stop in (*held, *ends) if stop.op == op] for op in OPS[::3])
        routes.append(replace(route, stops=[*pickups, *sorted(deliveries, key=held.__contains__)]))
    return replace(problem, requests=requests), replace(plan, routes=routes)


def shortages(problem: CrossDockProblem, plan: Plan, requests: Collection[str]) -> dict[str, str | None]:
    """Why the fleet has no place for each of these requests; None if a vehicle is idle."""
    tours, fleet = tours_of(problem, plan), problem.fleet
    if fleet.vehicles is None or len(tours) < fleet.vehicles:
        return dict.fromkeys(requests)
    room = fleet.capacity - max(min((tour.load(op) for tour in tours), default=fleet.capacity) for op in OPS[::3])

    def cause(request: Request) -> str:
        too_large = request.load > room + TOLERANCE
        lack = f"room for its load of {number(request.load)}" if too_large else "both the room and the time"
        return f"the fleet of {counted(len(tours), 'vehicle')} is in use, and none has {lack}"

    return {request.id: cause(request) for request in problem.requests if request.id in requests}
