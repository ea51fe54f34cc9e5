"""List the cheapest positions for one stop, or for two that one vehicle must do in turn.

Each test takes constant time and never refuses a feasible position. Unless the problem is `exact`, a
position may still turn out infeasible, or dearer, once it is tried.
"""

from routing.kinds.general.search.kernel.arrays import DRAFT, ON, Kernel, State
from routing.kinds.general.search.kernel.driving import has_stops_left, road
from routing.kinds.general.search.kernel.estimates import with_duty_cost
from routing.kinds.general.search.kernel.lags import window
from routing.kinds.general.search.kernel.loads import AFTER_RESTOCK, ALONE, BEFORE_RESTOCK, is_full, set_rooms
from routing.search.kernel.compatibility import allows, filter_vehicles
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform


@compiled
def list_options(kernel: Kernel) -> None:
    """Fill `scratch.options` for the stops of `scratch.search`, cheapest first."""
    state, search, draft = kernel.state, kernel.scratch.search, kernel.scratch.options[DRAFT]
    request, load = state.roles[search.first].request, state.routes.stops[search.first].load
    search.count = 0
    kernel.control.work += 1
    filter_vehicles(state.routes, state.compatibility, search.first, True)
    if search.second != NOWHERE:
        filter_vehicles(state.routes, state.compatibility, search.second, False)
    for kind in range(len(state.fleets)):
        fleet, may_open = state.fleets[kind], state.totals.used < kernel.control.most_vehicles
        for vehicle in range(fleet.first, min(fleet.idle_from + 1, fleet.end) if state.serves[request, kind] else 0):
            leg = state.routes.legs[vehicle]
            if (leg.room < load and not state.params.mixed_loads) or (search.idle_only if leg.size else not may_open):
                continue
            if vehicle == search.avoid or leg.lock == CLOSED or not allows(state.compatibility, vehicle):
                continue
            if not has_stops_left(state, state.rich, leg, search.first, search.second):
                continue
            if not set_rooms(state, state.rich, leg, search.first):
                continue
            opening_cost, may_open = (0.0, may_open) if leg.size else (fleet.opening_cost, False)
            draft.waived = opening_cost - state.params.surcharge if search.bold and not leg.size else 0.0
            for site in range(state.roles[search.first].first_site, state.roles[search.first].end_site):
                draft.site = site
                _scan(kernel, leg, fleet, opening_cost - draft.waived)


@compiled
def _scan(kernel: Kernel, leg: Record, fleet: Record, base: float) -> None:
    """Try the draft's site after each stop of a leg."""
    state, search, draft = kernel.state, kernel.scratch.search, kernel.scratch.options[DRAFT]
    stops, site, kind = state.routes.stops, state.sites[draft.site], state.roles[search.first].kind
    earliest, latest = window(state, search.first, site)
    room = fleet.capacity + SLACK - stops[search.first].load
    spare = fleet.longest + SLACK - stops[leg.closing].head_duration - site.service
    restocks = kind != ON and leg.restocks < fleet.restocks
    index, ready = leg.opening, earliest + site.service - SLACK
    while index != leg.closing and stops[index].head_finish <= latest + SLACK:
        at, before = index, stops[index]
        index = before.next
        after = stops[index]
        if after.tail_latest < ready:
            continue
        there, onward = road(state, leg, before.place, site.place), road(state, leg, site.place, after.place)
        direct = road(state, leg, before.place, after.place)
        cost = base + fleet.rate * (there.distance + onward.distance - direct.distance)
        dear = cost >= search.bound + (state.params.shortcut if kind == ON else 0.0)
        if dear and not (restocks and state.params.waypoints):
            continue
        full, draft.after = state.params.mixed_loads and is_full(state, at, kind, ALONE, room), at
        if restocks and (full or state.params.waypoints):
            _scan_depots(kernel, leg, fleet, base, room)
        if dear or full:
            continue
        draft.restock_after = NOWHERE
        start = max(before.head_finish + there.time, earliest)
        if start > latest + SLACK or there.time + onward.time - direct.time > spare:
            continue
        if kind == ON:
            _scan_second(kernel, leg, fleet, start, cost + site.price * max(0.0, start - site.due), room)
        elif start + site.service + onward.time <= after.tail_latest + SLACK:
            _offer(kernel, cost + (_lateness_cost(state, site, start, after) if state.params.soft else 0.0))


