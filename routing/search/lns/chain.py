"""One worker's Markov chain of solutions, run by a compiled kernel. A kind sets its temperature and prices."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic

import numpy as np

from routing.search.kernel.acceptance import update_shares
from routing.search.kernel.walk import BEST, NEAR_MISS
from routing.search.lns.annealing import Slice
from routing.search.lns.candidate import Candidate, S
from routing.search.lns.settings import SearchSettings
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import native
from scheduling.cpsat import Effort

_HUGE = 1e5  # times the median distance: beyond it, running totals drift
_PUNCTUAL = 0.5  # the share of iterations that should end on time
_STRICTNESS_STEP = 0.6
_STRICTNESS = 0.01, 1e4  # the least and the most


class KernelChain(ABC, Generic[S]):
    def __init__(self, workspace: Workspace[S], settings: SearchSettings, near_lateness: float = 0.0) -> None:
        """A plan whose list schedule is less late than `near_lateness` is a near miss, worth a try with CP-SAT."""
        self.workspace, self._kernel, self._tables = workspace, workspace.kernel, workspace.tables
        self._settings, self._near_lateness = settings, near_lateness
        self._anneal = native(workspace.anneal, workspace.kernel)
        control = workspace.kernel.control
        control.most_legs, control.retries, control.blink = settings.most_legs, settings.retries, settings.blink
        control.high_blink_share, control.high_blink = settings.high_blink_share, settings.high_blink
        distances = workspace.kernel.state.routes.roads.distance
        self._drifts = distances.max() > _HUGE * np.median(distances[:: len(distances) // 100 + 1])
        self.last = Slice(0, 0.0)
        self.near_miss: Candidate[S] | None = None
        self.approves: Callable[[], bool] | None = None  # asked about each change that the kernel would keep
        self.strictness = 1.0  # a factor for the price of breaking users' rules

    @abstractmethod
    def steer(self, heat: float) -> None:
        """Set the temperature and the prices for the next slice."""

    def prepare(self, heat: float, best: Candidate[S], effort: Effort) -> None:
        """Before a slice: react to the heat and to the `best` plan of all workers, for instance by a restart."""
        return

    def learn(self, heat: float, punctual: float) -> None:
        """Take note of a slice, of whose iterations this share ended on time."""
        return

    def restart(self, candidate: Candidate[S]) -> None:
        if hasattr(self._kernel.state, "requests"):
            self._kernel.state.requests.weight = 1.0  # of each one's absence
        self.workspace.load(candidate.solution)

    def advance(self, iterations: int, heat: float, to_beat: Candidate[S], effort: Effort) -> Candidate[S] | None:
        walk, control = self._kernel.walk, self._kernel.control
        best, near_miss = walk.totals[BEST], walk.totals[NEAR_MISS]
        self.prepare(heat, to_beat, effort)
        self.steer(heat)
        control.iterations, control.punctual = iterations, 0
        walk.step.number, control.pausing = 0, self.approves is not None
        best.cost, best.penalty, best.unserved = to_beat.cost, 0.0, to_beat.unserved
        near_miss.lateness = self._near_lateness
        began = time.perf_counter()
        self._anneal()
        while self.approves and walk.step.paused:
            walk.step.accepted = self.approves()
            self._anneal()
        self.last = Slice(iterations, time.perf_counter() - began)

        for wheel in (walk.removals, walk.scopes, walk.insertions):
            update_shares(wheel)
        punctual = control.punctual / iterations
        strictness = self.strictness * math.exp(_STRICTNESS_STEP * (_PUNCTUAL - punctual))
        self.strictness = min(max(strictness, _STRICTNESS[0]), _STRICTNESS[1])
        self.learn(heat, punctual)
        if near_miss.lateness < self._near_lateness:
            self.near_miss = Candidate(self.workspace.read(walk.near_miss), float(near_miss.cost))
        if (best.cost, best.penalty, best.unserved) == (to_beat.cost, 0.0, to_beat.unserved):
            return None
        found = Candidate(self.workspace.read(walk.best), float(best.cost + best.penalty), float(best.unserved))
        return self._recounted(found) if self._drifts else found

    def _set_temperature(self, heat: float, drive: float, lateness_unit: float = math.inf) -> None:
        """Scale the temperature, and the price of a `lateness_unit` if there is one, to the mean cost of a `drive`."""
        control, settings = self._kernel.control, self._settings
        control.temperature = drive * settings.temperature(heat)
        control.lateness_price = self.strictness * settings.lateness_price * drive / lateness_unit

    def _recounted(self, found: Candidate[S]) -> Candidate[S] | None:
        """With its cost counted afresh: a huge distance leaves rounding noise in a running total."""
        here, exact = self.workspace.current(), self.workspace.assess(found.solution)
        self.workspace.load(here)
        return exact
