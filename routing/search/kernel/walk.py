"""The annealing loop that every kernel runs: propose a change, then keep it or undo it.

A kind's kernel is a tuple with a `state` (its `routes`, `journal` and `totals`), a `walk`, a `ruin`, a `control` and a
`rng`. A request is known by the number of its first stop. Each iteration draws three moves: a removal, an order of
insertion, and a *scope*, which says what else may change.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.acceptance import draw_margin, draw_move, new_wheel
from routing.search.kernel.journal import any_reordered, commit, roll_back
from routing.search.kernel.legs import NOWHERE, SLACK, Routes
from routing.search.kernel.removal import update_history
from scheduling.compiled.jit import Record, Table, compiled, single, table
from scheduling.compiled.rng import below, uniform

TOTALS = [  # a problem kind may append fields to this and to CONTROL
    ("cost", "f8"),
    ("penalty", "f8"),  # of soft rules in the list schedule; on top of the cost
    ("lateness", "f8"),  # of the list schedule; a plan is feasible only without any
    ("unserved", "f8"),  # a measure of the required requests that are left out
    ("absence", "f8"),  # their weights; see unserved.py
    ("absent", "i8"),  # the length of `left_out`
]
CONTROL = [  # set from Python between slices
    ("iterations", "i8"),
    ("temperature", "f8"),
    ("lateness_price", "f8"),  # per unit of `lateness`
    ("unserved_price", "f8"),  # per unit of `absence`
    ("blink", "f8"),  # the chance of overlooking a position
    ("high_blink_share", "f8"),  # the share of iterations that use `high_blink` instead
    ("high_blink", "f8"),
    ("most_legs", "i8"),  # that a removal cuts strings from
    ("retries", "i8"),  # the most requests that an iteration takes from those left out
    ("absence_growth", "f8"),  # the weight that an absence gains in an iteration
    ("pausing", "?"),  # return before keeping a change, so that Python may overrule it
    ("work", "i8"),  # counted by the kernel: insertions evaluated
    ("punctual", "i8"),  # iterations that ended with no lateness
]
STEP = [  # the iteration under way
    ("number", "i8"),
    ("removal", "i8"),
    ("scope", "i8"),
    ("insertion", "i8"),
    ("work", "i8"),  # `control.work` when it began
    ("objective", "f8"),  # and the objective, with the `schedule_cost`
    ("pending", "i8"),  # how many of `Walk.pending` are in use
    ("accepted", "?"),
    ("paused", "?"),
]
PENDING = [("request", "i8"), ("priority", "f8")]
NOW, BEFORE, BEST, NEAR_MISS = range(4)  # rows of `walk.totals`

_ORDER_NOISE = 0.15  # of priorities, which run from 0 to 1
_HISTORY_EVERY = 128
_GREATEST_GAIN = 5.0  # in temperatures
_OVERHEAD = 3  # of an iteration, in insertions evaluated

Priorities = NDArray[np.float64]  # (orders of insertion, requests): ranks from 0 to 1, the highest first


class Walk(NamedTuple):
    totals: Table  # (4,): of the current plan, that before this iteration, the best and the near miss
    best: Table  # the stops of the best plan
    near_miss: Table  # and of a near miss: one that is cheaper, but for a little lateness or for its penalty
    pending: Table  # (requests,): those that this iteration inserts
    left_out: NDArray[np.int64]  # (requests,): those that the plan does not serve
    step: Record
    removals: Table  # roulette wheels; see acceptance.py
    insertions: Table
    scopes: Table


def new_walk(routes: Routes, requests: int, totals: list[tuple[str, str]], *moves: Mapping[str, float]) -> Walk:
    """`moves` are the removals, the insertions and the scopes, each by name with its least share."""
    wheels = (new_wheel(list(shares.values())) for shares in moves)
    queues = table(requests, PENDING), np.zeros(requests, np.int64)
    return Walk(table(4, TOTALS + totals), routes.stops.copy(), routes.stops.copy(), *queues, single(STEP), *wheels)


def adopter(kind: str, derive: Callable[[Any], bool]) -> Callable[[Any], bool]:
    """The compiled entry point that takes over a plan from Python, once `relink` has put its stops in place.

    `derive(kernel)` computes all times, loads and totals, and returns whether the plan is feasible.
    """

    def adopt(kernel: Any) -> bool:
        return derive(kernel)  # numba would compile a second copy of each function that an entry point calls

    adopt.__name__ = f"adopt_{kind}"
    return compiled(adopt)


def annealer(
    kind: str,
    objective: Callable[[Record, Record], float],
    propose: Callable[[Any, int, int, int, float], bool],
    after_iteration: Callable[[Any], None],
) -> Callable[[Any], None]:
    """The compiled entry point that runs until its step's number is `control.iterations`.

    `objective(totals, control)` is what the search minimises, apart from `schedule_cost`. `propose(kernel, removal,
    scope, insertion, limit)` changes the plan, and returns whether the result is within `limit`. `after_iteration` runs
    once the change has been kept or undone.
    """

    def anneal(kernel: Any) -> None:
        walk, totals, control, step = kernel.walk, kernel.state.totals, kernel.control, kernel.walk.step
        while step.number < control.iterations:
            if not step.paused:
                walk.totals[BEFORE] = totals
                step.work, step.objective = control.work, objective(totals, control) + schedule_cost(totals, control)
                step.removal, step.scope = draw_move(walk.removals, kernel.rng), draw_move(walk.scopes, kernel.rng)
                step.insertion = draw_move(walk.insertions, kernel.rng)
                limit = step.objective + draw_margin(control.temperature, kernel.rng)
                step.accepted = propose(kernel, step.removal, step.scope, step.insertion, limit)
                if step.accepted and control.pausing and any_reordered(kernel.state.routes, kernel.state.journal):
                    step.paused = True
                    return
            _keep_or_undo(kernel)
            after_iteration(kernel)

    anneal.__name__ = f"anneal_{kind}"
    return compiled(anneal)


@compiled
def schedule_cost(totals: Record, control: Record) -> float:
    return totals.penalty + control.lateness_price * totals.lateness


@compiled
def draw_blink(control: Record, rng: Record) -> float:
    """This iteration's chance of overlooking a position."""
    return control.high_blink if uniform(rng) < control.high_blink_share else control.blink


