"""From a general plan to a schedule, and from the schedule's times back to a plan."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.queries import has_duty, roads_by_type
from routing.kinds.general.tours import Call, Tour, Tours, vehicle_named
from routing.model.network import Roads
from routing.model.plan import Plan, PlanRoute, Stop, work_of
from routing.verify.duties import Duty
from routing.verify.stops import cut_short, task_for, timed_stop
from scheduling.model.extras import Deadline, Extras
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Lag, Route, Schedule, Task
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import moment


def to_schedule(problem: GeneralProblem, tours: list[Tour], handovers: list[tuple[Call, Call]]) -> Schedule:
    """The schedule of tours that serve every order. The visit of a crew is one task on several routes.

    Those of a crew who are spared its setup share a shorter task, which starts with the other.
    """
    roads, calls = roads_by_type(problem), [call for tour in tours for call in tour.calls]
    tasks: dict[str, Task] = {}
    for call in calls:
        if call.timed_as not in tasks or call.stop.start is not None:
            window = call.site.earliest, call.site.latest
            tasks[call.timed_as] = task_for(call.timed_as, call.stop, call.duration, *window)
    routes, rules = [], []
    for tour in tours:
        vehicle, own = tour.vehicle, [call.timed_as for call in tour.calls]
        travel = travel_times(tour, roads[vehicle.id])
        leaves, ends = shift_of(tour)
        if not tour.has_duty:
            # Its plan has no times for these two: it leaves just in time, and drives straight back.
            first, last = tasks[own[0]], tasks[own[-1]]
            if first.start is not None:
                leaves = replace(leaves, start=max(vehicle.earliest, first.start - travel[0]))
            if last.start is not None:
                ends = replace(ends, start=last.start + last.duration + travel[-1])
            if vehicle.max_duration is not None:
                rules.append(Lag(leaves.id, ends.id, max=vehicle.max_duration, name=f"duration of {tour.name}"))
        tasks |= {leaves.id: leaves, ends.id: ends}
        routes.append(Route(tour.name, [leaves.id, *own, ends.id], travel))
    for unload, reload in handovers:
        name = f"transfer of {unload.order and unload.order.id} at {unload.site.place}"
        rules.append(Lag(unload.task, reload.task, min=0, anchor="end", name=name))
    for task, shorter in {call.task: call.timed_as for call in calls if call.ends_early}.items():
        rules.append(Lag(task, shorter, min=0, max=0, name=f"crew of {task}"))
    return Schedule(list(tasks.values()), routes, rules)


def travel_times(tour: Tour, roads: Roads) -> list[float]:
    """To each call, and then to the end."""
    return [*(roads.time(*drive) for drive in pairwise(tour.path)), *[0.0] * tour.vehicle.open]


def shift_of(tour: Tour) -> tuple[Task, Task]:
    """Its leaving and its ending."""
    earliest, latest = tour.vehicle.earliest, tour.vehicle.latest
    leaves = Task(f"{tour.name} leaves", earliest=earliest)
    return leaves, Task(f"{tour.name} ends", earliest=min(earliest, 0.0), latest=latest)


def duties(tours: list[Tour]) -> list[Duty]:
    return [Duty(tour.name, tour.name, tour.vehicle) for tour in tours if tour.has_duty]


def vehicles_on_duty(problem: GeneralProblem, plan: Plan) -> set[str]:
    types = ((route.vehicle, vehicle_named(problem, route.vehicle)) for route in plan.routes)
    return {name for name, found in types if found and has_duty(found[1])}


def soft_windows(problem: GeneralProblem, tours: list[Tour]) -> Extras:
    sites = {call.task: call.site for tour in tours for call in tour.calls}
    deadlines = [Deadline(task, site.due, site.late_price) for task, site in sites.items() if site.due is not None]
    return Extras(deadlines, problem.worst_late_price)


def given_time_faults(tours: list[Tour]) -> Iterator[Finding]:
    """Stops whose given end leaves too little time, and crews that are given different starts."""
    starts: dict[str, tuple[str, float]] = {}
    for tour in tours:
        for call in tour.calls:
            yield from cut_short(tour.name, call.timed_as, call.stop, call.duration)
            if (start := call.stop.start) is not None:
                other, time = starts.setdefault(call.task, (tour.name, start))
                if abs(start - time) > tolerance(time):
                    both = f"at {moment(time)} for {other}, but at {moment(start)} for {tour.name}"
                    yield Finding("crew", tour.name, (call.task,), f"{call.task} starts {both}", abs(start - time))


def timed_routes(tours: list[Tour], verdict: Verdict) -> list[PlanRoute]:
    return [PlanRoute(t.name, [timed_stop(stop_for(c), c.timed_as, verdict) for c in t.calls]) for t in tours]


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
    return plan if found.faults else as_toured(plan, found.tours)


def as_toured(plan: Plan, tours: list[Tour]) -> Plan:
    driven = zip(filter(work_of, plan.routes), tours, strict=True)
    return replace(plan, routes=[replace(r, vehicle=tour.name, stops=list(_stops(r, tour))) for r, tour in driven])


def _stops(route: PlanRoute, tour: Tour) -> Iterator[Stop]:
    """Those of its calls, with the breaks where they were."""
    calls = iter(tour.calls)
    for stop in route.stops:
        count = 1 if stop.requests is None else len(stop.requests)
        yield from [stop] if stop.op == "break" else map(stop_for, islice(calls, count))
