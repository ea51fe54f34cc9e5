"""Timetabled departures: which one a request takes, and moving all the requests of one to another."""

from routing.kinds.general.search.kernel.arrays import Day, Kernel
from routing.kinds.general.search.kernel.edits import booked, put, remove, settle, take
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_DRAWS = 6
_UNUSED = 0.15  # the chance that a departure which nothing takes yet will do


@compiled
def draw_departure(kernel: Kernel, about: Record) -> int:
    """The site where it is handed in, for one with room: mostly one that others take. NOWHERE if none is found."""
    day, chosen = kernel.day, NOWHERE
    load, any_will_do = day.routes.stops[about.relay].load, uniform(kernel.stream) < _UNUSED
    for draw in range(_DRAWS * int(about.end_way > about.first_way)):
        site = day.ways[about.first_way + below(kernel.stream, about.end_way - about.first_way)]
        other = day.routes.stops[
            day.terms.first_relay + 2 * below(kernel.stream, (day.terms.first_restock - day.terms.first_relay) // 2)
        ]
        if draw and other.leg != NOWHERE and may_take(day, about, other.site):
            site = other.site
        count, taken = booked(day, site, about.relay)
        if taken + load <= day.sites[site].room + SLACK:
            chosen = site
            if count > 0 or any_will_do:
                break
    return chosen


@compiled
def may_take(day: Day, about: Record, site: int) -> bool:
    found = False
    for way in range(about.first_way, about.end_way):
        found |= day.ways[way] == site
    return found


@compiled
def rebook(kernel: Kernel, pending: int) -> int:
    """Move the requests of one departure to another. Those that do not suit it, or are late, become pending."""
    day, stops = kernel.day, kernel.day.routes.stops
    about = day.requests[below(kernel.stream, day.terms.requests)]
    if about.end_way == about.first_way or stops[about.relay].leg == NOWHERE:
        return pending
    old, new = (
        stops[about.relay].site,
        day.ways[about.first_way + below(kernel.stream, about.end_way - about.first_way)],
    )
    if uniform(kernel.stream) < 0.5:
        new = old + 2 * (1 if uniform(kernel.stream) < 0.5 else -1)
    for request in range(day.terms.requests if new != old and may_take(day, about, new) else 0):
        unload = day.requests[request].relay
        if (
            day.requests[request].transfers == 0
            or stops[unload].leg == NOWHERE
            or stops[unload].site != old
            or stops[request].locked
        ):
            continue
        if (
            may_take(day, day.requests[request], new)
            and booked(day, new, unload)[1] + stops[unload].load <= day.sites[new].room + SLACK
        ):
            for side in range(2):
                after = stops[unload + side].previous
                take(day, unload + side)
                put(day, unload + side, new + side, after)
        else:
            pending = remove(kernel, request, pending)
    entry = 0
    while entry < day.journal.tally.legs:
        before = pending
        if not settle(day, day.journal.touched[entry]):
            pending = remove(kernel, _to_blame(kernel, day.routes.legs[day.journal.touched[entry]]), pending)
        entry += int(pending == before)
    return pending


@compiled
def pay_fares(day: Day) -> bool:
    """For freshly linked stops; return whether each request that needs a departure has one that it may take."""
    stops, fits = day.routes.stops, True
    for request in range(day.terms.requests * day.terms.timetabled):
        about = day.requests[request]
        if about.transfers == 0:
            continue
        unload, reload = stops[about.relay], stops[about.relay + 1]
        fits &= (unload.leg == NOWHERE) == (reload.leg == NOWHERE) == (stops[request].leg == NOWHERE)
        if unload.leg != NOWHERE:
            site, (others, taken) = day.sites[unload.site], booked(day, unload.site, about.relay)
            day.totals.cost += site.unit_fare * unload.load + site.fare / (others + 1)
            fits &= reload.site == unload.site + 1 and taken + unload.load <= site.room + SLACK
            fits &= may_take(day, about, unload.site)
    return fits


@compiled
def _to_blame(kernel: Kernel, leg: Record) -> int:
    """The first stop that is late, or one shortly before it."""
    stops, index = kernel.day.routes.stops, leg.opening
    while (
        stops[index].next != leg.closing
        and stops[index].head_finish - stops[index].service <= stops[index].latest + SLACK
    ):
        index = stops[index].next
    while stops[index].previous not in (leg.opening, NOWHERE) and uniform(kernel.stream) < 0.5:
        index = stops[index].previous
    return index
