"""Groups of a rich day for the OR-Tools layer: whole routes on types of its choice, or the legs of one side."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from routing.kinds.crossdock.search.rich.groups import Numbers, Surroundings, leg_of, requests_at
from routing.kinds.crossdock.search.rich.passages import Passage, passages_of_absent, passages_of_routes
from routing.kinds.crossdock.search.rich.route_groups import RouteGroup
from routing.kinds.crossdock.search.rich.side_groups import SideGroup
from routing.kinds.crossdock.search.rich.tables import Route, Solution, Tables
from routing.kinds.crossdock.search.rich.workspace import RichWorkspace
from routing.search.kernel.legs import CLOSED, FREE
from routing.search.lns.candidate import Candidate, Outcome, Turn
from routing.search.lns.construction import extended
from routing.search.lns.reoptimisation import GroupReoptimiser
from routing.search.ortools.layer import optimise
from routing.search.ortools.vehicles import QUICK, some_caution
from scheduling.cpsat import Effort

_MOST_IDLE = 12  # vehicles in a group
_FEW_ABSENT = 4  # with so many requests left out, half of the groups are new routes for them
_SIDE_SHARE = 0.8  # of the other groups, once all required requests are served


class Reoptimiser(GroupReoptimiser[Solution, RichWorkspace, Tables]):
    def first(self, effort: Effort) -> Candidate[Solution]:
        """Routes without transfers, built for one cluster of requests at a time."""
        best, tables = self._workspace.empty(), self._tables
        waiting = np.argsort(-tables.roads.distance[0, self._last_places()], kind="stable")
        while len(waiting) and effort.left > 0:
            best, cluster = self._with_cluster(best, waiting, QUICK, effort)
            served = self._workspace.requests_in(best.solution)
            waiting = waiting[~np.isin(waiting, served if np.isin(cluster, served).any() else cluster)]
        return best

    def run(self, turn: Turn[Solution]) -> Outcome[Solution]:
        """New routes for requests that are left out may outlast the slice: cut short, the layer returns nothing."""
        self._workspace.load(turn.best.solution)
        absent, random = self._absent(), self._random
        required = absent[np.isinf(self._tables.requests.penalty[absent])]
        if random.random() < len(required) / (len(required) + _FEW_ABSENT) and self._idle(
            turn.best.solution, required, 1
        ):
            return Outcome(
                self._with_cluster(turn.best, required, some_caution(random), turn.checking)[0], iterations=1
            )
        return super().run(turn)

    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterable[Solution]:
        solution, tables, random = best.solution, self._tables, self._random
        if not len(tables.requests):
            return ()
        self._workspace.load(solution)
        absent = self._absent()
        required = absent[np.isinf(tables.requests.penalty[absent])]
        margin = random.random() ** 2 * 10 * tables.roles.door_time.mean() * tables.dock.limited
        around = Surroundings(self._workspace, some_caution(random), margin)
        if solution and random.random() < (_SIDE_SHARE if not len(required) else 1 - _SIDE_SHARE):
            return self._one_side(around, solution, effort)
        return self._whole_routes(around, solution, required if len(required) else absent, effort)

    def _absent(self) -> Numbers:
        """The requests that the loaded plan leaves out, in a random order."""
        return self._random.permutation(np.flatnonzero(self._workspace.vehicle_of()[: len(self._tables.requests)] < 0))

    def _with_cluster(
        self, best: Candidate[Solution], waiting: Numbers, caution: float, effort: Effort
    ) -> tuple[Candidate[Solution], Numbers]:
        """`best` with new routes for the requests that end nearest to the first of those `waiting`; and those."""
        workspace, cluster = self._workspace, self._nearest(waiting)[: self._settings.group_stops // 2]
        if idle := self._idle(best.solution, cluster, _MOST_IDLE):
            workspace.load(best.solution)
            passages = passages_of_absent(self._tables, cluster, self._random, transfers=False)
            routes = next(self._rebuilt(Surroundings(workspace, caution), passages, idle, effort, first_only=True), ())
            best = extended(best, routes, lambda so_far, more: workspace.assess((*so_far.solution, *more)))
        return best, cluster

    def _one_side(self, around: Surroundings, solution: Solution, effort: Effort) -> Iterator[Solution]:
        tables, random = self._tables, self._random
        side = int(random.choice(tables.roles.side))
        numbers, room = list[int](), random.uniform(0.3, 1) * self._settings.group_stops
        for vehicle in (vehicle for vehicle in self._near(around, side) if around.legs.lock[2 * vehicle] != CLOSED):
            numbers.append(vehicle)
            if (room := room - len(leg_of(solution[vehicle], side))) <= 0 and len(numbers) > 1:
                break
        if not numbers:
            return
        spare = [v for v, route in enumerate(solution) if not leg_of(route, side) and around.legs.lock[2 * v] != CLOSED]
        routes = {number: solution[number] for number in [*numbers, *random.permutation(spare)[:2].tolist()]}
        requests = requests_at(tables, [site for route in routes.values() for site in leg_of(route, side)])
        routes |= {tables.vehicles + route.type: route for route in self._idle(solution, requests, 1)}
        typical = self._workspace.totals.cost / (tables.roles.door_time.sum() or 1.0)
        legs = SideGroup(around, routes, side, typical * random.random() ** 2 * 0.1 * tables.dock.limited)
        for found in optimise(legs.group, effort):
            yield tuple((dict(enumerate(solution)) | legs.read(found)).values())

    def _whole_routes(
        self, around: Surroundings, solution: Solution, absent: Numbers, effort: Effort
    ) -> Iterator[Solution]:
        """Free some requests that are left out, and nearby vehicles."""
        tables, random, most = self._tables, self._random, self._settings.group_stops
        absent = self._nearest(absent)[: random.integers(1, most // 4 + 1)] if len(absent) else absent
        freed, room = list[int](), random.uniform(0.2, 0.7) * most - len(absent)
        for vehicle in self._near(around, int(random.choice(tables.roles.side))):
            if around.legs.lock[2 * vehicle] != CLOSED and (room > 0 or not freed):
                freed, room = [*freed, vehicle], room - len(solution[vehicle].sites)
        kept = tuple(route for vehicle, route in enumerate(solution) if vehicle not in freed)
        unlocked = all(around.legs.lock[2 * vehicle] == FREE for vehicle in freed)
        anew = unlocked and random.random() < 0.4
        passages = passages_of_routes(around, [solution[vehicle] for vehicle in freed], random, anew)
        passages += passages_of_absent(tables, absent, random, transfers=random.random() < 0.5)
        requests = requests_at(tables, [max(passage[:2]) for passage in passages])
        if anew:  # offered every type, cheapest insertion would always start with the smallest
            offered = int(
                random.integers(max(1, len(freed) - 1), (len(freed) + len(absent) + 1) * len(tables.types) + 1)
            )
            start = self._idle(kept, requests, min(_MOST_IDLE, offered))
        else:
            start = [solution[vehicle] for vehicle in freed]
            start += self._idle(solution, requests, min(_MOST_IDLE, 2 * len(absent) + len(tables.types)))
        if passages and start:
            yield from (self._whole(kept + new) for new in self._rebuilt(around, passages, start, effort))

    def _rebuilt(
        self,
        around: Surroundings,
        passages: list[Passage],
        start: list[Route],
        effort: Effort,
        first_only: bool = False,
    ) -> Iterator[Solution]:
        routes = RouteGroup(around, passages, start)
        return map(routes.read, optimise(routes.group, effort, first_only))

    def _whole(self, solution: Solution) -> Solution:
        """Without the requests of which only one stop was placed."""
        placed = requests_at(self._tables, [site for route in solution for site in route.sites])
        needed = np.bincount(self._tables.roles.request)
        return self._workspace.only(solution, np.flatnonzero(np.bincount(placed, minlength=len(needed)) == needed))

    def _idle(self, solution: Sequence[Route], requests: Numbers, most: int) -> list[Route]:
        """Empty routes for vehicles to spare that can carry some of the `requests`, of each such type in turn."""
        tables, used = self._tables, Counter(route.type for route in solution)
        able = tables.serves[requests] & (tables.loads[requests, None] <= tables.capacities).all(axis=2)
        counts = self._workspace.kernel.state.types["count"]
        spare = [
            range(min(counts[kind] - used[kind], of_use, most)) for kind, of_use in enumerate(2 * able.sum(axis=0))
        ]
        ranked = sorted((rank + self._random.random(), kind) for kind, own in enumerate(spare) for rank in own)
        return [Route(kind, (), ()) for _, kind in ranked[:most]]

    def _near(self, around: Surroundings, side: int) -> list[int]:
        """The vehicles of the loaded plan, from those that pass closest to a random stop on this side."""
        stops = np.flatnonzero(self._tables.roles.side == side)
        places = self._workspace.stops.place[stops]
        apart = self._tables.roads.distance[self._random.choice(places), places]
        order = np.lexsort((self._random.random(len(stops)), apart * self._random.uniform(1, 2, len(stops))))
        return [vehicle for vehicle in dict.fromkeys(around.vehicle_of[stops[order]].tolist()) if vehicle >= 0]

    def _nearest(self, requests: Numbers) -> Numbers:
        """From those that end nearest to where the first does."""
        places = self._last_places()[requests]
        return requests[np.argsort(self._tables.roads.distance[places[0], places], kind="stable")]

    def _last_places(self) -> Numbers:
        """By request."""
        stops, count = self._tables.stops, len(self._tables.requests)
        places: Numbers = stops.place[np.maximum(stops.partner[:count], np.arange(count))]
        return places
