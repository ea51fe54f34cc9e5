"""From a swap-body plan to a schedule, and from the schedule's times back to a plan."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby, pairwise

from routing.kinds.swapbody.calls import Call
from routing.kinds.swapbody.journeys import Journeys
from routing.kinds.swapbody.problem import SwapBodyProblem, Vessel
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop
from routing.verify.stops import task_for, timed_stop
from scheduling.model.schedule import Lag, Route, Schedule, Task
from scheduling.model.verdict import Verdict

Routes = Mapping[str, list[Call]]


def voyages(problem: SwapBodyProblem, routes: Routes) -> list[tuple[Vessel, list[Call]]]:
    return [(vessel, routes[vessel.id]) for vessel in problem.vessels if vessel.id in routes]


def paths(problem: SwapBodyProblem, routes: Routes) -> dict[str, list[str]]:
    """The places that each vessel in use passes, without repeats in a row."""
    return {
        vessel.id: [place for place, _ in groupby([vessel.start, *(call.visit.place for call in calls)])]
        for vessel, calls in voyages(problem, routes)
    }


def to_schedule(problem: SwapBodyProblem, routes: Routes, journeys: Journeys) -> Schedule:
    """Each vessel is a route. A stay is a chain of lags, from one vessel through the body's services to the next."""
    roads, tasks, sailings = Roads(problem.network), [], []
    for vessel, calls in voyages(problem, routes):
        places = [vessel.start, *(call.visit.place for call in calls)]
        travel = [0.0 if here == there else roads.time(here, there) for here, there in pairwise(places)]
        tasks.append(Task(f"{vessel.id} leaves", earliest=vessel.earliest))
        sailings.append(Route(vessel.id, [tasks[-1].id, *(call.task for call in calls)], travel))
    for call in (call for calls in routes.values() for call in calls):
        tasks.append(task_for(call.task, call.stop, call.visit.service, call.visit.earliest, call.visit.latest))
    lags = [
        Lag(first.task, then.task, min=0, anchor="end", name=f"{body} at {stay.place}")
        for body, stay in journeys.stays
        for first, then in pairwise(stay.calls)
    ]
    return Schedule(tasks, sailings, lags)


def timed_routes(routes: Routes, verdict: Verdict) -> list[PlanRoute]:
    return [PlanRoute(name, [timed_stop(stop_for(c), c.task, verdict) for c in own]) for name, own in routes.items()]


def stop_for(call: Call) -> Stop:
    """The stop of a call, with its body, place and stay spelled out."""
    stay = None if call.vessel and call.request else call.stay
    return replace(call.stop, body=call.body, place=call.visit.place, stay=stay)


def operating_time(problem: SwapBodyProblem, plan: Plan) -> float:
    """The sum, over the vessels of a timed plan, of the time from being available to the end of the last stop."""
    ends = {route.vehicle: route.stops[-1].end for route in plan.routes if route.stops}
    return sum((ends[vessel.id] or 0.0) - vessel.earliest for vessel in problem.vessels if vessel.id in ends)
