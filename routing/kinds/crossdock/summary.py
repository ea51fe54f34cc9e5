"""A timed cross-dock plan in a few lines, and any plan stop by stop."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from routing.kinds.crossdock.dock import DOOR_OPS, named_doors
from routing.kinds.crossdock.problem import CrossDockProblem, Request, is_rich, measures_of, vehicles_of
from routing.kinds.crossdock.tours import LEGS, Tour, costs_of, left_out, tours_of
from routing.model.costs import Driven, cost_parts, time_on_duty
from routing.model.itinerary import Account, Activity, Itinerary
from routing.model.load import Measures
from routing.model.plan import Plan
from scheduling.model.words import counted, listed, moment

_ABOARD = {"pickup": 1, "unload": -1, "reload": 1, "deliver": -1}  # the sign of each op's change to the load


def key_figures(problem: CrossDockProblem, plan: Plan) -> dict[str, str]:
    tours, names = tours_of(problem, plan), [door.id for door in named_doors(problem.dock)]
    lines = {"Of which": costs_of(problem, tours).text("request")} if is_rich(problem) and problem.requests else {}
    if problem.fleet or problem.vehicles:
        lines |= {"Vehicles": _vehicles(problem, tours), "Transfers": _transfers(problem, tours)}
    if skipped := [request.id for request in left_out(problem, tours)]:
        lines["Skipped"] = f"{counted(len(skipped), 'optional request')}: {listed(skipped)}"
    if problem.dock.appointments:
        lines["Appointments"] = str(len(problem.dock.appointments))
    lines["Doors"] = listed(names) or str(problem.dock.doors)
    if periods := list(_door_periods(problem, plan)):
        changes = sorted((round(time, 5), step) for start, end in periods for time, step in ((start, 1), (end, -1)))
        peak = max(accumulate(step for _, step in changes))
        busy = counted(sum(end - start for start, end in periods), "minute")
        first, last = (round(time) if problem.clock else time for time, _ in (changes[0], changes[-1]))
        lines["Door use"] = f"{busy} between {moment(first)} and {moment(last)}, at most {peak} at once"
    return lines


def itineraries(problem: CrossDockProblem, plan: Plan) -> list[Itinerary]:
    measures = measures_of(problem)
    return [
        Itinerary(tour.vehicle, list(_activities(tour, measures)), None if problem.fleet else tour.type.id)
        for tour in tours_of(problem, plan)
    ]


def accounts(problem: CrossDockProblem, plan: Plan) -> dict[str, Account]:
    measures = measures_of(problem)

    def account(tour: Tour) -> Account:
        cost = sum(cost_parts([Driven(tour.type, tour.distance, time_on_duty(tour.route))]))
        preparing = sum(getattr(problem.dock, op).preparation for op in DOOR_OPS if tour.requests[op])
        return Account(tour.distance, cost, measures.limits(tour.type.capacity), preparing)

    return {tour.vehicle: account(tour) for tour in tours_of(problem, plan)}


def _vehicles(problem: CrossDockProblem, tours: Sequence[Tour]) -> str:
    def share(used: int, count: int | None) -> str:
        return str(used) if count is None else f"{used} of {count}"

    if problem.fleet:
        return share(len(tours), problem.fleet.vehicles)
    used = Counter(tour.type.id for tour in tours)
    by_type = [f"{share(used[one.id], one.count)} {one.id}" for one in vehicles_of(problem) if used[one.id]]
    return f"{len(tours)}: {listed(by_type)}" if tours else "0"


def _transfers(problem: CrossDockProblem, tours: Sequence[Tour]) -> str:
    """The requests that one of the vehicles unloads or reloads."""
    measures = measures_of(problem)
    handled = {request.id: request for tour in tours for op in DOOR_OPS for request in tour.requests[op]}
    moved, total = (measures.text(measures.total(r.load for r in own)) for own in (handled.values(), problem.requests))
    return f"{len(handled)} of {counted(len(problem.requests), 'request')}, a load of {moved} out of {total}"


def _door_periods(problem: CrossDockProblem, plan: Plan) -> Iterator[tuple[float, float]]:
    for stop in (stop for route in plan.routes for stop in route.stops if stop.op in DOOR_OPS):
        if stop.start is not None and stop.end is not None:
            yield stop.start, stop.end
    durations = {appointment.id: appointment.duration for appointment in problem.dock.appointments}
    for slot in plan.appointments:
        if slot.start is not None and slot.id in durations:
            yield slot.start, slot.start + durations[slot.id]


def _activities(tour: Tour, measures: Measures) -> Iterator[Activity]:
    aboard, several = measures.amounts(0.0), len(measures.names) > 1
    stops = ((op, *pair) for op in LEGS for pair in zip(tour.requests[op], tour.visits[op], strict=True))
    setups = {tour.task(op, request.id) for op, request, visit in stops if visit.setup}
    for task, op, place, requests in _steps(tour):
        change = measures.total(request.load for request in requests)
        aboard = tuple(0.0 if op == "end" else a + _ABOARD.get(op, 0) * b for a, b in zip(aboard, change, strict=True))
        orders = [request.id for request in requests] or ()
        amounts = aboard if several else ()
        yield Activity(task, op, place, aboard[0], orders, op in DOOR_OPS, amounts=amounts, has_setup=task in setups)


def _steps(tour: Tour) -> Iterator[tuple[str, str, str, Sequence[Request]]]:
    def leg(op: str) -> Iterator[tuple[str, str, str, Sequence[Request]]]:
        for request, visit in zip(tour.requests[op], tour.visits[op], strict=True):
            yield tour.task(op, request.id), op, visit.place, [request]

    yield tour.event("leave"), "leave", tour.type.start, ()
    yield from leg("pickup")
    yield tour.event("arrive"), "arrive", tour.dock, ()
    yield from ((tour.task(op), op, tour.dock, tour.requests[op]) for op in DOOR_OPS if tour.requests[op])
    if tour.route.departs is not None:
        yield tour.event("depart"), "depart", tour.dock, ()
    yield from leg("deliver")
    yield tour.event("end"), "end", tour.end, ()
