"""Edits of trips and their transfers. Times then need `spread` or `retime`."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import DELIVER, RELOAD, VANS, Day, Kernel
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, SLACK, link, unlink
from routing.search.kernel.loading import ask, restow, tell
from scheduling.compiled.jit import Record, compiled


@compiled
def weigh(day: Day, leg: Record) -> bool:
    """Derive a van's trips and their loads, on their trucks too; return whether the van has room for each."""
    stops, index, carried, fits = day.routes.stops, day.routes.stops[leg.closing].previous, 0.0, True
    while index != leg.opening:
        stop = stops[index]
        stop.carried = carried = carried + stop.load
        if stop.kind == RELOAD:
            unload, fits = stops[index + day.terms.requests], fits and carried <= day.levels[VANS].capacity + SLACK
            if unload.leg != NOWHERE:
                day.routes.legs[unload.leg].room += unload.load - carried
            unload.load, carried = carried, 0.0
        index = stop.previous
    trip, leg.stale = NOWHERE, True
    while index != NOWHERE:
        trip = index if stops[index].kind == RELOAD else trip
        stops[index].trip, index = trip, stops[index].next
    return fits


@compiled
def truck_of(day: Day, stop: Record) -> Record:
    """That feeds a stop on a trip."""
    return day.routes.legs[day.routes.stops[stop.trip + day.terms.requests].leg]


@compiled
def add_transfer(day: Day, satellite: int, after: int, truck_after: int) -> int:
    stops, reload = day.routes.stops, day.terms.requests
    while stops[reload].leg != NOWHERE:
        reload += 1
    link(day.routes, reload, after)
    stops[reload + day.terms.requests].load = 0.0
    feed(day, reload, satellite, truck_after)
    day.terms.trips += 1
    return reload


@compiled
def feed(day: Day, reload: int, satellite: int, truck_after: int) -> None:
    """Plan the unloading for a trip."""
    for index in (reload, reload + day.terms.requests):
        stop = day.routes.stops[index]
        stop.place, stop.service, stop.head_finish, stop.tail_latest = (
            satellite,
            day.satellites[satellite].service,
            -np.inf,
            np.inf,
        )
    link(day.routes, reload + day.terms.requests, truck_after)
    day.routes.legs[day.routes.stops[truck_after].leg].stale = True


@compiled
def drop_transfer(day: Day, reload: int) -> None:
    if day.routes.stops[reload + day.terms.requests].leg != NOWHERE:
        unlink(day.routes, reload + day.terms.requests)
    unlink(day.routes, reload)


@compiled
def evict(kernel: Kernel, index: int) -> bool:
    """Make a request pending, unless it is locked; return whether this stop is out of the plan."""
    stop = kernel.day.routes.stops[index]
    if stop.leg != NOWHERE and stop.kind == DELIVER and not stop.locked:
        unlink(kernel.day.routes, index)
        kernel.walk.pending[kernel.search.pending].request = index
        kernel.search.pending += 1
    return stop.leg == NOWHERE


@compiled
def evict_trip(kernel: Kernel, reload: int) -> bool:
    """Return whether it is gone."""
    stops = kernel.day.routes.stops
    while stops[stops[reload].next].kind == DELIVER:
        if not evict(kernel, stops[reload].next):
            return False
    drop_transfer(kernel.day, reload)
    return True


@compiled
def tidy_vans(day: Day, keep_empty: bool) -> bool:
    """Drop the trips without requests, unless told not to, and weigh all; return whether each vehicle has room."""
    stops, fits, day.terms.trips = day.routes.stops, True, 0
    for entry in range(day.levels[VANS].listed):
        leg = day.routes.legs[day.active[VANS, entry]]
        index = stops[leg.opening].next
        while index != leg.closing:
            at, index = index, stops[index].next
            if stops[at].kind == RELOAD and stops[index].kind != DELIVER and not keep_empty:
                drop_transfer(day, at)
            day.terms.trips += int(stops[at].kind == RELOAD and stops[at].leg != NOWHERE)
        fits &= weigh(day, leg)
    for entry in range(day.levels[1 - VANS].listed):
        fits &= day.routes.legs[day.active[1 - VANS, entry]].room >= 0
    return fits


@compiled
def stowed(day: Day) -> bool:
    """Bring handling costs up to date; return whether all loads fit on their floors."""
    stops, fits = day.routes.stops, True
    for entry in range(day.levels[VANS].listed * day.hold.note.active):
        fits = fits and restow(day.hold, day.routes, day.routes.legs[day.active[VANS, entry]], day.totals)
    for entry in range(day.levels[1 - VANS].listed * day.hold.note.active):
        truck, day.hold.note.events = day.active[1 - VANS, entry], 0
        for request in range(day.terms.requests):
            if stops[request].leg != NOWHERE and stops[stops[request].trip + day.terms.requests].leg == truck:
                tell(day.hold, load_cache.TO_DEPOT + load_cache.ACTIONS * request)
        fits = fits and ask(day.hold, day.routes.legs[truck]) < np.inf
    return fits
