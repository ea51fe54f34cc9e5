"""An earlier cross-dock plan as routes and locks, and its vehicles' names for the new one."""

from collections import Counter
from itertools import product

from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.search.tables import Route, Solution
from routing.model.plan import Plan
from routing.search.lns.warm_start import WarmStart

_LOCKED_WEIGHT = 10**6  # a locked stop decides its vehicle's name


class DockWarmStart(WarmStart[Solution]):
    """Vehicles are alike and have no numbers in a solution, so names and locks follow the stops."""

    def __init__(self, problem: CrossDockProblem, plan: Plan | None) -> None:
        routes, count = plan.routes if plan else (), len(problem.requests)
        super().__init__((), names={vehicle: route.vehicle for vehicle, route in enumerate(routes)})
        self._unlocked = [route.vehicle for route in routes if not route.locked]
        self._earlier: dict[int, tuple[str, int]] = {}  # by stop: its vehicle's name, and its weight in keeping that
        visits = product(("pickup", "deliver"), (request.id for request in problem.requests))
        number = {visit: stop for stop, visit in enumerate(visits)}
        for route in routes:
            stops = {number[s.op, s.request]: route.locked or s.locked for s in route.stops if s.request}
            if stops:
                self.solution += (Route.of(stops, count),)
            self._earlier |= {stop: (route.vehicle, _LOCKED_WEIGHT if locked else 1) for stop, locked in stops.items()}
            self.add_lock([stop for stop, locked in stops.items() if locked], route.locked)

    def names_of(self, solution: Solution) -> list[str]:
        """Each route goes to the vehicle that had most of its stops, so that drivers see few changes."""
        shared = Counter[tuple[int, str]]()
        for index, route in enumerate(solution):
            for name, weight in filter(None, map(self._earlier.get, route.pickups + route.deliveries)):
                shared[index, name] += weight
        named, taken = dict[int, str](), set[str]()
        for (index, name), weight in shared.most_common():
            if index not in named and name not in taken and (weight >= _LOCKED_WEIGHT or name in self._unlocked):
                named[index] = name
                taken.add(name)
        fresh = self.unused_names("{}")
        free = iter([name for name in self._unlocked if name not in taken])
        return [named.get(index) or next(free, None) or next(fresh) for index in range(len(solution))]
