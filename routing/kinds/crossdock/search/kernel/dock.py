"""Timing at the dock: exact tests for unlimited doors, and the list schedule for limited ones."""

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP, State
from routing.search.kernel.journal import reordered
from routing.search.kernel.legs import NOWHERE, SLACK, Routes
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.door_schedule import Shop, list_schedule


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
    for entry in range(state.journal.tally.legs):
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
    for entry in range(journal.tally.legs):
        index = journal.touched[entry]
        leg = routes.legs[index]
        if leg.handled + journal.legs[index].handled + routes.legs[index ^ 1].handled == 0:
            continue
        if reordered(routes, journal, index):
            return True
    return False


@compiled
def door_lateness(state: State, shop: Shop, give_up: float) -> float:
    """List-schedule the doors; job `i` is the dock work of leg `i`."""
    routes, params = state.routes, state.params
    for vehicle in range(state.totals.horizon):
        arriving, leaving = routes.legs[2 * vehicle], routes.legs[2 * vehicle + 1]
        unload, reload = shop.jobs[2 * vehicle + PICKUP], shop.jobs[2 * vehicle + DELIVERY]
        unload.release = arriving.finish + params.unload_preparation
        unload.duration = params.unload_per_unit * arriving.handled_load
        reload.release = arriving.finish + params.reload_preparation
        reload.duration = params.reload_per_unit * leaving.handled_load
        reload.due = leaving.latest + SLACK
        reload.waiting = leaving.handled + min(arriving.handled, 1)

    eligible = links = 0
    for vehicle in range(state.totals.horizon):
        leg, unload = routes.legs[2 * vehicle], shop.jobs[2 * vehicle]
        if not leg.handled:
            continue
        unload.due = unload_deadline(routes, params, vehicle) + SLACK
        unload.first_link = links
        if routes.legs[2 * vehicle + 1].handled:
            shop.links[links].job, shop.links[links].gap = 2 * vehicle + 1, params.reload_preparation
            links += 1
        stop = routes.stops[leg.opening].next
        while stop != leg.closing:
            taker = routes.stops[stop + params.requests].leg
            if taker // 2 != vehicle:
                shop.links[links].job, shop.links[links].gap = taker, 0.0
                links += 1
            stop = routes.stops[stop].next
        unload.end_link = links
        shop.eligible[eligible] = 2 * vehicle
        eligible += 1
    return list_schedule(shop, eligible, give_up)
