"""A rich day as the outer search sees it."""

from dataclasses import replace
from functools import partial

import numpy as np

from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.search.rich.chain import RichChain
from routing.kinds.crossdock.search.rich.reoptimisation import Reoptimiser
from routing.kinds.crossdock.search.rich.set_partitioning import RoutePool, SetPartitioning
from routing.kinds.crossdock.search.rich.settings import Settings
from routing.kinds.crossdock.search.rich.tables import Solution, Tables
from routing.kinds.crossdock.search.rich.timetable import Timetable
from routing.kinds.crossdock.search.rich.warm_start import RichWarmStart
from routing.kinds.crossdock.search.rich.workspace import RichWorkspace
from routing.model.replanning import InitialPlan
from routing.search.lns.candidate import UNUSABLE, Candidate, Operator, Outcome, Turn
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.missing_arcs import relaxed_missing_arcs
from routing.search.lns.search import KernelSearch
from scheduling.cpsat import Effort


class RichSearch(KernelSearch[Solution, RichWorkspace]):
    reoptimiser = Reoptimiser
    _settings: Settings = Settings()

    def __init__(
        self, problem: CrossDockProblem, lazy_rules: LazyRules, start: InitialPlan | None, tables: Tables | None = None
    ) -> None:
        tables = tables or Tables(problem, lazy_rules.rulebook)
        new_workspace = partial(RichWorkspace, tables, warm_start=RichWarmStart(tables, start.plan if start else None))
        super().__init__(new_workspace, lazy_rules, start, size=len(tables.requests))
        self._route_pool = RoutePool(self._settings)
        self._small = len(tables.requests) <= self._settings.small_size
        self._workspace.plan(())  # so that all compiling is done before the clock starts

    def first(self, effort: Effort) -> Candidate[Solution]:
        first = super().first(effort)
        return first if first.plan or self._workspace.assess(first.solution) else replace(first, unserved=UNUSABLE)

    def polish(self, best: Candidate[Solution], effort: Effort) -> Candidate[Solution]:
        """Better times for the same routes: exact ones on a small day, and otherwise with doors and breaks kept."""
        workspace = self._workspace
        if self._small or self._lazy_rules.rulebook:
            return super().polish(best, effort)
        starts = workspace.assess(best.solution) and not best.plan and Timetable(workspace.kernel).cheapest(effort)
        return replace(best, plan=workspace.timed_plan(best.solution, starts)) if starts else best

    def _operators(self, scratch: RichWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        settings, lazy_rules = self._settings, self._lazy_rules
        workspace = self._new_workspace(random, own_roads=lazy_rules.active)
        chain = RichChain(workspace, settings, self._route_pool, lazy_rules.partial)
        partitioning = SetPartitioning(scratch, self._route_pool, random)
        operators = [
            self._ruin_and_recreate(chain, scratch),
            self._routing(scratch, random),
            Operator("set partitioning", partitioning.run, seconds=0.3, least_share=0.05, most_share=0.2),
            self._retiming(chain, scratch),
        ]
        if scratch.tables.missing.any():
            relaxed = RichChain(self._new_workspace(random, own_roads=True), settings)
            operators.append(relaxed_missing_arcs(relaxed, scratch, self._cooling))
        return operators

    def _retiming(self, chain: RichChain, scratch: RichWorkspace) -> Operator[Solution]:
        """On a large day without rules, CP-SAT gets near misses only until there is a plan."""
        operator = self._lazy_rules.retiming(chain, scratch)

        def run(turn: Turn[Solution]) -> Outcome[Solution] | None:
            return operator.run(turn) if self._small or scratch.tables.primitives or turn.best.unserved else None

        return replace(operator, run=run)
