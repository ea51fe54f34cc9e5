"""From a cross-dock plan to a schedule, and from the schedule's times back to a plan."""

from collections.abc import Iterator

from routing.kinds.crossdock.dock import Handling
from routing.kinds.crossdock.doors import door_groups, door_numbers, door_rules
from routing.kinds.crossdock.problem import CrossDockProblem, depot_of
from routing.kinds.crossdock.tours import OPS, Tour
from routing.model.network import Roads
from routing.model.plan import PlanRoute, Stop
from routing.model.visit import Visit
from routing.verify.stops import cut_short, task_for, timed_stop
from scheduling.model.schedule import Lag, Mode, Route, Rule, Schedule, Task
from scheduling.model.verdict import Finding, Verdict


def to_schedule(problem: CrossDockProblem, tours: list[Tour]) -> Schedule:
    """The schedule of tours that serve every request once."""
    roads = Roads(problem.network)
    rules: list[Rule] = []
    modes: dict[str, list[Mode]] = {}
    for group in door_groups(problem.dock.doors, tours):
        resources, alternatives = door_rules(group)
        rules += resources
        modes |= alternatives
    unloader = {request.id: tour.task("unload") for tour in tours for request in tour.requests["unload"]}
    tasks, routes = [], []
    for tour in tours:
        route = _RouteTasks(problem, roads, tour, modes)
        tasks += route.tasks
        routes.append(Route(tour.label, [task.id for task in route.tasks], route.travel))
        rules += _dock_lags(problem, tour, unloader)
    return Schedule(tasks, routes, rules)


def duration_faults(problem: CrossDockProblem, tour: Tour) -> Iterator[Finding]:
    """Stops whose given end leaves too little time."""
    for op in OPS:
        for task, needed, stop in _work(problem, tour, op):
            yield from cut_short(tour.vehicle, task, stop, needed)


def timed_routes(problem: CrossDockProblem, tours: list[Tour], verdict: Verdict) -> list[PlanRoute]:
    """The routes with every stop, time and door of a feasible verdict."""
    assert verdict.times is not None
    doors: dict[str, int] = {}
    for group in door_groups(problem.dock.doors, tours):
        doors |= door_numbers(group, verdict)
    routes = []
    for tour in tours:
        stops = []
        for op in OPS:
            ids = [request.id for request in tour.requests[op]]
            if op in ("pickup", "deliver"):
                stops += [Stop(op, request, start=verdict.times[tour.task(op, request)]) for request in ids]
            elif ids:
                task = tour.task(op)
                stops.append(timed_stop(Stop(op, requests=ids, door=doors[task]), task, verdict))
        routes.append(PlanRoute(tour.vehicle, stops))
    return routes


def _handling(problem: CrossDockProblem, op: str) -> Handling:
    return problem.dock.unload if op == "unload" else problem.dock.reload


def _visits(tour: Tour, op: str) -> list[Visit]:
    return [request.pickup if op == "pickup" else request.delivery for request in tour.requests[op]]


def _work(problem: CrossDockProblem, tour: Tour, op: str) -> Iterator[tuple[str, float, Stop | None]]:
    """The tasks of one op: id, least duration, and the stop as given."""
    if op in ("pickup", "deliver"):
        for visit, stop in zip(_visits(tour, op), tour.stops[op], strict=True):
            yield tour.task(op, stop.request), visit.service, stop
    elif tour.requests[op]:
        yield tour.task(op), _handling(problem, op).per_unit * tour.load(op), next(iter(tour.stops[op]), None)


class _RouteTasks:
    """A vehicle's tasks, and the drives between them."""

    def __init__(self, problem: CrossDockProblem, roads: Roads, tour: Tour, modes: dict[str, list[Mode]]) -> None:
        fleet, dock = problem.fleet, problem.dock.place
        self._roads, self._here, self._earliest = roads, depot_of(problem), min(fleet.earliest, 0.0)
        timed = any(stop.start is not None for stops in tour.stops.values() for stop in stops)
        self.tasks = [Task(f"{tour.label} leaves", earliest=fleet.earliest, start=fleet.earliest if timed else None)]
        self.travel: list[float] = []
        for op in OPS:
            if op == "unload":
                self._arrive(f"{tour.label} reaches dock", dock)
            for position, (name, needed, stop) in enumerate(_work(problem, tour, op)):
                if op in ("pickup", "deliver"):
                    visit = _visits(tour, op)[position]
                    self._drive(visit.place)
                    self.tasks.append(task_for(name, stop, needed, visit.earliest, visit.latest))
                else:
                    self.travel.append(0.0)
                    self.tasks.append(task_for(name, stop, needed, self._earliest, None, modes.get(name, ())))
        self._arrive(f"{tour.label} returns", depot_of(problem), fleet.latest)

    def _drive(self, place: str) -> None:
        self.travel.append(self._roads.time(self._here, place))
        self._here = place

    def _arrive(self, name: str, place: str, latest: float | None = None) -> None:
        """Add the task of an arrival. A plan has no stop for it, so its time follows from the stop before."""
        self._drive(place)
        last = self.tasks[-1]
        start = None if last.start is None else last.start + last.duration + self.travel[-1]
        self.tasks.append(Task(name, earliest=self._earliest, latest=latest, start=start))


def _dock_lags(problem: CrossDockProblem, tour: Tour, unloader: dict[str, str]) -> Iterator[Lag]:
    before = f"{tour.label} reaches dock"
    for op in ("unload", "reload"):
        if tour.requests[op]:
            if preparation := _handling(problem, op).preparation:
                yield Lag(before, tour.task(op), min=preparation, anchor="end", name=f"preparation to {op}")
            before = tour.task(op)
    for request in tour.requests["reload"]:
        yield Lag(unloader[request.id], tour.task("reload"), min=0, anchor="end", name=f"transfer of {request.id}")
