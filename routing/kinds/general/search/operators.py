"""The general problem as the outer search sees it."""

from functools import partial

import numpy as np

from routing.kinds.general.problem import GeneralProblem
from routing.kinds.general.search.allocation import Blueprint
from routing.kinds.general.search.chain import GeneralChain
from routing.kinds.general.search.mending import mended
from routing.kinds.general.search.reoptimisation import Reoptimiser
from routing.kinds.general.search.set_partitioning import RoutePool, SetPartitioning
from routing.kinds.general.search.settings import Settings
from routing.kinds.general.search.tables import Tables, Trips
from routing.kinds.general.search.warm_start import seed
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.model.plan import Plan
from routing.model.replanning import Start
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import Candidate, Engine, Operator
from routing.search.lns.lazy_chain import lazy_chain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.missing_arcs import over_missing_arcs
from routing.search.lns.route_elimination import RouteElimination
from routing.search.lns.warm_start import opening
from routing.search.lns.workspace import Lock
from scheduling.cpsat import Effort

_FIRST_PLAN_SHARE = 0.1  # of what the loop allows: the kernel places whatever is left much sooner


class GeneralSearch:
    def __init__(self, problem: GeneralProblem, lazy_rules: LazyRules, start: Start | None) -> None:
        self._settings, self._lazy_rules, self._start = Settings(), lazy_rules, start
        tables = Tables(problem, lazy_rules.rulebook, [route.vehicle for route in start.plan.routes] if start else ())
        self._blueprint = Blueprint(tables)
        self._route_pool = RoutePool(self._settings)
        self._random = np.random.default_rng(0)
        self._seed: Trips = ()
        self._locks: list[Lock] | None = None
        if start:
            self._seed, self._locks = mended(self._blueprint, *seed(tables, start.plan))
        self._workspace = GeneralWorkspace(self._blueprint, self._random, self._locks)

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Trips]]:
        blueprint, tables, settings, lazy_rules = (
            self._blueprint,
            self._blueprint.tables,
            self._settings,
            self._lazy_rules,
        )
        scratch = GeneralWorkspace(blueprint, random, self._locks)
        reoptimiser = Reoptimiser(scratch, settings, random)
        if engine == "ortools":
            return [lazy_rules.gated(Operator("OR-Tools routing", reoptimiser.run, seconds=0.15), scratch)]
        chain = GeneralChain(
            GeneralWorkspace(blueprint, random, self._locks, own_roads=lazy_rules.active),
            settings,
            self._route_pool,
            lazy_rules.partial,
        )
        cooling = Cooling(enough=settings.cycle_iterations * max(tables.first_relay, 20) ** 2)
        partitioning = SetPartitioning(scratch, self._route_pool, settings, random)
        operators = [
            Operator("ruin and recreate", Annealing(lazy_chain(chain, scratch, lazy_rules), cooling).run, seconds=0.05),
            Operator("OR-Tools routing", reoptimiser.run, seconds=0.05, least_share=0.005, most_share=0.03),
            Operator("set partitioning", partitioning.run, seconds=0.3, least_share=0.05, most_share=0.2),
        ]
        if tables.surcharge or tables.fleets.fixed_cost.any():
            squeezed = GeneralChain(GeneralWorkspace(blueprint, random, self._locks), settings, None)
            squeeze = RouteElimination(squeezed, squeezed.shrink, settings)
            share = 0.4 if tables.surcharge else 0.1
            operators.append(Operator("fewer vehicles", squeeze.run, seconds=0.05, least_share=share, most_share=share))
        if blueprint.booked:
            operators.append(lazy_rules.rescue(chain, scratch))
        if tables.missing.any() and not tables.timetabled:
            walk = GeneralChain(GeneralWorkspace(blueprint, random, self._locks, own_roads=True), settings, None)
            operators.append(over_missing_arcs(walk, scratch, tables.missing, cooling))
        return [lazy_rules.gated(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[Trips]:
        return opening(self._workspace, self._lazy_rules, self._start, self._seed, partial(self._build, effort), effort)

    def polish(self, best: Candidate[Trips], effort: Effort) -> Candidate[Trips]:
        return self._lazy_rules.polished(best, self._workspace, effort)

    def plan(self, candidate: Candidate[Trips]) -> Plan:
        return self._workspace.plan(candidate.solution)

    def _build(self, effort: Effort) -> Candidate[Trips]:
        return Reoptimiser(self._workspace, self._settings, self._random).first(effort.share(_FIRST_PLAN_SHARE))
