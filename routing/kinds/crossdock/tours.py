"""A plan's routes as the cross-dock sees them, and what can be wrong with them before any timing."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from routing.kinds.crossdock.problem import CrossDockProblem, Request, depot_of
from routing.model.network import Roads
from routing.model.plan import Op, Plan, PlanRoute, Stop
from scheduling.model.records import suggestion
from scheduling.model.scale import TOLERANCE
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, number

OPS: tuple[Op, ...] = ("pickup", "unload", "reload", "deliver")


@dataclass(frozen=True)
class Tour:
    vehicle: str
    stops: Mapping[str, list[Stop]]  # by op, as given
    requests: Mapping[str, list[Request]]  # by op; those of unload and reload follow from the other two

    def load(self, op: str) -> float:
        return sum(request.load for request in self.requests[op])

    def without(self, *fields: str) -> "Tour":
        """The tour with these fields of its stops left open."""
        blank: dict[str, Any] = dict.fromkeys(fields)
        return replace(self, stops={op: [replace(s, **blank) for s in stops] for op, stops in self.stops.items()})

    @property
    def label(self) -> str:
        return f"vehicle {self.vehicle}"

    def task(self, op: str, request: str | None = None) -> str:
        """The id of one of the vehicle's tasks in a schedule."""
        return f"{op} {request}" if request else f"{op} {self.label}"


def tours_of(problem: CrossDockProblem, plan: Plan) -> list[Tour]:
    """A tour for each route with stops. Unknown requests are passed over."""
    known = {request.id: request for request in problem.requests}
    tours = []
    for route in (route for route in plan.routes if route.stops):
        stops: dict[str, list[Stop]] = {op: [stop for stop in route.stops if stop.op == op] for op in OPS}
        picked, dropped = ([known[s.request] for s in stops[op] if s.request in known] for op in OPS[::3])
        both = {request.id for request in picked} & {request.id for request in dropped}
        unloaded, reloaded = ([r for r in requests if r.id not in both] for requests in (picked, dropped))
        tours.append(Tour(route.vehicle, stops, dict(zip(OPS, (picked, unloaded, reloaded, dropped), strict=True))))
    return tours


def path_of(problem: CrossDockProblem, tour: Tour) -> list[str]:
    pickups = [request.pickup.place for request in tour.requests["pickup"]]
    deliveries = [request.delivery.place for request in tour.requests["deliver"]]
    return [depot_of(problem), *pickups, problem.dock.place, *deliveries, depot_of(problem)]


def cost_of(problem: CrossDockProblem, tours: list[Tour]) -> float:
    roads = Roads(problem.network)
    return sum((roads.length(path_of(problem, tour)) for tour in tours), len(tours) * problem.fleet.fixed_cost)


def coverage_faults(problem: CrossDockProblem, plan: Plan) -> Iterator[Finding]:
    """Faults that leave nothing to time: requests missing, repeated or unknown, and stops out of order."""
    known = dict.fromkeys(request.id for request in problem.requests)
    for op, done in (("pickup", "picked up"), ("deliver", "delivered")):
        visits = Counter(stop.request for route in plan.routes for stop in route.stops if stop.op == op)
        for request in dict.fromkeys([*known, *visits]):
            tasks, times = (f"{op} {request}",), visits[request]
            if request not in known:
                hint = suggestion(str(request), known)
                yield Finding("unknown", None, tasks, f"request {request} is {done}, but is not in the problem{hint}")
            elif times == 0:
                yield Finding("missing", None, tasks, f"request {request} is never {done}")
            elif times > 1:
                yield Finding("repeated", None, tasks, f"request {request} is {done} {times} times", times - 1)
    yield from filter(None, map(_order_fault, plan.routes))


def load_faults(problem: CrossDockProblem, tours: list[Tour]) -> Iterator[Finding]:
    fleet = problem.fleet
    if fleet.vehicles is not None and len(tours) > fleet.vehicles:
        message = f"the plan uses {counted(len(tours), 'vehicle')}, but the fleet has {fleet.vehicles}"
        yield Finding("fleet", None, (), message, len(tours) - fleet.vehicles)
    for tour in tours:
        for op, leg in (("pickup", "pickup"), ("deliver", "delivery")):
            over = tour.load(op) - fleet.capacity
            if over > TOLERANCE:
                message = f"{tour.label} carries {number(tour.load(op))} on its {leg} leg, "
                message += f"{number(over)} over its capacity of {number(fleet.capacity)}"
                tasks = tuple(tour.task(op, request.id) for request in tour.requests[op])
                yield Finding("overload", tour.vehicle, tasks, message, over)
        for op in ("unload", "reload"):
            yield from _transfer_faults(tour, op)


def _order_fault(route: PlanRoute) -> Finding | None:
    ops = [stop.op for stop in route.stops]
    if ops == sorted(ops, key=OPS.index) and ops.count("unload") <= 1 and ops.count("reload") <= 1:
        return None
    message = f"vehicle {route.vehicle} must pick up, unload at most once, reload at most once, then deliver"
    return Finding("order", route.vehicle, (), message)


def _transfer_faults(tour: Tour, op: str) -> Iterator[Finding]:
    needed = sorted(request.id for request in tour.requests[op])
    for stop in tour.stops[op]:
        if sorted(stop.requests or ()) != needed:
            right, wrong = (listed(requests or ()) or "nothing" for requests in (needed, stop.requests))
            message = f"{tour.label} must {op} {right}, not {wrong}"
            yield Finding("transfer", tour.vehicle, (tour.task(op),), message)
