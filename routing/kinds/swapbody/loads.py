"""What is in each body along its journey, and which requests are served."""

from collections import defaultdict

from routing.kinds.swapbody.calls import Call
from routing.kinds.swapbody.journeys import Journeys
from routing.kinds.swapbody.problem import Body, Consignment, SwapBodyProblem, visits_of
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import listed, number


class BodyLoads:
    """The loads of the bodies whose journeys are whole. A request is `broken` if it is not served as it must be."""

    def __init__(self, problem: SwapBodyProblem, journeys: Journeys) -> None:
        self.faults: list[Finding] = []
        self.overloads: list[Finding] = []
        self.broken: set[str] = set()
        self.outsourced: list[Consignment] = []
        self.aboard: dict[Call, float] = {}  # in its body, after each service and each coupling
        bodies = [body for body in problem.bodies if body.id not in journeys.broken]
        done = defaultdict(list)
        for call in (call for body in bodies for call in journeys.services(body.id)):
            done[call.request and call.request.id].append(call)
        for request in problem.requests:
            self._follow_request(request, done[request.id])
        for body in bodies:
            self._track_load(body, journeys)

    def _follow_request(self, request: Consignment, calls: list[Call]) -> None:
        ops, bodies = [call.op for call in calls], list(dict.fromkeys(call.body for call in calls))
        wanted, tasks = list(visits_of(request)), tuple(dict.fromkeys(call.task for call in calls))
        if not calls and request.penalty is not None:
            self.outsourced.append(request)
            return
        if not calls:
            kind, cause = "missing", "is not served, and has no penalty for outsourcing"
        elif sorted(ops) != sorted(wanted):
            kind, cause = "request", f"needs {listed([f'one {op!r}' for op in wanted])}, but has {listed(ops)}"
        elif len(bodies) > 1:
            kind, cause = "request", f"must stay in one body, but is handled in {listed(bodies)}"
        elif request.body not in (None, bodies[0]):
            kind, cause = "request", f"is in {request.body}, but is delivered from {bodies[0]}"
        elif ops != wanted:
            kind, cause = "request", f"is delivered from {bodies[0]} before it is picked up"
        else:
            return
        self.broken.add(request.id)
        self.faults.append(Finding(kind, request.id, tasks, f"request {request.id} {cause}"))

    def _track_load(self, body: Body, journeys: Journeys) -> None:
        load = sum(call.request.load for call in journeys.services(body.id) if call.request and call.request.body)
        for part in journeys.parts[body.id]:
            for call in part.services:
                load += (1 if call.op == "pickup" else -1) * (call.request.load if call.request else 0.0)
                self.aboard[call] = load
                if call.op == "pickup" and load > body.capacity + tolerance(load):
                    message = f"{body.id} holds {number(body.capacity)}, but has {number(load)} after {call.task}"
                    self.overloads.append(Finding("overload", body.id, (call.task,), message, load - body.capacity))
            for coupling in (call for call in (part.detach, part.attach) if call and call not in self.aboard):
                self.aboard[coupling] = load