@compiled
def retry_absent(walk: Walk, rng: Record, most: int) -> None:
    """Begin the list of pending requests with up to `most` of those that are left out, drawn at random."""
    totals, left_out = walk.totals[NOW], walk.left_out
    count = min(most, totals.absent)
    untried = totals.absent - count
    for drawn_before in range(count if untried else 0):
        end = totals.absent - 1 - drawn_before
        drawn = below(rng, end + 1)
        left_out[drawn], left_out[end] = left_out[end], left_out[drawn]
    for entry in range(count):
        walk.pending[entry].request = left_out[untried + entry]
    totals.absent, walk.step.pending = untried, count


@compiled
def add_pending(walk: Walk, request: int) -> None:
    walk.pending[walk.step.pending].request = request
    walk.step.pending += 1


@compiled
def order_pending(walk: Walk, rng: Record, priorities: Priorities, row: int, noise: float = _ORDER_NOISE) -> None:
    """Sort the pending requests by a row of `priorities`, each raised at random by up to `noise`."""
    for entry in range(walk.step.pending):
        insert_by_priority(walk.pending, entry, priorities[row, walk.pending[entry].request] + noise * uniform(rng))


@compiled
def insert_by_priority(pending: Table, entry: int, priority: float) -> None:
    """One step of an insertion sort: move `entry` up among those before it, which are in order of falling priority."""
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
def _keep_or_undo(kernel: Any) -> None:
    walk, totals, control, step = kernel.walk, kernel.state.totals, kernel.control, kernel.walk.step
    if step.accepted:
        _keep(kernel)
    else:
        roll_back(kernel.state.routes, kernel.state.journal)
        walk.totals[NOW] = walk.totals[BEFORE]
    # Capped, so that one windfall does not decide the shares for a long time.
    gain = min(max(0.0, walk.totals[BEFORE].cost - totals.cost), _GREATEST_GAIN * control.temperature)
    for move in (walk.removals[step.removal], walk.insertions[step.insertion], walk.scopes[step.scope]):
        move.gain += gain
        move.work += control.work - step.work + _OVERHEAD
    control.punctual += totals.lateness == 0
    if step.number % _HISTORY_EVERY == 0 and len(kernel.ruin.history):
        update_history(kernel.state.routes, kernel.ruin, step.objective)
    step.number, step.paused = step.number + 1, False


@compiled
def _keep(kernel: Any) -> None:
    state, walk, totals = kernel.state, kernel.walk, kernel.state.totals
    commit(state.routes, state.journal)
    for entry in range(walk.step.pending):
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
