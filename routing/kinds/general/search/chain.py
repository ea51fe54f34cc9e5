"""The chain of the general search: its temperature, its prices, and its limits on the fleet."""

from itertools import cycle

import numpy as np

from routing.kinds.general.search.set_partitioning import RoutePool, columns
from routing.kinds.general.search.settings import Settings
from routing.kinds.general.search.tables import Solution, Tables
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.search.lns.candidate import UNUSABLE, Candidate
from routing.search.lns.chain import KernelChain
from scheduling.cpsat import Effort


class GeneralChain(KernelChain[Solution]):
    workspace: GeneralWorkspace
    _tables: Tables
    _settings: Settings

    def __init__(
        self,
        workspace: GeneralWorkspace,
        settings: Settings,
        route_pool: RoutePool | None = None,
        partial: bool = False,
    ) -> None:
        super().__init__(workspace, settings, near_lateness=workspace.factory.mean_time)
        tables, self._route_pool = workspace.tables, route_pool
        shipments = np.count_nonzero(tables.requests.transfers) * (not tables.timetabled)
        most = min(1.0, settings.small_size / shipments) ** 2 if shipments else 0.0
        self._diversities, self._diversity = cycle([0.0, most, most / 2]), 0.0
        self._prohibitive = 10 * (tables.dearest_stop + tables.surcharge)
        self._lenient = False  # no vehicle is to spare, so a request may stay out for a while
        self._partial, self._settling = partial, False
        share = min(1.0, settings.small_size / len(tables.requests))
        self._kernel.control.forcing_rate = settings.forcing_rate * share
        self._drifts |= tables.fleets.idle_cost.any()
        self._rates = tables.fleets.rate[workspace.legs.fleet]
        self._time_costs = tables.types.time_cost[workspace.legs.fleet]

    def restart(self, candidate: Candidate[Solution]) -> None:
        self._diversity = next(self._diversities)
        tables, control, used = self._tables, self._kernel.control, len(candidate.solution)
        self._lenient = not candidate.unserved and (bool(tables.surcharge) or used == len(tables.names))
        control.least_vehicles = used * self._lenient * bool(tables.surcharge)
        control.most_vehicles = control.least_vehicles or len(tables.names)
        super().restart(candidate)

    def prepare(self, heat: float, best: Candidate[Solution], effort: Effort) -> None:
        behind = self.workspace.totals.used > len(best.solution) and not best.unserved
        if behind and self._tables.surcharge:  # with more vehicles, no cost can beat the best plan
            self.restart(best)
        # Where not everything can be served, the cost of what is served matters in the end.
        settling = self._partial and best.unserved > 0 and heat < self._settings.settling_heat
        if settling and not self._settling and best.unserved < UNUSABLE:
            self.restart(best)
        self._settling = settling

    def steer(self, heat: float) -> None:
        control, settings, legs = self._kernel.control, self._settings, self.workspace.legs.view(np.ndarray)
        used = legs["size"] > 0
        drives = max(1, (legs["size"] + used).sum())
        driving = legs["distance"] * self._rates + (legs["driving"] * self._time_costs if self._tables.timed else 0)
        drive = (driving[used].sum() + legs["tardiness"].sum()) / drives or 1.0
        heat = self._diversified(heat, float(np.interp(heat, (0, 1), settings.diverse_heat)))
        control.transfer_rate = self._diversified(settings.transfer_rate, settings.diverse_transfer_rate)
        control.high_blink_share = self._diversified(settings.high_blink_share, settings.diverse_high_blink_share)
        self._set_temperature(heat, drive, lateness_unit=self.workspace.factory.mean_time)
        control.unserved_price = settings.absence_price * drive if self._lenient else self._prohibitive
        control.absence_growth = 1 / settings.patience if self._lenient else float(not self._settling)

    def _diversified(self, usual: float, diverse: float) -> float:
        return usual + self._diversity * (diverse - usual)

    def learn(self, heat: float, punctual: float) -> None:
        if self._route_pool and heat < self._settings.pooling_heat:
            for _, column in columns(self.workspace):
                self._route_pool.add(column)

    def remove_vehicle(self, solution: Solution) -> bool:
        """Load the plan without its shortest route, and allow no other in its place."""
        workspace, locked = self.workspace, self.workspace.locked_vehicles
        shortest = min(solution, key=lambda route: (route.vehicle in locked, len(route.stops)))
        kept = set(workspace.requests_in(solution)) - set(map(workspace.request_of, shortest.stops))
        self._kernel.control.most_vehicles = len(solution) - 1
        return workspace.load(workspace.only(solution, kept))
