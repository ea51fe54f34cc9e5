"""The two-echelon problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.echelon.problem import EchelonProblem
from routing.kinds.echelon.search.chain import EchelonChain
from routing.kinds.echelon.search.lock_repair import supplies
from routing.kinds.echelon.search.reoptimisation import Reoptimiser
from routing.kinds.echelon.search.settings import Settings
from routing.kinds.echelon.search.tables import Solution, Tables
from routing.kinds.echelon.search.warm_start import warm_start_from
from routing.kinds.echelon.search.workspace import EchelonWorkspace
from routing.model.replanning import InitialPlan
from routing.search.lns.candidate import Operator
from routing.search.lns.construction import resupply
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.route_elimination import RouteElimination
from routing.search.lns.search import KernelSearch


class EchelonSearch(KernelSearch[Solution, EchelonWorkspace]):
    reoptimiser = Reoptimiser
    _settings: Settings = Settings()

    def __init__(self, problem: EchelonProblem, lazy_rules: LazyRules, start: InitialPlan | None) -> None:
        tables = Tables(problem, lazy_rules.rulebook.packer)
        new_workspace = partial(EchelonWorkspace, tables, warm_start=start and warm_start_from(tables, start.plan))
        super().__init__(new_workspace, lazy_rules, start, size=tables.requests)
        resupply(self._workspace, supplies)

    def _operators(self, scratch: EchelonWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        chain = EchelonChain(self._new_workspace(random, own_roads=self._lazy_rules.active), self._settings)
        smaller = EchelonChain(self._new_workspace(random), self._settings)
        elimination = RouteElimination(smaller, smaller.remove_vehicle, self._settings).operator(share=0.6)
        return [self._ruin_and_recreate(chain, scratch), self._routing(scratch, random), elimination]
