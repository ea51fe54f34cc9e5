"""Two chains: one that lowers the cost, and one that then shortens the operating time."""

from itertools import cycle

import numpy as np

from routing.kinds.swapbody.search.settings import Settings
from routing.kinds.swapbody.search.tables import Solution, Tables
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.chain import KernelChain
from scheduling.cpsat import Effort

_SHORTENING_SLICE = 250  # iterations
_SHORTENING_HEATS = (0.0, 0.0, 0.5, 0.25, 0.1, 0.05, 0.02, 0.0)  # in lengths of a typical window
_SHORTENING_PATIENCE = 12  # cycles
_TIE = 1e-4  # in mean drives for the length of a typical window


class SwapBodyChain(KernelChain[Solution]):
    workspace: SwapBodyWorkspace
    _tables: Tables
    _settings: Settings

    def __init__(self, workspace: SwapBodyWorkspace, settings: Settings, partial: bool = False) -> None:
        tables, control = workspace.tables, workspace.kernel.control
        super().__init__(workspace, settings, near_lateness=tables.mean_time)
        self._partial = partial
        control.removals = settings.removals
        share = settings.rule_test_share * (workspace.kernel.rules is not None)
        control.rule_test_share = 1.0 if tables.rulebook.packer else share
        penalties = tables.requests.penalty
        control.unserved_price = 100 * (4 * tables.roads.distance.max() + penalties[penalties < np.inf].max(initial=1))

    def steer(self, heat: float) -> None:
        control, settings, tables = self._kernel.control, self._settings, self._tables
        control.drive = drive = settings.drive * tables.mean_road
        self._set_temperature(heat, drive, lateness_unit=tables.mean_time)
        control.holding_price = settings.holding_price * drive / tables.span
        control.delay_price = settings.delay_price * drive / tables.span
        control.coupling_price = settings.coupling_price * drive
        control.absence_growth = 0.0 if self._partial and heat < settings.settling_heat else heat / settings.patience


class OperatingTimeChain(SwapBodyChain):
    """Minimises the operating time in short cycles, among plans that cost no more."""

    def steer(self, heat: float) -> None:
        super().steer(0.0)
        control, tie = self._kernel.control, _TIE * self._kernel.control.drive
        control.operating_price, control.temperature, control.coupling_price = tie / control.span, tie * heat, tie / 1e4

    def shorten(self, best: Candidate[Solution], effort: Effort) -> Candidate[Solution] | None:
        self.restart(best)
        totals = self.workspace.totals
        self._kernel.control.ceiling = totals.cost + 1e-9 * max(1.0, totals.cost)
        found, least, stale = best.solution, (round(totals.cost, 6), totals.operating), 0
        for heat in cycle(_SHORTENING_HEATS):
            if effort.left <= 0 or stale == _SHORTENING_PATIENCE * len(_SHORTENING_HEATS):
                break
            self.advance(_SHORTENING_SLICE, heat, best, effort)
            stale += 1
            if (round(totals.cost, 6), totals.operating) < least and not totals.lateness:
                found, least = self.workspace.current(), (round(totals.cost, 6), totals.operating)
                stale *= effort.counted_seconds is not None
        return None if found is best.solution else self.workspace.assess(found)
