"""One worker's annealing walk: the compiled kernel, and the prices that steer it."""

import math

import numpy as np

from routing.crossdock.search.day import Solution, Tables, Trip
from routing.crossdock.search.kernel.anneal import anneal
from routing.crossdock.search.recombine import Harvest
from routing.crossdock.search.settings import Settings
from routing.crossdock.search.workspace import Workspace
from routing.kernel.acceptance import reweigh
from routing.lns.candidate import Candidate
from scheduling.jit import native


class CrossDockChain:
    def __init__(
        self, tables: Tables, settings: Settings, harvest: Harvest, random: np.random.Generator
    ) -> None:
        self._tables, self._settings, self._harvest = tables, settings, harvest
        self._workspace = Workspace(tables, random)
        self._kernel = kernel = self._workspace.kernel
        self._anneal = native(anneal, kernel)
        self._scarcity = (
            settings.first_transfer_price if tables.terms.doors_limited else settings.transfer_price
        )
        self._stop_cost = 1.0
        self.near_miss: Candidate[tuple[Trip, ...]] | None = None  # for CP-SAT to try

        kernel.control.most_legs, kernel.control.swap = settings.most_legs, settings.swap
        kernel.control.unserved_price = 10 * (4 * tables.roads.distance.max() + tables.terms.idle_cost + 1)
        kernel.bench.search.blink = settings.blink

    def restart(self, candidate: Candidate[Solution]) -> None:
        self._workspace.load(candidate.solution.trips)
        self._measure()

    def advance(
        self, iterations: int, heat: float, to_beat: Candidate[Solution]
    ) -> Candidate[Solution] | None:
        kernel, settings = self._kernel, self._settings
        self._steer(heat)
        kernel.control.iterations, kernel.control.punctual = iterations, 0
        kernel.best.score.cost, kernel.best.score.unserved = to_beat.cost, to_beat.unserved
        kernel.hopeful.score.lateness = tolerable = settings.near_miss * self._tables.full_handling
        self._anneal()

        reweigh(kernel.removals)
        reweigh(kernel.insertions)
        if self._tables.terms.doors_limited:
            shortfall = settings.punctual - kernel.control.punctual / iterations
            self._scarcity *= math.exp(settings.price_step * shortfall)
            self._scarcity = min(
                max(self._scarcity, settings.transfer_price), settings.highest_transfer_price
            )
        self._measure()
        if heat < settings.harvest_heat:
            self._harvest.gather(self._workspace)
        if kernel.hopeful.score.lateness < tolerable:
            self.near_miss = Candidate(
                self._workspace.trips(kernel.hopeful), float(kernel.hopeful.score.cost)
            )
        best = Candidate(Solution(()), float(kernel.best.score.cost), float(kernel.best.score.unserved))
        if not best.beats(to_beat):
            return None
        return Candidate(Solution(self._workspace.trips(kernel.best)), best.cost, best.unserved)

    def _measure(self) -> None:
        """The mean distance per planned stop: the unit of temperatures and prices."""
        legs = self._workspace.legs[: 2 * self._workspace.totals.horizon]
        stops = legs["size"].sum()
        self._stop_cost = (legs.distance.sum() / stops if stops else 0.0) or 1.0

    def _steer(self, heat: float) -> None:
        control, settings, terms = self._kernel.control, self._settings, self._tables.terms
        control.temperature = (
            self._stop_cost * settings.coldest * (settings.hottest / settings.coldest) ** heat
        )
        full_load = self._scarcity * self._stop_cost
        control.transfer_price = full_load / terms.capacity * (1.0 if terms.doors_limited else heat)
        control.lateness_price = settings.lateness_price * full_load / (self._tables.full_handling or 1.0)
        scarce = self._scarcity > 2 * settings.transfer_price
        one_side = settings.one_side_scarce_doors if scarce else settings.one_side_free_doors
        control.one_side = one_side if terms.transfers_allowed else settings.one_side_no_doors
