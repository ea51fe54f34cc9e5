"""The delivery days that need the fewest of each tool, and a first solution on such days."""

from collections import defaultdict
from functools import partial

import numpy as np

from routing.kinds.equipment.days import DayModel, Days
from routing.kinds.equipment.search.tables import Route, Solution, Tables
from scheduling.cpsat import Effort


class ToolPeaks:
    """What CP-SAT finds if tools can go out again on the day of their collection."""

    def __init__(self, tools: int) -> None:
        self.days = Days()
        self.found, self.bounds = np.zeros(tools), np.zeros(tools)  # by tool: its peak on those days, and a lower bound

    def find(self, tables: Tables, effort: Effort) -> Solution:
        """Fill in the peaks, and return a trip for each stop. With tools enough, its days need no same-day reuse."""
        problem, safe = tables.problem, Days()
        for number, tool in enumerate(problem.tools):
            own, model = effort.share(1 / (len(problem.tools) - number)), partial(DayModel, problem, tool)
            days, peak, self.bounds[number] = model().level(True, own.share(0.6))
            unused = model().level(False, own.share(0.4))
            self.days |= model().ease(peak, defaultdict(lambda: 20), days, own) or days
            enough = unused.days and (tool.available is None or unused.peak <= tool.available)
            safe, self.found[number] = safe | (unused.days if enough else days), peak if days else np.inf
        return _solution_on(tables, safe)


def _solution_on(tables: Tables, days: Days) -> Solution:
    by_date = defaultdict(list)
    for number, (request, about) in enumerate(zip(tables.problem.requests, tables.about.tolist(), strict=True)):
        *_, first, end, _ = about
        for side in range(2 * (end > first)):
            date = days.get(request.id, first + 1 + number % (end - first)) - 1
            by_date[date + side * request.days].append(number + side * tables.requests)
    return tuple(route for date in sorted(by_date) for route in _direct_trips(tables, date, by_date[date]))


def _direct_trips(tables: Tables, date: int, stops: list[int]) -> list[Route]:
    """Longest first, each on the first vehicle that has the distance left, or else on the one that has most."""
    places, lengths = tables.stops.place, tables.roads.time
    legs = range(tables.dates.first[date], tables.dates.end[date])
    driven, trips = dict.fromkeys(legs, 0.0), defaultdict(list)
    for way, stop in sorted(((lengths[0, places[s]] + lengths[places[s], 0], s) for s in stops), reverse=True):
        leg = next((leg for leg in legs if driven[leg] + way <= tables.limit), min(legs, key=driven.__getitem__))
        driven[leg] += way
        trips[leg].append((stop,))
    return [Route(leg, tuple(own)) for leg, own in sorted(trips.items())]
