"""What a position that passed the scan does to its route's length and duty, short of placing the breaks."""

import numpy as np

from routing.kinds.general.search.kernel.arrays import DRAFT, Kernel, Rich, State
from routing.kinds.general.search.kernel.driving import road, service_after
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.breaks import pauses_owed


@compiled
def with_duty_cost(kernel: Kernel, rich: Rich | None, cost: float) -> float:
    """The draft's `cost` with that of the time which it adds; infinite if it is late or breaks a limit."""
    if rich is None:
        return cost
    if not rich.params.limited or cost >= kernel.scratch.search.bound:
        return cost
    state, head = kernel.state, rich.head
    leg = state.routes.legs[state.routes.stops[kernel.scratch.options[DRAFT].after].leg]
    own, hours = rich.types[leg.fleet], rich.timer.hours[leg.fleet]
    _drive_draft(kernel, rich, leg)
    if head.late or head.length > own.max_distance:
        return np.inf
    owed, spread = pauses_owed(rich.timer, hours, head.driving, head.latest, head.finish), head.finish - head.latest
    if max(head.duration + owed, spread) > hours.longest + SLACK:
        return np.inf
    duty = max(head.duration + max(owed, leg.paused), spread)  # one more stop seldom saves a pause
    return cost + max(0.0, own.time_cost * duty - leg.duty_cost)


@compiled
def _drive_draft(kernel: Kernel, rich: Rich, leg: Record) -> None:
    """Make `rich.head` the whole leg with the draft's stops, by driving only the stretch that they change."""
    state, search, draft, head = kernel.state, kernel.scratch.search, kernel.scratch.options[DRAFT], rich.head
    stops, restock = state.routes.stops, state.params.first_restock
    last = stops[draft.after]
    head.stop, head.place, head.length, head.driving, head.late = (
        draft.after,
        last.place,
        leg.length,
        leg.driving,
        False,
    )
    head.duration, head.finish, head.latest = last.head_duration, last.head_finish, last.head_latest
    if draft.restock_after == draft.after:
        _visit(state, rich, leg, restock, draft.restock_site, state.sites[draft.restock_site])
    _visit(state, rich, leg, search.first, draft.site, state.sites[draft.site])
    if draft.restock_after == search.first:
        _visit(state, rich, leg, restock, draft.restock_site, state.sites[draft.restock_site])
    if search.second != NOWHERE:
        while head.stop != draft.second_after:
            last = _visit_next(state, rich, leg, last)
        _visit(state, rich, leg, search.second, draft.second_site, state.sites[draft.second_site])
    last = _visit_next(state, rich, leg, last)
    if last.next != NOWHERE:
        tail = stops[last.next]
        _extend(head, road(state, leg, last.place, tail.place).time, -np.inf, tail.tail_latest, tail.tail_duration)
        head.finish = max(head.finish, tail.tail_finish)


@compiled
def _visit_next(state: State, rich: Rich, leg: Record, last: Record) -> Record:
    """Go on to the planned stop that follows `last`, in place of the road between the two; return that stop."""
    stop = state.routes.stops[last.next]
    rich.head.length -= rich.true_roads[leg.first_row + last.place, stop.place].distance
    rich.head.driving -= road(state, leg, last.place, stop.place).time
    _visit(state, rich, leg, last.next, stop.site, stop)
    return stop


@compiled
def _visit(state: State, rich: Rich, leg: Record, stop: int, site_index: int, window: Record) -> None:
    head, site = rich.head, state.sites[site_index]
    drive = road(state, leg, head.place, site.place).time
    _extend(head, drive, window.earliest, window.latest, service_after(state, head.stop, head.place, site))
    head.length += rich.true_roads[leg.first_row + head.place, site.place].distance
    head.stop, head.place, head.driving = stop, site.place, head.driving + drive


@compiled
def _extend(head: Record, drive: float, earliest: float, latest: float, duration: float) -> None:
    head.late |= head.finish + drive > latest + SLACK
    head.latest = min(head.latest, latest - drive - head.duration)
    head.finish = max(head.finish + drive, earliest) + duration
    head.duration += drive + duration
