"""Restocks for the OR-Tools routing layer, which may use them as short cuts but does not see them free any room."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing.kinds.general.search.tables import Route, Tables
from routing.search.kernel.legs import SLACK
from scheduling.compiled.jit import Table

_SPARE = 2  # new restocks that a vehicle is offered


class Restock(NamedTuple):
    route: int
    sites: Sequence[int]
    required: bool = False  # it is planned first, since some stops fit only beside one


def restocks_for(tables: Tables, routes: Sequence[Route], fleets: Table, random: np.random.Generator) -> list[Restock]:
    """For each route the restocks that it has, in their order, and then new ones."""
    found = []
    for index, (route, fleet) in enumerate(zip(routes, fleets, strict=True) if tables.by_depots else ()):
        own = [site for stop, site in zip(route.stops, route.sites, strict=True) if stop >= tables.first_restock]
        depots, spare = range(fleet.first_depot, fleet.end_depot), min(_SPARE, fleet.restocks - len(own))
        found += [Restock(index, [site]) for site in own]
        found += [Restock(index, depots, required=random.random() < 0.5 / len(routes)) for _ in range(spare)]
    return found


def with_short_cuts_only(tables: Tables, route: Route) -> Route:
    """The route without the restocks that make it neither shorter nor quicker; empty if it need not be driven."""
    always = any(fleet.always for fleet in tables.fleets if fleet.first <= route.vehicle < fleet.end)
    if min(route.stops) >= tables.first_restock and not always:
        return Route(route.vehicle, (), ())
    fleet = int(np.searchsorted(tables.fleets.end, route.vehicle, side="right"))
    roads, pace = tables.roads[tables.types.first_row[fleet] :], tables.types.pace[fleet]
    start, end = tables.stops.place[tables.visits + 2 * route.vehicle :][:2]
    places, kept = [*(tables.site_places[site] for site in route.sites), end], []
    for stop, site, place, after in zip(route.stops, route.sites, places, places[1:], strict=False):
        there, onward, direct = roads[start, place], roads[place, after], roads[start, after]
        quicker = there.time + tables.sites.service[site] / pace + onward.time < direct.time - SLACK
        if stop < tables.first_restock or quicker or there.distance + onward.distance < direct.distance - SLACK:
            kept.append((stop, site))
            start = place
    return Route(route.vehicle, tuple(stop for stop, _ in kept), tuple(site for _, site in kept))
