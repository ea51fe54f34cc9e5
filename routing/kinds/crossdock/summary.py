"""A timed cross-dock plan in a few lines, and any plan stop by stop."""

from itertools import accumulate

from routing.kinds.crossdock.problem import CrossDockProblem, depot_of
from routing.kinds.crossdock.tours import tours_of
from routing.model.itinerary import Activity, Itinerary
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
    spells = [(stop.start, stop.end) for stop in stops if stop.start is not None and stop.end is not None]
    if spells:
        changes = sorted((round(time, 5), step) for spell in spells for time, step in zip(spell, (1, -1), strict=True))
        peak = max(accumulate(step for _, step in changes))
        busy = counted(sum(end - start for start, end in spells), "minute")
        first, last = (round(time) if problem.clock else time for time, _ in (changes[0], changes[-1]))
        lines["Door use"] = f"{busy} between {moment(first)} and {moment(last)}, at most {peak} at once"
    return lines


def itineraries(problem: CrossDockProblem, plan: Plan) -> list[Itinerary]:
    found, dock, depot = [], problem.dock.place, depot_of(problem)
    for tour in tours_of(problem, plan):
        activities = [Activity(f"{tour.label} leaves", "leave", depot, 0.0)]
        for r in tour.requests["pickup"]:
            activities.append(
                Activity(tour.task("pickup", r.id), "pickup", r.pickup.place, activities[-1].aboard + r.load, [r.id])
            )
        activities.append(Activity(f"{tour.label} reaches dock", "arrive", dock, activities[-1].aboard))
        for op, sign in (("unload", -1), ("reload", 1)):
            if ids := [request.id for request in tour.requests[op]]:
                activities.append(
                    Activity(tour.task(op), op, dock, activities[-1].aboard + sign * tour.load(op), ids, at_door=True)
                )
        for r in tour.requests["deliver"]:
            activities.append(
                Activity(
                    tour.task("deliver", r.id), "deliver", r.delivery.place, activities[-1].aboard - r.load, [r.id]
                )
            )
        found.append(Itinerary(tour.vehicle, [*activities, Activity(f"{tour.label} returns", "end", depot, 0.0)]))
    return found
