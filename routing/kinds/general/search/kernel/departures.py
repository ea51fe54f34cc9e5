"""Timetabled departures: which one a request takes, and moving all the requests of one to another."""

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.kinds.general.search.kernel.edits import departure_use, put, refresh_leg, remove, take
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_DRAWS = 6
_UNUSED = 0.15  # the chance that a departure which nothing takes yet will do


@compiled
def draw_departure(kernel: Kernel, info: Record) -> int:
    """The hand-in site of a departure with room for this request, mostly one in use. NOWHERE if none is found."""
    state, chosen, first = kernel.state, NOWHERE, kernel.state.params.first_unload
    load, any_will_do = state.routes.stops[info.unload].load, uniform(kernel.rng) < _UNUSED
    for draw in range(_DRAWS * int(info.end_departure > info.first_departure)):
        site = state.departures[info.first_departure + below(kernel.rng, info.end_departure - info.first_departure)]
        other = state.routes.stops[first + 2 * below(kernel.rng, (state.params.first_restock - first) // 2)]
        if draw and other.leg != NOWHERE and may_take(state, info, other.site):
            site = other.site
        count, taken = departure_use(state, site, info.unload)
        if taken + load <= state.sites[site].room + SLACK:
            chosen = site
            if count > 0 or any_will_do:
                break
    return chosen


@compiled
def may_take(state: State, info: Record, site: int) -> bool:
    found = False
    for entry in range(info.first_departure, info.end_departure):
        found |= state.departures[entry] == site
    return found


@compiled
def change_departure(kernel: Kernel) -> None:
    """Move the requests of one departure to another. Those that do not suit it, or are late, become pending."""
    state, stops = kernel.state, kernel.state.routes.stops
    info = state.requests[below(kernel.rng, state.params.requests)]
    if info.end_departure == info.first_departure or stops[info.unload].leg == NOWHERE:
        return
    old = stops[info.unload].site
    new = state.departures[info.first_departure + below(kernel.rng, info.end_departure - info.first_departure)]
    if uniform(kernel.rng) < 0.5:
        new = old + 2 * (1 if uniform(kernel.rng) < 0.5 else -1)
    for request in range(state.params.requests if new != old and may_take(state, info, new) else 0):
        unload = state.requests[request].unload
        on_old = state.requests[request].transfers > 0 and stops[unload].leg != NOWHERE and stops[unload].site == old
        if not on_old or stops[request].locked:
            continue
        suits = may_take(state, state.requests[request], new)
        if suits and departure_use(state, new, unload)[1] + stops[unload].load <= state.sites[new].room + SLACK:
            for side in range(2):
                after = stops[unload + side].previous
                take(state, unload + side)
                put(state, unload + side, new + side, after)
        else:
            remove(kernel, request)
    entry = 0
    while entry < state.journal.counters.legs:
        before = kernel.walk.step.pending
        if not refresh_leg(state, state.journal.touched[entry]):
            remove(kernel, _near_first_late(kernel, state.routes.legs[state.journal.touched[entry]]))
        entry += int(kernel.walk.step.pending == before)


@compiled
def add_fares(state: State) -> bool:
    """Add the fares of an adopted plan; return whether each request that needs a departure has one that it may take."""
    stops, fits = state.routes.stops, True
    for request in range(state.params.requests * state.params.timetabled):
        info = state.requests[request]
        if info.transfers == 0:
            continue
        unload, reload = stops[info.unload], stops[info.unload + 1]
        fits &= (unload.leg == NOWHERE) == (reload.leg == NOWHERE) == (stops[request].leg == NOWHERE)
        if unload.leg != NOWHERE:
            site, (others, taken) = state.sites[unload.site], departure_use(state, unload.site, info.unload)
            state.totals.cost += site.unit_fare * unload.load + site.fare / (others + 1)
            fits &= reload.site == unload.site + 1 and taken + unload.load <= site.room + SLACK
            fits &= may_take(state, info, unload.site)
    return fits


@compiled
def _near_first_late(kernel: Kernel, leg: Record) -> int:
    """The first stop of a leg that is late, or one shortly before it."""
    stops, index = kernel.state.routes.stops, leg.opening
    while stops[index].next != leg.closing:
        if stops[index].head_finish - stops[index].service > stops[index].latest + SLACK:
            break
        index = stops[index].next
    while stops[index].previous not in (leg.opening, NOWHERE) and uniform(kernel.rng) < 0.5:
        index = stops[index].previous
    return index
