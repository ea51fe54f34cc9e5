"""An earlier cross-dock plan as routes and locks, and its vehicles' names for the new one."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product

from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.search.tables import Route, Solution
from routing.model.plan import Plan, PlanRoute
from routing.search.lns.warm_start import WarmStart

_LOCKED_WEIGHT = 10**6  # a locked stop decides its vehicle's name


class KeptNames:
    """Of alike vehicles, each route goes to the one that had most of its stops, so that drivers see few changes."""

    def __init__(self) -> None:
        self._locked: dict[str, bool] = {}  # by name
        self._earlier: dict[int, tuple[str, int]] = {}  # by stop: its vehicle's name, and its weight in keeping that

    def add(self, route: PlanRoute, stops: Mapping[int, bool]) -> None:
        """An earlier route, and whether each of its `stops` is locked."""
        self._locked[route.vehicle] = route.locked
        self._earlier |= {stop: (route.vehicle, _LOCKED_WEIGHT if locked else 1) for stop, locked in stops.items()}

    def for_routes(self, routes: Sequence[Sequence[int]], fresh: Iterator[str]) -> list[str]:
        shared = Counter[tuple[int, str]]()
        for index, stops in enumerate(routes):
            for name, weight in filter(None, map(self._earlier.get, stops)):
                shared[index, name] += weight
        named, taken = dict[int, str](), set[str]()
        for (index, name), weight in shared.most_common():
            if index not in named and name not in taken and (weight >= _LOCKED_WEIGHT or not self._locked[name]):
                named[index] = name
                taken.add(name)
        fresh = (name for name in fresh if name not in self._locked)
        free = iter([name for name, locked in self._locked.items() if not locked and name not in taken])
        return [named.get(index) or next(free, None) or next(fresh) for index in range(len(routes))]


class DockWarmStart(WarmStart[Solution]):
    """Vehicles are alike and have no numbers in a solution, so names and locks follow the stops."""

    def __init__(self, problem: CrossDockProblem, plan: Plan | None) -> None:
        super().__init__(())
        self._names = KeptNames()
        visits = product(("pickup", "deliver"), (request.id for request in problem.requests))
        number = {visit: stop for stop, visit in enumerate(visits)}
        for route in plan.routes if plan else ():
            stops = {number[s.op, s.request]: route.locked or s.locked for s in route.stops if s.request}
            if stops:
                self.solution += (Route.of(stops, len(problem.requests)),)
            self._names.add(route, stops)
            self.add_lock([stop for stop, locked in stops.items() if locked], route.locked)

    def names_of(self, solution: Solution) -> list[str]:
        return self._names.for_routes([route.pickups + route.deliveries for route in solution], map(str, count(1)))
