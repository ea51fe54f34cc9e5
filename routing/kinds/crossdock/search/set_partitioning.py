"""Set partitioning for cross-docks.

With free doors the columns are legs, and one side is partitioned at a time. With limited doors most
loads stay aboard, so the columns are whole trips, weighed by the volume they move at the doors.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from routing.kinds.crossdock.search.door_matching import match_doors
from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Tables, Trip, Trips
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.search.lns.candidate import Candidate, Outcome, Turn
from routing.search.lns.column_pool import Column, ColumnPool, column
from routing.search.lns.set_partitioning import Master, branch_and_check
from scheduling.cpsat import Effort


class PooledRoute(NamedTuple):
    """A trip, or one leg of a trip, with its times at the dock."""

    trip: Trip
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
        trips = workspace.all_trips()
        legs, fixed_cost = workspace.legs[: 2 * len(trips)], workspace.tables.problem.fleet.fixed_cost
        rows = (field.reshape(-1, 2).tolist() for field in (legs.distance, legs.handled_load, legs.finish, legs.latest))
        for trip, distance, handled, (arrival, _), (_, departure) in zip(trips, *rows, strict=True):
            if any(trip) and not self.by_leg:
                yield PooledRoute(trip, arrival, departure), sum(distance) + fixed_cost, sum(handled)
            if trip.pickups and self.by_leg:
                yield PooledRoute(Trip(trip.pickups, ()), arrival, math.inf), distance[PICKUP], 0.0
            if trip.deliveries and self.by_leg:
                yield PooledRoute(Trip((), trip.deliveries), -math.inf, departure), distance[DELIVERY], 0.0


class SetPartitioning:
    def __init__(self, workspace: DockWorkspace, route_pool: RoutePool, random: np.random.Generator) -> None:
        self._workspace, self._route_pool, self._random = workspace, route_pool, random
        self._tables = workspace.tables

    def run(self, turn: Turn[Trips]) -> Outcome[Trips] | None:
        if turn.best.unserved:
            return None
        trips, side = turn.best.solution, int(self._random.integers(2))
        self._workspace.load(trips)
        plan = [_column(*route) for route in self._route_pool.routes(self._workspace)]
        if self._route_pool.by_leg:
            plan = [own for own in plan if own.route.trip[side]]
        current, others = self._route_pool.region(plan, self._random)
        if self._route_pool.by_leg:
            connects = self._connection_test(side, len(trips))
            others = [other for other in others if connects(other.route)]
        if not others:
            return None

        load = sum(self._load(stop) for own in current for stop in own.route.trip[side])
        spare = self._tables.vehicles - len(trips)
        master = Master(current, others, math.ceil(load / self._tables.params.capacity - 1e-6), len(current) + spare)
        replaced = {own.route.trip for own in current}

        def check(routes: list[PooledRoute]) -> Candidate[Trips] | None:
            new = [route.trip for route in routes]
            if self._route_pool.by_leg:
                return self._check(self._assign_legs(trips, replaced, new, side), turn.best, turn.effort)
            return self._check((*(trip for trip in trips if trip not in replaced), *new), turn.best, turn.effort)

        return Outcome(branch_and_check(master, check, turn.effort))

    def _load(self, stop: int) -> float:
        return self._tables.loads[stop % self._tables.requests]

    def _check(self, trips: Trips, best: Candidate[Trips], effort: Effort) -> Candidate[Trips] | None:
        found = self._workspace.assess(trips) or match_doors(self._workspace, trips, effort.share(0.6))
        return found if found and found.beats(best) else None

    def _connection_test(self, side: int, vehicles: int) -> Callable[[PooledRoute], bool]:
        """Whether a leg could meet the fixed legs of the other side, if it joins the best of them."""
        requests, params = self._tables.requests, self._tables.params
        partner = np.roll(self._workspace.vehicle_of(), requests).tolist()
        times = self._workspace.dock_times(1 - side, vehicles).tolist()

        def connects(route: PooledRoute) -> bool:
            shares = defaultdict[int, float](float)
            for stop in route.trip[side]:
                shares[partner[stop]] += self._load(stop)
            moved = sum(shares.values()) - max(shares.values())
            if side == DELIVERY:
                ready = max(times[v] for v in shares) + params.reload_per_unit * moved
                return len(shares) == 1 or ready <= route.departure
            ready = route.arrival + params.unload_preparation + params.unload_per_unit * moved
            return len(shares) == 1 or ready <= min(times[v] for v in shares)

        return connects

    def _assign_legs(self, trips: Trips, replaced: set[Trip], new: list[Trip], side: int) -> Trips:
        """Give each new leg to a vehicle that lost its own, first to those with which it shares the most."""
        freed = [v for v, trip in enumerate(trips) if not trip[side] or trip.with_leg(1 - side, ()) in replaced]
        result = [trip.with_leg(side, ()) if v in freed else trip for v, trip in enumerate(trips)]
        requests = self._tables.requests

        def shared(leg: Trip, vehicle: int) -> float:
            aboard = {stop % requests for stop in trips[vehicle][1 - side]}
            kept = math.inf if leg[side] == trips[vehicle][side] else 0.0
            return kept + sum(self._load(stop) for stop in leg[side] if stop % requests in aboard)

        waiting = dict.fromkeys(new)
        for _, leg, vehicle in sorted(((shared(leg, v), leg, v) for leg in new for v in freed), reverse=True):
            if leg in waiting and not result[vehicle][side]:
                result[vehicle] = result[vehicle].with_leg(side, leg[side])
                del waiting[leg]
        return (*result, *waiting)


def _column(route: PooledRoute, cost: float, weight: float) -> Column[PooledRoute]:
    return column(route, route.trip.pickups + route.trip.deliveries, cost, weight)
