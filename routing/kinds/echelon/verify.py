"""Is this plan feasible? Journeys, capacities and cost are checked here, meetings by the timing engine."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise

from routing.kinds.echelon.problem import EchelonProblem
from routing.kinds.echelon.tours import Call, Tour, Tours, limit_faults
from routing.model.fleet import TRUCK
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop
from routing.rules.operations import Operations, OperationSpec, Placement
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, plan_verdict, road_faults
from routing.verify.stops import cut_short, task_for, timed_stop
from scheduling.check import Question
from scheduling.model.schedule import Lag, Route, SameStart, Schedule, Task
from scheduling.model.verdict import Verdict


def operations(problem: EchelonProblem, plan: Plan | None) -> Operations:
    """An unloading, a reloading and a delivery for each request. The loads of one transfer share its two tasks."""
    satellites = [satellite.place for satellite in problem.satellites]
    specs = []
    for r in problem.requests:
        about = r.id, r.tags, r.load
        specs += [OperationSpec(f"{op} {r.id}", op, *about, satellites, transfer=1) for op in ("unload", "reload")]
        specs.append(OperationSpec(f"deliver {r.id}", "deliver", *about, [r.delivery.place]))
    return Operations(specs, None)


def verify(problem: EchelonProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    found = Tours(problem, plan)
    if found.faults:
        return faulty(found.faults)
    tours, faults = found.tours, list(limit_faults(problem, found.tours))
    if untimeable := [*found.broken, *road_faults(problem.network, {tour.name: tour.path for tour in tours})]:
        return faulty([*untimeable, *faults])
    calls = [(tour.name, call) for tour in tours for call in tour.calls]
    faults += [fault for name, call in calls for fault in cut_short(name, call.task, call.stop, call.service)]
    placements = {f"{c.stop.op} {r.id}": Placement(c.task, [name], c.place) for name, c in calls for r in c.requests}
    cost = sum(tour.fleet.fixed_cost + Roads(problem.network).length(tour.path) for tour in tours)
    timing = TimingInput(_schedule(problem, tours), placements, faults)
    return plan_verdict(problem, plan, timing, cost, partial(_timed, tours), rulebook, question)


def _schedule(problem: EchelonProblem, tours: list[Tour]) -> Schedule:
    roads, tasks, routes = Roads(problem.network), [], []
    for tour in tours:
        fleet, places = tour.fleet, [tour.fleet.depot or "", *(call.place for call in tour.calls)]
        own = [
            Task(f"{tour.name} leaves", earliest=fleet.earliest),
            *(_task(call, fleet.earliest) for call in tour.calls),
            Task(f"{tour.name} returns", earliest=fleet.earliest, latest=fleet.latest),
        ]
        travel = [0.0 if here == there else roads.time(here, there) for here, there in pairwise([*places, places[0]])]
        tasks += own
        routes.append(Route(tour.name, [task.id for task in own], travel))
    return Schedule(tasks, routes, [rule for tour in tours if tour.kind == TRUCK for rule in _meetings(tour)])


def _task(call: Call, earliest: float) -> Task:
    visit = call.requests[0].delivery
    window = (earliest, None) if call.satellite else (visit.earliest, visit.latest)
    return task_for(call.task, call.stop, call.service, *window)


def _meetings(truck: Tour) -> Iterator[Lag | SameStart]:
    for satellite, calls in ((satellite, list(own)) for satellite, own in groupby(truck.calls, lambda c: c.satellite)):
        assert satellite is not None
        name, most = f"transfer at {satellite.place}", satellite.max_stay
        for unload, reload in ((call.task, call.trip.task) for call in calls if call.trip):
            if satellite.storage:
                yield Lag(unload, reload, min=0, max=most, anchor="end", name=name)
            else:
                yield SameStart([unload, reload], name=name)
        if most is not None and not satellite.storage and len(calls) > 1:
            span = most - satellite.transfer_time
            yield Lag(calls[0].task, calls[-1].task, max=span, name=f"stay at {satellite.place}")


def stop_for(call: Call) -> Stop:
    """The stop of a call, with its place and requests spelled out."""
    return replace(call.stop, place=call.place, requests=[r.id for r in call.requests] if call.satellite else None)


def _timed(tours: list[Tour], verdict: Verdict) -> list[PlanRoute]:
    return [PlanRoute(t.name, [timed_stop(stop_for(c), c.task, verdict) for c in t.calls]) for t in tours]
