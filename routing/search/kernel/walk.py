"""The annealing loop that every kernel runs: propose a change, then keep it or undo it.

A kind's kernel is a tuple with a `state` (its `routes`, `journal` and `totals`), a `walk`, a `ruin`, a
`control` and a `rng`. A request is known by the number of its first stop.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.acceptance import allowance, new_wheel, spin
from routing.search.kernel.journal import any_reordered, commit, roll_back
from routing.search.kernel.legs import NOWHERE, SLACK, Routes
from routing.search.kernel.removal import remember
from scheduling.compiled.jit import Record, Table, compiled, single, table
from scheduling.compiled.rng import below

TOTALS = [  # a problem kind may append fields to this and to CONTROL
    ("cost", "f8"),
    ("penalty", "f8"),  # of soft rules in the quick timetable; on top of the cost
    ("lateness", "f8"),  # of the quick timetable; a plan is feasible only without any
    ("unserved", "f8"),  # a measure of the required requests that are left out
    ("absence", "f8"),  # their weights; see absence.py
    ("absent", "i8"),  # the length of `left_out`
]
CONTROL = [  # set from Python between slices
    ("iterations", "i8"),
    ("temperature", "f8"),
    ("lateness_price", "f8"),
    ("unserved_price", "f8"),
    ("blink", "f8"),
    ("reckless", "f8"),
    ("reckless_blink", "f8"),
    ("most_legs", "i8"),
    ("retries", "i8"),
    ("impatience", "f8"),  # the weight that an absence gains in an iteration
    ("pausing", "?"),  # return before keeping a change, so that Python may overrule it
    ("work", "i8"),  # counted by the kernel: insertions evaluated
    ("punctual", "i8"),  # iterations that ended with no lateness
]
STEP = [  # the iteration under way
    ("number", "i8"),
    ("removal", "i8"),
    ("scope", "i8"),
    ("insertion", "i8"),
    ("work", "i8"),  # the count, and the plan's worth to the search, when it began
    ("was", "f8"),
    ("pending", "i8"),
    ("accepted", "?"),
    ("paused", "?"),
]
PENDING = [("request", "i8"), ("priority", "f8")]
NOW, BEFORE, BEST, NEAR_MISS = range(4)  # rows of the ledger

_REMEMBER_EVERY = 128
_GREATEST_GAIN = 5.0  # in temperatures
_OVERHEAD = 3  # of an iteration, in insertions evaluated


class Walk(NamedTuple):
    totals: Table  # (4,) of totals
    best: Table  # the stops of the best plan
    near_miss: Table  # and of one that is cheaper, but for a little lateness or for its penalty
    pending: Table  # (requests,): those that this iteration inserts
    left_out: NDArray[np.int64]  # (requests,)
    step: Record
    removals: Table  # roulette wheels
    insertions: Table
    scopes: Table


def new_walk(routes: Routes, requests: int, totals: list[tuple[str, str]], *moves: Mapping[str, float]) -> Walk:
    """`moves` are the removals, the insertions and the scopes, each with its least share."""
    wheels = (new_wheel(list(shares.values())) for shares in moves)
    queues = table(requests, PENDING), np.zeros(requests, np.int64)
    return Walk(table(4, TOTALS + totals), routes.stops.copy(), routes.stops.copy(), *queues, single(STEP), *wheels)


def annealer(
    kind: str,
    objective: Callable[[Record, Record], float],
    propose: Callable[[Any, int, int, int, float], tuple[int, bool]],
    tidy: Callable[[Any], None],
) -> Callable[[Any], None]:
    """The compiled entry point that runs until its step's number is `control.iterations`.

    `objective(totals, control)` is what the search minimises, apart from the timetable.
    `propose(kernel, removal, scope, insertion, limit)` changes the plan, and returns how many requests
    were pending and whether the result is within `limit`. `tidy` runs at the end of each iteration.
    """

    def anneal(kernel: Any) -> None:
        walk, totals, control, step = kernel.walk, kernel.state.totals, kernel.control, kernel.walk.step
        while step.number < control.iterations:
            if not step.paused:
                walk.totals[BEFORE] = totals
                step.work, step.was = control.work, objective(totals, control) + timetable_cost(totals, control)
                step.removal, step.scope = spin(walk.removals, kernel.rng), spin(walk.scopes, kernel.rng)
                step.insertion = spin(walk.insertions, kernel.rng)
                limit = step.was + allowance(control.temperature, kernel.rng)
                step.pending, step.accepted = propose(kernel, step.removal, step.scope, step.insertion, limit)
                if step.accepted and control.pausing and any_reordered(kernel.state.routes, kernel.state.journal):
                    step.paused = True
                    return
            _conclude(kernel)
            tidy(kernel)

    anneal.__name__ = f"anneal_{kind}"
    return compiled(anneal)


@compiled
def timetable_cost(totals: Record, control: Record) -> float:
    return totals.penalty + control.lateness_price * totals.lateness


@compiled
def retry(walk: Walk, rng: Record, most: int) -> int:
    """Make up to `most` of the requests that are left out pending again; return how many."""
    totals, left_out = walk.totals[NOW], walk.left_out
    count = min(most, totals.absent)
    resting = totals.absent - count
    for drawn_before in range(count if resting else 0):
        end = totals.absent - 1 - drawn_before
        drawn = below(rng, end + 1)
        left_out[drawn], left_out[end] = left_out[end], left_out[drawn]
    for entry in range(count):
        walk.pending[entry].request = left_out[resting + entry]
    totals.absent = resting
    return count


@compiled
def sort_in(pending: Table, entry: int, priority: float) -> None:
    """Move `entry` up among those before it, which are in order of falling priority."""
    request, slot = pending[entry].request, entry
    while slot > 0 and pending[slot - 1].priority < priority:
        pending[slot] = pending[slot - 1]
        slot -= 1
    pending[slot].request, pending[slot].priority = request, priority


@compiled
def leave_out(walk: Walk, request: int) -> None:
    walk.left_out[walk.totals[NOW].absent] = request
    walk.totals[NOW].absent += 1


@compiled
def _conclude(kernel: Any) -> None:
    walk, totals, control, step = kernel.walk, kernel.state.totals, kernel.control, kernel.walk.step
    if step.accepted:
        _keep(kernel, step.pending)
    else:
        roll_back(kernel.state.routes, kernel.state.journal)
        walk.totals[NOW] = walk.totals[BEFORE]
    # Capped, so that one windfall does not decide the shares for a long time.
    gain = min(max(0.0, walk.totals[BEFORE].cost - totals.cost), _GREATEST_GAIN * control.temperature)
    for move in (walk.removals[step.removal], walk.insertions[step.insertion], walk.scopes[step.scope]):
        move.gain += gain
        move.work += control.work - step.work + _OVERHEAD
    control.punctual += totals.lateness == 0
    if step.number % _REMEMBER_EVERY == 0 and len(kernel.ruin.history):
        remember(kernel.state.routes, kernel.ruin, step.was)
    step.number, step.paused = step.number + 1, False


@compiled
def _keep(kernel: Any, pending: int) -> None:
    state, walk, totals = kernel.state, kernel.walk, kernel.state.totals
    commit(state.routes, state.journal)
    for entry in range(pending):
        if state.routes.stops[walk.pending[entry].request].leg == NOWHERE:
            leave_out(walk, walk.pending[entry].request)

    best = walk.totals[BEST]
    to_beat = np.inf if totals.unserved < best.unserved - SLACK else best.cost + best.penalty - 1e-7
    if totals.unserved >= best.unserved + SLACK or totals.cost >= to_beat:
        return
    if totals.lateness == 0 and totals.cost + totals.penalty < to_beat:
        _save_plan(state.routes, walk, walk.best, BEST)
    elif totals.lateness < walk.totals[NEAR_MISS].lateness and totals.unserved < SLACK:
        _save_plan(state.routes, walk, walk.near_miss, NEAR_MISS)


@compiled
def _save_plan(routes: Routes, walk: Walk, stops: Table, row: int) -> None:
    walk.totals[row] = walk.totals[NOW]
    for stop in range(len(stops)):
        stops[stop] = routes.stops[stop]
