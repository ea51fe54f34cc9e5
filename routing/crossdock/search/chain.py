"""One worker's annealing walk: the compiled kernel, and the prices that steer it."""

import math
import time

import numpy as np

from routing.crossdock.search.day import Solution, Tables, Trip
from routing.crossdock.search.kernel.anneal import anneal
from routing.crossdock.search.kernel.state import DELIVERY, PICKUP
from routing.crossdock.search.recombine import Harvest
from routing.crossdock.search.settings import Settings
from routing.crossdock.search.workspace import Workspace
from routing.kernel.acceptance import reweigh
from routing.lns.candidate import Candidate
from scheduling.jit import native


class CrossDockChain:
    def __init__(self, tables: Tables, settings: Settings, harvest: Harvest, random: np.random.Generator) -> None:
        self._tables, self._settings, self._harvest = tables, settings, harvest
        self.workspace = Workspace(tables, random)
        self._kernel = kernel = self.workspace.kernel
        self._anneal = native(anneal, kernel)
        self._full_load_price = settings.first_transfer_price if tables.doors else settings.transfer_price
        self.seconds_compiled = 0.0
        self.near_miss: Candidate[tuple[Trip, ...]] | None = None  # for CP-SAT to try

        kernel.control.most_legs = settings.most_legs
        kernel.control.unserved_price = 100 * (4 * tables.roads.distance.max() + tables.terms.idle_cost + 1)
        kernel.control.blink = settings.blink
        kernel.control.reckless, kernel.control.reckless_blink = settings.reckless, settings.reckless_blink

    def restart(self, candidate: Candidate[Solution]) -> None:
        self.workspace.load(candidate.solution.trips)

    def advance(self, iterations: int, heat: float, to_beat: Candidate[Solution]) -> Candidate[Solution] | None:
        kernel, settings = self._kernel, self._settings
        best, hopeful = kernel.best.score, kernel.hopeful.score
        self._set_prices(heat)
        kernel.control.iterations, kernel.control.punctual = iterations, 0
        best.cost, best.unserved = to_beat.cost, to_beat.unserved
        hopeful.lateness = tolerable = settings.near_miss * self._tables.full_handling
        began = time.perf_counter()
        self._anneal()
        self.seconds_compiled = time.perf_counter() - began

        self._learn(kernel.control.punctual / iterations)
        if heat < settings.harvest_heat:
            self._harvest.gather(self.workspace)
        if hopeful.lateness < tolerable:
            self.near_miss = Candidate(self.workspace.trips(kernel.hopeful), float(hopeful.cost))
        if (best.cost, best.unserved) == (to_beat.cost, to_beat.unserved):
            return None
        return Candidate(Solution(self.workspace.trips(kernel.best)), float(best.cost), float(best.unserved))

    def _learn(self, punctual: float) -> None:
        kernel, settings = self._kernel, self._settings
        for wheel in (kernel.removals, kernel.scopes, kernel.insertions):
            reweigh(wheel)
        price = self._full_load_price * math.exp(settings.price_step * (settings.punctual - punctual))
        self._full_load_price = min(max(price, settings.transfer_price), settings.highest_transfer_price)

    def _set_prices(self, heat: float) -> None:
        control, settings, terms = self._kernel.control, self._settings, self._tables.terms
        legs = self.workspace.legs.view(np.ndarray)
        used, distances, tolls = legs["size"] > 0, legs["distance"], legs["toll"]
        stop_cost = distances[used].sum() / max(1, legs["size"].sum()) or 1.0
        scarcity = self._full_load_price / settings.transfer_price if terms.transfers_allowed else math.inf
        warmth = min(math.sqrt(scarcity), settings.warmer_without_transfers)
        control.temperature = warmth * stop_cost * settings.coldest * (settings.hottest / settings.coldest) ** heat

        full_load = stop_cost * self._full_load_price
        control.transfer_price = full_load / terms.capacity * (1.0 if terms.doors_limited else heat)
        strictness = settings.final_strictness ** max(0.0, 1 - heat / settings.strict_from)
        control.lateness_price = strictness * settings.lateness_price * full_load / (self._tables.full_handling or 1.0)

        for side in (PICKUP, DELIVERY):
            mean_leg = distances[side::2][used[side::2]].sum() / max(1, used[side::2].sum())
            tolls[side::2] = settings.toll * max(0.0, heat - settings.toll_ends) * mean_leg
        self.workspace.totals.tolls = tolls[used].sum()
