"""CP-SAT as an operator: it gives a few parked bodies, with their later work, to whichever vessels sail the least.

Some are parked already, so that their transfers are repaired. Others are left at a customer for the purpose.
"""

import numpy as np

from routing.kinds.swapbody.search.settings import Settings
from routing.kinds.swapbody.search.tables import Trips
from routing.kinds.swapbody.search.tow_model import Towage
from routing.kinds.swapbody.search.warm_start import seed
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.search.lns.candidate import Outcome, Turn
from scheduling.cpsat.towing import hand_over


class TowAssignment:
    def __init__(self, workspace: SwapBodyWorkspace, settings: Settings, random: np.random.Generator) -> None:
        self._workspace, self._settings, self._random = workspace, settings, random

    def run(self, turn: Turn[Trips]) -> Outcome[Trips] | None:
        workspace, tables = self._workspace, self._workspace.tables
        towage = Towage(tables, workspace.plan(turn.best.solution))
        if not towage.loosen(self._settings.loose_calls, self._random):
            return Outcome(seconds=0.01)
        routes = hand_over(towage.case(float(workspace.legs.distance.sum())), turn.effort)
        return Outcome(None if routes is None else workspace.assess(seed(tables, towage.plan(routes))[0]))
