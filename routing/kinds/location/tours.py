"""A plan's routes in the problem's terms, and what is wrong with them by themselves."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from routing.kinds.location.problem import Customer, Facility, LocationProblem, level_of, limit
from routing.model.fleet import TRUCK, VAN
from routing.model.plan import Plan, PlanRoute, Stop, requests_at
from scheduling.model.records import suggestion
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, number


@dataclass
class Call:
    task: str
    place: str
    customers: list[Customer]
    stop: Stop  # as given

    @property
    def load(self) -> float:
        return sum(customer.load for customer in self.customers)


@dataclass
class Tour:
    name: str
    kind: str
    base: Facility
    stocking: Stop  # the restock at its base, with which it begins
    calls: list[Call] = field(default_factory=list)

    @property
    def customers(self) -> list[Customer]:
        return [customer for call in self.calls for customer in call.customers]

    @property
    def load(self) -> float:
        return sum(customer.load for customer in self.customers)

    @property
    def path(self) -> list[str]:
        return [self.base.place, *(call.place for call in self.calls), self.base.place]


class Tours:
    """The tours that have calls, and the `faults` of stops that make no sense."""

    def __init__(self, problem: LocationProblem, plan: Plan) -> None:
        self._customers = {customer.id: customer for customer in problem.customers}
        levels = (TRUCK, problem.platforms), (VAN, problem.satellites)
        self._bases = {base.place: (kind, base) for kind, bases in levels for base in bases}
        self.faults: list[Finding] = []
        self.tours = [tour for route in plan.routes if route.stops and (tour := self._tour(route)) and tour.calls]

    def _tour(self, route: PlanRoute) -> Tour | None:
        first, *rest = route.stops
        if first.op != "restock" or first.place not in self._bases:
            self._fault(route.vehicle, "must begin with a 'restock' at a platform or a satellite")
            return None
        tour = Tour(route.vehicle, *self._bases[first.place], first)
        for stop in rest:
            for name in (name for name in requests_at(stop) if name not in self._customers):
                self._fault(tour.name, f"names unknown customer {name!r}{suggestion(name, self._customers)}")
            if stop.op != ("unload" if tour.kind == TRUCK else "deliver"):
                self._fault(tour.name, f"is a {tour.kind}, as it starts at {first.place}, so it cannot {stop.op}")
            elif customers := [self._customers[name] for name in requests_at(stop) if name in self._customers]:
                self._call(tour, stop, customers)
        return tour

    def _call(self, tour: Tour, stop: Stop, customers: list[Customer]) -> None:
        if tour.kind == VAN and stop.place not in (None, customers[0].place):
            self._fault(tour.name, f"delivers {stop.request} at {stop.place}, but that is at {customers[0].place}")
        elif tour.kind == VAN:
            tour.calls.append(Call(f"deliver {stop.request}", customers[0].place, customers, stop))
        elif stop.place is None or self._bases.get(stop.place, [TRUCK])[0] != VAN:
            self._fault(tour.name, f"unloads at {stop.place or 'no place'}, which is no satellite")
        elif tour.calls and tour.calls[-1].place == stop.place:
            tour.calls[-1].customers += customers
        elif stop.place in tour.path:
            self._fault(tour.name, f"calls at {stop.place} twice")
        else:
            tour.calls.append(Call(f"{tour.name} unloads at {stop.place}", stop.place, customers, stop))

    def _fault(self, vehicle: str, cause: str) -> None:
        self.faults.append(Finding("unknown", vehicle, (), f"{vehicle} {cause}"))


def broken_journeys(problem: LocationProblem, tours: list[Tour]) -> Iterator[Finding]:
    """The customers that do not have one truck and one van, which meet at one satellite."""
    places = {kind: defaultdict[str, list[str]](list) for kind in (TRUCK, VAN)}
    for tour in tours:
        for call in tour.calls:
            for customer in call.customers:
                places[tour.kind][customer.id].append(call.place if tour.kind == TRUCK else tour.base.place)
    for name in (customer.id for customer in problem.customers):
        brought, taken = places[TRUCK][name], places[VAN][name]
        if not brought and not taken:
            yield Finding("missing", name, (), f"customer {name} is not served")
        elif len(brought) != 1 or len(taken) != 1:
            has = f"{counted(len(brought), 'truck')} and {counted(len(taken), 'van')}"
            yield Finding("request", name, (), f"customer {name} needs one truck and one van, but has {has}")
        elif brought != taken:
            message = f"the load of {name} is brought to {brought[0]}, but taken from {taken[0]}"
            yield Finding("transfer", name, (), message)


def overloads(problem: LocationProblem, tours: list[Tour]) -> Iterator[Finding]:
    handled = Counter[Facility]()
    for tour in tours:
        handled[tour.base] += tour.load  # type: ignore[assignment]
    carried = [(tour.name, tour.load, level_of(problem, tour.kind).capacity) for tour in tours]
    for name, load, capacity in (*carried, *((base.place, load, base.capacity) for base, load in handled.items())):
        if load > limit(capacity) + tolerance(load):
            message = f"{name} takes {number(load)}, but its capacity is {number(limit(capacity))}"
            yield Finding("overload", name, (), message, load - limit(capacity))
    for place in () if problem.split else (satellite.place for satellite in problem.satellites):
        if len(trucks := [tour.name for tour in tours if tour.kind == TRUCK and place in tour.path]) > 1:
            yield Finding("split", place, (), f"{listed(trucks)} all supply {place}, but deliveries may not be split")
