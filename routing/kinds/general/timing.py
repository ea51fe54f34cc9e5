"""From a general plan to a schedule, and from the schedule's times back to a plan."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from routing.kinds.general.problem import GeneralProblem, end_of
from routing.kinds.general.tours import Call, Tour
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop
from routing.verify.plans import cut_short, overtime
from scheduling.model.extras import Deadline, Extras
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Lag, Route, Schedule, Task
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import moment


def to_schedule(
    problem: GeneralProblem, tours: list[Tour], handovers: list[tuple[Call, Call]], leeway: float
) -> Schedule:
    """The visit of a crew is one task on several routes. Given times may be off by `leeway`."""
    roads = Roads(problem.network)
    tasks: dict[str, Task] = {}
    for call in (call for tour in tours for call in tour.calls):
        if call.task not in tasks or call.stop.start is not None:
            tasks[call.task] = _task(call, leeway)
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


def given_time_faults(tours: list[Tour], leeway: float) -> Iterator[Finding]:
    """Stops whose given end leaves too little time, and crews that are given different starts."""
    starts: dict[str, tuple[str, float]] = {}
    for tour in tours:
        for call in tour.calls:
            yield from cut_short(tour.name, call.task, call.stop, call.site.service, leeway)
            if (start := call.stop.start) is not None:
                other, time = starts.setdefault(call.task, (tour.name, start))
                if abs(start - time) > tolerance(time) + 2 * leeway:
                    message = (
                        f"{call.task} starts at {moment(time)} for {other}, but at {moment(start)} for {tour.name}"
                    )
                    yield Finding("crew", tour.name, (call.task,), message, abs(start - time))


def timed_plan(kind: str, tours: list[Tour], verdict: Verdict) -> Plan:
    """The plan with every site and time of a feasible verdict."""
    times, ends = verdict.times or {}, verdict.ends or {}
    routes = [
        PlanRoute(tour.name, [stop_for(call, times[call.task], ends[call.task]) for call in tour.calls])
        for tour in tours
    ]
    return Plan(kind=kind, cost=verdict.cost, penalties=verdict.penalties, routes=routes)


def stop_for(call: Call, start: float | None, end: float | None) -> Stop:
    order, place = call.order.id if call.order else None, call.site.place
    if order and call.op in ("unload", "reload"):
        departure = call.departure.name if call.departure else None
        return Stop(call.op, requests=[order], place=place, departure=departure, start=start, end=end)
    return Stop(call.op, order, place=place, site=call.alternative, start=start, end=end)


def _task(call: Call, leeway: float) -> Task:
    site, start = call.site, call.stop.start
    duration = site.service + max(0.0, overtime(call.stop, site.service, leeway))
    task = Task(call.task, duration, earliest=site.earliest, latest=site.latest, start=start)
    if start is None or not leeway:
        return task
    earliest = max(site.earliest, start - leeway)
    latest = min(start + leeway, start + leeway if site.latest is None else site.latest)
    return replace(task, earliest=earliest, latest=latest, start=None) if earliest <= latest else task
