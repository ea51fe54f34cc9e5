"""The rest of a general problem's day, as a problem for the search.

A vehicle that is under way starts where it will next be free. There it "picks up" a marker, which fixes its leaving and
stands for what it has collected, and then the shipments that it has aboard. Skills keep each with its own loads.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

from routing.kinds.general.problem import GeneralProblem, Order, measures_of
from routing.kinds.general.queries import has_duty, site_at, sites_of
from routing.kinds.general.timing import spelled_out
from routing.kinds.general.tours import Call, Tours
from routing.kinds.general.verify import verify
from routing.kinds.kind import imported_on_use
from routing.model.load import PLAIN, Load
from routing.model.plan import Plan, PlanRoute, Stop, is_timed, requests_at
from routing.model.replanning import InitialPlan
from routing.model.site import Site
from routing.model.situation import LATE_PRICE, RemainingFleet, ReplanningError, Situation, Standing, too_late
from routing.model.vehicle import Vehicle, vehicle_name
from routing.rules.operations import Operations
from routing.rules.primitives import RouteSum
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
        self._source, self._situation, self.proofs = problem, situation, list[Finding]()
        for door in situation.asked.close_doors:
            raise ReplanningError(f"there is no door {door!r} to close: only a cross-dock has doors")
        self._orders = {order.id: order for order in problem.orders}
        self._fleet = RemainingFleet(situation, problem.vehicles, vehicle_name)
        self._underway = {own_id: standing for own_id, standing in self._fleet.standings.items() if standing.done}
        work = sorted(
            (
                (stop.start or 0.0, stop.op != "unload", standing.vehicle, stop)
                for standing in situation.standings
                for stop in standing.fixed
            ),
            key=lambda entry: entry[:2],
        )
        self._last = {order: (vehicle, stop) for *_, vehicle, stop in work for order in requests_at(stop)}
        self._transfers = problem.max_transfers - max(
            (
                sum(s.op == "unload" and o in requests_at(s) for *_, s in work)
                for o in self._last
                if self._last[o][1].op != "deliver"
            ),
            default=0,
        )
        self._loaded = {
            order: own_id for own_id, standing in self._underway.items() for order in self._from_depot(standing)
        }
        self._sites: dict[tuple[str, str], list[int]] = {}  # by op and order: their numbers in the whole day
        self._pinned: dict[tuple[str, str], str] = {}  # by op and order: the vehicle at whose start it stands in
        orders = [*(marker for entry in self._underway.items() for marker in self._markers(*entry)), *self._left()]
        self.stand_ins = {f"{op} {order}" for op, order in self._pinned} | {f"pickup {order}" for order in self._last}
        self.problem = replace(
            problem,
            vehicles=[self._vehicle(vehicle) for vehicle in self._fleet.vehicles],
            orders=orders,
            max_transfers=max(0, self._transfers),
            fewest_vehicles=problem.fewest_vehicles and not situation.asked.partial,
            rules=(),
        )
        self.start = Plan(kind="general", routes=[self._route(*entry) for entry in self._fleet.standings.items()])

    def rules(self, operations: Operations) -> Sequence[Any]:
        """The cost of changes, as a price on the last stop of each order on any other vehicle."""
        price, amounts, known = (
            self._situation.asked.change_cost,
            {},
            {order.id: order for order in self.problem.orders},
        )
        for own_id, standing in self._fleet.standings.items() if price else ():
            others = [vehicle.id for vehicle in self.problem.vehicles if vehicle.id != own_id]
            last = (
                s
                for s in standing.ahead
                if (o := known.get(s.request or "")) and o.crew == 1 and (s.op == "deliver" or not o.delivery)
            )
            if others and (names := [f"{stop.op} {stop.request}" for stop in last]):
                amounts |= dict.fromkeys(operations.select(names, vehicle=others), 1.0)
        return [RouteSum(amounts, price=price)] if amounts else []  # type: ignore[arg-type]

    def search(self, rules: Any, start: InitialPlan) -> Any:
        return _SEARCH(self.problem, rules, start)

    def door_name(self, door: int) -> object:
        return door

    def without_routes(self) -> Plan:
        return Plan(kind="general", routes=[])

    def whole(self, plan: Plan) -> Plan | None:
        if not is_timed(plan):
            question = Question(Effort.of(_TIMING_SECONDS), explain=False)
            if (plan := verify(self.problem, plan, Rulebook(), question).timed) is None:
                return None
        plan, routes = spelled_out(self.problem, plan), []
        for route, tour in zip(plan.routes, Tours(self.problem, plan).tours, strict=True):
            if not self._keeps_loads(tour.name, tour.calls):
                return None
            calls = iter(tour.calls)
            stops = (stop if stop.op == "break" else self._in_whole_day(stop, next(calls)) for stop in route.stops)
            routes.append(replace(route, stops=[*filter(None, stops)]))
        return Plan(kind="general", routes=self._fleet.joined(routes))

    def _keeps_loads(self, vehicle: str, calls: Sequence[Call]) -> bool:
        """Whether it starts with the loads that it has, which skills alone cannot always make sure of."""
        for call in (call for call in calls if call.order):
            if self._pinned.get((call.op, call.order and call.order.id), vehicle) != vehicle:  # type: ignore[arg-type]
                return False
        trip = takewhile(lambda call: call.op != "restock", calls)
        return vehicle not in self._underway or not any(call.order and _LOADS in call.order.skills for call in trip)

    def _in_whole_day(self, stop: Stop, call: Call) -> Stop | None:
        if call.order is None or stop.request is None:
            return stop
        if (stop.op, stop.request) in self._pinned:
            return None
        if stop.op == "pickup" and stop.request in self._last:
            return Stop("reload", requests=[stop.request], place=stop.place, start=stop.start)
        index = list(sites_of(call.order, stop.op)).index(call.site)
        return replace(stop, site=self._sites[stop.op, stop.request][index])

    def _from_depot(self, standing: Standing) -> Iterator[str]:
        for stop in takewhile(lambda stop: stop.op != "restock", standing.ahead):
            if stop.request and self._needs_loading(self._orders[stop.request]):
                yield stop.request

    def _needs_loading(self, order: Order) -> bool:
        return not order.pickup and any(measures_of(self._source).amounts(order.load) if order.load else ())

    def _restocks(self, own_id: str) -> bool:
        vehicle = self._underway[own_id].type
        return bool(vehicle.restock) and vehicle.capacity is not None

    def _pin(self, op: str, order: str, own_id: str) -> Site:
        self._pinned[op, order], standing = own_id, self._underway[own_id]
        return Site(standing.place, earliest=standing.free, latest=standing.free)

    def _markers(self, own_id: str, standing: Standing) -> Iterator[Order]:
        """One that may restock first delivers a full load, so that it starts with nothing from the depot."""
        if self._restocks(own_id):
            name = f"{own_id} empties"
            yield Order(
                name, standing.type.capacity or 0.0, delivery=[self._pin("deliver", name, own_id)], skills=[own_id]
            )
        trip = takewhile(lambda activity: activity.op != "restock", reversed(standing.done))
        collected = [self._orders[name] for activity in trip if activity.op == "pickup" for name in activity.orders]
        measures = measures_of(self._source)
        amounts = measures.total(order.load for order in collected if not order.delivery)
        load: Load = amounts[0] if measures.names == (PLAIN,) else dict(zip(measures.names, amounts, strict=True))
        yield Order(own_id, load, pickup=[self._pin("pickup", own_id, own_id)], skills=[own_id])

    def _left(self) -> Iterator[Order]:
        points = {point.place: site_at(point) for point in self._source.transfer_points}
        own_ids = {standing.vehicle: own_id for own_id, standing in self._underway.items()}
        for order in self._source.orders:
            vehicle, last = self._last.get(order.id, ("", None))
            if last and (last.op == "deliver" or not order.delivery):
                continue
            ends = {op: self._open_sites(order, op) for op in ("pickup", "deliver")[bool(last) :]}
            begun = last is not None or order.id in self._loaded
            if lost := [op for op, sites in ends.items() if sites_of(order, op) and not sites]:
                if begun or order.penalty is None:
                    self.proofs.append(
                        too_late(order.id, f"{lost[0]} {order.id}", sites_of(order, lost[0]), self._situation)
                    )
                continue
            pickup, skills = ends.get("pickup", []), [_IN_SERVICE, *[_LOADS] * self._needs_loading(order)]
            if last and last.op == "unload":
                point = points[last.place or ""]
                earliest = max(self._situation.asked.now, last.end or (last.start or 0.0) + point.service)
                pickup = [replace(point, earliest=earliest, latest=point.latest and max(point.latest, earliest))]
            elif last:
                pickup, skills = [self._pin("pickup", order.id, own_ids[vehicle])], [own_ids[vehicle]]
                skills *= not (points and self._transfers > 0)
            elif own_id := self._loaded.get(order.id):
                pickup, skills = (
                    [self._pin("pickup", order.id, own_id)] if self._underway[own_id].type.restock else [],
                    [own_id],
                )
            penalty = None if begun else self._situation.penalty(order.penalty)
            yield replace(
                order, pickup=pickup, delivery=ends["deliver"], skills=[*order.skills, *skills], penalty=penalty
            )

    def _open_sites(self, order: Order, op: str) -> list[Site]:
        own = sites_of(order, op)
        sites = self._situation.open_sites(f"{op} {order.id}", own)
        self._sites[op, order.id] = list(sites)
        for number in (n for n in sites if self._situation.asked.allow_late and own[n - 1].latest is not None):
            sites[number] = replace(sites[number], due=own[number - 1].latest, late_price=LATE_PRICE)
        return list(sites.values())

    def _vehicle(self, vehicle: Vehicle) -> Vehicle:
        if (standing := self._underway.get(vehicle.id)) is None:
            return replace(vehicle, skills=[*vehicle.skills, _IN_SERVICE, _LOADS])
        skills = [_IN_SERVICE] * (standing.vehicle not in self._situation.asked.take_out) + [_LOADS] * self._restocks(
            vehicle.id
        )
        most = None if vehicle.max_stops is None else vehicle.max_stops + list(self._pinned.values()).count(vehicle.id)
        price = vehicle.time_cost or _ON_DUTY * has_duty(standing.type)
        return replace(vehicle, skills=[*vehicle.skills, *skills], max_stops=most, time_cost=price)

    def _route(self, own_id: str, standing: Standing) -> PlanRoute:
        def left(stop: Stop) -> Stop | None:
            _, last = self._last.get(next(iter(requests_at(stop)), ""), ("", None))
            if stop.op == "reload" and last and last.op == "unload" and last.place == stop.place:
                return Stop("pickup", requests_at(stop)[0])
            sites = self._sites.get((stop.op, stop.request or ""), []) if stop.request and stop.site else None
            site = stop.site if sites is None else sites.index(stop.site or 1) + 1 if stop.site in sites else None
            return replace(stop, start=None, end=None, site=site)

        pinned = [Stop(op, order) for (op, order), carrier in self._pinned.items() if carrier == own_id]  # type: ignore[arg-type]
        return PlanRoute(own_id, [*pinned, *filter(None, map(left, standing.ahead))], locked=standing.locked)
