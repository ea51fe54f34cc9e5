"""The data of a cross-dock problem."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, field, replace

from routing.kinds.crossdock.dock import DOOR_OPS, AnyDoors, Appointment, Dock, named_doors
from routing.model.fleet import Fleet
from routing.model.load import Load, Measures, require_one_form
from routing.model.network import Network, Roads
from routing.model.vehicle import Vehicle, require_types, type_named
from routing.model.visit import Visit, Visits
from routing.rules.builtin import BuiltIn
from scheduling.model.clock import Clock, Time
from scheduling.model.records import Amount, Id, Many, record, require_unique, suggestion

MOST_DOOR_SKILLS = 63


@record
class Request:
    """A `load` to pick up, bring through the dock and deliver. It is never split.

    Parameters
    ----------
    load
        A number, or amounts by measure, such as ``{"pallets": 12, "kg": 8400}``.
    pickup, delivery
        Each is a `Visit`, or a list of alternatives of which one is made. Without a pickup the request starts
        at the dock, and without a delivery it ends there.
    ready, due
        When one that starts at the dock is on the floor, and when one that ends there must be.
    skills, door_skills
        What every vehicle that carries it must have, and every door that it goes through.
    penalty
        Makes the request optional: the cost of leaving it out.
    tags
        Labels by which a rule can select it.
    remarks
        Text for the driver's sheet.
    """

    id: Id
    load: Load = field(hash=False)
    pickup: Visits | None = None
    delivery: Visits | None = None
    _: KW_ONLY
    ready: Time | None = None
    due: Time | None = None
    skills: Many[Id] = ()
    door_skills: Many[Id] = ()
    penalty: Amount | None = None
    tags: Many[Id] = ()
    remarks: str = ""

    def __post_init__(self) -> None:
        if self.ready is not None and self.pickup:
            raise ValueError("only a request without a pickup has a 'ready'; give the pickup an 'earliest'")
        if self.due is not None and self.delivery:
            raise ValueError("only a request without a delivery has a 'due'; give the delivery a 'latest'")


@record
class CrossDockProblem:
    """Serve the requests at the least cost: distance, time, vehicles, and requests left out.

    Each vehicle drives from its start past its pickups to the dock, unloads what others will deliver,
    reloads what others picked up, makes its deliveries and drives to its end.

    Parameters
    ----------
    vehicles, fleet
        The types of vehicle or, for identical ones, the short form. A day of appointments alone needs neither.
    rules
        Built-in rules, which apply as if they were passed to `solve` and `check`.
    clock
        As in `Schedule`.
    """

    _: KW_ONLY
    name: str = ""
    clock: Clock | None = None
    fleet: Fleet | None = None
    vehicles: Many[Vehicle] = ()
    dock: Dock
    requests: Many[Request] = ()
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        require_unique("request", (request.id for request in self.requests))
        _require_vehicles(self)
        _require_places(self)
        _require_appointments(self)
        require_one_form(
            ((f"the load of request {request.id!r}", request.load) for request in self.requests),
            (
                ("the fleet's capacity" if self.fleet else f"the capacity of vehicle {vehicle.id!r}", vehicle.capacity)
                for vehicle in vehicles_of(self)
            ),
            ((f"{op}.per_unit", getattr(self.dock, op).per_unit) for op in DOOR_OPS),
        )


def vehicles_of(problem: CrossDockProblem) -> list[Vehicle]:
    """The types of vehicle, each with its `start` and `end`. A fleet is one type."""
    if fleet := problem.fleet:
        depot = fleet.depot or problem.dock.place
        own = {name: getattr(fleet, name) for name in ("capacity", "fixed_cost", "earliest", "latest")}
        return [Vehicle("vehicle", depot, end=depot, count=fleet.vehicles, **own)]
    starts = [vehicle.start or problem.dock.place for vehicle in problem.vehicles]
    return [replace(v, start=start, end=v.end or start) for v, start in zip(problem.vehicles, starts, strict=True)]


def type_of(problem: CrossDockProblem, name: str, types: Sequence[Vehicle]) -> Vehicle | None:
    """Which of the `vehicles_of` a problem a plan means by `name`. A fleet's vehicles may have any name."""
    return types[0] if problem.fleet else type_named(name, types)


def measures_of(problem: CrossDockProblem) -> Measures:
    return Measures(request.load for request in problem.requests)


