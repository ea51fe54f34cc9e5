"""Proofs, before any search, that a problem has no plan."""

import math

import numpy as np

from routing.kinds.swapbody.problem import Consignment, SwapBodyProblem, places_of, visits_of
from routing.model.network import Roads
from routing.model.plan import Plan, served
from routing.verify.obstacles import Obstacle
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import moment, number


def screen(problem: SwapBodyProblem) -> list[Finding]:
    """The required requests that no body could serve, each with its reason."""
    required = [request for request in problem.requests if request.penalty is None]
    reach = _Reach(problem) if required else None
    return [found.proof(request.id) for request in required if reach and (found := reach.obstacle(request))]


def skipped(problem: SwapBodyProblem, plan: Plan) -> dict[str, str]:
    """Why a plan leaves out each optional request that it does."""
    done, reasons = served(plan), {}
    requests = [request for request in problem.requests if request.penalty is not None and request.id not in done]
    reach = _Reach(problem) if requests else None
    for request in requests:
        penalty, detour = request.penalty or 0.0, _least_detour(problem, plan, request)
        if proof := reach and reach.obstacle(request):
            reasons[request.id] = proof.cause
        elif penalty - tolerance(penalty) <= detour < math.inf:
            dear = f"it adds at least {number(detour)} to any route"
            reasons[request.id] = f"it is not worth its penalty of {number(penalty)}: {dear}"
        else:
            price = f"for less than its penalty of {number(penalty)}"
            reasons[request.id] = f"no body was found with both the room and the time for it, {price}"
    return reasons


def _least_detour(problem: SwapBodyProblem, plan: Plan, request: Consignment) -> float:
    """The least that its visits add to the vessels' routes, whatever the windows. A parked body needs no vessel."""
    roads, stops = Roads(problem.network), {route.vehicle: route.stops for route in plan.routes}
    paths = [[v.start, *(stop.place for stop in stops.get(v.id, ()) if stop.place)] for v in problem.vessels]
    drives = [path[at : at + 2] for path in paths for at in range(len(path))]
    places = [v.place for v in visits_of(request).values() if all(body.place != v.place for body in problem.bodies)]

    def detour(*via: str) -> float:
        return min((roads.length([d[0], *via, *d[1:]]) - roads.length(d) for d in drives), default=math.inf)

    return min(detour(*places), sum(map(detour, places)))


class _Reach:
    """Lower bounds on times: each body is taken to move by itself, once any vessel could have come for it."""

    def __init__(self, problem: SwapBodyProblem) -> None:
        self._problem, self._roads, places = problem, Roads(problem.network), places_of(problem)
        self._index = {place: index for index, place in enumerate(places)}
        self._times, self._quickest = self._roads.matrices(places)[1], dict[str, np.typing.NDArray[np.float64]]()
        vessels = {vessel.id: vessel for vessel in problem.vessels}
        self._origins = {}  # by body: where it is, and from when it can move
        for body in problem.bodies:
            if body.vessel:
                self._origins[body.id] = vessels[body.vessel].start, vessels[body.vessel].earliest
            elif body.place:
                towing = (v for v in problem.vessels if v.max_bodies and problem.transfers)
                fetched = min((v.earliest + self._time(v.start, body.place) for v in towing), default=math.inf)
                self._origins[body.id] = body.place, fetched + problem.attach_time

    def obstacle(self, request: Consignment) -> Obstacle | None:
        bodies = [body for body in self._problem.bodies if request.body in (None, body.id)]
        if not bodies:
            return Obstacle("fleet", "there is no body")
        bodies = [body for body in bodies if request.load <= body.capacity + tolerance(request.load)]
        if not bodies:
            return Obstacle("overload", f"its load of {number(request.load)} is over the capacity of every body")
        states = [(*self._origins[body.id], -math.inf) for body in bodies]  # and when its last service ended
        for op, visit in visits_of(request).items():
            work = "pickup" if op == "pickup" else "delivery"
            starts = [
                max(visit.earliest, free if place == visit.place else max(free, moves) + self._time(place, visit.place))
                for place, moves, free in states
            ]
            if min(starts) == math.inf:
                return Obstacle("road", f"no body can be brought to {visit.place} for its {work}")
            if visit.latest is not None and min(starts) > visit.latest + tolerance(visit.latest):
                cause = f"its {work} cannot start before {moment(min(starts))}, but must by {moment(visit.latest)}"
                return Obstacle("window", cause)
            states = [(visit.place, s[1], start + visit.service) for s, start in zip(states, starts, strict=True)]
        return None

    def _time(self, origin: str, destination: str) -> float:
        if origin not in self._quickest:
            self._quickest[origin] = self._roads.quickest_from(self._times, self._index[origin])
        return float(self._quickest[origin][self._index[destination]])
