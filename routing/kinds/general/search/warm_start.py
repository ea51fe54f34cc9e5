"""An earlier general plan as routes and locks."""

from collections import Counter

from routing.kinds.general.journeys import Journeys
from routing.kinds.general.queries import sites_of
from routing.kinds.general.search.tables import Route, Solution, Tables
from routing.kinds.general.tours import Call, Tour, Tours
from routing.model.plan import Plan
from routing.model.replanning import LockError
from routing.search.lns.warm_start import Lock, WarmStart


def warm_start_from(tables: Tables, plan: Plan) -> tuple[WarmStart[Solution], set[int]]:
    """Locking one stop of an order locks all of them. Also return the stops that are locked only for that reason."""
    tours, whole = Tours(tables.problem, plan).tours, {route.vehicle for route in plan.routes if route.locked}
    Journeys(tables.problem, tours)  # which numbers the transfers
    calls = [(tour, call) for tour in tours for call in tour.calls if call.order]
    locked = {call.order.id for tour, call in calls if call.order and (call.stop.locked or tour.name in whole)}
    beyond = {call.order.id for _, call in calls if call.order and call.task not in tables.stop_of}
    for order in sorted(locked & beyond):
        raise LockError(f"order {order} is locked, but changes vehicle more often than the search can follow")

    vehicles, members = {name: vehicle for vehicle, name in enumerate(tables.names)}, Counter[str]()
    idle = [Lock((), True, vehicles[name]) for name in sorted(whole - {tour.name for tour in tours})]
    routes, start, movable = list[Route](), WarmStart[Solution]((), idle), set[int]()
    for tour in tours:
        kept = [call for call in tour.calls if not (call.order and call.order.id in beyond)]
        stops = [_stop(tables, call, members) for call in kept]
        vehicle, closed = vehicles[tour.name], tour.name in whole
        sites = [_site(tables, tour, vehicle, call, stop) for call, stop in zip(kept, stops, strict=True)]
        routes += [Route(vehicle, tuple(stops), tuple(sites))] * bool(stops)
        held = [s for call, s in zip(kept, stops, strict=True) if closed or (call.order and call.order.id in locked)]
        start.add_lock(held, closed, vehicle)
        movable |= {s for call, s in zip(kept, stops, strict=True) if s in held and not (closed or call.stop.locked)}
    start.solution = tuple(sorted(routes))
    return start, movable


def _stop(tables: Tables, call: Call, members: Counter[str]) -> int:
    if call.order is None:
        return tables.first_restock
    first, members[call.task] = tables.stop_of[call.task], members[call.task] + 1
    return first if members[call.task] == 1 else int(tables.requests.second[first]) + members[call.task] - 2


def _site(tables: Tables, tour: Tour, vehicle: int, call: Call, stop: int) -> int:
    if call.order is None:
        fleet = next(fleet for fleet in tables.fleets if fleet.first <= vehicle < fleet.end)
        return int(fleet.first_depot) + list(tour.vehicle.restock).index(call.site)
    if call.departure:
        return tables.site_of[call.departure] + (call.op == "reload")
    if call.op in ("unload", "reload"):
        return tables.points[[point.place for point in tables.problem.transfer_points].index(call.site.place)]
    return tables.specs[stop].sites[list(sites_of(call.order, call.op)).index(call.site)]
