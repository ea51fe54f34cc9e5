"""What a rich day's groups for the OR-Tools layer share: the plan around them, and their nodes' loads and rules."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from routing.kinds.crossdock.search.kernel.arrays import PICKUP
from routing.kinds.crossdock.search.rich.tables import Leg, Route, Tables
from routing.kinds.crossdock.search.rich.workspace import RichWorkspace
from routing.model.network import Matrix
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.reoptimisation import node_transit
from routing.search.ortools.group import Dimension, RuleConstraints
from routing.search.ortools.rules import ELSEWHERE, OperationPlace, rule_constraints

DOCK = 0  # its place
Numbers = NDArray[np.int64]


class Surroundings:
    """A workspace's loaded plan, as it bears on a group.

    A group sees no queue at the doors. So with more `caution`, the other vehicles keep closer to their present
    hours, and a load that changes vehicle is given up to `margin` more time.
    """

    def __init__(self, workspace: RichWorkspace, caution: float, margin: float = 0.0) -> None:
        self.tables: Tables = workspace.tables
        self.caution, self.vehicle_of = caution, workspace.vehicle_of()
        self.legs = workspace.legs.copy()
        self._spots = _fixed_spots(workspace)
        inbound, outbound, params = self.legs[::2], self.legs[1::2], self.tables.params
        self.on_floor = inbound.finish + params.unload_preparation + inbound.door_time  # by vehicle, at the soonest
        self.taken = outbound.latest - outbound.door_time  # and at the latest
        times = workspace.kernel.timing.times[: len(inbound)]
        self._offered, self._wanted = self.on_floor + margin, self.taken - margin
        if params.timed:
            self._offered += caution * np.maximum(times.leaves + inbound.duration - inbound.finish, 0)
            self._wanted -= caution * np.maximum(outbound.latest + outbound.duration - times.ends, 0)

    def floor_time(self, stop: int) -> float:
        """By when a planned pickup's load must be on the floor, or from when a delivery's is. Its leg allows that."""
        role, partner = self.tables.roles[stop], self.tables.stops.partner[stop]
        if partner == NOWHERE:
            return float(role.floor_time)
        own, other = self.vehicle_of[stop], self.vehicle_of[partner]
        if role.side == PICKUP:
            return float(max(self._wanted[other], self.on_floor[own]))
        return float(min(self._offered[other], self.taken[own]))

    def constraints(self, sites: dict[int, int], kinds: Sequence[int], numbers: Sequence[int]) -> RuleConstraints:
        """What skills and rules ask of the `sites`, by node. The group's first vehicles have these `numbers`."""
        tables, number = self.tables, {vehicle: index for index, vehicle in enumerate(numbers)}
        spots = {name: s._replace(vehicle=number.get(s.vehicle, ELSEWHERE)) for name, s in self._spots.items()}
        names = list(tables.stop_of) if tables.primitives else []
        for node, site in sites.items() if names else ():
            spots[names[tables.stop_at[site]]] = OperationPlace(tables.sites.service[site], node)
        constraints = rule_constraints(tables.primitives, spots, len(kinds))
        able = tables.serves[requests_at(tables, list(sites.values()))][:, kinds]
        for node, vehicles in zip(sites, able, strict=True):
            if not vehicles.all():
                constraints.barred[node] |= set(np.flatnonzero(~vehicles).tolist())
        return constraints


def leg_of(route: Route, side: int) -> Leg:
    return route.pickups if side == PICKUP else route.deliveries


def sites_of(tables: Tables, stop: int) -> range:
    return range(tables.roles.first_site[stop], tables.roles.end_site[stop])


def requests_at(tables: Tables, sites: Iterable[int]) -> Numbers:
    requests: Numbers = tables.roles.request[tables.sites.stop[list(sites)]]
    return requests


def load_dimensions(tables: Tables, label: str, loads: Matrix, kinds: Sequence[int]) -> dict[str, Dimension]:
    """One for each measure in which a leg could be too full. The `loads` are by node and measure."""
    by_measure = zip(tables.measures.names, loads.T, tables.capacities[list(kinds)].T, strict=True)
    return {
        f"{measure} {label}": Dimension(node_transit(amounts), from_zero=True, capacities=capacities.tolist())
        for measure, amounts, capacities in by_measure
        if amounts.sum() > capacities.min()
    }


def _fixed_spots(workspace: RichWorkspace) -> dict[str, OperationPlace]:
    """The pickups and deliveries of the loaded plan, if there are rules that could ask for them."""
    if not workspace.tables.primitives:
        return {}
    rule_tables, vehicle_of = workspace.kernel.timing.rule_tables, workspace.vehicle_of().tolist()
    starts = rule_tables.schedule.jobs.best_start[rule_tables.job_of]
    return {
        name: OperationPlace(workspace.stops.service[stop], None, starts[stop], vehicle_of[stop])
        for name, stop in workspace.tables.stop_of.items()
        if vehicle_of[stop] >= 0
    }
