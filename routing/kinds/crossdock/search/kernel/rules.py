"""Users' rules in the cross-dock kernel. Where `rules` is None, these functions compile to next to nothing."""

from routing.kinds.crossdock.search.kernel.arrays import AT_DOCK, Kernel, Rules, State
from routing.kinds.crossdock.search.kernel.dock import dock_work_changed, door_lateness
from routing.search.kernel.compatibility import allows, choose_paired, pairing, survey
from routing.search.kernel.journal import any_reordered
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.rule_tables import RuleTables, add_leg, time_plan
from scheduling.compiled.jit import compiled
from scheduling.heuristic.list_schedule import add_job, clear, follow
from scheduling.heuristic.profiles import NONE, add_claim


@compiled
def timetable(kernel: Kernel, rules: Rules | None, give_up: float, afresh: bool) -> None:
    """Bring the plan's lateness and penalty up to date."""
    state = kernel.state
    if rules is None:
        if state.params.doors_limited and (afresh or dock_work_changed(state)):
            state.totals.lateness = door_lateness(state, kernel.shop, give_up)
        return
    if afresh or any_reordered(state.routes, state.journal):
        clear(rules.rule_tables.schedule)
        for vehicle in range(state.totals.horizon):
            _add_vehicle(state, rules.rule_tables, len(kernel.shop.pools), vehicle)
        _add_operations(state, rules.rule_tables)
        time_plan(rules.rule_tables, state.totals)


@compiled
def restrict_vehicles(routes: Routes, rules: Rules | None, stop: int) -> None:
    if rules is not None:
        survey(routes, rules.compatibility, stop, True)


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
def _add_vehicle(state: State, rule_tables: RuleTables, pools: int, vehicle: int) -> None:
    """Its dock work and, if rules need them, its stops. The job of a leg's dock work is kept by leg."""
    routes, params, schedule = state.routes, state.params, rule_tables.schedule
    arriving, leaving = routes.legs[2 * vehicle], routes.legs[2 * vehicle + 1]
    on_road = params.ruled_on_road and arriving.size + leaving.size > 0
    last = add_leg(rule_tables, routes, arriving, NONE) if on_road else NONE
    for side in range(2):
        leg = leaving if side else arriving
        if not leg.handled:
            continue
        preparation = params.reload_preparation if side else params.unload_preparation
        duration = leg.handled_load * (params.reload_per_unit if side else params.unload_per_unit)
        job = add_job(schedule, arriving.finish + preparation, leaving.latest - duration, duration)
        if last != NONE:
            follow(schedule, last, job, preparation)
        if params.doors_limited:
            add_claim(schedule.profiles, schedule.jobs[job], rule_tables.claims[min(side, pools - 1)])
        last = rule_tables.job_of[len(routes.stops) + 2 * vehicle + side] = job
    if on_road:
        add_leg(rule_tables, routes, leaving, last)


@compiled
def _add_operations(state: State, rule_tables: RuleTables) -> None:
    stops, requests = state.routes.stops, state.params.requests
    for request in range(requests):
        giver, taker = stops[request].leg, stops[request + requests].leg
        if giver != NOWHERE and giver + 1 != taker:
            follow(
                rule_tables.schedule,
                rule_tables.job_of[len(stops) + giver],
                rule_tables.job_of[len(stops) + taker],
                0.0,
            )
    for index in range(len(rule_tables.operations)):
        operation = rule_tables.operations[index]
        request, leg = operation.stop % requests, stops[operation.stop].leg
        operation.vehicle, operation.job = leg // 2, rule_tables.job_of[operation.stop]
        if leg == NOWHERE or (operation.variant == AT_DOCK and stops[request].leg + 1 == stops[request + requests].leg):
            operation.job = NONE
        elif operation.variant == AT_DOCK:
            operation.job = rule_tables.job_of[len(stops) + leg]