def visits_of(request: Request, op: str) -> Sequence[Visit]:
    """The alternatives for its "pickup" or its "deliver"; none if that end is at the dock."""
    given = request.pickup if op == "pickup" else request.delivery
    return (given,) if isinstance(given, Visit) else given or ()


def routed(problem: CrossDockProblem) -> list[Request]:
    """The requests that need a vehicle."""
    return [request for request in problem.requests if request.pickup or request.delivery]


def appointments_by_request(problem: CrossDockProblem, op: str) -> dict[str, Appointment]:
    """The appointment that brings each request that has one, for "unload"; or that takes it, for "reload"."""
    return {request: a for a in problem.dock.appointments if a.op == op for request in a.requests}


def is_rich(problem: CrossDockProblem) -> bool:
    """Whether it has more than the classic cross-dock: one fleet, one measure, alike doors and two plain ends."""
    dock, requests = problem.dock, problem.requests
    if not problem.fleet or named_doors(dock) or dock.unload_all or dock.appointments:
        return True
    loads = problem.fleet.capacity, dock.unload.per_unit, dock.reload.per_unit, *(r.load for r in requests)
    plain_ends = all(isinstance(v, Visit) and not v.setup for r in requests for v in (r.pickup, r.delivery))
    restricted = any(r.skills or r.door_skills or r.penalty is not None for r in requests)
    return restricted or not plain_ends or not all(isinstance(load, float) for load in loads)


def depot_of(problem: CrossDockProblem) -> str:
    """Of a problem with a fleet."""
    return (problem.fleet and problem.fleet.depot) or problem.dock.place


def with_doors(problem: CrossDockProblem, doors: AnyDoors) -> CrossDockProblem:
    return replace(problem, dock=replace(problem.dock, doors=doors))


def _require_vehicles(problem: CrossDockProblem) -> None:
    if problem.fleet and problem.vehicles:
        raise ValueError("give either a fleet or vehicles")
    if not (problem.fleet or problem.vehicles or problem.dock.appointments):
        raise ValueError("a fleet or vehicles are missing")
    require_types(problem.vehicles, problem.network)
    for vehicle in problem.vehicles:
        for name in (name for name in ("restock", "max_restocks", "open", "always_drives") if getattr(vehicle, name)):
            raise ValueError(f"vehicle {vehicle.id!r}: a cross-dock's vehicles have no {name!r}")


def _require_places(problem: CrossDockProblem) -> None:
    roads = Roads(problem.network)
    roads.require(problem.dock.place, "the dock")
    for vehicle in vehicles_of(problem):
        for place in (vehicle.start, vehicle.end or vehicle.start):
            roads.require(place, "the depot" if problem.fleet else f"vehicle {vehicle.id!r}")
    for request in problem.requests:
        for op, end in (("pickup", "pickup"), ("deliver", "delivery")):
            for visit in visits_of(request, op):
                roads.require(visit.place, f"the {end} of request {request.id!r}")


def _require_appointments(problem: CrossDockProblem) -> None:
    requests, appointments = {request.id: request for request in problem.requests}, problem.dock.appointments
    for op, end in zip(DOOR_OPS, ("pickup", "delivery"), strict=True):
        own = [appointment for appointment in appointments if appointment.op == op]
        require_unique(f"among the {op} appointments, request", (name for a in own for name in a.requests))
        for who, name in ((a.id, name) for a in own for name in a.requests):
            if name not in requests:
                raise ValueError(f"appointment {who!r} has unknown request {name!r}{suggestion(name, requests)}")
            if getattr(requests[name], end):
                raise ValueError(f"appointment {who!r} cannot {op} request {name!r}, which has a {end}")
    booked = {name for appointment in appointments for name in appointment.requests}
    for request in (r for r in problem.requests if not (r.pickup or r.delivery or r.id in booked)):
        raise ValueError(f"request {request.id!r} needs a pickup, a delivery or an appointment")
    skills = {skill for needing in (*problem.requests, *appointments) for skill in needing.door_skills}  # type: ignore[attr-defined]
    if len(skills) > MOST_DOOR_SKILLS:
        raise ValueError(f"{len(skills)} door skills are asked for, and at most {MOST_DOOR_SKILLS} are supported")
    if skills and not named_doors(problem.dock):
        raise ValueError(f"the door skill {min(skills)!r} is asked for, but only named doors have skills")
