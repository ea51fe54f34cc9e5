"""From a cross-dock plan to a schedule, and from the schedule's times back to a plan."""

from collections.abc import Iterator
from itertools import pairwise

from routing.crossdock.doors import bays, door_numbers, door_rules
from routing.crossdock.problem import CrossDockProblem, Handling, Visit, depot_of
from routing.crossdock.tours import OPS, Tour
from routing.network import Roads
from routing.plan import Plan, PlanRoute, Stop
from scheduling.scale import tolerance
from scheduling.schedule import Lag, Mode, Route, Rule, Schedule, Task
from scheduling.verdict import Finding, Verdict
from scheduling.words import counted


def to_schedule(problem: CrossDockProblem, tours: list[Tour]) -> Schedule:
    """The schedule of tours that serve every request once."""
    roads = Roads(problem.network)
    rules: list[Rule] = []
    modes: dict[str, list[Mode]] = {}
    for bay in bays(problem.dock.doors, tours):
        resources, alternatives = door_rules(bay)
        rules += resources
        modes |= alternatives
    unloader = {request.id: tour.task("unload") for tour in tours for request in tour.requests["unload"]}
    tasks, routes = [], []
    for tour in tours:
        steps = list(_steps(problem, tour, modes))
        # The tasks at the dock follow each other without a drive, whatever the matrix says of its diagonal.
        travel = [
            0.0 if there is None else roads.time(here or problem.dock.place, there)
            for (_, here), (_, there) in pairwise(steps)
        ]
        tasks += [task for task, _ in steps]
        routes.append(Route(tour.label, [task.id for task, _ in steps], travel))
        rules += _dock_lags(problem, tour, unloader)
    return Schedule(tasks, routes, rules)


def duration_faults(problem: CrossDockProblem, tour: Tour) -> Iterator[Finding]:
    """Stops whose given end leaves too little time."""
    for op in OPS:
        for task, needed, stop in _work(problem, tour, op):
            if stop and stop.start is not None and stop.end is not None:
                short = needed - (stop.end - stop.start)
                if short > tolerance(stop.end):
                    message = f"{task} ends {counted(short, 'minute')} too soon: it takes {counted(needed, 'minute')}"
                    yield Finding("duration", tour.vehicle, (task,), message, short)


def timed_plan(problem: CrossDockProblem, tours: list[Tour], verdict: Verdict) -> Plan:
    """The plan with every stop, time and door of a feasible verdict."""
    assert verdict.times is not None and verdict.ends is not None
    doors = {
        task: door
        for bay in bays(problem.dock.doors, tours)
        for task, door in door_numbers(bay, verdict).items()
    }
    routes = []
    for tour in tours:
        stops = []
        for op in OPS:
            ids = [request.id for request in tour.requests[op]]
            if op in ("pickup", "deliver"):
                stops += [Stop(op, request, start=verdict.times[tour.task(op, request)]) for request in ids]
            elif ids:
                task = tour.task(op)
                stops.append(
                    Stop(
                        op, requests=ids, start=verdict.times[task], end=verdict.ends[task], door=doors[task]
                    )
                )
        routes.append(PlanRoute(tour.vehicle, stops))
    return Plan(cost=verdict.cost, routes=routes)


def _handling(problem: CrossDockProblem, op: str) -> Handling:
    return problem.dock.unload if op == "unload" else problem.dock.reload


def _visits(tour: Tour, op: str) -> list[Visit]:
    return [request.pickup if op == "pickup" else request.delivery for request in tour.requests[op]]


def _work(problem: CrossDockProblem, tour: Tour, op: str) -> Iterator[tuple[str, float, Stop | None]]:
    """The tasks of one kind: id, least duration, and the stop as given."""
    if op in ("pickup", "deliver"):
        for visit, stop in zip(_visits(tour, op), tour.stops[op], strict=True):
            yield tour.task(op, stop.request), visit.service, stop
    elif tour.requests[op]:
        yield tour.task(op), _handling(problem, op).per_unit * tour.load(op), next(iter(tour.stops[op]), None)


def _steps(
    problem: CrossDockProblem, tour: Tour, modes: dict[str, list[Mode]]
) -> Iterator[tuple[Task, str | None]]:
    """A vehicle's tasks, each with the place it drives to first, if any."""
    fleet, depot = problem.fleet, depot_of(problem)
    yield Task(f"{tour.label} leaves", earliest=fleet.earliest), depot
    floor = min(fleet.earliest, 0.0)
    for op in OPS:
        if op == "unload":
            yield Task(f"{tour.label} reaches dock", earliest=floor), problem.dock.place
        for position, (name, duration, stop) in enumerate(_work(problem, tour, op)):
            start = stop.start if stop else None
            if (
                stop
                and start is not None
                and stop.end is not None
                and stop.end - start > duration + tolerance(start)
            ):
                duration = stop.end - start
            if op in ("pickup", "deliver"):
                visit = _visits(tour, op)[position]
                yield (
                    Task(name, duration, earliest=visit.earliest, latest=visit.latest, start=start),
                    visit.place,
                )
            else:
                yield Task(name, duration, earliest=floor, start=start, modes=modes.get(name, ())), None
    yield Task(f"{tour.label} returns", earliest=floor, latest=fleet.latest), depot


def _dock_lags(problem: CrossDockProblem, tour: Tour, unloader: dict[str, str]) -> Iterator[Lag]:
    before = f"{tour.label} reaches dock"
    for op in ("unload", "reload"):
        if tour.requests[op]:
            if preparation := _handling(problem, op).preparation:
                yield Lag(before, tour.task(op), min=preparation, anchor="end", name=f"preparation to {op}")
            before = tour.task(op)
    for request in tour.requests["reload"]:
        yield Lag(
            unloader[request.id], tour.task("reload"), min=0, anchor="end", name=f"transfer of {request.id}"
        )
