"""The data of a general routing problem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import Annotated, Any, NamedTuple

from pydantic import Field, SkipValidation

from routing.model.load import Load, Measures, require_one_form
from routing.model.network import Network, Roads
from routing.model.site import Site, Sites
from routing.model.vehicle import Vehicle, require_types
from routing.rules.builtin import BuiltIn
from scheduling.model.clock import Clock, Time
from scheduling.model.records import Amount, Count, Flag, Id, Many, record, require_unique, require_window


@record
class Order:
    """Something to deliver, to collect, or to take from one place to another. It is never split.

    Parameters
    ----------
    load
        A number, or amounts by measure, such as ``{"pallets": 12, "kg": 8400}``.
    pickup, delivery
        Each is a `Site`, a place, or a list of alternatives of which one is visited. With only a
        delivery, the load comes from the depot; with only a pickup, it goes there.
    skills
        What every vehicle that handles the order must have.
    penalty
        Makes the order optional: the cost of leaving it out.
    crew
        How many vehicles must start the visit together. Such an order has one site and no load.
    tags
        Labels by which a rule can select it.
    remarks
        Text for the driver's sheet.
    """

    id: Id
    load: Load = field(default=0.0, hash=False)
    _: KW_ONLY
    pickup: Sites = ()
    delivery: Sites = ()
    skills: Many[Id] = ()
    penalty: Amount | None = None
    crew: Annotated[int, Field(ge=1, le=16)] = 1
    tags: Many[Id] = ()
    remarks: str = ""

    def __post_init__(self) -> None:
        if not (self.pickup or self.delivery):
            raise ValueError("an order needs a pickup, a delivery or both")
        if self.crew > 1 and (self.load or len(self.pickup) + len(self.delivery) > 1):
            raise ValueError("an order with a crew has one site and no load")


@record
class TransferPoint:
    """Where a shipment may be left for another vehicle. Unloading it and reloading it each take `service`.

    Both start between `earliest` and `latest`. Without `revisit`, each vehicle calls at most once.
    """

    place: Id
    _: KW_ONLY
    earliest: Time = 0.0
    latest: Time | None = None
    service: Amount = 0.0
    revisit: Flag = True

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)


@record
class GeneralProblem:
    """Serve the orders at the least cost: driving, vehicles used, lateness, and orders left out.

    Parameters
    ----------
    clock
        As in `Schedule`.
    max_transfers
        How often one shipment may change vehicle, each time at another transfer point.
    worst_late_price
        Paid once, per unit of the largest lateness of any stop.
    fewest_vehicles
        A plan with fewer vehicles is better, whatever it costs.
    rules
        Built-in rules, which apply as if they were passed to `solve` and `check`.
    """

    _: KW_ONLY
    name: str = ""
    clock: Clock | None = None
    vehicles: Many[Vehicle]
    orders: Many[Order]
    transfer_points: Many[TransferPoint] = ()
    max_transfers: Count = 2
    worst_late_price: Amount = 0.0
    fewest_vehicles: Flag = False
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        require_unique("order", (order.id for order in self.orders))
        require_types(self.vehicles, self.network)
        for vehicle in (vehicle for vehicle in self.vehicles if not vehicle.start):
            raise ValueError(f"vehicle {vehicle.id!r} needs a start")
        require_unique("transfer point", (point.place for point in self.transfer_points))
        roads = Roads(self.network)
        for place, owner in places_named(self):
            roads.require(place, owner)
        require_one_form(
            ((f"the load of order {order.id!r}", order.load) for order in self.orders),
            ((f"the capacity of vehicle {vehicle.id!r}", vehicle.capacity) for vehicle in self.vehicles),
        )
        if self.fewest_vehicles and any(order.penalty is not None for order in self.orders):
            raise ValueError("with fewest_vehicles no order can be optional; give the vehicles a fixed cost instead")


class Departure(NamedTuple):
    """One run of a timetabled line: a load that is handed in at one site can be collected at the other."""

    name: str
    leaves: float
    origin: Site
    destination: Site
    capacity: float
    cost: float
    unit_cost: float


@record
class TimetabledProblem(GeneralProblem):
    """The translation of a problem in which some orders change vehicle once, by way of a timetabled departure."""

    _: KW_ONLY
    departures: SkipValidation[Sequence[Departure]] = field(compare=False, repr=False)
    ways: SkipValidation[Mapping[str, Sequence[Departure]]] = field(compare=False, repr=False)  # by such an order
    source: Any = field(compare=False, repr=False)  # the problem as its user knows it
    source_kind: str


def measures_of(problem: GeneralProblem) -> Measures:
    return Measures(order.load for order in problem.orders)


def departures_of(problem: GeneralProblem) -> Sequence[Departure]:
    return problem.departures if isinstance(problem, TimetabledProblem) else ()


def places_named(problem: GeneralProblem) -> Iterator[tuple[str, str]]:
    """Each place that the problem uses, and who names it."""
    for vehicle in problem.vehicles:
        for place in filter(None, (vehicle.start, vehicle.end, *(site.place for site in vehicle.restock))):
            yield place, f"vehicle {vehicle.id!r}"
    for order in problem.orders:
        yield from ((site.place, f"order {order.id!r}") for site in (*order.pickup, *order.delivery))
    yield from ((point.place, "a transfer point") for point in problem.transfer_points)
    yield from ((site.place, "a station") for d in departures_of(problem) for site in (d.origin, d.destination))
