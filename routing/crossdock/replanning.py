"""What replanning and partial plans need to know of a cross-dock."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from routing.crossdock.problem import CrossDockProblem, Request
from routing.crossdock.tours import OPS, tours_of
from routing.plan import Plan
from routing.replanning import LockError, only
from scheduling.scale import TOLERANCE
from scheduling.words import counted, number


def salvage(problem: CrossDockProblem, plan: Plan) -> Plan:
    """The requests that are picked up once and delivered once."""
    for route in (route for route in plan.routes if any(stop.locked and not stop.request for stop in route.stops)):
        raise LockError(f"vehicle {route.vehicle}: work at the dock follows from pickups and deliveries, so lock those")
    stops = Counter((stop.op, stop.request) for route in plan.routes for stop in route.stops)
    whole = only(plan, {r.id for r in problem.requests if stops["pickup", r.id] == stops["deliver", r.id] == 1})
    in_order = (
        sorted((s for s in route.stops if s.op in OPS), key=lambda s: OPS.index(s.op)) for route in whole.routes
    )
    return replace(whole, routes=[replace(r, stops=stops) for r, stops in zip(whole.routes, in_order, strict=True)])


def shortages(problem: CrossDockProblem, plan: Plan, requests: Collection[str]) -> dict[str, str | None]:
    """Why the fleet has no place for each of these requests; None if a vehicle is idle."""
    tours, fleet = tours_of(problem, plan), problem.fleet
    if fleet.vehicles is None or len(tours) < fleet.vehicles:
        return dict.fromkeys(requests)
    room = fleet.capacity - max(min((tour.load(op) for tour in tours), default=fleet.capacity) for op in OPS[::3])

    def cause(request: Request) -> str:
        lack = (
            f"room for its load of {number(request.load)}"
            if request.load > room + TOLERANCE
            else "both the room and the time"
        )
        return f"the fleet of {counted(len(tours), 'vehicle')} is in use, and none has {lack}"

    return {request.id: cause(request) for request in problem.requests if request.id in requests}
