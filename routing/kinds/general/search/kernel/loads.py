"""What is aboard along a leg, and where there is room for more."""

from routing.kinds.general.search.kernel.arrays import FROM_DEPOT, OFF, ON, RESTOCK, TO_DEPOT, State
from routing.search.kernel.legs import NOWHERE, SLACK
from routing.search.kernel.loading import update_loading
from scheduling.compiled.jit import Record, compiled


@compiled
def update_loads(state: State, index: int) -> bool:
    """Recompute a leg's loads; return whether they fit, and whether it keeps its limits on calls."""
    leg = state.routes.legs[index]
    return _within_limits(state, leg) and update_loading(state.loading, state.routes, leg, state.totals)


@compiled
def _within_limits(state: State, leg: Record) -> bool:
    stops = state.routes.stops
    if not state.params.mixed_loads:
        return leg.room >= 0
    outbound, at = 0.0, leg.closing
    while at != NOWHERE:
        stop, kind = stops[at], state.roles[at].kind
        stop.outbound = outbound
        outbound = 0.0 if kind == RESTOCK else outbound + stop.load * (kind == FROM_DEPOT)
        at = stop.previous

    carried, inbound, shipments, head, peak, at = 0.0, 0.0, 0, 0.0, 0.0, leg.opening
    while at != NOWHERE:
        stop, kind = stops[at], state.roles[at].kind
        change = (kind == ON) * 1 - (kind == OFF) * 1
        carried, shipments = carried + change * stop.load, shipments + change
        inbound = 0.0 if kind == RESTOCK else inbound + stop.load * (kind == TO_DEPOT)
        stop.aboard, stop.inbound, stop.shipments = stop.outbound + carried + inbound, inbound, shipments
        head = stop.head_load = stop.aboard if kind == RESTOCK else max(head, stop.aboard)
        peak, at = max(peak, head), stop.next

    tail, at = 0.0, leg.closing
    while at != NOWHERE:
        stop = stops[at]
        stop.tail_load = max(tail, stop.aboard)
        tail, at = 0.0 if state.roles[at].kind == RESTOCK else stop.tail_load, stop.previous
    fleet = state.fleets[leg.fleet]
    return peak <= fleet.capacity + SLACK and leg.restocks <= fleet.restocks and _calls_once(state, leg)


@compiled
def load_with(before: Record, kind: int) -> float:
    """The most that is aboard while a load of this kind, planned after `before`, would be there too."""
    if kind == FROM_DEPOT:
        return before.head_load
    return before.tail_load if kind == TO_DEPOT else before.aboard


@compiled
def load_beside_restock(before: Record, kind: int, restock_first: bool) -> float:
    """As `load_with`, if a new restock came right before the new stop, or right after it."""
    if restock_first:
        return (before.aboard if kind == FROM_DEPOT else before.tail_load) - before.inbound
    return (before.head_load if kind == FROM_DEPOT else before.aboard) - before.outbound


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
