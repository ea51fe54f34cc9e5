"""Insert a request where it costs least, along the journey of any body.

Most positions are at a place that the vessel calls at anyway, and cost nothing. Among them, the search
prefers those that keep the load aboard briefly and make the vessel wait little.
"""

import numpy as np

from routing.kinds.swapbody.search.kernel.arrays import BEGIN, DETACH, END, IF_SERVED, Kernel, State
from routing.kinds.swapbody.search.kernel.loads import join, onward, outset, stow, unplan
from routing.kinds.swapbody.search.kernel.times import pass_on, retime
from routing.search.kernel.compatibility import allows, vehicle_filter
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import below, uniform

_DETACHED_BONUS = 0.02  # in mean drives: such a service costs no vessel any time
_FIRST_SERVICE_BONUS = 2.0  # a stay at a customer needs one


@compiled
def _body_of(stop: Record, _: Record) -> int:
    return stop.body


survey = vehicle_filter("survey_bodies", _body_of)


@compiled
def insert(kernel: Kernel, request: int, bound: float) -> bool:
    """Plan a request at a detour of at most `bound`, if it fits."""
    state, search, about = kernel.state, kernel.search, kernel.state.requests[request]
    survey(state.routes, state.compatibility, request, True)
    if about.delivery not in (NOWHERE, request):
        survey(state.routes, state.compatibility, about.delivery, False)
    search.bound, search.score, search.body = bound, np.inf, NOWHERE
    first = below(kernel.rng, len(state.bodies))
    for turn in range(len(state.bodies)):
        body = (first + turn) % len(state.bodies)
        if about.body in (NOWHERE, body) and allows(state.compatibility, body):
            _scan(kernel, about, body)
    kernel.control.work += 1
    if search.body == NOWHERE:
        return False

    if about.body != NOWHERE:
        state.routes.legs[state.params.vessels + about.body].loaded += about.load
    fits = True
    for index, after in ((about.pickup, search.pickup_after), (about.delivery, search.delivery_after)):
        if index != NOWHERE:
            state.routes.stops[index].body = search.body
            join(state, index, after)
            fits = fits and pass_on(state, index)
    fits = fits and stow(state, search.body)
    if not fits:  # on the floor, or since the pickup's delay also reached the delivery by way of another body
        unplan(state, request)
        retime(state)
    return fits


@compiled
def _scan(kernel: Kernel, about: Record, body: int) -> None:
    """One pass along the journey. It carries the best pickup so far, for as long as the body has room for it."""
    state, search, stops, roads = kernel.state, kernel.search, kernel.state.routes.stops, kernel.state.routes.roads
    pickup = stops[about.pickup if about.pickup != NOWHERE else about.delivery]
    delivery = stops[about.delivery if about.delivery != NOWHERE else about.pickup]
    capacity = state.bodies[body].capacity
    room = capacity + SLACK - about.load - state.routes.legs[state.params.vessels + body].loaded
    holding = search.holding * about.load / capacity
    held, held_cost, held_after, ready = 0.0 if about.pickup == NOWHERE else np.inf, 0.0, NOWHERE, -np.inf

    index = outset(state, body)
    while index != NOWHERE:
        at, here = index, stops[index]
        index = onward(state, at, body)
        room -= here.load if here.body == body else 0.0
        held = held if room >= 0 else np.inf
        if held == np.inf and (about.pickup == NOWHERE or here.head_finish > pickup.latest):
            return
        if about.delivery != NOWHERE and here.head_finish > delivery.latest:
            return
        if here.next == NOWHERE or here.kind == END or (here.kind == DETACH and here.body == body):
            ready += stops[index].service if index != NOWHERE else 0.0
            continue
        after = stops[here.next]
        if room < 0 or (after.tail_latest < pickup.earliest and ready == -np.inf):
            continue
        ready, bonus = max(ready, here.head_finish), _bonus(kernel, here, after)

        if held < np.inf and about.delivery != NOWHERE and _is_open(state, here, after, delivery):
            cost, finish, delay = _visit(state, here.place, ready, delivery, after)
            score = held + cost + holding * finish + search.delay * delay - bonus
            _offer(kernel, score, held_cost + cost, body, held_after, at)
        ready += roads[here.place, after.place].time + after.service
        if about.pickup == NOWHERE or here.head_finish > pickup.latest or not _is_open(state, here, after, pickup):
            continue
        cost, finish, delay = _visit(state, here.place, here.head_finish, pickup, after)
        score = cost - holding * finish - bonus
        if cost < np.inf and about.delivery != NOWHERE and _is_open(state, here, after, delivery):
            more, end, both = _visit(state, pickup.place, finish, delivery, after)
            _offer(kernel, score + more + holding * end + search.delay * both, cost + more, body, at, about.pickup)
        score += search.delay * delay
        if score < held and cost <= search.bound and uniform(kernel.rng) >= search.blink:
            held, held_cost, held_after = score, cost, at
            ready = finish + roads[pickup.place, after.place].time + after.service
    if about.delivery == NOWHERE:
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
    there, further = roads[origin, stop.place], roads[stop.place, after.place]
    start = max(leaving + there.time, stop.earliest)
    arrival = start + stop.service + further.time
    late = start > stop.latest + SLACK or arrival > after.tail_latest + SLACK
    cost = np.inf if late else there.distance + further.distance - roads[origin, after.place].distance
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
        search.score, search.body, search.pickup_after, search.delivery_after = (
            score,
            body,
            pickup_after,
            delivery_after,
        )
