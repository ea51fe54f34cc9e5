"""The kernel's last timetable as difference constraints, with its doors, their order and its breaks kept."""

import math
from collections.abc import Iterator

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel
from scheduling.cpsat import Effort
from scheduling.heuristic.profiles import NONE

_NOISE = 1e-7


class Timetable:
    """Users' rules are not among the constraints, so under rules the times stay as they are."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel, schedule = kernel, kernel.timing.rule_tables.schedule
        self._jobs = jobs = schedule.jobs[: schedule.totals.jobs].view(np.ndarray)
        self._order: list[int] = schedule.best_order[: len(jobs)].tolist()
        self._starts: list[float] = jobs["best_start"].tolist()
        self._lowest, self._highest = jobs["release"].copy(), jobs["latest"].copy()
        self._duties: list[
            tuple[int, int, float, float]
        ] = []  # the jobs of leaving and ending, the price and the limit
        legs, stops, job_of = kernel.state.routes.legs, kernel.state.routes.stops, kernel.timing.rule_tables.job_of
        for leg in np.flatnonzero(legs.counted).tolist():
            first, last, kind = legs.opening[leg], legs.closing[leg + 1], legs.type[leg]
            self._lowest[job_of[first]], self._highest[job_of[last]] = stops.soonest[first], stops.deadline[last]
            if kernel.state.types.timed[kind]:
                price, longest = kernel.state.types.time_cost[kind], kernel.state.timer.hours.longest[kind]
                self._duties.append((int(job_of[first]), int(job_of[last]), float(price), float(longest)))
        self._arcs: list[list[tuple[int, float]]] = [list(self._successors(job)) for job in range(len(jobs))]
        self._keep_doors()

    def earliest(self, starts: list[float] | None = None) -> list[float]:
        """The kernel's `starts` or these, with all as early as can be but the leaving of duties that are `timed`."""
        starts = starts or self._starts
        if self._kernel.state.params.ruled:
            return starts
        early: list[float] = np.minimum(self._lowest, starts).tolist()
        for leaving, *_ in self._duties:
            early[leaving] = starts[leaving]
        for job in self._order:
            for target, gap in self._arcs[job]:
                early[target] = max(early[target], early[job] + gap)
        return early

    def cheapest(self, effort: Effort) -> list[float] | None:
        """The starts with the least price of all duties, by a linear program."""
        from ortools.linear_solver import pywraplp

        if self._kernel.state.params.ruled or not any(price for _, _, price, _ in self._duties):
            return None
        solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetTimeLimit(max(1, int(1000 * min(effort.left, 1e6))))
        bounds = zip(np.minimum(self._lowest, self._starts), np.maximum(self._highest, self._starts), strict=True)
        starts = [solver.NumVar(lowest, highest, "") for lowest, highest in bounds]
        lags = [(job, target, gap, math.inf) for job, arcs in enumerate(self._arcs) for target, gap in arcs]
        for first, then, least, most in (*lags, *((first, last, 0.0, most) for first, last, _, most in self._duties)):
            row = solver.Constraint(least, most)
            row.SetCoefficient(starts[first], -1)
            row.SetCoefficient(starts[then], 1)
        for first, last, price, _ in self._duties:
            solver.Objective().SetCoefficient(starts[first], -price)
            solver.Objective().SetCoefficient(starts[last], price)
        if solver.Solve() != solver.OPTIMAL:
            return None
        return self.earliest([start.solution_value() for start in starts])

    def _successors(self, job: int) -> Iterator[tuple[int, float]]:
        arcs, index = self._kernel.timing.rule_tables.schedule.arcs.view(np.ndarray), self._jobs["arc"][job]
        while index != NONE:
            yield int(arcs["target"][index]), float(arcs["gap"][index])
            index = arcs["next"][index]

    def _keep_doors(self) -> None:
        (doors, periods, _), durations, last = self._kernel.state.doors, self._jobs["duration"], dict[int, int]()
        for job in self._order:
            if (door := int(self._jobs["best_door"][job])) == NONE:
                continue
            if door in last:
                self._arcs[last[door]].append((job, float(durations[last[door]] + doors.changeover[door])))
            last[door], hours = job, periods[doors.first_period[door] : doors.end_period[door]].tolist()
            for opens, closes in hours:
                if opens - _NOISE <= self._starts[job] <= closes - durations[job] + _NOISE:
                    self._lowest[job] = max(self._lowest[job], opens)
                    self._highest[job] = min(self._highest[job], closes - durations[job])
                    break
