"""A timed cross-dock plan in a few lines, and any plan stop by stop."""

from collections.abc import Iterator
from itertools import accumulate

from routing.kinds.crossdock.problem import CrossDockProblem, depot_of
from routing.kinds.crossdock.tours import Tour, tours_of
from routing.model.itinerary import Itinerary, Step, round_trip
from routing.model.plan import Plan
from scheduling.model.words import counted, moment, number


def key_figures(problem: CrossDockProblem, plan: Plan) -> dict[str, str]:
    tours = tours_of(problem, plan)
    transfers = sum(len(tour.requests["unload"]) for tour in tours)
    moved, total = (sum(tour.load("unload") for tour in tours), sum(request.load for request in problem.requests))
    fleet = "" if problem.fleet.vehicles is None else f" of {problem.fleet.vehicles}"
    lines = {
        "Vehicles": f"{len(tours)}{fleet}",
        "Transfers": f"{transfers} of {counted(len(problem.requests), 'request')}, "
        f"a load of {number(moved)} out of {number(total)}",
        "Doors": str(problem.dock.doors),
    }
    stops = (stop for tour in tours for op in ("unload", "reload") for stop in tour.stops[op])
    periods = [(stop.start, stop.end) for stop in stops if stop.start is not None and stop.end is not None]
    if periods:
        changes = sorted((round(time, 5), step) for start, end in periods for time, step in ((start, 1), (end, -1)))
        peak = max(accumulate(step for _, step in changes))
        busy = counted(sum(end - start for start, end in periods), "minute")
        first, last = (round(time) if problem.clock else time for time, _ in (changes[0], changes[-1]))
        lines["Door use"] = f"{busy} between {moment(first)} and {moment(last)}, at most {peak} at once"
    return lines


def itineraries(problem: CrossDockProblem, plan: Plan) -> list[Itinerary]:
    found = []
    for tour in tours_of(problem, plan):
        activities = round_trip(tour.label, depot_of(problem), 0.0, _steps(tour, problem.dock.place))
        found.append(Itinerary(tour.vehicle, [a._replace(at_door=a.op in ("unload", "reload")) for a in activities]))
    return found


def _steps(tour: Tour, dock: str) -> Iterator[Step]:
    for r in tour.requests["pickup"]:
        yield tour.task("pickup", r.id), "pickup", r.pickup.place, r.load, [r.id]
    yield f"{tour.label} reaches dock", "arrive", dock, 0.0, ()
    for op, sign in (("unload", -1), ("reload", 1)):
        if ids := [request.id for request in tour.requests[op]]:
            yield tour.task(op), op, dock, sign * tour.load(op), ids
    for r in tour.requests["deliver"]:
        yield tour.task("deliver", r.id), "deliver", r.delivery.place, -r.load, [r.id]
