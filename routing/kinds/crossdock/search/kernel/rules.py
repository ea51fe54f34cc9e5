"""Users' rules in the cross-dock kernel. Where `rules` is None, these functions compile to next to nothing."""

from routing.kinds.crossdock.search.kernel.arrays import AT_DOCK, DockSchedule, Kernel, Rules, State
from routing.kinds.crossdock.search.kernel.dock import add_dock_work, add_transfers, dock_work_changed, door_lateness
from routing.search.kernel.compatibility import allows, choose_paired, filter_vehicles, pairing
from routing.search.kernel.journal import any_reordered
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.rule_tables import RuleTables, add_leg, time_plan
from scheduling.compiled.jit import compiled
from scheduling.heuristic.jobs import clear
from scheduling.heuristic.profiles import NONE


@compiled
def update_schedule(kernel: Kernel, rules: Rules | None, give_up: float, afresh: bool) -> None:
    """Bring the plan's lateness and penalty up to date."""
    state = kernel.state
    if rules is None:
        if state.params.doors_limited and (afresh or dock_work_changed(state)):
            state.totals.lateness = door_lateness(state, kernel.dock, give_up)
        return
    if afresh or any_reordered(state.routes, state.journal):
        clear(rules.rule_tables.schedule)
        for vehicle in range(state.totals.idle_from):
            _add_vehicle(state, kernel.dock, rules.rule_tables, vehicle)
        add_transfers(state, kernel.dock)
        _locate_operations(state, kernel.dock, rules.rule_tables)
        time_plan(rules.rule_tables, state.totals)


@compiled
def restrict_vehicles(routes: Routes, rules: Rules | None, stop: int) -> None:
    if rules is not None:
        filter_vehicles(routes, rules.compatibility, stop, True)


@compiled
def barred(rules: Rules | None, vehicle: int) -> bool:
    """For the stop of the last `restrict_vehicles`."""
    if rules is None:
        return False
    return not allows(rules.compatibility, vehicle)


@compiled
def own_pairing(rules: Rules | None, pickup: int, delivery: int) -> int:
    if rules is None:
        return 0
    return pairing(rules.compatibility, pickup, delivery)


@compiled
def with_paired(kernel: Kernel, rules: Rules | None, count: int) -> int:
    if rules is None:
        return count
    return choose_paired(rules.compatibility, kernel.ruin, count)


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
