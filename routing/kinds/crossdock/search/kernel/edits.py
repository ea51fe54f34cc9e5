"""Changes to the plan that keep its totals, dock work and journal up to date."""

from routing.kinds.crossdock.search.kernel.arrays import Day
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, link, refresh, unlink
from scheduling.compiled.jit import Record, compiled


@compiled
def put(day: Day, stop: int, after: int) -> None:
    """Plan `stop` right after another one. The leg then needs `settle`."""
    index = day.routes.stops[after].leg
    leg = touch(day.routes, day.journal, index)
    day.totals.cost += opening_cost(day, index // 2)
    day.totals.horizon = max(day.totals.horizon, index // 2 + 1)
    day.totals.tolls += added_toll(day, leg, day.routes.stops[stop].load)
    link(day.routes, stop, after)
    count_transfer(day, stop % day.terms.requests, 1)


@compiled
def take(day: Day, stop: int) -> None:
    """Unplan `stop`. Its leg then needs `settle`."""
    index = day.routes.stops[stop].leg
    leg = touch(day.routes, day.journal, index)
    count_transfer(day, stop % day.terms.requests, -1)
    unlink(day.routes, stop)
    day.totals.tolls -= added_toll(day, leg, day.routes.stops[stop].load)
    day.totals.cost -= opening_cost(day, index // 2)


@compiled
def settle(day: Day, index: int) -> None:
    day.totals.cost += refresh(day.routes, day.routes.legs[index])


@compiled
def added_toll(day: Day, leg: Record, load: float) -> float:
    """For that much more load. A leg's toll falls with the square of its room, to nothing when it is empty."""
    return leg.toll * load * (2 * leg.room - load) / day.terms.capacity**2


@compiled
def opening_cost(day: Day, vehicle: int) -> float:
    """What an idle vehicle starts to cost with its first stop; nothing for one in use."""
    arriving, leaving = day.routes.legs[2 * vehicle], day.routes.legs[2 * vehicle + 1]
    if arriving.size + leaving.size > 0:
        return 0.0
    return day.terms.idle_cost


@compiled
def count_transfer(day: Day, request: int, sign: int) -> None:
    """Add or remove the dock work of `request`, if its two ends are on different vehicles."""
    pickup, delivery = day.routes.stops[request], day.routes.stops[request + day.terms.requests]
    if pickup.leg == NOWHERE or delivery.leg == NOWHERE or pickup.leg + 1 == delivery.leg:
        return
    day.totals.transferred += sign * pickup.load
    for index in (pickup.leg, delivery.leg):
        leg = touch(day.routes, day.journal, index)
        leg.handled += sign
        leg.handled_load = leg.handled_load + sign * pickup.load if leg.handled else 0.0
