"""The data of a long-haul problem, and its translation into a general problem."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, field, replace
from functools import cached_property
from typing import Annotated

from pydantic import Field

from routing.kinds.general.problem import Departure, Order, TimetabledProblem
from routing.model.network import Network, Roads, ZonedNetwork
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.rules.builtin import BuiltIn
from scheduling.model.clock import Clock, Time
from scheduling.model.records import Amount, Id, Many, record, require_unique, suggestion

MOST_DEPARTURES = 2000  # of one haul


@record
class Region:
    """Some `places`, and the `vehicles` that drive among them and nowhere else."""

    id: Id
    places: Many[Id]
    vehicles: Many[Vehicle]


@record
class Haul:
    """A line from a station in one region to a station in another, which leaves at each of its `departures`.

    Parameters
    ----------
    handling
        What it takes a vehicle to hand in one order before the departure, and again to collect it after the arrival.
    capacity
        Of each departure. Default: no limit.
    cost, unit_cost
        For each departure that is used, and for each unit of load.

    A `capacity` or a `unit_cost` needs loads that are numbers.
    """

    id: Id
    origin: Id
    destination: Id
    _: KW_ONLY
    departures: Annotated[Many[Time], Field(max_length=MOST_DEPARTURES)]
    duration: Amount
    handling: Amount = 0.0
    capacity: Amount | None = None
    cost: Amount = 0.0
    unit_cost: Amount = 0.0


@record
class LongHaulProblem:
    """Serve the orders at the least cost: that of a general problem, and the long hauls.

    An order from one region to another takes one departure of a haul between the two.

    Parameters
    ----------
    bookings
        By order, the departure that it must take, such as ``"eastbound at 300"``.
    clock, rules
        As in the other kinds.
    """

    _: KW_ONLY
    name: str = ""
    clock: Clock | None = None
    regions: Many[Region]
    hauls: Many[Haul]
    orders: Many[Order]
    bookings: Mapping[Id, Id] = field(default_factory=dict, hash=False)
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        require_unique("region", (region.id for region in self.regions))
        require_unique("haul", (haul.id for haul in self.hauls))
        require_unique("a region's place", (place for region in self.regions for place in region.places))
        _require_plain_loads(self)
        self.general  # noqa: B018, since the translation validates the rest

    @cached_property
    def general(self) -> TimetabledProblem:
        roads, zones = Roads(self.network), {place: region.id for region in self.regions for place in region.places}

        def zone(owner: str, *places: str | None) -> str:
            for place in filter(None, places):
                roads.require(place, owner)
                if place not in zones:
                    raise ValueError(f"{owner} is at {place!r}, which is in no region")
            if len(found := {zones[place] for place in places if place}) > 1:
                raise ValueError(f"{owner} has places in different regions")
            return found.pop()

        for region in self.regions:
            for v in region.vehicles:
                if not v.start:
                    raise ValueError(f"vehicle {v.id!r} needs a start")
                if zone(f"vehicle {v.id!r}", v.start, v.end, *(site.place for site in v.restock)) != region.id:
                    raise ValueError(f"vehicle {v.id!r} starts outside its region {region.id!r}")
        lines: dict[tuple[str, ...], list[Departure]] = {}
        for haul in self.hauls:
            ends = tuple(zone(f"haul {haul.id!r}", place) for place in (haul.origin, haul.destination))
            if ends[0] == ends[1]:
                raise ValueError(f"haul {haul.id!r} does not leave its region")
            lines.setdefault(ends, []).extend(_departures(haul))
        ways: dict[str, tuple[Departure, ...]] = {}
        for order in self.orders:
            sides = filter(None, (order.pickup, order.delivery))
            ends = tuple(zone(f"order {order.id!r}", *(site.place for site in sites)) for sites in sides)
            ways |= {order.id: tuple(lines.get(ends, ()))} if len(set(ends)) > 1 else {}
        for name, booked in self.bookings.items():
            known = [departure.name for departure in ways.get(name, ())]
            if booked not in known:
                hint = suggestion(booked, known)
                raise ValueError(f"order {name!r} is booked on {booked!r}, which does not go its way{hint}")
            ways[name] = (ways[name][known.index(booked)],)
        return TimetabledProblem(
            name=self.name,
            clock=self.clock,
            vehicles=[vehicle for region in self.regions for vehicle in region.vehicles],
            orders=self.orders,
            network=ZonedNetwork(**vars(self.network), zones=[zones.get(p.id, "") for p in self.network.places]),
            departures=tuple(departure for own in lines.values() for departure in own),
            ways=ways,
            source=self,
            source_kind="longhaul",
        )


def _require_plain_loads(problem: LongHaulProblem) -> None:
    """Where a haul counts them: its numbers name no measure."""
    by_measure = [order.id for order in problem.orders if isinstance(order.load, Mapping) and order.load]
    for haul in problem.hauls if by_measure else ():
        if haul.capacity is not None or haul.unit_cost:
            name = "unit_cost" if haul.capacity is None else "capacity"
            cause = f"haul {haul.id!r} has a {name!r}, which needs loads that are numbers"
            raise ValueError(f"{cause}, but the load of order {by_measure[0]!r} is given by measure")


def _departures(haul: Haul) -> Iterator[Departure]:
    capacity = math.inf if haul.capacity is None else haul.capacity
    for time in sorted(set(haul.departures)):
        closes = time - haul.handling
        origin = Site(haul.origin, earliest=min(0.0, closes), latest=closes, service=haul.handling)
        destination = Site(haul.destination, earliest=time + haul.duration, service=haul.handling)
        yield Departure(f"{haul.id} at {time:.15g}", time, origin, destination, capacity, haul.cost, haul.unit_cost)


def with_frequency(problem: LongHaulProblem, every: float) -> LongHaulProblem:
    """Each haul leaves at the multiples of `every` from its first departure to its last. Bookings lapse."""

    def times(haul: Haul) -> list[float]:
        first, last = math.ceil(min(haul.departures) / every), math.floor(max(haul.departures) / every)
        return [step * every for step in range(first, min(last, first + MOST_DEPARTURES) + 1)]

    hauls = [replace(haul, departures=times(haul)) if haul.departures else haul for haul in problem.hauls]
    return replace(problem, bookings={}, hauls=hauls)
