"""Timetabled departures: which one a request takes, and moving all the requests of one to another."""

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.kinds.general.search.kernel.edits import booked, put, remove, settle, take
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_DRAWS = 6
_UNUSED = 0.15  # the chance that a departure which nothing takes yet will do


@compiled
def draw_departure(kernel: Kernel, about: Record) -> int:
    """The site where it is handed in, for one with room: mostly one that others take. NOWHERE if none is found."""
    state, chosen = kernel.state, NOWHERE
    load, any_will_do = state.routes.stops[about.relay].load, uniform(kernel.rng) < _UNUSED
    for draw in range(_DRAWS * int(about.end_way > about.first_way)):
        site = state.ways[about.first_way + below(kernel.rng, about.end_way - about.first_way)]
        other = state.routes.stops[
            state.params.first_relay
            + 2 * below(kernel.rng, (state.params.first_restock - state.params.first_relay) // 2)
        ]
        if draw and other.leg != NOWHERE and may_take(state, about, other.site):
            site = other.site
        count, taken = booked(state, site, about.relay)
        if taken + load <= state.sites[site].room + SLACK:
            chosen = site
            if count > 0 or any_will_do:
                break
    return chosen


@compiled
def may_take(state: State, about: Record, site: int) -> bool:
    found = False
    for way in range(about.first_way, about.end_way):
        found |= state.ways[way] == site
    return found


@compiled
def rebook(kernel: Kernel, pending: int) -> int:
    """Move the requests of one departure to another. Those that do not suit it, or are late, become pending."""
    state, stops = kernel.state, kernel.state.routes.stops
    about = state.requests[below(kernel.rng, state.params.requests)]
    if about.end_way == about.first_way or stops[about.relay].leg == NOWHERE:
        return pending
    old, new = (
        stops[about.relay].site,
        state.ways[about.first_way + below(kernel.rng, about.end_way - about.first_way)],
    )
    if uniform(kernel.rng) < 0.5:
        new = old + 2 * (1 if uniform(kernel.rng) < 0.5 else -1)
    for request in range(state.params.requests if new != old and may_take(state, about, new) else 0):
        unload = state.requests[request].relay
        if (
            state.requests[request].transfers == 0
            or stops[unload].leg == NOWHERE
            or stops[unload].site != old
            or stops[request].locked
        ):
            continue
        if (
            may_take(state, state.requests[request], new)
            and booked(state, new, unload)[1] + stops[unload].load <= state.sites[new].room + SLACK
        ):
            for side in range(2):
                after = stops[unload + side].previous
                take(state, unload + side)
                put(state, unload + side, new + side, after)
        else:
            pending = remove(kernel, request, pending)
    entry = 0
    while entry < state.journal.tally.legs:
        before = pending
        if not settle(state, state.journal.touched[entry]):
            pending = remove(kernel, _to_blame(kernel, state.routes.legs[state.journal.touched[entry]]), pending)
        entry += int(pending == before)
    return pending


@compiled
def pay_fares(state: State) -> bool:
    """For freshly linked stops; return whether each request that needs a departure has one that it may take."""
    stops, fits = state.routes.stops, True
    for request in range(state.params.requests * state.params.timetabled):
        about = state.requests[request]
        if about.transfers == 0:
            continue
        unload, reload = stops[about.relay], stops[about.relay + 1]
        fits &= (unload.leg == NOWHERE) == (reload.leg == NOWHERE) == (stops[request].leg == NOWHERE)
        if unload.leg != NOWHERE:
            site, (others, taken) = state.sites[unload.site], booked(state, unload.site, about.relay)
            state.totals.cost += site.unit_fare * unload.load + site.fare / (others + 1)
            fits &= reload.site == unload.site + 1 and taken + unload.load <= site.room + SLACK
            fits &= may_take(state, about, unload.site)
    return fits


@compiled
def _to_blame(kernel: Kernel, leg: Record) -> int:
    """The first stop that is late, or one shortly before it."""
    stops, index = kernel.state.routes.stops, leg.opening
    while (
        stops[index].next != leg.closing
        and stops[index].head_finish - stops[index].service <= stops[index].latest + SLACK
    ):
        index = stops[index].next
    while stops[index].previous not in (leg.opening, NOWHERE) and uniform(kernel.rng) < 0.5:
        index = stops[index].previous
    return index
