"""Where only one end of a shipment is locked and the other no longer fits, find it a new place on that vehicle."""

from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np

from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.kernel.arrays import ON
from routing.kinds.general.search.tables import Trip, Trips
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.warm_start import WarmStart

_MOST_TRIED = 200  # routes to which one more stop is added, for each vehicle


def repaired(factory: KernelFactory, start: WarmStart[Trips], loose: Collection[int]) -> WarmStart[Trips]:
    """The warm start with new places for `loose` stops, which are held only because their order has a lock."""
    if not loose:
        return start
    found, held = {trip.vehicle: trip for trip in start.solution}, {lock.vehicle: lock for lock in start.locks}
    workspace = GeneralWorkspace(factory, np.random.default_rng(0))
    for old in (trip for trip in start.solution if any(stop in loose for stop in trip.stops)):
        lock = held[old.vehicle]
        core = old.without({s for s in old.stops if s not in lock.stops and workspace.request_of(s) != NOWHERE})
        route = _Route(workspace, core)
        if route.cost(core) is None and (new := route.with_new_places([s for s in core.stops if s in loose])):
            found[new.vehicle] = new
            held[new.vehicle] = lock._replace(stops=tuple(stop for stop in new.stops if stop in lock.stops))
    return WarmStart(tuple(found.values()), list(held.values()))


class _Route:
    """One vehicle's locked orders, without regard to those that it shares with other vehicles."""

    def __init__(self, workspace: GeneralWorkspace, trip: Trip) -> None:
        self._workspace, self._trip, tables = workspace, trip, workspace.tables
        relayed = {workspace.request_of(stop) for stop in trip.stops if stop >= tables.first_unload}
        alone = {r for r in workspace.requests_in((trip,)) if tables.requests.crew[r] == 1} - relayed
        self._ends = {r: (r, int(tables.requests.second[r])) if tables.duties[r].kind == ON else (r,) for r in alone}

    def cost(self, trip: Trip) -> float | None:
        """The cost of the orders that have all of their stops on `trip`; None if they do not fit."""
        workspace, position = self._workspace, {stop: index for index, stop in enumerate(trip.stops)}
        whole = {request: ends for request, ends in self._ends.items() if all(stop in position for stop in ends)}
        in_order = all(position[ends[0]] <= position[ends[-1]] for ends in whole.values())
        return float(workspace.totals.cost) if in_order and workspace.load(workspace.only((trip,), whole)) else None

    def with_new_places(self, stops: list[int]) -> Trip | None:
        stops = [stop for stop in stops if self._workspace.request_of(stop) in self._ends]
        tried = islice(self._extended(self._trip.without(set(stops)), stops), _MOST_TRIED) if stops else ()
        return next((trip for trip in tried if len(trip.stops) == len(self._trip.stops)), None)

    def _extended(self, trip: Trip, stops: list[int]) -> Iterator[Trip]:
        """Depth first and cheapest first: `trip`, and those that fit with ever more of the `stops`."""
        yield trip
        if stops:
            sites = self._workspace.tables.duties[stops[0]].sites
            longer = (trip.with_stop(at, stops[0], site) for at in range(len(trip.stops) + 1) for site in sites)
            for _, fitting in sorted((cost, new) for new in longer if (cost := self.cost(new)) is not None):
                yield from self._extended(fitting, stops[1:])
