"""Stops that are worth making for the road through them: restocks and optional orders, where a matrix allows that.

A route may fit only with such a stop, and the stop only on that route, so neither can be inserted first. Some
iterations therefore plan stops at random, on time or not, and leave it to the insertions to make the route fit.
"""

from routing.kinds.general.search.kernel.arrays import Day, Kernel
from routing.kinds.general.search.kernel.edits import put, spare_restock, take
from routing.kinds.general.search.kernel.loads import weigh
from routing.search.kernel.compatibility import permits, survey
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_ONE_MORE = 0.5  # the chance of another stop at random
_KEPT = 0.8  # the chance that a restock stays for its road alone; it may be needed more elsewhere


@compiled
def force_stops(kernel: Kernel, pending: int) -> bool:
    """Plan a few restocks or pending requests at random on one leg; return whether it may have them."""
    day, stream = kernel.day, kernel.stream
    fleet = day.fleets[below(stream, len(day.fleets))]
    index = fleet.first + below(stream, min(fleet.horizon + 1, fleet.end) - fleet.first)
    if day.journal.tally.legs > 0 and uniform(stream) < 0.5:
        index = day.journal.touched[below(stream, day.journal.tally.legs)]
    leg = day.routes.legs[index]
    allowed = more = leg.lock != CLOSED and (leg.size > 0 or day.totals.used < kernel.control.most_vehicles)
    while allowed and more:
        fleet, restock = day.fleets[leg.fleet], spare_restock(day)
        if leg.restocks < fleet.restocks and restock != NOWHERE and uniform(stream) < 0.5:
            _put_at_random(kernel, restock, fleet.first_depot, fleet.end_depot, leg.opening)
        elif pending > 0:
            allowed = _force_request(kernel, kernel.walk.pending[below(stream, pending)].request, index)
        more = uniform(stream) < _ONE_MORE
    return allowed


@compiled
def _force_request(kernel: Kernel, request: int, index: int) -> bool:
    """Return whether the rules allow it. One that needs another vehicle, or is planned already, is passed over."""
    day, about, leg = kernel.day, kernel.day.requests[request], kernel.day.routes.legs[index]
    shared = about.crew > 1 or (about.transfers > 0 and day.terms.timetabled)
    if shared or day.routes.stops[request].leg != NOWHERE or not day.serves[request, leg.fleet]:
        return True
    allowed, after = True, leg.opening
    for stop in (request, about.second):
        if stop != NOWHERE:
            _put_at_random(kernel, stop, day.roles[stop].first_site, day.roles[stop].end_site, after)
            survey(day.routes, day.bonds, stop, True)
            allowed, after = allowed and permits(day.bonds, index), stop
    return allowed


@compiled
def _put_at_random(kernel: Kernel, stop: int, first_site: int, end_site: int, earliest: int) -> None:
    """At one of these sites, anywhere behind the stop `earliest`."""
    stops, after, at, seen = kernel.day.routes.stops, earliest, earliest, 0
    while stops[at].next != NOWHERE:
        seen += 1
        after, at = at if below(kernel.stream, seen) == 0 else after, stops[at].next
    put(kernel.day, stop, first_site + below(kernel.stream, end_site - first_site), after)


@compiled
def drop_restocks(kernel: Kernel, index: int, keep_short_cuts: bool) -> None:
    """Those that the leg's load can do without, though seldom one that is on the shorter or the quicker way."""
    day, leg, stops = kernel.day, kernel.day.routes.legs[index], kernel.day.routes.stops
    at = stops[leg.opening].next
    while leg.restocks > 0 and leg.lock != CLOSED and at != leg.closing:
        stop, before, at = at, stops[at].previous, stops[at].next
        if stop < day.terms.first_restock:
            continue
        drives = leg.size > leg.restocks or day.fleets[leg.fleet].always
        short_cut = day.terms.waypoints and drives and _is_short_cut(day, stops[stop])
        if not (short_cut and (keep_short_cuts or uniform(kernel.stream) < _KEPT)):
            take(day, stop)
            if not weigh(day, index):
                put(day, stop, stops[stop].site, before)


@compiled
def _is_short_cut(day: Day, stop: Record) -> bool:
    """Whether the way through a planned stop beats the road that leaves it out."""
    stops, roads = day.routes.stops, day.routes.roads
    before, after = stops[stop.previous].place, stops[stop.next].place
    there, onward, direct = roads[before, stop.place], roads[stop.place, after], roads[before, after]
    shorter = there.distance + onward.distance < direct.distance - SLACK
    return shorter or there.time + stop.service + onward.time < direct.time - SLACK


@compiled
def add_short_cut(day: Day, index: int) -> None:
    """Add the restock that saves a leg the most distance and keeps its windows, if there is one."""
    leg, stops, roads = day.routes.legs[index], day.routes.stops, day.routes.roads
    fleet, restock = day.fleets[leg.fleet], spare_restock(day)
    if leg.restocks >= fleet.restocks or restock == NOWHERE or leg.lock == CLOSED or not (leg.size or fleet.always):
        return
    most, best_after, best_depot, at = SLACK, NOWHERE, NOWHERE, leg.opening
    while at != leg.closing:
        before, after = stops[at], stops[stops[at].next]
        for depot in range(fleet.first_depot, fleet.end_depot):
            site = day.sites[depot]
            there, onward = roads[before.place, site.place], roads[site.place, after.place]
            saving = roads[before.place, after.place].distance - there.distance - onward.distance
            start = max(before.head_finish + there.time, site.earliest)
            if saving > most and start <= min(site.latest, after.tail_latest - site.service - onward.time) + SLACK:
                most, best_after, best_depot = saving, at, depot
        at = before.next
    if best_after != NOWHERE:
        put(day, restock, best_depot, best_after)
