"""Insert one request: on one vehicle, on those of a crew, or on several with transfers between them."""

import numpy as np

from routing.kinds.general.search.kernel.arrays import MOST_OPTIONS, Kernel, State
from routing.kinds.general.search.kernel.departures import draw_departure
from routing.kinds.general.search.kernel.duties import time_duties
from routing.kinds.general.search.kernel.edits import put, spare_restock
from routing.kinds.general.search.kernel.lags import enqueue, propagate, window
from routing.kinds.general.search.kernel.loads import update_loads
from routing.kinds.general.search.kernel.positions import list_options
from routing.search.kernel.compatibility import allows, filter_vehicles
from routing.search.kernel.journal import Journal, commit, roll_back
from routing.search.kernel.legs import NOWHERE, SLACK
from routing.search.kernel.walk import NOW
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_BEST_TRIED = MOST_OPTIONS + 1
_ATTEMPT, _TRIAL = range(2)  # rows of `scratch.saved`
_FURTHER_TRANSFER = 0.3  # the chance of one more
_FORCED_TRANSFER = 0.3  # transfers pay only when several loads share them, so the first must come at a loss
_AT_HUB = 0.75
_POINT_DRAWS = 3
_DEPARTURE_DRAWS = 3


@compiled
def insert(kernel: Kernel, request: int, bound: float) -> bool:
    """Plan a request at a cost under `bound`, or leave the plan as it is."""
    state, info = kernel.state, kernel.state.requests[request]
    if info.crew > 1:
        _open(kernel, state.attempt, _ATTEMPT)
        ceiling, done = state.totals.cost + bound, True
        for member in range(info.crew):
            stop = info.second + member - 1 if member else request
            done = done and _place(kernel, stop, NOWHERE, ceiling - state.totals.cost)
        return _close(kernel, state.attempt, _ATTEMPT, done)
    if info.transfers > 0 and state.params.timetabled:
        return _by_departure(kernel, request, bound)
    at_hub = kernel.scratch.search.hub != NOWHERE and uniform(kernel.rng) < _AT_HUB
    if info.transfers == 0 or (uniform(kernel.rng) >= kernel.control.transfer_rate and not at_hub):
        return _place(kernel, request, info.second, bound)

    before, limit = state.totals.cost, bound
    if uniform(kernel.rng) >= _FORCED_TRANSFER and not at_hub:
        _open(kernel, state.attempt, _ATTEMPT)
        if _place(kernel, request, info.second, bound):
            limit = state.totals.cost - before
        _close(kernel, state.attempt, _ATTEMPT, False)
    _open(kernel, state.attempt, _ATTEMPT)
    transferred = _close(kernel, state.attempt, _ATTEMPT, _with_transfers(kernel, request, before + limit))
    return transferred or _place(kernel, request, info.second, bound)


@compiled
def _by_departure(kernel: Kernel, request: int, bound: float) -> bool:
    """Send a request by the first of a few drawn departures that works."""
    state, info, before = kernel.state, kernel.state.requests[request], kernel.state.totals.cost
    for _ in range(_DEPARTURE_DRAWS):
        site, done = draw_departure(kernel, info), True
        if site == NOWHERE:
            break
        _open(kernel, state.attempt, _ATTEMPT)
        for side in range(2):
            role = state.roles[info.unload + side]
            role.first_site, role.end_site = site + side, site + side + 1
            first, second = (info.unload + 1, info.second) if side else (request, info.unload)
            done = done and _place(kernel, first, second, before + bound - state.totals.cost)
            kernel.scratch.search.idle_only = False
        if _close(kernel, state.attempt, _ATTEMPT, done and state.totals.cost < before + bound):
            return True
    return False


@compiled
def _with_transfers(kernel: Kernel, request: int, ceiling: float) -> bool:
    """Send a shipment through a few transfer points, drawn at random, one stretch after the other."""
    state, info, search = kernel.state, kernel.state.requests[request], kernel.scratch.search
    first, done = request, True
    for transfer in range(info.transfers):
        unload = info.unload + 2 * transfer
        done = _draw_point(kernel, request, first, unload)
        done = done and _place(kernel, first, unload, ceiling - state.totals.cost)
        first, search.avoid, search.idle_only = unload + 1, state.routes.stops[unload].leg, False
        if not done or uniform(kernel.rng) >= _FURTHER_TRANSFER:
            break
    done = done and _place(kernel, first, info.second, ceiling - state.totals.cost)
    search.avoid = NOWHERE
    return done


