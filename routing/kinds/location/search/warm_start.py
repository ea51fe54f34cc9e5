"""An earlier location plan as routes, names and locks."""

from routing.kinds.location.search.tables import Route, Solution, Tables
from routing.kinds.location.tours import Tours
from routing.model.fleet import TRUCK, VAN
from routing.model.plan import Plan
from routing.search.lns.warm_start import WarmStart


def warm_start_from(tables: Tables, plan: Plan) -> WarmStart[Solution]:
    """Unless deliveries may be split, the first truck at a satellite brings all of its loads."""
    tours, whole = Tours(tables.problem, plan).tours, {route.vehicle for route in plan.routes if route.locked}
    numbers = {customer.id: number for number, customer in enumerate(tables.problem.customers)}
    routes, start = list[Route](), WarmStart[Solution](())
    truck_of, first = dict[str, int](), dict[str, int]()  # by customer, and by satellite
    for leg, tour in enumerate(tour for tour in tours if tour.kind == TRUCK):
        bringers = [leg if tables.problem.split else first.setdefault(call.place, leg) for call in tour.calls]
        truck_of |= {one.id: truck for call, truck in zip(tour.calls, bringers, strict=True) for one in call.customers}
        own = [call.place for call, truck in zip(tour.calls, bringers, strict=True) if truck == leg]
        if own:
            routes.append(Route(leg, tables.bases.index(tour.base.place), tuple(map(tables.bases.index, own))))
        start.names[leg] = tour.name
    for leg, tour in enumerate((tour for tour in tours if tour.kind == VAN), tables.trucks):
        ids = [customer.id for customer in tour.customers]
        base = tables.bases.index(tour.base.place)
        routes.append(Route(leg, base, tuple(numbers[i] for i in ids), tuple(truck_of[i] for i in ids)))
        held = [numbers[call.customers[0].id] for call in tour.calls if tour.name in whole or call.stop.locked]
        start.add_lock(held, tour.name in whole, leg)
        start.names[leg] = tour.name
    start.solution = tuple(routes)
    return start
