"""The two entry points: `adopt` takes over a plan from Python, and `anneal` improves it for some iterations."""

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, END, Kernel
from routing.kinds.swapbody.search.kernel.insertion import filter_bodies, insert, needs_service
from routing.kinds.swapbody.search.kernel.loads import check_journey, unplan, update_floor
from routing.kinds.swapbody.search.kernel.ruin import ruin
from routing.kinds.swapbody.search.kernel.rules import update_schedule
from routing.kinds.swapbody.search.kernel.times import retime
from routing.kinds.swapbody.search.kernel.transfers import FIXED, first_excess, prune, repair_tows, transfer
from routing.search.kernel.acceptance import draw_move
from routing.search.kernel.compatibility import allows
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.unserved import cost_with_absences, count_absence, list_absent, raise_weights, refund_absent
from routing.search.kernel.walk import adopter, annealer, draw_blink, order_pending, retry_absent, schedule_cost
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

# Each with its least share. These orders are the rows of the kernel's priorities.
INSERTIONS = {"random": 0.2, "largest": 0.15, "farthest": 0.15, "tightest": 0.15, "soonest": 0.05}

_ORDER_NOISE = 0.2  # of priorities, which run from 0 to 1
_ONE_MORE_MOVE = 0.4  # the chance, each time: some transfers pay only together
_TRIES = 4  # for a position that the rules allow


@compiled
def _derive(kernel: Kernel) -> bool:
    """Compute everything from freshly linked stops; return whether the plan is feasible but for the list schedule."""
    state, totals, stops, legs = kernel.state, kernel.state.totals, kernel.state.routes.stops, kernel.state.routes.legs
    totals.cost = totals.penalty = totals.lateness = 0.0
    totals.couplings = 0
    for index in range(len(legs)):
        legs[index].distance = legs[index].loaded = 0.0
    list_absent(state.routes, kernel.walk, state.requests)
    for request in range(len(state.requests)):
        info = state.requests[request]
        if stops[request].leg != NOWHERE and info.body != NOWHERE:
            legs[state.params.vessels + info.body].loaded += info.load
    fits = retime(state) and first_excess(state) == NOWHERE
    state.params.mark += 1
    for body in range(len(state.bodies)):
        fits = fits and check_journey(state, body) and update_floor(state, body)
    for index in range(state.params.services):
        if stops[index].leg != NOWHERE:
            filter_bodies(state.routes, state.compatibility, index, True)
            fits &= stops[index].mark == state.params.mark and allows(state.compatibility, stops[index].body)
    for stay in range(state.params.services, len(stops) - 2 * len(legs), 4):
        totals.couplings += int(stops[stay].leg != NOWHERE) + int(stops[stay + ATTACH].leg != NOWHERE)
        fits &= not (needs_service(state, stay) and stops[stay + BEGIN].next == stay + END)
    if fits:
        update_schedule(state, kernel.rules)
    return fits


@compiled
def _objective(totals: Record, control: Record) -> float:
    extras = control.coupling_price * totals.couplings + control.operating_price * totals.operating
    return cost_with_absences(totals, control) + extras


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> bool:
    state, control, search, walk = kernel.state, kernel.control, kernel.search, kernel.walk
    for index in range(len(state.routes.legs)):  # a delay spreads to them all
        touch(state.routes, state.journal, index)
    retry_absent(walk, kernel.rng, control.retries)
    refund_absent(walk, state.requests, walk.step.pending)
    search.stuck, near = False, NOWHERE
    while scope != FIXED and state.params.transfers and not search.stuck:
        moved = transfer(kernel, scope)
        near = near if moved == NOWHERE else moved
        scope = draw_move(walk.scopes, kernel.rng) if uniform(kernel.rng) < _ONE_MORE_MOVE else FIXED
    if search.stuck:
        return False
    ruin(kernel, removal, near)
    if (near != NOWHERE and not repair_tows(kernel)) or not retime(state) or not _recreate(kernel, insertion, limit):
        return False
    fits = prune(kernel) and retime(state)
    for body in range(len(state.bodies)):
        fits = fits and update_floor(state, body)
    if not fits or state.totals.cost > control.ceiling:
        return False
    spare = limit - _objective(state.totals, control)
    if spare >= 0:
        update_schedule(state, kernel.rules)
    return spare >= 0 and schedule_cost(state.totals, control) <= spare


@compiled
def _recreate(kernel: Kernel, insertion: int, limit: float) -> bool:
    """Insert the pending requests; give up once the result cannot be within `limit`."""
    state, control, rng, search, walk = kernel.state, kernel.control, kernel.rng, kernel.search, kernel.walk
    order_pending(walk, rng, kernel.priorities, insertion, _ORDER_NOISE)
    search.blink = draw_blink(control, rng)
    search.holding = 2 * uniform(rng) * control.holding_price
    search.delay = 2 * uniform(rng) * control.delay_price
    checked, bold = uniform(rng) < control.rule_test_share, uniform(rng) < 0.5
    if checked:
        update_schedule(state, kernel.rules)
    for entry in range(walk.step.pending):
        request = walk.pending[entry].request
        bound = limit - _objective(state.totals, control) + state.params.shortcut
        # A request that is not worth a detour by itself may be so together with others.
        bound = bound if bold else min(bound, state.requests[request].penalty)
        if not (_insert_checked(kernel, request, bound) if checked else insert(kernel, request, bound)):
            count_absence(state.totals, state.requests[request], 1.0)
            if _objective(state.totals, control) > limit:
                return False
    return True


@compiled
def _insert_checked(kernel: Kernel, request: int, bound: float) -> bool:
    """Insert a request only where the list schedule gets no later."""
    state, search, blink, lateness = kernel.state, kernel.search, kernel.search.blink, kernel.state.totals.lateness
    placed = False
    for _ in range(_TRIES):
        if not placed and insert(kernel, request, bound):
            update_schedule(state, kernel.rules)
            placed = state.totals.lateness <= lateness
            if not placed:
                unplan(state, request)
                retime(state)
                state.totals.lateness = lateness
        search.blink = 0.5
    search.blink = blink
    return placed


adopt = adopter("swapbody", _derive)
anneal = annealer("swapbody", _objective, _propose, raise_weights)
