"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, END, Kernel
from routing.kinds.swapbody.search.kernel.insertion import insert, needs_service, survey
from routing.kinds.swapbody.search.kernel.loads import follow, stow, unplan
from routing.kinds.swapbody.search.kernel.ruin import ruin
from routing.kinds.swapbody.search.kernel.rules import timetable
from routing.kinds.swapbody.search.kernel.times import retime
from routing.kinds.swapbody.search.kernel.transfers import FIXED, first_excess, prune, settle, transfer
from routing.search.kernel.acceptance import spin
from routing.search.kernel.compatibility import allows
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import cost_with_absences, count_absence, raise_absence_weights
from routing.search.kernel.walk import annealer, leave_out, retry, sort_in, timetable_cost
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

# Each with its least share. These orders are the rows of the kernel's priorities.
INSERTIONS = {"random": 0.2, "largest": 0.15, "farthest": 0.15, "tightest": 0.15, "soonest": 0.05}

_ORDER_NOISE = 0.2  # of priorities, which run from 0 to 1
_ONE_MORE_MOVE = 0.4  # the chance, each time: some transfers pay only together
_TRIES = 4  # for a position that the rules allow


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit but for the timetable."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    state, totals, stops, legs = kernel.state, kernel.state.totals, kernel.state.routes.stops, kernel.state.routes.legs
    totals.cost = totals.penalty = totals.lateness = totals.unserved = totals.absence = 0.0
    totals.absent = totals.couplings = 0
    for index in range(len(legs)):
        legs[index].distance = legs[index].loaded = 0.0
    for request in range(len(state.requests)):
        about = state.requests[request]
        if stops[request].leg == NOWHERE:
            count_absence(totals, about, 1.0)
            leave_out(kernel.walk, request)
        elif about.body != NOWHERE:
            legs[state.params.vessels + about.body].loaded += about.load
    fits = retime(state) and first_excess(state) == NOWHERE
    state.params.mark += 1
    for body in range(len(state.bodies)):
        fits = fits and follow(state, body) and stow(state, body)
    for index in range(state.params.services):
        if stops[index].leg != NOWHERE:
            survey(state.routes, state.compatibility, index, True)
            fits &= stops[index].mark == state.params.mark and allows(state.compatibility, stops[index].body)
    for stay in range(state.params.services, len(stops) - 2 * len(legs), 4):
        totals.couplings += int(stops[stay].leg != NOWHERE) + int(stops[stay + ATTACH].leg != NOWHERE)
        fits &= not (needs_service(state, stay) and stops[stay + BEGIN].next == stay + END)
    if fits:
        timetable(state, kernel.rules)
    return fits


@compiled
def _objective(totals: Record, control: Record) -> float:
    extras = control.coupling_price * totals.couplings + control.operating_price * totals.operating
    return cost_with_absences(totals, control) + extras


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    state, control, search, queue = kernel.state, kernel.control, kernel.search, kernel.walk.pending
    for index in range(len(state.routes.legs)):  # a delay spreads to them all
        touch(state.routes, state.journal, index)
    search.pending, search.stuck, near = retry(kernel.walk, kernel.rng, control.retries), False, NOWHERE
    for entry in range(search.pending):
        count_absence(state.totals, state.requests[queue[entry].request], -1.0)
    while scope != FIXED and state.params.transfers and not search.stuck:
        moved = transfer(kernel, scope)
        near = near if moved == NOWHERE else moved
        scope = spin(kernel.walk.scopes, kernel.rng) if uniform(kernel.rng) < _ONE_MORE_MOVE else FIXED
    if search.stuck:
        return search.pending, False
    ruin(kernel, removal, near)
    if (near != NOWHERE and not settle(kernel)) or not retime(state) or not _recreate(kernel, insertion, limit):
        return search.pending, False
    fits = prune(kernel) and retime(state)
    for body in range(len(state.bodies)):
        fits = fits and stow(state, body)
    if not fits or state.totals.cost > control.ceiling:
        return search.pending, False
    spare = limit - _objective(state.totals, control)
    if spare >= 0:
        timetable(state, kernel.rules)
    return search.pending, spare >= 0 and timetable_cost(state.totals, control) <= spare


@compiled
def _recreate(kernel: Kernel, insertion: int, limit: float) -> bool:
    """Insert the pending requests; give up once the result cannot be within `limit`."""
    state, control, rng, search, queue = kernel.state, kernel.control, kernel.rng, kernel.search, kernel.walk.pending
    for entry in range(search.pending):
        sort_in(queue, entry, kernel.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(rng))
    search.blink = control.reckless_blink if uniform(rng) < control.reckless else control.blink
    search.holding = 2 * uniform(rng) * control.holding_price
    search.delay = 2 * uniform(rng) * control.delay_price
    careful, bold = uniform(rng) < control.careful, uniform(rng) < 0.5
    if careful:
        timetable(state, kernel.rules)
    for entry in range(search.pending):
        request = queue[entry].request
        bound = limit - _objective(state.totals, control) + state.params.shortcut
        # A request that is not worth a detour by itself may be so together with others.
        bound = bound if bold else min(bound, state.requests[request].penalty)
        if not (_insert_carefully(kernel, request, bound) if careful else insert(kernel, request, bound)):
            count_absence(state.totals, state.requests[request], 1.0)
            if _objective(state.totals, control) > limit:
                return False
    return True


@compiled
def _insert_carefully(kernel: Kernel, request: int, bound: float) -> bool:
    """Only where the timetable gets no later."""
    state, search, blink, lateness = kernel.state, kernel.search, kernel.search.blink, kernel.state.totals.lateness
    placed = False
    for _ in range(_TRIES):
        if not placed and insert(kernel, request, bound):
            timetable(state, kernel.rules)
            placed = state.totals.lateness <= lateness
            if not placed:
                unplan(state, request)
                retime(state)
                state.totals.lateness = lateness
        search.blink = 0.5
    search.blink = blink
    return placed


@compiled
def _tidy(kernel: Kernel) -> None:
    raise_absence_weights(kernel.walk, kernel.state.requests, kernel.control)


anneal = annealer("swapbody", _objective, _propose, _tidy)
