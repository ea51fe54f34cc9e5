"""The list schedule of a plan: its doors alone, or with users' rules."""

from routing.kinds.crossdock.search.kernel.arrays import AT_DOCK, END, LEAVE, VISIT, DockSchedule, Kernel, State
from routing.kinds.crossdock.search.kernel.dock import add_dock_work, add_transfers, dock_work_changed, door_lateness
from routing.search.kernel.journal import any_reordered
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.rule_tables import RuleTables, add_leg, time_plan
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.jobs import add_job, clear, follow
from scheduling.heuristic.profiles import NONE


@compiled
def update_schedule(kernel: Kernel, give_up: float, afresh: bool) -> None:
    """Bring the plan's lateness and penalty up to date."""
    state, tables = kernel.state, kernel.rule_tables
    if not state.params.ruled:
        if state.params.doors_limited and (afresh or dock_work_changed(state)):
            state.totals.lateness = door_lateness(state, kernel.dock, give_up)
    elif afresh or any_reordered(state.routes, state.journal):
        clear(tables.schedule)
        for vehicle in range(state.totals.idle_from):
            _add_vehicle(state, kernel.dock, tables, vehicle)
        add_transfers(state, kernel.dock)
        _locate_operations(state, kernel.dock, tables)
        time_plan(tables, state.totals)


@compiled
def _add_vehicle(state: State, dock: DockSchedule, tables: RuleTables, vehicle: int) -> None:
    """Its dock work and, if rules need them, its events and its stops."""
    routes, params, last = state.routes, state.params, NONE
    arriving, leaving = routes.legs[2 * vehicle], routes.legs[2 * vehicle + 1]
    if arriving.size + leaving.size == 0:
        return
    if params.ruled_driving:
        tables.groups.vehicles[vehicle].driving = _driving(routes, arriving) + _driving(routes, leaving)
    if params.ruled_on_road:
        last = add_leg(tables, routes, arriving, NONE)
    elif params.ruled_passing:
        last = tables.job_of[arriving.closing] = add_job(tables.schedule, arriving.finish, leaving.latest, 0.0)
    last = add_dock_work(state, dock, vehicle, last)
    if params.ruled_on_road:
        add_leg(tables, routes, leaving, last)
    elif params.ruled_passing:
        tables.job_of[leaving.opening] = add_job(tables.schedule, arriving.finish, leaving.latest, 0.0)
        follow(tables.schedule, last, tables.job_of[leaving.opening], 0.0)


@compiled
def _driving(routes: Routes, leg: Record) -> float:
    time, stop = 0.0, routes.stops[leg.opening]
    while stop.next != NOWHERE:
        time, stop = time + routes.roads[stop.place, routes.stops[stop.next].place].time, routes.stops[stop.next]
    return time


@compiled
def _locate_operations(state: State, dock: DockSchedule, tables: RuleTables) -> None:
    stops, requests = state.routes.stops, state.params.requests
    for index in range(len(tables.operations)):
        operation = tables.operations[index]
        request, leg = operation.stop % requests, stops[operation.stop].leg
        operation.vehicle = leg // 2
        if leg == NOWHERE or (operation.variant == AT_DOCK and stops[request].leg + 1 == stops[request + requests].leg):
            operation.job = NONE
        elif operation.variant == VISIT:
            operation.job = tables.job_of[operation.stop]
        elif operation.variant == AT_DOCK:
            operation.job = dock.job_of[leg]
        else:  # an event is at an end of one of its vehicle's legs
            own = state.routes.legs[2 * operation.vehicle + (operation.variant - LEAVE) // 2]
            operation.job = tables.job_of[own.opening if (END - operation.variant) % 2 else own.closing]
