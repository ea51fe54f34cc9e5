"""The data of a cross-dock problem."""

from dataclasses import KW_ONLY, field, replace

from routing.model.fleet import Fleet
from routing.model.network import Network, Roads
from routing.model.visit import Visit
from routing.rules.builtin import BuiltIn
from scheduling.model.clock import Clock
from scheduling.model.records import Amount, Count, Id, Many, record, require_unique


@record
class Request:
    """A `load` to pick up, bring through the dock and deliver. It is never split.

    Its `tags` are labels by which a rule can select it.
    """

    id: Id
    load: Amount
    pickup: Visit
    delivery: Visit
    _: KW_ONLY
    tags: Many[Id] = ()


@record
class Handling:
    """Time at the dock: a `preparation` that holds no door, then `per_unit` of load at a door."""

    preparation: Amount = 0.0
    per_unit: Amount = 0.0


@record
class Doors:
    """How many vehicles the dock handles at once: `shared`, or `inbound` and `outbound`.

    With no count the doors are unlimited. A count of zero forbids transfers.
    """

    shared: Count | None = None
    _: KW_ONLY
    inbound: Count | None = None
    outbound: Count | None = None

    def __post_init__(self) -> None:
        if (self.inbound is None) != (self.outbound is None) or None not in (self.shared, self.inbound):
            raise ValueError("give either shared doors, or both inbound and outbound doors")

    def __str__(self) -> str:
        if self.inbound is not None:
            return f"{self.inbound} inbound and {self.outbound} outbound doors"
        if self.shared is not None:
            return f"{self.shared} shared door{'' if self.shared == 1 else 's'}"
        return "unlimited doors"


def door_pools(doors: Doors) -> list[int]:
    """No count for unlimited doors, one for shared doors, or the inbound and the outbound count."""
    return [count for count in (doors.shared, doors.inbound, doors.outbound) if count is not None]


@record
class Dock:
    """The cross-dock: its `place`, its `doors`, and the time it takes to `unload` and to `reload`."""

    place: Id
    _: KW_ONLY
    doors: Doors = field(default_factory=Doors)
    unload: Handling = field(default_factory=Handling)
    reload: Handling = field(default_factory=Handling)


@record
class CrossDockProblem:
    """Serve every request at the least distance plus fixed costs.

    Each vehicle drives from the depot past its pickups to the dock, unloads what others will deliver,
    reloads what others picked up, makes its deliveries and returns to the depot. Any `rules` are
    built-in ones, and apply as if they were passed to `solve` and `check`. `clock` is as in `Schedule`.
    """

    _: KW_ONLY
    name: str = ""
    clock: Clock | None = None
    fleet: Fleet
    dock: Dock
    requests: Many[Request]
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        require_unique("request", (request.id for request in self.requests))
        roads = Roads(self.network)
        roads.require(self.dock.place, "the dock")
        roads.require(depot_of(self), "the depot")
        for request in self.requests:
            roads.require(request.pickup.place, f"the pickup of request {request.id!r}")
            roads.require(request.delivery.place, f"the delivery of request {request.id!r}")


def depot_of(problem: CrossDockProblem) -> str:
    return problem.fleet.depot or problem.dock.place


def with_doors(problem: CrossDockProblem, doors: Doors) -> CrossDockProblem:
    return replace(problem, dock=replace(problem.dock, doors=doors))
