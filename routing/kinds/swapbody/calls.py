"""A plan's stops in the problem's terms: which body, request and place each means."""

from dataclasses import dataclass

from routing.kinds.swapbody.problem import Consignment, SwapBodyProblem, visits_of
from routing.model.plan import COUPLINGS, Plan, Stop
from routing.model.visit import Visit
from scheduling.model.records import suggestion
from scheduling.model.verdict import Finding


@dataclass(frozen=True, eq=False)
class Call:
    """One operation on one body."""

    task: str  # its id in the schedule, and as an operation
    body: str
    vessel: str | None  # None for a service of a detached body
    visit: Visit
    request: Consignment | None  # None for a coupling
    stop: Stop  # as given

    @property
    def op(self) -> str:
        return self.stop.op

    @property
    def stay(self) -> int:
        return self.stop.stay or 1


def coupling_id(op: str, body: str, stay: int) -> str:
    return f"{op} {body}" + f" (stay {stay})" * (stay > 1)


class Calls:
    """The calls of each route that has any, and the `faults` of stops that name something unknown."""

    def __init__(self, problem: SwapBodyProblem, plan: Plan) -> None:
        self._problem = problem
        self._requests = {request.id: request for request in problem.requests}
        self._bodies = {body.id for body in problem.bodies}
        self._places = {place.id for place in problem.network.places}
        self._earliest = min((vessel.earliest for vessel in problem.vessels), default=0.0)
        self.faults: list[Finding] = []
        self.by_route: dict[str, list[Call]] = {}
        names = self._bodies | {vessel.id for vessel in problem.vessels}
        for route in plan.routes:
            if route.vehicle not in names:
                hint = suggestion(route.vehicle, names)
                self._fault(route.vehicle, f"there is no vessel or body {route.vehicle!r}{hint}")
            elif calls := [call for stop in route.stops if (call := self._call(route.vehicle, stop))]:
                self.by_route[route.vehicle] = calls

    def _fault(self, vehicle: str, message: str) -> None:
        self.faults.append(Finding("unknown", vehicle, (), message))

    def _call(self, vehicle: str, stop: Stop) -> Call | None:
        vessel = None if vehicle in self._bodies else vehicle
        body = stop.body or (None if vessel else vehicle)
        if cause := self._fault_in(stop, vehicle, body):
            self._fault(vehicle, f"{vehicle}: {cause}")
            return None
        assert body is not None
        if stop.op in COUPLINGS:
            time = self._problem.attach_time if stop.op == "attach" else self._problem.detach_time
            visit = Visit(stop.place or "", earliest=self._earliest, service=time)
            return Call(coupling_id(stop.op, body, stop.stay or 1), body, vessel, visit, None, stop)
        request = self._requests[stop.request or ""]
        return Call(f"{stop.op} {request.id}", body, vessel, visits_of(request)[stop.op], request, stop)

    def _fault_in(self, stop: Stop, vehicle: str, body: str | None) -> str | None:
        if body is None:
            return f"{stop.op} {stop.request} does not say in which body"
        if body not in self._bodies:
            return f"there is no body {body!r}{suggestion(body, self._bodies)}"
        if vehicle in self._bodies and (body != vehicle or stop.op in COUPLINGS):
            return "the route of a body lists only its own pickups and deliveries while it is detached"
        if stop.op in COUPLINGS:
            place = stop.place or ""
            return None if place in self._places else f"there is no place {place!r}{suggestion(place, self._places)}"
        name = stop.request or ""
        if name not in self._requests:
            return f"there is no request {name!r}{suggestion(name, self._requests)}"
        visit = visits_of(self._requests[name]).get(stop.op)
        if visit is None:
            return f"request {name} has no {'pickup' if stop.op == 'pickup' else 'delivery'}"
        if stop.place not in (None, visit.place):
            return f"{stop.op} {name} is at {visit.place}, not at {stop.place}"
        return None
