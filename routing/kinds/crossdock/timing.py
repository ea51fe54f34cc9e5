"""From a cross-dock plan to a schedule, and from the schedule's times back to a plan."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from routing.kinds.crossdock.dock import DOOR_OPS, Doors
from routing.kinds.crossdock.door_uses import appointment_task, door_uses, given_stop
from routing.kinds.crossdock.doors import CountedDoors
from routing.kinds.crossdock.floor import Floor
from routing.kinds.crossdock.named_doors import NamedDoors
from routing.kinds.crossdock.problem import CrossDockProblem, visits_of
from routing.kinds.crossdock.tours import LEGS, OPS, Tour, left_out
from routing.model.plan import ROUTE_TIMES, DoorSlot, PlanRoute, Stop
from routing.rules.rulebook import Detail
from routing.verify.duties import Duty
from routing.verify.stops import cut_short, task_for, timed_stop
from scheduling.model.schedule import Lag, Route, Rule, Schedule, Task
from scheduling.model.verdict import Verdict


class DockTiming:
    """The schedule of tours that serve their requests once, and of the appointments.

    With `on_duty`, each route has a `Duty`, which sees to its preparations. A break may then fall anywhere on the
    way through the dock, so reaching it is a task only if it is among those `asked` about. The `details` that
    rules look at give each event a task whose time the plan may choose, or each door a mode.
    """

    def __init__(
        self,
        problem: CrossDockProblem,
        tours: Sequence[Tour],
        slots: Sequence[DoorSlot],
        on_duty: bool,
        details: Collection[Detail] = (),
        asked: Collection[str] = (),
    ) -> None:
        self._dock, self._tours, self._on_duty, self._asked = problem.dock, tours, on_duty, asked
        self._with_events = "events" in details
        self._uses = door_uses(problem, tours, slots)
        self.floor = Floor(self._uses.values(), {request.id for request in left_out(problem, tours)})
        doors, of_uses = problem.dock.doors, (self._uses.values(), "doors" in details)
        self._doors = CountedDoors(doors, *of_uses) if isinstance(doors, Doors) else NamedDoors(doors, *of_uses)
        self.faults = list(self._doors.faults)
        tasks, routes, rules = [], [], list[Rule](self._doors.resources)
        for tour in tours:
            own, travel = self._route(tour)
            tasks += own
            routes.append(Route(tour.label, [task.id for task in own], travel))
            rules += [*self._preparation_lags(tour), *self.floor.transfers(tour.task("reload"))]
        for task in self._appointments(slots):
            tasks.append(task)
            rules += self.floor.transfers(task.id) if self._uses[task.id].op == "reload" else ()
        self.faults += self.floor.faults
        self.schedule = Schedule(tasks, routes, rules)
        self.duties = [Duty(t.vehicle, t.label, t.type, self._preparations(t)) for t in tours if on_duty]

    def timed_routes(self, verdict: Verdict) -> list[PlanRoute]:
        """The routes with every stop, time and door of a feasible verdict."""
        doors, routes = self._doors.numbers(verdict), []
        for tour in self._tours:
            stops: list[Stop] = []
            for op in OPS:
                if op in LEGS:
                    stops += _timed_leg(tour, op, verdict)
                elif ids := [request.id for request in tour.requests[op]]:
                    stops.append(timed_stop(Stop(op, requests=ids, door=doors[tour.task(op)]), tour.task(op), verdict))
            events = ROUTE_TIMES.items() if self._with_events else ()
            times: dict[str, Any] = {name: (verdict.times or {})[tour.event(op)] for op, name in events}
            routes.append(PlanRoute(tour.vehicle, stops, **times))
        return routes

    def timed_slots(self, verdict: Verdict) -> list[DoorSlot]:
        tasks = {appointment.id: appointment_task(appointment.id) for appointment in self._dock.appointments}
        doors, times = self._doors.numbers(verdict) if tasks else {}, verdict.times or {}
        return [DoorSlot(name, start=times[task], door=doors[task]) for name, task in tasks.items()]

    def _route(self, tour: Tour) -> tuple[list[Task], list[float]]:
        """A vehicle's tasks, and the drives between them."""
        vehicle, earliest = tour.type, min(tour.type.earliest, 0.0)
        timed = not self._on_duty and any(stop.start is not None for stops in tour.stops.values() for stop in stops)
        leaves = tour.route.leaves if self._with_events else vehicle.earliest if timed else None
        tasks = [Task(tour.event("leave"), earliest=vehicle.earliest, start=leaves)]
        drives, travel = (tour.roads.time(*step) for step in pairwise(tour.path)), list[float]()
        driven = 0.0  # since the last task

        def add(task: Task, drive: float) -> None:
            nonlocal driven
            tasks.append(task)
            travel.append(driven + drive)
            driven = 0.0

        def add_event(op: str, drive: float, latest: float | None = None) -> None:
            """Its time follows from the stop before, unless a duty sets it or rules look at it."""
            last = tasks[-1]
            start = None if last.start is None or self._on_duty else last.start + last.duration + drive
            start = getattr(tour.route, ROUTE_TIMES[op]) if self._with_events else start
            add(Task(tour.event(op), earliest=earliest, latest=latest, start=start), drive)

        for task in self._leg(tour, "pickup"):
            add(task, next(drives))
        if self._with_events or not self._on_duty or tour.event("arrive") in self._asked:
            add_event("arrive", next(drives))
        else:
            driven = next(drives)
        for op in (op for op in DOOR_OPS if tour.requests[op]):
            name = tour.task(op)
            task = self._task(tour, name, given_stop(tour, op), self._uses[name].duration, earliest, None)
            add(self.floor.narrowed(task, booked=False), 0.0)
        if self._with_events or tour.event("depart") in self._asked:
            add_event("depart", 0.0)
        for task in self._leg(tour, "deliver"):
            add(task, next(drives))
        add_event("end", next(drives), vehicle.latest)
        return tasks, travel

    def _leg(self, tour: Tour, op: str) -> Iterator[Task]:
        previous = None
        for visit, stop in zip(tour.visits[op], tour.stops[op], strict=True):
            needed = visit.service + visit.setup * (visit.place != previous)
            yield self._task(tour, tour.task(op, stop.request), stop, needed, visit.earliest, visit.latest)
            previous = visit.place

    def _task(
        self, tour: Tour, name: str, stop: Stop | None, needed: float, earliest: float, latest: float | None
    ) -> Task:
        self.faults += cut_short(tour.vehicle, name, stop, needed)
        return task_for(name, stop, needed, earliest, latest, self._doors.modes.get(name, ()))

    def _appointments(self, slots: Sequence[DoorSlot]) -> Iterator[Task]:
        starts = {slot.id: slot.start for slot in slots}
        for one in self._dock.appointments:
            name = appointment_task(one.id)
            task = Task(name, one.duration, earliest=one.earliest, latest=one.latest, start=starts.get(one.id))
            yield self.floor.narrowed(replace(task, modes=self._doors.modes.get(name, ())), booked=True)

    def _preparations(self, tour: Tour) -> dict[str, float]:
        return {tour.task(op): getattr(self._dock, op).preparation for op in DOOR_OPS if tour.requests[op]}

    def _preparation_lags(self, tour: Tour) -> Iterator[Lag]:
        before = tour.event("arrive")
        for task, preparation in () if self._on_duty else self._preparations(tour).items():
            if preparation:
                yield Lag(before, task, min=preparation, anchor="end", name=f"preparation to {self._uses[task].op}")
            before = task


def _timed_leg(tour: Tour, op: str, verdict: Verdict) -> Iterator[Stop]:
    for request, stop in zip(tour.requests[op], tour.stops[op], strict=True):
        site = (stop.site or 1) if len(visits_of(request, op)) > 1 else None
        yield Stop(stop.op, request.id, site=site, start=(verdict.times or {})[tour.task(op, request.id)])
