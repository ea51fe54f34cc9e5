"""The temperature and the prices that steer the kernel.

A cooling cycle has three phases. While it is hot it shapes the fleet: distance has the price of the vehicles that it
takes, and a day may be too long at a rising price. Then it lowers the peaks of tools, and last it has true prices.
"""

import numpy as np
from numpy.typing import NDArray

from routing.kinds.equipment.search.fixed_days import FixedDays
from routing.kinds.equipment.search.settings import Settings
from routing.kinds.equipment.search.tables import Solution, Tables
from routing.kinds.equipment.search.tool_peaks import ToolPeaks
from routing.kinds.equipment.search.workspace import EquipmentWorkspace
from routing.search.kernel.legs import SLACK
from routing.search.lns.candidate import Candidate
from routing.search.lns.chain import KernelChain
from scheduling.cpsat import Effort

FLEET, TOOLS, TRUE_PRICES = range(3)  # the phases


def _between(ends: tuple[float, float], share: float) -> float:
    """Geometric interpolation."""
    return float(ends[0] * (ends[1] / ends[0]) ** min(max(share, 0.0), 1.0))


class EquipmentChain(KernelChain[Solution]):
    workspace: EquipmentWorkspace
    _tables: Tables
    _settings: Settings

    def __init__(
        self, workspace: EquipmentWorkspace, settings: Settings, peaks: ToolPeaks, random: np.random.Generator
    ) -> None:
        super().__init__(workspace, settings)
        self._peaks = peaks
        self._state, self._legs = workspace.kernel.state, workspace.legs.view(np.ndarray)
        self._tools, self._fleet = self._state.pools.view(np.ndarray)[:-1], self._state.pools[-1]
        self._fixed_days = FixedDays(workspace, peaks, settings.fixed_days_patience * self._tables.requests, random)
        self._pressure = np.ones(len(self._state.dates))  # by date: a factor on the price of routes that are too long
        self._scarcity = np.ones(len(self._tools))  # by tool: a factor on the price of using more than there are
        self._ceiling, self._lowering = np.inf, False  # the most vehicles on a date, and whether to try fewer
        self._phase = TRUE_PRICES

        problem, limit = self._tables.problem, self._tables.limit or 1.0
        per_day = problem.vehicle_cost / self._tables.busy_days
        self._per_distance = problem.distance_cost + (problem.day_cost + per_day) / limit
        self._per_distance = self._per_distance or 1e-3 * self._tools["cost"].max() / limit or 1.0
        self._dear = self._tools["cost"] > settings.dear_tool * self._per_distance * limit
        self._peak_matters = per_day > problem.day_cost + problem.distance_cost * limit and not self._dear.any()

    def restart(self, candidate: Candidate[Solution]) -> None:
        if self._fixed_days:
            self._fixed_days.end()
        super().restart(candidate)

    def prepare(self, heat: float, best: Candidate[Solution], effort: Effort) -> None:
        settings = self._settings
        phase = int(heat < settings.fleet_heat) + int(heat < settings.tool_heat)
        if phase < self._phase:
            self._ceiling, self._lowering, self._pressure[:] = np.inf, self._peak_matters and phase == FLEET, 1.0
        if phase == FLEET < self._phase:
            limits = self._tools["available"] if best.unserved else np.inf
            self._fixed_days.begin(np.where(self._dear, self._peaks.found, limits))
        elif self._fixed_days and phase > FLEET:
            self.restart(best)
        elif self._fixed_days:
            self._fixed_days.review(self.last.iterations, effort.share(0.15))
        hopeless = self._lowering and heat < settings.lowering_heat and self._overage() > settings.hopeless
        if self._ceiling < np.inf and self._state.totals.lateness and (phase > FLEET or hopeless):
            dates = self._tables.date_of[[route.leg for route in best.solution]]
            if not best.unserved and np.bincount(dates).max() <= self._ceiling + 1:
                self.restart(best)
            self._ceiling = np.inf if phase > FLEET else self._ceiling + 1
            self._lowering, self._pressure[:] = False, 1.0
        self._phase = phase

    def learn(self, heat: float, punctual: float) -> None:
        settings, use, late = self._settings, self._state.use, np.zeros(len(self._pressure), bool)
        late[self._legs["date"][self._legs["length"] > self._tables.limit + SLACK]] = True
        most = _between((2, 1e5), 1 - heat / 0.7)
        self._pressure = np.clip(self._pressure * settings.overage_growth ** np.where(late, 1, -1), 1.0, most)
        short = use[:-1].max(axis=1) > self._tools["available"]
        self._scarcity = np.clip(self._scarcity * np.where(short, 1.2, 0.95), 1.0, 1e6)
        near = punctual > 0 or (self._overage() < settings.nearly and heat > settings.lowering_heat)
        if self._lowering and self._phase == FLEET and near and use[-1].max() <= self._ceiling:
            self._ceiling = max(1, use[-1].max() - 1)

    def steer(self, heat: float) -> None:
        settings, state, control, problem = self._settings, self._state, self._kernel.control, self._tables.problem
        drive = state.totals.distance / max(1, self._legs["size"].sum() + state.use[-1].sum()) or 1.0
        lowest, shaped = max(problem.distance_cost, 1e-3 * self._per_distance), (1 - heat) / (1 - settings.fleet_heat)
        control.distance_price = _between((lowest, self._per_distance), heat / settings.fleet_heat)
        self._set_temperature(heat, control.distance_price * drive)
        control.crowding = problem.day_cost * (self._phase == FLEET)
        overage = _between(settings.overage_beside_tools if self._dear.any() else settings.overage, shaped)
        state.dates.overage_price = self._per_distance * overage * self._pressure
        self._price_tools(self._per_distance * drive, (1 - heat) / (1 - settings.tool_heat))
        self._price_fleet()
        control.unserved_price = 1e3 * (self._per_distance * self._tables.limit + state.pools.cost.max())
        state.totals.energy = 0.0  # only its changes count

    def _price_tools(self, drive: float, cooled: float) -> None:
        settings, tools, use = self._settings, self._tools, self._state.use[:-1]
        peaks, smoothed = use.max(axis=1), self._phase < TRUE_PRICES
        highest = drive * _between(settings.tool_price, cooled) if smoothed else np.inf
        tools["price"] = np.minimum(tools["cost"], highest)
        exact = (peaks <= self._peaks.bounds) | (self._dear & bool(self._fixed_days))
        tools["width"] = settings.width * (~exact & smoothed)
        tools["level"] = np.where(exact, self._peaks.bounds, _level(use, settings.width) if smoothed else peaks)
        tools["ceiling"], tools["excess_price"] = np.minimum(tools["available"], 1e12), 3 * drive * self._scarcity

    def _price_fleet(self) -> None:
        fleet, use, smoothed = self._fleet, self._state.use[-1:], self._phase == FLEET and not self._peak_matters
        fleet.price, fleet.use_price = fleet.cost, self._tables.problem.day_cost
        fleet.width = self._settings.width * smoothed
        fleet.level = _level(use, fleet.width)[0] if smoothed else use.max()
        fleet.ceiling = min(self._ceiling, len(self._legs))
        fleet.excess_price = 10 * self._tables.limit * self._state.dates.overage_price.max() * (self._phase == FLEET)

    def _overage(self) -> float:
        """The distance beyond the limits of all routes, in units of that limit."""
        return np.maximum(self._legs["length"] - self._tables.limit, 0).sum() / (self._tables.limit or 1.0)


def _level(use: NDArray[np.float64], width: float) -> NDArray[np.float64]:
    """For each pool, the level at which one fewer on every date would save the price of just one."""
    levels = use.max(axis=1)[:, None] + np.linspace(-width, width, 61)
    shares = np.clip((use[:, None, :] - 0.5 - levels[:, :, None] + width) / (2 * width), 0, 1).sum(axis=2)
    return levels[np.arange(len(use)), np.abs(shares - 1).argmin(axis=1)]
