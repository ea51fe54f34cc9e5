"""Proofs, before any search, that a problem has no plan."""

import math
from collections.abc import Iterator
from functools import cache

from routing.general.problem import (
    Departure,
    GeneralProblem,
    Order,
    Site,
    TimetabledProblem,
    Vehicle,
    can_serve,
    departures_open_to,
    end_of,
    places_named,
    sites_of,
)
from routing.network import Matrix, Roads
from scheduling.scale import TOLERANCE, tolerance
from scheduling.verdict import Finding
from scheduling.words import counted, listed, number


def screen(problem: GeneralProblem) -> list[Finding]:
    """The required orders that no vehicle could serve, each with its reason, and a fleet that is too small."""
    reach, findings = Reach(problem), []
    required = [order for order in problem.orders if order.penalty is None]
    for order in required:
        if reason := next(_reasons(problem, order, reach), None):
            findings.append(Finding(reason[0], order.id, (), f"order {order.id} cannot be served: {reason[1]}"))
    room = sum(map(_room, problem.vehicles))
    for work, loads in (
        ("deliver", [order.load for order in required if not order.pickup]),
        ("collect", [order.load for order in required if not order.delivery]),
    ):
        if sum(loads) > room + TOLERANCE * (len(loads) + 1):
            message = f"there is a load of {number(sum(loads))} to {work}, but the fleet holds {number(room)}"
            findings.append(Finding("fleet", None, (), message, sum(loads) - room))
    return findings


def _room(vehicle: Vehicle) -> float:
    restocks = vehicle.max_restocks if vehicle.restock else 0
    factors = [vehicle.count, vehicle.capacity, None if restocks is None else 1 + restocks]
    return 0.0 if 0 in factors else math.prod(math.inf if factor is None else factor for factor in factors)


def _reasons(problem: GeneralProblem, order: Order, reach: "Reach") -> Iterator[tuple[str, str]]:
    fleet = [vehicle for vehicle in problem.vehicles if vehicle.count != 0]
    able = [vehicle for vehicle in fleet if can_serve(vehicle, order)]
    if not able:
        yield ("skill", f"no vehicle has {listed(order.skills)}") if fleet else ("fleet", "there is no vehicle")
    able = [vehicle for vehicle in able if vehicle.capacity is None or order.load <= vehicle.capacity + TOLERANCE]
    if not able:
        yield "overload", f"its load of {number(order.load)} is over the capacity of every vehicle that could take it"
    for op, end in (("pickup", "pickup"), ("deliver", "delivery")):
        sites = sites_of(order, op)
        in_time = sum(v.count or order.crew for v in able if any(reach.in_time(v, site) for site in sites))
        if sites and not in_time:
            yield "window", f"no vehicle has the roads and the time to make its {end} within its shift"
        if sites and in_time < order.crew:
            yield "crew", f"it needs {order.crew} vehicles, but only {counted(in_time, 'vehicle')} could come"
    if isinstance(problem, TimetabledProblem) and order.id in problem.ways and not reach.departures(order):
        yield "window", "no departure on its way has the room for it and leaves the time for both of its ends"


class Reach:
    def __init__(self, problem: GeneralProblem) -> None:
        places = list(dict.fromkeys(place for place, _ in places_named(problem)))
        roads, self._index = Roads(problem.network), {place: index for index, place in enumerate(places)}
        times = roads.matrices(places)[1] if places else None

        @cache
        def quickest(place: str, outward: bool) -> Matrix:
            assert times is not None
            return roads.quickest_from(times if outward else times.T, self._index[place])

        self._quickest, self._problem = quickest, problem

    def departures(self, order: Order) -> list[Departure]:
        """Those that an order could take, if vehicles did nothing else."""
        fleet = [vehicle for vehicle in self._problem.vehicles if vehicle.count != 0 and can_serve(vehicle, order)]
        return [
            departure
            for departure in departures_open_to(self._problem, order)
            if order.load <= departure.capacity + TOLERANCE
            and any(self._one_then_other(v, site, departure.origin, False) for v in fleet for site in order.pickup)
            and any(
                self._one_then_other(v, departure.destination, site, True) for v in fleet for site in order.delivery
            )
        ]

    def _one_then_other(self, vehicle: Vehicle, first: Site, then: Site, from_station: bool) -> bool:
        start = max(vehicle.earliest + self._quickest(vehicle.start, True)[self._index[first.place]], first.earliest)
        station, other = (first, then) if from_station else (then, first)
        arrival = start + first.service + self._quickest(station.place, from_station)[self._index[other.place]]
        return self.in_time(vehicle, first) and self.in_time(vehicle, then, arrival)

    def in_time(self, vehicle: Vehicle, site: Site, ready: float = -math.inf) -> bool:
        end, place = end_of(vehicle), self._index[site.place]
        there, back = self._quickest(vehicle.start, True)[place], self._quickest(end, False)[place] if end else 0.0
        start = max(vehicle.earliest + there, site.earliest, ready)
        limits = (
            (start, site.latest),
            (start + site.service + back, vehicle.latest),
            (there + site.service + back, vehicle.max_duration),
        )
        return all(time < math.inf and (limit is None or time <= limit + tolerance(limit)) for time, limit in limits)
