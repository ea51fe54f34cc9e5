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
        self.workspace = Workspace(tables, random)
        self._kernel = kernel = self.workspace.kernel
        self._anneal = native(anneal, kernel)
        self._scarcity = (
            settings.first_transfer_price if tables.terms.doors_limited else settings.transfer_price
        )
        self._fullness = settings.first_overload_price
        self._stop_cost = 1.0
        self.near_miss: Candidate[tuple[Trip, ...]] | None = None  # for CP-SAT to try

        kernel.control.most_legs, kernel.control.swap = settings.most_legs, settings.swap
        kernel.control.unserved_price = 10 * (4 * tables.roads.distance.max() + tables.terms.idle_cost + 1)
        kernel.bench.search.blink = settings.blink

    def restart(self, candidate: Candidate[Solution]) -> None:
        self.workspace.load(candidate.solution.trips)
        self._measure()
        self._fullness = self._settings.first_overload_price

    def advance(
        self, iterations: int, heat: float, to_beat: Candidate[Solution]
    ) -> Candidate[Solution] | None:
        kernel, settings = self._kernel, self._settings
        self._steer(heat)
        kernel.control.iterations, kernel.control.punctual, kernel.control.loadable = iterations, 0, 0
        kernel.best.score.cost, kernel.best.score.unserved = to_beat.cost, to_beat.unserved
        kernel.hopeful.score.lateness = tolerable = settings.near_miss * self._tables.full_handling
        self._anneal()

        reweigh(kernel.removals)
        reweigh(kernel.insertions)
        reweigh(kernel.scopes, settings.least_scope)
        if settings.scopes: kernel.scopes.share = settings.scopes
        if self._tables.terms.doors_limited:
            shortfall = settings.punctual - kernel.control.punctual / iterations
            self._scarcity *= math.exp(settings.price_step * shortfall)
            self._scarcity = min(
                max(self._scarcity, settings.transfer_price), settings.highest_transfer_price
            )
        target = settings.loadable if heat >= settings.strict_heat else 1
        self._fullness *= math.exp(settings.overload_step * (target - kernel.control.loadable / iterations))
        self._fullness = min(max(self._fullness, 1.0), 1e4)
        self._measure()
        if heat < settings.harvest_heat:
            self._harvest.gather(self.workspace)
        if kernel.hopeful.score.lateness < tolerable:
            self.near_miss = Candidate(
                self.workspace.trips(kernel.hopeful), float(kernel.hopeful.score.cost)
            )
        best = Candidate(Solution(()), float(kernel.best.score.cost), float(kernel.best.score.unserved))
        if not best.beats(to_beat):
            return None
        return Candidate(Solution(self.workspace.trips(kernel.best)), best.cost, best.unserved)

    def _measure(self) -> None:
        """The mean distance per planned stop: the unit of temperatures and prices."""
        legs = self.workspace.legs[: 2 * self.workspace.totals.horizon]
        stops = legs["size"].sum()
        self._stop_cost = (legs.distance.sum() / stops if stops else 0.0) or 1.0

    def _steer(self, heat: float) -> None:
        control, settings, terms = self._kernel.control, self._settings, self._tables.terms
        control.temperature = (
            self._stop_cost * settings.coldest * (settings.hottest / settings.coldest) ** heat
        )
        control.overload_price = self._fullness * self._stop_cost / terms.capacity
        strict = heat < settings.strict_heat and not self.workspace.totals.overloaded
        control.most_overload = 0.0 if strict else settings.most_overload * terms.capacity
        legs = self.workspace.legs
        for side in (0, 1):
            own = legs[side::2]
            used = own["size"] > 0
            own.toll = settings.toll * max(0, heat - settings.toll_end) * own.distance[used].sum() / max(1, used.sum())
        self.workspace.totals.tolls = legs.toll[legs["size"] > 0].sum()
        full_load = self._scarcity * self._stop_cost
        control.transfer_price = full_load / terms.capacity * (1.0 if terms.doors_limited else heat)
        control.lateness_price = settings.lateness_price * full_load / (self._tables.full_handling or 1.0)
