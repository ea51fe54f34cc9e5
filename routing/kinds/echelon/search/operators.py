"""The two-echelon problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.echelon.problem import EchelonProblem
from routing.kinds.echelon.search.chain import EchelonChain
from routing.kinds.echelon.search.reoptimisation import Reoptimiser
from routing.kinds.echelon.search.settings import Settings
from routing.kinds.echelon.search.tables import Tables, Trips
from routing.kinds.echelon.search.warm_start import seed
from routing.kinds.echelon.search.workspace import EchelonWorkspace
from routing.model.plan import Plan
from routing.model.replanning import Start
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Candidate, Engine, Operator
from routing.search.lns.lazy_chain import lazy_chain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.route_elimination import RouteElimination
from routing.search.lns.warm_start import opening
from scheduling.cpsat import Effort

_FIRST_PLAN_SHARE = 0.1  # of what the loop allows


class EchelonSearch:
    def __init__(self, problem: EchelonProblem, lazy_rules: LazyRules, start: Start | None) -> None:
        self._settings, self._lazy_rules, self._start = Settings(), lazy_rules, start
        self._tables, self._random = Tables(problem, lazy_rules.rulebook.packer), np.random.default_rng(0)
        self._seed, self._names, self._locks = seed(self._tables, start.plan) if start else ((), {}, [])
        self._workspace = EchelonWorkspace(self._tables, self._random, self._names, self._locks)

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Trips]]:
        settings, lazy_rules = self._settings, self._lazy_rules
        new_workspace = partial(EchelonWorkspace, self._tables, random, self._names, self._locks)
        reoptimiser = Reoptimiser(scratch := new_workspace(), settings, random)
        if engine == "ortools":
            return [lazy_rules.gated(Operator("OR-Tools routing", reoptimiser.run, seconds=0.15), scratch)]
        cooling = Cooling(enough=settings.cycle_iterations * max(self._tables.requests, 20) ** 2)
        annealing = Annealing(
            lazy_chain(EchelonChain(new_workspace(lazy_rules.active), settings), scratch, lazy_rules), cooling
        )
        squeezed = EchelonChain(new_workspace(), settings)
        squeeze = RouteElimination(squeezed, squeezed.shrink, settings, patience=settings.squeeze_patience)
        operators = [
            Operator("ruin and recreate", annealing.run, seconds=0.05),
            Operator("OR-Tools routing", reoptimiser.run, seconds=0.05, least_share=0.005, most_share=0.03),
            Operator("fewer vehicles", squeeze.run, seconds=0.05, least_share=0.6, most_share=0.6),
        ]
        return [lazy_rules.gated(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[Trips]:
        build = partial(
            Reoptimiser(self._workspace, self._settings, self._random).first, effort.share(_FIRST_PLAN_SHARE)
        )
        return opening(self._workspace, self._lazy_rules, self._start, self._seed, build, effort)

    def polish(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips]:
        return best

    def plan(self, candidate: Candidate[Trips]) -> Plan:
        return self._workspace.plan(candidate.solution)
