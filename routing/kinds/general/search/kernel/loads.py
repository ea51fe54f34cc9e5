"""What is aboard along a leg, and where there is room for more."""

import numpy as np

from routing.kinds.general.search.kernel.arrays import FROM_DEPOT, OFF, ON, RESTOCK, TO_DEPOT, Rich, State
from routing.search.kernel.legs import NOWHERE, SLACK
from routing.search.kernel.loading import update_loading
from scheduling.compiled.jit import Record, Table, compiled

ALONE, AFTER_RESTOCK, BEFORE_RESTOCK = range(3)  # a new stop, and the new restock that comes with it


@compiled
def update_loads(state: State, index: int) -> bool:
    """Recompute a leg's loads; return whether they fit, and whether it keeps its limits on calls."""
    leg = state.routes.legs[index]
    fits = _within_limits(state, leg) and _update_peaks(state, state.rich, leg)
    return fits and update_loading(state.loading, state.routes, leg, state.totals)


@compiled
def set_rooms(state: State, rich: Rich | None, leg: Record, stop: int) -> bool:
    """Prepare `is_full` for a leg and the load of a new stop; return False if no position can have room for it."""
    if rich is None:
        return True
    for measure in range(1, len(rich.rooms)):
        first = measure * len(state.routes.stops)
        room, rich.rooms[measure] = rich.capacities[leg.fleet, measure] - rich.levels[first + stop].load, np.inf
        if leg.peaks[measure] > room:
            if not state.params.mixed_loads:
                return False
            rich.rooms[measure] = room
            _add_up(state, leg, rich.levels, first)
    return True


@compiled
def is_full(state: State, before: int, kind: int, beside: int, room: float) -> bool:
    """Whether a new load of this kind is too much after the stop `before`. `room` is that in the first measure."""
    return _load_with(state.routes.stops[before], kind, beside) > room or _lacks_room(
        state, state.rich, before, kind, beside
    )


@compiled
def _lacks_room(state: State, rich: Rich | None, before: int, kind: int, beside: int) -> bool:
    if rich is None:
        return False
    full = False
    for measure in range(1, len(rich.rooms)):
        full |= _load_with(rich.levels[measure * len(state.routes.stops) + before], kind, beside) > rich.rooms[measure]
    return full


@compiled
def _load_with(before: Record, kind: int, beside: int) -> float:
    """The most that is aboard while a load of this kind, planned after `before`, would be there too."""
    if beside == AFTER_RESTOCK:
        return (before.aboard if kind == FROM_DEPOT else before.tail_load) - before.inbound
    if beside == BEFORE_RESTOCK:
        return (before.head_load if kind == FROM_DEPOT else before.aboard) - before.outbound
    if kind == FROM_DEPOT:
        return before.head_load
    return before.tail_load if kind == TO_DEPOT else before.aboard


@compiled
def _within_limits(state: State, leg: Record) -> bool:
    if not state.params.mixed_loads:
        return leg.room >= 0
    peak, fleet = _add_up(state, leg, state.routes.stops, 0), state.fleets[leg.fleet]
    return peak <= fleet.capacity + SLACK and leg.restocks <= fleet.restocks and _calls_once(state, leg)


@compiled
def _update_peaks(state: State, rich: Rich | None, leg: Record) -> bool:
    if rich is None:
        return True
    fits = True
    for measure in range(1, len(rich.rooms)):
        leg.peaks[measure] = _add_up(state, leg, rich.levels, measure * len(state.routes.stops))
        fits &= leg.peaks[measure] <= rich.capacities[leg.fleet, measure]
    return fits


@compiled
def _add_up(state: State, leg: Record, levels: Table, first: int) -> float:
    """Fill a leg's `levels` of one measure, in which stop 0 has the row `first`; return the most that is aboard."""
    stops, outbound, at = state.routes.stops, 0.0, leg.closing
    while at != NOWHERE:
        level, kind = levels[first + at], state.roles[at].kind
        level.outbound = outbound
        outbound = 0.0 if kind == RESTOCK else outbound + level.load * (kind == FROM_DEPOT)
        at = stops[at].previous

    carried, inbound, shipments, head, peak, at = 0.0, 0.0, 0, 0.0, 0.0, leg.opening
    while at != NOWHERE:
        level, kind = levels[first + at], state.roles[at].kind
        change = (kind == ON) * 1 - (kind == OFF) * 1
        carried, shipments = carried + change * level.load, shipments + change
        inbound = 0.0 if kind == RESTOCK else inbound + level.load * (kind == TO_DEPOT)
        level.aboard, level.inbound, level.shipments = level.outbound + carried + inbound, inbound, shipments
        head = level.head_load = level.aboard if kind == RESTOCK else max(head, level.aboard)
        peak, at = max(peak, head), stops[at].next

    tail, at = 0.0, leg.closing
    while at != NOWHERE:
        level = levels[first + at]
        level.tail_load = max(tail, level.aboard)
        tail, at = 0.0 if state.roles[at].kind == RESTOCK else level.tail_load, stops[at].previous
    return peak


@compiled
def _calls_once(state: State, leg: Record) -> bool:
    stops, sites, once = state.routes.stops, state.sites, True
    if state.params.first_point == state.params.end_point:
        return True
    for site in range(state.params.first_point, state.params.end_point):
        sites[site].seen = 0
    stop = stops[stops[leg.opening].next]
    while stop.next != NOWHERE:
        site = sites[stop.site]
        if site.once and stops[stop.previous].site != stop.site:
            once, site.seen = once and site.seen == 0, 1
        stop = stops[stop.next]
    return once
