"""Changes to the plan that keep its totals and journals up to date."""

from routing.kinds.general.search.kernel.arrays import Day, Kernel
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, link, refresh, unlink
from scheduling.compiled.jit import Record, compiled

TRANSFER_TOLL = 1e-6  # of two plans that cost the same, the one with fewer transfers wins


@compiled
def edit(day: Day, index: int) -> Record:
    """Return a leg that is about to change."""
    leg = touch(day.routes, day.journal, index)
    if day.attempt.tally.open:
        touch(day.routes, day.attempt, index)
    if day.trial.tally.open:
        touch(day.routes, day.trial, index)
    return leg


@compiled
def put(day: Day, index: int, site: int, after: int) -> None:
    """Plan a stop at one of its sites, right after another. The leg then needs `settle` and `weigh`."""
    leg, stop = edit(day, day.routes.stops[after].leg), day.routes.stops[index]
    stop.site, stop.place, stop.service = site, day.sites[site].place, day.sites[site].service
    stop.earliest, stop.latest = day.sites[site].earliest, day.sites[site].latest
    day.totals.used += leg.size == 0
    link(day.routes, index, after)
    fleet = day.fleets[leg.fleet]
    fleet.horizon = max(fleet.horizon, stop.leg + 1)
    _count(day, leg, index, 1)


@compiled
def take(day: Day, index: int) -> None:
    """Unplan a stop, if it is planned. Its leg, and those that were tied to it, then need new times."""
    if day.routes.stops[index].leg == NOWHERE:
        return
    leg = edit(day, day.routes.stops[index].leg)
    edit_tied(day, index)
    unlink(day.routes, index)
    day.totals.used -= leg.size == 0
    _count(day, leg, index, -1)


@compiled
def take_request(day: Day, request: int) -> None:
    about = day.requests[request]
    take(day, request)
    for stop in range(about.second, about.second + max(1, about.crew - 1) * (about.second != NOWHERE)):
        take(day, stop)
    for stop in range(about.relay, about.relay + 2 * about.transfers):
        take(day, stop)


@compiled
def remove(kernel: Kernel, stop: int, pending: int) -> int:
    """Make a stop's request pending, unless it is locked or is out already; return the new count."""
    request = kernel.day.roles[stop].request
    if request == NOWHERE or kernel.day.routes.stops[request].leg == NOWHERE or kernel.day.routes.stops[request].locked:
        return pending
    take_request(kernel.day, request)
    kernel.walk.pending[pending].request = request
    return pending + 1


@compiled
def spare_restock(day: Day) -> int:
    """One that is not planned, or NOWHERE."""
    for stop in range(day.terms.first_restock, day.terms.end_restock):
        if day.routes.stops[stop].leg == NOWHERE:
            return stop
    return NOWHERE


@compiled
def edit_tied(day: Day, index: int) -> None:
    """Edit the legs of the stops that this one is tied to."""
    for entry in range(day.roles[index].first_tie, day.roles[index].end_tie):
        tie = day.ties[day.tied[entry]]
        leg = day.routes.stops[tie.source + tie.target - index].leg
        if leg != NOWHERE:
            edit(day, leg)


@compiled
def settle(day: Day, index: int) -> bool:
    """Recompute a leg's times and cost; return whether it keeps its windows."""
    leg, stops = day.routes.legs[index], day.routes.stops
    fleet = day.fleets[leg.fleet]
    refresh(day.routes, leg)
    leg.tardiness = leg.worst = 0.0
    stop = stops[stops[leg.opening].next]
    while day.terms.soft and stop.next != NOWHERE:
        late = stop.head_finish - stop.service - day.sites[stop.site].due
        if late > 0:
            leg.tardiness, leg.worst = leg.tardiness + day.sites[stop.site].price * late, max(leg.worst, late)
        stop = stops[stop.next]
    cost = leg.tardiness + day.terms.surcharge * (leg.size > 0)
    if leg.size > 0 or fleet.always:
        cost += fleet.fixed_cost + fleet.rate * leg.distance
    day.totals.cost, leg.cost = day.totals.cost + cost - leg.cost, cost
    return leg.on_time or leg.size == 0


@compiled
def _count(day: Day, leg: Record, index: int, sign: int) -> None:
    if index >= day.terms.first_restock:
        leg.restocks += sign
    elif index >= day.terms.first_relay:
        day.totals.cost += sign * TRANSFER_TOLL
        if day.terms.timetabled and (index - day.terms.first_relay) % 2 == 0:
            stop = day.routes.stops[index]
            site, alone = day.sites[stop.site], booked(day, stop.site, index)[0] == 0
            day.totals.cost += sign * (site.unit_fare * stop.load + site.fare * alone)


@compiled
def booked(day: Day, site: int, besides: int) -> tuple[int, float]:
    """How many other stops hand in a load for a departure, and how much."""
    count, load = 0, 0.0
    for index in range(day.terms.first_relay, day.terms.first_restock, 2):
        stop = day.routes.stops[index]
        if stop.site == site and stop.leg != NOWHERE and index != besides:
            count, load = count + 1, load + stop.load
    return count, load
