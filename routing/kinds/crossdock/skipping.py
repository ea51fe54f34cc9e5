"""Why a plan does not serve a request."""

from collections import Counter
from collections.abc import Collection, Sequence

from routing.kinds.crossdock.obstacles import Obstacles
from routing.kinds.crossdock.problem import CrossDockProblem, Request, measures_of, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS, left_out, tours_of
from routing.model.plan import Plan
from routing.model.vehicle import Vehicle
from scheduling.model.scale import TOLERANCE
from scheduling.model.words import counted, number


def skipped(problem: CrossDockProblem, plan: Plan) -> dict[str, str]:
    """For each optional request that is left out: a proof that no plan serves it, or else what this one lacks."""
    if not (requests := left_out(problem, tours_of(problem, plan))):
        return {}
    obstacles, fleet = Obstacles(problem), _Fleet(problem, plan)

    def reason(request: Request) -> str:
        if obstacle := obstacles.of(request):
            return obstacle.cause
        if not fleet.has_room(request) and (lack := fleet.shortage(request)):
            return lack
        price = f"for less than its penalty of {number(request.penalty or 0.0)}"
        return f"no way was found to fit it in, in time and by the rules, {price}"

    return {request.id: reason(request) for request in requests}


def shortages(problem: CrossDockProblem, plan: Plan, requests: Collection[str]) -> dict[str, str | None]:
    """Why the vehicles have no place for each of these requests; None if one that could take it is idle."""
    fleet = _Fleet(problem, plan)
    return {request.id: fleet.shortage(request) for request in problem.requests if request.id in requests}


class _Fleet:
    def __init__(self, problem: CrossDockProblem, plan: Plan) -> None:
        self._problem, self._measures, self._tours = problem, measures_of(problem), tours_of(problem, plan)
        used = Counter(tour.type.id for tour in self._tours)
        self._idle = [v for v in vehicles_of(problem) if v.count is None or used[v.id] < v.count]

    def shortage(self, request: Request) -> str | None:
        if any(self._problem.fleet or self._takes(vehicle, request, []) for vehicle in self._idle):
            return None
        load = self._measures.text(self._measures.amounts(request.load))
        lack = "both the room and the time" if self.has_room(request) else f"room for its load of {load}"
        if self._problem.fleet:
            return f"the fleet of {counted(len(self._tours), 'vehicle')} is in use, and none has {lack}"
        return f"the vehicles that could take it are all in use, and none has {lack}"

    def has_room(self, request: Request) -> bool:
        """Whether for each of its ends there is a vehicle, idle or not, with room on that leg."""
        return any(self._takes(vehicle, request, []) for vehicle in self._idle) or all(
            any(self._takes(tour.type, request, tour.requests[op]) for tour in self._tours)
            for op in LEGS
            if visits_of(request, op)
        )

    def _takes(self, vehicle: Vehicle, request: Request, aboard: Sequence[Request]) -> bool:
        totals = self._measures.total(one.load for one in (request, *aboard))
        room = zip(totals, self._measures.limits(vehicle.capacity), strict=True)
        return set(request.skills) <= set(vehicle.skills) and all(total <= most + TOLERANCE for total, most in room)
