"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import Day, Kernel
from routing.kinds.crossdock.search.kernel.dock import touched_legs_fit
from routing.kinds.crossdock.search.kernel.edits import count_transfer, settle
from routing.kinds.crossdock.search.kernel.exchange import exchange
from routing.kinds.crossdock.search.kernel.recreate import absence, objective, recreate
from routing.kinds.crossdock.search.kernel.ruin import EXCHANGE, ruin
from routing.kinds.crossdock.search.kernel.rules import timetable
from routing.kinds.crossdock.search.kernel.shortlist import seek_idle
from routing.search.kernel.journal import commit, touch
from routing.search.kernel.legs import NOWHERE, refresh
from routing.search.kernel.loading import restow
from routing.search.kernel.walk import annealer, leave_out, retry, timetable_cost
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform

_RETRIES = 32  # of the requests that are left out, so that the length of an iteration stays bounded
_CALM = 0.3  # of its allowance, which an exchange gives up: unlike a repair, it does not seek the cheapest way


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit given unlimited doors."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    day = kernel.day
    totals, legs = day.totals, day.routes.legs
    totals.cost = totals.transferred = totals.lateness = totals.penalty = 0.0
    totals.horizon = 0
    for index in range(len(legs)):
        refresh(day.routes, touch(day.routes, day.journal, index))
    for vehicle in range(day.terms.vehicles):
        if legs[2 * vehicle].size + legs[2 * vehicle + 1].size > 0:
            totals.cost += day.terms.fixed_cost + legs[2 * vehicle].distance + legs[2 * vehicle + 1].distance
            totals.horizon = vehicle + 1
    for request in range(day.terms.requests):
        count_transfer(day, request, 1)
    _list_absent(kernel)
    fits = _stowed(day) and touched_legs_fit(day)
    if fits:
        timetable(kernel, kernel.rules, np.inf, True)
    commit(day.routes, day.journal)
    return fits


@compiled
def _list_absent(kernel: Kernel) -> None:
    """The requests that lack an end, or both."""
    day, stops = kernel.day, kernel.day.routes.stops
    day.totals.unserved, day.totals.absent = 0.0, 0
    for request in range(day.terms.requests):
        if NOWHERE in (stops[request].leg, stops[request + day.terms.requests].leg):
            day.totals.unserved += absence(day, request)
            leave_out(kernel.walk, request)


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    """Change the plan; return how many requests moved, and whether the result is within `limit`."""
    day, control, stream = kernel.day, kernel.control, kernel.stream
    pending = retry(kernel.walk, stream, _RETRIES)
    day.totals.unserved = 0.0
    for entry in range(day.totals.absent):
        day.totals.unserved += absence(day, kernel.walk.left_out[entry])
    kernel.bench.search.blink = control.reckless_blink if uniform(stream) < control.reckless else control.blink
    side, both_ends = scope % 2, scope >= 2
    if removal == EXCHANGE:
        limit -= _CALM * (limit - kernel.walk.step.was)
        if not exchange(kernel, side, both_ends or not day.terms.transfers_allowed, limit - kernel.walk.step.was):
            return pending, False
    else:
        seed = below(stream, day.terms.requests) + side * day.terms.requests
        pending = ruin(kernel, removal, seed, 1 + both_ends, pending)
        for entry in range(day.journal.tally.legs):
            settle(day, day.journal.touched[entry])
    if not (recreate(kernel, insertion, pending, limit) and _stowed(day)):
        return pending, False
    spare = limit - objective(day.totals, control)
    if spare < 0 or not touched_legs_fit(day):
        return pending, False
    timetable(kernel, kernel.rules, spare / control.lateness_price, False)
    return pending, timetable_cost(day.totals, control) <= spare


@compiled
def _stowed(day: Day) -> bool:
    fits = True
    for entry in range(day.journal.tally.legs * day.hold.note.active):
        fits = fits and restow(day.hold, day.routes, day.routes.legs[day.journal.touched[entry]], day.totals)
    return fits


@compiled
def _tidy(kernel: Kernel) -> None:
    totals, legs = kernel.day.totals, kernel.day.routes.legs
    while totals.horizon > 0 and legs[2 * totals.horizon - 2].size + legs[2 * totals.horizon - 1].size == 0:
        totals.horizon -= 1
    kernel.bench.search.idle = seek_idle(kernel.day, kernel.bench.search.idle)
    if kernel.control.mending:  # the walk takes a request for served if its pickup is planned
        _list_absent(kernel)


anneal = annealer("crossdock", objective, _propose, _tidy)
