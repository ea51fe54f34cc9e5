"""Set partitioning for cross-docks.

With free doors the columns are legs, and one side is partitioned at a time. With limited doors most
loads stay aboard, so the columns are whole routes, weighed by the volume they move at the doors.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from routing.kinds.crossdock.search.door_matching import match_doors
from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Route, Solution, Tables
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.search.lns.candidate import Candidate, Outcome, Turn
from routing.search.lns.column_pool import Column, ColumnPool, column
from routing.search.lns.set_partitioning import Master, branch_and_check
from scheduling.cpsat import Effort


class PooledRoute(NamedTuple):
    """A route, or one leg of a route, with its times at the dock."""

    legs: Route
    arrival: float
    departure: float


class RoutePool(ColumnPool[PooledRoute]):
    """The pool that all workers fill."""

    def __init__(self, tables: Tables, settings: Settings) -> None:
        super().__init__(settings)
        self.by_leg = not tables.doors

    def gather(self, workspace: DockWorkspace) -> None:
        for route, cost, weight in self.routes(workspace):
            if not self.renew(route):
                self.add(_column(route, cost, weight))

    def routes(self, workspace: DockWorkspace) -> Iterator[tuple[PooledRoute, float, float]]:
        """The routes of the workspace's current plan, each with its cost and weight."""
        solution = workspace.all_routes()
        legs, fixed_cost = workspace.legs[: 2 * len(solution)], workspace.tables.fleet.fixed_cost
        rows = (field.reshape(-1, 2).tolist() for field in (legs.distance, legs.handled_load, legs.finish, legs.latest))
        for route, distance, handled, (arrival, _), (_, departure) in zip(solution, *rows, strict=True):
            if any(route) and not self.by_leg:
                yield PooledRoute(route, arrival, departure), sum(distance) + fixed_cost, sum(handled)
            if route.pickups and self.by_leg:
                yield PooledRoute(Route(route.pickups, ()), arrival, math.inf), distance[PICKUP], 0.0
            if route.deliveries and self.by_leg:
                yield PooledRoute(Route((), route.deliveries), -math.inf, departure), distance[DELIVERY], 0.0


class SetPartitioning:
    def __init__(self, workspace: DockWorkspace, route_pool: RoutePool, random: np.random.Generator) -> None:
        self._workspace, self._route_pool, self._random = workspace, route_pool, random
        self._tables, self._loads = workspace.tables, workspace.tables.stops.load.tolist()

    def run(self, turn: Turn[Solution]) -> Outcome[Solution] | None:
        if turn.best.unserved:
            return None
        solution, side = turn.best.solution, int(self._random.integers(2))
        self._workspace.load(solution)
        plan = [_column(*route) for route in self._route_pool.routes(self._workspace)]
        if self._route_pool.by_leg:
            plan = [own for own in plan if own.route.legs[side]]
        current, others = self._route_pool.region(plan, self._random)
        if self._route_pool.by_leg:
            connects = self._connection_test(side, len(solution))
            others = [other for other in others if connects(other.route)]
        if not others:
            return None

        load = sum(self._loads[stop] for own in current for stop in own.route.legs[side])
        spare = self._tables.vehicles - len(solution)
        master = Master(current, others, math.ceil(load / self._tables.params.capacity - 1e-6), len(current) + spare)
        replaced = {own.route.legs for own in current}

        def check(routes: list[PooledRoute]) -> Candidate[Solution] | None:
            new = [route.legs for route in routes]
            if self._route_pool.by_leg:
                return self._check(self._assign_legs(solution, replaced, new, side), turn.best, turn.effort)
            return self._check((*(route for route in solution if route not in replaced), *new), turn.best, turn.effort)

        return Outcome(branch_and_check(master, check, turn.effort))

    def _check(self, solution: Solution, best: Candidate[Solution], effort: Effort) -> Candidate[Solution] | None:
        found = self._workspace.assess(solution) or match_doors(self._workspace, solution, effort.share(0.6))
        return found if found and found.beats(best) else None

    def _connection_test(self, side: int, vehicles: int) -> Callable[[PooledRoute], bool]:
        """Whether a leg could meet the fixed legs of the other side, if it joins the best of them."""
        requests, params = self._tables.requests, self._tables.params
        partner = np.roll(self._workspace.vehicle_of(), requests).tolist()
        times = self._workspace.dock_times(1 - side, vehicles).tolist()

        def connects(route: PooledRoute) -> bool:
            shares = defaultdict[int, float](float)
            for stop in route.legs[side]:
                shares[partner[stop]] += self._loads[stop]
            moved = sum(shares.values()) - max(shares.values())
            if side == DELIVERY:
                ready = max(times[v] for v in shares) + params.reload_per_unit * moved
                return len(shares) == 1 or ready <= route.departure
            ready = route.arrival + params.unload_preparation + params.unload_per_unit * moved
            return len(shares) == 1 or ready <= min(times[v] for v in shares)

        return connects

    def _assign_legs(self, solution: Solution, replaced: set[Route], new: list[Route], side: int) -> Solution:
        """Give each new leg to a vehicle that lost its own, first to those with which it shares the most."""
        freed = [v for v, route in enumerate(solution) if not route[side] or route.with_leg(1 - side, ()) in replaced]
        result = [route.with_leg(side, ()) if v in freed else route for v, route in enumerate(solution)]
        requests = self._tables.requests

        def shared(leg: Route, vehicle: int) -> float:
            aboard = {stop % requests for stop in solution[vehicle][1 - side]}
            kept = math.inf if leg[side] == solution[vehicle][side] else 0.0
            return kept + sum(self._loads[stop] for stop in leg[side] if stop % requests in aboard)

        waiting = dict.fromkeys(new)
        for _, leg, vehicle in sorted(((shared(leg, v), leg, v) for leg in new for v in freed), reverse=True):
            if leg in waiting and not result[vehicle][side]:
                result[vehicle] = result[vehicle].with_leg(side, leg[side])
                del waiting[leg]
        return (*result, *waiting)


def _column(route: PooledRoute, cost: float, weight: float) -> Column[PooledRoute]:
    return column(route, route.legs.pickups + route.legs.deliveries, cost, weight)
