"""Where only one end of a request is locked and the other no longer fits, find it a new place on its route."""

from collections.abc import Iterator

import numpy as np

from routing.kinds.swapbody.search.tables import Solution
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.construction import depth_first


def repaired(workspace: SwapBodyWorkspace) -> Solution:
    """The routes of the warm start or, if those with a lock no longer fit, new ones for these requests alone."""
    tables, solution, request_of = workspace.tables, workspace.warm_start.solution, workspace.request_of
    locked = set(map(request_of, workspace.locked_stops)) - {NOWHERE}
    if not locked or workspace.load(solution) or workspace.load(core := workspace.only(solution, locked)):
        return solution
    unlocked = SwapBodyWorkspace(tables, np.random.default_rng(0))
    steps = (step for route in core for step in route.steps if step.stop not in workspace.locked_stops)
    movable = [step.stop for step in steps if request_of(step.stop) in locked]

    def options(so_far: Solution, stop: int) -> Iterator[Solution]:
        """The stop passes neither the other end of its request nor a coupling of its body."""
        done = set(map(request_of, range(tables.services))) - set(map(request_of, movable[movable.index(stop) + 1 :]))
        route, old, step = next((r, at, s) for r in so_far for at, s in enumerate(r.steps) if s.stop == stop)
        rest = route.steps[:old] + route.steps[old + 1 :]
        for at in sorted(range(len(route.steps)), key=lambda at: abs(at - old)):
            passed = rest[min(at, old) : max(at, old)]
            if not any(s.body == step.body and request_of(s.stop) in (NOWHERE, request_of(stop)) for s in passed):
                moved = route._replace(steps=(*rest[:at], step, *rest[at:]))
                new = tuple(moved if other is route else other for other in so_far)
                if unlocked.load(unlocked.only(new, done)):
                    yield new

    return depth_first(core, movable, options) or solution
