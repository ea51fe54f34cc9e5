"""The cross-dock problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.search.chain import CrossDockChain
from routing.kinds.crossdock.search.door_matching import rematch
from routing.kinds.crossdock.search.mending import mended
from routing.kinds.crossdock.search.reoptimisation import Regroup
from routing.kinds.crossdock.search.set_partitioning import Harvest, Recombine
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Tables, Trips
from routing.kinds.crossdock.search.warm_start import Seed
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.model.plan import Plan
from routing.model.replanning import Start
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Candidate, Engine, Operator, Outcome, Turn
from routing.search.lns.lazy_chain import guarded
from routing.search.lns.lazy_constraints import Referee
from routing.search.lns.missing_arcs import bridging
from routing.search.lns.warm_start import opening
from scheduling.cpsat import Effort

_MATCHING_SECONDS = 0.002  # per vehicle: about what a model takes, for runs paced by counts


class CrossDockSearch:
    def __init__(self, problem: CrossDockProblem, referee: Referee, start: Start | None) -> None:
        self._settings, self._referee, self._start = Settings(), referee, start
        self._seed = Seed(problem, start.plan if start else None)
        self._tables = Tables(problem, referee.rulebook.primitives, referee.rulebook.stevedore)
        self._harvest = Harvest(self._tables, self._settings)
        self._random = np.random.default_rng(0)  # the first plan and the polish draw nothing from it
        self._workspace = DockWorkspace(self._tables, self._random, self._seed)
        self._trips = mended(self._workspace, start.plan, self._settings) if start else ()

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Trips]]:
        tables, settings, referee = self._tables, self._settings, self._referee
        scratch = DockWorkspace(tables, random, self._seed)
        regroup = Regroup(scratch, settings, random)
        if engine == "ortools":
            return [referee.gated(Operator("OR-Tools routing", regroup.run, seconds=0.15), scratch)]
        chain = CrossDockChain(
            DockWorkspace(tables, random, self._seed, own_roads=referee.opaque), settings, self._harvest
        )
        cooling = Cooling(enough=settings.cycle_iterations * max(tables.requests, 20) ** 2)
        annealing = Annealing(guarded(chain, scratch, referee), cooling)
        recombine = Recombine(scratch, self._harvest, settings, random)

        def rescue(turn: Turn[Trips]) -> Outcome[Trips] | None:
            near_miss, chain.near_miss = chain.near_miss, None
            if near_miss is None or not near_miss.beats(turn.best):
                return None
            found = rematch(scratch, near_miss.solution, turn.effort)
            return Outcome(found, seconds=_MATCHING_SECONDS * len(near_miss.solution))

        matching = Operator("CP-SAT scheduling", rescue, seconds=0.2, least_share=0.01, most_share=0.05)
        operators = [
            Operator("ruin and recreate", annealing.run, seconds=0.05),
            Operator("OR-Tools routing", regroup.run, seconds=0.05, least_share=0.005, most_share=0.03),
            Operator("set partitioning", recombine.run, seconds=0.3, least_share=0.05, most_share=0.2),
            referee.rescue(chain, scratch) if tables.primitives else matching,
        ]
        if tables.missing.any():
            walk = CrossDockChain(
                DockWorkspace(tables, random, self._seed, own_roads=True), settings, Harvest(tables, settings)
            )
            operators.append(bridging(walk, scratch, tables.missing, cooling))
        return [referee.gated(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[Trips]:
        build = partial(Regroup(self._workspace, self._settings, self._random).first, effort)
        return opening(self._workspace, self._referee, self._start, self._trips, build, effort)

    def polish(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips]:
        """Pair the legs so that the least volume is transferred."""
        best = self._referee.polished(best, self._workspace, effort.share(0.5))
        before = self._burden(best)
        found = rematch(self._workspace, best.solution, effort, least=True) if before[0] else None
        found = found and self._referee.admit(found, self._workspace, effort)
        return found if found and not best.beats(found) and self._burden(found) < before else best

    def plan(self, candidate: Candidate[Trips]) -> Plan:
        return self._workspace.plan(candidate.solution)

    def _burden(self, candidate: Candidate[Trips]) -> tuple[float, int]:
        self._workspace.load(candidate.solution)
        return round(float(self._workspace.totals.transferred), 6), len(candidate.solution)
