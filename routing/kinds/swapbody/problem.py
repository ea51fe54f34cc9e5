"""The data of a swap-body problem."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import KW_ONLY

from routing.model.network import Network, Roads
from routing.model.plan import Op
from routing.model.visit import Visit, refuse_setup
from routing.rules.builtin import BuiltIn
from scheduling.model.clock import Clock, Time
from scheduling.model.records import Amount, Count, Flag, Id, Many, Positive, record, require_unique, suggestion
from scheduling.model.scale import tolerance
from scheduling.model.words import number


@record
class Vessel:
    """It holds no cargo itself, but tows up to `max_bodies`. It is at `start` from `earliest` on, and ends anywhere."""

    id: Id
    start: Id
    max_bodies: Count
    _: KW_ONLY
    earliest: Time = 0.0


@record
class Body:
    """A barge or a trailer: it holds `capacity`, and moves only in tow.

    It starts either attached to a `vessel`, or detached at a `place`.
    """

    id: Id
    capacity: Positive
    _: KW_ONLY
    vessel: Id | None = None
    place: Id | None = None

    def __post_init__(self) -> None:
        if (self.vessel is None) == (self.place is None):
            raise ValueError("a body starts either with a vessel or at a place: give one of the two")


@record
class Consignment:
    """A `load` that stays in one body from its pickup to its delivery.

    Parameters
    ----------
    pickup, body
        One of the two: where it is loaded, or the body that holds it from the start.
    delivery
        Without one, it stays in its body to the end.
    penalty
        The price of outsourcing it, whereupon it takes no room in any body. Default: it must be served.
    tags
        Labels by which a rule can select it.
    """

    id: Id
    load: Amount
    _: KW_ONLY
    pickup: Visit | None = None
    delivery: Visit | None = None
    body: Id | None = None
    penalty: Amount | None = None
    tags: Many[Id] = ()

    def __post_init__(self) -> None:
        if (self.pickup is None) == (self.body is None):
            raise ValueError("a request has either a pickup or a body that holds it already: give one of the two")
        if self.pickup is None and self.delivery is None:
            raise ValueError("a request that is in a body already needs a delivery")
        refuse_setup(self.pickup, self.delivery)


@record
class SwapBodyProblem:
    """Serve the requests at the least cost: the vessels' distance, and outsourcing. Operating time breaks ties.

    A body may be left at a transfer point, where its vessel starts, or wherever it is then served.

    Parameters
    ----------
    clock
        As in `Schedule`.
    attach_time, detach_time
        How long a vessel takes to couple one body, and to uncouple it.
    transfer_points
        Places where a body may be left without being served.
    no_parking
        Places where no body may be left.
    transfers
        If False, no body is ever attached or detached.
    rules
        Built-in rules, which apply as if they were passed to `solve` and `check`.
    """

    _: KW_ONLY
    name: str = ""
    clock: Clock | None = None
    vessels: Many[Vessel]
    bodies: Many[Body]
    requests: Many[Consignment]
    attach_time: Amount = 0.0
    detach_time: Amount = 0.0
    transfer_points: Many[Id] = ()
    no_parking: Many[Id] = ()
    transfers: Flag = True
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        # Plans name their routes after vessels and bodies, and rules select by body as they do by request.
        require_unique("vessel or body", carriers_of(self))
        require_unique("request or body", [*(r.id for r in self.requests), *(body.id for body in self.bodies)])
        require_unique("transfer point or no-parking place", (*self.transfer_points, *self.no_parking))
        roads = Roads(self.network)
        for place, owner in (*places_named(self), *((place, "a ban on parking") for place in self.no_parking)):
            roads.require(place, owner)
        _require_room(self)


def carriers_of(problem: SwapBodyProblem) -> list[str]:
    """The names that a plan's routes may have: the vessels, and then the bodies."""
    return [*(vessel.id for vessel in problem.vessels), *(body.id for body in problem.bodies)]


def places_named(problem: SwapBodyProblem) -> Iterator[tuple[str, str]]:
    """Each place that a plan may use, and who names it."""
    yield from ((vessel.start, f"vessel {vessel.id!r}") for vessel in problem.vessels)
    yield from ((body.place, f"body {body.id!r}") for body in problem.bodies if body.place)
    for request in problem.requests:
        yield from ((visit.place, f"request {request.id!r}") for visit in visits_of(request).values())
    yield from ((place, "a transfer point") for place in problem.transfer_points)


def places_of(problem: SwapBodyProblem) -> list[str]:
    return list(dict.fromkeys(place for place, _ in places_named(problem)))


def visits_of(request: Consignment) -> dict[Op, Visit]:
    visits: dict[Op, Visit | None] = {"pickup": request.pickup, "deliver": request.delivery}
    return {op: visit for op, visit in visits.items() if visit}


def _require_room(problem: SwapBodyProblem) -> None:
    limits = {vessel.id: vessel.max_bodies for vessel in problem.vessels}
    for name, count in Counter(body.vessel for body in problem.bodies if body.vessel).items():
        if name not in limits:
            raise ValueError(f"a body is attached to unknown vessel {name!r}{suggestion(name, limits)}")
        if count > limits[name]:
            raise ValueError(f"vessel {name!r} starts with {count} bodies, but tows at most {limits[name]}")
    capacities = {body.id: body.capacity for body in problem.bodies}
    loads = dict.fromkeys(capacities, 0.0)
    for request, body in ((request, request.body) for request in problem.requests if request.body):
        if body not in loads:
            raise ValueError(f"request {request.id!r} is in unknown body {body!r}{suggestion(body, loads)}")
        loads[body] += request.load
    for body, load in loads.items():
        if load > capacities[body] + tolerance(load):
            raise ValueError(f"body {body!r} starts with {number(load)} aboard, but holds {number(capacities[body])}")
