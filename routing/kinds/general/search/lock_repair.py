"""Where one stop of a shipment is locked and another no longer fits, find that one a new place on its vehicle."""

from collections.abc import Collection
from itertools import product

import numpy as np

from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.tables import Solution
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.search.lns.construction import depth_first
from routing.search.lns.warm_start import WarmStart


def repaired(factory: KernelFactory, start: WarmStart[Solution], movable: Collection[int]) -> WarmStart[Solution]:
    """The warm start with new places for `movable` stops, which are held only because their order has a lock."""
    if not movable:
        return start
    found, held = {route.vehicle: route for route in start.solution}, {lock.vehicle: lock for lock in start.locks}
    workspace, tables = GeneralWorkspace(factory, np.random.default_rng(0)), factory.tables
    if workspace.load(start.solution):
        return start
    locked = {workspace.request_of(stop) for lock in start.locks for stop in lock.stops}
    cores = workspace.only(start.solution, locked)
    relays = tuple(r for r in cores if any(tables.first_unload <= stop < tables.first_restock for stop in r.stops))
    for core in (relays, *((route,) for route in cores if route not in relays)):
        locked_orders = _LockedOrders(workspace, core)
        for new in locked_orders.with_new_places(movable) if locked_orders.cost(core) is None else ():
            found[new.vehicle], lock = new, held[new.vehicle]
            held[new.vehicle] = lock._replace(stops=tuple(stop for stop in new.stops if stop in lock.stops))
    return WarmStart(tuple(found.values()), list(held.values()))


class _LockedOrders:
    """The locked orders of one vehicle, or of those with transfers, without regard to the orders for crews."""

    def __init__(self, workspace: GeneralWorkspace, solution: Solution) -> None:
        self._workspace, self._solution = workspace, solution
        self._old = {stop: (number, at) for number, route in enumerate(solution) for at, stop in enumerate(route.stops)}
        alone = (r for r in workspace.requests_in(solution) if workspace.tables.requests.crew[r] == 1)
        self._stops = {r: [stop for stop in self._old if workspace.request_of(stop) == r] for r in alone}

    def cost(self, solution: Solution) -> float | None:
        """The cost of the orders that have all of their stops on `solution`; None if they do not fit."""
        workspace, planned = self._workspace, (stop for route in solution for stop in route.stops)
        position = {stop: at for at, stop in enumerate(planned)}
        own = {request: [position[s] for s in stops if s in position] for request, stops in self._stops.items()}
        whole = {request for request, stops in self._stops.items() if len(own[request]) == len(stops)}
        in_order = all(positions == sorted(positions) for positions in own.values())
        return float(workspace.totals.cost) if in_order and workspace.load(workspace.only(solution, whole)) else None

    def with_new_places(self, movable: Collection[int]) -> Solution:
        """The routes with the `movable` stops where they fit; none if no such places are found."""
        stops = [stop for own in self._stops.values() for stop in own if stop in movable]
        return depth_first(tuple(route.without(set(stops)) for route in self._solution), stops, self._options) or ()

    def _options(self, solution: Solution, stop: int) -> list[Solution]:
        """Cheapest first, and then nearest to where the stop was. A transfer stays at its point."""
        (number, old), tables = self._old[stop], self._workspace.tables
        route, found = solution[number], []
        sites = tables.specs[stop].sites if stop < tables.first_unload else [self._solution[number].sites[old]]
        near = sum(self._old[other][1] < old for other in route.stops)
        for at, site in product(range(len(route.stops) + 1), sites):
            new = (*solution[:number], route.with_stop(at, stop, site), *solution[number + 1 :])
            if (cost := self.cost(new)) is not None:
                found.append((cost, abs(at - near), new))
        return [new for *_, new in sorted(found)]
