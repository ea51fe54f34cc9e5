"""The swap-body problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.kinds.swapbody.search.chain import OperatingTimeChain, SwapBodyChain
from routing.kinds.swapbody.search.lock_repair import repaired
from routing.kinds.swapbody.search.reoptimisation import Reoptimiser
from routing.kinds.swapbody.search.settings import Settings
from routing.kinds.swapbody.search.tables import Solution, Tables
from routing.kinds.swapbody.search.tow_assignment import TowAssignment
from routing.kinds.swapbody.search.warm_start import warm_start_from
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.model.replanning import InitialPlan
from routing.search.lns.candidate import Candidate, Operator
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.missing_arcs import relaxed_missing_arcs
from routing.search.lns.search import KernelSearch
from scheduling.cpsat import Effort


class SwapBodySearch(KernelSearch[Solution, SwapBodyWorkspace]):
    reoptimiser = Reoptimiser
    _settings: Settings = Settings()

    def __init__(self, problem: SwapBodyProblem, lazy_rules: LazyRules, start: InitialPlan | None) -> None:
        tables = Tables(problem, lazy_rules.rulebook)
        new_workspace = partial(SwapBodyWorkspace, tables, warm_start=start and warm_start_from(tables, start.plan))
        super().__init__(new_workspace, lazy_rules, start, size=tables.services)
        self._last_chain: OperatingTimeChain | None = None  # for the polish, but compiled with the operators
        self._workspace.warm_start.solution = repaired(self._workspace)

    def _operators(self, scratch: SwapBodyWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        tables, settings, lazy_rules = scratch.tables, self._settings, self._lazy_rules
        self._last_chain = self._last_chain or OperatingTimeChain(self._new_workspace(random), settings)
        chain = SwapBodyChain(self._new_workspace(random, own_roads=lazy_rules.active), settings, lazy_rules.partial)
        operators = [self._ruin_and_recreate(chain, scratch), self._routing(scratch, random)]
        if tables.problem.transfers:
            tows = TowAssignment(scratch, settings, random)
            operators.append(Operator("CP-SAT transfers", tows.run, seconds=0.4, least_share=0.03, most_share=0.15))
        if lazy_rules.rulebook.primitives:
            operators.append(lazy_rules.retiming(chain, scratch))
        if tables.missing.any():
            relaxed = SwapBodyChain(self._new_workspace(random, own_roads=True), settings, lazy_rules.partial)
            operators.append(relaxed_missing_arcs(relaxed, scratch, self._cooling))
        return operators

    def polish(self, best: Candidate[Solution], effort: Effort) -> Candidate[Solution]:
        """Shorten the operating time, at no higher cost."""
        sooner = self._last_chain and self._last_chain.shorten(best, effort.share(0.7))
        admitted = sooner and self._lazy_rules.admit(sooner, self._workspace, effort)
        return super().polish(best if not admitted or best.beats(admitted) else admitted, effort)
