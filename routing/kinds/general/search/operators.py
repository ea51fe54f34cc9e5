"""The general problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.queries import has_duty
from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.chain import GeneralChain
from routing.kinds.general.search.lock_repair import repaired
from routing.kinds.general.search.reoptimisation import Reoptimiser
from routing.kinds.general.search.set_partitioning import RoutePool, SetPartitioning
from routing.kinds.general.search.settings import Settings
from routing.kinds.general.search.tables import Solution, Tables
from routing.kinds.general.search.warm_start import warm_start_from
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.model.replanning import InitialPlan
from routing.search.lns.candidate import Candidate, Operator
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.missing_arcs import relaxed_missing_arcs
from routing.search.lns.route_elimination import RouteElimination
from routing.search.lns.search import KernelSearch
from scheduling.cpsat import Effort


class GeneralSearch(KernelSearch[Solution, GeneralWorkspace]):
    reoptimiser = Reoptimiser
    _settings: Settings = Settings()

    def __init__(self, problem: GeneralProblem, lazy_rules: LazyRules, start: InitialPlan | None) -> None:
        tables = Tables(problem, lazy_rules.rulebook, [route.vehicle for route in start.plan.routes] if start else ())
        factory = KernelFactory(tables)
        warm_start = start and repaired(factory, *warm_start_from(tables, start.plan))
        new_workspace = partial(GeneralWorkspace, factory, warm_start=warm_start)
        super().__init__(new_workspace, lazy_rules, start, size=tables.first_unload)
        self._route_pool = RoutePool(self._settings)

    def polish(self, best: Candidate[Solution], effort: Effort) -> Candidate[Solution]:
        """The kernel's times for duties need not be the best where lags or soft deadlines bear on them."""
        workspace, factory = self._workspace, self._workspace.factory
        coupled = factory.ruled_stops or factory.lagged_stops & {s for route in best.solution for s in route.stops}
        soft = (workspace.tables.sites.due < np.inf).any()
        if not ((coupled or soft) and any(map(has_duty, workspace.tables.vehicles))):
            return super().polish(best, effort)
        found = self._lazy_rules.retime(best.solution, workspace, effort)
        return found if found and found.beats(best) else best

    def _operators(self, scratch: GeneralWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        tables, settings, lazy_rules = scratch.tables, self._settings, self._lazy_rules
        workspace = self._new_workspace(random, own_roads=lazy_rules.active)
        chain = GeneralChain(workspace, settings, self._route_pool, lazy_rules.partial)
        partitioning = SetPartitioning(scratch, self._route_pool, random)
        operators = [
            self._ruin_and_recreate(chain, scratch),
            self._routing(scratch, random),
            Operator("set partitioning", partitioning.run, seconds=0.3, least_share=0.05, most_share=0.2),
        ]
        if tables.surcharge or tables.fleets.fixed_cost.any():
            smaller = GeneralChain(self._new_workspace(random), settings)
            elimination = RouteElimination(smaller, smaller.remove_vehicle, settings)
            operators.append(elimination.operator(share=0.4 if tables.surcharge else 0.1))
        if scratch.factory.scheduled:
            operators.append(lazy_rules.retiming(chain, scratch))
        if tables.missing.any() and not tables.timetabled:
            relaxed = GeneralChain(self._new_workspace(random, own_roads=True), settings)
            operators.append(relaxed_missing_arcs(relaxed, scratch, self._cooling, tables.lateness_distance))
        return operators
