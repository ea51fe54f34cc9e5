"""The cross-dock problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.search.chain import CrossDockChain
from routing.kinds.crossdock.search.door_matching import match_doors
from routing.kinds.crossdock.search.mending import mended
from routing.kinds.crossdock.search.reoptimisation import Reoptimiser
from routing.kinds.crossdock.search.set_partitioning import RoutePool, SetPartitioning
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Tables, Trips
from routing.kinds.crossdock.search.warm_start import WarmStart
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.model.plan import Plan
from routing.model.replanning import Start
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Candidate, Engine, Operator, Outcome, Turn
from routing.search.lns.lazy_chain import lazy_chain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.missing_arcs import over_missing_arcs
from routing.search.lns.warm_start import opening
from scheduling.cpsat import Effort

_MATCHING_SECONDS = 0.002  # per vehicle: about what a model takes, for runs paced by counts


class CrossDockSearch:
    def __init__(self, problem: CrossDockProblem, lazy_rules: LazyRules, start: Start | None) -> None:
        self._settings, self._lazy_rules, self._start = Settings(), lazy_rules, start
        self._seed = WarmStart(problem, start.plan if start else None)
        self._tables = Tables(problem, lazy_rules.rulebook.primitives, lazy_rules.rulebook.packer)
        self._route_pool = RoutePool(self._tables, self._settings)
        self._random = np.random.default_rng(0)  # the first plan and the polish draw nothing from it
        self._workspace = DockWorkspace(self._tables, self._random, self._seed)
        self._trips = mended(self._workspace, start.plan, self._settings) if start else ()

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Trips]]:
        tables, settings, lazy_rules = self._tables, self._settings, self._lazy_rules
        scratch = DockWorkspace(tables, random, self._seed)
        reoptimiser = Reoptimiser(scratch, settings, random)
        if engine == "ortools":
            return [lazy_rules.gated(Operator("OR-Tools routing", reoptimiser.run, seconds=0.15), scratch)]
        chain = CrossDockChain(
            DockWorkspace(tables, random, self._seed, own_roads=lazy_rules.active), settings, self._route_pool
        )
        cooling = Cooling(enough=settings.cycle_iterations * max(tables.requests, 20) ** 2)
        annealing = Annealing(lazy_chain(chain, scratch, lazy_rules), cooling)
        partitioning = SetPartitioning(scratch, self._route_pool, settings, random)

        def rescue(turn: Turn[Trips]) -> Outcome[Trips] | None:
            near_miss, chain.near_miss = chain.near_miss, None
            if near_miss is None or not near_miss.beats(turn.best):
                return None
            found = match_doors(scratch, near_miss.solution, turn.effort)
            return Outcome(found, seconds=_MATCHING_SECONDS * len(near_miss.solution))

        matching = Operator("CP-SAT scheduling", rescue, seconds=0.2, least_share=0.01, most_share=0.05)
        operators = [
            Operator("ruin and recreate", annealing.run, seconds=0.05),
            Operator("OR-Tools routing", reoptimiser.run, seconds=0.05, least_share=0.005, most_share=0.03),
            Operator("set partitioning", partitioning.run, seconds=0.3, least_share=0.05, most_share=0.2),
            lazy_rules.rescue(chain, scratch) if tables.primitives else matching,
        ]
        if tables.missing.any():
            walk = CrossDockChain(
                DockWorkspace(tables, random, self._seed, own_roads=True), settings, RoutePool(tables, settings)
            )
            operators.append(over_missing_arcs(walk, scratch, tables.missing, cooling))
        return [lazy_rules.gated(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[Trips]:
        build = partial(Reoptimiser(self._workspace, self._settings, self._random).first, effort)
        return opening(self._workspace, self._lazy_rules, self._start, self._trips, build, effort)

    def polish(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips]:
        """Pair the legs so that the least volume is transferred."""
        best = self._lazy_rules.polished(best, self._workspace, effort.share(0.5))
        before = self._burden(best)
        found = match_doors(self._workspace, best.solution, effort, least=True) if before[0] else None
        found = found and self._lazy_rules.admit(found, self._workspace, effort)
        return found if found and not best.beats(found) and self._burden(found) < before else best

    def plan(self, candidate: Candidate[Trips]) -> Plan:
        return self._workspace.plan(candidate.solution)

    def _burden(self, candidate: Candidate[Trips]) -> tuple[float, int]:
        self._workspace.load(candidate.solution)
        return round(float(self._workspace.totals.transferred), 6), len(candidate.solution)
