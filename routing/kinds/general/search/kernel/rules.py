"""A general plan as jobs of the list schedule, for the primitives that insertion cannot test."""

from routing.kinds.general.search.kernel.arrays import Rules, State
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.rule_tables import add_leg, post_lag, time_plan
from scheduling.compiled.jit import compiled
from scheduling.heuristic.jobs import clear
from scheduling.heuristic.profiles import NONE


@compiled
def update_schedule(state: State, rules: Rules | None) -> None:
    """Bring the plan's lateness and penalty up to date."""
    if rules is None:
        return
    tables, stops, legs = rules.rule_tables, state.routes.stops, state.routes.legs
    clear(tables.schedule)
    tardiness = state.params.worst_price * state.totals.worst  # that the cost holds already
    for index in range(len(legs)):
        if legs[index].size > 0:
            add_leg(tables, state.routes, legs[index], NONE)
            tardiness += legs[index].tardiness
    for index in range(len(stops) - 2 * len(legs) if state.params.soft else 0):
        if stops[index].leg != NOWHERE:
            job, site = tables.schedule.jobs[tables.job_of[index]], state.sites[stops[index].site]
            job.due, job.price = site.due, site.price
    for index in range(len(state.lags)):
        lag = state.lags[index]
        if NOWHERE not in (stops[lag.source].leg, stops[lag.target].leg) and legs[stops[lag.source].leg].size > 0:
            post_lag(tables.schedule, lag, tables.job_of[lag.source], tables.job_of[lag.target])
    for index in range(len(tables.operations)):
        operation = tables.operations[index]
        stop, variant = stops[operation.stop], operation.variant
        counts = stop.leg != NOWHERE and rules.places[variant, stop.place] and rules.vehicles[variant, stop.leg]
        operation.vehicle, operation.job = stop.leg, tables.job_of[operation.stop] if counts else NONE
    time_plan(tables, state.totals)
    state.totals.penalty = state.totals.penalty - tardiness if state.totals.penalty > tardiness + 1e-7 else 0.0
