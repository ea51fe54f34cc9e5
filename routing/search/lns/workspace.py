"""One worker's kernel arrays, and the way solutions get into and out of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, Generic, TypeVar, cast

import numpy as np

from routing.model.plan import Plan
from routing.search.kernel.legs import CLOSED, FREE, PARTLY_LOCKED, sequence
from routing.search.lns.candidate import Candidate, S
from routing.search.lns.warm_start import WarmStart
from scheduling.compiled.jit import Record, Table, native

W = TypeVar("W", bound="Workspace[Any]")
_MOST_TESTED = 20  # of the solutions that one run of the OR-Tools layer met


class Workspace(ABC, Generic[S]):
    adopt: Callable[[Any], bool]  # compiled: brings a kernel up to date with relinked routes; true if they are feasible
    anneal: Callable[[Any], None]  # compiled: runs the iterations that the kernel's control asks for
    legs_per_vehicle = 1

    def __init__(
        self, tables: Any, random: np.random.Generator, warm_start: WarmStart[S] | None = None, own_roads: bool = False
    ) -> None:
        """`tables` are shared by all workers. With `own_roads` their matrix is copied, so that it may be changed."""
        self.tables, self.warm_start = tables, warm_start or WarmStart(cast(S, ()))
        self.locks = self.warm_start.locks
        self.locked_vehicles = {lock.vehicle for lock in self.locks}
        self.locked_stops = {stop for lock in self.locks for stop in lock.stops}
        self.kernel = self._new_kernel(random, tables.roads.copy() if own_roads else tables.roads)
        self.stops: Table = self.kernel.state.routes.stops
        self.legs: Table = self.kernel.state.routes.legs
        self.totals: Record = self.kernel.state.totals
        self._adopt = native(self.adopt, self.kernel)

    @abstractmethod
    def _new_kernel(self, random: np.random.Generator, roads: Table) -> Any:
        """A fresh set of arrays, of the shape that routing/search/kernel/walk.py describes."""

    @abstractmethod
    def load(self, solution: S) -> bool:
        """Make `solution` the current plan; return whether it is feasible apart from the list schedule."""

    @abstractmethod
    def read(self, stops: Table) -> S:
        """The solution in the kernel's table of stops, or in a copy of it."""

    @abstractmethod
    def plan(self, solution: S) -> Plan:
        """The solution as a plan, with the times that verification would have to search for."""

    @abstractmethod
    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        """One vehicle's `legs` in the current plan, as an untimed plan of their own."""

    @abstractmethod
    def requests_in(self, solution: S) -> list[int]:
        """The requests that it serves, route by route."""

    @abstractmethod
    def only(self, solution: S, requests: Collection[int]) -> S:
        """The solution for these requests alone."""

    def apply_locks(self, stops: Mapping[int, Sequence[int]]) -> bool:
        """Mark the locks in the kernel, given each vehicle's `stops`; return whether those keep them."""
        if not self.locks:
            return True
        vehicle_of = {stop: vehicle for vehicle, route in stops.items() for stop in route}
        marks = self.legs.lock.reshape(-1, self.legs_per_vehicle)
        marks[:] = FREE
        for lock in self.locks:
            vehicle, held = vehicle_of.get(lock.stops[0]) if lock.vehicle is None else lock.vehicle, set(lock.stops)
            if vehicle is None or marks[vehicle, 0] != FREE:
                return False
            if tuple(stop for stop in stops.get(vehicle, ()) if lock.whole or stop in held) != lock.stops:
                return False
            marks[vehicle] = CLOSED if lock.whole else PARTLY_LOCKED
        self.stops.locked[list(self.locked_stops)] = True
        return True

    def request_of(self, stop: int) -> int:
        """The default is for kinds in which a request is one stop."""
        return stop

    def vehicle_class(self, vehicle: int) -> int:
        """A number that is the same for vehicles that are interchangeable."""
        return 0

    def surcharge(self, solution: S) -> float:
        """What the search adds to the cost of a plan in order to rank it."""
        return 0.0

    def priced(self, plan: Plan, solution: S) -> Plan:
        """The plan for the loaded `solution`, with the kernel's cost for verification to confirm."""
        cost = float(self.totals.cost + self.totals.penalty) - self.surcharge(solution)
        return replace(plan, cost=cost) if math.isfinite(cost) else plan

    def current(self) -> S:
        return self.read(self.stops)

    def starts(self) -> list[float]:
        """The start of each stop of the loaded plan: that of the list schedule if there are rules, or the earliest."""
        if rules := getattr(self.kernel, "rules", None):
            return rules.rule_tables.schedule.jobs.best_start[rules.rule_tables.job_of].tolist()
        return (self.stops.head_finish - self.stops.service).tolist()

    def sequences(self, stops: Table) -> list[tuple[int, tuple[int, ...]]]:
        """Each leg in use with its stops, from the kernel's table of stops or from a copy of it."""
        following, openings = stops.next.tolist(), self.legs.opening.tolist()
        used = np.flatnonzero(stops.next[self.legs.opening] != self.legs.closing).tolist()
        return [(leg, sequence(following, openings[leg])) for leg in used]

    def assess(self, solution: S) -> Candidate[S] | None:
        """`solution` as a candidate, if it is feasible and the list schedule is on time."""
        return self.candidate(solution) if self.load(solution) and self.totals.lateness == 0 else None

    def first_better(self, solutions: Iterable[S], best: Candidate[S]) -> Candidate[S] | None:
        """The first that is feasible and beats `best`, among the first few `solutions`."""
        tested = map(self.assess, islice(solutions, _MOST_TESTED))
        return next((found for found in tested if found and found.beats(best)), None)

    def empty(self) -> Candidate[S]:
        """The candidate that serves nothing."""
        found = self.assess(cast(S, ()))
        assert found is not None
        return found

    def candidate(self, solution: S) -> Candidate[S]:
        """`solution`, which was loaded last, with its cost."""
        return Candidate(solution, float(self.totals.cost + self.totals.penalty), float(self.totals.unserved))
