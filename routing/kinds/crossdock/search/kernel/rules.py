"""The list schedule of a plan: its doors alone, or with users' rules."""

from routing.kinds.crossdock.search.kernel.arrays import AT_DOCK, DockSchedule, Kernel, State
from routing.kinds.crossdock.search.kernel.dock import add_dock_work, add_transfers, dock_work_changed, door_lateness
from routing.search.kernel.journal import any_reordered
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.rule_tables import RuleTables, add_leg, time_plan
from scheduling.compiled.jit import compiled
from scheduling.heuristic.jobs import clear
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
    """Its dock work and, if rules need them, its stops."""
    routes = state.routes
    arriving, leaving = routes.legs[2 * vehicle], routes.legs[2 * vehicle + 1]
    on_road = state.params.ruled_on_road and arriving.size + leaving.size > 0
    last = add_dock_work(state, dock, vehicle, add_leg(tables, routes, arriving, NONE) if on_road else NONE)
    if on_road:
        add_leg(tables, routes, leaving, last)


@compiled
def _locate_operations(state: State, dock: DockSchedule, tables: RuleTables) -> None:
    stops, requests = state.routes.stops, state.params.requests
    for index in range(len(tables.operations)):
        operation = tables.operations[index]
        request, leg = operation.stop % requests, stops[operation.stop].leg
        operation.vehicle, operation.job = leg // 2, tables.job_of[operation.stop]
        if leg == NOWHERE or (operation.variant == AT_DOCK and stops[request].leg + 1 == stops[request + requests].leg):
            operation.job = NONE
        elif operation.variant == AT_DOCK:
            operation.job = dock.job_of[leg]
