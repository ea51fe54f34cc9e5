"""Whole routes of a rich day, stated for the OR-Tools routing layer.

Each load is a pair of nodes on one vehicle. One that stays aboard goes from its pickup to its delivery. One that ends
at the dock or changes vehicle goes from its pickup to a node at the dock, or from such a node to its delivery.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.rich.groups import DOCK, Numbers, Surroundings, load_dimensions, requests_at
from routing.kinds.crossdock.search.rich.passages import Passage
from routing.kinds.crossdock.search.rich.tables import Route, Solution, Tables
from routing.model.network import Matrix
from routing.search.kernel.legs import NOWHERE
from routing.search.ortools.group import Choice, Group, Routes
from routing.search.ortools.vehicles import (
    NO_CALL,
    Work,
    clear_idle_drives,
    limit_dimensions,
    time_dimension,
    vehicle_roads,
)

PICKING, UNLOADING, RELOADING, DELIVERING = range(4)  # the phases of a route


class _Node(NamedTuple):
    phase: int
    place: int
    earliest: float
    latest: float
    service: float = 0.0
    setup: float = 0.0
    site: int = NOWHERE
    turn: float = 0.0  # orders the nodes of one use of a door, so that all of it keeps to each load's floor time


class RouteGroup:
    def __init__(self, around: Surroundings, passages: Sequence[Passage], start: Sequence[Route]) -> None:
        """There is a vehicle for each of the routes to `start` from, which may be empty."""
        self._tables = tables = around.tables
        self._kinds = kinds = [route.type for route in start]
        vehicles, types = [tables.vehicle_types[kind] for kind in kinds], tables.types[kinds]
        ends = [((PICKING, own.start), (DELIVERING, own.end)) for own in types]
        nodes = [_Node(*end, own.earliest, own.latest) for own, both in zip(types, ends, strict=True) for end in both]
        pairs = [(node, node + 1) for node in range(len(nodes), len(nodes) + 2 * len(passages), 2)]
        nodes += [self._node(passage, side) for passage in passages for side in (PICKUP, DELIVERY)]
        phase, place, earliest, latest, service, setup, self._sites, turn = map(np.array, zip(*nodes, strict=True))
        rank = np.argsort(np.lexsort((turn, phase)))
        sites = {node: site for node, site in enumerate(self._sites.tolist()) if site != NOWHERE}
        routes = [self._start(route, sites, rank) for route in start]

        distances, times = self._roads(phase, place)
        clear_idle_drives([distances, times], range(len(start)))
        calls = np.where(self._sites == NOWHERE, NO_CALL, 4 * place + phase)
        time = time_dimension(vehicles, times, Work(earliest, latest, service, setup, calls), routes, around.caution)
        time.transit[:] += self._preparations(phase)
        dimensions = {"time": time, **limit_dimensions(vehicles, distances, self._sites != NOWHERE)}
        loads = tables.loads[requests_at(tables, self._sites)] * (self._sites != NOWHERE)[:, None]
        for label, leg in (("picked up", PICKING), ("delivered", DELIVERING)):
            dimensions |= load_dimensions(tables, label, loads * (phase == leg)[:, None], kinds)
        free = np.isin(phase, (PICKING, DELIVERING)) & (phase[:, None] == phase)
        self.group = Group(
            np.where(free | (rank[:, None] < rank), distances * types.distance_cost[:, None, None], np.inf),
            routes,
            dimensions,
            fixed_costs=types.fixed_cost.tolist(),
            pairs=pairs,
            choices=[
                Choice([node], passage.penalty / 2)
                for passage, pair in zip(passages, pairs, strict=True)
                for node in pair
            ],
            rule_constraints=around.constraints(sites, kinds, []),
            own_ends=True,
        )

    def read(self, found: Routes) -> Solution:
        routes, sides = [], self._tables.roles.side[self._tables.sites.stop]
        for kind, nodes in zip(self._kinds, found, strict=True):
            sites = [site for site in self._sites[nodes].tolist() if site != NOWHERE]
            routes.append(Route(kind, *(tuple(s for s in sites if sides[s] == side) for side in (PICKUP, DELIVERY))))
        return tuple(route for route in routes if route.sites)

    def _node(self, passage: Passage, side: int) -> _Node:
        """Where all loads are unloaded, the door time of one that stays with its vehicle is added to its pickup."""
        tables, site, other = self._tables, passage[side], passage[1 - side]
        if site == NOWHERE:
            return _door_node(tables, tables.stop_at[int(other)], passage.floor_time)
        own, handling = tables.sites[site], 0.0
        if side == PICKUP and other != NOWHERE and tables.problem.dock.unload_all:
            handling = tables.roles.door_time[tables.sites.stop[[site, other]]].sum()
        phase = PICKING if side == PICKUP else DELIVERING
        return _Node(phase, own.place, own.earliest, own.latest, own.service + handling, own.setup, int(site))

    def _start(self, route: Route, sites: dict[int, int], rank: Numbers) -> list[int]:
        node_of = {self._tables.stop_at[site]: node for node, site in sites.items()}
        inbound, outbound = ([node_of[self._tables.stop_at[site]] for site in leg] for leg in route[1:])
        at_doors = [node ^ 1 for node in inbound + outbound if node ^ 1 not in sites]
        return inbound + sorted(at_doors, key=rank.__getitem__) + outbound

    def _roads(self, phase: Numbers, place: Numbers) -> tuple[Matrix, Matrix]:
        """Distances and times by vehicle. The dock lies on the arc between the legs."""
        roads = vehicle_roads(self._tables.roads, self._tables.types[self._kinds], [*place, DOCK])
        across = (phase[:, None] == PICKING) & (phase == DELIVERING)
        distances, times = (
            np.where(across, field[:, :-1, -1:] + field[:, -1:, :-1], field[:, :-1, :-1])
            for field in (roads.distance, roads.time)
        )
        return distances, times

    def _preparations(self, phase: Numbers) -> Matrix:
        """By arc."""
        dock, before, at_site = self._tables.problem.dock, phase[:, None], self._sites != NOWHERE
        unloads = (before == PICKING) & (phase == UNLOADING)
        reloads = (before < RELOADING) & (phase == RELOADING)
        if dock.unload_all:
            unloads = (before == PICKING) & at_site[:, None] & (phase > PICKING)
            reloads |= (before < RELOADING) & (phase == DELIVERING) & at_site
        preparations: Matrix = unloads * dock.unload.preparation + reloads * dock.reload.preparation
        return preparations


def _door_node(tables: Tables, stop: int, floor_time: float) -> _Node:
    """Where the load of a pickup is unloaded, or that of a delivery reloaded, while some door for it is open."""
    role = tables.roles[stop]
    doors = [door for door in tables.dock.doors if role.side in door.uses and role.needs & ~door.skills == 0]
    periods = [period for door in doors for period in door.open or [(-math.inf, math.inf)]]
    opens = max(min((period[0] for period in periods), default=-math.inf), tables.types.earliest.min())
    closes = max((period[1] for period in periods), default=math.inf)
    if role.side == PICKUP:
        closes = min(closes, floor_time)
        return _Node(UNLOADING, DOCK, opens, closes - role.door_time, role.door_time, turn=-closes)
    opens = max(opens, floor_time)
    return _Node(RELOADING, DOCK, opens, closes - role.door_time, role.door_time, turn=-opens)
