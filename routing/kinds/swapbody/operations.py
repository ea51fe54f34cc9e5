"""What rules see of a swap-body problem: pickups and deliveries, which are done by bodies, and couplings."""

from collections.abc import Iterator
from itertools import product

from routing.kinds.swapbody.calls import coupling_id
from routing.kinds.swapbody.problem import SwapBodyProblem, carriers_of, visits_of
from routing.kinds.swapbody.timing import Routes
from routing.model.plan import COUPLINGS, Plan
from routing.rules.operations import Operations, OperationSpec, Placement

MOST_STAYS = 24  # of one body, in a plan that the search makes


def operations(problem: SwapBodyProblem, plan: Plan | None) -> Operations:
    couplings = sum(stop.op in COUPLINGS for route in plan.routes for stop in route.stops) if plan else 0
    stays = max([MOST_STAYS, *(stop.stay or 1 for route in (plan.routes if plan else ()) for stop in route.stops)])
    names = {name: [name] for name in carriers_of(problem)}
    return Operations(_specs(problem, min(stays, MOST_STAYS + couplings)), names)


def placements(routes: Routes) -> dict[str, Placement]:
    return {
        call.task: Placement(call.task, [call.body if call.request else name], call.visit.place)
        for name, calls in routes.items()
        for call in calls
    }


def _specs(problem: SwapBodyProblem, stays: int) -> Iterator[OperationSpec]:
    bodies, vessels = {body.id for body in problem.bodies}, {vessel.id for vessel in problem.vessels}
    for request in problem.requests:
        about = request.id, request.tags, request.load
        for op, visit in visits_of(request).items():
            yield OperationSpec(f"{op} {request.id}", op, *about, [visit.place], vehicles=bodies)
    places = [place.id for place in problem.network.places]
    for body in problem.bodies:
        for stay, coupling in product(range(1, stays + 1), COUPLINGS):
            name = coupling_id(coupling, body.id, stay)
            yield OperationSpec(name, coupling, body.id, places=places, transfer=stay, vehicles=vessels)
