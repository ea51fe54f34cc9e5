"""One worker's kernel arrays, and the way plans get into and out of them."""

import numpy as np

from routing.crossdock.search.day import Solution, Tables, Trip
from routing.crossdock.search.kernel import state
from routing.crossdock.search.kernel.anneal import adopt
from routing.crossdock.search.kernel.recreate import INSERTIONS
from routing.crossdock.search.kernel.ruin import REMOVALS, SCOPES
from routing.kernel.acceptance import new_wheel
from routing.kernel.insertion import SEARCH
from routing.kernel.journal import new_journal
from routing.kernel.legs import NOWHERE, new_routes, relink, sequence
from routing.kernel.random import new_stream
from routing.kernel.removal import new_ruin
from routing.lns.candidate import Candidate
from scheduling.jit import Table, native, single, table
from scheduling.list_schedule import new_shop


class Workspace:
    def __init__(self, tables: Tables, random: np.random.Generator) -> None:
        self.tables = tables
        self.kernel = _new_kernel(tables, random)
        self.totals = self.kernel.day.totals
        self._adopt = native(adopt, self.kernel)

    @property
    def legs(self) -> Table:
        return self.kernel.day.routes.legs

    def load(self, trips: tuple[Trip, ...]) -> bool:
        """Make `trips` the current plan; return whether it is feasible given unlimited doors."""
        if len(trips) > self.tables.vehicles:
            return False
        legs = dict(enumerate(leg for trip in trips for leg in trip))
        relink(self.kernel.day.routes, legs, self.tables.problem.fleet.capacity)
        self.legs.handled = self.legs.handled_load = 0
        return self._adopt() and bool((self.legs.room >= 0).all())

    def assess(self, trips: tuple[Trip, ...]) -> Candidate[Solution] | None:
        """`trips` as a candidate, if the list schedule shows that they are feasible."""
        trips = tuple(trip for trip in trips if any(trip))
        if not self.load(trips) or self.totals.lateness > 0:
            return None
        return self.candidate(Solution(trips))

    def candidate(self, solution: Solution) -> Candidate[Solution]:
        """`solution`, which was loaded last, with its cost."""
        return Candidate(solution, float(self.totals.cost), float(self.totals.unserved))

    def dock_times(self, side: int, vehicles: int) -> Table:
        """For the loaded plan with free doors: when each unloading ends, or each reloading must start."""
        legs, terms = self.legs[side : 2 * vehicles : 2], self.tables.terms
        if side == state.DELIVERY:
            return legs.latest - terms.reload_per_unit * legs.handled_load
        return legs.finish + terms.unload_preparation * (legs.handled > 0) + terms.unload_per_unit * legs.handled_load

    def vehicle_of(self) -> Table:
        """For each stop of the loaded plan its vehicle, or -1."""
        return self.kernel.day.routes.stops.leg[: 2 * self.tables.requests] // 2

    def all_trips(self) -> tuple[Trip, ...]:
        """The current plan by vehicle number, idle vehicles included."""
        return self._read(self.kernel.day.routes.stops.next.tolist(), self.totals.horizon)

    def trips(self, snapshot: state.Snapshot) -> tuple[Trip, ...]:
        """The vehicles in use in a snapshot."""
        return tuple(filter(any, self._read(snapshot.following.tolist(), snapshot.score.horizon)))

    def _read(self, following: list[int], vehicles: int) -> tuple[Trip, ...]:
        legs = [sequence(following, opening) for opening in self.legs.opening[: 2 * vehicles].tolist()]
        return tuple(map(Trip, legs[::2], legs[1::2]))


def _new_kernel(tables: Tables, random: np.random.Generator) -> state.Kernel:
    requests, vehicles = tables.requests, tables.vehicles
    routes = new_routes(tables.stops, tables.leg_ends(vehicles), tables.roads, state.DOCK_WORK)
    shop = new_shop(2 * vehicles, requests + vehicles, [min(doors, vehicles) for doors in tables.doors])
    shop.jobs.pool[state.DELIVERY :: 2] = len(tables.doors) - 1
    best, hopeful = (state.Snapshot(np.zeros(len(routes.stops), np.int64), single(state.TOTALS)) for _ in range(2))
    return state.Kernel(
        day=state.Day(routes, new_journal(routes), tables.terms, single(state.TOTALS)),
        bench=state.Bench(
            pending=table(requests, state.PENDING),
            options=table(vehicles + 1, state.OPTION),
            search=single(SEARCH),
            choices=table(2, state.CHOICE),
        ),
        ruin=new_ruin(tables.neighbours, len(tables.roads)),
        shop=shop,
        control=single(state.CONTROL),
        stream=new_stream(random),
        before=table(1, state.TOTALS),
        left_out=np.full(requests + 1, NOWHERE, np.int64),
        removals=new_wheel(list(REMOVALS.values())),
        insertions=new_wheel(list(INSERTIONS.values())),
        scopes=new_wheel(list(SCOPES.values())),
        best=best,
        hopeful=hopeful,
    )
