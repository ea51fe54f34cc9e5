"""A timed cross-dock plan in a few lines."""

from itertools import accumulate

from routing.crossdock.problem import CrossDockProblem
from routing.crossdock.tours import tours_of
from routing.plan import Plan
from scheduling.words import counted, number


def facts(problem: CrossDockProblem, plan: Plan) -> dict[str, str]:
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
        lines["Door use"] = (
            f"{busy} between {number(changes[0][0])} and {number(changes[-1][0])}, at most {peak} at once"
        )
    return lines
