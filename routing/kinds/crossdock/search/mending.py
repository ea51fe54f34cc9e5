"""Where only one end of a request is locked and the other no longer fits, find that other end a new place."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from routing.kinds.crossdock.problem import Doors
from routing.kinds.crossdock.search.chain import CrossDockChain
from routing.kinds.crossdock.search.set_partitioning import RoutePool
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Tables, Trip, Trips
from routing.kinds.crossdock.search.warm_start import WarmStart
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.model.plan import Plan
from routing.model.replanning import UnmendedError, only
from routing.search.lns.candidate import Candidate, Turn
from routing.search.lns.workspace import grown
from scheduling.cpsat import Effort
from scheduling.model.words import listed

_SLICES, _ITERATIONS = 100, 200


def mended(workspace: DockWorkspace, plan: Plan, settings: Settings) -> Trips:
    """The trips of the workspace's seed or, if those with a lock no longer fit, new ones for these requests alone."""
    seed, problem = workspace.seed, workspace.tables.problem
    locked = sorted({workspace.request_of(stop) for lock in seed.locks for stop in lock.stops})
    if workspace.load(seed.trips) or workspace.load(workspace.only(seed.trips, set(locked))):
        return seed.trips
    # The search that follows sees to doors and rules, whose timetables need both ends of every request.
    dock = replace(problem.dock, doors=Doors() if workspace.tables.params.transfers_allowed else Doors(0))
    core = replace(problem, requests=[problem.requests[request] for request in locked], dock=dock, rules=())
    own = WarmStart(core, only(plan, {request.id for request in core.requests}))
    found = _completed(DockWorkspace(Tables(core, (), None), np.random.default_rng(0), own), settings)
    if found is None:
        return seed.trips
    number = [*locked, *(request + len(problem.requests) for request in locked)]
    return tuple(Trip(*(tuple(number[stop] for stop in leg) for leg in trip)) for trip in found)


def _completed(workspace: DockWorkspace, settings: Settings) -> Trips | None:
    """Trips with both ends of every request; None if the locked stops do not fit by themselves."""
    if (best := _what_still_fits(workspace)) is None:
        return None
    tables, effort = workspace.tables, Effort.of(0)
    chain = CrossDockChain(workspace, settings, RoutePool(tables, settings))
    workspace.kernel.control.mending = True
    chain.restart(best)
    for _ in range(_SLICES):
        best = chain.advance(_ITERATIONS, 1.0, Turn(best, 0.0, 0.0, effort, _ITERATIONS, effort)) or best
        if not best.unserved:
            return best.solution
    names = [f"{op} {request.id}" for op in ("pickup", "deliver") for request in tables.problem.requests]
    planned = _stops(best.solution)
    missing = listed([name for stop, name in enumerate(names) if stop not in planned])
    raise UnmendedError(f"the locked stops fit, but no place was found beside them for {missing}")


def _what_still_fits(workspace: DockWorkspace) -> Candidate[Trips] | None:
    """The locked stops, and as many of the others as can stay where they were."""
    trips, held = workspace.seed.trips, {stop for lock in workspace.locks for stop in lock.stops}

    def keeping(stops: Collection[int]) -> Candidate[Trips] | None:
        return workspace.assess(tuple(Trip(*(tuple(s for s in leg if s in stops) for leg in trip)) for trip in trips))

    best, free = keeping(held), sorted(_stops(trips) - held)
    return best and grown(best, free, lambda so_far, more: keeping({*_stops(so_far.solution), *more}))


def _stops(trips: Trips) -> set[int]:
    return {stop for trip in trips for leg in trip for stop in leg}
