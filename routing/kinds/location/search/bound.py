"""A lower bound on any plan that opens exactly these satellites."""

import math
from collections.abc import Collection

import numpy as np

from routing.kinds.location.search.kernel.arrays import TRUCKS, VANS
from routing.kinds.location.search.tables import Tables
from routing.model.network import Matrix, Roads
from scheduling.compiled.jit import Table


def lower_bound(tables: Tables, satellites: Collection[int]) -> float:
    """It is infinite if the `satellites` cannot hold the demand."""
    hubs, platforms = tables.facilities[list(satellites)], tables.facilities[tables.satellites :]
    demand = tables.params.demand
    if not satellites or hubs.usable.sum() < demand * (1 - 1e-9):
        return math.inf
    stops = hubs.place + tables.satellites
    trucks = _fleet(tables, TRUCKS, 1)
    vans = _fleet(tables, VANS, len(satellites))
    first_level = _routing(tables.distances, platforms.place, stops, trucks)
    second_level = _routing(tables.distances, hubs.place, np.arange(tables.customers), vans)
    if Roads(tables.problem.network).straight:  # each load pays its share of a full van's way there and back
        there = tables.distances[hubs.place, : tables.customers].min(axis=0)
        second_level = max(second_level, float(2 * there @ tables.loads) / tables.levels.capacity[VANS])
    fixed = trucks * tables.levels.fixed_cost[TRUCKS] + vans * tables.levels.fixed_cost[VANS]
    return float(hubs.cost.sum() + _cheapest_platforms(platforms, demand) + fixed + first_level + second_level)


def _fleet(tables: Tables, level: int, least: int) -> int:
    shares = tables.params.demand / tables.levels.capacity[level], tables.areas.sum() / tables.levels.area[level]
    return max(least, math.ceil(max(shares) - 1e-9))


def _cheapest_platforms(platforms: Table, demand: float) -> float:
    """The cost of the cheapest ones, as many as would be needed of the largest."""
    needed = 1 + int(np.searchsorted(np.cumsum(np.sort(platforms.usable)[::-1]), demand * (1 - 1e-9)))
    return float(np.sort(platforms.cost)[:needed].sum())


def _routing(distances: Matrix, bases: np.typing.ArrayLike, stops: np.typing.ArrayLike, routes: int) -> float:
    """A bound on the distance: without their last drives, routes form a forest from the bases (Prim's algorithm)."""
    between, gaps = distances[np.ix_(stops, stops)], distances[np.ix_(bases, stops)].min(axis=0)  # type: ignore[arg-type]
    between, waiting = np.minimum(between, between.T), np.ones(len(gaps), bool)
    total = routes * float(distances[np.ix_(stops, bases)].min())  # type: ignore[arg-type]
    for _ in range(len(gaps)):
        nearest = np.where(waiting, gaps, np.inf).argmin()
        total, waiting[nearest], gaps = total + gaps[nearest], False, np.minimum(gaps, between[nearest])
    return total
