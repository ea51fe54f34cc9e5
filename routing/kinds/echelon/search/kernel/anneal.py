"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import TRUCKS, VANS, Kernel
from routing.kinds.echelon.search.kernel.insertion import BROKEN, NO_PLACE, insert
from routing.kinds.echelon.search.kernel.moves import FIXED, move, ruin
from routing.kinds.echelon.search.kernel.times import muster, retime
from routing.kinds.echelon.search.kernel.trips import stowed, tidy_vans
from routing.search.kernel.journal import commit
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import cost_with_absences, count_absence, grow_impatient
from routing.search.kernel.walk import annealer, leave_out, retry, sort_in
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each with its least share. These orders are the rows of the kernel's priorities.
INSERTIONS = {"random": 0.3, "largest": 0.1, "farthest": 0.1, "tightest": 0.1, "soonest": 0.1, "last": 0.05}

_ORDER_NOISE = 0.15  # of priorities, which run from 0 to 1
_KEEP_EMPTY = 0.3  # the chance that trips which lost all their requests stay to the end of the iteration


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    day, totals = kernel.day, kernel.day.totals
    totals.cost = totals.unserved = totals.absence = 0.0
    totals.absent = 0
    for request in range(day.terms.requests):
        if day.routes.stops[request].leg == NOWHERE:
            count_absence(totals, day.requests[request], 1.0)
            leave_out(kernel.walk, request)
    muster(day)
    fits = tidy_vans(day, False) and retime(day) and stowed(day)
    commit(day.routes, day.journal)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    day, control, search, stream, queue = kernel.day, kernel.control, kernel.search, kernel.stream, kernel.walk.pending
    muster(day)
    search.pending, day.terms.trips = retry(kernel.walk, stream, control.retries), day.terms.requests // 2 + 1
    for entry in range(search.pending):
        count_absence(day.totals, day.requests[queue[entry].request], -1.0)
    search.blink = control.reckless_blink if uniform(stream) < control.reckless else control.blink
    search.splitting, search.daring, search.new_trip = (
        uniform(stream) < 0.6,
        uniform(stream) < 0.05,
        uniform(stream) < 0.08,
    )
    search.discount, keep_empty = min(1.0, 0.2 + 1.5 * uniform(stream)), uniform(stream) < _KEEP_EMPTY
    seed = below(stream, day.terms.requests)
    if search.pending > 0 and uniform(stream) < 0.5:  # make room near a request that is left out
        seed = kernel.ruin.neighbours[queue[0].request, below(stream, min(12, day.terms.requests))]
    if not (move(kernel, scope, seed) and (scope == FIXED or tidy_vans(day, True))):
        return search.pending, False
    if scope == FIXED or uniform(stream) < 0.7:
        ruin(kernel, removal, seed)
    if not (tidy_vans(day, keep_empty) and retime(day)):
        return search.pending, False
    for entry in range(search.pending):
        sort_in(queue, entry, kernel.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(stream))
    for entry in range(search.pending):
        about = day.requests[queue[entry].request]
        spare = np.inf if keep_empty else limit - cost_with_absences(day.totals, control)
        outcome = insert(kernel, queue[entry].request, min(spare, control.unserved_price * about.weight))
        if outcome == NO_PLACE:
            count_absence(day.totals, about, 1.0)
        if outcome == BROKEN or (not keep_empty and cost_with_absences(day.totals, control) > limit):
            return search.pending, False
    if not (tidy_vans(day, False) and retime(day)):
        return search.pending, False
    idle = day.levels[TRUCKS].used < day.levels[TRUCKS].least or day.levels[VANS].used < day.levels[VANS].least
    fits = not (idle and day.totals.unserved > 0) and (
        cost_with_absences(day.totals, control) <= limit or day.hold.note.active
    )
    return search.pending, fits and stowed(day) and cost_with_absences(day.totals, control) <= limit


@compiled
def _tidy(kernel: Kernel) -> None:
    grow_impatient(kernel.walk, kernel.day.requests, kernel.control)


anneal = annealer("echelon", cost_with_absences, _propose, _tidy)
