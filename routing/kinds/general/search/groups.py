"""Parts of a general plan, stated for the OR-Tools routing layer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from routing.kinds.general.search.depots import Restock, restocks_for
from routing.kinds.general.search.kernel.arrays import FROM_DEPOT, OFF, ON
from routing.kinds.general.search.tables import Route, Tables
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.model.network import Matrix
from routing.model.vehicle import Vehicle
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.missing_arcs import relax
from routing.search.lns.reoptimisation import node_transit
from routing.search.ortools.group import END, START, Choice, Dimension, Group, Link, RuleConstraints, Term
from routing.search.ortools.rules import OperationPlace, rule_constraints
from routing.search.ortools.vehicles import (
    NO_CALL,
    Work,
    arcs_of,
    clear_idle_drives,
    limit_dimensions,
    some_caution,
    time_dimension,
    vehicle_roads,
)

Call = tuple[int, int]  # a stop and one of its sites


def group_for(
    workspace: GeneralWorkspace, routes: Sequence[Route], absent: list[int], random: np.random.Generator, relaxed: bool
) -> tuple[Group, list[Call]]:
    """The `routes` of the loaded plan with the `absent` requests, and the call of each node after the vehicles' ends.

    A `relaxed` group may drive missing roads at a penalty, since some stops fit only together.
    """
    tables, first_stop = workspace.tables, 2 * len(routes)
    planned = {stop: site for route in routes for stop, site in zip(route.stops, route.sites, strict=True)}
    planned.pop(tables.first_restock, None)
    wanted = set(absent)
    calls, nodes = list[Call](), dict[int, range]()
    added = [stop for stop, spec in enumerate(tables.specs[: tables.first_unload]) if spec.request in wanted]
    for stop in [*planned, *added]:
        spec = tables.specs[stop]
        alone = spec.kind not in (ON, OFF) and stop not in workspace.factory.ruled_stops
        sites = spec.sites if alone else [planned.get(stop, spec.sites[random.integers(len(spec.sites))])]
        nodes[stop] = range(first_stop + len(calls), first_stop + len(calls) + len(sites))
        calls += [(stop, site) for site in sites]
    node_of = {call: node for node, call in enumerate(calls, first_stop)}
    fleet_of = workspace.legs.fleet[[route.vehicle for route in routes]]
    fleets, vehicles = tables.fleets[fleet_of], [tables.vehicles[fleet] for fleet in fleet_of]
    restocks: list[tuple[Restock, range]] = []
    for restock in restocks_for(tables, routes, fleets, random):
        restocks.append((restock, range(first_stop + len(calls), first_stop + len(calls) + len(restock.sites))))
        calls += [(tables.first_restock, site) for site in restock.sites]

    ends = [tables.visits + 2 * route.vehicle + side for route in routes for side in (START, END)]
    sites = tables.sites[[*tables.stops.site[ends], *(site for _, site in calls)]]
    types = tables.types[fleet_of]
    roads = vehicle_roads(tables.roads, types, sites.place)
    clear_idle_drives([roads.distance, roads.time], np.flatnonzero(~fleets.always).tolist())
    counted = np.pad([stop < tables.first_unload for stop, _ in calls], (first_stop, 0))
    limits = limit_dimensions(vehicles, roads.distance.copy(), counted)
    if relaxed:
        relax(roads, tables.missing[arcs_of(types, sites.place)], tables.lateness_distance)
    start = [_nodes(route, node_of, [own[0] for r, own in restocks if r.route == n]) for n, route in enumerate(routes)]
    work = Work(sites.earliest, sites.latest, sites.service, sites.setup, np.where(counted, sites.place, NO_CALL))
    time = time_dimension(vehicles, roads.time, work, start, some_caution(random) if tables.timed else 0.0)
    dues = [(node, site.due, site.price) for node, site in enumerate(sites) if site.due < np.inf]
    dimensions, links = _loads(tables, calls, vehicles)
    dimensions |= {"time": replace(time, dues=dues), **limits}
    shares = np.bincount([spec.request for spec in tables.specs[: tables.first_unload]])
    penalties = tables.requests.penalty / shares
    pickups = [stop for stop in nodes if tables.specs[stop].kind == ON]
    by_request = ((tables.specs[stop].request, own) for stop, own in nodes.items())
    choices = [Choice(own, penalties[request]) for request, own in by_request if not is_hauled(tables, request)]
    group = Group(
        roads.distance,
        start,
        dimensions,
        fixed_costs=(fleets.fixed_cost + tables.dearest_stop * bool(tables.surcharge)).tolist(),
        links=links,
        pairs=[(nodes[stop][0], nodes[_partner(tables, stop)][0]) for stop in pickups],
        choices=choices + [Choice(own, np.inf if restock.required else 0.0) for restock, own in restocks],
        rule_constraints=_rule_constraints(workspace, routes, nodes, calls),
        own_ends=True,
        rates=fleets.rate.tolist(),
        always_driving=np.flatnonzero(fleets.always).tolist(),
    )
    for restock, own in restocks:
        group.rule_constraints.barred.update({node: set(range(len(routes))) - {restock.route} for node in own})
    return group, calls


def _nodes(route: Route, node_of: dict[Call, int], restocks: list[int]) -> list[int]:
    following = iter(restocks)
    return [node_of.get(call) or next(following) for call in zip(route.stops, route.sites, strict=True)]


def is_hauled(tables: Tables, request: int) -> bool:
    """Whether it goes by a timetabled departure. It then keeps that one, and stays planned."""
    return tables.timetabled and bool(tables.requests.transfers[request])


def _partner(tables: Tables, stop: int) -> int:
    """The stop that takes off what this one puts on."""
    request = tables.specs[stop].request
    to_departure = stop == request and is_hauled(tables, request)
    return int(tables.requests.unload[request] if to_departure else tables.requests.second[request])


def _loads(tables: Tables, calls: list[Call], vehicles: list[Vehicle]) -> tuple[dict[str, Dimension], list[Link]]:
    """The dimensions for each measure of the loads, and their links."""
    stops, ends = [stop for stop, _ in calls], (2 * len(vehicles), 0)
    kinds = np.pad([tables.specs[stop].kind for stop in stops], ends)
    capacities = zip(*(tables.measures.limits(vehicle.capacity) for vehicle in vehicles), strict=True)
    dimensions, links = dict[str, Dimension](), list[Link]()
    for measure, loads, own in zip(tables.measures.names, tables.loads[stops].T, capacities, strict=True):
        more_dimensions, more_links = _measure(measure, np.pad(loads, ends), kinds, own)
        dimensions, links = dimensions | more_dimensions, links + more_links
    return dimensions, links


def _measure(
    measure: str, loads: Matrix, kinds: NDArray[np.int64], capacities: Sequence[float]
) -> tuple[dict[str, Dimension], list[Link]]:
    """A vehicle starts with all that it delivers from the depot."""
    from_depot, aboard, delivered = loads * (kinds == FROM_DEPOT), f"{measure} aboard", f"{measure} delivered"

    def dimension(by_node: Matrix, from_zero: bool) -> Dimension:
        return Dimension(node_transit(by_node), from_zero=from_zero, capacities=capacities)

    if not loads.any() or not np.isfinite(capacities).any():
        return {}, []
    if (from_depot == loads).all():
        return {delivered: dimension(from_depot, True)}, []
    carried = dimension(np.where(np.isin(kinds, (FROM_DEPOT, OFF)), -loads, loads), not from_depot.any())
    if not from_depot.any():
        return {aboard: carried}, []
    links = [Link(v, [Term(1, delivered, END), Term(-1, aboard, START)], 0.0) for v in range(len(capacities))]
    return {aboard: carried, delivered: dimension(from_depot, True)}, links


def _rule_constraints(
    workspace: GeneralWorkspace, routes: Sequence[Route], nodes: dict[int, range], calls: list[Call]
) -> RuleConstraints:
    tables, stops, starts = workspace.tables, workspace.stops, workspace.starts()
    spots = {}
    for stop in workspace.factory.ruled_stops:
        if stop in nodes:
            service = tables.sites.service[calls[nodes[stop][0] - 2 * len(routes)][1]]
            spots[tables.specs[stop].operation] = OperationPlace(service, nodes[stop][0])
        elif stops.leg[stop] != NOWHERE:
            spots[tables.specs[stop].operation] = OperationPlace(stops.service[stop], None, starts[stop])
    constraints = rule_constraints([*tables.links, *tables.rulebook.primitives], spots, len(routes))
    fleets = workspace.legs.fleet[[route.vehicle for route in routes]]
    for stop, own in nodes.items():
        for node in own if not (able := tables.serves[tables.specs[stop].request, fleets]).all() else ():
            constraints.barred[node] |= set(np.flatnonzero(~able).tolist())
    return constraints
