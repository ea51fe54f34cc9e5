"""The swap-body problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.kinds.swapbody.search.chain import Hastening, SwapBodyChain
from routing.kinds.swapbody.search.reoptimisation import Reoptimiser
from routing.kinds.swapbody.search.settings import Settings
from routing.kinds.swapbody.search.tables import Tables, Trips
from routing.kinds.swapbody.search.tow_assignment import TowAssignment
from routing.kinds.swapbody.search.warm_start import seed
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.model.plan import Plan
from routing.model.replanning import Start
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Candidate, Engine, Operator
from routing.search.lns.lazy_chain import lazy_chain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.missing_arcs import over_missing_arcs
from routing.search.lns.warm_start import opening
from scheduling.cpsat import Effort

_FIRST_PLAN_SHARE = 0.1  # of what the loop allows: the kernel places whatever is left much sooner


class SwapBodySearch:
    def __init__(self, problem: SwapBodyProblem, lazy_rules: LazyRules, start: Start | None) -> None:
        self._settings, self._lazy_rules, self._start = Settings(), lazy_rules, start
        self._tables = Tables(problem, lazy_rules.rulebook)
        self._seed, self._locks = seed(self._tables, start.plan) if start else ((), [])
        self._random = np.random.default_rng(0)
        self._workspace = SwapBodyWorkspace(self._tables, self._random, self._locks)
        self._hastening: Hastening | None = None

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Trips]]:
        tables, settings, lazy_rules = self._tables, self._settings, self._lazy_rules

        def new_chain(own_roads: bool) -> SwapBodyChain:
            return SwapBodyChain(
                SwapBodyWorkspace(tables, random, self._locks, own_roads), settings, lazy_rules.partial
            )

        scratch = SwapBodyWorkspace(tables, random, self._locks)
        reoptimiser = Reoptimiser(scratch, settings, random)
        if engine == "ortools":
            return [lazy_rules.gated(Operator("OR-Tools routing", reoptimiser.run, seconds=0.15), scratch)]
        self._hastening = self._hastening or Hastening(SwapBodyWorkspace(tables, random, self._locks), settings)
        chain = new_chain(lazy_rules.active)
        cooling = Cooling(enough=settings.cycle_iterations * max(tables.services, 20) ** 2)
        annealing = Annealing(lazy_chain(chain, scratch, lazy_rules), cooling)
        operators = [
            Operator("ruin and recreate", annealing.run, seconds=0.05),
            Operator("OR-Tools routing", reoptimiser.run, seconds=0.05, least_share=0.005, most_share=0.03),
        ]
        if tables.problem.transfers:
            tow_assignment = TowAssignment(scratch, settings, random)
            operators.append(
                Operator("CP-SAT transfers", tow_assignment.run, seconds=0.4, least_share=0.03, most_share=0.15)
            )
        if lazy_rules.rulebook.primitives:
            operators.append(lazy_rules.rescue(chain, scratch))
        if tables.missing.any():
            operators.append(over_missing_arcs(new_chain(True), scratch, tables.missing, cooling))
        return [lazy_rules.gated(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[Trips]:
        build = partial(
            Reoptimiser(self._workspace, self._settings, self._random).first, effort.share(_FIRST_PLAN_SHARE)
        )
        return opening(self._workspace, self._lazy_rules, self._start, self._seed, build, effort)

    def polish(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips]:
        sooner = self._hastening and self._hastening.hasten(best, effort.share(0.7))
        admitted = sooner and self._lazy_rules.admit(sooner, self._workspace, effort)
        return self._lazy_rules.polished(
            best if not admitted or best.beats(admitted) else admitted, self._workspace, effort
        )

    def plan(self, candidate: Candidate[Trips]) -> Plan:
        return self._workspace.plan(candidate.solution)
