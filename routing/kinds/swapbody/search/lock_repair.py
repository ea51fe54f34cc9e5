"""Where only one end of a request is locked and the other no longer fits, find it a new place on its route."""

from collections.abc import Iterator

import numpy as np

from routing.kinds.swapbody.search.tables import Trips
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.construction import depth_first


def repaired(workspace: SwapBodyWorkspace) -> Trips:
    """The trips of the warm start or, if those with a lock no longer fit, new ones for these requests alone."""
    tables, trips, request_of = workspace.tables, workspace.warm_start.solution, workspace.request_of
    locked = set(map(request_of, workspace.locked_stops)) - {NOWHERE}
    if not locked or workspace.load(trips) or workspace.load(core := workspace.only(trips, locked)):
        return trips
    unlocked = SwapBodyWorkspace(tables, np.random.default_rng(0))
    steps = (step for trip in core for step in trip.steps if step.stop not in workspace.locked_stops)
    loose = [step.stop for step in steps if request_of(step.stop) in locked]

    def ways(so_far: Trips, stop: int) -> Iterator[Trips]:
        """The stop passes neither the other end of its request nor a coupling of its body."""
        done = set(map(request_of, range(tables.services))) - set(map(request_of, loose[loose.index(stop) + 1 :]))
        trip, old, step = next((t, at, s) for t in so_far for at, s in enumerate(t.steps) if s.stop == stop)
        rest = trip.steps[:old] + trip.steps[old + 1 :]
        for at in sorted(range(len(trip.steps)), key=lambda at: abs(at - old)):
            passed = rest[min(at, old) : max(at, old)]
            if not any(s.body == step.body and request_of(s.stop) in (NOWHERE, request_of(stop)) for s in passed):
                moved = trip._replace(steps=(*rest[:at], step, *rest[at:]))
                new = tuple(moved if other is trip else other for other in so_far)
                if unlocked.load(unlocked.only(new, done)):
                    yield new

    return depth_first(core, loose, ways) or trips
