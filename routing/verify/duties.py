"""A vehicle whose driver's hours matter: when it leaves and ends, its breaks, and the price of its time."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from routing.model.plan import Plan, PlanRoute, Stop, work_of
from routing.model.vehicle import Vehicle
from scheduling.model.breaks import Break
from scheduling.model.periods import Period
from scheduling.model.rounded import RoundedTimes
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Schedule, Shift
from scheduling.model.shifts import as_break, lasts, serves
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import moment


@dataclass(frozen=True)
class Duty:
    """A route of a schedule whose first task is the leaving, whose last is the ending, and whose travel is driving.

    The kind gives those two tasks their windows, and no start. The duty sees to `max_duration` and `time_cost`.
    """

    name: str  # of the vehicle in the plan
    route: str  # of the vehicle in the schedule
    vehicle: Vehicle
    preparations: Mapping[str, float] = field(default_factory=dict)  # by task: work just before it, after the drive


def with_shifts(
    schedule: Schedule, duties: Sequence[Duty], plan: Plan, rounded: RoundedTimes | None = None
) -> Schedule:
    """The schedule with a shift for each duty, and with the times and breaks that the plan gives for it."""
    if not duties:
        return schedule
    tasks = {route.vehicle: route.tasks for route in schedule.routes}
    routes, starts, shifts = {route.vehicle: route for route in plan.routes}, dict[str, float](), []
    for duty in duties:
        route, vehicle = routes[duty.name], duty.vehicle
        given = {tasks[duty.route][0]: route.leaves, tasks[duty.route][-1]: route.ends}
        starts |= {task: time for task, time in given.items() if time is not None}
        taken = [as_break(start, end) for start, end in _breaks(route) if end > start + tolerance(end)]
        if rounded and rounded.error:
            taken = _unrounded(taken, vehicle, rounded.error)
        own = {name: getattr(vehicle, name) for name in ("breaks", "rest", "max_duration", "time_cost")}
        shifts.append(Shift(duty.route, taken=taken, preparations=duty.preparations, name=duty.name, **own))
    timed = [replace(task, start=starts[task.id]) if task.id in starts else task for task in schedule.tasks]
    return replace(schedule, tasks=timed, rules=[*schedule.rules, *shifts])


def with_interrupted_preparations(schedule: Schedule) -> Schedule:
    """Where given times put a break into the middle of a preparation, only the rest of that is still to be done."""
    if not any(isinstance(rule, Shift) and rule.taken and rule.preparations for rule in schedule.rules):
        return schedule
    tasks, routes = {task.id: task for task in schedule.tasks}, {route.vehicle: route for route in schedule.routes}

    def left(shift: Shift, name: str) -> float:
        route, whole = routes[shift.vehicle], shift.preparations[name]
        gap = route.tasks.index(name) - 1
        last, start = tasks[route.tasks[gap]], tasks[name].start
        if last.start is None or start is None:
            return whole
        within = [p for p in shift.taken if p.earliest == p.latest and last.start <= p.earliest < start]
        if not within:
            return whole
        *earlier, pause = within
        done = pause.earliest - last.start - last.duration - route.travel[gap] - sum(p.duration for p in earlier)
        return whole - done if 0 < done < whole and start - pause.earliest - pause.duration < whole else whole

    rules = [
        replace(rule, preparations={name: left(rule, name) for name in rule.preparations})
        if isinstance(rule, Shift)
        else rule
        for rule in schedule.rules
    ]
    return replace(schedule, rules=rules)


def break_faults(duties: Sequence[Duty], plan: Plan) -> Iterator[Finding]:
    """Breaks that end before they start, or that are on a route whose hours nobody follows."""
    on_duty = {duty.name for duty in duties}
    for route in filter(work_of, plan.routes):
        for start, end in _breaks(route):
            if route.vehicle not in on_duty:
                message = f"vehicle {route.vehicle} has a break at {moment(start)}, but the problem gives it none"
                yield Finding("break", route.vehicle, (), message)
            elif start > end + tolerance(end):
                message = f"the break of {route.vehicle} at {moment(start)} ends before that, at {moment(end)}"
                yield Finding("break", route.vehicle, (), message, start - end)


def with_hours(routes: Sequence[PlanRoute], duties: Sequence[Duty], verdict: Verdict) -> Sequence[PlanRoute]:
    """The timed `routes` of a feasible verdict, with the leaving, the ending and the breaks of each duty."""
    if not duties:
        return routes
    assert verdict._schedule is not None
    tasks, times = {route.vehicle: route.tasks for route in verdict._schedule.routes}, verdict.times or {}
    in_schedule = {duty.name: duty.route for duty in duties}

    def filled_in(route: PlanRoute, name: str) -> PlanRoute:
        stops, work = [], deque(work_of(route))
        for start, end in verdict.breaks[name]:
            while work and (work[0].start or 0.0) < (start + end) / 2:
                stops.append(work.popleft())
            stops.append(Stop("break", start=start, end=end))
        return replace(route, stops=[*stops, *work], leaves=times[tasks[name][0]], ends=times[tasks[name][-1]])

    return [filled_in(route, in_schedule[route.vehicle]) if route.vehicle in in_schedule else route for route in routes]


def _breaks(route: PlanRoute) -> list[Period]:
    return sorted((stop.start or 0.0, stop.end or 0.0) for stop in route.stops if stop.op == "break")


def _unrounded(pauses: Sequence[Break], vehicle: Vehicle, error: float) -> list[Break]:
    """What pauses may be whose starts and ends are each off by `error`: those that are owed, if they can be."""
    found = []
    for pause in pauses:
        earliest, latest, most = pause.earliest - error, pause.latest + error, pause.duration + 2 * error
        near = [owed for owed in vehicle.breaks if owed.earliest <= latest and earliest <= owed.latest]
        lengths = [o.duration for o in (*near, vehicle.rest) if o and o.duration <= most + tolerance(latest)]
        lengths = [length for length in lengths if abs(length - pause.duration) <= tolerance(latest)] or lengths
        if (duration := max([pause.duration - 2 * error, *lengths])) > tolerance(latest):
            found.append(Break(duration, earliest=earliest, latest=latest))
    for owed in (owed for owed in vehicle.breaks if not any(serves(pause, owed) for pause in found)):
        for index, pause in enumerate(found):
            earliest, latest = max(pause.earliest, owed.earliest), min(pause.latest, owed.latest)
            if earliest <= latest and lasts(pause, owed.duration):
                found[index] = replace(pause, earliest=earliest, latest=latest)
                break
    return found
