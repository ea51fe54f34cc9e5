"""A swap-body plan as jobs of the list schedule, for users' primitives."""

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, END, SERVICE, Rules, State
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.rule_tables import add_leg, time_plan
from scheduling.compiled.jit import compiled
from scheduling.heuristic.jobs import add_job, clear, follow
from scheduling.heuristic.profiles import NONE


@compiled
def update_schedule(state: State, rules: Rules | None) -> None:
    """Bring the plan's lateness and penalty up to date."""
    if rules is None:
        return
    tables, stops, legs = rules.rule_tables, state.routes.stops, state.routes.legs
    clear(tables.schedule)
    for vessel in range(state.params.vessels):
        add_leg(tables, state.routes, legs[vessel], NONE)
    for body in range(len(state.bodies)):
        _add_stays(state, rules, body)
    for index in range(len(tables.operations)):
        operation = tables.operations[index]
        at, coupling = operation.stop, operation.stop - state.params.services
        if coupling >= 0:
            at = NOWHERE if rules.stays[coupling // 4] == NOWHERE else rules.stays[coupling // 4] + coupling % 4
        operation.job = NONE
        if at != NOWHERE and stops[at].leg != NOWHERE:
            operation.vehicle = state.params.vessels + stops[at].body if stops[at].kind == SERVICE else stops[at].leg
            variant = operation.variant
            if rules.places[variant, stops[at].place] and rules.vehicles[variant, operation.vehicle]:
                operation.job = tables.job_of[at]
    time_plan(tables, state.totals)


@compiled
def _add_stays(state: State, rules: Rules, body: int) -> None:
    tables, stops, leg = rules.rule_tables, state.routes.stops, state.routes.legs[state.params.vessels + body]
    index, last, number = stops[leg.opening].next, NONE, body * state.params.stays
    while index != leg.closing:
        stop = stops[index]
        if stop.kind == BEGIN:
            rules.stays[number], number = index - BEGIN, number + 1
            last = NONE if stops[index - BEGIN].leg == NOWHERE else tables.job_of[index - BEGIN]
        elif stop.kind == SERVICE:
            tables.job_of[index] = add_job(tables.schedule, stop.earliest, stop.latest, stop.service)
            if last != NONE:
                follow(tables.schedule, last, tables.job_of[index], 0.0)
            last = tables.job_of[index]
        elif last != NONE and stops[index - END + ATTACH].leg != NOWHERE:
            follow(tables.schedule, last, tables.job_of[index - END + ATTACH], 0.0)
        index = stop.next
    for unused in range(number, (body + 1) * state.params.stays):
        rules.stays[unused] = NOWHERE
