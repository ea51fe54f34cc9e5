"""Where one stop of a shipment is locked and another no longer fits, find that one a new place on its vehicle."""

from collections.abc import Collection
from itertools import product

import numpy as np

from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.tables import Trips
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.search.lns.construction import depth_first
from routing.search.lns.warm_start import WarmStart


def repaired(factory: KernelFactory, start: WarmStart[Trips], loose: Collection[int]) -> WarmStart[Trips]:
    """The warm start with new places for `loose` stops, which are held only because their order has a lock."""
    if not loose:
        return start
    found, held = {trip.vehicle: trip for trip in start.solution}, {lock.vehicle: lock for lock in start.locks}
    workspace, tables = GeneralWorkspace(factory, np.random.default_rng(0)), factory.tables
    if workspace.load(start.solution):
        return start
    locked = {workspace.request_of(stop) for lock in start.locks for stop in lock.stops}
    cores = workspace.only(start.solution, locked)
    relays = tuple(t for t in cores if any(tables.first_unload <= stop < tables.first_restock for stop in t.stops))
    for core in (relays, *((trip,) for trip in cores if trip not in relays)):
        routes = _Routes(workspace, core)
        for new in routes.with_new_places(loose) if routes.cost(core) is None else ():
            found[new.vehicle], lock = new, held[new.vehicle]
            held[new.vehicle] = lock._replace(stops=tuple(stop for stop in new.stops if stop in lock.stops))
    return WarmStart(tuple(found.values()), list(held.values()))


class _Routes:
    """The locked orders of one vehicle, or of those with transfers, without regard to the orders for crews."""

    def __init__(self, workspace: GeneralWorkspace, trips: Trips) -> None:
        self._workspace, self._trips = workspace, trips
        self._old = {stop: (number, at) for number, trip in enumerate(trips) for at, stop in enumerate(trip.stops)}
        alone = (r for r in workspace.requests_in(trips) if workspace.tables.requests.crew[r] == 1)
        self._stops = {r: [stop for stop in self._old if workspace.request_of(stop) == r] for r in alone}

    def cost(self, trips: Trips) -> float | None:
        """The cost of the orders that have all of their stops on `trips`; None if they do not fit."""
        workspace, position = self._workspace, {s: at for at, s in enumerate(s for trip in trips for s in trip.stops)}
        own = {request: [position[s] for s in stops if s in position] for request, stops in self._stops.items()}
        whole = {request for request, stops in self._stops.items() if len(own[request]) == len(stops)}
        in_order = all(positions == sorted(positions) for positions in own.values())
        return float(workspace.totals.cost) if in_order and workspace.load(workspace.only(trips, whole)) else None

    def with_new_places(self, loose: Collection[int]) -> Trips:
        """The trips with the `loose` stops where they fit; none if no such places are found."""
        stops = [stop for own in self._stops.values() for stop in own if stop in loose]
        return depth_first(tuple(trip.without(set(stops)) for trip in self._trips), stops, self._ways) or ()

    def _ways(self, trips: Trips, stop: int) -> list[Trips]:
        """Cheapest first, and then nearest to where the stop was. A transfer stays at its point."""
        (number, old), tables = self._old[stop], self._workspace.tables
        trip, found = trips[number], []
        sites = tables.duties[stop].sites if stop < tables.first_unload else [self._trips[number].sites[old]]
        near = sum(self._old[other][1] < old for other in trip.stops)
        for at, site in product(range(len(trip.stops) + 1), sites):
            new = (*trips[:number], trip.with_stop(at, stop, site), *trips[number + 1 :])
            if (cost := self.cost(new)) is not None:
                found.append((cost, abs(at - near), new))
        return [new for *_, new in sorted(found)]
