"""Groups for the OR-Tools layer: some trips of one day, with a dimension for each tool."""

from collections.abc import Iterator

import numpy as np

from routing.kinds.equipment.search.tables import Route, Solution, Tables
from routing.kinds.equipment.search.workspace import EquipmentWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.reoptimisation import GroupReoptimiser, node_transit
from routing.search.ortools.group import FIRST_STOP, START, Dimension, Group, Link, Term
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort

_MOST_TRIPS = 12


class Reoptimiser(GroupReoptimiser[Solution, EquipmentWorkspace, Tables]):
    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterator[Solution]:
        """Each trip is a vehicle, with an equal share of the distance that its real one has left."""
        workspace, tables, solution = self._workspace, self._tables, best.solution
        if not (free := [route for route in solution if route.leg not in workspace.locked_vehicles]):
            return
        date = tables.date_of[free[self._random.integers(len(free))].leg]
        trips = [(route.leg, trip) for route in free if tables.date_of[route.leg] == date for trip in route.trips]
        trips = [trips[number] for number in self._random.permutation(len(trips))[:_MOST_TRIPS]]
        sizes_so_far = np.cumsum([len(trip) for _, trip in trips])
        trips = trips[: 1 + np.searchsorted(sizes_so_far, self._settings.group_stops / 2)]
        visits, legs = [stop for _, trip in trips for stop in trip], [leg for leg, _ in trips]
        nodes = tables.stops[[-1, -1, *visits]]
        roads, sizes = tables.roads[np.ix_(nodes.place, nodes.place)], [tool.size for tool in tables.problem.tools]
        paths = [[FIRST_STOP + visits.index(stop) for stop in trip] for _, trip in trips]
        workspace.load(solution)
        ranges = [
            roads.time[[0, *path], [*path, 0]].sum() + (tables.limit - workspace.legs.length[leg]) / legs.count(leg)
            for leg, path in zip(legs, paths, strict=True)
        ]
        tools = {f"tool {tool}": tool for tool in set(nodes.tool[FIRST_STOP:].tolist())}
        gains = {name: -nodes["count"] * (nodes.tool == tool) for name, tool in tools.items()}
        dimensions = {name: Dimension(node_transit(gain)) for name, gain in gains.items()}
        dimensions["volume"] = Dimension(node_transit(-nodes.volume), highest=tables.problem.capacity)
        dimensions["distance"] = Dimension(roads.time, from_zero=True, capacities=ranges)
        loaded = [*(Term(sizes[tool], name, START) for name, tool in tools.items()), Term(-1.0, "volume", START)]
        group = Group(roads.distance, paths, dimensions, links=[Link(v, loaded, 0.0) for v in range(len(trips))])
        for found in optimise(group, effort):
            rebuilt = (tuple(visits[node - FIRST_STOP] for node in path) for path in found)
            new = {old: trip for (_, old), trip in zip(trips, rebuilt, strict=True)}
            changed = (Route(leg, tuple(filter(None, (new.get(t, t) for t in own)))) for leg, own in solution)
            yield tuple(route for route in changed if route.trips)
