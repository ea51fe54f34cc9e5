"""Is this plan feasible? Vessels, bodies, loads and cost are checked here, times by the timing engine."""

from functools import partial

from routing.kinds.swapbody.calls import Calls
from routing.kinds.swapbody.journeys import Journeys
from routing.kinds.swapbody.loads import BodyLoads
from routing.kinds.swapbody.operations import placements
from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.kinds.swapbody.timing import Routes, paths, timed_routes, to_schedule
from routing.model.network import Roads
from routing.model.plan import Plan
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, plan_verdict, road_faults
from routing.verify.stops import cut_short
from scheduling.check import Question
from scheduling.model.verdict import Verdict


def verify(problem: SwapBodyProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    calls = Calls(problem, plan)
    if calls.faults:
        return faulty(calls.faults)
    routes, journeys = calls.by_route, Journeys(problem, calls.by_route)
    if journeys.broken:
        return faulty(journeys.faults)
    loads = BodyLoads(problem, journeys)
    faults = [*journeys.faults, *loads.overloads]
    if untimeable := [*loads.faults, *road_faults(problem.network, paths(problem, routes))]:
        return faulty([*untimeable, *faults])
    for name, own in routes.items():
        faults += [fault for call in own for fault in cut_short(name, call.task, call.stop, call.visit.service)]
    timing = TimingInput(to_schedule(problem, routes, journeys), placements(routes), faults)
    cost = distance(problem, routes) + sum(request.penalty or 0.0 for request in loads.outsourced)
    return plan_verdict(problem, plan, timing, cost, partial(timed_routes, routes), rulebook, question)


def distance(problem: SwapBodyProblem, routes: Routes) -> float:
    return sum(map(Roads(problem.network).length, paths(problem, routes).values()))
