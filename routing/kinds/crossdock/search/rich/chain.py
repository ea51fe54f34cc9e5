"""The temperature and the prices that steer the kernel of a rich day."""

import math

import numpy as np

from routing.kinds.crossdock.search.rich.allocation import mean_handling
from routing.kinds.crossdock.search.rich.set_partitioning import RoutePool, columns
from routing.kinds.crossdock.search.rich.settings import Settings
from routing.kinds.crossdock.search.rich.tables import Solution, Tables
from routing.kinds.crossdock.search.rich.workspace import RichWorkspace
from routing.search.lns.candidate import UNUSABLE, Candidate
from routing.search.lns.chain import KernelChain
from scheduling.cpsat import Effort


class RichChain(KernelChain[Solution]):
    workspace: RichWorkspace
    _tables: Tables
    _settings: Settings

    def __init__(
        self, workspace: RichWorkspace, settings: Settings, route_pool: RoutePool | None = None, partial: bool = False
    ) -> None:
        tables, types = workspace.tables, workspace.tables.types
        self._handling, self._route_pool = mean_handling(tables), route_pool
        super().__init__(workspace, settings, near_lateness=self._handling)
        self._door_price = settings.door_prices[0]
        self._partial, self._settling, self._lenient = partial, False, False
        longest = np.minimum(types.latest - types.earliest, workspace.kernel.state.timer.hours.longest)
        dearest = types.fixed_cost + 4 * types.distance_cost * tables.roads.distance.max() + types.time_cost * longest
        self._prohibitive = 20 * (float(dearest.max()) + 1)

    def prepare(self, heat: float, best: Candidate[Solution], effort: Effort) -> None:
        # Where not everything can be served, the cost of what is served matters in the end.
        settling = self._partial and best.unserved > 0 and heat < self._settings.settling_heat
        if settling and not self._settling and best.unserved < UNUSABLE:
            self.restart(best)
        types = self._kernel.state.types
        self._settling, self._lenient = settling, not best.unserved and (types.used + 1 >= types["count"]).all()

    def steer(self, heat: float) -> None:
        control, settings, legs = self._kernel.control, self._settings, self.workspace.legs.view(np.ndarray)
        used = legs["counted"]
        variable = legs["cost"][used].sum() - self._tables.types.fixed_cost[legs["type"][used]].sum()
        drive = variable / max(1, legs["size"].sum()) or self._prohibitive / 1000
        self._set_temperature(heat, drive, lateness_unit=self._handling)
        control.door_price = (self._door_price - settings.door_prices[0]) * drive / self._handling
        mean_route = variable / max(1, used.sum())
        control.charge_price = settings.charge * max(0.0, heat - settings.charge_ends) * mean_route
        control.unserved_price = settings.absence_price * drive if self._lenient else self._prohibitive
        control.absence_growth = 1 / settings.patience if self._lenient else float(not self._settling)

    def learn(self, heat: float, punctual: float) -> None:
        settings, (lowest, highest) = self._settings, self._settings.door_prices
        self._door_price = min(
            max(self._door_price * math.exp(settings.price_step * (0.5 - punctual)), lowest), highest
        )
        if self._route_pool and heat < settings.pooling_heat:
            for _, column in columns(self.workspace):
                self._route_pool.add(column)
