"""One worker's kernel arrays for a rich day, and the way solutions get into and out of them."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property

import numpy as np

from routing.kinds.crossdock.search.rich.allocation import new_kernel
from routing.kinds.crossdock.search.rich.kernel.anneal import adopt, anneal
from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel
from routing.kinds.crossdock.search.rich.kernel.duties import trace_breaks
from routing.kinds.crossdock.search.rich.plans import PlanWriter
from routing.kinds.crossdock.search.rich.tables import Route, Solution, Tables
from routing.kinds.crossdock.search.rich.timetable import Timetable
from routing.kinds.crossdock.search.rich.warm_start import RichWarmStart
from routing.model.plan import Plan
from routing.search.kernel.legs import relink, sequence
from routing.search.lns.candidate import Candidate
from routing.search.lns.workspace import Workspace
from scheduling.compiled.jit import Table, native


class RichWorkspace(Workspace[Solution]):
    tables: Tables
    kernel: Kernel
    warm_start: RichWarmStart  # needed even without an earlier plan, to name the vehicles
    adopt, anneal = staticmethod(adopt), staticmethod(anneal)
    legs_per_vehicle = 2

    def load(self, solution: Solution) -> bool:
        tables, stops, types = self.tables, self.stops.view(np.ndarray), self.kernel.state.types
        sites = [site for route in solution for site in route.sites]
        chosen, kinds = tables.sites.view(np.ndarray)[sites], [route.type for route in solution]
        if len(solution) > tables.vehicles or not self._is_whole(solution, chosen["stop"]):
            return False
        legs = [tuple(tables.stop_at[site] for site in leg) for route in solution for leg in route[1:]]
        relink(self.kernel.state.routes, dict(enumerate(legs)), 0.0)
        for name in ("place", "earliest", "latest", "setup"):
            stops[name][chosen["stop"]] = chosen[name]
        stops["site"][chosen["stop"]], stops["site"][self.legs.opening[: len(legs) : 2]] = sites, kinds
        in_order = {vehicle: legs[2 * vehicle] + legs[2 * vehicle + 1] for vehicle in range(len(solution))}
        fits = self.apply_locks(in_order) & self._adopt() and self.warm_start.keeps_types(solution)
        return fits and bool((types.used <= types["count"]).all())

    def assess(self, solution: Solution) -> Candidate[Solution] | None:
        return super().assess(tuple(route for route in solution if route.sites))

    def read(self, stops: Table) -> Solution:
        following, sites = stops.next.tolist(), stops.site.tolist()
        openings = self.legs.opening[::2]
        used = openings[(stops.next[openings] != openings + 1) | (stops.next[openings + 2] != openings + 3)].tolist()
        legs = ([tuple(sites[stop] for stop in sequence(following, at)) for at in (first, first + 2)] for first in used)
        return tuple(Route(sites[first], *own) for first, own in zip(used, legs, strict=True))

    def plan(self, solution: Solution) -> Plan:
        self.load(solution)
        return self.priced(self.timed_plan(solution, Timetable(self.kernel).earliest()), solution)

    def timed_plan(self, solution: Solution, starts: Sequence[float]) -> Plan:
        """The plan for the loaded `solution`, with these `starts` of the kernel's jobs."""
        return PlanWriter(self.tables, self.kernel).timed(
            solution, self.warm_start.names_of(solution), starts, self._trace
        )

    def route_plan(self, vehicle: int, legs: Sequence[Sequence[int]]) -> Plan:
        route = Route(self.vehicle_class(vehicle), *(tuple(self.stops.site[list(leg)].tolist()) for leg in legs))
        [name] = self.warm_start.names_of((route,))
        return Plan(routes=[PlanWriter(self.tables, self.kernel).untimed(name, route)])

    def request_of(self, stop: int) -> int:
        return int(self.tables.roles.request[stop])

    def requests_in(self, solution: Solution) -> list[int]:
        stops = (self.tables.stop_at[site] for route in solution for site in route.sites)
        return [stop for stop in stops if stop < len(self.tables.requests)]

    def only(self, solution: Solution, requests: Collection[int]) -> Solution:
        sites = set(np.flatnonzero(np.isin(self.tables.roles.request[self.tables.sites.stop], list(requests))).tolist())
        return tuple(kept for route in solution if (kept := route.only(sites)).sites)

    def vehicle_class(self, vehicle: int) -> int:
        return int(self.legs.type[2 * vehicle])

    def empty(self) -> Candidate[Solution]:
        """The appointments alone may be more than the list schedule can time."""
        self.load(())
        return self.candidate(())

    def vehicle_of(self) -> Table:
        """For each stop of the loaded plan its vehicle, or -1."""
        return self.stops.leg[: len(self.tables.stops)] // 2

    @cached_property
    def _trace(self) -> Callable[[], None]:
        return native(trace_breaks, self.kernel)

    def _is_whole(self, solution: Solution, stops: Table) -> bool:
        """Whether each request has all of its stops or none, once, and on vehicles with its skills."""
        tables, counts = self.tables, np.bincount(stops, minlength=len(self.tables.stops))
        kinds = np.repeat([route.type for route in solution], [len(route.sites) for route in solution]).astype(int)
        whole = (counts <= 1).all() and (counts == counts[tables.roles.request]).all()
        return bool(whole and tables.serves[stops, kinds].all())

    def _new_kernel(self, random: np.random.Generator, roads: Table) -> Kernel:
        kernel = new_kernel(self.tables, random, roads)
        kernel.state.types["count"] -= self.warm_start.kept_idle
        return kernel
