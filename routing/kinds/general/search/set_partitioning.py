"""Set partitioning over whole routes. Routes that depend on others are left as they are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from routing.kinds.general.search.tables import Route, Solution
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.search.lns.candidate import Candidate, Outcome, Turn
from routing.search.lns.column_pool import Column, ColumnPool, column
from routing.search.lns.set_partitioning import Master, branch_and_check


class PooledRoute(NamedTuple):
    """A route for any vehicle of a fleet."""

    fleet: int
    stops: tuple[int, ...]
    sites: tuple[int, ...]


RoutePool = ColumnPool[PooledRoute]


def columns(workspace: GeneralWorkspace) -> Iterator[tuple[Route, Column[PooledRoute]]]:
    """The routes of the current plan that are tied to no other."""
    tables, legs, lagged = workspace.tables, workspace.legs.view(np.ndarray), workspace.factory.lagged_stops
    for route in workspace.current():
        if lagged.isdisjoint(route.stops) and not legs[route.vehicle]["lock"]:
            leg, requests = legs[route.vehicle], tuple(stop for stop in route.stops if stop < len(tables.requests))
            cost = float(leg["cost"] + leg["handling"]) - tables.surcharge
            yield route, column(PooledRoute(int(leg["fleet"]), *route[1:]), requests, cost)


class SetPartitioning:
    def __init__(self, workspace: GeneralWorkspace, route_pool: RoutePool, random: np.random.Generator) -> None:
        self._workspace, self._route_pool, self._random = workspace, route_pool, random

    def run(self, turn: Turn[Solution]) -> Outcome[Solution] | None:
        solution, tables = turn.best.solution, self._workspace.tables
        self._workspace.load(solution)
        plan = {own: route for route, own in columns(self._workspace) if own.stops}
        if turn.best.unserved or len(plan) < 2:
            return None
        current, others = self._route_pool.region(list(plan), self._random)
        if len(others) <= len(current):
            return None
        kept = set(solution) - {plan[own] for own in current}
        taken = {route.vehicle for route in kept} | self._workspace.locked_vehicles
        free = [[v for v in range(fleet.first, fleet.end) if v not in taken] for fleet in tables.fleets]
        limits = {index: len(vehicles) for index, vehicles in enumerate(free)}
        most = len(current) if tables.surcharge else sum(limits.values())

        def check(routes: list[PooledRoute]) -> Candidate[Solution] | None:
            vehicles = list(map(iter, free))
            new = [Route(next(vehicles[route.fleet]), *route[1:]) for route in routes]
            return self._workspace.first_better([tuple(sorted([*kept, *new]))], turn.best)

        master = Master(current, others, 1, most, limits, lambda route: route.fleet)
        return Outcome(branch_and_check(master, check, turn.effort))
