"""The cross-dock problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.search.chain import CrossDockChain
from routing.kinds.crossdock.search.door_matching import match_doors
from routing.kinds.crossdock.search.lock_repair import repaired
from routing.kinds.crossdock.search.reoptimisation import Reoptimiser
from routing.kinds.crossdock.search.set_partitioning import RoutePool, SetPartitioning
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Solution, Tables
from routing.kinds.crossdock.search.warm_start import DockWarmStart
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.model.replanning import InitialPlan
from routing.search.lns.candidate import Candidate, Operator, Outcome, Turn
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.missing_arcs import relaxed_missing_arcs
from routing.search.lns.search import KernelSearch
from scheduling.cpsat import Effort

_MATCHING_SECONDS = 0.002  # per vehicle: about what a model takes, for runs paced by counts


class CrossDockSearch(KernelSearch[Solution, DockWorkspace]):
    reoptimiser = Reoptimiser
    _settings: Settings = Settings()

    def __init__(self, problem: CrossDockProblem, lazy_rules: LazyRules, start: InitialPlan | None) -> None:
        tables = Tables(problem, lazy_rules.rulebook)
        warm_start = DockWarmStart(problem, start.plan if start else None)
        new_workspace = partial(DockWorkspace, tables, warm_start=warm_start)
        super().__init__(new_workspace, lazy_rules, start, size=tables.requests)
        self._route_pool = RoutePool(tables, self._settings)
        if start:
            warm_start.solution = repaired(self._workspace, start.plan, self._settings)

    def _operators(self, scratch: DockWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        tables, settings, lazy_rules = scratch.tables, self._settings, self._lazy_rules
        chain = CrossDockChain(self._new_workspace(random, own_roads=lazy_rules.active), settings, self._route_pool)
        partitioning = SetPartitioning(scratch, self._route_pool, random)
        operators = [
            self._ruin_and_recreate(chain, scratch),
            self._routing(scratch, random),
            Operator("set partitioning", partitioning.run, seconds=0.3, least_share=0.05, most_share=0.2),
            lazy_rules.retiming(chain, scratch) if tables.primitives else _door_matching(chain, scratch),
        ]
        if tables.missing.any():
            relaxed = CrossDockChain(self._new_workspace(random, own_roads=True), settings)
            operators.append(relaxed_missing_arcs(relaxed, scratch, self._cooling))
        return operators

    def polish(self, best: Candidate[Solution], effort: Effort) -> Candidate[Solution]:
        """Pair the legs so that the least volume is transferred."""
        best = self._lazy_rules.polished(best, self._workspace, effort.share(0.5))
        before = self._transfers_and_vehicles(best)
        found = match_doors(self._workspace, best.solution, effort, least=True) if before[0] else None
        found = found and self._lazy_rules.admit(found, self._workspace, effort)
        return found if found and not best.beats(found) and self._transfers_and_vehicles(found) < before else best

    def _transfers_and_vehicles(self, candidate: Candidate[Solution]) -> tuple[float, int]:
        self._workspace.load(candidate.solution)
        return round(float(self._workspace.totals.transferred), 6), len(candidate.solution)


def _door_matching(chain: CrossDockChain, scratch: DockWorkspace) -> Operator[Solution]:
    """An operator that gives CP-SAT the chain's near misses, to pair and time their legs."""

    def run(turn: Turn[Solution]) -> Outcome[Solution] | None:
        near_miss, chain.near_miss = chain.near_miss, None
        if near_miss is None or not near_miss.beats(turn.best):
            return None
        found = match_doors(scratch, near_miss.solution, turn.effort)
        return Outcome(found, seconds=_MATCHING_SECONDS * len(near_miss.solution))

    return Operator("CP-SAT scheduling", run, seconds=0.2, least_share=0.01, most_share=0.05)
