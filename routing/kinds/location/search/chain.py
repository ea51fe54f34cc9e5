"""The temperature and the prices that steer the kernel."""

import numpy as np

from routing.kinds.location.search.kernel.arrays import VANS
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Solution, Tables
from routing.kinds.location.search.workspace import LocationWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.chain import KernelChain
from scheduling.cpsat import Effort


class LocationChain(KernelChain[Solution]):
    workspace: LocationWorkspace
    _tables: Tables

    def __init__(self, workspace: LocationWorkspace, settings: Settings, packing: LocationWorkspace | None) -> None:
        """Under the lazy loading strategy, what the chain finds is packed in the workspace `packing`."""
        super().__init__(workspace, settings)
        self._packing = packing
        self._kernel.control.unserved_price = 10 * workspace.tables.dearest

    def advance(
        self, iterations: int, heat: float, to_beat: Candidate[Solution], effort: Effort
    ) -> Candidate[Solution] | None:
        found = super().advance(iterations, heat, to_beat, effort)
        if found and self._packing and self._packing.assess(found.solution) is None:
            self.restart(to_beat)
            return None
        return found

    def steer(self, heat: float) -> None:
        tables, control, settings = self._tables, self._kernel.control, self._settings
        vans = self.workspace.legs.view(np.ndarray)[tables.trucks :]
        used = np.count_nonzero(vans["size"])
        cost = vans["distance"].sum() + 0.2 * used * tables.levels.fixed_cost[VANS]
        drive = cost / max(1, vans["size"].sum() + used) or 1.0
        self._set_temperature(heat, drive, lateness_unit=tables.loads.mean() or 1.0)  # overloads count as lateness
        control.absence_growth = heat / settings.patience

    def learn(self, heat: float, punctual: float) -> None:
        """Keep overloads dear: at next to no cost they would pile up, and take long to undo."""
        self.strictness = max(self.strictness, 0.3)
