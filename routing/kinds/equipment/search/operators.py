"""The equipment problem as the outer search sees it."""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from routing.kinds.equipment.problem import EquipmentProblem
from routing.kinds.equipment.search.chain import EquipmentChain
from routing.kinds.equipment.search.reoptimisation import Reoptimiser
from routing.kinds.equipment.search.settings import Settings
from routing.kinds.equipment.search.tables import Rounds, Tables
from routing.kinds.equipment.search.warm_start import Levels, seed
from routing.kinds.equipment.search.workspace import EquipmentWorkspace
from routing.model.plan import Plan
from routing.model.replanning import Start
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import UNFIT, Candidate, Engine, Operator
from routing.search.lns.lazy_chain import lazy_chain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.warm_start import opening
from scheduling.cpsat import Effort


class EquipmentSearch:
    def __init__(self, problem: EquipmentProblem, lazy_rules: LazyRules, start: Start | None) -> None:
        self._settings, self._lazy_rules, self._start = Settings(), lazy_rules, start
        self._tables = Tables(problem, Counter(route.day or 0 for route in (start.plan.routes if start else ())))
        self._seed, self._names, self._locks = seed(self._tables, start.plan) if start else ((), {}, [])
        self._workspace = EquipmentWorkspace(self._tables, np.random.default_rng(0), self._names, self._locks)
        self._levels = Levels(len(problem.tools))

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Rounds]]:
        settings, lazy_rules = self._settings, self._lazy_rules
        new_workspace = partial(EquipmentWorkspace, self._tables, random, self._names, self._locks)
        reoptimiser = Reoptimiser(scratch := new_workspace(), settings, random)
        if engine == "ortools":
            return [lazy_rules.gated(Operator("OR-Tools routing", reoptimiser.run, seconds=0.1), scratch)]
        chain = EquipmentChain(new_workspace(lazy_rules.active), settings, self._levels, random)
        cooling = Cooling(
            enough=settings.cycle_iterations * max(self._tables.requests, 20) ** 2,
            closing_heat=0.9 * settings.fleet_heat,
        )
        operators = [
            Operator("ruin and recreate", Annealing(lazy_chain(chain, scratch, lazy_rules), cooling).run, seconds=0.05),
            Operator("OR-Tools routing", reoptimiser.run, seconds=0.05, least_share=0.005, most_share=0.02),
        ]
        return [lazy_rules.gated(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[Rounds]:
        rounds = self._levels.find(self._tables, effort.share(0.6))

        def build() -> Candidate[Rounds]:
            if found := self._workspace.assess(rounds):
                return found
            return replace(self._workspace.candidate(rounds if self._workspace.load(rounds) else ()), unserved=UNFIT)

        return opening(self._workspace, self._lazy_rules, self._start, self._seed, build, effort)

    def polish(self, best: Candidate[Rounds], effort: Effort) -> Candidate[Rounds]:
        return best

    def plan(self, candidate: Candidate[Rounds]) -> Plan:
        return self._workspace.plan(candidate.solution)
