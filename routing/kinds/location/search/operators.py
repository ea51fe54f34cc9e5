"""The location problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.location.problem import LocationProblem, against
from routing.kinds.location.search.chain import LocationChain
from routing.kinds.location.search.first_level import best_trunk
from routing.kinds.location.search.relocate import Relocate, Standings
from routing.kinds.location.search.reoptimisation import Reoptimiser
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Tables, Trips
from routing.kinds.location.search.warm_start import seed
from routing.kinds.location.search.workspace import LocationWorkspace
from routing.model.plan import Plan
from routing.model.replanning import Start
from routing.rules.operations import RuleError
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Candidate, Engine, Operator, Outcome, Turn
from routing.search.lns.lazy_chain import lazy_chain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.warm_start import opening
from scheduling.cpsat import Effort
from scheduling.loading.bestfit import BATCHES

_FIRST_PLAN_SHARE = 0.1  # of what the loop allows


class LocationSearch:
    def __init__(self, problem: LocationProblem, lazy_rules: LazyRules, start: Start | None) -> None:
        self._settings, self._lazy_rules, self._start, packer = (
            Settings(),
            lazy_rules,
            start,
            lazy_rules.rulebook.packer,
        )
        if objection := against(problem.strategy, packer.rule if packer else None):
            raise RuleError(objection)
        trucks = sum(route.stops[-1].op == "unload" for route in start.plan.routes) if start else 0
        self._tables = Tables(problem, packer, trucks)
        self._seed, self._names, self._locks = seed(self._tables, start.plan) if start else ((), {}, [])
        self._standings, self._random = Standings(self._tables), np.random.default_rng(0)
        self._workspace = LocationWorkspace(self._tables, self._random, self._names, self._locks)
        self._routed: Candidate[Trips] | None = None

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Trips]]:
        tables, settings, lazy_rules, lazy = (
            self._tables,
            self._settings,
            self._lazy_rules,
            self._tables.problem.strategy == "lazy",
        )
        scratch = LocationWorkspace(tables, random, self._names, self._locks)
        scratch.kernel.state.loading.query.batches = BATCHES // 2 * lazy  # what it refuses, the walk never tries again

        def new_chain(own_roads: bool) -> LocationChain:
            workspace = LocationWorkspace(tables, random, self._names, self._locks, own_roads, lazy)
            return LocationChain(workspace, settings, scratch if lazy else None)

        def route_trucks(turn: Turn[Trips]) -> Outcome[Trips] | None:
            best, self._routed = self._routed, turn.best
            return None if best is turn.best else Outcome(best_trunk(scratch, turn.best, turn.effort))

        reoptimiser = Reoptimiser(scratch, settings, random)
        if engine == "ortools":
            return [lazy_rules.gated(Operator("OR-Tools routing", reoptimiser.run, seconds=0.15), scratch)]
        cooling = Cooling(enough=settings.cycle_iterations * max(tables.customers, 20) ** 2)
        annealing = Annealing(lazy_chain(new_chain(lazy_rules.active), scratch, lazy_rules), cooling)
        relocate = Relocate(new_chain(False), tables, self._standings, settings, random)
        operators = [
            Operator("ruin and recreate", annealing.run, seconds=0.05),
            Operator("other satellites", relocate.run, seconds=0.5, least_share=0.3, most_share=0.4),
        ]
        if not lazy:  # they would fill floors beyond what that strategy allows
            operators.append(
                Operator("OR-Tools routing", reoptimiser.run, seconds=0.05, least_share=0.005, most_share=0.03)
            )
            operators.append(
                Operator("CP-SAT first level", route_trucks, seconds=0.5, least_share=0.02, most_share=0.1)
            )
        return [lazy_rules.gated(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[Trips]:
        build = partial(
            Reoptimiser(self._workspace, self._settings, self._random).first, effort.share(_FIRST_PLAN_SHARE)
        )
        return opening(self._workspace, self._lazy_rules, self._start, self._seed, build, effort)

    def polish(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips]:
        lazy = self._tables.problem.strategy == "lazy"
        found = best_trunk(self._workspace, best, effort.share(0.8), self._settings.lazy_fills[0] if lazy else 1.0)
        admitted = found and self._lazy_rules.admit(found, self._workspace, effort)
        return admitted if admitted and admitted.beats(best) else best

    def plan(self, candidate: Candidate[Trips]) -> Plan:
        return self._workspace.plan(candidate.solution)
