"""One worker's annealing walks: one that lowers the cost, and one that empties a vehicle."""

from itertools import cycle

import numpy as np

from routing.kinds.general.search.kernel.anneal import anneal
from routing.kinds.general.search.set_partitioning import RoutePool
from routing.kinds.general.search.settings import Settings
from routing.kinds.general.search.tables import Trips
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.search.lns.candidate import UNFIT, Candidate, Turn
from routing.search.lns.chain import KernelChain


class GeneralChain(KernelChain[Trips]):
    def __init__(
        self, workspace: GeneralWorkspace, settings: Settings, route_pool: RoutePool | None, partial: bool = False
    ) -> None:
        super().__init__(workspace, anneal, settings, tolerable=workspace.blueprint.mean_time)
        self._workspace, self._settings, self._route_pool = workspace, settings, route_pool
        tables = workspace.tables
        shipments = np.count_nonzero(tables.requests.transfers) * (not tables.timetabled)
        wildest = min(1.0, settings.handful / shipments) ** 2 if shipments else 0.0
        self._moods, self._wildness = cycle([0.0, wildest, wildest / 2]), 0.0
        self._prohibitive, self._lenient = 10 * (tables.dearest_stop + tables.surcharge), False
        self._settles, self._settling = partial, False
        share = min(1.0, settings.handful / len(tables.requests))
        self._kernel.control.forcing_rate = settings.forcing_rate * share
        self._rates = tables.fleets.rate[workspace.legs.fleet]

    def restart(self, candidate: Candidate[Trips]) -> None:
        self._wildness = next(self._moods)
        tables, control, used = self._workspace.tables, self._kernel.control, len(candidate.solution)
        self._lenient = not candidate.unserved and (bool(tables.surcharge) or used == len(tables.names))
        control.least_vehicles = used * self._lenient * bool(tables.surcharge)
        control.most_vehicles = control.least_vehicles or len(tables.names)
        self._kernel.state.requests.weight = 1.0
        super().restart(candidate)

    def advance(self, iterations: int, heat: float, turn: Turn[Trips]) -> Candidate[Trips] | None:
        behind = self._workspace.totals.used > len(turn.best.solution) and not turn.best.unserved
        if behind and self._workspace.tables.surcharge:  # with more vehicles, no cost can beat the best plan
            self.restart(turn.best)
        # Where not everything can be served, the cost of what is served matters in the end.
        settling = self._settles and turn.best.unserved > 0 and heat < self._settings.settling_heat
        if settling and not self._settling and turn.best.unserved < UNFIT:
            self.restart(turn.best)
        self._settling = settling
        return super().advance(iterations, heat, turn)

    def steer(self, heat: float) -> None:
        control, settings, legs = self._kernel.control, self._settings, self._workspace.legs.view(np.ndarray)
        used = legs["size"] > 0
        drives = max(1, (legs["size"] + used).sum())
        drive = ((legs["distance"] * self._rates)[used].sum() + legs["tardiness"].sum()) / drives or 1.0
        heat, control.transfer_rate, control.reckless = (
            calm + self._wildness * (wild - calm)
            for calm, wild in (
                (heat, np.interp(heat, (0, 1), settings.wild_heat)),
                (settings.transfer_rate, settings.wild_transfer_rate),
                (settings.reckless, settings.wild_reckless),
            )
        )
        control.temperature = drive * settings.temperature(heat)
        control.unserved_price = settings.absence_price * drive if self._lenient else self._prohibitive
        control.absence_growth = 1 / settings.patience if self._lenient else float(not self._settling)
        control.lateness_price = self.strictness * settings.lateness_price * drive / self._workspace.blueprint.mean_time

    def learn(self, heat: float, punctual: float) -> None:
        if self._route_pool and heat < self._settings.pooling_heat:
            self._route_pool.gather(self._workspace)

    def shrink(self, trips: Trips) -> bool:
        """Load the plan without its shortest route, and allow no other in its place."""
        workspace, locked = self._workspace, {lock.vehicle for lock in self._workspace.locks}
        shortest = min(trips, key=lambda trip: (trip.vehicle in locked, len(trip.stops)))
        kept = set(workspace.requests_in(trips)) - set(map(workspace.request_of, shortest.stops))
        self._kernel.control.most_vehicles = len(trips) - 1
        return workspace.load(workspace.only(trips, kept))
