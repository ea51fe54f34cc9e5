"""One worker's annealing walk, and the prices that steer it."""

import numpy as np

from routing.lns.candidate import Candidate
from routing.lns.chain import KernelChain
from routing.swapbody.search.kernel.anneal import anneal
from routing.swapbody.search.settings import Settings
from routing.swapbody.search.tables import Trips
from routing.swapbody.search.workspace import SwapBodyWorkspace


class SwapBodyChain(KernelChain[Trips]):
    def __init__(self, workspace: SwapBodyWorkspace, settings: Settings) -> None:
        tables, control = workspace.tables, workspace.kernel.control
        super().__init__(workspace, anneal, settings, tolerable=tables.mean_time)
        self._workspace, self._settings = workspace, settings
        control.removals, control.careful = settings.removals, settings.careful * (workspace.kernel.rules is not None)
        penalties = tables.requests.penalty
        control.unserved_price = 100 * (4 * tables.roads.distance.max() + penalties[penalties < np.inf].max(initial=1))

    def restart(self, candidate: Candidate[Trips]) -> None:
        self._kernel.day.requests.weight = 1.0
        super().restart(candidate)

    def steer(self, heat: float) -> None:
        control, settings, tables = self._kernel.control, self._settings, self._workspace.tables
        control.drive = drive = tables.mean_road * 0.4
        control.temperature = drive * settings.temperature(heat)
        control.holding_price = settings.holding_price * drive / tables.span
        control.delay_price = settings.delay_price * drive / tables.span
        control.coupling_price, control.impatience = settings.coupling_price * drive, 0.01 * heat
        control.lateness_price = self.strictness * settings.lateness_price * drive / tables.mean_time

    def learn(self, heat: float, punctual: float) -> None:
        pass
