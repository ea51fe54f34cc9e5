"""Insert a request where it costs least, along the journey of any body.

Most positions are at a place that the vessel calls at anyway, and cost nothing. Among them, the search
prefers those that keep the load aboard briefly and make the vessel wait little.
"""

import numpy as np

from routing.kinds.swapbody.search.kernel.arrays import BEGIN, DETACH, END, IF_SERVED, Kernel, State
from routing.kinds.swapbody.search.kernel.loads import journey_next, journey_start, put, unplan, update_floor
from routing.kinds.swapbody.search.kernel.times import propagate, retime
from routing.search.kernel.compatibility import allows, vehicle_filter
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_DETACHED_BONUS = 0.02  # in mean drives: such a service costs no vessel any time
_FIRST_SERVICE_BONUS = 2.0  # a stay at a customer needs one


@compiled
def _body_of(stop: Record, _: Record) -> int:
    return stop.body


filter_bodies = vehicle_filter("filter_bodies", _body_of)


@compiled
def insert(kernel: Kernel, request: int, bound: float) -> bool:
    """Plan a request at a detour of at most `bound`, if it fits."""
    state, search, info = kernel.state, kernel.search, kernel.state.requests[request]
    filter_bodies(state.routes, state.compatibility, request, True)
    if info.delivery not in (NOWHERE, request):
        filter_bodies(state.routes, state.compatibility, info.delivery, False)
    search.bound, search.score, search.body = bound, np.inf, NOWHERE
    first = below(kernel.rng, len(state.bodies))
    for turn in range(len(state.bodies)):
        body = (first + turn) % len(state.bodies)
        if info.body in (NOWHERE, body) and allows(state.compatibility, body):
            _scan(kernel, info, body)
    kernel.control.work += 1
    if search.body == NOWHERE:
        return False

    if info.body != NOWHERE:
        state.routes.legs[state.params.vessels + info.body].loaded += info.load
    fits = True
    for index, after in ((info.pickup, search.pickup_after), (info.delivery, search.delivery_after)):
        if index != NOWHERE:
            state.routes.stops[index].body = search.body
            put(state, index, after)
            fits = fits and propagate(state, index)
    fits = fits and update_floor(state, search.body)
    if not fits:  # on the floor, or since the pickup's delay also reached the delivery by way of another body
        unplan(state, request)
        retime(state)
    return fits


@compiled
def _scan(kernel: Kernel, info: Record, body: int) -> None:
    """Try a body in one pass along its journey, holding the best pickup so far for as long as the body has room."""
    state, search, stops, roads = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.routes.roads
    pickup = stops[info.pickup if info.pickup != NOWHERE else info.delivery]
    delivery = stops[info.delivery if info.delivery != NOWHERE else info.pickup]
    capacity = state.bodies[body].capacity
    room = capacity + SLACK - info.load - state.routes.legs[state.params.vessels + body].loaded
    holding = search.holding * info.load / capacity
    held, held_cost, held_after, ready = 0.0 if info.pickup == NOWHERE else np.inf, 0.0, NOWHERE, -np.inf

    index = journey_start(state, body)
    while index != NOWHERE:
        at, here = index, stops[index]
        index = journey_next(state, at, body)
        room -= here.load if here.body == body else 0.0
        held = held if room >= 0 else np.inf
        if held == np.inf and (info.pickup == NOWHERE or here.head_finish > pickup.latest):
            return
        if info.delivery != NOWHERE and here.head_finish > delivery.latest:
            return
        if here.next == NOWHERE or here.kind == END or (here.kind == DETACH and here.body == body):
            ready += stops[index].service if index != NOWHERE else 0.0
            continue
        after = stops[here.next]
        if room < 0 or (after.tail_latest < pickup.earliest and ready == -np.inf):
            continue
        ready, bonus = max(ready, here.head_finish), _bonus(kernel, here, after)

        if held < np.inf and info.delivery != NOWHERE and _is_open(state, here, after, delivery):
            cost, finish, delay = _visit(state, here.place, ready, delivery, after)
            score = held + cost + holding * finish + search.delay * delay - bonus
            _offer(kernel, score, held_cost + cost, body, held_after, at)
        ready += roads[here.place, after.place].time + after.service
        if info.pickup == NOWHERE or here.head_finish > pickup.latest or not _is_open(state, here, after, pickup):
            continue
        cost, finish, delay = _visit(state, here.place, here.head_finish, pickup, after)
        score = cost - holding * finish - bonus
        if cost < np.inf and info.delivery != NOWHERE and _is_open(state, here, after, delivery):
            more, end, both = _visit(state, pickup.place, finish, delivery, after)
            _offer(kernel, score + more + holding * end + search.delay * both, cost + more, body, at, info.pickup)
        score += search.delay * delay
        if score < held and cost <= search.bound and uniform(kernel.rng) >= search.blink:
            held, held_cost, held_after = score, cost, at
            ready = finish + roads[pickup.place, after.place].time + after.service
    if info.delivery == NOWHERE:
        _offer(kernel, held, held_cost, body, held_after, NOWHERE)


@compiled
def _is_open(state: State, here: Record, after: Record, stop: Record) -> bool:
    """Whether `stop` may come between these two."""
    if after.at_start or after.tail_latest < stop.earliest or state.routes.legs[here.leg].lock == CLOSED:
        return False
    return here.leg < state.params.vessels or here.place == stop.place


@compiled
def _visit(state: State, origin: int, leaving: float, stop: Record, after: Record) -> tuple[float, float, float]:
    """The detour, which is infinite if it takes too long; when the service ends; and how much later `after` is."""
    roads = state.routes.roads
    road_in, road_out = roads[origin, stop.place], roads[stop.place, after.place]
    start = max(leaving + road_in.time, stop.earliest)
    arrival = start + stop.service + road_out.time
    late = start > stop.latest + SLACK or arrival > after.tail_latest + SLACK
    cost = np.inf if late else road_in.distance + road_out.distance - roads[origin, after.place].distance
    return cost, start + stop.service, max(0.0, arrival + after.service - after.head_finish)


@compiled
def _bonus(kernel: Kernel, here: Record, after: Record) -> float:
    if here.leg < kernel.state.params.vessels:
        return 0.0
    needed = here.kind == BEGIN and after.kind == END and needs_service(kernel.state, after.previous - BEGIN)
    return kernel.control.drive * (_FIRST_SERVICE_BONUS if needed else _DETACHED_BONUS)


@compiled
def needs_service(state: State, stay: int) -> bool:
    detach = state.routes.stops[stay]
    return detach.leg != NOWHERE and not detach.at_start and state.parking[detach.place] == IF_SERVED


@compiled
def _offer(kernel: Kernel, score: float, cost: float, body: int, pickup_after: int, delivery_after: int) -> None:
    search = kernel.search
    if score < search.score and cost <= search.bound and uniform(kernel.rng) >= search.blink:
        search.score, search.body = score, body
        search.pickup_after, search.delivery_after = pickup_after, delivery_after
