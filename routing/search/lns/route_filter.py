"""Test predicates on single routes, inside the kernel's iterations.

Most predicates hold for a plan if they hold for each of its routes. One route is quick to ask about, and
its answer can be remembered, so the kernel can afford to ask about every change that it would accept.
"""

from collections.abc import Hashable, Iterable
from typing import Generic

from routing.search.kernel.legs import NOWHERE
from routing.search.lns.candidate import S
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.workspace import Workspace

Arc = tuple[int, int]  # two places

_MOST_REMEMBERED = 200_000


class RouteFilter(Generic[S]):
    """It only guides the search: whole plans are still judged by the lazy rules."""

    def __init__(self, workspace: Workspace[S], lazy_rules: LazyRules) -> None:
        self._workspace, self._lazy_rules, self._per_vehicle = workspace, lazy_rules, workspace.legs_per_vehicle
        self._next, self._place = workspace.stops.next, workspace.stops.place
        self._openings = workspace.legs.opening.tolist()
        self._journal = workspace.kernel.state.journal
        self._answers: dict[Hashable, frozenset[int]] = {}
        self._faults: dict[int, int] = {}  # by vehicle: the stops of a route that is refused
        self.trusted: set[int] = set()  # predicates that have so far failed on a plan only with one of its routes
        self._distrusted: set[int] = set()

    def arcs(self) -> dict[int, list[Arc]]:
        """The arcs of the workspace's plan, by vehicle in use."""
        following, places = self._next.tolist(), self._place.tolist()
        paths = {vehicle: self._paths(vehicle, following) for vehicle in self._in_use()}
        return {v: [(places[s], places[following[s]]) for leg in legs for s in leg[:-1]] for v, legs in paths.items()}

    def review(self, admitted: bool) -> list[int]:
        """Learn from whether the workspace's plan was `admitted`; return the vehicles whose routes are refused."""
        following, places = self._next.tolist(), self._place.tolist()
        refusals = {vehicle: self._ask(vehicle, following, places)[0] for vehicle in self._in_use()}
        (self._distrusted if admitted else self.trusted).update(*refusals.values())
        self.trusted -= self._distrusted
        return [vehicle for vehicle, refusing in refusals.items() if refusing & self.trusted]

    def begin(self) -> None:
        """Call this before each burst of iterations."""
        self._faults = self._count_faults(self._in_use())

    def approves(self) -> bool:
        """Whether the change that the kernel has paused on leaves no more stops on refused routes than before."""
        changed = {leg // self._per_vehicle for leg in self._journal.touched[: self._journal.counters[0]].tolist()}
        faults = self._count_faults(changed)
        if sum(faults.values()) > sum(self._faults.get(vehicle, 0) for vehicle in faults):
            return False
        self._faults |= faults
        return True

    def _in_use(self) -> list[int]:
        return self._workspace.legs["size"].reshape(-1, self._per_vehicle).any(axis=1).nonzero()[0].tolist()

    def _count_faults(self, vehicles: Iterable[int]) -> dict[int, int]:
        following, places = self._next.tolist(), self._place.tolist()
        answers = {vehicle: self._ask(vehicle, following, places) for vehicle in vehicles}
        return {vehicle: size * bool(refusing & self.trusted) for vehicle, (refusing, size) in answers.items()}

    def _paths(self, vehicle: int, following: list[int]) -> list[list[int]]:
        paths = [[stop] for stop in self._openings[vehicle * self._per_vehicle : (vehicle + 1) * self._per_vehicle]]
        for path in paths:
            while (stop := following[path[-1]]) != NOWHERE:
                path.append(stop)
        return paths

    def _ask(self, vehicle: int, following: list[int], places: list[int]) -> tuple[frozenset[int], int]:
        """The predicates that refuse a vehicle's route, and its number of stops."""
        legs = tuple(tuple(path[1:-1]) for path in self._paths(vehicle, following))
        if not any(legs):
            return frozenset(), 0
        key = self._workspace.vehicle_class(vehicle), legs, tuple(places[stop] for leg in legs for stop in leg)
        if key not in self._answers:
            if len(self._answers) > _MOST_REMEMBERED:
                self._answers.clear()
            self._answers[key] = self._lazy_rules.refusing(self._workspace.route_plan(vehicle, legs))
        return self._answers[key], sum(map(len, legs))
