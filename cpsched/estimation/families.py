"""Each kind of problem as areas around depots, and the distance that its plans drive."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from cpsched.errors import InputError
from cpsched.estimation.measures import Area, Call, measure
from cpsched.estimation.regression import Profile
from cpsched.estimation.scope import require_estimable
from cpsched.formats.estimator import Family
from cpsched.limits import require_memory
from routing.kinds.crossdock.dock import door_pools
from routing.kinds.crossdock.problem import CrossDockProblem, depot_of, visits_of
from routing.kinds.general.problem import Departure, GeneralProblem, Order
from routing.kinds.longhaul.problem import LongHaulProblem
from routing.kinds.table import Problem, kind_of
from routing.model.load import Load
from routing.model.network import Roads
from routing.model.plan import Plan
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit

_FLOOR = 0.01  # of the base length, so that a length of nothing has a logarithm


class Outline(NamedTuple):
    """A problem as areas around depots, with the features that only its kind has."""

    family: Family
    areas: list[Area]
    features: dict[str, float]
    hauled: float = 0.0  # the least distance of long hauls


def profile_of(problem: Problem) -> Profile:
    if (kind := kind_of(problem)).name not in _OUTLINES:
        raise InputError(f"there are estimates for {', '.join(_OUTLINES)} problems, but not for the kind {kind.name!r}")
    require_estimable(problem)
    require_memory(kind.size(problem))
    roads = Roads(problem.network)
    family, areas, features, hauled = _OUTLINES[kind.name](problem, roads)
    areas, lengths, shares = [area for area in areas if area.calls], defaultdict[str, float](float), Counter[str]()
    stops = sum(len(area.calls) for area in areas)
    for area in areas:
        own_lengths, own_shares = measure(roads, area)
        for name, length in own_lengths.items():
            lengths[name] += length
        shares.update({name: share * len(area.calls) / stops for name, share in own_shares.items()})
    base = lengths["spanning tree"] + lengths["radial by vehicle"] * (family != "tsp") + hauled
    ratios = {f"log {name} per base": math.log(length / (base or 1.0) + _FLOOR) for name, length in lengths.items()}
    features |= {"log stops": math.log(max(1, stops)), "share of long hauls": hauled / (base or 1.0)}
    features["number of rules"] = len(problem.rules)
    return Profile(family, float(base), lengths["root of area"], features | dict(shares) | ratios)


def driven(problem: Problem, plan: Plan) -> float:
    """The distance that a plan drives, with each long haul that it uses from station to station."""
    roads, routes = Roads(problem.network), kind_of(problem).itineraries(problem, plan)
    paths = [[activity.place for activity in route.activities if activity.place] for route in routes]
    ends = {(h.departure, h.op): h.place or "" for route in routes for h in route.activities if h.departure}
    paths += [[place, ends[name, "reload"]] for (name, op), place in ends.items() if op == "unload"]
    return sum(_finite(roads.distance(*step)) for path in paths for step in pairwise(path))


def _finite(length: float) -> float:
    return length if length < math.inf else 0.0


def _amount(load: Load) -> float:
    assert isinstance(load, float), "loads by measure are refused"
    return load


def _capacity(vehicle: Vehicle) -> float:
    return math.inf if vehicle.capacity is None else _amount(vehicle.capacity)


def _call(visit: Site | Visit, load: float) -> Call:
    return Call(visit.place, load, visit.earliest, visit.latest, visit.service)


def _calls(order: Order) -> list[Call]:
    ends = ((order.pickup, -_amount(order.load)), (order.delivery, _amount(order.load)))
    return [_call(sites[0], load) for sites, load in ends if sites]


def _share(orders: Iterable[Order], test: Callable[[Order], object]) -> float:
    answers = [bool(test(order)) for order in orders]
    return sum(answers) / max(1, len(answers))


def _areas(vehicles: Iterable[Vehicle], calls: list[Call], roads: Roads) -> list[Area]:
    """Each call goes to the nearest depot, and to its largest vehicle."""
    largest = {v.start: v for v in sorted(vehicles, key=_capacity)}
    own = defaultdict(list)
    for call in calls if largest else ():
        depot = next(iter(largest))
        if len(largest) > 1:
            depot = min(largest, key=lambda depot: roads.distance(depot, call.place))
        own[depot].append(call)
    return [Area(depot, own[depot], _capacity(v), v.earliest, v.latest) for depot, v in largest.items()]


def _general(problem: GeneralProblem, roads: Roads) -> Outline:
    vehicles, orders = [vehicle for vehicle in problem.vehicles if vehicle.count != 0], problem.orders
    calls = [call for order in orders for call in _calls(order)]
    free = all(call.latest is None for call in calls) and all(v.latest is None for v in vehicles)
    free &= all(_capacity(v) >= sum(abs(call.load) for call in calls) for v in vehicles)
    features = {
        "number of vehicle types": float(len(vehicles)),
        "share of shipments": _share(orders, lambda o: o.pickup and o.delivery),
        "share of orders with options": _share(
            orders, lambda o: o.penalty is not None or o.crew > 1 or o.skills or max(len(o.pickup), len(o.delivery)) > 1
        ),
        "number of vehicle types with options": sum(
            bool(v.open or v.end not in (None, v.start) or v.restock or v.max_duration) for v in vehicles
        ),
    }
    if not free:
        features["fewest vehicles first"] = problem.fewest_vehicles
    return Outline("tsp" if free else "vrptw", _areas(vehicles, calls, roads), features)


def _crossdock(problem: CrossDockProblem, roads: Roads) -> Outline:
    fleet, dock, requests = problem.fleet, problem.dock, problem.requests
    assert fleet is not None, "types of vehicle are refused"
    signs = {"pickup": -1, "deliver": 1}
    sides = [[_call(visits_of(r, op)[0], sign * _amount(r.load)) for r in requests] for op, sign in signs.items()]
    total, pools = sum(_amount(request.load) for request in requests), door_pools(dock.doors)
    opens = [sum(call.earliest for call in side) / max(1, len(side)) for side in sides]
    work = total * (_amount(dock.unload.per_unit) + _amount(dock.reload.per_unit))
    room = min(1.0, sum(pools) * max(0, opens[1] - opens[0]) / (2 * work or 1.0)) if pools else 1.0
    areas = [Area(dock.place, side, _amount(fleet.capacity), fleet.earliest, fleet.latest) for side in sides]
    features = {
        "share of loads that the doors can move": 0.0 if 0 in pools else room,
        "depot apart from dock": depot_of(problem) != dock.place,
    }
    return Outline("crossdock", areas, features)


def _longhaul(problem: LongHaulProblem, roads: Roads) -> Outline:
    general, region_of = problem.general, {place: region.id for region in problem.regions for place in region.places}
    calls, lines = defaultdict(list), defaultdict[str, list[tuple[float, float, float, Departure]]](list)
    for order in problem.orders:
        own = _calls(order)
        if departures := general.ways.get(order.id):
            line, (pickup, delivery) = departures[0], own
            there = roads.time(pickup.place, line.origin.place)
            onward = roads.time(line.destination.place, delivery.place)
            ready, trip = pickup.earliest + pickup.service + there, line.destination.earliest - line.leaves
            closes = min([v.latest for v in general.vehicles if v.latest is not None], default=math.inf)
            due = min(math.inf if delivery.latest is None else delivery.latest, closes - onward) - onward - trip
            times = [d.leaves for d in departures if ready <= d.leaves <= due] or [line.leaves]
            lines[line.name].append((max(times), min(times), _amount(order.load), line))
            last = max(times) - there if pickup.latest is None else min(pickup.latest, max(times) - there)
            first = max(delivery.earliest, min(times) + trip + onward)
            own = [pickup._replace(latest=last), delivery._replace(earliest=first)]
        for call in own:
            calls[region_of[call.place]].append(call)
    hauled = sum(_hauled(orders, roads) for orders in lines.values())
    areas = [area for region in problem.regions for area in _areas(region.vehicles, calls[region.id], roads)]
    spans = [math.log1p(last - first) for orders in lines.values() for last, first, *_ in orders]
    features = {
        "number of regions": float(len(problem.regions)),
        "share of local orders": _share(problem.orders, lambda order: order.id not in general.ways),
        "share of orders with one departure": spans.count(0) / max(1, len(spans)),
    }
    return Outline("longhaul", areas, features, hauled)


def _hauled(orders: list[tuple[float, float, float, Departure]], roads: Roads) -> float:
    """The distance of the fewest departures that suit every order's last and first time, and hold them all."""
    count, leaves, line = 0, -math.inf, orders[0][3]
    for last, first, *_ in sorted(orders, key=lambda order: order[0]):
        count, leaves = (count + 1, last) if first > leaves else (count, leaves)
    count = max(count, math.ceil(sum(order[2] for order in orders) / (line.capacity or math.inf)))
    return count * _finite(roads.distance(line.origin.place, line.destination.place))


_OUTLINES: dict[str, Callable[[Any, Roads], Outline]] = {
    "general": _general,
    "longhaul": _longhaul,
    "crossdock": _crossdock,
}
