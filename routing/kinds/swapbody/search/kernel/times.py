"""Earliest and latest times over the precedence graph: the legs, and the arcs into and out of each stay."""

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, DETACH, END, State
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled


@compiled
def retime(state: State) -> bool:
    """Derive all times, tows and distances; return whether no window is missed and no vessels wait for each other."""
    stops, legs, totals = state.routes.stops, state.routes.legs, state.totals
    state.params.mark += 1
    for index in range(len(legs)):
        totals.cost -= legs[index].distance
        legs[index].distance, state.cursors[index] = 0.0, legs[index].opening
    done, before, waiting, fits = 0, -1, True, True
    while waiting and done > before:
        before, waiting = done, False
        for index in range(len(legs)):
            done, on_time = _advance(state, index, done)
            waiting, fits = waiting or state.cursors[index] != legs[index].closing, fits and on_time
    totals.operating = 0.0
    for index in range(state.params.vessels):
        totals.cost += legs[index].distance
        totals.operating += stops[legs[index].closing].head_finish - stops[legs[index].opening].head_finish
    for entry in range(done - 1 if fits and not waiting else -1, -1, -1):
        stops[state.order[entry]].tail_latest = _latest_start(state, state.order[entry])
    return fits and not waiting


@compiled
def propagate(state: State, new: int) -> bool:
    """Bring the times up to date after a service was inserted; return whether no window is missed."""
    stops, stack = state.routes.stops, state.order
    stack[0], size = new, 1
    stops[new].head_finish, stops[new].tail_latest = -1e300, 1e300
    while size > 0:
        size -= 1
        index = stack[size]
        while index != NOWHERE:
            stop, start = stops[index], _earliest_start(state, index)
            if start + stop.service <= stop.head_finish:
                break
            if start > stop.latest + SLACK or size == len(stack):
                return False
            stop.head_finish = start + stop.service
            if _awaited_across(state, index):
                stack[size], size = index + 1, size + 1
            index = stop.next
    stack[0], size = new, 1
    while size > 0:
        size -= 1
        index = stack[size]
        while index != NOWHERE and size < len(stack):
            stop, latest = stops[index], _latest_start(state, index)
            if latest >= stop.tail_latest:
                break
            stop.tail_latest = latest
            if _waits_across(state, index):
                stack[size], size = index - 1, size + 1
            index = stop.previous
    return True


@compiled
def _advance(state: State, index: int, done: int) -> tuple[int, bool]:
    """Time a leg as far as the others allow, noting its stops in `state.order` from `done` on."""
    stops, leg, at, on_time = state.routes.stops, state.routes.legs[index], state.cursors[index], True
    if at == leg.opening and stops[at].mark != state.params.mark:
        stops[at].mark, state.order[done], done = state.params.mark, at, done + 1
    while at != leg.closing:
        last, stop = stops[at], stops[stops[at].next]
        if _waits_across(state, last.next) and stops[last.next - 1].mark != state.params.mark:
            break
        at, start = last.next, _earliest_start(state, last.next)
        stop.head_finish, stop.mark = start + stop.service, state.params.mark
        stop.towed = last.towed + int(stop.kind == ATTACH) - int(stop.kind == DETACH)
        leg.distance += state.routes.roads[last.place, stop.place].distance if index < state.params.vessels else 0.0
        on_time &= start <= stop.latest + SLACK
        state.order[done], done = at, done + 1
    state.cursors[index] = at
    return done, on_time


@compiled
def _awaited_across(state: State, index: int) -> bool:
    """Whether the next stop of the table, which is on another leg, waits for this one."""
    kind = state.routes.stops[index].kind
    return kind == DETACH or (kind == END and state.routes.stops[index + 1].leg != NOWHERE)


@compiled
def _waits_across(state: State, index: int) -> bool:
    kind = state.routes.stops[index].kind
    return kind == ATTACH or (kind == BEGIN and state.routes.stops[index - 1].leg != NOWHERE)


@compiled
def _travel(state: State, origin: Record, destination: Record) -> float:
    """The travel time. From one stay of a body to the next it is zero, since the vessel's leg accounts for it."""
    return 0.0 if destination.kind == BEGIN else state.routes.roads[origin.place, destination.place].time


@compiled
def _earliest_start(state: State, index: int) -> float:
    stop = state.routes.stops[index]
    before = state.routes.stops[stop.previous]
    start = max(stop.earliest, before.head_finish + _travel(state, before, stop))
    return max(start, state.routes.stops[index - 1].head_finish) if _waits_across(state, index) else start


@compiled
def _latest_start(state: State, index: int) -> float:
    stop = state.routes.stops[index]
    if stop.next == NOWHERE:
        return stop.latest
    after = state.routes.stops[stop.next]
    latest = min(stop.latest, after.tail_latest - _travel(state, stop, after) - stop.service)
    if _awaited_across(state, index):
        return min(latest, state.routes.stops[index + 1].tail_latest - stop.service)
    return latest
