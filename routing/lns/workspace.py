"""One worker's kernel arrays, as the shared search code sees them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Generic, cast

from routing.lns.candidate import Candidate, S
from routing.plan import Plan
from scheduling.jit import Record, Table


class Workspace(ABC, Generic[S]):
    kernel: Any  # see routing/kernel/walk.py
    legs_per_vehicle = 1

    @property
    def totals(self) -> Record:
        return self.kernel.day.totals

    @property
    def legs(self) -> Table:
        return self.kernel.day.routes.legs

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
        return self.read(self.kernel.day.routes.stops)

    def assess(self, solution: S) -> Candidate[S] | None:
        """`solution` as a candidate, if the quick timetable shows that it is feasible."""
        return self.candidate(solution) if self.load(solution) and self.totals.lateness == 0 else None

    def most_of(self, routes: Sequence[Any]) -> Candidate[S]:
        """A feasible plan from as many as possible of `routes`.

        The OR-Tools layer rounds in the routes' favour and does not know every rule, so some may not fit.
        """
        if found := self.assess(cast(S, tuple(routes))):
            return found
        found = self.assess(cast(S, ()))
        assert found is not None
        for route in routes:
            found = self.assess(cast(S, (*found.solution, route))) or found
        return found

    def candidate(self, solution: S) -> Candidate[S]:
        """`solution`, which was loaded last, with its cost."""
        return Candidate(solution, float(self.totals.cost + self.totals.penalty), float(self.totals.unserved))
