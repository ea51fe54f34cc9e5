"""Is this plan feasible? Days, loads, tools and cost are checked here, and users' rules by the timing engine."""

from collections.abc import Iterator
from dataclasses import replace

from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.equipment.tours import Tours
from routing.model.plan import Plan, PlanRoute
from routing.rules.operations import Operations, OperationSpec, Placement
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, plan_verdict, road_faults
from scheduling.check import Question
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Route, Schedule, Task
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import listed, number


def operations(problem: EquipmentProblem, plan: Plan | None) -> Operations:
    """A request's load is its count, and its tool is one of its tags."""
    specs = (
        OperationSpec(f"{op} {r.id}", op, r.id, (*r.tags, r.tool), r.count, [r.place])
        for r in problem.requests
        for op in ("deliver", "pickup")
    )
    return Operations(specs, None)


def verify(problem: EquipmentProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    found = Tours(problem, plan)
    if found.faults:
        return faulty(found.faults)
    tours, faults = found.tours, list(limit_faults(problem, found))
    if untimeable := [*found.broken(), *road_faults(problem.network, {tour.name: tour.path for tour in tours})]:
        return faulty([*untimeable, *faults])
    schedule = Schedule(
        [Task(call.task, start=tour.day) for tour in tours for call in tour.calls],
        [Route(tour.name, [call.task for call in tour.calls]) for tour in tours],
    )
    placements = {c.task: Placement(c.task, [tour.name], c.request.place) for tour in tours for c in tour.calls}
    timing, cost = TimingInput(schedule, placements, faults), sum(found.costs.values())
    routes = [PlanRoute(tour.name, [replace(s, start=tour.day) for s in tour.stops], day=tour.day) for tour in tours]
    return plan_verdict(problem, replace(plan, routes=routes), timing, cost, lambda _: routes, rulebook, question)


def limit_faults(problem: EquipmentProblem, found: Tours) -> Iterator[Finding]:
    for tour in found.tours:
        for trip in tour.trips:
            loads, tasks = found.aboard(trip), [call.task for call in trip]
            if (load := max(loads)) > problem.capacity + tolerance(load):
                when = f"after {tasks[at - 1]}" if (at := loads.index(load)) else f"on its way to {tasks[0]}"
                message = f"{tour.name} has {number(load)} aboard {when}, "
                message += f"but its capacity is {number(problem.capacity)}"
                yield Finding("overload", tour.name, (tasks[max(0, at - 1)],), message, load - problem.capacity)
        if (most := problem.max_distance) is not None and tour.distance > most + tolerance(most):
            message = f"{tour.name} drives {number(tour.distance)}, but a day allows {number(most)}"
            yield Finding("distance", tour.name, (), message, tour.distance - most)
    for tool in problem.tools:
        if tool.available is not None and (peak := found.peaks[tool.id]) > tool.available:
            days = [str(day) for day, count in sorted(found.use[tool.id].items()) if count > tool.available]
            message = f"up to {peak} of tool {tool.id} are in use on day {listed(days)}, but there are {tool.available}"
            yield Finding("stock", tool.id, (), message, peak - tool.available)