@compiled
def _draw_point(kernel: Kernel, request: int, first: int, unload: int) -> bool:
    """Give `unload` and the reloading after it a point that is new to the request, more likely one on its way."""
    state, roads, params = kernel.state, kernel.state.routes.roads, kernel.state.params
    origin, goal = state.sites[state.roles[first].first_site], state.roles[state.requests[request].second]
    point, shortest = NOWHERE, np.inf
    for _ in range(1 + below(kernel.rng, _POINT_DRAWS + (params.end_point - params.first_point) // 4)):
        drawn = params.first_point + below(kernel.rng, params.end_point - params.first_point)
        place = state.sites[drawn].place
        length = roads[origin.place, place].distance + roads[place, state.sites[goal.first_site].place].distance
        if length < shortest:
            point, shortest = drawn, length
    if kernel.scratch.search.hub != NOWHERE and first == request and uniform(kernel.rng) < _AT_HUB:
        point = kernel.scratch.search.hub
    for earlier in range(state.requests[request].unload, unload):
        if state.roles[earlier].first_site == point:
            return False
    deadline = -np.inf
    for site in range(goal.first_site, goal.end_site):
        for first_row in range(0, len(roads), roads.shape[1]):
            drive = roads[first_row + state.sites[point].place, state.sites[site].place].time * params.least_pace
            deadline = max(deadline, state.sites[site].latest - drive)
    for stop in range(unload, unload + 2):
        role = state.roles[stop]
        role.first_site, role.end_site, role.deadline = point, point + 1, deadline
    return True


@compiled
def _place(kernel: Kernel, first: int, second: int, bound: float) -> bool:
    """Try positions in the order of their least cost, until none of the rest can be cheaper."""
    state, search, options = kernel.state, kernel.scratch.search, kernel.scratch.options
    search.first, search.second, search.above = first, second, -np.inf
    search.most = 1 if state.params.exact else MOST_OPTIONS
    found, more = False, True
    while more:
        search.bound = bound
        list_options(kernel)
        if state.params.exact:
            return search.count > 0 and _apply(state, search, options[0], np.inf)
        more = search.count == search.most
        for entry in range(search.count):
            option, before = options[entry], state.totals.cost
            if option.cost >= bound:
                more = False
                break
            _open(kernel, state.trial, _TRIAL)
            fits = _apply(state, search, option, before + option.waived + bound)
            cost = state.totals.cost - before - option.waived
            rest = options[entry + 1].cost if entry + 1 < search.count else option.cost if more else np.inf
            if _close(kernel, state.trial, _TRIAL, fits and cost < bound and cost <= rest + 1e-5):
                return True
            if fits and cost < bound:
                options[_BEST_TRIED], found, bound = option, True, cost
            search.above = option.cost
    return found and _apply(state, search, options[_BEST_TRIED], np.inf)


@compiled
def _apply(state: State, search: Record, option: Record, ceiling: float) -> bool:
    """Plan the search's stops as the option says; return whether all fits at a cost up to `ceiling`."""
    leg = state.routes.stops[option.after].leg
    stop, site, after = search.first, option.site, option.after
    for step in range(2):
        if state.params.has_lags:
            earliest, latest = window(state, stop, state.sites[site])
            if earliest > latest + SLACK:
                return False
        put(state, stop, site, after)
        if state.params.has_lags:  # one stop at a time, as only then does a stop that delays itself prove a cycle
            state.routes.stops[stop].earliest = earliest
            enqueue(state.queue, leg)
            if not propagate(state, stop, ceiling + state.params.shortcut):
                return False
        if step == 0 and search.second != NOWHERE:
            stop, site, after = search.second, option.second_site, option.second_after
        elif step == 0 and option.restock_after != NOWHERE:
            stop, site, after = spare_restock(state), option.restock_site, option.restock_after
            if stop == NOWHERE:
                return False
        else:
            break
    if not state.params.has_lags:
        enqueue(state.queue, leg)
    filter_vehicles(state.routes, state.compatibility, stop, True)  # the two stops of a pair may restrict each other
    fits = propagate(state, NOWHERE, ceiling) and update_loads(state, leg) and allows(state.compatibility, leg)
    return fits and time_duties(state, state.rich, leg)


@compiled
def _open(kernel: Kernel, journal: Journal, row: int) -> None:
    kernel.scratch.saved[row], journal.counters.open = kernel.state.totals, True


@compiled
def _close(kernel: Kernel, journal: Journal, row: int, keep: bool) -> bool:
    """Keep what was done since `_open`, or undo it; return `keep`."""
    journal.counters.open = False
    if keep:
        commit(kernel.state.routes, journal)
    else:
        roll_back(kernel.state.routes, journal)
        kernel.walk.totals[NOW] = kernel.scratch.saved[row]
    return keep