@compiled
def _scan_second(kernel: Kernel, leg: Record, fleet: Record, start: float, base: float, room: float) -> None:
    """With the first stop of a pair starting at `start`, try the second at each position from there on."""
    state, search, draft = kernel.state, kernel.scratch.search, kernel.scratch.options[DRAFT]
    stops, role = state.routes.stops, state.roles[search.second]
    for draft_site in range(role.first_site, role.end_site):
        site = state.sites[draft_site]
        earliest, latest = window(state, search.second, site)
        at, index, so_far = search.first, stops[draft.after].next, base
        place, time = state.sites[draft.site].place, start + state.sites[draft.site].service
        while time <= latest + SLACK and so_far < search.bound + state.params.shortcut:
            after, direct = stops[index], road(state, leg, place, stops[index].place)
            there, onward = road(state, leg, place, site.place), road(state, leg, site.place, after.place)
            cost = so_far + fleet.rate * (there.distance + onward.distance - direct.distance)
            begins = max(time + there.time, earliest)
            if cost < search.bound and begins <= min(latest, after.tail_latest - site.service - onward.time) + SLACK:
                draft.second_after, draft.second_site = at, draft_site
                _offer(kernel, cost + (_lateness_cost(state, site, begins, after) if state.params.soft else 0.0))
            if after.next == NOWHERE or time + direct.time > after.tail_latest + SLACK:
                break
            if is_full(state, index, ON, ALONE, room):
                break
            time = max(time + direct.time, after.earliest) + after.service
            so_far += _delay_cost(state, after, time - after.service) if state.params.soft else 0.0
            at, place, index = index, after.place, after.next


@compiled
def _scan_depots(kernel: Kernel, leg: Record, fleet: Record, base: float, room: float) -> None:
    """Try the draft's stop with a new restock on either side."""
    state, search, draft = kernel.state, kernel.scratch.search, kernel.scratch.options[DRAFT]
    before, kind = state.routes.stops[draft.after], state.roles[search.first].kind
    after, site = state.routes.stops[before.next], state.sites[draft.site]
    for restock_first in (True, False):
        if is_full(state, draft.after, kind, AFTER_RESTOCK if restock_first else BEFORE_RESTOCK, room):
            continue
        for depot in range(fleet.first_depot, fleet.end_depot):
            one, two = (state.sites[depot], site) if restock_first else (site, state.sites[depot])
            there, between = road(state, leg, before.place, one.place), road(state, leg, one.place, two.place)
            onward, direct = road(state, leg, two.place, after.place), road(state, leg, before.place, after.place)
            first = max(before.head_finish + there.time, one.earliest)
            second = max(first + one.service + between.time, two.earliest)
            late = max(first - one.latest, second - min(two.latest, after.tail_latest - two.service - onward.time))
            cost = base + fleet.rate * (there.distance + between.distance + onward.distance - direct.distance)
            if late <= SLACK and cost < search.bound:
                draft.restock_after, draft.restock_site = draft.after if restock_first else search.first, depot
                _offer(kernel, cost + one.price * max(0.0, first - one.due) + _lateness_cost(state, two, second, after))


@compiled
def _lateness_cost(state: State, site: Record, start: float, stop: Record) -> float:
    """The cost of the lateness that a start at `site` adds: its own, and that of `stop` and the rest of its leg."""
    worst, leg = start - site.due, state.routes.legs[stop.leg]
    cost, time, place = site.price * max(0.0, worst), start + site.service, site.place
    while stop.next != NOWHERE:
        time += road(state, leg, place, stop.place).time
        if time <= stop.head_finish - stop.service:
            break
        cost, worst = cost + _delay_cost(state, stop, time), max(worst, time - state.sites[stop.site].due)
        time, place, stop = time + stop.service, stop.place, state.routes.stops[stop.next]
    return cost + state.params.worst_price * max(0.0, worst - state.totals.worst)


@compiled
def _delay_cost(state: State, stop: Record, start: float) -> float:
    """The cost of the lateness that it adds if a planned stop starts only at `start`."""
    site = state.sites[stop.site]
    return site.price * max(0.0, start - max(site.due, stop.head_finish - stop.service))


@compiled
def _offer(kernel: Kernel, cost: float) -> None:
    """Insert the draft among the sorted options, if its cost is of use."""
    search, options = kernel.scratch.search, kernel.scratch.options
    cost = with_duty_cost(kernel, kernel.state.rich, cost)
    if not search.above < cost < search.bound or uniform(kernel.rng) < search.blink:
        return
    slot = min(search.count, search.most - 1)
    search.count = slot + 1
    while slot > 0 and options[slot - 1].cost > cost:
        options[slot] = options[slot - 1]
        slot -= 1
    options[slot] = options[DRAFT]
    options[slot].cost = cost
    if search.count == search.most:
        search.bound = options[search.most - 1].cost
