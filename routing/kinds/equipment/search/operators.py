"""The equipment problem as the outer search sees it."""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.equipment.search.chain import EquipmentChain
from routing.kinds.equipment.search.reoptimisation import Reoptimiser
from routing.kinds.equipment.search.settings import Settings
from routing.kinds.equipment.search.tables import Solution, Tables
from routing.kinds.equipment.search.tool_peaks import ToolPeaks
from routing.kinds.equipment.search.warm_start import warm_start_from
from routing.kinds.equipment.search.workspace import EquipmentWorkspace
from routing.model.replanning import InitialPlan
from routing.search.lns.candidate import UNUSABLE, Candidate, Operator
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.search import KernelSearch
from scheduling.cpsat import Effort


class EquipmentSearch(KernelSearch[Solution, EquipmentWorkspace]):
    reoptimiser = Reoptimiser
    _settings: Settings = Settings()

    def __init__(self, problem: EquipmentProblem, lazy_rules: LazyRules, start: InitialPlan | None) -> None:
        tables = Tables(problem, Counter(route.day or 0 for route in (start.plan.routes if start else ())))
        new_workspace = partial(EquipmentWorkspace, tables, warm_start=start and warm_start_from(tables, start.plan))
        super().__init__(new_workspace, lazy_rules, start, size=tables.requests)
        self._peaks = ToolPeaks(len(problem.tools))
        self._direct: Solution = ()  # a trip for each stop

    def first(self, effort: Effort) -> Candidate[Solution]:
        """The chains need the peaks even if there is a warm start."""
        self._direct = self._peaks.find(self._workspace.tables, effort.share(0.6))
        return super().first(effort)

    def _operators(self, scratch: EquipmentWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        workspace = self._new_workspace(random, own_roads=self._lazy_rules.active)
        chain = EquipmentChain(workspace, self._settings, self._peaks, random)
        return [self._ruin_and_recreate(chain, scratch), self._routing(scratch, random)]

    def _build(self, effort: Effort) -> Candidate[Solution]:
        workspace, solution = self._workspace, self._direct
        if found := workspace.assess(solution):
            return found
        return replace(workspace.candidate(solution if workspace.load(solution) else ()), unserved=UNUSABLE)
