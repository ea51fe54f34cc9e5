"""One worker's annealing walk, and the prices that steer it."""

import numpy as np

from routing.kinds.echelon.search.kernel.anneal import anneal
from routing.kinds.echelon.search.kernel.arrays import TRUCKS, VANS
from routing.kinds.echelon.search.settings import Settings
from routing.kinds.echelon.search.tables import Trips
from routing.kinds.echelon.search.workspace import EchelonWorkspace
from routing.search.lns.candidate import Candidate, Turn
from routing.search.lns.chain import KernelChain

_TRUCKS_EVERY = 3  # tries at a vehicle fewer, while there might be fewer trucks


class EchelonChain(KernelChain[Trips]):
    def __init__(self, workspace: EchelonWorkspace, settings: Settings) -> None:
        super().__init__(workspace, anneal, settings, tolerable=0.0)
        self._workspace, self._settings, self._levels = workspace, settings, workspace.kernel.state.levels
        self._lenient, self._fleets, self._tries = False, (0, 0), 0

    def restart(self, candidate: Candidate[Trips]) -> None:
        self._lenient, self._fleets = not candidate.unserved, self._workspace.fleets(candidate.solution)
        self._levels.least = self._fleets if self._lenient else 0
        self._levels.most = self._fleets if self._lenient else self._workspace.tables.levels.most
        self._kernel.state.requests.weight = 1.0
        super().restart(candidate)

    def advance(self, iterations: int, heat: float, turn: Turn[Trips]) -> Candidate[Trips] | None:
        if self._lenient and self._workspace.fleets(turn.best.solution) < self._fleets:  # no cost can beat it then
            self.restart(turn.best)
        return super().advance(iterations, heat, turn)

    def shrink(self, solution: Trips) -> bool:
        """Load the plan without its least used truck or van, and allow no other in its place."""
        workspace, tables, fleets = self._workspace, self._workspace.tables, self._workspace.fleets(solution)
        level = TRUCKS if fleets[TRUCKS] > max(1, tables.fewest_trucks) and self._tries % _TRUCKS_EVERY != 1 else VANS
        runs, locked = (
            {own[0]: own for trip in solution for _, own in workspace.runs(trip)},
            {lock.vehicle for lock in workspace.locks},
        )
        served = [
            workspace.requests_in((trip,)) or [request for first in trip.stops for request in runs[first]]
            for trip in solution
            if workspace.likeness(trip.vehicle) == level and trip.vehicle not in locked
        ]
        self._tries, self._levels.least, self._levels.most = self._tries + 1, 0, fleets
        self._levels.most[level] -= 1
        self._levels.most[VANS] += (tables.levels.most[VANS] - fleets[VANS]) * (level == TRUCKS)
        kept = set(workspace.requests_in(solution)) - set(min(served, key=len, default=()))
        return fleets[level] > 1 and bool(served) and workspace.load(workspace.only(solution, kept))

    def steer(self, heat: float) -> None:
        control, settings, legs = self._kernel.control, self._settings, self._workspace.legs.view(np.ndarray)
        used = legs["size"] > 0
        drive = legs["distance"][used].sum() / max(1, (legs["size"] + 1)[used & (legs["level"] == VANS)].sum()) or 1.0
        control.temperature = drive * settings.temperature(heat)
        control.unserved_price = settings.absence_price * drive if self._lenient else 10 * self._levels.fixed_cost.sum()
        control.absence_growth = 1 / settings.patience if self._lenient else 1.0
