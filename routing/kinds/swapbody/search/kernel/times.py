"""Earliest and latest times over the precedence graph: the legs, and the arcs into and out of each stay."""

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, DETACH, END, Day
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled


@compiled
def retime(day: Day) -> bool:
    """Derive all times, tows and distances; return whether no window is missed and no vessels wait for each other."""
    stops, legs, totals = day.routes.stops, day.routes.legs, day.totals
    day.terms.mark += 1
    for index in range(len(legs)):
        totals.cost -= legs[index].distance
        legs[index].distance, day.cursors[index] = 0.0, legs[index].opening
    done, before, waiting, fits = 0, -1, True, True
    while waiting and done > before:
        before, waiting = done, False
        for index in range(len(legs)):
            done, on_time = _advance(day, index, done)
            waiting, fits = waiting or day.cursors[index] != legs[index].closing, fits and on_time
    totals.operating = 0.0
    for index in range(day.terms.vessels):
        totals.cost += legs[index].distance
        totals.operating += stops[legs[index].closing].head_finish - stops[legs[index].opening].head_finish
    for entry in range(done - 1 if fits and not waiting else -1, -1, -1):
        stops[day.order[entry]].tail_latest = _latest_start(day, day.order[entry])
    return fits and not waiting


@compiled
def pass_on(day: Day, new: int) -> bool:
    """Bring the times up to date after a service was inserted; return whether no window is missed."""
    stops, stack = day.routes.stops, day.order
    stack[0], size = new, 1
    stops[new].head_finish, stops[new].tail_latest = -1e300, 1e300
    while size > 0:
        size -= 1
        index = stack[size]
        while index != NOWHERE:
            stop, start = stops[index], _earliest_start(day, index)
            if start + stop.service <= stop.head_finish:
                break
            if start > stop.latest + SLACK or size == len(stack):
                return False
            stop.head_finish = start + stop.service
            if _leads_across(day, index):
                stack[size], size = index + 1, size + 1
            index = stop.next
    stack[0], size = new, 1
    while size > 0:
        size -= 1
        index = stack[size]
        while index != NOWHERE and size < len(stack):
            stop, latest = stops[index], _latest_start(day, index)
            if latest >= stop.tail_latest:
                break
            stop.tail_latest = latest
            if _led_across(day, index):
                stack[size], size = index - 1, size + 1
            index = stop.previous
    return True


@compiled
def _advance(day: Day, index: int, done: int) -> tuple[int, bool]:
    """Time a leg as far as the others allow, noting its stops in `day.order` from `done` on."""
    stops, leg, at, on_time = day.routes.stops, day.routes.legs[index], day.cursors[index], True
    if at == leg.opening and stops[at].mark != day.terms.mark:
        stops[at].mark, day.order[done], done = day.terms.mark, at, done + 1
    while at != leg.closing:
        last, stop = stops[at], stops[stops[at].next]
        if _led_across(day, last.next) and stops[last.next - 1].mark != day.terms.mark:
            break
        at, start = last.next, _earliest_start(day, last.next)
        stop.head_finish, stop.mark = start + stop.service, day.terms.mark
        stop.towed = last.towed + int(stop.kind == ATTACH) - int(stop.kind == DETACH)
        leg.distance += day.routes.roads[last.place, stop.place].distance if index < day.terms.vessels else 0.0
        on_time &= start <= stop.latest + SLACK
        day.order[done], done = at, done + 1
    day.cursors[index] = at
    return done, on_time


@compiled
def _leads_across(day: Day, index: int) -> bool:
    """Whether the next stop of the table, on another leg, waits for this one."""
    kind = day.routes.stops[index].kind
    return kind == DETACH or (kind == END and day.routes.stops[index + 1].leg != NOWHERE)


@compiled
def _led_across(day: Day, index: int) -> bool:
    kind = day.routes.stops[index].kind
    return kind == ATTACH or (kind == BEGIN and day.routes.stops[index - 1].leg != NOWHERE)


@compiled
def _travel(day: Day, origin: Record, destination: Record) -> float:
    """From one stay to the next, it is the vessel's leg that takes the time."""
    return 0.0 if destination.kind == BEGIN else day.routes.roads[origin.place, destination.place].time


@compiled
def _earliest_start(day: Day, index: int) -> float:
    stop = day.routes.stops[index]
    before = day.routes.stops[stop.previous]
    start = max(stop.earliest, before.head_finish + _travel(day, before, stop))
    return max(start, day.routes.stops[index - 1].head_finish) if _led_across(day, index) else start


@compiled
def _latest_start(day: Day, index: int) -> float:
    stop = day.routes.stops[index]
    if stop.next == NOWHERE:
        return stop.latest
    after = day.routes.stops[stop.next]
    latest = min(stop.latest, after.tail_latest - _travel(day, stop, after) - stop.service)
    return min(latest, day.routes.stops[index + 1].tail_latest - stop.service) if _leads_across(day, index) else latest
