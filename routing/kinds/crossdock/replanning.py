"""What replanning and partial plans need to know of a cross-dock."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from routing.kinds.crossdock.problem import CrossDockProblem, is_rich, routed, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS, OPS, tours_of
from routing.model.plan import Plan, Stop
from routing.model.replanning import LockError, locked_stops, only
from routing.model.visit import Visit


def required(problem: CrossDockProblem) -> dict[str, bool]:
    """For each request, whether a vehicle must serve it."""
    needed = {request.id for request in routed(problem) if request.penalty is None}
    return {request.id: request.id in needed for request in problem.requests}


def without(problem: CrossDockProblem, requests: Collection[str]) -> CrossDockProblem:
    """The problem without these requests, which their appointments no longer bring or take."""
    kept = [replace(a, requests=[r for r in a.requests if r not in requests]) for a in problem.dock.appointments]
    dock = replace(problem.dock, appointments=kept)
    return replace(problem, dock=dock, requests=[r for r in problem.requests if r.id not in requests])


def reusable(problem: CrossDockProblem, plan: Plan) -> Plan:
    """The stops of the requests whose ends are each served once by a known vehicle, in the order of their ops."""
    for route in (route for route in plan.routes if any(stop.locked and not stop.request for stop in route.stops)):
        raise LockError(f"vehicle {route.vehicle}: work at the dock follows from pickups and deliveries, so lock those")
    tours = tours_of(problem, plan)
    stated = Counter((stop.op, stop.request) for route in plan.routes for stop in route.stops)
    valid = Counter((op, request.id) for tour in tours for op in LEGS for request in tour.requests[op])
    ends = {r.id: [(op, bool(visits_of(r, op))) for op in LEGS] for r in routed(problem)}
    whole = only(plan, {r for r, own in ends.items() if all(stated[op, r] == valid[op, r] == n for op, n in own)})
    known = {tour.vehicle for tour in tours}
    routes = [
        route for route in whole.routes if problem.fleet or route.vehicle in known or (not route.stops and route.locked)
    ]
    return replace(whole, routes=[replace(r, stops=sorted(r.stops, key=lambda s: OPS.index(s.op))) for r in routes])


def locked_part(problem: CrossDockProblem, plan: Plan) -> tuple[CrossDockProblem, Plan]:
    """Relax each end of a request that is not locked: it moves to the dock, on the vehicle of the locked end.

    On a rich day that could take a stop, a door or a skill too many, so nothing is relaxed there.
    """
    if is_rich(problem):
        return problem, plan
    locked = {(stop.op, stop.request) for stop in locked_stops(plan) if stop.request}
    free = Visit(problem.dock.place, earliest=vehicles_of(problem)[0].earliest)
    other = {"pickup": LEGS[1], "deliver": LEGS[0]}
    requests = []
    for request in problem.requests:
        pickup = request.pickup if ("pickup", request.id) in locked else free
        delivery = request.delivery if ("deliver", request.id) in locked else free
        requests.append(replace(request, pickup=pickup, delivery=delivery))
    routes = []
    for route in plan.routes:
        held = [stop for stop in route.stops if (stop.op, stop.request) in locked]
        ends = [Stop(other[s.op], s.request) for s in held if (other[s.op], s.request) not in locked]
        pickups, deliveries = ([stop for stop in (*held, *ends) if stop.op == op] for op in LEGS)
        routes.append(replace(route, stops=[*pickups, *sorted(deliveries, key=held.__contains__)]))
    return replace(problem, requests=requests), replace(plan, routes=routes)
