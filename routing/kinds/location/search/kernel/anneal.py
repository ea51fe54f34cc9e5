"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.location.search.kernel.arrays import VANS, Day, Kernel
from routing.kinds.location.search.kernel.moves import FAILED, drop_empty_visits, move, open_satellite
from routing.kinds.location.search.kernel.trucks import carry, survey, truck_fits
from routing.kinds.location.search.kernel.vans import evict, insert, settle
from routing.search.kernel.journal import commit, touch
from routing.search.kernel.legs import NOWHERE, refresh
from routing.search.kernel.loading import restow
from routing.search.kernel.removal import RANDOM, RELATED_IN_SPACE, choose_ranked, choose_strings
from routing.search.kernel.unserved import cost_with_absences, count_absence, grow_impatient
from routing.search.kernel.walk import annealer, leave_out, retry, sort_in, timetable_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

# Each with its least share. The orders of insertion are the rows of the kernel's priorities.
REMOVALS = {"strings": 0.7, "related": 0.1, "random": 0.02}
INSERTIONS = {"random": 0.3, "largest": 0.25, "farthest": 0.15, "nearest": 0.05}
STRINGS, RELATED, AT_RANDOM = range(len(REMOVALS))

_ORDER_NOISE = 0.15  # of priorities, which run from 0 to 1
_NEW_VAN = 0.03  # the chance that the first customer gets one, which no single customer would be worth


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit, but for overloads that have a price."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    day, totals, stops, legs = kernel.day, kernel.day.totals, kernel.day.routes.stops, kernel.day.routes.legs
    totals.cost = totals.trunk = totals.unserved = totals.absence = 0.0
    totals.absent, totals.horizon, fits = 0, day.terms.trucks, True
    for index in range(len(legs)):
        leg = touch(day.routes, day.journal, index)
        refresh(day.routes, leg)
        if index >= day.terms.trucks and leg.size > 0:
            totals.cost, totals.horizon = totals.cost + day.levels[VANS].fixed_cost + leg.distance, index + 1
            fits &= leg.room >= 0
        fits &= leg.distance < day.terms.no_road
    for customer in range(day.terms.customers):
        if stops[customer].leg == NOWHERE:
            count_absence(totals, day.requests[customer], 1.0)
            leave_out(kernel.walk, customer)
        else:
            carry(day, customer, stops[customer].link, 1)
            legs[stops[customer].leg].area += stops[customer].area
    survey(day)
    fits &= _stowed(day, False) & _stowed(day, True)
    commit(day.routes, day.journal)
    return fits


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    day, control, search, stream, queue = kernel.day, kernel.control, kernel.search, kernel.stream, kernel.walk.pending
    survey(day)
    search.pending, search.forced = retry(kernel.walk, stream, control.retries), NOWHERE
    search.free = search.barred = NOWHERE
    search.blink = control.reckless_blink if uniform(stream) < control.reckless else control.blink
    limit, retried = limit if control.opens == control.closes else np.inf, search.pending
    near = move(kernel, scope)
    control.opens = control.closes = NOWHERE
    if near == FAILED:
        return search.pending, False
    for entry in range(retried):
        count_absence(day.totals, day.requests[queue[entry].request], -1.0)
    _ruin(kernel, removal, below(stream, day.terms.customers) if near == NOWHERE else near)
    for entry in range(search.pending):
        sort_in(queue, entry, kernel.priorities[insertion, queue[entry].request] + _ORDER_NOISE * uniform(stream))
    for entry in range(search.pending):
        customer = queue[entry].request
        bound = min(
            limit - cost_with_absences(day.totals, control), control.unserved_price * day.requests[customer].weight
        )
        if not insert(kernel, customer, bound) and not (retried > 0 and _serve_anew(kernel, customer, bound)):
            count_absence(day.totals, day.requests[customer], 1.0)
            if cost_with_absences(day.totals, control) > limit:
                return search.pending, False
    drop_empty_visits(day, NOWHERE)
    fits = (
        _stowed(day, False) and cost_with_absences(day.totals, control) + timetable_cost(day.totals, control) <= limit
    )
    return search.pending, fits and _stowed(day, True)


@compiled
def _ruin(kernel: Kernel, removal: int, seed: int) -> None:
    day, stream, size = kernel.day, kernel.stream, 1 + below(kernel.stream, kernel.control.most_legs)
    if removal == STRINGS:
        count = choose_strings(day.routes, kernel.ruin, stream, seed, size)
    else:
        count = choose_ranked(
            day.routes, kernel.ruin, stream, RELATED_IN_SPACE if removal == RELATED else RANDOM, seed, 3 * size
        )
    if day.routes.stops[seed].leg != NOWHERE and kernel.search.forced == NOWHERE and uniform(stream) < _NEW_VAN:
        kernel.search.forced = day.routes.legs[day.routes.stops[seed].leg].base
    for entry in range(count):
        evict(kernel, kernel.ruin.chosen[entry])
    for entry in range(day.journal.tally.legs):
        if day.journal.touched[entry] >= day.terms.trucks:
            settle(day, day.routes.legs[day.journal.touched[entry]])
    survey(day)


@compiled
def _serve_anew(kernel: Kernel, customer: int, bound: float) -> bool:
    """From a satellite that is opened for the purpose."""
    satellite, load = below(kernel.stream, kernel.day.terms.satellites), kernel.day.routes.stops[customer].load
    return (
        kernel.day.facilities[satellite].uses == 0
        and open_satellite(kernel, satellite, load)
        and insert(kernel, customer, bound)
    )


@compiled
def _stowed(day: Day, trucks: bool) -> bool:
    fits = True
    for entry in range(day.journal.tally.legs * day.hold.note.active):
        index = day.journal.touched[entry]
        if fits and index < day.terms.trucks and trucks:
            fits = truck_fits(day, index)
        elif fits and index >= day.terms.trucks and not trucks:
            fits = restow(day.hold, day.routes, day.routes.legs[index], day.totals)
    return fits


@compiled
def _tidy(kernel: Kernel) -> None:
    day, stops = kernel.day, kernel.day.routes.stops
    grow_impatient(kernel.walk, day.requests, kernel.control)
    for entry in range(day.totals.absent):  # undoing a move restores only the stops that were planned
        stops[kernel.walk.left_out[entry]].link = NOWHERE
    while day.totals.horizon > day.terms.trucks and day.routes.legs[day.totals.horizon - 1].size == 0:
        day.totals.horizon -= 1


anneal = annealer("location", cost_with_absences, _propose, _tidy)
