"""Insert one request: by one vehicle, by a crew, or by several vehicles in relay."""

import numpy as np

from routing.kinds.general.search.kernel.arrays import MOST_OPTIONS, Day, Kernel
from routing.kinds.general.search.kernel.departures import draw_departure
from routing.kinds.general.search.kernel.edits import put, spare_restock
from routing.kinds.general.search.kernel.lags import enqueue, spread, window
from routing.kinds.general.search.kernel.loads import weigh
from routing.kinds.general.search.kernel.positions import list_options
from routing.search.kernel.compatibility import permits, survey
from routing.search.kernel.journal import Journal, commit, roll_back
from routing.search.kernel.legs import NOWHERE, SLACK
from routing.search.kernel.walk import NOW
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_BEST_TRIED = MOST_OPTIONS + 1
_ATTEMPT, _TRIAL = range(2)  # rows of the bench's saved totals
_FURTHER_TRANSFER = 0.3  # the chance of one more
_FORCED_RELAY = 0.3  # transfers pay only when several loads share them, so the first must come at a loss
_AT_HUB = 0.75
_POINT_DRAWS = 3
_DEPARTURE_DRAWS = 3


@compiled
def insert(kernel: Kernel, request: int, bound: float) -> bool:
    """Plan a request at a cost under `bound`, or leave the plan as it is."""
    day, about = kernel.day, kernel.day.requests[request]
    if about.crew > 1:
        _open(kernel, day.attempt, _ATTEMPT)
        ceiling, done = day.totals.cost + bound, True
        for member in range(about.crew):
            stop = about.second + member - 1 if member else request
            done = done and _place(kernel, stop, NOWHERE, ceiling - day.totals.cost)
        return _close(kernel, day.attempt, _ATTEMPT, done)
    if about.transfers > 0 and day.terms.timetabled:
        return _haul(kernel, request, bound)
    at_hub = kernel.bench.search.hub != NOWHERE and uniform(kernel.stream) < _AT_HUB
    if about.transfers == 0 or (uniform(kernel.stream) >= kernel.control.transfer_rate and not at_hub):
        return _place(kernel, request, about.second, bound)

    before, limit = day.totals.cost, bound
    if uniform(kernel.stream) >= _FORCED_RELAY and not at_hub:
        _open(kernel, day.attempt, _ATTEMPT)
        if _place(kernel, request, about.second, bound):
            limit = day.totals.cost - before
        _close(kernel, day.attempt, _ATTEMPT, False)
    _open(kernel, day.attempt, _ATTEMPT)
    relayed = _close(kernel, day.attempt, _ATTEMPT, _relay(kernel, request, before + limit))
    return relayed or _place(kernel, request, about.second, bound)


@compiled
def _haul(kernel: Kernel, request: int, bound: float) -> bool:
    """By the first of a few drawn departures that works."""
    day, about, before = kernel.day, kernel.day.requests[request], kernel.day.totals.cost
    for _ in range(_DEPARTURE_DRAWS):
        site, done = draw_departure(kernel, about), True
        if site == NOWHERE:
            break
        _open(kernel, day.attempt, _ATTEMPT)
        for side in range(2):
            role = day.roles[about.relay + side]
            role.first_site, role.end_site = site + side, site + side + 1
            first, second = (about.relay + 1, about.second) if side else (request, about.relay)
            done = done and _place(kernel, first, second, before + bound - day.totals.cost)
            kernel.bench.search.idle_only = False
        if _close(kernel, day.attempt, _ATTEMPT, done and day.totals.cost < before + bound):
            return True
    return False


@compiled
def _relay(kernel: Kernel, request: int, ceiling: float) -> bool:
    """Send a shipment through a few transfer points, drawn at random, one stretch after the other."""
    day, about, search = kernel.day, kernel.day.requests[request], kernel.bench.search
    first, done = request, True
    for transfer in range(about.transfers):
        unload = about.relay + 2 * transfer
        done = _draw_point(kernel, request, first, unload) and _place(kernel, first, unload, ceiling - day.totals.cost)
        first, search.avoid, search.idle_only = unload + 1, day.routes.stops[unload].leg, False
        if not done or uniform(kernel.stream) >= _FURTHER_TRANSFER:
            break
    done = done and _place(kernel, first, about.second, ceiling - day.totals.cost)
    search.avoid = NOWHERE
    return done


