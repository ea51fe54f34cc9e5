"""What rules see of a cross-dock: four operations for each request, of which a plan has two or all."""

from itertools import product

from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.kinds.crossdock.tours import OPS, Tour
from routing.model.plan import Plan
from routing.rules.operations import Operations, OperationSpec, Placement


def operations(problem: CrossDockProblem, plan: Plan | None) -> Operations:
    """The vehicles are alike, so rules can select them by name only in a given `plan`."""
    specs = (
        OperationSpec(f"{op} {request.id}", op, request.id, request.tags, request.load, [_place(problem, request, op)])
        for request in problem.requests
        for op in OPS
    )
    return Operations(specs, {route.vehicle: [route.vehicle] for route in plan.routes} if plan else None)


def placements(problem: CrossDockProblem, tours: list[Tour]) -> dict[str, Placement]:
    found = {}
    for tour, op in product(tours, OPS):
        for request in tour.requests[op]:
            task = tour.task(op, None if op in ("unload", "reload") else request.id)
            found[f"{op} {request.id}"] = Placement(task, [tour.vehicle], _place(problem, request, op))
    return found


def _place(problem: CrossDockProblem, request: Request, op: str) -> str:
    return {"pickup": request.pickup.place, "deliver": request.delivery.place}.get(op, problem.dock.place)
