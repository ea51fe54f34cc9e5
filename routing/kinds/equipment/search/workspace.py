"""One worker's kernel arrays, and the way plans get into and out of them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

import numpy as np

from routing.kinds.equipment.search.kernel import arrays
from routing.kinds.equipment.search.kernel.anneal import INSERTIONS, adopt
from routing.kinds.equipment.search.kernel.moves import NEAR_LEGS, REMOVALS, SCOPES
from routing.kinds.equipment.search.tables import Round, Rounds, Tables
from routing.model.plan import Plan, PlanRoute, Stop
from routing.search.kernel.journal import new_journal
from routing.search.kernel.legs import new_routes, relink, sequence
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.walk import CONTROL, NOW, new_walk
from routing.search.lns.workspace import Lock, Workspace
from scheduling.compiled.jit import Table, native, single, table
from scheduling.compiled.rng import new_rng


class EquipmentWorkspace(Workspace[Rounds]):
    def __init__(
        self,
        tables: Tables,
        random: np.random.Generator,
        names: Mapping[int, str] | None = None,
        locks: Sequence[Lock] = (),
        own_roads: bool = False,
    ) -> None:
        """`names` are those of an earlier plan's routes, by leg."""
        self.tables, self.locks, self._names = tables, locks, names or {}
        self.kernel = _new_kernel(tables, random, tables.roads.copy() if own_roads else tables.roads)
        self._adopt = native(adopt, self.kernel)

    def load(self, solution: Rounds) -> bool:
        """Trips that do not fit are divided anew."""
        day, visits = self.kernel.state, 2 * self.tables.requests
        stops, sequences = day.routes.stops, {leg: sum(trips, ()) for leg, trips in solution}
        relink(day.routes, sequences, 0.0)
        stops.fresh[:visits] = False
        stops.fresh[[trip[0] for _, trips in solution for trip in trips]] = True
        stops.out, stops.home = day.routes.roads.distance[0, stops.place], day.routes.roads.distance[stops.place, 0]
        self.legs.distance = self.legs.length = self.legs.counted = day.use[:] = 0
        self.kernel.walk.totals[NOW : NOW + 1].view(np.uint8, np.ndarray)[:] = 0
        day.dates.scanned = day.dates.first + 1
        return self.apply_locks(sequences) & self._adopt()

    def read(self, stops: Table) -> Rounds:
        following, fresh, rounds = stops.next.tolist(), stops.fresh.tolist(), []
        for leg in np.flatnonzero(stops.next[self.legs.opening] != self.legs.closing).tolist():
            own = sequence(following, 2 * (self.tables.requests + leg))
            starts = [n for n, stop in enumerate(own) if fresh[stop]]
            rounds.append(Round(leg, tuple(own[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True))))
        return tuple(rounds)

    def plan(self, solution: Rounds) -> Plan:
        self.load(solution)
        taken, numbers = set(self._names.values()), defaultdict[int, Iterator[int]](lambda: count(1))

        def name(leg: int, day: int) -> str:
            fresh = (f"vehicle {number} on day {day}" for number in numbers[day])
            return self._names.get(leg) or next(name for name in fresh if name not in taken)

        routes = [
            PlanRoute(name(one.leg, day := self.likeness(one.leg) + 1), self._stops(one), day=day)
            for one in self.current()
        ]
        return self.priced(Plan(kind="equipment", routes=routes), solution)

    def alone(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        own = (one for one in self.current() if one.leg == vehicle)
        routes = [PlanRoute("vehicle", self._stops(one), day=self.likeness(vehicle) + 1) for one in own]
        return Plan(kind="equipment", routes=routes)

    def likeness(self, vehicle: int) -> int:
        return int(self.tables.date_of[vehicle])

    def request_of(self, stop: int) -> int:
        return stop % self.tables.requests

    def requests_in(self, solution: Rounds) -> list[int]:
        return [stop for _, trips in solution for trip in trips for stop in trip if stop < self.tables.requests]

    def only(self, solution: Rounds, requests: Collection[int]) -> Rounds:
        def kept(trip: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(stop for stop in trip if self.request_of(stop) in requests)

        return tuple(Round(leg, own) for leg, trips in solution if (own := tuple(filter(None, map(kept, trips)))))

    def _stops(self, one: Round) -> list[Stop]:
        problem, stops = self.tables.problem, []
        for trip in one.trips:
            stops.append(Stop("restock", place=problem.depot))
            for side, request in (divmod(stop, self.tables.requests) for stop in trip):
                about = problem.requests[request]
                stops.append(Stop("pickup" if side else "deliver", about.id, place=about.place))
        return stops[1:]


def _new_kernel(tables: Tables, random: np.random.Generator, roads: Table) -> arrays.Kernel:
    problem, visits = tables.problem, 2 * tables.requests
    routes = new_routes(tables.stops[:visits], tables.stops[visits:], roads, arrays.ON_LEG)
    routes.legs.date = tables.date_of
    walk = new_walk(routes, tables.requests, arrays.ON_TOTALS, REMOVALS, INSERTIONS, SCOPES)
    costs = {"day_cost": problem.day_cost, "distance_cost": problem.distance_cost}
    day = arrays.State(
        routes,
        new_journal(routes),
        params=single(
            arrays.PARAMS,
            requests=tables.requests,
            symmetric=tables.symmetric and roads is tables.roads,
            capacity=problem.capacity,
            limit=tables.limit,
            **costs,
        ),
        totals=walk.totals[NOW],
        control=single(CONTROL + arrays.ON_CONTROL),
        requests=tables.about.copy(),
        dates=tables.dates.copy(),
        pools=tables.pools.copy(),
        use=np.zeros((len(tables.pools), problem.days)),
        kept=np.zeros((len(tables.pools), problem.days)),
        trip=single(arrays.TRIP),
        spare=np.zeros(len(problem.tools)),
        scratch=table(len(routes.stops), arrays.SCRATCH),
    )
    ruin, spots = new_ruin(np.zeros((visits, NEAR_LEGS + 1), np.int64)), table(4, arrays.SPOT)
    return arrays.Kernel(day, single(arrays.SEARCH), spots, tables.priorities, ruin, day.control, new_rng(random), walk)
