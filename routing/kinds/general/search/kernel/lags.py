"""Times across routes.

A tie narrows the windows of its two stops, so each leg's own slack becomes forward time slack over the
whole precedence graph (Masson, Lehuédé and Péton; Grangier, section 2.5), and an insertion is still tested
in constant time. Only a cycle can slip through that test. It shows when the new times are passed on:
the new stop ends up delaying itself.
"""

import numpy as np

from routing.kinds.general.search.kernel.arrays import Day, Queue
from routing.kinds.general.search.kernel.edits import edit, edit_tied, settle
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled

_MOST_ROUNDS = 40  # per leg; with no new stop to watch, times that still rise after that are taken for a cycle


@compiled
def window(day: Day, index: int, site: Record) -> tuple[float, float]:
    """When an unplanned stop may start at `site`, given the planned stops that it is tied to."""
    role = day.roles[index]
    earliest, latest = site.earliest, min(site.latest, role.deadline)
    for entry in range(role.first_tie, role.end_tie):
        tie = day.ties[day.tied[entry]]
        other = day.routes.stops[tie.source + tie.target - index]
        if other.leg == NOWHERE:
            continue
        if tie.target == index:
            earliest = max(earliest, other.head_finish - other.service + _gap(tie, other.service, site.service))
        else:
            latest = min(latest, other.tail_latest - _gap(tie, site.service, other.service))
    return earliest, latest


@compiled
def retime(day: Day) -> bool:
    """After stops were taken out or moved: time the touched legs, and all that are tied to them, afresh."""
    entry = 0
    while entry < day.journal.tally.legs:
        index = day.routes.legs[day.journal.touched[entry]].opening
        enqueue(day.queue, day.journal.touched[entry])
        while day.terms.tied and index != NOWHERE:
            stop = day.routes.stops[index]
            stop.earliest, stop.latest = day.sites[stop.site].earliest, day.sites[stop.site].latest
            edit_tied(day, index)
            index = stop.next
        entry += 1
    return spread(day, NOWHERE, np.inf)


@compiled
def spread(day: Day, new_stop: int, ceiling: float) -> bool:
    """Settle the queued legs and pass their times on; return whether all fits at a cost up to `ceiling`."""
    queue, stops, legs = day.queue, day.routes.stops, day.routes.legs
    fits, finish, rounds = True, np.inf, _MOST_ROUNDS * len(legs)
    while queue.ends.size > 0:
        leg = queue.legs[queue.ends.head]
        queue.ends.head, queue.ends.size = (queue.ends.head + 1) % len(legs), queue.ends.size - 1
        queue.waiting[leg], rounds = False, rounds - 1
        fits = fits and rounds > 0 and settle(day, leg) and day.totals.cost <= ceiling
        if fits and new_stop != NOWHERE:
            fits, finish = stops[new_stop].head_finish <= finish + SLACK, stops[new_stop].head_finish
        index = legs[leg].opening
        while fits and day.terms.tied and legs[leg].size > 0 and index != NOWHERE:
            for entry in range(day.roles[index].first_tie, day.roles[index].end_tie):
                fits = fits and _tighten(day, day.ties[day.tied[entry]])
            index = stops[index].next
    if fits and day.terms.worst_price > 0:
        worst = 0.0
        for leg in range(len(legs)):
            worst = max(worst, legs[leg].worst)
        day.totals.cost, day.totals.worst = day.totals.cost + day.terms.worst_price * (worst - day.totals.worst), worst
    return fits


@compiled
def enqueue(queue: Queue, leg: int) -> None:
    if not queue.waiting[leg]:
        queue.legs[(queue.ends.head + queue.ends.size) % len(queue.legs)] = leg
        queue.waiting[leg], queue.ends.size = True, queue.ends.size + 1


@compiled
def _gap(tie: Record, source_service: float, target_service: float) -> float:
    """From start to start."""
    return tie.gap + tie.from_end * source_service - tie.to_end * target_service


@compiled
def _tighten(day: Day, tie: Record) -> bool:
    """Narrow the windows at both ends of a tie; return whether they stay open. A queued end does so later."""
    source, target = day.routes.stops[tie.source], day.routes.stops[tie.target]
    if NOWHERE in (source.leg, target.leg) or day.queue.waiting[source.leg] or day.queue.waiting[target.leg]:
        return True
    gap = _gap(tie, source.service, target.service)
    earliest, latest = source.head_finish - source.service + gap, target.tail_latest - gap
    if earliest > target.tail_latest + SLACK:
        return False
    if earliest > target.head_finish - target.service + SLACK:
        edit(day, target.leg)
        target.earliest = earliest
        enqueue(day.queue, target.leg)
    if latest < source.tail_latest - SLACK:
        edit(day, source.leg)
        source.latest = latest
        enqueue(day.queue, source.leg)
    return True
