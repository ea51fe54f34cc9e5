"""The swap-body problem as the outer search sees it."""

import numpy as np

from routing.lns.annealing import Annealing, Cooling
from routing.lns.candidate import Candidate, Engine, Operator
from routing.lns.guard import guarded
from routing.lns.referee import Referee
from routing.plan import Plan
from routing.replanning import Start
from routing.swapbody.problem import SwapBodyProblem
from routing.swapbody.search.chain import SwapBodyChain
from routing.swapbody.search.settings import Settings
from routing.swapbody.search.tables import Tables, Trips
from routing.swapbody.search.workspace import SwapBodyWorkspace
from scheduling.cpsat import Effort


class SwapBodySearch:
    def __init__(self, problem: SwapBodyProblem, referee: Referee, start: Start | None) -> None:
        self._settings, self._referee, self._start = Settings(), referee, start
        self._tables = Tables(problem, referee.rulebook)
        self._random = np.random.default_rng(0)
        self._workspace = SwapBodyWorkspace(self._tables, self._random)

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Trips]]:
        tables, settings, referee = self._tables, self._settings, self._referee
        scratch = SwapBodyWorkspace(tables, random)
        chain = SwapBodyChain(SwapBodyWorkspace(tables, random, own_roads=referee.opaque), settings)
        cooling = Cooling(enough=settings.cycle_iterations * max(tables.services, 20) ** 2)
        return [Operator("ruin and recreate", Annealing(guarded(chain, scratch, referee), cooling).run, seconds=0.05)]

    def first(self, effort: Effort) -> Candidate[Trips]:
        return self._workspace.most_of([])

    def polish(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips]:
        return best

    def plan(self, candidate: Candidate[Trips]) -> Plan:
        return self._workspace.plan(candidate.solution)
