"""Where only one end of a request is locked and the other no longer fits, find that other end a new place."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from routing.kinds.crossdock.dock import Doors
from routing.kinds.crossdock.search.chain import CrossDockChain
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Route, Solution, Tables
from routing.kinds.crossdock.search.warm_start import DockWarmStart
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.model.plan import Plan
from routing.model.replanning import UnplacedError, only
from routing.rules.floor_packer import FloorPacker
from routing.rules.rulebook import Rulebook
from routing.search.lns.candidate import Candidate
from routing.search.lns.construction import extended
from scheduling.cpsat import Effort
from scheduling.model.words import listed

_SLICES, _ITERATIONS = 100, 200


def repaired(workspace: DockWorkspace, plan: Plan, settings: Settings) -> Solution:
    """The routes of the warm start or, if those with a lock no longer fit, new ones for these requests alone."""
    solution, problem = workspace.warm_start.solution, workspace.tables.problem
    locked = sorted(set(map(workspace.request_of, workspace.locked_stops)))
    if workspace.load(solution) or workspace.load(workspace.only(solution, set(locked))):
        return solution
    # The search that follows sees to doors and rules, whose list schedules need both ends of every request.
    dock = replace(problem.dock, doors=Doors() if workspace.tables.params.transfers_allowed else Doors(0))
    core = replace(problem, requests=[problem.requests[request] for request in locked], dock=dock, rules=())
    own = DockWarmStart(core, only(plan, {request.id for request in core.requests}))
    rulebook = Rulebook()
    if packer := workspace.tables.packer:
        items = {request.id: packer.rule.items.get(request.id, ()) for request in core.requests}
        rulebook.packer = FloorPacker(replace(packer.rule, items=items), packer.name, list(items), ())
    found = _completed(DockWorkspace(Tables(core, rulebook), np.random.default_rng(0), own), settings)
    if found is None:
        return solution
    number = [*locked, *(request + len(problem.requests) for request in locked)]
    return tuple(Route(*(tuple(number[stop] for stop in leg) for leg in route)) for route in found)


def _completed(workspace: DockWorkspace, settings: Settings) -> Solution | None:
    """A solution with both ends of every request; None if the locked stops do not fit by themselves."""
    if (best := _what_still_fits(workspace)) is None:
        return None
    tables, effort = workspace.tables, Effort.of(0)
    chain = CrossDockChain(workspace, settings)
    workspace.kernel.control.half_planned = True
    chain.restart(best)
    for _ in range(_SLICES):
        best = chain.advance(_ITERATIONS, 1.0, best, effort) or best
        if not best.unserved:
            return best.solution
    names = [f"{op} {request.id}" for op in ("pickup", "deliver") for request in tables.problem.requests]
    planned = _stops(best.solution)
    missing = listed([name for stop, name in enumerate(names) if stop not in planned])
    raise UnplacedError(f"the locked stops fit, but no place was found beside them for {missing}")


def _what_still_fits(workspace: DockWorkspace) -> Candidate[Solution] | None:
    """The locked stops, and as many of the others as can stay where they were."""
    solution, held = workspace.warm_start.solution, workspace.locked_stops

    def keeping(stops: Collection[int]) -> Candidate[Solution] | None:
        return workspace.assess(tuple(route.only(stops) for route in solution))

    best, free = keeping(held), sorted(_stops(solution) - held)
    return best and extended(best, free, lambda so_far, more: keeping({*_stops(so_far.solution), *more}))


def _stops(solution: Solution) -> set[int]:
    return {stop for route in solution for leg in route for stop in leg}
