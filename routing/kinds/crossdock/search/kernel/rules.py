"""Users' rules in the cross-dock kernel. Where `rules` is None, these functions compile to next to nothing."""

from routing.kinds.crossdock.search.kernel.arrays import AT_DOCK, Day, Kernel, Rules
from routing.kinds.crossdock.search.kernel.dock import dock_work_changed, door_lateness
from routing.search.kernel.compatibility import bond_between, choose_companions, permits, survey
from routing.search.kernel.journal import any_reordered
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.rule_tables import Book, add_leg, audit
from scheduling.compiled.jit import compiled
from scheduling.heuristic.list_schedule import add_job, clear, follow
from scheduling.heuristic.profiles import NONE, add_claim


@compiled
def timetable(kernel: Kernel, rules: Rules | None, give_up: float, afresh: bool) -> None:
    """Bring the plan's lateness and penalty up to date."""
    day = kernel.day
    if rules is None:
        if day.terms.doors_limited and (afresh or dock_work_changed(day)):
            day.totals.lateness = door_lateness(day, kernel.shop, give_up)
        return
    if afresh or any_reordered(day.routes, day.journal):
        clear(rules.book.board)
        for vehicle in range(day.totals.horizon):
            _add_vehicle(day, rules.book, len(kernel.shop.pools), vehicle)
        _add_operations(day, rules.book)
        audit(rules.book, day.totals)


@compiled
def look_around(routes: Routes, rules: Rules | None, stop: int) -> None:
    if rules is not None:
        survey(routes, rules.bonds, stop, True)


@compiled
def barred(rules: Rules | None, vehicle: int) -> bool:
    """For the stop of the last `look_around`."""
    if rules is None:
        return False
    return not permits(rules.bonds, vehicle)


@compiled
def own_bond(rules: Rules | None, pickup: int, delivery: int) -> int:
    if rules is None:
        return 0
    return bond_between(rules.bonds, pickup, delivery)


@compiled
def with_companions(kernel: Kernel, rules: Rules | None, count: int) -> int:
    if rules is None:
        return count
    return choose_companions(rules.bonds, kernel.ruin, count)


@compiled
def _add_vehicle(day: Day, book: Book, pools: int, vehicle: int) -> None:
    """Its dock work and, if rules need them, its stops. The job of a leg's dock work is kept by leg."""
    routes, terms, board = day.routes, day.terms, book.board
    arriving, leaving = routes.legs[2 * vehicle], routes.legs[2 * vehicle + 1]
    on_road = terms.ruled_on_road and arriving.size + leaving.size > 0
    last = add_leg(book, routes, arriving, NONE) if on_road else NONE
    for side in range(2):
        leg = leaving if side else arriving
        if not leg.handled:
            continue
        preparation = terms.reload_preparation if side else terms.unload_preparation
        duration = leg.handled_load * (terms.reload_per_unit if side else terms.unload_per_unit)
        job = add_job(board, arriving.finish + preparation, leaving.latest - duration, duration)
        if last != NONE:
            follow(board, last, job, preparation)
        if terms.doors_limited:
            add_claim(board.profiles, board.jobs[job], book.claims[min(side, pools - 1)])
        last = book.job_of[len(routes.stops) + 2 * vehicle + side] = job
    if on_road:
        add_leg(book, routes, leaving, last)


@compiled
def _add_operations(day: Day, book: Book) -> None:
    stops, requests = day.routes.stops, day.terms.requests
    for request in range(requests):
        giver, taker = stops[request].leg, stops[request + requests].leg
        if giver != NOWHERE and giver + 1 != taker:
            follow(book.board, book.job_of[len(stops) + giver], book.job_of[len(stops) + taker], 0.0)
    for index in range(len(book.operations)):
        operation = book.operations[index]
        request, leg = operation.stop % requests, stops[operation.stop].leg
        operation.vehicle, operation.job = leg // 2, book.job_of[operation.stop]
        if leg == NOWHERE or (operation.variant == AT_DOCK and stops[request].leg + 1 == stops[request + requests].leg):
            operation.job = NONE
        elif operation.variant == AT_DOCK:
            operation.job = book.job_of[len(stops) + leg]
