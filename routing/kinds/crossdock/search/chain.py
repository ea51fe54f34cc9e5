"""The temperature and the prices that steer the kernel."""

import math

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.set_partitioning import RoutePool
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Solution, Tables
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.search.lns.chain import KernelChain


class CrossDockChain(KernelChain[Solution]):
    workspace: DockWorkspace
    _tables: Tables
    _settings: Settings

    def __init__(self, workspace: DockWorkspace, settings: Settings, route_pool: RoutePool | None = None) -> None:
        tables, control = workspace.tables, workspace.kernel.control
        super().__init__(workspace, settings, settings.near_miss * tables.full_handling)
        self._route_pool = route_pool
        self._dock_is_scarce = bool(tables.doors) or tables.ruled_at_dock
        self._full_load_price = settings.first_transfer_price if self._dock_is_scarce else settings.transfer_price

        control.unserved_price = 100 * (4 * tables.roads.distance.max() + tables.params.idle_cost + 1)

    def learn(self, heat: float, punctual: float) -> None:
        settings = self._settings
        if self._dock_is_scarce:
            price = self._full_load_price * math.exp(settings.price_step * (settings.punctual - punctual))
            self._full_load_price = min(max(price, settings.transfer_price), settings.highest_transfer_price)
        if self._route_pool and heat < settings.pooling_heat:
            self._route_pool.gather(self.workspace)

    def steer(self, heat: float) -> None:
        control, settings, params = self._kernel.control, self._settings, self._tables.params
        legs = self.workspace.legs.view(np.ndarray)
        used, distances, charges = legs["size"] > 0, legs["distance"], legs["charge"]
        stop_cost = distances[used].sum() / max(1, legs["size"].sum()) or 1.0
        scarcity = self._full_load_price / settings.transfer_price if params.transfers_allowed else math.inf
        warmth = min(math.sqrt(scarcity), settings.warmer_without_transfers)
        self._set_temperature(heat, warmth * stop_cost)

        full_load = stop_cost * self._full_load_price
        fading = 1.0 if params.doors_limited or self._tables.ruled_at_dock else heat
        control.transfer_price = full_load / params.capacity * fading
        strictness = settings.final_strictness ** max(0.0, 1 - heat / settings.strict_from)
        strictness *= self.strictness if self._tables.primitives else 1.0
        control.lateness_price = strictness * settings.lateness_price * full_load / (self._tables.full_handling or 1.0)

        charge = settings.scarce_charge if self._dock_is_scarce else settings.charge
        for side in (PICKUP, DELIVERY):
            mean_leg = distances[side::2][used[side::2]].sum() / max(1, used[side::2].sum())
            charges[side::2] = charge * max(0.0, heat - settings.charge_ends) * mean_leg
        self.workspace.totals.charges = (charges * (1 - (legs["room"] / params.capacity) ** 2)).sum()
