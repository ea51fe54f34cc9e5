"""Is this plan feasible? Journeys, capacities and cost are checked here, times by the timing engine."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from routing.kinds.location.problem import LocationProblem, level_of
from routing.kinds.location.tours import Call, Tour, Tours, broken_journeys, overloads
from routing.model.fleet import LEVELS, TRUCK, VAN
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop
from routing.rules.operations import Facts, Operations, Placement
from routing.rules.rulebook import Rulebook
from routing.verify.plans import Case, faulty, plan_verdict, road_faults
from routing.verify.stops import task_for, timed_stop
from scheduling.check import Question
from scheduling.model.schedule import Lag, Route, Schedule, Task
from scheduling.model.verdict import Verdict


def operations(problem: LocationProblem, plan: Plan | None) -> Operations:
    """Rules see the deliveries."""
    facts = (Facts(f"deliver {c.id}", "deliver", c.id, c.tags, c.load, [c.place]) for c in problem.customers)
    return Operations(facts, None)


def verify(problem: LocationProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    found = Tours(problem, plan)
    if found.faults:
        return faulty(found.faults)
    tours, faults = found.tours, list(overloads(problem, found.tours))
    if untimeable := [*broken_journeys(problem, tours), *road_faults(problem.network, {t.name: t.path for t in tours})]:
        return faulty([*untimeable, *faults])
    placements = {c.task: Placement(c.task, [t.name], c.place) for t in tours if t.kind == VAN for c in t.calls}
    case, cost = Case(_schedule(problem, tours), placements, faults), sum(costs(problem, tours).values())
    return plan_verdict(problem, plan, case, cost, partial(_timed, tours), rulebook, question)


def costs(problem: LocationProblem, tours: list[Tour]) -> dict[str, float]:
    """The cost of the open facilities, and that of each level's vehicles."""
    parts = {"facilities": sum(base.cost for base in dict.fromkeys(tour.base for tour in tours))}
    for kind in LEVELS:
        level = level_of(problem, kind)
        roads = Roads(problem.network, level.distance_cost)
        parts[kind] = sum(level.fixed_cost + roads.length(tour.path) for tour in tours if tour.kind == kind)
    return parts


def _schedule(problem: LocationProblem, tours: list[Tour]) -> Schedule:
    """A van leaves once all of its loads have come."""
    roads, tasks, routes = Roads(problem.network), [], []
    for tour in tours:
        own = [*(task_for(task, stop, 0.0, 0.0, None) for task, stop in _steps(tour)), Task(f"{tour.name} returns")]
        tasks += own
        routes.append(Route(tour.name, [task.id for task in own], [roads.time(*step) for step in pairwise(tour.path)]))
    unloading = {one.id: call.task for t in tours if t.kind == TRUCK for call in t.calls for one in call.customers}
    waits = dict.fromkeys((unloading[one.id], t.name) for t in tours if t.kind == VAN for one in t.customers)
    return Schedule(tasks, routes, [Lag(task, f"{van} leaves", min=0, anchor="end") for task, van in waits])


def stop_for(tour: Tour, call: Call) -> Stop:
    """The stop of a call, with its place and requests spelled out."""
    requests = [customer.id for customer in call.customers] if tour.kind == TRUCK else None
    return replace(call.stop, place=call.place, requests=requests)


def _steps(tour: Tour) -> list[tuple[str, Stop]]:
    """Each stop of a tour, spelled out, with the id of its task."""
    return [(f"{tour.name} leaves", tour.stocking), *((call.task, stop_for(tour, call)) for call in tour.calls)]


def _timed(tours: list[Tour], verdict: Verdict) -> list[PlanRoute]:
    return [PlanRoute(t.name, [timed_stop(stop, task, verdict) for task, stop in _steps(t)]) for t in tours]
