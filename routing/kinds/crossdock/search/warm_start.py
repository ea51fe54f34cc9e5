"""An earlier cross-dock plan as trips and locks, and its vehicles' names for the new one."""

from collections import Counter
from itertools import count

from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.search.tables import Trip, Trips
from routing.model.plan import Plan
from routing.search.lns.workspace import Lock

_LOCKED_WEIGHT = 10**6  # a locked stop decides its vehicle's name


class WarmStart:
    def __init__(self, problem: CrossDockProblem, plan: Plan | None) -> None:
        ids, self._old = [request.id for request in problem.requests], dict[int, tuple[str, int]]()
        number = {
            (op, name): r + side * len(ids)
            for side, op in enumerate(("pickup", "deliver"))
            for r, name in enumerate(ids)
        }
        routes, trips, self.locks = plan.routes if plan else (), [], list[Lock]()
        for route in routes:
            stops = {number[s.op, s.request]: route.locked or s.locked for s in route.stops if s.request}
            trips.append(Trip(tuple(s for s in stops if s < len(ids)), tuple(s for s in stops if s >= len(ids))))
            self._old |= {stop: (route.vehicle, _LOCKED_WEIGHT if locked else 1) for stop, locked in stops.items()}
            if any(stops.values()):
                self.locks.append(Lock(tuple(stop for stop, locked in stops.items() if locked), route.locked))
        self.trips: Trips = tuple(filter(any, trips))
        self._names = [route.vehicle for route in routes if not route.locked]
        self._reserved = {route.vehicle for route in routes}

    def names(self, trips: Trips) -> list[str]:
        """Each trip goes to the vehicle that had most of its stops, so that drivers see few changes."""
        shared = Counter[tuple[int, str]]()
        for index, trip in enumerate(trips):
            for name, weight in filter(None, map(self._old.get, trip.pickups + trip.deliveries)):
                shared[index, name] += weight
        named, taken = dict[int, str](), set[str]()
        for (index, name), weight in shared.most_common():
            if index not in named and name not in taken and (weight >= _LOCKED_WEIGHT or name in self._names):
                named[index] = name
                taken.add(name)
        fresh = (name for name in map(str, count(1)) if name not in self._reserved)
        free = iter([name for name in self._names if name not in taken])
        return [named.get(index) or next(free, None) or next(fresh) for index in range(len(trips))]
