"""A cross-dock without transfers."""

from dataclasses import replace

from routing.kinds.crossdock.dock import Doors
from routing.kinds.crossdock.problem import CrossDockProblem, routed
from routing.model.variants import VariantError


def without_transfers(problem: CrossDockProblem) -> CrossDockProblem:
    """The problem with no door at all, which is refused if more than transfers need one."""
    dock = problem.dock
    needs = ["the dock unloads everything"] * dock.unload_all
    needs += [f"appointment {appointment.id} needs one" for appointment in dock.appointments]
    needs += [f"request {r.id} starts or ends at the dock" for r in routed(problem) if not (r.pickup and r.delivery)]
    if needs:
        raise VariantError(f"doing without transfers closes the doors, but {needs[0]}")
    requests = [replace(request, door_skills=()) for request in problem.requests]
    return replace(problem, requests=requests, dock=replace(dock, doors=Doors(0)))
