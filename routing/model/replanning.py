"""Warm starts: the part of an earlier plan that can be reused, and what in it is locked."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from routing.model.plan import COUPLINGS, Plan, PlanRoute, Stop, requests_at, served, work_of
from scheduling.model.records import suggestion


class LockError(ValueError):
    """A lock cannot be kept."""


class UnplacedError(LockError):
    """The locked stops fit, but no place was found for the other stops of their requests."""


class InitialPlan(NamedTuple):
    """A warm start."""

    plan: Plan  # only whole journeys of requests that the problem still has
    verified: Plan | None  # with all of its times, if it serves the problem as it is


def required_requests(problem: Any, field: str = "requests") -> dict[str, bool]:
    """For each request that `field` lists, whether it must be served: one with a penalty need not be."""
    return {request.id: getattr(request, "penalty", None) is None for request in getattr(problem, field)}


def without_requests(problem: Any, requests: Collection[str], field: str = "requests") -> Any:
    return replace(problem, **{field: [request for request in getattr(problem, field) if request.id not in requests]})


def lock(plan: Plan, names: Iterable[str]) -> Plan:
    """Lock the routes of the vehicles, and the stops such as "pickup 7", that have these `names`."""
    spelled_out = {f"vehicle {route.vehicle}": route.vehicle for route in plan.routes}
    names = {name if name in spelled_out.values() else spelled_out.get(name, name) for name in names}
    known = {name for route in plan.routes for name in (route.vehicle, *map(_name, route.stops))}
    for name in sorted(names - known):
        raise LockError(f"the initial plan has no vehicle or stop {name!r} to lock{suggestion(name, known)}")
    routes = []
    for route in plan.routes:
        stops = [replace(stop, locked=True) if _name(stop) in names else stop for stop in route.stops]
        routes.append(replace(route, stops=stops, locked=route.locked or route.vehicle in names))
    return replace(plan, routes=routes)


def locked_stops(plan: Plan) -> list[Stop]:
    return [stop for route in plan.routes for stop in route.stops if route.locked or stop.locked]


def only(plan: Plan, requests: Collection[str]) -> Plan:
    """The plan for these requests alone, without what their absence may outdate: its cost, ends, shifts and doors."""

    def kept(stop: Stop) -> Stop | None:
        left = [request for request in requests_at(stop) if request in requests]
        if requests_at(stop) and not left:
            return None
        return replace(stop, requests=left if stop.requests else None, end=None, door=None, door_id=None)

    routes = [replace(r, stops=list(filter(None, map(kept, work_of(r)))), leaves=None, ends=None) for r in plan.routes]
    return Plan(kind=plan.kind, clock=plan.clock, routes=routes)


def at_their_visits(plan: Plan) -> Plan:
    """The plan without the places of its requests, so that one that has moved keeps its position in its route."""
    routes = [replace(r, stops=[replace(s, place=None) if s.request else s for s in r.stops]) for r in plan.routes]
    return replace(plan, routes=routes)


def require_locks_in(kept_plan: Plan, given: Plan, known: Collection[str]) -> None:
    """Raise unless each locked stop of `given` is still in `kept_plan`, or its request is no longer `known`."""
    kept = served(kept_plan)
    for stop in locked_stops(given):
        for request in (request for request in requests_at(stop) if request in known and request not in kept):
            raise LockError(f"{stop.op} {request} is locked, but the initial plan has no valid journey for {request}")


def with_locks(plan: Plan, start: Plan) -> Plan | None:
    """The plan with the locks of `start` marked in it; None if it does not keep them."""
    routes = {route.vehicle: route for route in plan.routes}
    for old in start.routes:
        wanted = [_identity(stop) for stop in old.stops if (old.locked or stop.locked) and _has_own_place(stop)]
        if not (wanted or old.locked):
            continue
        new = routes.get(old.vehicle, PlanRoute(old.vehicle, [], day=old.day))
        found = [_identity(stop) for stop in new.stops if _has_own_place(stop)]
        if new.day != old.day or wanted != [stop for stop in found if old.locked or stop in wanted]:
            return None
        stops = [replace(stop, locked=not old.locked and _identity(stop) in wanted) for stop in new.stops]
        routes[old.vehicle] = replace(new, stops=stops, locked=old.locked)
    return replace(plan, routes=list(routes.values()))


def _name(stop: Stop) -> str:
    subject = (stop.request or stop.body or stop.place) if stop.requests is None else ", ".join(stop.requests)
    return f"{stop.op} {subject}"


def _identity(stop: Stop) -> tuple[object, ...]:
    return stop.op, *requests_at(stop), stop.place, stop.body, stop.op in COUPLINGS and stop.stay


def _has_own_place(stop: Stop) -> bool:
    """False for breaks and for work at a cross-dock, which follow from the pickups and the deliveries."""
    return stop.op != "break" and (stop.requests is None or stop.place is not None)
