"""Edits of trips and their transfers. Times then need `propagate` or `retime`."""

import numpy as np

from routing.kinds.echelon.search.kernel.arrays import DELIVER, RELOAD, TRUCKS, VANS, Kernel, State
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, SLACK, link, unlink
from routing.search.kernel.loading import add_event, query_cost, update_loading
from routing.search.kernel.walk import add_pending
from scheduling.compiled.jit import Record, compiled


@compiled
def update_loads(state: State, leg: Record) -> bool:
    """Derive a van's trips and their loads, on their trucks too; return whether the van has room for each."""
    stops, index, carried, fits = state.routes.stops, state.routes.stops[leg.closing].previous, 0.0, True
    while index != leg.opening:
        stop = stops[index]
        stop.carried = carried = carried + stop.load
        if stop.kind == RELOAD:
            unload, fits = stops[index + state.params.requests], fits and carried <= state.levels[VANS].capacity + SLACK
            if unload.leg != NOWHERE:
                state.routes.legs[unload.leg].room += unload.load - carried
            unload.load, carried = carried, 0.0
        index = stop.previous
    trip, leg.stale = NOWHERE, True
    while index != NOWHERE:
        trip = index if stops[index].kind == RELOAD else trip
        stops[index].trip, index = trip, stops[index].next
    return fits


@compiled
def truck_of(state: State, stop: Record) -> Record:
    """The leg of the truck that feeds the trip of this stop."""
    return state.routes.legs[state.routes.stops[stop.trip + state.params.requests].leg]


@compiled
def add_transfer(state: State, satellite: int, after: int, truck_after: int) -> int:
    stops, reload = state.routes.stops, state.params.requests
    while stops[reload].leg != NOWHERE:
        reload += 1
    link(state.routes, reload, after)
    stops[reload + state.params.requests].load = 0.0
    feed(state, reload, satellite, truck_after)
    state.params.trips += 1
    return reload


@compiled
def feed(state: State, reload: int, satellite: int, truck_after: int) -> None:
    """Plan the unloading for a trip."""
    for index in (reload, reload + state.params.requests):
        stop = state.routes.stops[index]
        stop.place, stop.service = satellite, state.satellites[satellite].service
        stop.head_finish, stop.tail_latest = -np.inf, np.inf
    link(state.routes, reload + state.params.requests, truck_after)
    state.routes.legs[state.routes.stops[truck_after].leg].stale = True


@compiled
def drop_transfer(state: State, reload: int) -> None:
    if state.routes.stops[reload + state.params.requests].leg != NOWHERE:
        unlink(state.routes, reload + state.params.requests)
    unlink(state.routes, reload)


@compiled
def remove(kernel: Kernel, index: int) -> bool:
    """Make a request pending, unless it is locked; return whether this stop is out of the plan."""
    stop = kernel.state.routes.stops[index]
    if stop.leg != NOWHERE and stop.kind == DELIVER and not stop.locked:
        unlink(kernel.state.routes, index)
        add_pending(kernel.walk, index)
    return stop.leg == NOWHERE


@compiled
def remove_trip(kernel: Kernel, reload: int) -> bool:
    """Take out a trip and its transfer, as far as locks allow; return whether it is gone."""
    stops = kernel.state.routes.stops
    while stops[stops[reload].next].kind == DELIVER:
        if not remove(kernel, stops[reload].next):
            return False
    drop_transfer(kernel.state, reload)
    return True


@compiled
def update_trips(state: State, keep_empty: bool) -> bool:
    """Drop the empty trips, unless `keep_empty`, and update all loads; return whether each vehicle has room."""
    stops, fits, state.params.trips = state.routes.stops, True, 0
    for entry in range(state.levels[VANS].listed):
        leg = state.routes.legs[state.active[VANS, entry]]
        index = stops[leg.opening].next
        while index != leg.closing:
            at, index = index, stops[index].next
            if stops[at].kind == RELOAD and stops[index].kind != DELIVER and not keep_empty:
                drop_transfer(state, at)
            state.params.trips += int(stops[at].kind == RELOAD and stops[at].leg != NOWHERE)
        fits &= update_loads(state, leg)
    for entry in range(state.levels[TRUCKS].listed):
        fits &= state.routes.legs[state.active[TRUCKS, entry]].room >= 0
    return fits


@compiled
def update_floors(state: State) -> bool:
    """Bring handling costs up to date; return whether all loads fit on their floors."""
    stops, fits = state.routes.stops, True
    for entry in range(state.levels[VANS].listed * state.loading.query.active):
        van = state.routes.legs[state.active[VANS, entry]]
        fits = fits and update_loading(state.loading, state.routes, van, state.totals)
    for entry in range(state.levels[TRUCKS].listed * state.loading.query.active):
        truck, state.loading.query.events = state.active[TRUCKS, entry], 0
        for request in range(state.params.requests):
            if stops[request].leg != NOWHERE and stops[stops[request].trip + state.params.requests].leg == truck:
                add_event(state.loading, load_cache.TO_DEPOT + load_cache.ACTIONS * request)
        fits = fits and query_cost(state.loading, state.routes.legs[truck]) < np.inf
    return fits
