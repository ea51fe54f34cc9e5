"""Annealing walks: one that lowers the cost, and one that then shortens the operating time."""

import numpy as np

from routing.lns.candidate import Candidate, Turn
from routing.lns.chain import KernelChain
from routing.swapbody.search.kernel.anneal import anneal
from routing.swapbody.search.settings import Settings
from routing.swapbody.search.tables import Trips
from routing.swapbody.search.workspace import SwapBodyWorkspace
from scheduling.cpsat import Effort

_HASTENING_SLICE = 200  # iterations
_HASTENING_PATIENCE = 25  # slices
_TIE = 1e-4  # in mean drives for the length of a typical window


class SwapBodyChain(KernelChain[Trips]):
    def __init__(self, workspace: SwapBodyWorkspace, settings: Settings, partial: bool = False) -> None:
        tables, control = workspace.tables, workspace.kernel.control
        super().__init__(workspace, anneal, settings, tolerable=tables.mean_time)
        self._workspace, self._settings, self._settles = workspace, settings, partial
        control.removals, control.careful = settings.removals, settings.careful * (workspace.kernel.rules is not None)
        penalties = tables.requests.penalty
        control.unserved_price = 100 * (4 * tables.roads.distance.max() + penalties[penalties < np.inf].max(initial=1))

    def restart(self, candidate: Candidate[Trips]) -> None:
        self._kernel.day.requests.weight = 1.0
        super().restart(candidate)

    def steer(self, heat: float) -> None:
        control, settings, tables = self._kernel.control, self._settings, self._workspace.tables
        control.drive = drive = settings.drive * tables.mean_road
        control.temperature = drive * settings.temperature(heat)
        control.holding_price = settings.holding_price * drive / tables.span
        control.delay_price = settings.delay_price * drive / tables.span
        control.coupling_price = settings.coupling_price * drive
        control.impatience = 0.0 if self._settles and heat < settings.settling_heat else heat / settings.patience
        control.lateness_price = self.strictness * settings.lateness_price * drive / tables.mean_time

    def learn(self, heat: float, punctual: float) -> None:
        """Its prices do not depend on how the walk fares."""


class Hastening(SwapBodyChain):
    """A descent through plans that cost no more."""

    def steer(self, heat: float) -> None:
        super().steer(heat)
        control = self._kernel.control
        control.operating_price = _TIE * control.drive / control.span
        control.temperature, control.coupling_price = 0.0, 1e-4 * _TIE * control.drive

    def hasten(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips] | None:
        self.restart(best)
        totals, found, stale = self._workspace.totals, None, 0
        self._kernel.control.ceiling, soonest = totals.cost + 1e-9 * max(1.0, totals.cost), totals.operating
        slices = np.inf if effort.counted_seconds is None else _HASTENING_PATIENCE
        while effort.left > 0 and stale < _HASTENING_PATIENCE and slices > 0:
            self.advance(_HASTENING_SLICE, 0.0, Turn(best, 1.0, 0.0, effort, _HASTENING_SLICE, effort))
            stale, slices = stale + 1, slices - 1
            if totals.operating <= soonest and not totals.lateness:
                stale *= totals.operating == soonest
                found, soonest = self._workspace.current(), totals.operating
        return None if found is None else self._workspace.assess(found)
