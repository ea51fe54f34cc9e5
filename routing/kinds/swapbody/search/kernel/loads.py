"""Requests along a body's journey: following it, and taking requests out of it."""

from routing.kinds.swapbody.search.kernel.arrays import DETACH, END, SERVICE, Day, Kernel
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK, link, unlink
from routing.search.kernel.loading import ask, charge, tell
from scheduling.compiled.jit import compiled


@compiled
def outset(day: Day, body: int) -> int:
    """The first stop of a body's journey."""
    about = day.bodies[body]
    return about.first_stay + 1 if about.vessel == NOWHERE else day.routes.legs[about.vessel].opening


@compiled
def onward(day: Day, index: int, body: int) -> int:
    """The next stop of a body's journey, or NOWHERE."""
    stop = day.routes.stops[index]
    if stop.kind == END:
        return index + 1 if day.routes.stops[index + 1].leg != NOWHERE else NOWHERE
    return index + 1 if stop.kind == DETACH and stop.body == body else stop.next


@compiled
def follow(day: Day, body: int) -> bool:
    """Mark the body's services that its journey passes in the right order; return whether it is never overloaded."""
    stops, index, fits = day.routes.stops, outset(day, body), True
    room = day.bodies[body].capacity + SLACK - day.routes.legs[day.terms.vessels + body].loaded
    while index != NOWHERE:
        stop = stops[index]
        if stop.kind == SERVICE and stop.body == body:
            pickup = day.requests[stop.request].pickup
            if pickup in (NOWHERE, index) or stops[pickup].mark == day.terms.mark:
                stop.mark = day.terms.mark
            room -= stop.load
            fits &= room >= 0
        index = onward(day, index, body)
    return fits


@compiled
def stow(day: Day, body: int) -> bool:
    """Bring a body's handling cost up to date; return whether its loads fit on its floor."""
    stops, leg, index = day.routes.stops, day.routes.legs[day.terms.vessels + body], outset(day, body)
    day.hold.note.events = 0
    while day.hold.note.active and index != NOWHERE:
        if stops[index].body == body:
            tell(day.hold, stops[index].event)
        index = onward(day, index, body)
    return not day.hold.note.active or charge(leg, day.totals, ask(day.hold, leg))


@compiled
def join(day: Day, index: int, after: int) -> None:
    """Link a stop in, and pay for its detour."""
    link(day.routes, index, after)
    _pay_detour(day, index, 1.0)


@compiled
def part(day: Day, index: int) -> None:
    _pay_detour(day, index, -1.0)
    unlink(day.routes, index)


@compiled
def detour(day: Day, before: int, place: int, after: int) -> float:
    roads, origin, destination = day.routes.roads, day.routes.stops[before].place, day.routes.stops[after].place
    return roads[origin, place].distance + roads[place, destination].distance - roads[origin, destination].distance


@compiled
def is_fixed(day: Day, index: int) -> bool:
    """Whether a stop is planned, and may not be taken out."""
    stop = day.routes.stops[index]
    return stop.leg != NOWHERE and (stop.locked or day.routes.legs[stop.leg].lock == CLOSED)


@compiled
def unplan(day: Day, request: int) -> None:
    about = day.requests[request]
    for index in (about.pickup, about.delivery):
        if index != NOWHERE and day.routes.stops[index].leg != NOWHERE:
            part(day, index)
    if about.body != NOWHERE:
        day.routes.legs[day.terms.vessels + about.body].loaded -= about.load


@compiled
def evict(kernel: Kernel, request: int) -> bool:
    """Make a request pending, unless it is locked; return whether it is out of the plan."""
    day, about = kernel.day, kernel.day.requests[request]
    if day.routes.stops[request].leg == NOWHERE:
        return True
    if is_fixed(day, request) or (about.delivery != NOWHERE and is_fixed(day, about.delivery)):
        return False
    unplan(day, request)
    kernel.walk.pending[kernel.search.pending].request = request
    kernel.search.pending += 1
    return True


@compiled
def _pay_detour(day: Day, index: int, sign: float) -> None:
    stop = day.routes.stops[index]
    if stop.leg < day.terms.vessels:
        cost = sign * detour(day, stop.previous, stop.place, stop.next)
        day.routes.legs[stop.leg].distance += cost
        day.totals.cost += cost
        day.totals.couplings += int(sign) * (stop.kind != SERVICE)
