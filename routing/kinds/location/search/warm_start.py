"""An earlier location plan as trips, names and locks."""

from routing.kinds.location.search.tables import Tables, Trip, Trips
from routing.kinds.location.tours import Tours
from routing.model.fleet import TRUCK, VAN
from routing.model.plan import Plan
from routing.search.lns.workspace import Lock


def seed(tables: Tables, plan: Plan) -> tuple[Trips, dict[int, str], list[Lock]]:
    """Unless deliveries may be split, the first truck at a satellite brings all of its loads."""
    tours, whole = Tours(tables.problem, plan).tours, {route.vehicle for route in plan.routes if route.locked}
    numbers = {customer.id: number for number, customer in enumerate(tables.problem.customers)}
    trips, names, locks, truck_of, first = (
        list[Trip](),
        dict[int, str](),
        list[Lock](),
        dict[str, int](),
        dict[str, int](),
    )
    for leg, tour in enumerate(tour for tour in tours if tour.kind == TRUCK):
        bringers = [leg if tables.problem.split else first.setdefault(call.place, leg) for call in tour.calls]
        truck_of |= {one.id: truck for call, truck in zip(tour.calls, bringers, strict=True) for one in call.customers}
        hubs = tuple(
            tables.bases.index(call.place) for call, truck in zip(tour.calls, bringers, strict=True) if truck == leg
        )
        trips += [Trip(leg, tables.bases.index(tour.base.place), hubs)] * bool(hubs)
        names[leg] = tour.name
    for leg, tour in enumerate((tour for tour in tours if tour.kind == VAN), tables.trucks):
        ids = [customer.id for customer in tour.customers]
        trips.append(
            Trip(
                leg,
                tables.bases.index(tour.base.place),
                tuple(numbers[i] for i in ids),
                tuple(truck_of[i] for i in ids),
            )
        )
        held = tuple(numbers[call.customers[0].id] for call in tour.calls if tour.name in whole or call.stop.locked)
        locks += [Lock(held, tour.name in whole, leg)] * bool(held)
        names[leg] = tour.name
    return tuple(trips), names, locks
