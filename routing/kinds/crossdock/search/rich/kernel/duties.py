"""One vehicle's breaks and rests.

Once they are placed, each stop has its `soonest` and its `deadline` on this vehicle, and its `offset`: the work and
the pauses between leaving and it. Any starts in those windows that are at least as far apart as the offsets will do.
"""

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel
from routing.kinds.crossdock.search.rich.kernel.costs import floor_time
from routing.kinds.crossdock.search.rich.kernel.edits import touch_vehicle
from routing.search.kernel.journal import commit
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.breaks import add_step, place_breaks


@compiled
def time_vehicle(kernel: Kernel, vehicle: int) -> bool:
    """Place its breaks as suits itself or, if a transfer then fails, as suits that. False if neither works."""
    state, stops = kernel.state, kernel.state.routes.stops
    inbound, outbound = state.routes.legs[2 * vehicle], state.routes.legs[2 * vehicle + 1]
    if (inbound.tied or not inbound.breaks_placed) and not _place(
        kernel, vehicle, inbound.floor_time, outbound.floor_time
    ):
        return False
    due, ready = floor_time(state, 2 * vehicle), floor_time(state, 2 * vehicle + 1)
    unloads_late = inbound.handled and stops[inbound.closing].soonest + inbound.door_time > due + SLACK
    if unloads_late or (outbound.handled and stops[outbound.opening].deadline < ready - SLACK):
        inbound.tied = touch_vehicle(state, vehicle).breaks_placed = _place(kernel, vehicle, due, ready)
    return inbound.breaks_placed


@compiled
def trace_breaks(kernel: Kernel) -> None:
    """An entry point: leave the steps and the pauses of the vehicle `search.traced` in the timer."""
    vehicle = kernel.scratch.search.traced
    kernel.state.routes.legs[2 * vehicle].breaks_placed = False
    time_vehicle(kernel, vehicle)
    commit(kernel.state.routes, kernel.state.journal)


@compiled
def _place(kernel: Kernel, vehicle: int, due: float, ready: float) -> bool:
    state, params, timer = kernel.state, kernel.state.params, kernel.state.timer
    inbound, outbound = touch_vehicle(state, vehicle), state.routes.legs[2 * vehicle + 1]
    leaving, ending = state.routes.stops[inbound.opening], state.routes.stops[outbound.closing]
    timer.totals.steps = 0
    _add(kernel, inbound.opening, 0.0, leaving.earliest, leaving.latest, 0.0)
    passes = -np.inf if inbound.handled or outbound.handled else state.routes.stops[outbound.opening].earliest
    _add(
        kernel, NOWHERE, _add_stops(kernel, inbound), passes, np.inf, (inbound.handled > 0) * params.unload_preparation
    )
    if inbound.handled:
        _add(kernel, inbound.closing, 0.0, -np.inf, due - inbound.door_time, inbound.door_time)
    if outbound.handled:
        _add(kernel, NOWHERE, 0.0, -np.inf, np.inf, params.reload_preparation)
        _add(kernel, outbound.opening, 0.0, ready, np.inf, outbound.door_time).waits = True
    _add(kernel, outbound.closing, _add_stops(kernel, outbound), ending.earliest, ending.latest, 0.0)
    inbound.tied, inbound.breaks_placed = False, place_breaks(timer, timer.hours[inbound.type]) < np.inf
    if inbound.breaks_placed:
        _note_times(kernel)
    return inbound.breaks_placed


@compiled
def _add(kernel: Kernel, stop: int, drive: float, earliest: float, latest: float, duration: float) -> Record:
    kernel.timing.step_stops[kernel.state.timer.totals.steps] = stop
    return add_step(kernel.state.timer, drive, earliest, latest, duration)


@compiled
def _add_stops(kernel: Kernel, leg: Record) -> float:
    """Add the steps of a leg's stops, and return the drive from the last one to the leg's end."""
    routes, kind = kernel.state.routes, kernel.state.types[leg.type]
    last = routes.stops[leg.opening]
    while True:
        stop = routes.stops[last.next]
        drive = kind.pace * routes.roads[kind.first_row + last.place, stop.place].time
        if last.next == leg.closing:
            return drive
        _add(kernel, last.next, drive, stop.earliest, stop.latest, stop.service)
        last = stop


@compiled
def _note_times(kernel: Kernel) -> None:
    steps, stops, step_stops = kernel.state.timer.steps, kernel.state.routes.stops, kernel.timing.step_stops
    count, time, offset = kernel.state.timer.totals.steps, -np.inf, 0.0
    for index in range(count):
        step = steps[index]
        time, offset = max(time + step.gap, step.earliest), offset + step.gap
        if step_stops[index] != NOWHERE:
            stops[step_stops[index]].soonest, stops[step_stops[index]].offset = time, offset
        time, offset = time + step.duration, offset + step.duration
    time = np.inf
    for index in range(count - 1, -1, -1):
        time = min(time - steps[index].duration, steps[index].latest)
        if step_stops[index] != NOWHERE:
            stops[step_stops[index]].deadline = time
        time -= steps[index].gap
