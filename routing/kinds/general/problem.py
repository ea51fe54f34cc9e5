"""The data of a general routing problem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field, SkipValidation

from routing.model.network import Network, Roads
from routing.rules.builtin import BuiltIn
from scheduling.model.clock import Clock, Time
from scheduling.model.records import Amount, Count, Flag, Id, Many, record, require_unique, require_window


@record
class Site:
    """A place and a time for a stop of length `service`, which starts between `earliest` and `latest`.

    A start after `due` is allowed, at `late_price` per unit of time.
    """

    place: Id
    _: KW_ONLY
    earliest: Time = 0.0
    latest: Time | None = None
    service: Amount = 0.0
    due: Time | None = None
    late_price: Amount = 1.0

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)


def _as_sites(value: Any) -> Any:
    """One site may stand for a list of them, and a place for a site."""
    several = [value] if isinstance(value, Site | Mapping | str | int) else value
    if not isinstance(several, Sequence):
        return several
    return [{"place": site} if isinstance(site, str | int) else site for site in several]


if TYPE_CHECKING:
    Sites = Sequence[Site]
else:
    Sites = Annotated[Many[Site], BeforeValidator(_as_sites)]


@record
class Order:
    """Something to deliver, to collect, or to take from one place to another. It is never split.

    Parameters
    ----------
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
    """

    id: Id
    load: Amount = 0.0
    _: KW_ONLY
    pickup: Sites = ()
    delivery: Sites = ()
    skills: Many[Id] = ()
    penalty: Amount | None = None
    crew: Annotated[int, Field(ge=1, le=16)] = 1
    tags: Many[Id] = ()

    def __post_init__(self) -> None:
        if not (self.pickup or self.delivery):
            raise ValueError("an order needs a pickup, a delivery or both")
        if self.crew > 1 and (self.load or len(self.pickup) + len(self.delivery) > 1):
            raise ValueError("an order with a crew has one site and no load")


@record
class Vehicle:
    """A vehicle, or `count` identical ones that plans call ``"van 1"``, ``"van 2"`` and so on.

    Parameters
    ----------
    start, end
        Places. Default: it ends where it starts or, if `open`, at its last stop.
    count
        None for as many as needed.
    capacity
        Default: no limit.
    earliest, latest, max_duration
        Its shift: when it may leave, when it must be back, and the most time between the two.
    fixed_cost, distance_cost
        Paid if it is used, and per unit of distance.
    always_drives
        It drives from start to end, and is paid for, even without stops.
    restock, max_restocks
        Depots where it may drop what it collected and load more deliveries, and how often.
    """

    id: Id
    start: Id
    _: KW_ONLY
    end: Id | None = None
    open: Flag = False
    count: Count | None = 1
    capacity: Amount | None = None
    skills: Many[Id] = ()
    earliest: Time = 0.0
    latest: Time | None = None
    max_duration: Amount | None = None
    fixed_cost: Amount = 0.0
    distance_cost: Amount = 1.0
    always_drives: Flag = False
    restock: Sites = ()
    max_restocks: Count | None = None

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)
        if self.open and self.end is not None:
            raise ValueError("an open route has no end")
        if self.always_drives and (self.count is None or self.count > 10_000):
            raise ValueError("vehicles that always drive need a count, of at most 10000")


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
        require_unique("vehicle", (vehicle.id for vehicle in self.vehicles))
        require_unique("transfer point", (point.place for point in self.transfer_points))
        roads = Roads(self.network)
        for place, owner in places_named(self):
            roads.require(place, owner)
        groups = {vehicle.id for vehicle in self.vehicles if vehicle.count != 1}
        for vehicle in self.vehicles:
            group, _, number = vehicle.id.rpartition(" ")
            if group in groups and number.isdecimal():
                raise ValueError(f"vehicle {vehicle.id!r} has the name of one of the vehicles {group!r}")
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
