"""Set partitioning over whole routes. Those that trade loads with other vehicles are left as they are."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from routing.kinds.crossdock.search.rich.tables import Route, Solution
from routing.kinds.crossdock.search.rich.workspace import RichWorkspace
from routing.search.lns.candidate import Candidate, Outcome, Turn
from routing.search.lns.column_pool import Column, ColumnPool, column
from routing.search.lns.set_partitioning import Master, branch_and_check

RoutePool = ColumnPool[Route]


def columns(workspace: RichWorkspace) -> Iterator[tuple[Route, Column[Route]]]:
    """The routes of the current plan that are tied to no other."""
    tables, legs, partners = workspace.tables, workspace.legs.view(np.ndarray), workspace.tables.stops.partner.tolist()
    for route, index in zip(workspace.current(), np.flatnonzero(legs["counted"]).tolist(), strict=True):
        stops = [tables.stop_at[site] for site in route.sites]
        if not legs["lock"][index] and all(partners[stop] < 0 or partners[stop] in stops for stop in stops):
            cost = float(legs["cost"][index] + legs["handling"][index : index + 2].sum())
            yield route, column(route, tuple(stop for stop in stops if stop < len(tables.requests)), cost)


class SetPartitioning:
    def __init__(self, workspace: RichWorkspace, route_pool: RoutePool, random: np.random.Generator) -> None:
        self._workspace, self._route_pool, self._random = workspace, route_pool, random

    def run(self, turn: Turn[Solution]) -> Outcome[Solution] | None:
        solution = turn.best.solution
        self._workspace.load(solution)
        plan = [own for _, own in columns(self._workspace)]
        if turn.best.unserved or len(plan) < 2:
            return None
        current, others = self._route_pool.region(plan, self._random)
        if len(others) <= len(current):
            return None
        freed = {own.route for own in current}
        kept = [route for route in solution if route not in freed]
        used, counts = Counter(route.type for route in kept), self._workspace.kernel.state.types["count"].tolist()
        limits = {kind: count - used[kind] for kind, count in enumerate(counts)}

        def check(routes: list[Route]) -> Candidate[Solution] | None:
            return self._workspace.first_better([(*kept, *routes)], turn.best)

        master = Master(current, others, 1, sum(limits.values()), limits, lambda route: route.type)
        return Outcome(branch_and_check(master, check, turn.effort))
