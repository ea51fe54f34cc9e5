"""Lay a swap-body plan out on the board, for users' primitives."""

from routing.kinds.swapbody.search.kernel.arrays import ATTACH, BEGIN, END, SERVICE, Day, Rules
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.rule_tables import add_leg, audit
from scheduling.compiled.jit import compiled
from scheduling.heuristic.list_schedule import add_job, clear, follow
from scheduling.heuristic.profiles import NONE


@compiled
def timetable(day: Day, rules: Rules | None) -> None:
    """Bring the plan's lateness and penalty up to date."""
    if rules is None:
        return
    book, stops, legs = rules.book, day.routes.stops, day.routes.legs
    clear(book.board)
    for vessel in range(day.terms.vessels):
        add_leg(book, day.routes, legs[vessel], NONE)
    for body in range(len(day.bodies)):
        _add_stays(day, rules, body)
    for index in range(len(book.operations)):
        operation = book.operations[index]
        at, coupling = operation.stop, operation.stop - day.terms.services
        if coupling >= 0:
            at = NOWHERE if rules.stays[coupling // 4] == NOWHERE else rules.stays[coupling // 4] + coupling % 4
        operation.job = NONE
        if at != NOWHERE and stops[at].leg != NOWHERE:
            operation.vehicle = day.terms.vessels + stops[at].body if stops[at].kind == SERVICE else stops[at].leg
            if (
                rules.places[operation.variant, stops[at].place]
                and rules.vehicles[operation.variant, operation.vehicle]
            ):
                operation.job = book.job_of[at]
    audit(book, day.totals)


@compiled
def _add_stays(day: Day, rules: Rules, body: int) -> None:
    book, stops, leg = rules.book, day.routes.stops, day.routes.legs[day.terms.vessels + body]
    index, last, number = stops[leg.opening].next, NONE, body * day.terms.stays
    while index != leg.closing:
        stop = stops[index]
        if stop.kind == BEGIN:
            rules.stays[number], number = index - BEGIN, number + 1
            last = NONE if stops[index - BEGIN].leg == NOWHERE else book.job_of[index - BEGIN]
        elif stop.kind == SERVICE:
            book.job_of[index] = add_job(book.board, stop.earliest, stop.latest, stop.service)
            if last != NONE:
                follow(book.board, last, book.job_of[index], 0.0)
            last = book.job_of[index]
        elif last != NONE and stops[index - END + ATTACH].leg != NOWHERE:
            follow(book.board, last, book.job_of[index - END + ATTACH], 0.0)
        index = stop.next
    for unused in range(number, (body + 1) * day.terms.stays):
        rules.stays[unused] = NOWHERE
