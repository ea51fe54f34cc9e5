"""The timetable of a whole plan: breaks, hours, doors and users' rules. It gives the `lateness` and the `penalty`."""

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel, State
from routing.kinds.crossdock.search.rich.kernel.duties import time_vehicle
from routing.kinds.crossdock.search.rich.kernel.transfers import choose_hours, list_transfers
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.rule_tables import time_plan
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.jobs import add_job, clear, follow
from scheduling.heuristic.passes import postpone
from scheduling.heuristic.profiles import NONE

_NOISE = 1e-7  # of a duty, which is the difference of two long sums


@compiled
def update_schedule(kernel: Kernel, most_excess: float) -> bool:
    """Return False if some vehicle's breaks find no place, or if even free doors leave more than `most_excess`."""
    state = kernel.state
    for vehicle in range(state.totals.idle_from):
        if state.routes.legs[2 * vehicle].counted and not time_vehicle(kernel, vehicle):
            return False
    list_transfers(kernel)
    if choose_hours(kernel) > most_excess:
        return False
    for attempt in range(1 + state.params.timed):  # if the chosen hours leave too little time, all leave at once
        _add_jobs(kernel, attempt == 0)
        _locate_operations(kernel)
        time_plan(kernel.timing.rule_tables, state.totals)
        if state.params.timed and state.totals.lateness < np.inf:
            _shorten_duties(kernel)
        if state.totals.lateness == 0:
            break
    if state.params.change_cost:
        state.totals.penalty += state.params.change_cost * _moved_requests(state)
    return state.totals.lateness < np.inf


@compiled
def _moved_requests(state: State) -> int:
    moved = 0
    for request in range(state.params.requests):
        partner = state.routes.stops[request].partner
        moved += _has_moved(state, request) or (partner != NOWHERE and _has_moved(state, partner))
    return moved


@compiled
def _has_moved(state: State, stop: int) -> bool:
    leg, home = state.routes.stops[stop].leg, state.roles[stop].home
    return leg != NOWHERE and home != NOWHERE and state.routes.legs[leg].type != home


@compiled
def keep_hours(kernel: Kernel) -> None:
    """The plan that was timed last is now the current one."""
    state = kernel.state
    for vehicle in range(state.totals.idle_from):
        inbound, own = state.routes.legs[2 * vehicle], kernel.timing.times[vehicle]
        if inbound.counted:
            own.leaves, own.ends = _job(kernel, inbound.opening).best_start, _ending(kernel, vehicle).best_start
            own.excess = state.types[inbound.type].time_cost * (own.ends - own.leaves - inbound.duty)


@compiled
def _job(kernel: Kernel, stop: int) -> Record:
    return kernel.timing.rule_tables.schedule.jobs[kernel.timing.rule_tables.job_of[stop]]


@compiled
def _ending(kernel: Kernel, vehicle: int) -> Record:
    return _job(kernel, kernel.state.routes.legs[2 * vehicle + 1].closing)


@compiled
def _add_jobs(kernel: Kernel, at_chosen_hours: bool) -> None:
    state, timing, schedule = kernel.state, kernel.timing, kernel.timing.rule_tables.schedule
    clear(schedule)
    for index in range(len(timing.appointments)):
        own = timing.appointments[index]
        _need_door(
            kernel, schedule.jobs[add_job(schedule, own.earliest, own.latest, own.duration)], own.side, own.needs
        )
        schedule.jobs[index].only, schedule.jobs[index].prefers = own.only, own.prefers
    for vehicle in range(state.totals.idle_from):
        if state.routes.legs[2 * vehicle].counted:
            _add_vehicle(kernel, vehicle)
            leaving = _job(kernel, state.routes.legs[2 * vehicle].opening)
            if at_chosen_hours:
                leaving.release = max(leaving.release, timing.times[vehicle].leaves_by)
                _ending(kernel, vehicle).due = timing.times[vehicle].ends_from  # at no price: it sets the priorities
    for entry in range(state.totals.transfers):
        transfer = timing.transfers[entry]
        follow(schedule, timing.times[transfer.giver].unloading, timing.times[transfer.taker].reloading, 0.0)


