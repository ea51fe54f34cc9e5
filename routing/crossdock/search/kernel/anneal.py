"""The two entry points of the kernel: adopt a plan, and improve it for some iterations."""

import numpy as np

from routing.crossdock.search.kernel.dock import dock_work_changed, door_lateness, touched_legs_fit
from routing.crossdock.search.kernel.edits import count_transfer, settle
from routing.crossdock.search.kernel.recreate import absence, objective, recreate
from routing.crossdock.search.kernel.ruin import ruin
from routing.crossdock.search.kernel.state import Kernel, Snapshot
from routing.kernel.acceptance import allowance, spin
from routing.kernel.journal import commit, roll_back, touch
from routing.kernel.legs import NOWHERE, SLACK, refresh
from routing.kernel.random import below, uniform
from routing.kernel.removal import remember
from scheduling.jit import Record, compiled

_REMEMBER_EVERY = 128
_GREATEST_GAIN = 5.0  # in temperatures
_OVERHEAD = 3  # of an iteration, in insertions evaluated


@compiled
def adopt(kernel: Kernel) -> bool:
    """Derive everything from freshly linked stops; return whether they fit given unlimited doors."""
    return _derive(kernel)  # numba would compile a second copy of each function that an entry point calls


@compiled
def _derive(kernel: Kernel) -> bool:
    day = kernel.day
    totals, legs = day.totals, day.routes.legs
    totals.cost = totals.transferred = totals.lateness = totals.unserved = 0.0
    for index in range(len(legs)):
        refresh(day.routes, touch(day.routes, day.journal, index))
    for vehicle in range(day.terms.vehicles):
        if legs[2 * vehicle].size + legs[2 * vehicle + 1].size > 0:
            totals.cost += day.terms.fixed_cost + legs[2 * vehicle].distance + legs[2 * vehicle + 1].distance
            totals.horizon = vehicle + 1
    count = 0
    for request in range(day.terms.requests):
        count_transfer(day, request, 1)
        if day.routes.stops[request].leg == NOWHERE:
            totals.unserved += absence(day, request)
            kernel.left_out[count] = request
            count += 1
    kernel.left_out[count] = NOWHERE
    fits = touched_legs_fit(day)
    commit(day.routes, day.journal)
    if day.terms.doors_limited and fits:
        day.totals.lateness = door_lateness(day, kernel.shop, np.inf)
    return fits


@compiled
def anneal(kernel: Kernel) -> None:
    day, control, stream = kernel.day, kernel.control, kernel.stream
    for iteration in range(control.iterations):
        kernel.before[0] = day.totals
        work, was = control.work, _energy(day.totals, control)
        removal, scope = spin(kernel.removals, stream), spin(kernel.scopes, stream)
        insertion, limit = spin(kernel.insertions, stream), was + allowance(control.temperature, stream)
        pending, accepted = _propose(kernel, removal, scope, insertion, limit)
        if accepted:
            _keep(kernel, pending)
        else:
            _discard(kernel)
        # Capped, so that one windfall does not decide the shares for a long time.
        gain = min(max(0.0, kernel.before[0].cost - day.totals.cost), _GREATEST_GAIN * control.temperature)
        for move in (kernel.removals[removal], kernel.insertions[insertion], kernel.scopes[scope]):
            move.gain += gain
            move.work += control.work - work + _OVERHEAD
        control.punctual += day.totals.lateness == 0
        if iteration % _REMEMBER_EVERY == 0:
            remember(day.routes, kernel.ruin, was)


@compiled
def _energy(totals: Record, control: Record) -> float:
    return objective(totals, control) + control.lateness_price * totals.lateness


@compiled
def _propose(kernel: Kernel, removal: int, scope: int, insertion: int, limit: float) -> tuple[int, bool]:
    """Change the plan; return how many requests moved, and whether the result is within `limit`."""
    day, control, stream = kernel.day, kernel.control, kernel.stream
    pending = 0
    while kernel.left_out[pending] != NOWHERE:
        kernel.bench.pending[pending].request = kernel.left_out[pending]
        pending += 1
    day.totals.unserved = 0.0
    kernel.bench.search.blink = control.reckless_blink if uniform(stream) < control.reckless else control.blink
    request = below(stream, day.terms.requests)
    pending = ruin(kernel, removal, request + scope % 2 * day.terms.requests, 1 + scope // 2, pending)
    for entry in range(day.journal.tally.legs):
        settle(day, day.journal.touched[entry])
    if not recreate(kernel, insertion, pending, limit):
        return pending, False
    spare = limit - objective(day.totals, control)
    if spare < 0 or not touched_legs_fit(day):
        return pending, False
    if day.terms.doors_limited and dock_work_changed(day):
        day.totals.lateness = door_lateness(day, kernel.shop, spare / control.lateness_price)
    return pending, control.lateness_price * day.totals.lateness <= spare


@compiled
def _keep(kernel: Kernel, pending: int) -> None:
    day, totals = kernel.day, kernel.day.totals
    commit(day.routes, day.journal)
    count = 0
    for entry in range(pending):
        request = kernel.bench.pending[entry].request
        if day.routes.stops[request].leg == NOWHERE:
            kernel.left_out[count] = request
            count += 1
    kernel.left_out[count] = NOWHERE
    legs = day.routes.legs
    while totals.horizon > 0 and legs[2 * totals.horizon - 2].size + legs[2 * totals.horizon - 1].size == 0:
        totals.horizon -= 1

    best = kernel.best.score
    if totals.unserved < best.unserved - SLACK or (
        totals.unserved < best.unserved + SLACK and totals.cost < best.cost - 1e-7
    ):
        if totals.lateness == 0:
            _photograph(kernel, kernel.best)
        elif totals.lateness < kernel.hopeful.score.lateness and count == 0:
            _photograph(kernel, kernel.hopeful)


@compiled
def _photograph(kernel: Kernel, snapshot: Snapshot) -> None:
    totals, score = kernel.day.totals, snapshot.score
    score.cost, score.unserved, score.lateness = totals.cost, totals.unserved, totals.lateness
    score.horizon = totals.horizon
    for stop in range(len(snapshot.following)):
        snapshot.following[stop] = kernel.day.routes.stops[stop].next


@compiled
def _discard(kernel: Kernel) -> None:
    day, before = kernel.day, kernel.before[0]
    roll_back(day.routes, day.journal)
    entry = 0
    while kernel.left_out[entry] != NOWHERE:
        day.routes.stops[kernel.left_out[entry]].leg = NOWHERE
        day.routes.stops[kernel.left_out[entry] + day.terms.requests].leg = NOWHERE
        entry += 1
    totals = day.totals
    totals.cost, totals.transferred, totals.lateness = before.cost, before.transferred, before.lateness
    totals.tolls = before.tolls
    totals.unserved, totals.horizon = before.unserved, before.horizon
