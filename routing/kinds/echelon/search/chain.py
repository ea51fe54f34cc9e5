"""The temperature and the prices that steer the kernel."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import TRUCKS, VANS
from routing.kinds.echelon.search.settings import Settings
from routing.kinds.echelon.search.tables import Solution, Tables
from routing.kinds.echelon.search.workspace import EchelonWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.chain import KernelChain
from scheduling.cpsat import Effort

_TRUCKS_EVERY = 3  # tries at a vehicle fewer, while there might be fewer trucks


class EchelonChain(KernelChain[Solution]):
    workspace: EchelonWorkspace
    _tables: Tables

    def __init__(self, workspace: EchelonWorkspace, settings: Settings) -> None:
        super().__init__(workspace, settings)
        self._levels, self._in_use, self._tries = workspace.kernel.state.levels, (0, 0), 0
        self._lenient = False  # the fleets are fixed, and a request may stay out for a while

    def restart(self, candidate: Candidate[Solution]) -> None:
        self._lenient, self._in_use = not candidate.unserved, self.workspace.vehicles_in_use(candidate.solution)
        self._levels.least = self._in_use if self._lenient else 0
        self._levels.most = self._in_use if self._lenient else self._tables.levels.most
        super().restart(candidate)

    def prepare(self, heat: float, best: Candidate[Solution], effort: Effort) -> None:
        if self._lenient and self.workspace.vehicles_in_use(best.solution) < self._in_use:  # no cost can beat it then
            self.restart(best)

    def remove_vehicle(self, solution: Solution) -> bool:
        """Load the plan without its least used truck or van, and allow no other in its place."""
        workspace, tables, in_use = self.workspace, self._tables, self.workspace.vehicles_in_use(solution)
        level = TRUCKS if in_use[TRUCKS] > max(1, tables.fewest_trucks) and self._tries % _TRUCKS_EVERY != 1 else VANS
        trips = {own[0]: own for route in solution for _, own in workspace.trips(route)}
        served = [
            workspace.requests_in((route,)) or [request for first in route.stops for request in trips[first]]
            for route in solution
            if workspace.vehicle_class(route.vehicle) == level and route.vehicle not in workspace.locked_vehicles
        ]
        self._tries, self._levels.least, self._levels.most = self._tries + 1, 0, in_use
        self._levels.most[level] -= 1
        self._levels.most[VANS] += (tables.levels.most[VANS] - in_use[VANS]) * (level == TRUCKS)
        kept = set(workspace.requests_in(solution)) - set(min(served, key=len, default=()))
        return in_use[level] > 1 and bool(served) and workspace.load(workspace.only(solution, kept))

    def steer(self, heat: float) -> None:
        control, settings, legs = self._kernel.control, self._settings, self.workspace.legs.view(np.ndarray)
        used = legs["size"] > 0
        drive = legs["distance"][used].sum() / max(1, (legs["size"] + 1)[used & (legs["level"] == VANS)].sum()) or 1.0
        self._set_temperature(heat, drive)
        control.unserved_price = settings.absence_price * drive if self._lenient else 10 * self._levels.fixed_cost.sum()
        control.absence_growth = 1 / settings.patience if self._lenient else 1.0
