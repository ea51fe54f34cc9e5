"""The cross-dock problem as the outer search sees it."""

from collections.abc import Sequence

import numpy as np

from routing.crossdock.problem import CrossDockProblem
from routing.crossdock.search.chain import CrossDockChain
from routing.crossdock.search.day import Solution, Tables
from routing.crossdock.search.recombine import Harvest, Recombine
from routing.crossdock.search.regroup import Regroup
from routing.crossdock.search.rematch import rematch
from routing.crossdock.search.settings import Settings
from routing.crossdock.search.workspace import Workspace
from routing.lns.annealing import Annealing, Cooling
from routing.lns.candidate import Candidate, Engine, Operator, Outcome, Turn
from routing.plan import Plan, PlanRoute, Stop
from scheduling.cpsat import Effort

_MATCHING_SECONDS = 0.002  # per vehicle: about what a model takes, for runs paced by counts


class CrossDockSearch:
    def __init__(self, problem: CrossDockProblem, settings: Settings | None = None) -> None:
        self._settings = settings or Settings()
        self._tables = Tables(problem)
        self._harvest = Harvest(self._tables, self._settings)
        self._random = np.random.default_rng(0)  # the first plan and the polish draw nothing from it
        self._workspace = Workspace(self._tables, self._random)

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[Solution]]:
        tables, settings = self._tables, self._settings
        scratch = Workspace(tables, random)
        regroup = Regroup(scratch, settings, random)
        if engine == "ortools":
            return [Operator("OR-Tools routing", regroup.run, seconds=0.15)]
        chain = CrossDockChain(tables, settings, self._harvest, random)
        annealing = Annealing(chain, Cooling(enough=settings.cycle_iterations * max(tables.requests, 20) ** 2))
        recombine = Recombine(scratch, self._harvest, settings, random)

        def rescue(turn: Turn[Solution]) -> Outcome[Solution] | None:
            near_miss, chain.near_miss = chain.near_miss, None
            if near_miss is None or (near_miss.cost >= turn.best.cost and not turn.best.unserved):
                return None
            found = rematch(scratch, near_miss.solution, turn.effort)
            return Outcome(found, seconds=_MATCHING_SECONDS * len(near_miss.solution))

        return [
            Operator("ruin and recreate", annealing.run, seconds=0.05),
            Operator("OR-Tools routing", regroup.run, seconds=0.05, least_share=0.005, most_share=0.03),
            Operator("set partitioning", recombine.run, seconds=0.3, least_share=0.05, most_share=0.2),
            Operator("CP-SAT scheduling", rescue, seconds=0.2, least_share=0.01, most_share=0.05),
        ]

    def first(self, effort: Effort) -> Candidate[Solution]:
        return Regroup(self._workspace, self._settings, self._random).first(effort)

    def polish(self, best: Candidate[Solution], effort: Effort) -> Candidate[Solution]:
        """Pair the legs so that the least volume is transferred."""
        before = self._burden(best)
        found = rematch(self._workspace, best.solution.trips, effort, least=True) if before[0] else None
        return found if found and not best.beats(found) and self._burden(found) < before else best

    def plan(self, candidate: Candidate[Solution]) -> Plan:
        ids, trips = [request.id for request in self._tables.problem.requests], candidate.solution.trips
        self._workspace.load(trips)
        routes: list[PlanRoute] = []
        for trip, starts in zip(trips, self._door_starts(candidate.solution), strict=True):
            picked, dropped = ([ids[stop % len(ids)] for stop in leg] for leg in trip)
            unload = Stop("unload", requests=[r for r in picked if r not in dropped], start=starts[0])
            reload = Stop("reload", requests=[r for r in dropped if r not in picked], start=starts[1])
            stops = [Stop("pickup", request) for request in picked]
            stops += [stop for stop in (unload, reload) if stop.requests]
            routes.append(PlanRoute(str(len(routes) + 1), stops + [Stop("deliver", request) for request in dropped]))
        return Plan(cost=float(self._workspace.totals.cost), routes=routes)

    def _burden(self, candidate: Candidate[Solution]) -> tuple[float, int]:
        self._workspace.load(candidate.solution.trips)
        return round(float(self._workspace.totals.transferred), 6), len(candidate.solution.trips)

    def _door_starts(self, solution: Solution) -> Sequence[Sequence[float | None]]:
        if not self._tables.terms.doors_limited:
            return [(None, None)] * len(solution.trips)
        if solution.door_starts is not None:
            return solution.door_starts
        return self._workspace.kernel.shop.jobs.release[: 2 * len(solution.trips)].reshape(-1, 2).tolist()