@compiled
def _draw_point(kernel: Kernel, request: int, first: int, unload: int) -> bool:
    """Give `unload` and the reloading after it a point that is new to the request, more likely one on its way."""
    day, roads, terms = kernel.day, kernel.day.routes.roads, kernel.day.terms
    origin, goal = day.sites[day.roles[first].first_site], day.roles[day.requests[request].second]
    point, shortest = NOWHERE, np.inf
    for _ in range(1 + below(kernel.stream, _POINT_DRAWS + (terms.end_point - terms.first_point) // 4)):
        drawn = terms.first_point + below(kernel.stream, terms.end_point - terms.first_point)
        place = day.sites[drawn].place
        length = roads[origin.place, place].distance + roads[place, day.sites[goal.first_site].place].distance
        if length < shortest:
            point, shortest = drawn, length
    if kernel.bench.search.hub != NOWHERE and first == request and uniform(kernel.stream) < _AT_HUB:
        point = kernel.bench.search.hub
    for earlier in range(day.requests[request].relay, unload):
        if day.roles[earlier].first_site == point:
            return False
    deadline = -np.inf
    for site in range(goal.first_site, goal.end_site):
        deadline = max(deadline, day.sites[site].latest - roads[day.sites[point].place, day.sites[site].place].time)
    for stop in range(unload, unload + 2):
        role = day.roles[stop]
        role.first_site, role.end_site, role.deadline = point, point + 1, deadline
    return True


@compiled
def _place(kernel: Kernel, first: int, second: int, bound: float) -> bool:
    """Try positions in the order of their least cost, until none of the rest can be cheaper."""
    day, search, options = kernel.day, kernel.bench.search, kernel.bench.options
    search.first, search.second, search.floor = first, second, -np.inf
    search.most = 1 if day.terms.exact else MOST_OPTIONS
    found, more = False, True
    while more:
        search.bound = bound
        list_options(kernel)
        if day.terms.exact:
            return search.count > 0 and _apply(day, search, options[0], np.inf)
        more = search.count == search.most
        for entry in range(search.count):
            option, before = options[entry], day.totals.cost
            if option.cost >= bound:
                more = False
                break
            _open(kernel, day.trial, _TRIAL)
            fits = _apply(day, search, option, before + option.waived + bound)
            cost = day.totals.cost - before - option.waived
            rest = options[entry + 1].cost if entry + 1 < search.count else option.cost if more else np.inf
            if _close(kernel, day.trial, _TRIAL, fits and cost < bound and cost <= rest + 1e-5):
                return True
            if fits and cost < bound:
                options[_BEST_TRIED], found, bound = option, True, cost
            search.floor = option.cost
    return found and _apply(day, search, options[_BEST_TRIED], np.inf)


@compiled
def _apply(day: Day, search: Record, option: Record, ceiling: float) -> bool:
    """Plan the search's stops as the option says; return whether all fits at a cost up to `ceiling`."""
    leg = day.routes.stops[option.after].leg
    stop, site, after = search.first, option.site, option.after
    for step in range(2):
        if day.terms.tied:
            earliest, latest = window(day, stop, day.sites[site])
            if earliest > latest + SLACK:
                return False
        put(day, stop, site, after)
        if day.terms.tied:  # one stop at a time, as only then does a stop that delays itself prove a cycle
            day.routes.stops[stop].earliest = earliest
            enqueue(day.queue, leg)
            if not spread(day, stop, ceiling + day.terms.shortcut):
                return False
        if step == 0 and search.second != NOWHERE:
            stop, site, after = search.second, option.second_site, option.second_after
        elif step == 0 and option.restock_after != NOWHERE:
            stop, site, after = spare_restock(day), option.restock_site, option.restock_after
            if stop == NOWHERE:
                return False
        else:
            break
    if not day.terms.tied:
        enqueue(day.queue, leg)
    survey(day.routes, day.bonds, stop, True)  # the two stops of a pair may be bound to each other
    return spread(day, NOWHERE, ceiling) and weigh(day, leg) and permits(day.bonds, leg)


@compiled
def _open(kernel: Kernel, journal: Journal, row: int) -> None:
    kernel.bench.saved[row], journal.tally.open = kernel.day.totals, True


@compiled
def _close(kernel: Kernel, journal: Journal, row: int, keep: bool) -> bool:
    """Keep what was done since `_open`, or undo it; return `keep`."""
    journal.tally.open = False
    if keep:
        commit(kernel.day.routes, journal)
    else:
        roll_back(kernel.day.routes, journal)
        kernel.walk.ledger[NOW] = kernel.bench.saved[row]
    return keep
