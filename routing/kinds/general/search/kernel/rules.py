"""Lay a general plan out on the board, for the primitives that ties and bonds cannot hold."""

from routing.kinds.general.search.kernel.arrays import Day, Rules
from routing.search.kernel.legs import NOWHERE
from routing.search.kernel.rule_tables import add_leg, audit, post_lag
from scheduling.compiled.jit import compiled
from scheduling.heuristic.list_schedule import clear
from scheduling.heuristic.profiles import NONE


@compiled
def timetable(day: Day, rules: Rules | None) -> None:
    """Bring the plan's lateness and penalty up to date."""
    if rules is None:
        return
    book, stops, legs = rules.book, day.routes.stops, day.routes.legs
    clear(book.board)
    tardiness = day.terms.worst_price * day.totals.worst  # that the cost holds already
    for index in range(len(legs)):
        if legs[index].size > 0:
            add_leg(book, day.routes, legs[index], NONE)
            tardiness += legs[index].tardiness
    for index in range(len(stops) - 2 * len(legs) if day.terms.soft else 0):
        if stops[index].leg != NOWHERE:
            job, site = book.board.jobs[book.job_of[index]], day.sites[stops[index].site]
            job.due, job.price = site.due, site.price
    for index in range(len(day.ties)):
        tie = day.ties[index]
        if NOWHERE not in (stops[tie.source].leg, stops[tie.target].leg) and legs[stops[tie.source].leg].size > 0:
            post_lag(book.board, tie, book.job_of[tie.source], book.job_of[tie.target])
    for index in range(len(book.operations)):
        operation = book.operations[index]
        stop, variant = stops[operation.stop], operation.variant
        counts = stop.leg != NOWHERE and rules.places[variant, stop.place] and rules.vehicles[variant, stop.leg]
        operation.vehicle, operation.job = stop.leg, book.job_of[operation.stop] if counts else NONE
    audit(book, day.totals)
    day.totals.penalty = day.totals.penalty - tardiness if day.totals.penalty > tardiness + 1e-7 else 0.0
