"""One worker's annealing walk, and the prices that steer it.

A cooling cycle has three parts. While it is hot it shapes the fleet: distance has the price of the vehicles that it
takes, and a day may be too long at a rising price. Then it presses on the peaks of tools, and last it has true prices.
"""

import numpy as np
from numpy.typing import NDArray

from routing.kinds.equipment.search.fixed_days import Pinning
from routing.kinds.equipment.search.kernel.anneal import anneal
from routing.kinds.equipment.search.settings import Settings
from routing.kinds.equipment.search.tables import Rounds
from routing.kinds.equipment.search.warm_start import Levels
from routing.kinds.equipment.search.workspace import EquipmentWorkspace
from routing.search.kernel.legs import SLACK
from routing.search.lns.candidate import Candidate, Turn
from routing.search.lns.chain import KernelChain

FLEET, TOOLS, TRUE = range(3)


def _between(ends: tuple[float, float], part: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** min(max(part, 0.0), 1.0))


class EquipmentChain(KernelChain[Rounds]):
    def __init__(
        self, workspace: EquipmentWorkspace, settings: Settings, levels: Levels, random: np.random.Generator
    ) -> None:
        super().__init__(workspace, anneal, settings, tolerable=0.0)
        self._settings, self._levels, self._tables = settings, levels, workspace.tables
        self._day, self._legs = workspace.kernel.state, workspace.legs.view(np.ndarray)
        self._tools, self._fleet = self._day.pools.view(np.ndarray)[:-1], self._day.pools[-1]
        self._pinning = Pinning(workspace, levels, settings.pin_patience * self._tables.requests, random)
        self._pressure, self._scarcity = np.ones(len(self._day.dates)), np.ones(len(self._tools))
        self._part, self._ceiling, self._lowering = TRUE, np.inf, False

        problem, limit = self._tables.problem, self._tables.limit or 1.0
        per_day = problem.vehicle_cost / self._tables.busy_days
        self._per_distance = problem.distance_cost + (problem.day_cost + per_day) / limit
        self._per_distance = self._per_distance or 1e-3 * self._tools["cost"].max() / limit or 1.0
        self._dear = self._tools["cost"] > settings.dear_tool * self._per_distance * limit
        self._peak_matters = per_day > problem.day_cost + problem.distance_cost * limit and not self._dear.any()

    def restart(self, candidate: Candidate[Rounds]) -> None:
        if self._pinning:
            self._pinning.end()
        super().restart(candidate)

    def advance(self, iterations: int, heat: float, turn: Turn[Rounds]) -> Candidate[Rounds] | None:
        settings, best = self._settings, turn.best
        part = int(heat < settings.fleet_heat) + int(heat < settings.tool_heat)
        if part < self._part:
            self._ceiling, self._lowering, self._pressure[:] = np.inf, self._peak_matters and part == FLEET, 1.0
        if part == FLEET < self._part:
            limits = self._tools["available"] if best.unserved else np.inf
            self._pinning.begin(np.where(self._dear, self._levels.peaks, limits))
        elif self._pinning and part > FLEET:
            self.restart(best)
        elif self._pinning:
            self._pinning.review(self.last.iterations, turn.checking.share(0.15))
        hopeless = self._lowering and heat < settings.lowering_heat and self._overage() > settings.hopeless
        if self._ceiling < np.inf and self._day.totals.lateness and (part > FLEET or hopeless):
            dates = self._tables.date_of[[one.leg for one in best.solution]]
            if not best.unserved and np.bincount(dates).max() <= self._ceiling + 1:
                self.restart(best)
            self._ceiling, self._lowering, self._pressure[:] = np.inf if part > FLEET else self._ceiling + 1, False, 1.0
        self._part = part
        return super().advance(iterations, heat, turn)

    def learn(self, heat: float, punctual: float) -> None:
        settings, use, late = self._settings, self._day.use, np.zeros(len(self._pressure), bool)
        late[self._legs["date"][self._legs["length"] > self._tables.limit + SLACK]] = True
        most = _between((2, 1e5), 1 - heat / 0.7)
        self._pressure = np.clip(self._pressure * settings.pressing ** np.where(late, 1, -1), 1.0, most)
        short = use[:-1].max(axis=1) > self._tools["available"]
        self._scarcity = np.clip(self._scarcity * np.where(short, 1.2, 0.95), 1.0, 1e6)
        near = punctual > 0 or (self._overage() < settings.nearly and heat > settings.lowering_heat)
        if self._lowering and self._part == FLEET and near and use[-1].max() <= self._ceiling:
            self._ceiling = max(1, use[-1].max() - 1)

    def steer(self, heat: float) -> None:
        settings, day, control, problem = self._settings, self._day, self._kernel.control, self._tables.problem
        drive = day.totals.distance / max(1, self._legs["size"].sum() + day.use[-1].sum()) or 1.0
        lowest, shaped = max(problem.distance_cost, 1e-3 * self._per_distance), (1 - heat) / (1 - settings.fleet_heat)
        control.distance_price = _between((lowest, self._per_distance), heat / settings.fleet_heat)
        control.temperature = control.distance_price * drive * settings.temperature(heat)
        control.crowding = problem.day_cost * (self._part == FLEET)
        overage = _between(settings.overage_beside_tools if self._dear.any() else settings.overage, shaped)
        day.dates.overage_price = self._per_distance * overage * self._pressure
        self._price_tools(self._per_distance * drive, (1 - heat) / (1 - settings.tool_heat))
        self._price_fleet()
        control.unserved_price = 1e3 * (self._per_distance * self._tables.limit + day.pools.cost.max())
        day.totals.energy = 0.0  # only its changes count

    def _price_tools(self, drive: float, cooled: float) -> None:
        settings, tools, use = self._settings, self._tools, self._day.use[:-1]
        peaks, pressing = use.max(axis=1), self._part < TRUE
        tools["price"] = np.minimum(
            tools["cost"], drive * _between(settings.tool_price, cooled) if pressing else np.inf
        )
        exact = (peaks <= self._levels.bounds) | (self._dear & bool(self._pinning))
        tools["width"] = settings.width * (~exact & pressing)
        tools["level"] = np.where(exact, self._levels.bounds, _level(use, settings.width) if pressing else peaks)
        tools["ceiling"], tools["fine"] = np.minimum(tools["available"], 1e12), 3 * drive * self._scarcity

    def _price_fleet(self) -> None:
        fleet, use, pressing = self._fleet, self._day.use[-1:], self._part == FLEET and not self._peak_matters
        fleet.price, fleet.rent, fleet.width = (
            fleet.cost,
            self._tables.problem.day_cost,
            self._settings.width * pressing,
        )
        fleet.level = _level(use, fleet.width)[0] if pressing else use.max()
        fleet.ceiling = min(self._ceiling, len(self._legs))
        fleet.fine = 10 * self._tables.limit * self._day.dates.overage_price.max() * (self._part == FLEET)

    def _overage(self) -> float:
        """In whole days of a vehicle."""
        return np.maximum(self._legs["length"] - self._tables.limit, 0).sum() / (self._tables.limit or 1.0)


def _level(use: NDArray[np.float64], width: float) -> NDArray[np.float64]:
    """For each pool, the level at which one fewer on every date would save the price of just one."""
    levels = use.max(axis=1)[:, None] + np.linspace(-width, width, 61)
    shares = np.clip((use[:, None, :] - 0.5 - levels[:, :, None] + width) / (2 * width), 0, 1).sum(axis=2)
    return levels[np.arange(len(use)), np.abs(shares - 1).argmin(axis=1)]
