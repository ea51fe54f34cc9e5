"""Reach the fewest tools: hold a chain to days from CP-SAT, and ask for others where no routes are found for them.

Such days leave no tool to spare, so the kernel would hardly find them by moving one request at a time.
"""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from routing.kinds.equipment.days import DayModel, Days
from routing.kinds.equipment.search.tool_peaks import ToolPeaks
from routing.kinds.equipment.search.workspace import EquipmentWorkspace
from scheduling.cpsat import Effort

_WEIGHT = 3  # of a tool that is handed on, in changed days; and what it gains on a day where that has failed


class FixedDays:
    def __init__(
        self, workspace: EquipmentWorkspace, peaks: ToolPeaks, patience: float, random: np.random.Generator
    ) -> None:
        """Days are given up after `patience` iterations without progress."""
        self._workspace, self._peaks, self._patience, self._random = workspace, peaks, patience, random
        self._problem, self._state = workspace.tables.problem, workspace.kernel.state
        self._weights = [defaultdict[int, int](lambda: _WEIGHT) for _ in self._problem.tools]
        self._days, self._targets = Days(), np.zeros(0)
        self._least, self._waited = np.inf, 0

    def __bool__(self) -> bool:
        return bool(self._days)

    def begin(self, targets: NDArray[np.float64]) -> None:
        """`targets` are the peak to reach for each tool. Those that the chain has reached keep their days."""
        self._targets, tools = targets, self._problem.tools
        if self._workspace.locks or not self._excess().any():
            return
        short = {tool.id for tool, excess in zip(tools, self._excess(), strict=True) if excess.any()}
        held = {tool.id for tool, target in zip(tools, targets, strict=True) if target < np.inf}
        now, fewest = self._current(), self._peaks.days
        requests = (request for request in self._problem.requests if request.tool in held)
        days = {r.id: (fewest if r.tool in short else now).get(r.id, 0) for r in requests}
        self._fix({name: day for name, day in days.items() if day})

    def review(self, iterations: int, effort: Effort) -> None:
        """After so many more `iterations`: free the days if they have been reached, or change them if stuck."""
        excess, totals = self._excess(), self._state.totals
        if not (excess.any() or totals.lateness or totals.unserved):
            self.end()
            return
        self._waited = 0 if excess.sum() < self._least or totals.unserved else self._waited + iterations
        self._least = np.inf if totals.unserved else min(self._least, excess.sum())
        if self._waited > self._patience and excess.any():
            tool = int(self._random.choice(np.flatnonzero(excess.any(axis=1))))
            for date in np.flatnonzero(excess[tool]).tolist():
                self._weights[tool][date + 1] += _WEIGHT
            shaken = {
                name: day + int(self._random.choice([0, -1, 1], p=[0.8, 0.1, 0.1])) for name, day in self._days.items()
            }
            model, peak = DayModel(self._problem, self._problem.tools[tool]), int(self._targets[tool])
            self._fix(self._days | model.ease(peak, self._weights[tool], shaken, effort))

    def end(self) -> None:
        self._days, self._state.requests[:] = {}, self._workspace.tables.about

    def _excess(self) -> NDArray[np.float64]:
        return np.maximum(self._state.use[: len(self._targets)] - self._targets[:, None], 0)

    def _current(self) -> Days:
        stops = self._state.routes.stops[: len(self._problem.requests)]
        planned = zip(self._problem.requests, stops.leg.tolist(), stops.start_date.tolist(), strict=True)
        return {request.id: date + 1 for request, leg, date in planned if leg >= 0}

    def _fix(self, days: Days) -> None:
        """Fix these `days`. Requests that must move are left out, for the kernel to insert on their one day."""
        workspace, now, names = self._workspace, self._current(), [request.id for request in self._problem.requests]
        fixed = [number for number, name in enumerate(names) if name in days]
        self._state.requests.end[fixed] = [days[names[number]] for number in fixed]
        self._state.requests.first[fixed] = self._state.requests.end[fixed] - 1
        kept = {number for number, name in enumerate(names) if days.get(name, now.get(name)) == now.get(name)}
        workspace.load(workspace.only(workspace.current(), kept))
        self._days, self._least, self._waited = days, np.inf, 0
