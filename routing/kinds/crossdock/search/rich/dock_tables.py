"""The dock of a rich day as arrays: its doors, its appointments, and when loads are on the floor."""

import math
from collections.abc import Iterable
from typing import Any

from routing.kinds.crossdock.dock import DOOR_OPS, Appointment, Dock, door_pools, named_doors
from routing.kinds.crossdock.problem import CrossDockProblem, Request, appointments_by_request, measures_of
from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.rich.kernel.arrays import APPOINTMENT
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import filled
from scheduling.heuristic.doors import DoorSpec


class DockTables:
    def __init__(self, problem: CrossDockProblem, horizon: float, first_row: int) -> None:
        """Appointments have the rows of `times` from `first_row` on."""
        self._dock, self._horizon = problem.dock, horizon
        self._requests = {request.id: request for request in problem.requests}
        appointments = problem.dock.appointments
        asked = [skill for own in (*problem.requests, *appointments) for skill in own.door_skills]  # type: ignore[attr-defined]
        self._bits = {skill: 1 << bit for bit, skill in enumerate(dict.fromkeys(asked))}
        self._brought, self._taken = (appointments_by_request(problem, op) for op in DOOR_OPS)
        self._row = {own.id: first_row + index for index, own in enumerate(appointments)}
        self.named = bool(named_doors(problem.dock))
        self.limited = self.named or bool(door_pools(problem.dock.doors))
        self.doors, self.numbers = self._doors(most=2 * first_row + len(appointments))
        self.ids = [door.id for door in named_doors(problem.dock)] or list(map(str, self.numbers))
        self.appointments = filled(APPOINTMENT, list(map(self._appointment, appointments)))
        both = sorted(self._brought.keys() & self._taken.keys())
        self.transfers = [(self._row[self._brought[name].id], self._row[self._taken[name].id]) for name in both]

    @staticmethod
    def openings(dock: Dock) -> list[float]:
        periods = (period for door in named_doors(dock) for period in door.open or ())
        return [own.earliest for own in dock.appointments] + [opens for opens, _ in periods]

    @staticmethod
    def most_work(problem: CrossDockProblem) -> float:
        """More than the dock can be busy for."""
        dock, measures = problem.dock, measures_of(problem)
        changeover = max((door.changeover for door in named_doors(dock)), default=0.0)
        handlings = ((handling, request) for handling in (dock.unload, dock.reload) for request in problem.requests)
        work = sum(
            own.preparation + measures.time(own.per_unit, request.load) + changeover for own, request in handlings
        )
        return work + sum(own.duration + changeover for own in dock.appointments)

    def needs(self, skills: Iterable[str]) -> int:
        return sum(self._bits.get(skill, 0) for skill in set(skills))

    def floor(self, request: Request, side: int) -> tuple[float, int]:
        """The `floor_time` and the `appointment` of the request's stop on this side."""
        if request.pickup and request.delivery:
            return math.inf if side == PICKUP else -math.inf, NOWHERE
        if side == PICKUP:
            own = self._taken.get(request.id)
            times = (request.due, own.latest if own else None, math.inf)
            return min(time for time in times if time is not None), self._row[own.id] if own else NOWHERE
        own = self._brought.get(request.id)
        there = own.earliest + own.duration if own else 0.0
        return max(there, there if request.ready is None else request.ready), self._row[own.id] if own else NOWHERE

    def _doors(self, most: int) -> tuple[list[DoorSpec], list[int]]:
        """The doors that could be of use, and their numbers in a plan."""
        if doors := named_doors(self._dock):
            specs = [
                DoorSpec([DOOR_OPS.index(op) for op in d.ops], self.needs(d.skills), d.open, d.changeover)
                for d in doors
            ]
            return specs, list(range(1, len(doors) + 1))
        pools, specs, numbers, first = door_pools(self._dock.doors), [], list[int](), 1
        for side, count in enumerate(pools):
            specs += [DoorSpec([side] if len(pools) > 1 else [PICKUP, DELIVERY])] * min(count, most)
            numbers += range(first, first + min(count, most))
            first += count
        return specs, numbers

    def _appointment(self, own: Appointment) -> tuple[Any, ...]:
        requests = [self._requests[name] for name in own.requests]
        earliest, latest = own.earliest, self._horizon if own.latest is None else own.latest
        for request in (request for request in requests if not (request.pickup or request.delivery)):
            if own.op == "unload" and request.due is not None:
                latest = min(latest, request.due - own.duration)
            if own.op == "reload":
                there = -math.inf if request.id in self._brought else 0.0
                earliest = max(earliest, there, there if request.ready is None else request.ready)
        needs = self.needs([*own.door_skills, *(skill for request in requests for skill in request.door_skills)])
        only = NOWHERE if own.door is None else [door.id for door in named_doors(self._dock)].index(own.door)
        return DOOR_OPS.index(own.op), earliest, latest, own.duration, needs, only, NOWHERE
