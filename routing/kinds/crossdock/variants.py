"""A cross-dock with other doors than its own."""

from dataclasses import replace

from routing.kinds.crossdock.dock import AnyDoors, Doors
from routing.kinds.crossdock.problem import CrossDockProblem, routed, with_doors
from routing.model.variants import VariantError


def with_other_doors(problem: CrossDockProblem, doors: AnyDoors) -> CrossDockProblem:
    try:
        return with_doors(problem, doors)
    except ValueError:
        skills = [skill for request in problem.requests for skill in request.door_skills]
        skills += [skill for appointment in problem.dock.appointments for skill in appointment.door_skills]
        need = f"the door skill {skills[0]!r} is asked for" if skills else "an appointment is booked at a named door"
        raise VariantError(f"{doors} cannot take the place of this dock's named doors, since {need}") from None


def without_transfers(problem: CrossDockProblem) -> CrossDockProblem:
    """The problem with no door at all, which is refused if more than transfers need one."""
    dock = problem.dock
    needs = ["the dock unloads everything"] * dock.unload_all + [f"appointment {a.id}" for a in dock.appointments[:1]]
    needs += [f"request {r.id} starts or ends at the dock" for r in routed(problem) if not (r.pickup and r.delivery)]
    if needs:
        cause = needs[0] + " needs one" * needs[0].startswith("appointment")
        raise VariantError(f"doing without transfers closes the doors, but {cause}")
    requests = [replace(request, door_skills=()) for request in problem.requests]
    return replace(problem, requests=requests, dock=replace(dock, doors=Doors(0)))
