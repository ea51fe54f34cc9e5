"""Timing at the dock: exact tests for unlimited doors, and the list schedule for limited ones."""

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP, DockSchedule, State
from routing.search.kernel.journal import reordered
from routing.search.kernel.legs import NOWHERE, SLACK, Routes
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.jobs import add_job, clear, follow, inherit_deadlines
from scheduling.heuristic.list_schedule import schedule_jobs
from scheduling.heuristic.profiles import NONE


@compiled
def unloading(params: Record, leg: Record) -> float:
    """From arrival at the dock to the end of unloading, if a door is free."""
    return params.unload_preparation + params.unload_per_unit * leg.handled_load if leg.handled else 0.0


@compiled
def reload_by(params: Record, leg: Record) -> float:
    """The latest start of reloading."""
    return leg.latest - params.reload_per_unit * leg.handled_load


@compiled
def turnaround(params: Record, delivery_leg: Record) -> float:
    """The least time between a vehicle's unloading and its reloading."""
    return params.reload_preparation if delivery_leg.handled else 0.0


@compiled
def unload_deadline(routes: Routes, params: Record, vehicle: int) -> float:
    """When `vehicle` must be unloaded, for its own sake and for all who take its loads."""
    leg, own = routes.legs[2 * vehicle], routes.legs[2 * vehicle + 1]
    deadline = reload_by(params, own) - turnaround(params, own)
    stop = routes.stops[leg.opening].next
    while stop != leg.closing:
        taker = routes.stops[stop + params.requests].leg
        if taker != NOWHERE:
            deadline = min(deadline, reload_by(params, routes.legs[taker]))
        stop = routes.stops[stop].next
    return deadline


@compiled
def reload_release(routes: Routes, params: Record, vehicle: int) -> float:
    """When `vehicle` is prepared for reloading and all its loads are on the floor."""
    own, leg = routes.legs[2 * vehicle], routes.legs[2 * vehicle + 1]
    release = own.finish + unloading(params, own) + turnaround(params, leg)
    stop = routes.stops[leg.opening].next
    while stop != leg.closing:
        giver = routes.stops[stop - params.requests].leg
        if giver != NOWHERE:
            release = max(release, routes.legs[giver].finish + unloading(params, routes.legs[giver]))
        stop = routes.stops[stop].next
    return release


@compiled
def touched_legs_fit(state: State) -> bool:
    """Whether the changed legs keep their windows and connections, given unlimited doors."""
    routes, params = state.routes, state.params
    for entry in range(state.journal.counters.legs):
        index = state.journal.touched[entry]
        leg, vehicle = routes.legs[index], index // 2
        if leg.size + routes.legs[index ^ 1].size == 0:
            continue
        if index % 2 == PICKUP:
            late = leg.finish + unloading(params, leg) - unload_deadline(routes, params, vehicle)
        else:
            late = reload_release(routes, params, vehicle) - reload_by(params, leg)
        if late > SLACK or not (leg.on_time and routes.legs[index ^ 1].on_time):
            return False
        if leg.handled and not params.transfers_allowed:
            return False
    return True


@compiled
def dock_work_changed(state: State) -> bool:
    """Whether a vehicle that uses a door, or did, has other stops than before. Often none has."""
    routes, journal = state.routes, state.journal
    for entry in range(journal.counters.legs):
        index = journal.touched[entry]
        leg = routes.legs[index]
        if leg.handled + journal.legs[index].handled + routes.legs[index ^ 1].handled == 0:
            continue
        if reordered(routes, journal, index):
            return True
    return False


@compiled
def door_lateness(state: State, dock: DockSchedule, give_up: float) -> float:
    """List-schedule the doors alone. An unloading is late once a reloading that waits for it must be."""
    clear(dock.schedule)
    for vehicle in range(state.totals.idle_from):
        add_dock_work(state, dock, vehicle, NONE)
    add_transfers(state, dock)
    for index in range(dock.schedule.totals.jobs):
        job = dock.schedule.jobs[index]
        if job.arc != NONE:
            inherit_deadlines(dock.schedule, job)
            job.latest = job.latest_on_time
    return schedule_jobs(dock.schedule, True, give_up)


@compiled
def add_dock_work(state: State, dock: DockSchedule, vehicle: int, after: int) -> int:
    """Add a vehicle's unloading and reloading, following the job `after` if there is one; return its last job."""
    params, arriving, leaving = state.params, state.routes.legs[2 * vehicle], state.routes.legs[2 * vehicle + 1]
    for side in range(2):
        leg = leaving if side == DELIVERY else arriving
        if not leg.handled:
            continue
        preparation = params.reload_preparation if side == DELIVERY else params.unload_preparation
        duration = leg.handled_load * (params.reload_per_unit if side == DELIVERY else params.unload_per_unit)
        job = add_job(dock.schedule, arriving.finish + preparation, leaving.latest - duration, duration)
        if after != NONE:
            follow(dock.schedule, after, job, preparation)
        if params.doors_limited and (duration > 0 or params.doors_told_apart):
            dock.schedule.jobs[job].pool = min(side, len(dock.schedule.servers.pools) - 1)
        after = dock.job_of[2 * vehicle + side] = job
    return after


@compiled
def add_transfers(state: State, dock: DockSchedule) -> None:
    """A load is reloaded after it is unloaded."""
    stops = state.routes.stops
    for giver in range(0, 2 * state.totals.idle_from, 2):
        leg = state.routes.legs[giver]
        stop = stops[leg.opening].next if leg.handled else leg.closing
        while stop != leg.closing:
            taker = stops[stop + state.params.requests].leg
            if taker not in (NOWHERE, giver + 1):
                follow(dock.schedule, dock.job_of[giver], dock.job_of[taker], 0.0)
            stop = stops[stop].next
