"""An earlier equipment plan as routes, names and locks."""

from collections import Counter

from routing.kinds.equipment.search.tables import Route, Solution, Tables
from routing.kinds.equipment.tours import Tours
from routing.model.plan import Plan
from routing.search.lns.warm_start import WarmStart


def warm_start_from(tables: Tables, plan: Plan) -> WarmStart[Solution]:
    numbers = {request.id: number for number, request in enumerate(tables.problem.requests)}
    routes, used = {route.vehicle: route for route in plan.routes}, Counter[int]()
    solution, start = list[Route](), WarmStart[Solution](())

    def stop(op: str, request: str | None) -> int:
        return numbers[request or ""] + tables.requests * (op == "pickup")

    for tour in Tours(tables.problem, plan).tours:
        leg, route = int(tables.dates.first[tour.day - 1]) + used[tour.day], routes[tour.name]
        used[tour.day], start.names[leg] = used[tour.day] + 1, tour.name
        trips = tuple(tuple(stop(call.op, call.request.id) for call in trip) for trip in tour.trips)
        solution.append(Route(leg, trips))
        held = [stop(s.op, s.request) for s in route.stops if s.request and (route.locked or s.locked)]
        start.add_lock(held, route.locked, leg)
    start.solution = tuple(sorted(solution))
    return start