@compiled
def _add_vehicle(kernel: Kernel, vehicle: int) -> None:
    """Jobs for its leaving, its door work, its ending, and the stops that rules need."""
    state, stops, job_of = kernel.state, kernel.state.routes.stops, kernel.timing.rule_tables.job_of
    inbound, outbound = state.routes.legs[2 * vehicle], state.routes.legs[2 * vehicle + 1]
    last = _add_stop(kernel, inbound.opening, 0.0, NOWHERE)
    for side in range(2):
        leg = outbound if side else inbound
        if side and leg.handled:
            last = _add_stop(kernel, leg.opening, leg.door_time, last)
            _need_door(kernel, _job(kernel, last), side, leg.needs)
            _job(kernel, last).prefers = state.types[leg.type].reloads_at
        at = stops[leg.opening].next if state.params.ruled else leg.closing
        while at != leg.closing:
            if state.roles[at].ruled:
                last = _add_stop(kernel, at, stops[at].service, last)
                _job(kernel, at).due, _job(kernel, at).price = state.sites[stops[at].site].due, state.params.late_price
            at = stops[at].next
        if not side and leg.handled:
            last = _add_stop(kernel, leg.closing, leg.door_time, last)
            _need_door(kernel, _job(kernel, last), side, leg.needs)
            _job(kernel, last).prefers = state.types[leg.type].unloads_at
    _add_stop(kernel, outbound.closing, 0.0, last)
    own = kernel.timing.times[vehicle]
    own.unloading, own.reloading = job_of[inbound.closing], job_of[outbound.opening]


@compiled
def _add_stop(kernel: Kernel, index: int, duration: float, last: int) -> int:
    tables, stops = kernel.timing.rule_tables, kernel.state.routes.stops
    tables.job_of[index] = add_job(tables.schedule, stops[index].soonest, stops[index].deadline, duration)
    if last != NOWHERE:
        pause = stops[index].offset - stops[last].offset - _job(kernel, last).duration
        follow(tables.schedule, tables.job_of[last], tables.job_of[index], pause)
    return index


@compiled
def _need_door(kernel: Kernel, job: Record, side: int, needs: int) -> None:
    params, told_apart = kernel.state.params, len(kernel.timing.rule_tables.door_rules) > 0
    if params.doors_named or (params.doors_limited and (job.duration > 0 or told_apart)):
        job.pool, job.needs = side, needs


@compiled
def _locate_operations(kernel: Kernel) -> None:
    state, timing, tables = kernel.state, kernel.timing, kernel.timing.rule_tables
    for index in range(len(tables.operations)):
        operation, own = tables.operations[index], timing.operations[index]
        operation.job, operation.vehicle, kind = NONE, state.params.vehicles, len(state.types)
        if operation.stop != NOWHERE and state.routes.stops[operation.stop].leg == NOWHERE:
            continue
        job, place = own.appointment, state.routes.stops[state.routes.legs[0].closing].place
        if own.appointment == NOWHERE:
            stop = state.routes.stops[operation.stop]
            leg, operation.vehicle = state.routes.legs[stop.leg], stop.leg // 2
            if not own.at_door:
                job, place = tables.job_of[operation.stop], stop.place
            elif stop.handled:
                job = tables.job_of[leg.opening if stop.leg % 2 else leg.closing]
            kind = leg.type
        if timing.places[operation.variant, place] and timing.types[operation.variant, kind]:
            operation.job = job


@compiled
def _shorten_duties(kernel: Kernel) -> None:
    """Let all leave as late as they can without anyone ending later, and charge for the duties."""
    state, totals, schedule = kernel.state, kernel.state.totals, kernel.timing.rule_tables.schedule
    for vehicle in range(totals.idle_from):
        inbound = state.routes.legs[2 * vehicle]
        if inbound.counted and state.types[inbound.type].timed:
            _ending(kernel, vehicle).latest = _ending(kernel, vehicle).best_start
    postpone(schedule, state.doors, state.params.ruled)
    totals.excess = 0.0
    for vehicle in range(totals.idle_from):
        inbound = state.routes.legs[2 * vehicle]
        if inbound.counted:
            duty = _ending(kernel, vehicle).best_start - _job(kernel, inbound.opening).best_start
            over = duty - state.timer.hours[inbound.type].longest
            totals.lateness += over if over > _NOISE else 0.0
            totals.excess += state.types[inbound.type].time_cost * (duty - inbound.duty)
    totals.excess = totals.excess if totals.excess > _NOISE else 0.0
    totals.penalty += totals.excess
