"""From a general plan to a schedule, and from the schedule's times back to a plan."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.queries import end_of
from routing.kinds.general.tours import Call, Tour, Tours
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop
from routing.verify.stops import cut_short, task_for, timed_stop
from scheduling.model.extras import Deadline, Extras
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Lag, Route, Schedule, Task
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import moment


def to_schedule(problem: GeneralProblem, tours: list[Tour], handovers: list[tuple[Call, Call]]) -> Schedule:
    """The schedule of tours that serve every order. The visit of a crew is one task on several routes."""
    roads = Roads(problem.network)
    tasks: dict[str, Task] = {}
    for call in (call for tour in tours for call in tour.calls):
        if call.task not in tasks or call.stop.start is not None:
            tasks[call.task] = task_for(call.task, call.stop, call.site.service, call.site.earliest, call.site.latest)
    routes, rules = [], []
    for tour in tours:
        vehicle, end = tour.vehicle, end_of(tour.vehicle)
        places = [vehicle.start, *(call.site.place for call in tour.calls)]
        travel = [*(roads.time(*drive) for drive in pairwise(places)), roads.time(places[-1], end) if end else 0.0]
        first, last = tasks[tour.calls[0].task], tasks[tour.calls[-1].task]
        # A plan has no stops for these two: a vehicle leaves just in time, and drives straight back.
        leaves = None if first.start is None else max(vehicle.earliest, first.start - travel[0])
        returns = None if last.start is None else last.start + last.duration + travel[-1]
        ends = [
            Task(f"{tour.name} leaves", earliest=vehicle.earliest, start=leaves),
            Task(f"{tour.name} ends", earliest=min(vehicle.earliest, 0.0), latest=vehicle.latest, start=returns),
        ]
        tasks |= {task.id: task for task in ends}
        routes.append(Route(tour.name, [ends[0].id, *(call.task for call in tour.calls), ends[1].id], travel))
        if vehicle.max_duration is not None:
            rules.append(Lag(ends[0].id, ends[1].id, max=vehicle.max_duration, name=f"duration of {tour.name}"))
    for unload, reload in handovers:
        name = f"transfer of {unload.order and unload.order.id} at {unload.site.place}"
        rules.append(Lag(unload.task, reload.task, min=0, anchor="end", name=name))
    return Schedule(list(tasks.values()), routes, rules)


def soft_windows(problem: GeneralProblem, tours: list[Tour]) -> Extras:
    sites = {call.task: call.site for tour in tours for call in tour.calls}
    deadlines = [Deadline(task, site.due, site.late_price) for task, site in sites.items() if site.due is not None]
    return Extras(deadlines, problem.worst_late_price)


def given_time_faults(tours: list[Tour]) -> Iterator[Finding]:
    """Stops whose given end leaves too little time, and crews that are given different starts."""
    starts: dict[str, tuple[str, float]] = {}
    for tour in tours:
        for call in tour.calls:
            yield from cut_short(tour.name, call.task, call.stop, call.site.service)
            if (start := call.stop.start) is not None:
                other, time = starts.setdefault(call.task, (tour.name, start))
                if abs(start - time) > tolerance(time):
                    both = f"at {moment(time)} for {other}, but at {moment(start)} for {tour.name}"
                    yield Finding("crew", tour.name, (call.task,), f"{call.task} starts {both}", abs(start - time))


def timed_routes(tours: list[Tour], verdict: Verdict) -> list[PlanRoute]:
    return [PlanRoute(t.name, [timed_stop(stop_for(c), c.task, verdict) for c in t.calls]) for t in tours]


def stop_for(call: Call) -> Stop:
    """The stop of a call, with its order, place and site spelled out, and its times as given."""
    order, place, start, end = call.order.id if call.order else None, call.site.place, call.stop.start, call.stop.end
    if order and call.op in ("unload", "reload"):
        departure = call.departure.name if call.departure else None
        return Stop(call.op, requests=[order], place=place, departure=departure, start=start, end=end)
    return Stop(call.op, order, place=place, site=call.alternative, start=start, end=end)


def spelled_out(problem: GeneralProblem, plan: Plan) -> Plan:
    """The plan with the full name of each vehicle, and the order and the site of each stop, if all are clear."""
    found = Tours(problem, plan)
    if found.faults:
        return plan
    driven = zip((route for route in plan.routes if route.stops), found.tours, strict=True)
    routes = [replace(route, vehicle=tour.name, stops=list(map(stop_for, tour.calls))) for route, tour in driven]
    return replace(plan, routes=routes)
