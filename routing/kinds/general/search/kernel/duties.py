"""Time routes with their breaks and rests, and price their duties.

A stop's earliest and latest times know nothing of pauses, so the scan stays a relaxation. Here a changed leg and those
tied to it are timed afresh from their sites' windows, which makes the cost a function of the plan alone: the pauses are
placed leg by leg and folded into the windows, and then each vehicle whose time has a price leaves as late as pays.
"""

import numpy as np

from routing.kinds.general.search.kernel.arrays import Rich, State
from routing.kinds.general.search.kernel.edits import add_lateness, price_leg, price_worst
from routing.kinds.general.search.kernel.leaving import shorten_duties
from routing.kinds.general.search.kernel.windows import gather_tied, narrow, reset_windows
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.breaks import add_step, place_breaks


@compiled
def time_touched(state: State, rich: Rich | None) -> bool:
    """`time_duties` for each leg that this iteration changed."""
    if rich is None:
        return True
    touched, legs = state.journal.touched, state.routes.legs
    for entry in range(state.journal.counters.legs):
        legs[touched[entry]].timed = False
    for entry in range(state.journal.counters.legs):
        if not (legs[touched[entry]].timed or time_duties(state, rich, touched[entry])):
            return False
    return True


@compiled
def time_duties(state: State, rich: Rich | None, index: int) -> bool:
    """Time and price a refreshed leg, with those that are tied to it; return whether times were found."""
    if rich is None:
        return True
    if not state.params.timed:
        return True
    gather_tied(state, rich, index)
    if state.routes.legs[index].size > 0:
        paused = _place_pauses(state, rich, True) or (rich.counts.legs > 1 and _place_pauses(state, rich, False))
        if not (paused and shorten_duties(state, rich)):
            state.routes.legs[index].on_time = False
            return False
    for entry in range(rich.counts.legs):
        _price(state, rich, state.routes.legs[rich.tied[entry]])
    price_worst(state)
    return True


@compiled
def _place_pauses(state: State, rich: Rich, first_try: bool) -> bool:
    """Each leg's pauses take slack from those that follow, so a second try goes in reverse, and minds no deadline."""
    counts, punctual = rich.counts, state.params.soft and first_try and not rich.params.scheduled
    reset_windows(state, rich)
    for entry in range(counts.legs):
        index = rich.tied[entry if first_try else counts.legs - 1 - entry]
        hours = rich.timer.hours[state.routes.legs[index].fleet]
        if hours.first_break == hours.end_break and hours.rest == 0:
            continue
        if (counts.ties > 0 or punctual) and not narrow(state, rich):
            return False
        allowance = 0.0 if punctual else np.inf
        while not _fold_pauses(state, rich, index, allowance):
            if allowance == np.inf:
                return False
            allowance = _wider(rich, hours, allowance)
    return narrow(state, rich)


@compiled
def _wider(rich: Rich, hours: Record, allowance: float) -> float:
    """The next allowance for lateness: a third of the longest pause, that pause, three of them, and then any."""
    longest = hours.rest
    for index in range(hours.first_break, hours.end_break):
        longest = max(longest, rich.timer.breaks[index].duration)
    return np.inf if allowance > 2 * longest else max(longest / 3, 3 * allowance)


@compiled
def _fold_pauses(state: State, rich: Rich, index: int, allowance: float) -> bool:
    """Place a leg's pauses so that they make no stop later, beyond its soft deadline, than by the `allowance`."""
    stops, leg, timer = state.routes.stops, state.routes.legs[index], rich.timer
    timer.totals.steps, at = 0, leg.opening
    while at != NOWHERE:
        stop = stops[at]
        latest = min(stop.start_by, max(stop.start, state.sites[stop.site].due) + allowance)
        add_step(timer, stop.gap, stop.start, latest, stop.service)
        at = stop.next
    if place_breaks(timer, timer.hours[leg.fleet]) == np.inf:
        return False
    at = leg.opening
    for number in range(timer.totals.steps):
        stop, step = stops[at], timer.steps[number]
        stop.start, stop.start_by, stop.gap, at = step.earliest, step.latest, step.gap, stop.next
    leg.pauses = timer.totals.pauses
    for number in range(leg.pauses):
        rich.pauses[index, number] = timer.pauses[number]
        leg.paused += timer.pauses[number].duration
    return True


@compiled
def _price(state: State, rich: Rich, leg: Record) -> None:
    stops = state.routes.stops
    leg.tardiness, leg.worst, leg.timed, stop = 0.0, 0.0, True, stops[stops[leg.opening].next]
    while state.params.soft and stop.next != NOWHERE:
        add_lateness(leg, state.sites[stop.site], stop.start)
        stop = stops[stop.next]
    if leg.size > 0:
        leg.duty_cost = rich.types[leg.fleet].time_cost * (stops[leg.closing].start - stops[leg.opening].start)
    else:
        leg.duty_cost, leg.paused = state.fleets[leg.fleet].idle_duty_cost, 0.0
    price_leg(state, leg)
