"""A plan: which vehicle does what, in which order and, optionally, when."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, field, replace
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field
from pydantic_core import PydanticKnownError

from scheduling.loading.floor import Position
from scheduling.model.clock import Clock, Time, offset
from scheduling.model.records import Amount, Flag, Id, Many, record, require_unique
from scheduling.model.words import listed

Op = Literal["pickup", "unload", "reload", "deliver", "restock", "visit", "detach", "attach", "break"]
Day = Annotated[int, Field(strict=True, ge=1, le=1000)]
COUPLINGS: tuple[Op, ...] = ("detach", "attach")
DEFAULT_KIND = "crossdock"  # of a plan or a driver sheet that does not tell its own

_FIELDS = {  # by op: the field that it needs, and then those that it may have
    "pickup": ("request", "place", "site", "body", "stay"),
    "deliver": ("request", "place", "site", "body", "stay"),
    "unload": ("requests", "place", "door", "door_id", "departure"),
    "reload": ("requests", "place", "door", "door_id", "departure"),
    "restock": ("place", "site"),
    "visit": ("place",),
    "detach": ("place", "body", "stay"),
    "attach": ("place", "body", "stay"),
    "break": ("end",),
}
ROUTE_TIMES = {"leave": "leaves", "arrive": "arrives", "depart": "departs", "end": "ends"}  # the field of each event
_KIND_FIELDS = ("place", "site", "door", "door_id", "body", "stay", "departure")  # of a stop; each kind has some


class PlanForm(NamedTuple):
    """What the plans of one kind may contain."""

    ops: tuple[Op, ...]
    fields: tuple[str, ...]  # of its stops, beside requests, times and locks
    route_times: tuple[str, ...] = ("leaves", "ends")
    by_day: bool = False  # each route is one day of a vehicle
    has_appointments: bool = False


FORMS: dict[str, PlanForm] = {}  # by kind; the table of kinds fills it


def _known_kind(name: object) -> object:
    if not (isinstance(name, str) and name in FORMS):
        *others, last = map(repr, sorted(FORMS))
        raise PydanticKnownError("literal_error", {"expected": f"{', '.join(others)} or {last}"})
    return name


@record
class Stop:
    """One operation of a vehicle.

    Parameters
    ----------
    op
        ``"pickup"`` and ``"deliver"`` name one `request`; ``"unload"`` and ``"reload"`` list `requests`.
        General plans also have ``"restock"`` at a depot, and ``"visit"``: whatever is to be done at `place`.
        Swap-body plans have ``"detach"`` and ``"attach"``, of a `body` at a `place`.
        A driver's ``"break"`` has only a `start` and an `end`.
    place, site
        Where, and which of the alternatives that is, counted from 1.
    body, stay
        In a swap-body plan: the body that is served or coupled and, for a coupling or a service while it is
        detached, which of its stays this is. Stays are counted from 1, which is the default.
    departure
        In a long-haul plan, the one that an ``unload`` or a ``reload`` is for, such as ``"eastbound at 300"``.
    start, end
        When the service, or the time at the door, starts and ends.
    door
        The door of an ``unload`` or ``reload``, counted from 1; outbound doors follow the inbound ones.
        Named doors are counted in the order of their list.
    door_id
        The door as a sheet names it. Where the dock's doors are named, this counts in place of `door`.
    locked
        In an initial plan: the stop stays with its vehicle, in its order among the locked ones.
    """

    op: Op
    request: Id | None = None
    _: KW_ONLY
    requests: Many[Id] | None = None
    place: Id | None = None
    site: Annotated[int, Field(strict=True, ge=1)] | None = None
    body: Id | None = None
    stay: Annotated[int, Field(strict=True, ge=1)] | None = None
    departure: Id | None = None
    start: Time | None = None
    end: Time | None = None
    door: Annotated[int, Field(strict=True)] | None = None
    door_id: Id | None = None
    locked: Flag = False

    def __post_init__(self) -> None:
        needed, *_ = allowed = _FIELDS[self.op]
        if getattr(self, needed) is None:
            raise ValueError(f"{self.op!r} needs {needed!r}")
        for name in ("request", "requests", *_KIND_FIELDS):
            if name not in allowed and getattr(self, name) is not None:
                raise ValueError(f"{self.op!r} takes no {name!r}")
        if self.op in COUPLINGS and self.body is None:
            raise ValueError(f"{self.op!r} needs 'body'")
        if self.end is not None and self.start is None:
            raise ValueError("a stop with an 'end' needs a 'start'")


@record
class PlanRoute:
    """The stops of one vehicle, in order. In an initial plan, a `locked` route keeps them and gets no others.

    Parameters
    ----------
    leaves, arrives, departs, ends
        When the vehicle leaves, reaches a cross-dock, departs from it and ends its route. Those that are given
        are verified.
    moved
        Its stops were moved after their times were given. If those no longer hold, `check` times the plan anew.
    day
        In an equipment plan, a route is one day of a vehicle.
    """

    vehicle: Id
    stops: Many[Stop]
    _: KW_ONLY
    day: Day | None = None
    locked: Flag = False
    leaves: Time | None = None
    arrives: Time | None = None
    departs: Time | None = None
    ends: Time | None = None
    moved: Flag = False


@record
class DoorSlot:
    """When the appointment with this `id` starts, and at which door. That is given as in a `Stop`."""

    id: Id
    _: KW_ONLY
    start: Time | None = None
    door: Annotated[int, Field(strict=True)] | None = None
    door_id: Id | None = None


@record
class Plan:
    """The routes that serve a problem of this `kind`, and their stated `cost`.

    Parameters
    ----------
    penalties
        The part of the cost that comes from lateness and from soft rules, by name.
    left_out
        In a partial plan, the reason for each required request that it does not serve.
    loads
        Under a loading rule, by vehicle: where each item stands, for each time that its load is stowed.
    clock
        That of the problem it was made for. If both have dates, its times are read on this one.
    now
        For a plan that was made during the day. What started before then is fact: `check` tells what it broke, and
        does not count that a fault.
    tolerance
        For a plan with rounded times: each may be off by this much, at most 1.
    appointments
        At a cross-dock, the slots of other carriers' trucks.
    """

    _: KW_ONLY
    kind: Annotated[str, BeforeValidator(_known_kind)] = DEFAULT_KIND
    cost: Annotated[float, Field(strict=True)] | None = None
    penalties: Mapping[str, Annotated[float, Field(strict=True, ge=0)]] = field(default_factory=dict, hash=False)
    left_out: Mapping[Id, str] = field(default_factory=dict, hash=False)
    loads: Mapping[Id, Many[Many[Position]]] = field(default_factory=dict, hash=False)
    clock: Clock | None = None
    now: Time | None = None
    tolerance: Annotated[Amount, Field(le=1)] = 0.0
    routes: Many[PlanRoute]
    appointments: Many[DoorSlot] = ()

    def __post_init__(self) -> None:
        require_unique("appointment", (slot.id for slot in self.appointments))
        if self.appointments and not FORMS[self.kind].has_appointments:
            raise ValueError(f"a {self.kind} plan has no appointments")
        require_unique("vehicle", (route.vehicle for route in self.routes))
        for route in self.routes:
            for cause in _form_faults(self.kind, route):
                raise ValueError(f"vehicle {route.vehicle!r}: {cause}")


def _form_faults(kind: str, route: PlanRoute) -> Iterator[str]:
    form = FORMS[kind]
    if (route.day is None) == form.by_day:
        by_day = listed([name for name, other in FORMS.items() if other.by_day])
        yield f"the routes of {by_day} plans, and no others, have a 'day'"
    for name in ROUTE_TIMES.values():
        if vars(route)[name] is not None and name not in form.route_times:
            yield f"the routes of a {kind} plan have no {name!r}"
    for stop in route.stops:
        for name in (*(name for name in _KIND_FIELDS if vars(stop)[name] is not None), stop.op):
            if name not in form.fields and name not in form.ops:
                yield f"the stops of a {kind} plan have no {name!r}"


def requests_at(stop: Stop) -> Sequence[str]:
    return [stop.request] if stop.request else stop.requests or ()


def served(plan: Plan) -> set[str]:
    return {request for route in plan.routes for stop in route.stops for request in requests_at(stop)}


def work_of(route: PlanRoute) -> list[Stop]:
    """Its stops without the breaks."""
    return [stop for stop in route.stops if stop.op != "break"]


def is_timed(plan: Plan) -> bool:
    stops = (stop for route in plan.routes for stop in route.stops)
    return all(stop.start is not None for stop in stops) and all(slot.start is not None for slot in plan.appointments)


def without_times(plan: Plan) -> Plan:
    """The routes alone: no times, breaks, doors or cost."""
    routes = []
    for route in plan.routes:
        stops = [replace(stop, start=None, end=None, door=None, door_id=None) for stop in work_of(route)]
        routes.append(PlanRoute(route.vehicle, stops, day=route.day, locked=route.locked))
    return Plan(kind=plan.kind, routes=routes)


def routes_only(plan: Plan) -> Plan:
    """The plan without times, and without the work at a cross-dock, which follows from the other stops."""
    plan = without_times(plan)
    routes = [replace(r, stops=[s for s in r.stops if s.place or not s.requests]) for r in plan.routes]
    return replace(plan, routes=routes)


def on_clock(plan: Plan, clock: str | None) -> Plan:
    """The plan with the same moments, counted from the zero of another clock."""
    if not (shift := offset(plan.clock, clock)):
        return plan

    def shifted(owner: object, *names: str) -> dict[str, Any]:
        return {name: time + shift for name in names if (time := getattr(owner, name)) is not None}

    routes = [
        replace(
            r, stops=[replace(s, **shifted(s, "start", "end")) for s in r.stops], **shifted(r, *ROUTE_TIMES.values())
        )
        for r in plan.routes
    ]
    slots = [replace(slot, **shifted(slot, "start")) for slot in plan.appointments]
    return replace(plan, clock=clock, routes=routes, appointments=slots, **shifted(plan, "now"))
