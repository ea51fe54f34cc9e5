"""Stops that are worth making for the road through them: restocks and optional orders, where a matrix allows that.

A route may fit only with such a stop, and the stop only on that route, so neither can be inserted first. Some
iterations therefore plan stops at random, on time or not, and leave it to the insertions to make the route fit.
"""

from routing.kinds.general.search.kernel.arrays import Kernel, State
from routing.kinds.general.search.kernel.driving import road
from routing.kinds.general.search.kernel.edits import put, spare_restock, take
from routing.kinds.general.search.kernel.loads import update_loads
from routing.search.kernel.compatibility import allows, filter_vehicles
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_ONE_MORE = 0.5  # the chance of another stop at random
_KEPT = 0.8  # the chance that a restock stays for its road alone; it may be needed more elsewhere


@compiled
def force_stops(kernel: Kernel) -> bool:
    """Plan a few restocks or pending requests at random on one leg; return whether it may have them."""
    state, rng, pending = kernel.state, kernel.rng, kernel.walk.step.pending
    fleet = state.fleets[below(rng, len(state.fleets))]
    index = fleet.first + below(rng, min(fleet.idle_from + 1, fleet.end) - fleet.first)
    if state.journal.counters.legs > 0 and uniform(rng) < 0.5:
        index = state.journal.touched[below(rng, state.journal.counters.legs)]
    leg = state.routes.legs[index]
    allowed = more = leg.lock != CLOSED and (leg.size > 0 or state.totals.used < kernel.control.most_vehicles)
    while allowed and more:
        fleet, restock = state.fleets[leg.fleet], spare_restock(state)
        if leg.restocks < fleet.restocks and restock != NOWHERE and uniform(rng) < 0.5:
            _put_at_random(kernel, restock, fleet.first_depot, fleet.end_depot, leg.opening)
        elif pending > 0:
            allowed = _force_request(kernel, kernel.walk.pending[below(rng, pending)].request, index)
        more = uniform(rng) < _ONE_MORE
    return allowed


@compiled
def _force_request(kernel: Kernel, request: int, index: int) -> bool:
    """Plan it at random on a leg; return whether the rules allow that. One that needs two vehicles is skipped."""
    state, info, leg = kernel.state, kernel.state.requests[request], kernel.state.routes.legs[index]
    shared = info.crew > 1 or (info.transfers > 0 and state.params.timetabled)
    if shared or state.routes.stops[request].leg != NOWHERE or not state.serves[request, leg.fleet]:
        return True
    allowed, after = True, leg.opening
    for stop in (request, info.second):
        if stop != NOWHERE:
            _put_at_random(kernel, stop, state.roles[stop].first_site, state.roles[stop].end_site, after)
            filter_vehicles(state.routes, state.compatibility, stop, True)
            allowed, after = allowed and allows(state.compatibility, index), stop
    return allowed


@compiled
def _put_at_random(kernel: Kernel, stop: int, first_site: int, end_site: int, earliest: int) -> None:
    """Plan a stop at one of these sites, anywhere behind the stop `earliest`."""
    stops, after, at, seen = kernel.state.routes.stops, earliest, earliest, 0
    while stops[at].next != NOWHERE:
        seen += 1
        after, at = at if below(kernel.rng, seen) == 0 else after, stops[at].next
    put(kernel.state, stop, first_site + below(kernel.rng, end_site - first_site), after)


@compiled
def drop_restocks(kernel: Kernel, index: int, keep_short_cuts: bool) -> None:
    """Drop the restocks that a leg's load can do without, though seldom one that is a short cut."""
    state, leg, stops = kernel.state, kernel.state.routes.legs[index], kernel.state.routes.stops
    at = stops[leg.opening].next
    while leg.restocks > 0 and leg.lock != CLOSED and at != leg.closing:
        stop, before, at = at, stops[at].previous, stops[at].next
        if stop < state.params.first_restock:
            continue
        drives = leg.size > leg.restocks or state.fleets[leg.fleet].always
        short_cut = state.params.waypoints and drives and _is_short_cut(state, stops[stop])
        if not (short_cut and (keep_short_cuts or uniform(kernel.rng) < _KEPT)):
            take(state, stop)
            if not update_loads(state, index):
                put(state, stop, stops[stop].site, before)


@compiled
def _is_short_cut(state: State, stop: Record) -> bool:
    """Whether the way through a planned stop beats the road that leaves it out."""
    stops, leg = state.routes.stops, state.routes.legs[stop.leg]
    before, after = stops[stop.previous].place, stops[stop.next].place
    there, onward, direct = (
        road(state, leg, before, stop.place),
        road(state, leg, stop.place, after),
        road(state, leg, before, after),
    )
    shorter = there.distance + onward.distance < direct.distance - SLACK
    return shorter or there.time + stop.service + onward.time < direct.time - SLACK


@compiled
def add_short_cut(state: State, index: int) -> None:
    """Add the restock that saves a leg the most distance and keeps its windows, if there is one."""
    leg, stops = state.routes.legs[index], state.routes.stops
    fleet, restock = state.fleets[leg.fleet], spare_restock(state)
    if leg.restocks >= fleet.restocks or restock == NOWHERE or leg.lock == CLOSED or not (leg.size or fleet.always):
        return
    most, best_after, best_depot, at = SLACK, NOWHERE, NOWHERE, leg.opening
    while at != leg.closing:
        before, after = stops[at], stops[stops[at].next]
        for depot in range(fleet.first_depot, fleet.end_depot):
            site = state.sites[depot]
            there, onward = road(state, leg, before.place, site.place), road(state, leg, site.place, after.place)
            saving = road(state, leg, before.place, after.place).distance - there.distance - onward.distance
            start = max(before.head_finish + there.time, site.earliest)
            if saving > most and start <= min(site.latest, after.tail_latest - site.service - onward.time) + SLACK:
                most, best_after, best_depot = saving, at, depot
        at = before.next
    if best_after != NOWHERE:
        put(state, restock, best_depot, best_after)
