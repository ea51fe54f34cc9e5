"""The times of a whole plan: from the list schedule, if some primitives are of a kind that insertion cannot test."""

import numpy as np

from routing.kinds.general.search.kernel.arrays import Rich, State
from routing.kinds.general.search.kernel.driving import road
from routing.kinds.general.search.kernel.edits import last_to_end
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.rule_tables import post_lag, time_plan
from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.jobs import add_job, clear, follow
from scheduling.heuristic.profiles import NONE


@compiled
def update_schedule(state: State, rich: Rich | None) -> None:
    """Bring the plan's lateness and penalty up to date."""
    if rich is None:
        return
    if not rich.params.scheduled:
        return
    totals, legs = state.totals, state.routes.legs
    _schedule(state, rich, True)
    if totals.lateness > 0 and rich.params.priced:
        _schedule(state, rich, False)
    counted = state.params.worst_price * totals.worst  # that the cost holds already
    for index in range(len(legs)):
        if legs[index].size > 0:
            counted += legs[index].tardiness
        if legs[index].size > 0 and rich.params.priced:
            counted += legs[index].duty_cost - rich.types[legs[index].fleet].time_cost * _set_starts(state, rich, index)
    differs = totals.penalty > counted + 1e-7 or (state.params.timed and totals.penalty < counted - 1e-7)
    totals.penalty = totals.penalty - counted if differs else 0.0


@compiled
def set_starts(state: State, rich: Rich | None) -> None:
    """Fill `rich.starts` for a plan whose schedule is up to date."""
    if rich is None:
        return
    for index in range(len(state.routes.legs) * state.params.timed):
        if state.routes.legs[index].size > 0:
            _set_starts(state, rich, index)


@compiled
def _set_starts(state: State, rich: Rich, index: int) -> float:
    """Let a vehicle leave as late as it can without moving its end or a stop that a rule times; return its duty."""
    stops, leg, starts, tables = state.routes.stops, state.routes.legs[index], rich.starts, rich.rules.rule_tables
    at, latest = leg.closing, -np.inf
    while at != NOWHERE:
        stop = stops[at]
        starts[at] = tables.schedule.jobs[tables.job_of[at]].best_start if rich.params.scheduled else stop.start
        start_by = min(min(stop.closes, latest - stop.service), state.sites[stop.site].due)
        start_by = starts[at] if rich.held[at] else max(starts[at], start_by)
        at, latest = stop.previous, start_by - stop.gap
    at, starts[leg.opening] = leg.opening, start_by
    while at != leg.closing:
        following = stops[at].next
        starts[following] = max(starts[following], starts[at] + stops[at].service + stops[following].gap)
        at = following
    return starts[leg.closing] - starts[leg.opening]


@compiled
def _schedule(state: State, rich: Rich, leaving_late: bool) -> None:
    rules, stops, legs = rich.rules, state.routes.stops, state.routes.legs
    tables = rules.rule_tables
    clear(tables.schedule)
    for index in range(len(legs)):
        if legs[index].size > 0:
            _add_jobs(state, rich, legs[index], leaving_late)
    for index in range(len(state.lags)):
        lag = state.lags[index]
        if NOWHERE not in (stops[lag.source].leg, stops[lag.target].leg) and legs[stops[lag.source].leg].size > 0:
            source = last_to_end(state, lag.source) if lag.from_end else lag.source
            target = last_to_end(state, lag.target) if lag.to_end else lag.target
            post_lag(tables.schedule, lag, tables.job_of[source], tables.job_of[target])
    for index in range(len(tables.operations)):
        operation = tables.operations[index]
        stop, variant = stops[operation.stop], operation.variant
        counts = stop.leg != NOWHERE and rules.places[variant, stop.place] and rules.vehicles[variant, stop.leg]
        operation.vehicle = stop.leg
        operation.job = tables.job_of[last_to_end(state, operation.stop)] if counts else NONE
    time_plan(tables, state.totals)


@compiled
def _add_jobs(state: State, rich: Rich, leg: Record, leaving_late: bool) -> None:
    """A job for each stop, with the pauses folded in."""
    stops, tables, at = state.routes.stops, rich.rules.rule_tables, leg.opening
    while at != NOWHERE:
        stop, site = stops[at], state.sites[stops[at].site]
        earliest, latest = stop.earliest, stop.latest
        if state.params.timed:
            earliest, latest = stop.start if leaving_late else stop.opens, stop.closes
        job = tables.job_of[at] = add_job(tables.schedule, earliest, latest, stop.service)
        if state.params.soft:
            tables.schedule.jobs[job].due, tables.schedule.jobs[job].price = site.due, site.price
        if at != leg.opening:
            gap = stop.gap if state.params.timed else road(state, leg, stops[stop.previous].place, stop.place).time
            follow(tables.schedule, job - 1, job, gap)
        at = stop.next
