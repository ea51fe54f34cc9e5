"""When the vehicles that are being timed leave, if their time has a price.

For one route this is the best choice within its windows. For routes that lags tie together it is the better of two.
"""

import numpy as np

from routing.kinds.general.search.kernel.arrays import Rich, State
from routing.kinds.general.search.kernel.windows import narrow
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled

_DELAYS = 2  # rounds in which vehicles leave later, though that makes others end later


@compiled
def shorten_duties(state: State, rich: Rich) -> bool:
    """Keep the narrowed windows as `opens` and `closes`, and choose each stop's `start` in them."""
    for entry in range(rich.counts.legs):
        at = state.routes.legs[rich.tied[entry]].opening
        while at != NOWHERE:
            stop = state.routes.stops[at]
            stop.opens, stop.closes, at = stop.start, stop.start_by, stop.next
    if not rich.params.priced:
        return True
    delayed = _leave_late(state, rich, _DELAYS) if rich.counts.legs > 1 else np.inf
    cost = _leave_late(state, rich, 0)
    return (_leave_late(state, rich, _DELAYS) if delayed < cost - SLACK else cost) < np.inf


@compiled
def _leave_late(state: State, rich: Rich, delays: int) -> float:
    """After some `delays`, end as early as possible and leave as late as that allows; return the cost of the time."""
    stops, legs, cost = state.routes.stops, state.routes.legs, 0.0
    for entry in range(rich.counts.legs):
        _limit_lateness(state, rich, legs[rich.tied[entry]])
    for turn in range(delays + 1):
        if (state.params.soft or turn > 0) and not narrow(state, rich):
            return np.inf
        for entry in range(rich.counts.legs):
            leg = legs[rich.tied[entry]]
            leaving, ending = stops[leg.opening], stops[leg.closing]
            if rich.types[leg.fleet].time_cost > 0 and turn < delays:
                leaving.start = max(
                    leaving.start, min(leaving.start_by, ending.start - ending.head_duration - leg.paused)
                )
            elif rich.types[leg.fleet].time_cost > 0:
                ending.start_by = ending.start
    if not narrow(state, rich):
        return np.inf
    for entry in range(rich.counts.legs):
        leg = legs[rich.tied[entry]]
        leaving, time_cost = stops[leg.opening], rich.types[leg.fleet].time_cost
        if time_cost > 0:
            leaving.start = max(leaving.start, leaving.start_by)
            cost += time_cost * (stops[leg.closing].start - leaving.start)
    return cost if narrow(state, rich) else np.inf


@compiled
def _limit_lateness(state: State, rich: Rich, leg: Record) -> None:
    """Give a leg's stops their windows back, but for the part in which more lateness would not pay."""
    time_cost, at = rich.types[leg.fleet].time_cost, leg.opening
    reached = _worth_leaving_at(state, leg, time_cost) if state.params.soft else -np.inf
    while at != NOWHERE:
        stop, site = state.routes.stops[at], state.sites[state.routes.stops[at].site]
        stop.start, stop.start_by, reached = stop.opens, stop.closes, reached + stop.gap
        if site.price + state.params.worst_price > 0:
            stop.start_by = min(stop.closes, max(max(stop.opens, site.due), reached))
        reached, at = reached + stop.service, stop.next


@compiled
def _worth_leaving_at(state: State, leg: Record, time_cost: float) -> float:
    """The time after which leaving later adds more lateness than it could save in waiting."""
    leaves, slope = -np.inf, state.params.worst_price
    while slope < time_cost and leaves < np.inf:
        stop, way, turn, price = state.routes.stops[leg.opening], 0.0, np.inf, 0.0
        while stop.next != NOWHERE:
            following = state.routes.stops[stop.next]
            way, stop, site = way + stop.service + following.gap, following, state.sites[following.site]
            own = max(stop.opens, site.due) - way  # leaving after this makes the stop later
            if leaves < own <= turn:
                turn, price = own, site.price + price * (own == turn)
        leaves, slope = turn, slope + price
    return leaves
