"""A plan's routes as the cross-dock sees them: who carries what, along which roads, and at what cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from routing.kinds.crossdock.problem import CrossDockProblem, Request, routed, type_of, vehicles_of, visits_of
from routing.model.costs import CostParts, Driven, cost_parts, time_on_duty
from routing.model.network import Roads
from routing.model.plan import Op, Plan, PlanRoute, Stop
from routing.model.vehicle import Vehicle, roads_of
from routing.model.visit import Visit

OPS: tuple[Op, ...] = ("pickup", "unload", "reload", "deliver")
LEGS: tuple[Op, ...] = ("pickup", "deliver")
_EVENT_WORDS = {"leave": "leaves", "arrive": "reaches dock", "depart": "departs from dock", "end": "returns"}


@dataclass(frozen=True)
class Tour:
    route: PlanRoute
    label: str  # what messages and schedules call the vehicle
    type: Vehicle
    roads: Roads
    dock: str
    stops: Mapping[str, list[Stop]]  # by op, as given
    requests: Mapping[str, list[Request]]  # by op; those of unload and reload follow from the other two
    visits: Mapping[str, list[Visit]]  # by leg: the chosen site of each of its requests

    @property
    def vehicle(self) -> str:
        return self.route.vehicle

    @property
    def end(self) -> str:
        return self.type.end or self.type.start

    @cached_property
    def path(self) -> list[str]:
        pickups, deliveries = ([visit.place for visit in self.visits[op]] for op in LEGS)
        return [self.type.start, *pickups, self.dock, *deliveries, self.end]

    @cached_property
    def distance(self) -> float:
        return self.roads.length(self.path)

    def event(self, op: str) -> str:
        """The id of the task of one of its events."""
        return f"{self.label} {_EVENT_WORDS[op]}"

    def task(self, op: str, request: str | None = None) -> str:
        """The id of one of the vehicle's tasks in a schedule."""
        return f"{op} {request}" if request else f"{op} {self.label}"

    def without(self, *fields: str) -> "Tour":
        """The tour with these fields of its stops left open. Its events go with the starts."""
        blank: dict[str, Any] = dict.fromkeys(fields)
        stops = {op: [replace(stop, **blank) for stop in own] for op, own in self.stops.items()}
        timed = "start" in fields and (self.route.arrives, self.route.departs) != (None, None)
        return replace(self, stops=stops, route=PlanRoute(self.vehicle, self.route.stops) if timed else self.route)


def tours_of(problem: CrossDockProblem, plan: Plan) -> list[Tour]:
    """A tour for each route with stops. Unknown vehicles, requests and sites are passed over."""
    known, types = {request.id: request for request in problem.requests}, vehicles_of(problem)
    roads = {vehicle.id: roads_of(vehicle, problem.network) for vehicle in types}
    typed = ((route, type_of(problem, route.vehicle, types)) for route in plan.routes if route.stops)
    return [_tour(problem, route, vehicle, roads[vehicle.id], known) for route, vehicle in typed if vehicle]


def label_of(problem: CrossDockProblem, vehicle: str) -> str:
    return f"vehicle {vehicle}" if problem.fleet or vehicle.isdecimal() else vehicle


def left_out(problem: CrossDockProblem, tours: Sequence[Tour]) -> list[Request]:
    """The optional requests that no tour serves."""
    served = {request.id for tour in tours for op in LEGS for request in tour.requests[op]}
    return [request for request in routed(problem) if request.penalty is not None and request.id not in served]


def costs_of(problem: CrossDockProblem, tours: Sequence[Tour]) -> CostParts:
    driven = (Driven(tour.type, tour.distance, time_on_duty(tour.route)) for tour in tours)
    return cost_parts(driven, (request.penalty or 0.0 for request in left_out(problem, tours)))


def _tour(
    problem: CrossDockProblem, route: PlanRoute, vehicle: Vehicle, roads: Roads, known: Mapping[str, Request]
) -> Tour:
    stops: dict[str, list[Stop]] = {op: [stop for stop in route.stops if stop.op == op] for op in OPS}
    requests: dict[str, list[Request]] = {op: [] for op in OPS}
    visits: dict[str, list[Visit]] = {op: [] for op in LEGS}
    for stop in (stop for op in LEGS for stop in stops[op] if stop.request in known):
        request, site = known[stop.request or ""], stop.site or 1
        if site <= len(sites := visits_of(request, stop.op)):
            requests[stop.op].append(request)
            visits[stop.op].append(sites[site - 1])
    picked, dropped = ({request.id for request in requests[op]} for op in LEGS)
    kept = set() if problem.dock.unload_all else picked & dropped
    requests["unload"], requests["reload"] = ([r for r in requests[op] if r.id not in kept] for op in LEGS)
    return Tour(route, label_of(problem, route.vehicle), vehicle, roads, problem.dock.place, stops, requests, visits)
