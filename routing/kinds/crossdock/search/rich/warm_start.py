"""An earlier plan of a rich day as routes and locks, and its vehicles' names for the new one."""

from collections import Counter
from functools import partial
from itertools import count

import numpy as np

from routing.kinds.crossdock.problem import type_of
from routing.kinds.crossdock.search.rich.tables import LEG_OPS, Route, Solution, Tables
from routing.kinds.crossdock.search.warm_start import KeptNames
from routing.model.plan import Plan, Stop
from routing.model.replanning import LockError
from routing.model.vehicle import vehicle_name
from routing.search.lns.warm_start import WarmStart


class RichWarmStart(WarmStart[Solution]):
    """Vehicles of one type have no numbers in a solution, so names and locks follow the stops."""

    def __init__(self, tables: Tables, plan: Plan | None) -> None:
        super().__init__(())
        self._tables, self._names = tables, [KeptNames() for _ in tables.vehicle_types]
        self._locked_types: dict[int, int] = {}  # by stop
        self.kept_idle = np.zeros(len(tables.vehicle_types), int)  # by type: vehicles that are locked without stops
        for route in plan.routes if plan else ():
            visits = [stop for stop in route.stops if stop.request]
            stops = {tables.stop_of[f"{stop.op} {stop.request}"]: route.locked or stop.locked for stop in visits}
            if (vehicle := type_of(tables.problem, route.vehicle, tables.vehicle_types)) is None:
                if any(stops.values()):
                    raise LockError(f"vehicle {route.vehicle} has locked stops, but is not in the problem")
                continue
            kind, locked = tables.vehicle_types.index(vehicle), [stop for stop, held in stops.items() if held]
            if stops:
                self.solution += (Route(kind, *(tuple(self._site(s) for s in visits if s.op == op) for op in LEG_OPS)),)
            self.kept_idle[kind] += (
                route.locked and not stops and vehicle.count is not None and vehicle.count <= len(tables.stops)
            )
            self._names[kind].add(route, stops)
            self._locked_types |= dict.fromkeys(locked, kind)
            self.add_lock(locked, route.locked)
        planned = Counter(
            int(tables.roles.request[tables.stop_at[site]]) for route in self.solution for site in route.sites
        )
        needed = Counter(tables.roles.request.tolist())
        sites = {
            site
            for site, stop in enumerate(tables.stop_at)
            if planned[r := int(tables.roles.request[stop])] == needed[r]
        }
        self.solution = tuple(kept for route in self.solution if (kept := route.only(sites)).sites)

    def keeps_types(self, solution: Solution) -> bool:
        """Whether each locked stop is on a vehicle of the type that it was on."""
        locked, stop_at = self._locked_types, self._tables.stop_at
        return not locked or all(locked.get(stop_at[s], r.type) == r.type for r in solution for s in r.sites)

    def names_of(self, solution: Solution) -> list[str]:
        tables, names = self._tables, []
        for kind, vehicle in enumerate(tables.vehicle_types):
            routes = [[tables.stop_at[site] for site in route.sites] for route in solution if route.type == kind]
            fresh = map(str, count(1)) if tables.problem.fleet else map(partial(vehicle_name, vehicle), count(1))
            names.append(iter(self._names[kind].for_routes(routes, fresh)))
        return [next(names[route.type]) for route in solution]

    def _site(self, stop: Stop) -> int:
        role = self._tables.roles[self._tables.stop_of[f"{stop.op} {stop.request}"]]
        return int(min(role.first_site + (stop.site or 1), role.end_site)) - 1
