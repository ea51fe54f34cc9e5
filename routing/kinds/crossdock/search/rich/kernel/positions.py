"""The cheapest position for a stop on one vehicle, by distance and duty. Each is tested in constant time."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import PICKUP
from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel
from routing.kinds.crossdock.search.rich.kernel.costs import reloading, unloading
from routing.search.kernel.legs import SLACK, Routes
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform


@compiled
def cheapest_position(kernel: Kernel, index: int, option: Record) -> bool:
    """Write into `option`, which names a vehicle, the best position under `search.bound`, if there is one."""
    state, search, role = kernel.state, kernel.scratch.search, kernel.state.roles[index]
    stops, roads, legs = state.routes.stops, state.routes.roads, state.routes.legs
    inbound, leg = legs[2 * option.vehicle], legs[2 * option.vehicle + role.side]
    kind, longest = state.types[leg.type], state.timer.hours[leg.type].longest + SLACK
    rest, rest_finish, rest_latest = _rest_of_duty(state.params, inbound, legs[2 * option.vehicle + 1], role.side)
    finish_by = min(search.finish_by, rest_latest if role.side == PICKUP else np.inf)
    start_from = max(search.start_from, -np.inf if role.side == PICKUP else rest_finish)
    rate, row, pace, bound = kind.distance_cost, kind.first_row, kind.pace, search.bound
    farthest, found = kind.max_distance - inbound.distance - legs[2 * option.vehicle + 1].distance, False
    for number in range(role.first_site, role.end_site):
        site, at = state.sites[number], leg.opening
        while at != leg.closing:
            before, here, at = stops[at], at, stops[at].next
            after = stops[at]
            there, onward = roads[row + before.place, site.place], roads[row + site.place, after.place]
            direct = roads[row + before.place, after.place]
            detour = there.distance + onward.distance - direct.distance
            if rate * detour >= bound or detour > farthest:
                continue
            first = here == leg.opening
            start = max(before.head_finish + pace * there.time, site.earliest)
            step = site.service + (site.setup if first or before.place != site.place else 0.0) + pace * onward.time
            change = after.setup * (int(after.place != site.place) - int(first or after.place != before.place))
            tail_duration, tail_finish, tail_latest = _tail(state.routes, after, change)
            start_by = min(site.latest, tail_latest - step)
            duration = before.head_duration + pace * there.time + step + tail_duration
            finish = max(start + step + tail_duration, tail_finish)
            latest = min(before.head_latest, start_by - pace * there.time - before.head_duration)
            if max(start - start_by, max(finish - finish_by, start_from - latest)) > SLACK:
                continue
            if role.side == PICKUP:
                waiting = max(finish + rest, rest_finish) - min(latest, rest_latest - duration)
            else:
                waiting = max(rest_finish + duration, finish) - min(rest_latest, latest - rest)
            duty = max(duration + rest + inbound.pauses, waiting)
            cost = rate * detour + kind.time_cost * (duty - inbound.duty)
            if cost < bound and max(duration + rest, waiting) <= longest and uniform(kernel.rng) >= search.blink:
                option.after, option.site, option.added, bound, found = here, number, cost, cost, True
                option.duration, option.finish, option.latest = duration, finish, latest
                option.distance, option.size = leg.distance + detour, leg.size + 1
                option.driving = leg.driving + pace * (there.time + onward.time - direct.time)
    return found


@compiled
def _rest_of_duty(params: Record, inbound: Record, outbound: Record, side: int) -> tuple[float, float, float]:
    """The duration, the earliest finish and the latest start of all that a vehicle does apart from one leg."""
    unloads = unloading(params, inbound)
    at_dock, leaves_dock = unloads + reloading(params, outbound), outbound.floor_time + outbound.door_time
    if side == PICKUP:
        latest = min(outbound.latest - at_dock, inbound.floor_time - unloads)
        return at_dock + outbound.duration, max(leaves_dock + outbound.duration, outbound.finish), latest
    latest = min(inbound.latest, inbound.floor_time - unloads - inbound.duration)
    return inbound.duration + at_dock, max(inbound.finish + at_dock, leaves_dock), latest


@compiled
def _tail(routes: Routes, stop: Record, change: float) -> tuple[float, float, float]:
    """The three numbers of a stop's tail, if its service takes longer by `change`."""
    if change == 0:
        return stop.tail_duration, stop.tail_finish, stop.tail_latest
    following, duration = routes.stops[stop.next], stop.tail_duration + change
    latest = min(stop.latest, following.tail_latest - duration + following.tail_duration)
    latest = latest if stop.earliest <= latest + SLACK else -np.inf
    return duration, max(stop.earliest + duration, following.tail_finish), latest
