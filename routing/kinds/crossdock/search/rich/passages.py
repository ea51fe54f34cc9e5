"""The ways in which requests enter a group of whole routes: in one passage, or in two that meet on the floor."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import PICKUP
from routing.kinds.crossdock.search.rich.groups import DOCK, Surroundings, sites_of
from routing.kinds.crossdock.search.rich.tables import Route, Tables
from routing.search.kernel.legs import NOWHERE


class Passage(NamedTuple):
    """A load's way on one vehicle, between two sites. NOWHERE is the floor of the dock."""

    pickup: int
    delivery: int
    floor_time: float = math.nan  # by when it must be there, or from when it is
    penalty: float = math.inf


def passages_of_absent(
    tables: Tables, requests: Iterable[int], random: np.random.Generator, transfers: bool
) -> list[Passage]:
    """Each stop is at one of its sites, at random. With `transfers`, some loads go over the floor."""
    passages = []
    for request in requests:
        site, partner = int(random.choice(sites_of(tables, request))), tables.stops.partner[request]
        penalty = tables.requests.penalty[request]
        if partner == NOWHERE:
            passages.append(_half(tables, site, tables.roles.floor_time[request], penalty))
            continue
        delivery = int(random.choice(sites_of(tables, partner)))
        if transfers and random.random() < 0.7:
            passages += _halves(site, delivery, *_on_floor(tables, site, delivery), random)
        else:
            passages.append(Passage(site, delivery, penalty=penalty))
    return passages


def passages_of_routes(
    around: Surroundings, routes: Sequence[Route], random: np.random.Generator, anew: bool
) -> list[Passage]:
    """For these routes of the loaded plan, as they are. If they are built `anew`, their loads may stay aboard."""
    tables, passages = around.tables, list[Passage]()
    site_of = {tables.stop_at[site]: site for route in routes for site in route.sites}
    aboard = anew and random.random() < 0.5
    for stop, site in site_of.items():
        partner, penalty = tables.stops.partner[stop], tables.requests.penalty[tables.roles.request[stop]]
        if partner not in site_of:
            passages.append(_half(tables, site, around.floor_time(stop), penalty if partner == NOWHERE else math.inf))
        elif tables.roles.side[stop] == PICKUP:
            giver, taker = around.vehicle_of[[stop, partner]]
            if aboard or giver == taker:
                passages.append(Passage(site, site_of[partner], penalty=penalty))
            else:
                passages += _halves(site, site_of[partner], around.on_floor[giver], around.taken[taker], random)
    return passages


def _half(tables: Tables, site: int, floor_time: float, penalty: float) -> Passage:
    inbound = tables.roles.side[tables.stop_at[site]] == PICKUP
    return Passage(site, NOWHERE, floor_time, penalty) if inbound else Passage(NOWHERE, site, floor_time, penalty)


def _halves(pickup: int, delivery: int, soonest: float, latest: float, random: np.random.Generator) -> list[Passage]:
    meeting = soonest + random.random() * (latest - soonest)
    return [Passage(pickup, NOWHERE, meeting), Passage(NOWHERE, delivery, meeting)]


def _on_floor(tables: Tables, pickup: int, delivery: int) -> tuple[float, float]:
    """About the first time at which a load can be on the floor, and the last that is worth trying."""
    first, then = tables.sites[[pickup, delivery]]
    types, times, door_times = tables.types, tables.roads.time, tables.roles.door_time
    reached = (types.earliest + types.pace * times[types.first_row + types.start, first.place]).min()
    drive_in, drive_out = (
        types.pace * times[types.first_row + a, b] for a, b in ((first.place, DOCK), (DOCK, then.place))
    )
    soonest = max(reached, first.earliest) + first.setup + first.service + drive_in.min()
    soonest += tables.params.unload_preparation + door_times[first.stop]
    return soonest, min(then.latest, types.latest.max()) - drive_out.min() - door_times[then.stop]
