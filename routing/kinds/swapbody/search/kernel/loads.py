"""Requests along a body's journey: following it, and taking requests out of it."""

from routing.kinds.swapbody.search.kernel.arrays import DETACH, END, SERVICE, Kernel, State
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK, detour, link, unlink
from routing.search.kernel.loading import add_event, query_cost, set_handling
from routing.search.kernel.walk import add_pending
from scheduling.compiled.jit import compiled


@compiled
def journey_start(state: State, body: int) -> int:
    """The first stop of a body's journey."""
    info = state.bodies[body]
    return info.first_stay + 1 if info.vessel == NOWHERE else state.routes.legs[info.vessel].opening


@compiled
def journey_next(state: State, index: int, body: int) -> int:
    """The next stop of a body's journey, or NOWHERE."""
    stop = state.routes.stops[index]
    if stop.kind == END:
        return index + 1 if state.routes.stops[index + 1].leg != NOWHERE else NOWHERE
    return index + 1 if stop.kind == DETACH and stop.body == body else stop.next


@compiled
def check_journey(state: State, body: int) -> bool:
    """Mark the body's services that its journey passes in the right order; return whether it is never overloaded."""
    stops, index, fits = state.routes.stops, journey_start(state, body), True
    room = state.bodies[body].capacity + SLACK - state.routes.legs[state.params.vessels + body].loaded
    while index != NOWHERE:
        stop = stops[index]
        if stop.kind == SERVICE and stop.body == body:
            pickup = state.requests[stop.request].pickup
            if pickup in (NOWHERE, index) or stops[pickup].mark == state.params.mark:
                stop.mark = state.params.mark
            room -= stop.load
            fits &= room >= 0
        index = journey_next(state, index, body)
    return fits


@compiled
def update_floor(state: State, body: int) -> bool:
    """Bring a body's handling cost up to date; return whether its loads fit on its floor."""
    stops, leg, index = state.routes.stops, state.routes.legs[state.params.vessels + body], journey_start(state, body)
    state.loading.query.events = 0
    while state.loading.query.active and index != NOWHERE:
        if stops[index].body == body:
            add_event(state.loading, stops[index].event)
        index = journey_next(state, index, body)
    return not state.loading.query.active or set_handling(leg, state.totals, query_cost(state.loading, leg))


@compiled
def put(state: State, index: int, after: int) -> None:
    """Plan a stop right after another, and add its detour to the cost."""
    link(state.routes, index, after)
    _pay_detour(state, index, 1.0)


@compiled
def take(state: State, index: int) -> None:
    _pay_detour(state, index, -1.0)
    unlink(state.routes, index)


@compiled
def stop_detour(state: State, before: int, place: int, after: int) -> float:
    return detour(state.routes, state.routes.stops[before].place, place, state.routes.stops[after].place)


@compiled
def is_locked(state: State, index: int) -> bool:
    """Whether a stop is planned, and may not be taken out."""
    stop = state.routes.stops[index]
    return stop.leg != NOWHERE and (stop.locked or state.routes.legs[stop.leg].lock == CLOSED)


@compiled
def unplan(state: State, request: int) -> None:
    info = state.requests[request]
    for index in (info.pickup, info.delivery):
        if index != NOWHERE and state.routes.stops[index].leg != NOWHERE:
            take(state, index)
    if info.body != NOWHERE:
        state.routes.legs[state.params.vessels + info.body].loaded -= info.load


@compiled
def remove(kernel: Kernel, request: int) -> bool:
    """Make a request pending, unless it is locked; return whether it is out of the plan."""
    state, info = kernel.state, kernel.state.requests[request]
    if state.routes.stops[request].leg == NOWHERE:
        return True
    if is_locked(state, request) or (info.delivery != NOWHERE and is_locked(state, info.delivery)):
        return False
    unplan(state, request)
    add_pending(kernel.walk, request)
    return True


@compiled
def _pay_detour(state: State, index: int, sign: float) -> None:
    stop = state.routes.stops[index]
    if stop.leg < state.params.vessels:
        cost = sign * stop_detour(state, stop.previous, stop.place, stop.next)
        state.routes.legs[stop.leg].distance += cost
        state.totals.cost += cost
        state.totals.couplings += int(sign) * (stop.kind != SERVICE)
