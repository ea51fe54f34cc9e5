"""The data of a synchronized two-echelon problem."""

from dataclasses import KW_ONLY

from routing.model.fleet import Fleet
from routing.model.network import Network, Roads
from routing.model.visit import Visit, refuse_setup
from routing.rules.builtin import BuiltIn
from scheduling.model.clock import Clock
from scheduling.model.records import Amount, Flag, Id, Many, record, require_unique


@record
class Satellite:
    """Where a truck hands one trip's load to a van, which takes each of them `transfer_time`.

    Parameters
    ----------
    storage
        The truck may leave the load there. Without storage, both must be there at once.
    max_stay
        The longest that a truck's transfers in a row may take from first to last or, with storage, that a load may lie.
    """

    place: Id
    _: KW_ONLY
    storage: Flag = False
    transfer_time: Amount = 0.0
    max_stay: Amount | None = None

    def __post_init__(self) -> None:
        if not self.storage and self.max_stay is not None and self.max_stay < self.transfer_time:
            raise ValueError("max_stay is too short for a single transfer")


@record
class Parcel:
    """A `load` that starts at the trucks' depot. Rules can select it by its `tags`."""

    id: Id
    load: Amount
    delivery: Visit
    _: KW_ONLY
    tags: Many[Id] = ()


@record
class EchelonProblem:
    """Deliver every request with the fewest trucks, then the fewest vans, then at the least cost.

    A truck makes one round of satellites. A van makes any number of trips, each from any satellite, and is empty
    when it comes to one. Both fleets need a `depot`. `clock` and `rules` are as in the other kinds.
    """

    _: KW_ONLY
    name: str = ""
    clock: Clock | None = None
    trucks: Fleet
    vans: Fleet
    satellites: Many[Satellite]
    requests: Many[Parcel]
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        require_unique("request", (request.id for request in self.requests))
        require_unique("satellite", (satellite.place for satellite in self.satellites))
        roads = Roads(self.network)
        for kind, fleet in (("trucks", self.trucks), ("vans", self.vans)):
            if fleet.depot is None:
                raise ValueError(f"the {kind} need a depot")
            if not isinstance(fleet.capacity, float):
                raise ValueError(f"the capacity of the {kind} must be a number")
            roads.require(fleet.depot, f"the depot of the {kind}")
        for satellite in self.satellites:
            roads.require(satellite.place, "a satellite")
        for request in self.requests:
            roads.require(request.delivery.place, f"request {request.id!r}")
            refuse_setup(request.delivery)


def places_of(problem: EchelonProblem) -> list[str]:
    """Of the requests, of the satellites, and the two depots."""
    depots = (fleet.depot or "" for fleet in (problem.trucks, problem.vans))
    return [*(r.delivery.place for r in problem.requests), *(s.place for s in problem.satellites), *depots]
