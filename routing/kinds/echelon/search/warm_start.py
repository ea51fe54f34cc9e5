"""An earlier two-echelon plan as routes, names and locks."""

from routing.kinds.echelon.search.kernel.arrays import VANS
from routing.kinds.echelon.search.tables import Route, Solution, Tables
from routing.kinds.echelon.tours import Call, Tours
from routing.model.fleet import TRUCK, VAN
from routing.model.plan import Plan
from routing.model.replanning import LockError
from routing.search.lns.warm_start import WarmStart


def warm_start_from(tables: Tables, plan: Plan) -> WarmStart[Solution]:
    """If a fleet has shrunk, its last vehicles go, and with them the trips that they had a part in."""
    tours, whole = Tours(tables.problem, plan).tours, {route.vehicle for route in plan.routes if route.locked}
    numbers, count = {request.id: number for number, request in enumerate(tables.problem.requests)}, tables.requests
    trucks = [tour for tour in tours if tour.kind == TRUCK][: tables.trucks]
    vans = [tour for tour in tours if tour.kind == VAN][: tables.levels.most[VANS]]
    fed, first_of = {call.trip for truck in trucks for call in truck.calls}, dict[Call | None, int]()
    routes, start = list[Route](), WarmStart[Solution](())
    for leg, van in enumerate(vans, tables.trucks):
        stops, held = [], []
        for call in (call for call in van.calls if (call.trip or call) in fed):
            stops.append(tables.places.index(call.place, count) if call.satellite else numbers[call.requests[0].id])
            if not call.satellite:
                first_of.setdefault(call.trip, stops[-1])
                held += [stops[-1]] * (van.name in whole or call.stop.locked)
        routes += [Route(leg, tuple(stops))] * bool(stops)
        start.add_lock(held, van.name in whole, leg)
        start.names[leg] = van.name
    for leg, truck in enumerate(trucks):
        stops = [first_of[call.trip] for call in truck.calls if call.trip in first_of]
        routes += [Route(leg, tuple(stops))] * bool(stops)
        start.names[leg] = truck.name
    wanted = (c for tour in tours for c in tour.calls if not c.satellite and (tour.name in whole or c.stop.locked))
    if sum(1 for _ in wanted) > sum(len(lock.stops) for lock in start.locks):
        raise LockError("the initial plan locks stops, but uses more vehicles than there are: remove a route or a lock")
    start.solution = tuple(sorted(routes))
    return start
