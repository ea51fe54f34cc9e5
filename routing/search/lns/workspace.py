"""One worker's kernel arrays, as the shared search code sees them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar, cast

from routing.model.plan import Plan
from routing.search.kernel.legs import CLOSED, FREE, HOLDING
from routing.search.lns.candidate import Candidate, S
from scheduling.compiled.jit import Record, Table

T = TypeVar("T")

_MOST_TESTED = 20  # of the solutions that one run of the OR-Tools layer met


class Lock(NamedTuple):
    """Stops that stay together on a vehicle of their own, in this order."""

    stops: tuple[int, ...]
    whole: bool  # it gets no others
    vehicle: int | None = None  # None where vehicles are alike


def grown(
    best: Candidate[S], parts: Sequence[T], extend: Callable[[Candidate[S], Sequence[T]], Candidate[S] | None]
) -> Candidate[S]:
    """Extend `best` by as many `parts` as fit: all at once if they do, and otherwise each half in turn."""
    found = extend(best, parts) if parts else best
    if found or len(parts) == 1:
        return found or best
    return grown(grown(best, parts[: len(parts) // 2], extend), parts[len(parts) // 2 :], extend)


class Workspace(ABC, Generic[S]):
    kernel: Any  # see routing/search/kernel/walk.py
    legs_per_vehicle = 1
    locks: Sequence[Lock] = ()

    @property
    def totals(self) -> Record:
        return self.kernel.state.totals

    @property
    def legs(self) -> Table:
        return self.kernel.state.routes.legs

    @abstractmethod
    def load(self, solution: S) -> bool:
        """Make `solution` the current plan; return whether it is feasible but for the quick timetable."""

    @abstractmethod
    def read(self, stops: Table) -> S:
        """The solution in the kernel's table of stops, or in a copy of it."""

    @abstractmethod
    def plan(self, solution: S) -> Plan:
        """With the times that verification would have to search for."""

    @abstractmethod
    def alone(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        """One vehicle's `legs` in the current plan, as an untimed plan of their own."""

    @abstractmethod
    def request_of(self, stop: int) -> int: ...

    @abstractmethod
    def requests_in(self, solution: S) -> list[int]:
        """Route by route."""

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
            marks[vehicle] = CLOSED if lock.whole else HOLDING
        self.kernel.state.routes.stops.locked[[stop for lock in self.locks for stop in lock.stops]] = True
        return True

    def likeness(self, vehicle: int) -> int:
        """The same for vehicles that are interchangeable."""
        return 0

    def surcharge(self, solution: S) -> float:
        """What the search adds to the cost of a plan in order to rank it."""
        return 0.0

    def priced(self, plan: Plan, solution: S) -> Plan:
        """The plan for the loaded `solution`, with the kernel's cost for verification to confirm."""
        cost = float(self.totals.cost + self.totals.penalty) - self.surcharge(solution)
        return replace(plan, cost=cost) if math.isfinite(cost) else plan

    def current(self) -> S:
        return self.read(self.kernel.state.routes.stops)

    def assess(self, solution: S) -> Candidate[S] | None:
        """`solution` as a candidate, if the quick timetable shows that it is feasible."""
        return self.candidate(solution) if self.load(solution) and self.totals.lateness == 0 else None

    def first_better(self, solutions: Iterable[S], best: Candidate[S]) -> Candidate[S] | None:
        """Among the first few `solutions`."""
        tested = map(self.assess, islice(solutions, _MOST_TESTED))
        return next((found for found in tested if found and found.beats(best)), None)

    def most_of(self, routes: Sequence[Any]) -> Candidate[S]:
        """A feasible plan from as many as possible of `routes`.

        The OR-Tools layer rounds in the routes' favour and does not know every rule, so some may not fit.
        """
        best = self.assess(cast(S, ()))
        assert best is not None
        return grown(best, routes, lambda so_far, more: self.assess(cast(S, (*so_far.solution, *more))))

    def candidate(self, solution: S) -> Candidate[S]:
        """`solution`, which was loaded last, with its cost."""
        return Candidate(solution, float(self.totals.cost + self.totals.penalty), float(self.totals.unserved))
