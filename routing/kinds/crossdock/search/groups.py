"""Parts of a cross-dock plan, stated for the OR-Tools routing layer."""

from collections.abc import Sequence

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import PICKUP
from routing.kinds.crossdock.search.tables import Route, Tables
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.model.network import Matrix
from routing.search.lns.reoptimisation import node_transit
from routing.search.ortools.group import (
    END,
    FIRST_STOP,
    START,
    Choice,
    Dimension,
    Group,
    Link,
    Routes,
    RuleConstraints,
    Term,
)
from routing.search.ortools.rules import ELSEWHERE, OperationPlace, rule_constraints


def direct_group(
    tables: Tables, requests: list[int], start: Sequence[Route], vehicles: int, fixed: dict[str, OperationPlace]
) -> tuple[Group, list[int]]:
    """Whole routes without transfers, and the stop of each node. The dock lies on the arc between the legs."""
    stops = requests + [request + tables.requests for request in requests]
    places = [tables.depot, tables.depot, *stops]
    pickups = np.arange(len(requests)) + FIRST_STOP
    deliveries = pickups + len(requests)
    costs, times = (field[np.ix_(places, places)] for field in (tables.roads.distance, tables.roads.time))
    for matrix, field in ((costs, tables.roads.distance), (times, tables.roads.time)):
        via_dock = field[requests, tables.dock][:, None] + field[tables.dock, stops[len(requests) :]]
        matrix[np.ix_(pickups, deliveries)] = via_dock
    costs[np.ix_(deliveries, pickups)] = np.inf
    loads = [tables.loads[request] for request in requests] + [0.0] * len(requests)
    routes = _routes(stops, [route.pickups + route.deliveries for route in start])
    pairs = list(zip(pickups.tolist(), deliveries.tolist(), strict=True))
    group = Group(
        costs,
        routes + [[] for _ in range(vehicles - len(start))],
        {"time": _time(tables, times, stops), "load": _load(tables, loads)},
        fixed_costs=[tables.params.fixed_cost] * vehicles,
        pairs=pairs,
        choices=[Choice([node]) for pair in pairs for node in pair],
        rule_constraints=_rule_constraints(tables, fixed, stops, vehicles),
    )
    return group, stops


def side_group(
    workspace: DockWorkspace, solution: Sequence[Route], vehicles: list[int], side: int, price: float, margin: float
) -> tuple[Group, list[int]]:
    """One leg of each of `vehicles` in the loaded plan `solution`, and the stop of each node.

    The fixed legs appear as the dock-ready time: constant along a route, bounded by what each of its
    loads needs at the other side, and linked to the route's time and transferred volume. New transfers
    slow the fixed legs down too, for which `margin` is set aside where the current plan has room.
    """
    tables, params = workspace.tables, workspace.tables.params
    stops = [stop for vehicle in vehicles for stop in solution[vehicle][side]]
    ends = [tables.depot, tables.dock] if side == PICKUP else [tables.dock, tables.depot]
    costs, times = (field[np.ix_(ends + stops, ends + stops)] for field in (tables.roads.distance, tables.roads.time))
    loads = [tables.loads[stop % tables.requests] for stop in stops]
    vehicle_of = workspace.vehicle_of()
    partners = np.roll(vehicle_of, tables.requests)[stops]
    transferred = np.pad((partners != np.array(vehicles)[:, None]) * loads, ((0, 0), (FIRST_STOP, 0)))
    own, other = (workspace.dock_times(which, len(solution)) for which in (side, 1 - side))
    turnaround = params.reload_preparation * (workspace.legs.handled[1 : 2 * len(solution) : 2] > 0)
    opens, now = tables.fleet.earliest, own[vehicle_of[stops]]

    if side == PICKUP:
        deadlines = np.maximum(other[partners] - margin, now)
        ready = Dimension(0 * costs, opens, [np.inf, np.inf, *deadlines])
        work = [Term(1, "time", END), Term(params.unload_per_unit, "transferred", END)]
        preparation = params.unload_preparation * (workspace.legs.handled[: 2 * len(solution) : 2] > 0)
        links = [Link(n, [*work, Term(-1, "dock ready", END)], -preparation[v]) for n, v in enumerate(vehicles)]
        links += [Link(n, work, other[v] - turnaround[v] - preparation[v]) for n, v in enumerate(vehicles)]
    else:
        releases = np.minimum(other[partners] + margin, now)
        ready = Dimension(0 * costs, [opens, opens, *releases], tables.closes)
        work = [Term(-1, "time", START), Term(params.reload_per_unit, "transferred", END)]
        links = [Link(n, [*work, Term(1, "dock ready", START)], 0.0) for n in range(len(vehicles))]
        links += [Link(n, work, -other[v] - turnaround[v]) for n, v in enumerate(vehicles)]
    dimensions = {
        "time": _time(tables, times, stops),
        "load": _load(tables, loads),
        "transferred": Dimension(transferred, by_vehicle=True, from_zero=True, price=price),
        "dock ready": ready,
    }
    # OR-Tools charges nothing for an empty route, so the drive that an empty leg still makes is taken off.
    costs[START, FIRST_STOP:] = np.maximum(costs[START, FIRST_STOP:] - costs[START, END], 0)
    fixed = [0.0 if solution[vehicle][1 - side] else params.idle_cost for vehicle in vehicles]
    routes = _routes(stops, [solution[vehicle][side] for vehicle in vehicles])
    constraints = _rule_constraints(tables, fixed_spots(workspace, vehicles), stops, len(vehicles))
    return Group(costs, routes, dimensions, fixed, links, rule_constraints=constraints), stops


def fixed_spots(workspace: DockWorkspace, vehicles: list[int]) -> dict[str, OperationPlace]:
    """The pickups and deliveries of the loaded plan, for a group of these `vehicles`."""
    tables, number = workspace.tables, {vehicle: index for index, vehicle in enumerate(vehicles)}
    if not tables.primitives:
        return {}
    starts = workspace.visit_starts()
    vehicle_of = workspace.vehicle_of().tolist()
    services = tables.stops.service.tolist()
    return {
        name: OperationPlace(services[stop], None, starts[stop] or 0.0, number.get(vehicle_of[stop], ELSEWHERE))
        for name, stop in tables.visits.items()
        if vehicle_of[stop] >= 0
    }


def _rule_constraints(
    tables: Tables, fixed: dict[str, OperationPlace], stops: list[int], vehicles: int
) -> RuleConstraints:
    if not tables.primitives:
        return RuleConstraints()
    node = {stop: number for number, stop in enumerate(stops, FIRST_STOP)}
    services = tables.stops.service
    free = {name: OperationPlace(services[stop], node[stop]) for name, stop in tables.visits.items() if stop in node}
    return rule_constraints(tables.primitives, fixed | free, vehicles)


def _routes(stops: list[int], legs: list[tuple[int, ...]]) -> Routes:
    node = {stop: number for number, stop in enumerate(stops, FIRST_STOP)}
    return [[node[stop] for stop in leg] for leg in legs]


def _time(tables: Tables, times: Matrix, stops: list[int]) -> Dimension:
    visits, opens = tables.stops[stops], tables.fleet.earliest
    service = np.pad(visits.service, (FIRST_STOP, 0))
    lowest = [opens, opens, *np.maximum(visits.earliest, opens)]
    return Dimension(times + service[:, None], lowest, [tables.closes, tables.closes, *visits.latest], waits=True)


def _load(tables: Tables, loads: list[float]) -> Dimension:
    return Dimension(node_transit(np.pad(loads, (FIRST_STOP, 0))), highest=tables.params.capacity, from_zero=True)
