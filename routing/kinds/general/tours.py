"""A plan's routes in the problem's terms: which vehicle each is, and which order and site each stop means."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from routing.kinds.general.problem import Departure, GeneralProblem, Order, TimetabledProblem, departures_of
from routing.kinds.general.queries import end_of, has_duty, site_at, sites_of
from routing.model.plan import Op, Plan, PlanRoute, Stop, work_of
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from scheduling.model.records import suggestion
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding

_SERVICES = ("pickup", "deliver")


@dataclass
class Call:
    """One operation of a vehicle, for one order unless it is a restock."""

    op: Op
    order: Order | None
    site: Site
    stop: Stop  # as given
    task: str  # its id as an operation
    alternative: int | None = None  # the site's number, if its place does not tell
    departure: Departure | None = None
    setup: float = 0.0  # that of its site, unless the vehicle has just served another order there
    ends_early: bool = False  # others of its crew have a setup, and it has none

    @property
    def duration(self) -> float:
        return self.setup + self.site.service

    @property
    def timed_as(self) -> str:
        """The id of its task in the schedule."""
        return self.task + " without setup" * self.ends_early

    @property
    def handover(self) -> str:
        """What an unloading and its reloading have in common: their departure, or else their place."""
        return self.departure.name if self.departure else self.site.place


@dataclass(frozen=True)
class Tour:
    name: str
    vehicle: Vehicle
    calls: list[Call]
    pauses: bool = False  # the plan gives it a break

    @property
    def path(self) -> list[str]:
        return [self.vehicle.start, *(call.site.place for call in self.calls), *filter(None, [end_of(self.vehicle)])]

    @property
    def has_duty(self) -> bool:
        return self.pauses or has_duty(self.vehicle)

    @property
    def stops(self) -> int:
        """The number of those that count towards `max_stops`."""
        return sum(call.op in _SERVICES for call in self.calls)


def operation_id(op: str, order: str, transfer: int = 1) -> str:
    return f"{op} {order}" + f" (transfer {transfer})" * (transfer > 1)


def vehicle_named(problem: GeneralProblem, name: str) -> tuple[str, Vehicle] | None:
    """The full name and the type of the vehicle that `name` means. If there is one type, a bare number will do."""
    group, _, number = name.rpartition(" ")
    for vehicle in problem.vehicles:
        if vehicle.count == 1 and name == vehicle.id:
            return name, vehicle
        numbered = number.isdecimal() and len(number) < 10 and 1 <= int(number) <= (vehicle.count or 10**9)
        if numbered and vehicle.count != 0 and (group == vehicle.id or (not group and len(problem.vehicles) == 1)):
            return vehicle.id if vehicle.count == 1 else f"{vehicle.id} {int(number)}", vehicle
    return None


class Tours:
    """The routes that have stops, and the `faults` of those that name something unknown or unclear."""

    def __init__(self, problem: GeneralProblem, plan: Plan) -> None:
        self._problem, self.faults = problem, list[Finding]()
        self._orders = {order.id: order for order in problem.orders}
        self._points = {point.place: site_at(point) for point in problem.transfer_points}
        self._departures = {departure.name: departure for departure in departures_of(problem)}
        self._work: dict[str, dict[tuple[Op, str], None]] = defaultdict(dict)  # by place
        for order in problem.orders:
            for op in ("pickup", "deliver"):
                for site in sites_of(order, op):
                    self._work[site.place][op, order.id] = None
        tours: dict[str, Tour] = {}
        for tour in filter(None, (self._tour(route) for route in plan.routes if work_of(route))):
            if tours.setdefault(tour.name, tour) is not tour:
                self._fault("fleet", tour.name, f"{tour.name} has two routes")
        self.tours = list(tours.values())
        _add_setups(self.tours)

    def _fault(self, kind: str, vehicle: str, message: str) -> None:
        self.faults.append(Finding(kind, vehicle, (), message))

    def _tour(self, route: PlanRoute) -> Tour | None:
        found = vehicle_named(self._problem, route.vehicle)
        if found is None:
            known = (v.id if v.count == 1 else f"{v.id} 1 to {v.count or 'any'}" for v in self._problem.vehicles)
            message = f"the fleet has no vehicle {route.vehicle!r}: it has {', '.join(known)}"
            self._fault("fleet", route.vehicle, message)
            return None
        tour = Tour(*found, [], any(stop.op == "break" for stop in route.stops))
        for stop in work_of(route):
            tour.calls.extend(self._calls(tour, self._visit(tour, stop) if stop.op == "visit" else stop))
        return tour

    def _visit(self, tour: Tour, stop: Stop) -> Stop | None:
        work = list(self._work.get(stop.place or "", ()))
        if len(work) == 1:
            return replace(stop, op=work[0][0], request=work[0][1])
        if not work and any(site.place == stop.place for site in tour.vehicle.restock):
            return replace(stop, op="restock")
        cause = "several orders are; say which is meant" if work else "there is nothing to do"
        self._fault("unknown", tour.name, f"{tour.name} visits {stop.place}, where {cause}")
        return None

    def _calls(self, tour: Tour, stop: Stop | None) -> Iterator[Call]:
        if stop is None:
            return
        if stop.op == "restock":
            task = f"restock {1 + sum(call.op == 'restock' for call in tour.calls)} of {tour.name}"
            yield from self._at_one_of(tour.vehicle.restock, tour, stop, None, task)
            return
        for position, name in enumerate([stop.request] if stop.request else stop.requests or ()):
            order = self._orders.get(name)
            if order is None:
                self._fault("unknown", tour.name, f"order {name} is not in the problem{suggestion(name, self._orders)}")
            elif stop.request:
                yield from self._at_one_of(sites_of(order, stop.op), tour, stop, order, operation_id(stop.op, name))
            elif isinstance(self._problem, TimetabledProblem):
                yield from self._at_station(tour, stop, order, position)
            elif site := self._transfer_point(tour, stop):
                yield Call(stop.op, order, site, _share_of(stop, position, site), operation_id(stop.op, name))

    def _at_station(self, tour: Tour, stop: Stop, order: Order, position: int) -> Iterator[Call]:
        departure, task = self._departures.get(stop.departure or ""), operation_id(stop.op, order.id)
        site = departure and (departure.origin if stop.op == "unload" else departure.destination)
        if departure is None or site is None:
            hint = suggestion(stop.departure or "", self._departures)
            cause = f"there is no departure {stop.departure!r}{hint}" if stop.departure else "it names no departure"
        elif stop.place not in (None, site.place):
            cause = f"for {departure.name}, that is done at {site.place}"
        else:
            yield Call(stop.op, order, site, _share_of(stop, position, site), task, departure=departure)
            return
        self._fault("site", tour.name, f"{tour.name} cannot {task}: {cause}")

    def _transfer_point(self, tour: Tour, stop: Stop) -> Site | None:
        place = stop.place or (next(iter(self._points)) if len(self._points) == 1 else "")
        if place not in self._points:
            cause = f"{place} is no transfer point" if place else "it names no transfer point"
            self._fault("site", tour.name, f"{tour.name} cannot {stop.op}: {cause}")
        return self._points.get(place)

    def _at_one_of(
        self, sites: Sequence[Site], tour: Tour, stop: Stop, order: Order | None, task: str
    ) -> Iterator[Call]:
        there = {number: site for number, site in enumerate(sites, 1) if stop.place in (None, site.place)}
        meant = {number: site for number, site in there.items() if stop.site in (None, number)}
        if len(meant) > 1 and stop.start is not None and len({site.place for site in meant.values()}) == 1:
            meant = dict([min(meant.items(), key=lambda item: _distance_from_window(item[1], stop.start or 0))])
        if len(meant) == 1:
            ((number, site),) = meant.items()
            twins = sum(other.place == site.place for other in sites)
            yield Call(stop.op, order, site, stop, task, number if twins > 1 else None)
        elif meant:
            self._fault("site", tour.name, f"{task} has {len(meant)} possible sites; give its place or its site")
        else:
            where = f"site {stop.site}" if there else f"a site at {stop.place}" if sites else "a site"
            self._fault("site", tour.name, f"the plan has {task}, but the problem does not give it {where}")


def _add_setups(tours: list[Tour]) -> None:
    for tour in tours:
        for before, call in zip([None, *tour.calls], tour.calls, strict=False):
            stays = before and before.op in _SERVICES and before.site.place == call.site.place
            call.setup = 0.0 if stays else call.site.setup
    crews = [call for tour in tours for call in tour.calls if call.order and call.order.crew > 1]
    set_up = {call.task for call in crews if call.setup}
    for call in crews:
        call.ends_early = call.task in set_up and not call.setup


def _distance_from_window(site: Site, start: float) -> tuple[float, float]:
    outside = max(site.earliest - start, 0.0 if site.latest is None else start - site.latest, tolerance(start))
    return outside, 0.0 if site.due is None else site.late_price * max(0.0, start - site.due)


def _share_of(stop: Stop, position: int, site: Site) -> Stop:
    """The part of a stop that belongs to one of its loads, which are handled one after the other."""
    if stop.start is None:
        return stop
    last = position == len(stop.requests or ()) - 1
    return replace(stop, start=stop.start + position * site.service, end=stop.end if last else None)
