"""CP-SAT as an operator: it gives a few parked bodies, with their later work, to whichever vessels sail the least.

Some are parked already, so that their transfers are repaired. Others are left at a customer for the purpose.
"""

import numpy as np

from routing.kinds.swapbody.search.settings import Settings
from routing.kinds.swapbody.search.tables import Solution
from routing.kinds.swapbody.search.tow_model import TowModel
from routing.kinds.swapbody.search.warm_start import warm_start_from
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.search.lns.candidate import Outcome, Turn
from scheduling.cpsat.towing import assign_tows


class TowAssignment:
    def __init__(self, workspace: SwapBodyWorkspace, settings: Settings, random: np.random.Generator) -> None:
        self._workspace, self._settings, self._random = workspace, settings, random

    def run(self, turn: Turn[Solution]) -> Outcome[Solution] | None:
        workspace, tables = self._workspace, self._workspace.tables
        model = TowModel(tables, workspace.plan(turn.best.solution))
        if not model.free_tows(self._settings.freed_calls, self._random):
            return Outcome(seconds=0.01)
        routes = assign_tows(model.handover(float(workspace.legs.distance.sum())), turn.effort)
        if routes is None:
            return Outcome()
        return Outcome(workspace.assess(warm_start_from(tables, model.plan(routes)).solution))
