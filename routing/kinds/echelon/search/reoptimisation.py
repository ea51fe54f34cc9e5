"""Groups for the OR-Tools layer: the requests of some van trips, whose transfers stay as they are."""

from collections.abc import Iterator

import numpy as np

from routing.kinds.echelon.screening import soonest
from routing.kinds.echelon.search.kernel.arrays import VANS
from routing.kinds.echelon.search.tables import Route, Solution, Tables
from routing.kinds.echelon.search.workspace import EchelonWorkspace
from routing.search.lns.candidate import Candidate
from routing.search.lns.construction import with_requests
from routing.search.lns.reoptimisation import GroupReoptimiser, node_transit
from routing.search.ortools.group import Dimension, Group
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort

_MOST_TRIPS = 10


class Reoptimiser(GroupReoptimiser[Solution, EchelonWorkspace, Tables]):
    def first(self, effort: Effort) -> Candidate[Solution]:
        """Improved from a plan in which each request has a truck and a van of its own, as far as there are enough."""
        workspace, tables, count = self._workspace, self._tables, self._tables.requests
        homes = (count + soonest(tables.problem, tables.times[count:]).argmin(axis=0)).tolist()
        served = range(min(tables.levels.most))
        direct = (*(Route(r, (r,)) for r in served), *(Route(tables.trucks + r, (homes[r], r)) for r in served))
        best = with_requests(workspace, workspace.empty(), direct, served)
        for centre in range(0, count, _MOST_TRIPS):
            if effort.left > 0:
                variants = self._rebuilt(best.solution, centre, effort.share(0.3), first_only=True)
                best = workspace.first_better(variants, best) or best
        return best

    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterator[Solution]:
        return self._rebuilt(best.solution, int(self._random.integers(self._tables.requests)), effort, False)

    def _rebuilt(self, solution: Solution, centre: int, effort: Effort, first_only: bool) -> Iterator[Solution]:
        """Each trip near the request `centre` is a vehicle, from its transfer to the next stop of its van."""
        workspace, tables, count = self._workspace, self._tables, self._tables.requests
        workspace.load(solution)
        stops = workspace.stops
        vans = (route for route in solution if route.vehicle not in workspace.locked_vehicles)
        trip_of = {request: own for van in vans for _, own in workspace.trips(van) for request in own}
        trips, room = list[tuple[int, ...]](), self._settings.group_stops * self._random.uniform(0.3, 1)
        near = dict.fromkeys(filter(None, map(trip_of.get, tables.neighbours[centre].tolist())))
        for own in list(near)[:_MOST_TRIPS]:
            trips, room = trips + [own] * (room > 0), room - len(own)
        if not trips:
            return
        requests, first = [request for own in trips for request in own], 2 * len(trips)
        nodes = stops[[*(end for own in trips for end in (count + own[0], stops.next[own[-1]])), *requests]]
        nodes.earliest[:first:2], nodes.service[:first], nodes.load[:first] = nodes.head_finish[:first:2], 0.0, 0.0
        nodes.earliest[1:first:2] = nodes.earliest[:first:2]
        nodes.latest[:first] = nodes.tail_latest[1:first:2].repeat(2)
        between, capacity = np.ix_(nodes.place, nodes.place), float(tables.levels.capacity[VANS])
        transit = tables.roads.time[between] + nodes.service[:, None]
        dimensions = {
            "time": Dimension(transit, nodes.earliest, nodes.latest, waits=True),
            "load": Dimension(node_transit(nodes.load), from_zero=True, capacities=[capacity] * len(trips)),
        }
        sole = [workspace.legs["size"][stops.leg[own[0]]] == len(own) + 1 for own in trips]
        fixed_costs = [4 * tables.roads.distance.max() * alone for alone in sole]
        paths = [[first + requests.index(request) for request in own] for own in trips]
        group = Group(tables.roads.distance[between], paths, dimensions, fixed_costs, own_ends=True)
        for found in optimise(group, effort.within(0.05) if first_only else effort):
            new = {own[0]: [requests[node - first] for node in path] for own, path in zip(trips, found, strict=True)}
            yield workspace.with_trips(solution, new)
