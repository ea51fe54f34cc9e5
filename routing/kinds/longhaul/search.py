"""The general search, started from the best assignment of orders to departures."""

import numpy as np

from routing.kinds.general.search.chain import GeneralChain
from routing.kinds.general.search.operators import GeneralSearch
from routing.kinds.general.search.tables import Solution
from routing.kinds.longhaul.assignment import assign
from routing.kinds.longhaul.problem import LongHaulProblem
from routing.model.replanning import InitialPlan
from routing.search.lns.candidate import Candidate
from routing.search.lns.lazy_rules import LazyRules
from scheduling.cpsat import Effort

_ASSIGNING_SHARE = 0.3
_HEATS = (0.8, 0.6, 0.4, 0.2, 0.0)
_ITERATIONS = 100  # at each


class LongHaulSearch(GeneralSearch):
    def __init__(self, problem: LongHaulProblem, lazy_rules: LazyRules, start: InitialPlan | None) -> None:
        super().__init__(problem.general, lazy_rules, start)
        self._problem = problem.general
        self._chain = GeneralChain(self._new_workspace(self._random), self._settings)

    def _build(self, effort: Effort) -> Candidate[Solution]:
        """The OR-Tools layer routes the local orders, and the kernel adds the others on their assigned departures."""
        best, chain, tables = super()._build(effort), self._chain, self._workspace.tables
        assigned = assign(self._problem, effort.share(_ASSIGNING_SHARE))
        for about, order in zip(chain.workspace.kernel.state.requests, self._problem.orders, strict=True):
            if order.id in assigned:
                departures = tables.departures[about.first_departure : about.end_departure]
                about.first_departure += np.flatnonzero(departures == tables.site_of[assigned[order.id]])[0]
                about.end_departure = about.first_departure + 1
        chain.restart(best)
        for heat in (heat for heat in _HEATS if effort.left > 0):
            best = chain.advance(_ITERATIONS, heat, best, effort) or best
        return best
