"""Is this plan feasible? Journeys, capacities and cost are checked here, times by the timing engine."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from routing.kinds.location.problem import LocationProblem, level_of
from routing.kinds.location.tours import Tour, Tours, broken_journeys, overloads
from routing.model.fleet import LEVELS, TRUCK, VAN
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop
from routing.rules.operations import Operations, OperationSpec, Placement
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, plan_verdict, road_faults
from routing.verify.stops import task_for, timed_stop
from scheduling.check import Question
from scheduling.model.schedule import Lag, Route, Schedule, Task
from scheduling.model.verdict import Verdict


def operations(problem: LocationProblem, plan: Plan | None) -> Operations:
    """Rules see the deliveries."""
    specs = (OperationSpec(f"deliver {c.id}", "deliver", c.id, c.tags, c.load, [c.place]) for c in problem.customers)
    return Operations(specs, None)


def verify(problem: LocationProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    found = Tours(problem, plan)
    if found.faults:
        return faulty(found.faults)
    tours, faults = found.tours, list(overloads(problem, found.tours))
    if untimeable := [*broken_journeys(problem, tours), *road_faults(problem.network, {t.name: t.path for t in tours})]:
        return faulty([*untimeable, *faults])
    placements = {c.task: Placement(c.task, [t.name], c.place) for t in tours if t.kind == VAN for c in t.calls}
    timing, cost = TimingInput(_schedule(problem, tours), placements, faults), sum(costs(problem, tours).values())
    return plan_verdict(problem, plan, timing, cost, partial(_timed, tours), rulebook, question)


def costs(problem: LocationProblem, tours: list[Tour]) -> dict[str, float]:
    """The cost of the open facilities, and that of each level's vehicles."""
    parts = {"facilities": sum(base.cost for base in dict.fromkeys(tour.base for tour in tours))}
    for kind in LEVELS:
        level = level_of(problem, kind)
        roads = Roads(problem.network, level.distance_cost)
        parts[kind] = sum(level.fixed_cost + roads.length(tour.path) for tour in tours if tour.kind == kind)
    return parts


def _schedule(problem: LocationProblem, tours: list[Tour]) -> Schedule:
    """A route for each tour, and lags by which a van leaves only once all of its loads have come."""
    roads, tasks, routes = Roads(problem.network), [], []
    for tour in tours:
        own = [*(task_for(task, stop, 0.0, 0.0, None) for task, stop in steps_of(tour)), Task(f"{tour.name} returns")]
        tasks += own
        routes.append(Route(tour.name, [task.id for task in own], [roads.time(*step) for step in pairwise(tour.path)]))
    unloading = {one.id: call.task for t in tours if t.kind == TRUCK for call in t.calls for one in call.customers}
    waits = dict.fromkeys((unloading[one.id], t.name) for t in tours if t.kind == VAN for one in t.customers)
    return Schedule(tasks, routes, [Lag(task, f"{van} leaves", min=0, anchor="end") for task, van in waits])


def steps_of(tour: Tour) -> Iterator[tuple[str, Stop]]:
    """Each stop of a tour, with its place and requests spelled out, after the id of its task."""
    yield f"{tour.name} leaves", tour.stocking
    for call in tour.calls:
        requests = [customer.id for customer in call.customers] if tour.kind == TRUCK else None
        yield call.task, replace(call.stop, place=call.place, requests=requests)


def _timed(tours: list[Tour], verdict: Verdict) -> list[PlanRoute]:
    return [PlanRoute(t.name, [timed_stop(stop, task, verdict) for task, stop in steps_of(t)]) for t in tours]
