"""Restocks for the OR-Tools routing layer, which may use them as short cuts but does not see them free any room."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing.kinds.general.search.tables import Tables, Trip
from routing.search.kernel.legs import SLACK
from scheduling.compiled.jit import Table

_SPARE = 2  # new restocks that a vehicle is offered


class Restock(NamedTuple):
    trip: int
    sites: Sequence[int]
    required: bool = False  # it is planned first, since some stops fit only beside one


def restocks_for(tables: Tables, trips: Sequence[Trip], fleets: Table, random: np.random.Generator) -> list[Restock]:
    """For each trip the restocks that it has, in their order, and then new ones."""
    found = []
    for index, (trip, fleet) in enumerate(zip(trips, fleets, strict=True) if tables.by_depots else ()):
        own = [site for stop, site in zip(trip.stops, trip.sites, strict=True) if stop >= tables.first_restock]
        depots, spare = range(fleet.first_depot, fleet.end_depot), min(_SPARE, fleet.restocks - len(own))
        found += [Restock(index, [site]) for site in own]
        found += [Restock(index, depots, required=random.random() < 0.5 / len(trips)) for _ in range(spare)]
    return found


def with_short_cuts_only(tables: Tables, trip: Trip) -> Trip:
    """The trip without the restocks that make it neither shorter nor quicker; empty if it need not be driven."""
    always = any(fleet.always for fleet in tables.fleets if fleet.first <= trip.vehicle < fleet.end)
    if min(trip.stops) >= tables.first_restock and not always:
        return Trip(trip.vehicle, (), ())
    start, end = tables.stops.place[tables.visits + 2 * trip.vehicle :][:2]
    places, kept = [*(tables.site_places[site] for site in trip.sites), end], []
    for stop, site, place, after in zip(trip.stops, trip.sites, places, places[1:], strict=False):
        there, onward, direct = tables.roads[start, place], tables.roads[place, after], tables.roads[start, after]
        quicker = there.time + tables.sites.service[site] + onward.time < direct.time - SLACK
        if stop < tables.first_restock or quicker or there.distance + onward.distance < direct.distance - SLACK:
            kept.append((stop, site))
            start = place
    return Trip(trip.vehicle, tuple(stop for stop, _ in kept), tuple(site for _, site in kept))
