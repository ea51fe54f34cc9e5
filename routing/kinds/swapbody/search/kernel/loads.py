"""Requests along a body's journey: following it, and taking requests out of it."""

from routing.kinds.swapbody.search.kernel.arrays import DETACH, END, SERVICE, Kernel, State
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK, link, unlink
from routing.search.kernel.loading import add_event, query_cost, set_handling
from scheduling.compiled.jit import compiled


@compiled
def outset(state: State, body: int) -> int:
    """The first stop of a body's journey."""
    about = state.bodies[body]
    return about.first_stay + 1 if about.vessel == NOWHERE else state.routes.legs[about.vessel].opening


@compiled
def onward(state: State, index: int, body: int) -> int:
    """The next stop of a body's journey, or NOWHERE."""
    stop = state.routes.stops[index]
    if stop.kind == END:
        return index + 1 if state.routes.stops[index + 1].leg != NOWHERE else NOWHERE
    return index + 1 if stop.kind == DETACH and stop.body == body else stop.next


@compiled
def follow(state: State, body: int) -> bool:
    """Mark the body's services that its journey passes in the right order; return whether it is never overloaded."""
    stops, index, fits = state.routes.stops, outset(state, body), True
    room = state.bodies[body].capacity + SLACK - state.routes.legs[state.params.vessels + body].loaded
    while index != NOWHERE:
        stop = stops[index]
        if stop.kind == SERVICE and stop.body == body:
            pickup = state.requests[stop.request].pickup
            if pickup in (NOWHERE, index) or stops[pickup].mark == state.params.mark:
                stop.mark = state.params.mark
            room -= stop.load
            fits &= room >= 0
        index = onward(state, index, body)
    return fits


@compiled
def stow(state: State, body: int) -> bool:
    """Bring a body's handling cost up to date; return whether its loads fit on its floor."""
    stops, leg, index = state.routes.stops, state.routes.legs[state.params.vessels + body], outset(state, body)
    state.loading.query.events = 0
    while state.loading.query.active and index != NOWHERE:
        if stops[index].body == body:
            add_event(state.loading, stops[index].event)
        index = onward(state, index, body)
    return not state.loading.query.active or set_handling(leg, state.totals, query_cost(state.loading, leg))


@compiled
def join(state: State, index: int, after: int) -> None:
    """Link a stop in, and pay for its detour."""
    link(state.routes, index, after)
    _pay_detour(state, index, 1.0)


@compiled
def part(state: State, index: int) -> None:
    _pay_detour(state, index, -1.0)
    unlink(state.routes, index)


@compiled
def detour(state: State, before: int, place: int, after: int) -> float:
    roads, origin, destination = state.routes.roads, state.routes.stops[before].place, state.routes.stops[after].place
    return roads[origin, place].distance + roads[place, destination].distance - roads[origin, destination].distance


@compiled
def is_fixed(state: State, index: int) -> bool:
    """Whether a stop is planned, and may not be taken out."""
    stop = state.routes.stops[index]
    return stop.leg != NOWHERE and (stop.locked or state.routes.legs[stop.leg].lock == CLOSED)


@compiled
def unplan(state: State, request: int) -> None:
    about = state.requests[request]
    for index in (about.pickup, about.delivery):
        if index != NOWHERE and state.routes.stops[index].leg != NOWHERE:
            part(state, index)
    if about.body != NOWHERE:
        state.routes.legs[state.params.vessels + about.body].loaded -= about.load


@compiled
def evict(kernel: Kernel, request: int) -> bool:
    """Make a request pending, unless it is locked; return whether it is out of the plan."""
    state, about = kernel.state, kernel.state.requests[request]
    if state.routes.stops[request].leg == NOWHERE:
        return True
    if is_fixed(state, request) or (about.delivery != NOWHERE and is_fixed(state, about.delivery)):
        return False
    unplan(state, request)
    kernel.walk.pending[kernel.search.pending].request = request
    kernel.search.pending += 1
    return True


@compiled
def _pay_detour(state: State, index: int, sign: float) -> None:
    stop = state.routes.stops[index]
    if stop.leg < state.params.vessels:
        cost = sign * detour(state, stop.previous, stop.place, stop.next)
        state.routes.legs[stop.leg].distance += cost
        state.totals.cost += cost
        state.totals.couplings += int(sign) * (stop.kind != SERVICE)
