"""The location problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.location.problem import LocationProblem, strategy_fault
from routing.kinds.location.search.chain import LocationChain
from routing.kinds.location.search.first_level import best_first_level
from routing.kinds.location.search.lock_repair import supplies
from routing.kinds.location.search.reoptimisation import Reoptimiser
from routing.kinds.location.search.satellite_search import SatelliteArchive, SatelliteSearch
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Solution, Tables
from routing.kinds.location.search.warm_start import warm_start_from
from routing.kinds.location.search.workspace import LocationWorkspace
from routing.model.replanning import InitialPlan
from routing.rules.operations import RuleError
from routing.search.lns.candidate import Candidate, Operator, Outcome, Turn
from routing.search.lns.construction import resupply
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.search import KernelSearch
from scheduling.cpsat import Effort
from scheduling.loading.bestfit import BATCHES


class LocationSearch(KernelSearch[Solution, LocationWorkspace]):
    reoptimiser = Reoptimiser
    _settings: Settings = Settings()

    def __init__(self, problem: LocationProblem, lazy_rules: LazyRules, start: InitialPlan | None) -> None:
        packer = lazy_rules.rulebook.packer
        if objection := strategy_fault(problem.strategy, packer.rule if packer else None):
            raise RuleError(objection)
        trucks = sum(route.stops[-1].op == "unload" for route in start.plan.routes) if start else 0
        tables = Tables(problem, packer, trucks)
        new_workspace = partial(LocationWorkspace, tables, warm_start=start and warm_start_from(tables, start.plan))
        super().__init__(new_workspace, lazy_rules, start, size=tables.customers)
        resupply(self._workspace, supplies)
        self._archive, self._lazy_loading = SatelliteArchive(tables), problem.strategy == "lazy"
        self._routed: Candidate[Solution] | None = None  # the last plan whose first level CP-SAT was given

    def _new_scratch(self, random: np.random.Generator) -> LocationWorkspace:
        scratch = self._new_workspace(random)
        # A chain never tries again what this one refuses, so it packs with more effort.
        scratch.kernel.state.loading.query.batches = BATCHES // 2 * self._lazy_loading
        return scratch

    def _operators(self, scratch: LocationWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        def new_chain(own_roads: bool) -> LocationChain:
            workspace = self._new_workspace(random, own_roads=own_roads, lazy_loading=self._lazy_loading)
            return LocationChain(workspace, self._settings, scratch if self._lazy_loading else None)

        def route_trucks(turn: Turn[Solution]) -> Outcome[Solution] | None:
            best, self._routed = self._routed, turn.best
            return None if best is turn.best else Outcome(best_first_level(scratch, turn.best, turn.effort))

        main = self._ruin_and_recreate(new_chain(self._lazy_rules.active), scratch)
        satellites = SatelliteSearch(new_chain(False), self._archive, self._settings, random)
        operators = [main, Operator("other satellites", satellites.run, seconds=0.5, least_share=0.3, most_share=0.4)]
        if self._lazy_loading:  # the others would fill floors beyond what that strategy allows
            return operators
        trucks = Operator("CP-SAT first level", route_trucks, seconds=0.5, least_share=0.02, most_share=0.1)
        return [*operators, self._routing(scratch, random), trucks]

    def polish(self, best: Candidate[Solution], effort: Effort) -> Candidate[Solution]:
        fill = self._settings.lazy_fills[0] if self._lazy_loading else 1.0
        found = best_first_level(self._workspace, best, effort.share(0.8), fill)
        admitted = found and self._lazy_rules.admit(found, self._workspace, effort)
        return admitted if admitted and admitted.beats(best) else best
