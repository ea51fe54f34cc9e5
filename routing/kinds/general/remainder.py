"""The rest of a general problem's day, as a problem for the search.

A vehicle that is under way starts where it will next be free. There it "picks up" a marker, which fixes its leaving and
stands for what it has collected, and then the shipments that it has aboard. Skills keep each with its own loads.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any

from routing.kinds.general.problem import GeneralProblem, Order, measures_of
from routing.kinds.general.queries import has_duty, site_at, sites_of
from routing.kinds.general.timing import spelled_out
from routing.kinds.general.tours import Call, Tour, Tours
from routing.kinds.general.verify import verify
from routing.kinds.kind import imported_on_use
from routing.model.load import PLAIN, Load
from routing.model.plan import Op, Plan, PlanRoute, Stop, is_timed, requests_at
from routing.model.remaining_fleet import RemainingFleet
from routing.model.replanning import InitialPlan
from routing.model.site import Site
from routing.model.situation import LATE_PRICE, ReplanningError, Situation, Standing, too_late
from routing.model.vehicle import Vehicle, vehicle_name
from routing.rules.operations import Operations
from routing.rules.primitives import Primitive, RouteSum, Together
from routing.rules.rulebook import Rulebook
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.model.verdict import Finding

_SEARCH = imported_on_use("routing.kinds.general.search.operators", "GeneralSearch")
_IN_SERVICE, _LOADS = "#in service", "#can load"  # skills
_ON_DUTY = 1e-9  # as a price of time: it makes the search write a vehicle's hours
_TIMING_SECONDS = 5.0


class GeneralRemainder:
    def __init__(self, problem: GeneralProblem, situation: Situation) -> None:
        for door in situation.asked.close_doors:
            raise ReplanningError(f"there is no door {door!r} to close: only a cross-dock has doors")
        self._source, self._situation, self._measures = problem, situation, measures_of(problem)
        self._orders, self.proofs = {order.id: order for order in problem.orders}, list[Finding]()
        self._fleet = RemainingFleet(situation, problem.vehicles, vehicle_name)
        self._underway = {own_id: standing for own_id, standing in self._fleet.standings.items() if standing.done}
        self._last = _last_stops(situation)
        self._loaded = {name: own_id for own_id, own in self._underway.items() for name in self._from_depot(own)}
        self._transfers = max(0, problem.max_transfers - self._most_transfers()) * bool(problem.transfer_points)
        self._sites: dict[tuple[str, str], list[int]] = {}  # by op and order: their numbers in the whole day
        self._pinned: dict[tuple[Op, str], str] = {}  # by op and order: the vehicle at whose start it stands in
        orders = [marker for entry in self._underway.items() for marker in self._markers(*entry)]
        orders += filter(None, map(self._left_of, problem.orders))
        self.stand_ins = {f"{op} {name}" for op, name in self._pinned} | {f"pickup {name}" for name in self._last}
        self.problem = replace(
            problem,
            vehicles=[self._vehicle(vehicle) for vehicle in self._fleet.vehicles],
            orders=orders,
            max_transfers=self._transfers,
            fewest_vehicles=problem.fewest_vehicles and not situation.asked.partial,
            rules=(),
        )
        self.start = Plan(kind="general", routes=[self._route(*entry) for entry in self._fleet.standings.items()])

    def rules(self, operations: Operations) -> Iterator[Primitive]:
        """A shipment that may yet change vehicle starts on its own. A change costs once, at an order's last stop."""
        for (_, name), own_id in self._pinned.items():
            if self._transfers and name in self._last:
                yield Together([f"pickup {own_id}", f"pickup {name}"])
        ends = {f"{'deliver' if o.delivery else 'pickup'} {o.id}" for o in self.problem.orders if o.crew == 1}
        for own_id, standing in self._fleet.standings.items() if self._situation.asked.change_cost else ():
            others = [vehicle.id for vehicle in self.problem.vehicles if vehicle.id != own_id]
            if others and (names := sorted(ends & {f"{stop.op} {stop.request}" for stop in standing.ahead})):
                moved = dict.fromkeys(map(str, operations.select(names, vehicle=others)), 1.0)
                yield RouteSum(moved, price=self._situation.asked.change_cost)

    def search(self, rules: Any, start: InitialPlan) -> Any:
        return _SEARCH(self.problem, rules, start)

    def door_name(self, door: int) -> object:
        return door

    def without_routes(self) -> Plan:
        return Plan(kind="general", routes=[])

    def whole(self, plan: Plan) -> Plan | None:
        question = Question(Effort.of(_TIMING_SECONDS), explain=False)
        if (timed := plan if is_timed(plan) else verify(self.problem, plan, Rulebook(), question).timed) is None:
            return None
        timed, routes = spelled_out(self.problem, timed), []
        for route, tour in zip(timed.routes, Tours(self.problem, timed).tours, strict=True):
            if self._loads_from_nowhere(tour):
                return None
            calls = iter(tour.calls)
            stops = (stop if stop.op == "break" else self._in_whole_day(stop, next(calls)) for stop in route.stops)
            routes.append(replace(route, stops=[*filter(None, stops)]))
        return Plan(kind="general", routes=self._fleet.joined(routes))

    def _loads_from_nowhere(self, tour: Tour) -> bool:
        """The markers cannot prevent that in a measure in which the vehicle has no limit."""
        trip = takewhile(lambda call: call.op != "restock", tour.calls)
        return tour.name in self._underway and any(call.order and _LOADS in call.order.skills for call in trip)

    def _in_whole_day(self, stop: Stop, call: Call) -> Stop | None:
        if call.order is None or stop.request is None:
            return stop
        if (stop.op, stop.request) in self._pinned:
            return None
        if stop.op == "pickup" and stop.request in self._last:
            return Stop("reload", requests=[stop.request], place=stop.place, start=stop.start)
        index = list(sites_of(call.order, stop.op)).index(call.site)
        return replace(stop, site=self._sites[stop.op, stop.request][index])

    def _most_transfers(self) -> int:
        """That any shipment which is still on its way has made."""
        made = Counter(name for standing in self._situation.standings for name in standing.orders("unload"))
        return max((count for name, count in made.items() if self._last[name][1].op != "deliver"), default=0)

    def _from_depot(self, standing: Standing) -> Iterator[str]:
        for stop in takewhile(lambda stop: stop.op != "restock", standing.ahead):
            if stop.request and self._needs_loading(self._orders[stop.request]):
                yield stop.request

    def _needs_loading(self, order: Order) -> bool:
        return not order.pickup and any(self._measures.amounts(order.load))

    def _pin(self, op: Op, name: str, own_id: str) -> list[Site]:
        self._pinned[op, name], standing = own_id, self._underway[own_id]
        return [Site(standing.place, earliest=standing.free, latest=standing.free)]

    def _markers(self, own_id: str, standing: Standing) -> Iterator[Order]:
        """One that may restock first delivers a full load, so that it starts with nothing from the depot."""
        if _restocks(standing.type):
            name = f"{own_id} empties"
            full = standing.type.capacity or 0.0
            yield Order(name, full, delivery=self._pin("deliver", name, own_id), skills=[own_id])
        trip = takewhile(lambda activity: activity.op != "restock", reversed(standing.done))
        collected = [self._orders[name] for activity in trip if activity.op == "pickup" for name in activity.orders]
        amounts, names = self._measures.total(o.load for o in collected if not o.delivery), self._measures.names
        load: Load = amounts[0] if names == (PLAIN,) else dict(zip(names, amounts, strict=True))
        yield Order(own_id, load, pickup=self._pin("pickup", own_id, own_id), skills=[own_id])

    def _left_of(self, order: Order) -> Order | None:
        _, last = self._last.get(order.id, ("", None))
        if last and (last.op == "deliver" or not order.delivery):
            return None
        ends = {op: self._open_sites(order, op) for op in (["deliver"] if last else ["pickup", "deliver"])}
        begun = last is not None or order.id in self._loaded
        for op in (op for op, sites in ends.items() if sites_of(order, op) and not sites):
            if begun or order.penalty is None:
                self.proofs.append(too_late(order.id, f"{op} {order.id}", sites_of(order, op), self._situation))
            return None
        pickup, skills = self._where_it_is(order) if begun else (ends["pickup"], [_IN_SERVICE])
        skills += [_LOADS] * (self._needs_loading(order) and not begun)
        penalty = None if begun else self._situation.penalty(order.penalty)
        return replace(order, pickup=pickup, delivery=ends["deliver"], skills=[*order.skills, *skills], penalty=penalty)

    def _where_it_is(self, order: Order) -> tuple[list[Site], list[str]]:
        """The pickup and the further skills of an order that is aboard, or on the ground at a transfer point."""
        if own_id := self._loaded.get(order.id):
            return self._pin("pickup", order.id, own_id) if self._underway[own_id].type.restock else [], [own_id]
        vehicle, last = self._last[order.id]
        if last.op == "unload":
            point = next(site_at(point) for point in self._source.transfer_points if point.place == last.place)
            earliest = max(self._situation.asked.now, last.end or (last.start or 0.0) + point.service)
            latest = None if point.latest is None else max(point.latest, earliest)
            return [replace(point, earliest=earliest, latest=latest)], [_IN_SERVICE]
        own_id = next(own_id for own_id, standing in self._underway.items() if standing.vehicle == vehicle)
        return self._pin("pickup", order.id, own_id), [] if self._transfers else [own_id]

    def _open_sites(self, order: Order, op: str) -> list[Site]:
        own = sites_of(order, op)
        sites = self._situation.open_sites(f"{op} {order.id}", own)
        self._sites[op, order.id] = list(sites)
        for number in (n for n in sites if sites[n].latest != own[n - 1].latest):
            sites[number] = replace(sites[number], due=own[number - 1].latest, late_price=LATE_PRICE)
        return list(sites.values())

    def _vehicle(self, vehicle: Vehicle) -> Vehicle:
        if (standing := self._underway.get(vehicle.id)) is None:
            return replace(vehicle, skills=[*vehicle.skills, _IN_SERVICE, _LOADS])
        in_service = standing.vehicle not in self._situation.asked.take_out
        skills = [*vehicle.skills, *[_IN_SERVICE] * in_service, *[_LOADS] * _restocks(vehicle)]
        most = None if vehicle.max_stops is None else vehicle.max_stops + list(self._pinned.values()).count(vehicle.id)
        price = vehicle.time_cost or _ON_DUTY * has_duty(standing.type)
        return replace(vehicle, skills=skills, max_stops=most, time_cost=price)

    def _route(self, own_id: str, standing: Standing) -> PlanRoute:
        pinned = [Stop(op, name) for (op, name), carrier in self._pinned.items() if carrier == own_id]
        return PlanRoute(own_id, [*pinned, *map(self._in_the_rest, standing.ahead)], locked=standing.locked)

    def _in_the_rest(self, stop: Stop) -> Stop:
        _, last = self._last.get(next(iter(requests_at(stop)), ""), ("", None))
        if stop.op == "reload" and last and last.op == "unload" and last.place == stop.place:
            return Stop("pickup", requests_at(stop)[0])
        site = stop.site
        if stop.request and site:
            numbers = self._sites.get((stop.op, stop.request), [])
            site = numbers.index(site) + 1 if site in numbers else None
        return replace(stop, start=None, end=None, site=site)


def _last_stops(situation: Situation) -> dict[str, tuple[str, Stop]]:
    """For each order on which work has begun, its last fixed stop and the vehicle of that."""
    work = [(standing.vehicle, stop) for standing in situation.standings for stop in standing.fixed]
    work.sort(key=lambda entry: (entry[1].start or 0.0, entry[1].op == "deliver", entry[1].op == "reload"))
    return {name: (vehicle, stop) for vehicle, stop in work for name in requests_at(stop)}


def _restocks(vehicle: Vehicle) -> bool:
    return bool(vehicle.restock) and vehicle.capacity is not None
