"""Earliest and latest times across routes.

A lag narrows the windows of its two stops, so each leg's own slack becomes forward time slack over the
whole precedence graph (Masson, Lehuédé and Péton; Grangier, section 2.5), and an insertion is still tested
in constant time. Only a cycle can slip through that test. It shows when the new times are propagated:
the new stop ends up delaying itself.
"""

import numpy as np

from routing.kinds.general.search.kernel.arrays import Queue, State
from routing.kinds.general.search.kernel.duties import time_touched
from routing.kinds.general.search.kernel.edits import edit, edit_tied, lag_gap, price_worst, refresh_leg
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled

_MOST_ROUNDS = 40  # per leg; with no new stop to watch, times that still rise after that are taken for a cycle


@compiled
def window(state: State, index: int, site: Record) -> tuple[float, float]:
    """When an unplanned stop may start at `site`, given the planned stops that it is tied to."""
    role = state.roles[index]
    earliest, latest = site.earliest, min(site.latest, role.deadline)
    for entry in range(role.first_lag, role.end_lag):
        lag = state.lags[state.lag_rows[entry]]
        other = state.routes.stops[lag.source + lag.target - index]
        if other.leg == NOWHERE:
            continue
        if lag.target == index:
            gap = lag_gap(lag, other.service, site.service + site.setup)
            earliest = max(earliest, other.head_finish - other.service + gap)
        else:
            latest = min(latest, other.tail_latest - lag_gap(lag, site.service, other.service))
    return earliest, latest


@compiled
def retime(state: State) -> bool:
    """After stops were taken out or moved: time the touched legs, and all that are tied to them, afresh."""
    entry = 0
    while entry < state.journal.counters.legs:
        index = state.routes.legs[state.journal.touched[entry]].opening
        enqueue(state.queue, state.journal.touched[entry])
        while state.params.has_lags and index != NOWHERE:
            stop = state.routes.stops[index]
            stop.earliest, stop.latest = state.sites[stop.site].earliest, state.sites[stop.site].latest
            edit_tied(state, index)
            index = stop.next
        entry += 1
    return propagate(state, NOWHERE, np.inf) and time_touched(state, state.rich)


@compiled
def propagate(state: State, new_stop: int, ceiling: float) -> bool:
    """Refresh the queued legs and propagate their times; return whether all fits at a cost up to `ceiling`."""
    queue, stops, legs = state.queue, state.routes.stops, state.routes.legs
    fits, finish, rounds = True, np.inf, _MOST_ROUNDS * len(legs)
    while queue.ends.size > 0:
        leg = queue.legs[queue.ends.head]
        queue.ends.head, queue.ends.size = (queue.ends.head + 1) % len(legs), queue.ends.size - 1
        queue.waiting[leg], rounds = False, rounds - 1
        fits = fits and rounds > 0 and refresh_leg(state, leg) and state.totals.cost <= ceiling
        if fits and new_stop != NOWHERE:
            fits, finish = stops[new_stop].head_finish <= finish + SLACK, stops[new_stop].head_finish
        index = legs[leg].opening
        while fits and state.params.has_lags and legs[leg].size > 0 and index != NOWHERE:
            for entry in range(state.roles[index].first_lag, state.roles[index].end_lag):
                fits = fits and _tighten(state, state.lags[state.lag_rows[entry]])
            index = stops[index].next
    if fits:
        price_worst(state)
    return fits


@compiled
def enqueue(queue: Queue, leg: int) -> None:
    if not queue.waiting[leg]:
        queue.legs[(queue.ends.head + queue.ends.size) % len(queue.legs)] = leg
        queue.waiting[leg], queue.ends.size = True, queue.ends.size + 1


@compiled
def _tighten(state: State, lag: Record) -> bool:
    """Narrow the windows at both ends of a lag; return whether they stay open. A queued end does so later."""
    source, target = state.routes.stops[lag.source], state.routes.stops[lag.target]
    if NOWHERE in (source.leg, target.leg) or state.queue.waiting[source.leg] or state.queue.waiting[target.leg]:
        return True
    gap = lag_gap(lag, source.service, target.service)
    earliest, latest = source.head_finish - source.service + gap, target.tail_latest - gap
    if earliest > target.tail_latest + SLACK:
        return False
    if earliest > target.head_finish - target.service + SLACK:
        edit(state, target.leg)
        target.earliest = earliest
        enqueue(state.queue, target.leg)
    if latest < source.tail_latest - SLACK:
        edit(state, source.leg)
        source.latest = latest
        enqueue(state.queue, source.leg)
    return True
