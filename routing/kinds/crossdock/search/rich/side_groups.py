"""The legs on one side of a rich day's dock, stated for the OR-Tools routing layer. Transfers arise here.

The other side is fixed. It appears as a window at the dock, as what is left of each vehicle's limits, and as the floor
time: constant along a leg, bounded by what each of its loads needs, and linked to the leg's time and its door time.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP
from routing.kinds.crossdock.search.rich.groups import (
    DOCK,
    Surroundings,
    leg_of,
    load_dimensions,
    requests_at,
    sites_of,
)
from routing.kinds.crossdock.search.rich.tables import Route
from routing.model.vehicle import Vehicle
from routing.search.kernel.legs import NOWHERE, SLACK
from routing.search.lns.reoptimisation import node_transit
from routing.search.ortools.group import END, START, Choice, Dimension, Group, Link, Routes, Term
from routing.search.ortools.vehicles import (
    NO_CALL,
    Work,
    clear_idle_drives,
    limit_dimensions,
    time_dimension,
    vehicle_roads,
)
from scheduling.compiled.jit import Record, Table


class SideGroup:
    def __init__(self, around: Surroundings, chosen: dict[int, Route], side: int, door_price: float) -> None:
        """One leg of the `chosen` routes, by their number in the loaded plan. An idle one has that of its template."""
        numbers = list(chosen)
        self._around, self._chosen, self._numbers, self._side = around, chosen, numbers, side
        self._tables = tables = around.tables
        kinds = [route.type for route in chosen.values()]
        legs = [leg_of(route, side) for route in chosen.values()]
        self._types, self._fixed = tables.types[kinds], around.legs[2 * np.array(numbers) + 1 - side]
        vehicles = [_with_what_is_left(tables.vehicle_types[k], leg) for k, leg in zip(kinds, self._fixed, strict=True)]
        options = [self._options(site) for leg in legs for site in leg]
        self._sites = dict(enumerate((site for own in options for site in own), 2 * len(numbers)))
        node_of = {site: node for node, site in self._sites.items()}
        routes = [[node_of[site] for site in leg] for leg in legs]

        sites, padding = tables.sites[list(node_of)], (2 * len(numbers), 0)
        places, earliest, latest = self._ends()
        roads = vehicle_roads(tables.roads, self._types, [*places, *sites.place])
        clear_idle_drives([roads.distance, roads.time], np.flatnonzero(self._fixed["size"] == 0).tolist())
        work = Work(
            np.concatenate([earliest, sites.earliest]),
            np.concatenate([latest, sites.latest]),
            np.pad(sites.service, padding),
            np.pad(sites.setup, padding),
            np.pad(sites.place, padding, constant_values=NO_CALL),
        )
        time = time_dimension(vehicles, roads.time, work, routes, around.caution)
        loads = np.pad(tables.loads[requests_at(tables, list(node_of))], (padding, (0, 0)))
        dimensions = {
            "time": replace(time, price=0.0, spans=(), breaks=()),
            "duty": self._duty(time),
            "door time": self._door_time(sites.stop, door_price),
            "floor time": self._floor_time(sites.stop, time),
            **limit_dimensions(vehicles, roads.distance, np.pad(np.ones(len(sites)), padding)),
            **load_dimensions(tables, "aboard", loads, kinds),
        }
        types, fixed = self._types, self._fixed
        opening = types.fixed_cost + types.distance_cost * fixed.distance + types.time_cost * fixed.duration
        self.group = Group(
            roads.distance * types.distance_cost[:, None, None],
            routes,
            dimensions,
            fixed_costs=np.where(fixed["size"] > 0, 0.0, opening).tolist(),
            links=[link for index in range(len(numbers)) for link in self._links(index)],
            choices=[Choice([node_of[site] for site in own]) for own in options if len(own) > 1],
            rule_constraints=around.constraints(self._sites, kinds, numbers),
            own_ends=True,
            always_driving=np.flatnonzero(fixed["size"]).tolist(),
        )

    def read(self, found: Routes) -> dict[int, Route]:
        field = "pickups" if self._side == PICKUP else "deliveries"
        legs: list[dict[str, Any]] = [{field: tuple(map(self._sites.__getitem__, nodes))} for nodes in found]
        return {number: route._replace(**leg) for (number, route), leg in zip(self._chosen.items(), legs, strict=True)}

    def _options(self, site: int) -> Sequence[int]:
        """Rules name one node for a stop, so under rules it keeps its site."""
        return [site] if self._tables.primitives else sites_of(self._tables, self._tables.stop_at[site])

    def _ends(self) -> tuple[Table, Table, Table]:
        """The place and the window of each leg's start and end."""
        types, fixed, dock = self._types, self._fixed, np.full(len(self._types), DOCK)
        if self._side == PICKUP:
            places, window = (types.start, dock), (types.earliest, fixed.latest - self._other_turn)
        else:
            places, window = (dock, types.end), (fixed.finish + self._other_turn, types.latest)
        return np.stack(places, 1).ravel(), np.repeat(window[0], 2), np.repeat(np.maximum(*window), 2)

    @property
    def _other_turn(self) -> Table:
        """What each fixed leg now takes at the dock."""
        return self._fixed.handled * self._preparation(1 - self._side) + self._fixed.door_time

    def _preparation(self, side: int) -> float:
        params = self._tables.params
        return float(params.unload_preparation if side == PICKUP else params.reload_preparation)

    def _duty(self, time: Dimension) -> Dimension:
        """The time, with any wait at the dock: a fixed leg can move to suit the other only so far."""
        fixed, (lowest, highest) = self._fixed, np.array([time.lowest, time.highest])
        turn = self._other_turn + np.array([self._own_turn(index) for index in range(len(fixed))])
        driving = np.flatnonzero(fixed["size"])
        if self._side == PICKUP:
            ends, arrivals = 2 * driving + END, fixed.finish - fixed.duration - turn
            lowest[ends] = np.clip(arrivals[driving], lowest[ends], highest[ends])
        else:
            starts, departures = 2 * driving + START, fixed.latest + fixed.duration + turn
            highest[starts] = np.clip(departures[driving], lowest[starts], highest[starts])
        return replace(time, lowest=lowest, highest=highest)

    def _own_turn(self, index: int) -> float:
        leg = self._around.legs[2 * self._numbers[index] + self._side]
        return float(leg.handled * self._preparation(self._side) + leg.door_time)

    def _door_time(self, stops: Table, door_price: float) -> Dimension:
        """A load that changes vehicle takes as long again on the other side, so its time is paid twice."""
        roles, partners = self._tables.roles[stops], self._tables.stops.partner[stops]
        with_partner = np.where(partners == NOWHERE, NOWHERE, self._around.vehicle_of[partners])
        handled = roles.always_handled | (with_partner != np.array(self._numbers)[:, None])
        transit = np.pad(handled * roles.door_time, ((0, 0), (2 * len(self._numbers), 0)))
        by_arc = np.stack(list(map(node_transit, transit)))
        return Dimension(by_arc, from_zero=True, price=2 * self._types.time_cost + door_price)

    def _floor_time(self, stops: Table, time: Dimension) -> Dimension:
        first, last = np.min(time.lowest), self._tables.horizon
        bounds = np.pad([self._around.floor_time(stop) for stop in stops], (2 * len(self._numbers), 0))
        bounds[: 2 * len(self._numbers)] = last if self._side == PICKUP else first
        bounds, still = bounds.clip(first, last), np.zeros((len(bounds), len(bounds)))
        return Dimension(still, first, bounds) if self._side == PICKUP else Dimension(still, bounds, last)

    def _links(self, index: int) -> list[Link]:
        """The door time fits between the leg and both the floor time and the vehicle's other leg."""
        fixed, leg = self._fixed[index], self._around.legs[2 * self._numbers[index] + self._side]
        preparation, other_turn = leg.handled * self._preparation(self._side), self._other_turn[index]
        if self._side == DELIVERY:
            work = [Term(-1, "time", START), Term(1, "door time", END)]
            on_floor = Link(index, [*work, Term(1, "floor time", START)], 0.0)
            return [on_floor, Link(index, work, -fixed.finish - other_turn - preparation)]
        work = [Term(1, "time", END), Term(1, "door time", END)]
        on_floor = Link(index, [*work, Term(-1, "floor time", END)], -preparation)
        return [on_floor, Link(index, work, fixed.latest - other_turn - preparation)]


def _with_what_is_left(vehicle: Vehicle, fixed: Record) -> Vehicle:
    """The vehicle with the limits that remain beside its `fixed` leg."""
    distance, stops, duration = vehicle.max_distance, vehicle.max_stops, vehicle.max_duration
    return replace(
        vehicle,
        max_distance=distance and max(0.0, distance - float(fixed.distance) + SLACK),
        max_stops=stops and max(0, stops - int(fixed["size"])),
        max_duration=duration and max(0.0, duration - float(fixed.duration)),
    )
