"""One worker's annealing walk, and the prices that steer it."""

import numpy as np

from routing.kinds.location.search.kernel.anneal import anneal
from routing.kinds.location.search.kernel.arrays import VANS
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Trips
from routing.kinds.location.search.workspace import LocationWorkspace
from routing.search.lns.candidate import Candidate, Turn
from routing.search.lns.chain import KernelChain


class LocationChain(KernelChain[Trips]):
    def __init__(self, workspace: LocationWorkspace, settings: Settings, inspector: LocationWorkspace | None) -> None:
        """A lazy walk needs an `inspector`, which packs what it finds."""
        super().__init__(workspace, anneal, settings, tolerable=0.0)
        self._tables, self._settings, self._inspector = workspace.tables, settings, inspector
        self._kernel.control.unserved_price = 10 * workspace.tables.dearest

    def restart(self, candidate: Candidate[Trips]) -> None:
        self._kernel.state.requests.weight = 1.0
        super().restart(candidate)

    def advance(self, iterations: int, heat: float, turn: Turn[Trips]) -> Candidate[Trips] | None:
        found = super().advance(iterations, heat, turn)
        if found and self._inspector and self._inspector.assess(found.solution) is None:
            self.restart(turn.best)
            return None
        return found

    def steer(self, heat: float) -> None:
        tables, control, settings = self._tables, self._kernel.control, self._settings
        vans = self.workspace.legs.view(np.ndarray)[tables.trucks :]
        used = np.count_nonzero(vans["size"])
        drive = (vans["distance"].sum() + 0.2 * used * tables.levels.fixed_cost[VANS]) / max(
            1, vans["size"].sum() + used
        ) or 1.0
        control.temperature, control.absence_growth = drive * settings.temperature(heat), heat / settings.patience
        control.lateness_price = self.strictness * settings.lateness_price * drive / (tables.loads.mean() or 1.0)

    def learn(self, heat: float, punctual: float) -> None:
        """Overloads that cost next to nothing would pile up, and take long to undo."""
        self.strictness = max(self.strictness, 0.3)
