"""The first level by CP-SAT: given what each visit brings, the best platforms and trucks."""

import math
from collections import defaultdict
from itertools import permutations, product
from typing import Any

from routing.kinds.location.search.kernel.arrays import TRUCKS
from routing.kinds.location.search.tables import Route, Solution, Tables
from routing.kinds.location.search.workspace import LocationWorkspace
from routing.search.lns.candidate import Candidate
from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.model.scale import Scaler

Visit = tuple[int, int]  # a truck and a satellite

_MOST_VISITS = 40
# A counted effort bounds the number of solves and their work, generously: floors may refuse hundreds of choices.
_CUT_SECONDS = 0.004
_WORK_PER_SECOND = 8.0  # in CP-SAT's deterministic seconds


def best_first_level(
    workspace: LocationWorkspace, best: Candidate[Solution], effort: Effort, fill: float = 1.0
) -> Candidate[Solution] | None:
    """A cheaper plan with the same vans, if there is one. A truck whose load does not fit becomes a cut."""
    tables, customers = workspace.tables, defaultdict[Visit, list[int]](list)
    vans = [route for route in best.solution if route.trucks]
    for van in vans:
        for customer, truck in van.supplies:
            customers[truck, van.base].append(customer)
    if not 0 < len(customers) <= _MOST_VISITS:
        return None
    level = _Model(tables, customers, fill)
    workspace.load(best.solution)
    satellite_costs = sum(tables.facilities.cost[list({van.base for van in vans})])
    level.model.add(level.cost < level.whole(workspace.totals.first_level - satellite_costs))
    work = _WORK_PER_SECOND * (effort.counted_seconds or math.inf)
    for _ in effort.turns(_CUT_SECONDS):
        status, solver, _optimal = cpsat.solve(level.model, effort)
        if status != "feasible":
            break
        routes = level.routes(solver)
        truck_of = {visit: truck for truck, (_, visits) in enumerate(routes) for visit in visits}
        trucks = [Route(n, base, tuple(dict.fromkeys(hub for _, hub in own))) for n, (base, own) in enumerate(routes)]
        supplied = [van._replace(trucks=tuple(truck_of[truck, van.base] for truck in van.trucks)) for van in vans]
        found = workspace.assess((*trucks, *supplied)) if len(trucks) <= tables.trucks else None
        if found and found.beats(best):
            return found
        if (work := work - solver.deterministic_time) <= 0:
            break
        level.model.add_bool_or(~arc for arc in level.arcs.values() if solver.value(arc))
    return None


class _Model:
    """Node 0 stands for all platforms. A route begins and ends at the one that its visits are assigned to."""

    def __init__(self, tables: Tables, customers: dict[Visit, list[int]], fill: float) -> None:
        self.model = model = cpsat.new_model()
        self._tables, self._visits = tables, list(customers)
        self._costs = Scaler.fitting(tables.dearest, 10**9)
        nodes, platforms = range(1, len(customers) + 1), range(tables.satellites, len(tables.facilities))
        self.arcs = {pair: model.new_bool_var("") for pair in permutations([0, *nodes], 2)}
        self._homes = {pair: model.new_bool_var("") for pair in product(nodes, platforms)}
        model.add_multiple_circuit([(*pair, arc) for pair, arc in self.arcs.items()])
        for node in nodes:
            model.add_exactly_one(self._homes[node, platform] for platform in platforms)
        for (one, other), platform in product(permutations(nodes, 2), platforms):
            model.add_bool_or(~self.arcs[one, other], ~self._homes[one, platform], self._homes[other, platform])
        opened = {platform: model.new_bool_var("") for platform in platforms}
        for (_, platform), home in self._homes.items():
            model.add_implication(home, opened[platform])

        level = tables.levels[TRUCKS]
        for amounts, room in ((tables.loads, level.capacity), (tables.areas, fill * level.area)):
            self._limit([float(amounts[own].sum()) for own in customers.values()], room)
        scaler, demand = Scaler.fitting(tables.params.demand), tables.params.demand
        loads = [scaler.down(tables.loads[own].sum()) for own in customers.values()]
        for platform in platforms:
            room = scaler.down(min(tables.facilities.capacity[platform], demand)) + 1
            supplied = sum(load * self._homes[node, platform] for node, load in enumerate(loads, 1))
            model.add(supplied <= room * opened[platform])
        opening = sum(self.whole(tables.facilities.cost[p]) * on for p, on in opened.items())
        self.cost = self._driving(nodes, platforms) + opening
        model.minimize(self.cost)

    def whole(self, cost: float) -> int:
        return self._costs.nearest(min(cost, self._tables.no_road))

    def routes(self, solver: Any) -> list[tuple[int, list[Visit]]]:
        chosen = [pair for pair, arc in self.arcs.items() if solver.value(arc)]
        following, homes = dict(chosen), {node: home for (node, home), on in self._homes.items() if solver.value(on)}
        routes = [[first] for origin, first in chosen if origin == 0]
        for route in routes:
            while following[route[-1]]:
                route.append(following[route[-1]])
        return [(homes[route[0]], [self._visits[node - 1] for node in route]) for route in routes]

    def _limit(self, amounts: list[float], room: float) -> None:
        if room >= sum(amounts):
            return
        scaler = Scaler.fitting(room)
        sizes, most = [scaler.down(amount) for amount in amounts], scaler.down(room) + 1
        aboard = [self.model.new_int_var(min(size, most), most, "") for size in sizes]
        for one, other in permutations(range(len(sizes)), 2):
            self.model.add(aboard[other] >= aboard[one] + sizes[other]).only_enforce_if(self.arcs[one + 1, other + 1])

    def _driving(self, nodes: range, platforms: range) -> Any:
        tables, model, terms = self._tables, self.model, []
        places = {node: tables.facilities.place[self._visits[node - 1][1]] + tables.satellites for node in nodes}
        for node, leaving in product(nodes, (True, False)):
            ends = {platform: model.new_bool_var("") for platform in platforms}
            model.add(sum(ends.values()) == self.arcs[(0, node) if leaving else (node, 0)])
            for platform, end in ends.items():
                model.add_implication(end, self._homes[node, platform])
                road = (tables.facilities.place[platform], places[node])[:: 1 if leaving else -1]
                terms.append(self.whole(tables.distances[road] + leaving * tables.levels.fixed_cost[TRUCKS]) * end)
        return sum(terms) + sum(
            self.whole(tables.distances[places[a], places[b]]) * self.arcs[a, b] for a, b in permutations(nodes, 2)
        )
