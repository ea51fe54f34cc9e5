"""Where the search starts: an earlier plan, or the days that need the fewest tools."""

from collections import Counter, defaultdict
from functools import partial

import numpy as np

from routing.kinds.equipment.days import DayModel, Days
from routing.kinds.equipment.search.tables import Round, Rounds, Tables
from routing.kinds.equipment.tours import Tours
from routing.model.plan import Plan
from routing.search.lns.workspace import Lock
from scheduling.cpsat import Effort


def seed(tables: Tables, plan: Plan) -> tuple[Rounds, dict[int, str], list[Lock]]:
    numbers = {request.id: number for number, request in enumerate(tables.problem.requests)}
    routes, used = {route.vehicle: route for route in plan.routes}, Counter[int]()
    rounds, names, locks = list[Round](), dict[int, str](), list[Lock]()

    def stop(op: str, request: str | None) -> int:
        return numbers[request or ""] + tables.requests * (op == "pickup")

    for tour in Tours(tables.problem, plan).tours:
        leg, route = int(tables.dates.first[tour.day - 1]) + used[tour.day], routes[tour.name]
        used[tour.day], names[leg] = used[tour.day] + 1, tour.name
        rounds.append(Round(leg, tuple(tuple(stop(call.op, call.request.id) for call in trip) for trip in tour.trips)))
        if held := tuple(stop(s.op, s.request) for s in route.stops if s.request and (route.locked or s.locked)):
            locks.append(Lock(held, route.locked, leg))
    return tuple(sorted(rounds)), names, locks


class Levels:
    """What CP-SAT has found out about the days, on the hope that tools go out again on the day of their collection."""

    def __init__(self, tools: int) -> None:
        self.fewest, self.peaks, self.bounds = Days(), np.zeros(tools), np.zeros(tools)

    def find(self, tables: Tables, effort: Effort) -> Rounds:
        """Return a trip for each stop. Where there are tools enough, its days do not count on that hope."""
        problem, safe = tables.problem, Days()
        for number, tool in enumerate(problem.tools):
            own, model = effort.share(1 / (len(problem.tools) - number)), partial(DayModel, problem, tool)
            days, peak, self.bounds[number] = model().level(True, own.share(0.6))
            unused = model().level(False, own.share(0.4))
            self.fewest |= model().ease(peak, defaultdict(lambda: 20), days, own) or days
            enough = unused.days and (tool.available is None or unused.peak <= tool.available)
            safe, self.peaks[number] = safe | (unused.days if enough else days), peak if days else np.inf
        return _on(tables, safe)


def _on(tables: Tables, days: Days) -> Rounds:
    by_date = defaultdict(list)
    for number, (request, about) in enumerate(zip(tables.problem.requests, tables.about.tolist(), strict=True)):
        *_, first, end, _ = about
        for side in range(2 * (end > first)):
            date = days.get(request.id, first + 1 + number % (end - first)) - 1
            by_date[date + side * request.days].append(number + side * tables.requests)
    return tuple(one for date in sorted(by_date) for one in _spokes(tables, date, by_date[date]))


def _spokes(tables: Tables, date: int, stops: list[int]) -> list[Round]:
    """Longest first, each on the first vehicle that has the distance left, or else on the one that has most."""
    places, lengths, legs = (
        tables.stops.place,
        tables.roads.time,
        range(tables.dates.first[date], tables.dates.end[date]),
    )
    driven, trips = dict.fromkeys(legs, 0.0), defaultdict(list)
    for way, stop in sorted(((lengths[0, places[s]] + lengths[places[s], 0], s) for s in stops), reverse=True):
        leg = next((leg for leg in legs if driven[leg] + way <= tables.limit), min(legs, key=driven.__getitem__))
        driven[leg] += way
        trips[leg].append((stop,))
    return [Round(leg, tuple(own)) for leg, own in sorted(trips.items())]
