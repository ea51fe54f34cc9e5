"""Groups for the OR-Tools layer: the services around some moment, between transfers that stay as they are."""

from collections.abc import Iterator, Sequence

import numpy as np

from routing.kinds.swapbody.search.groups import Segment, group_for, in_tow
from routing.kinds.swapbody.search.kernel.arrays import ATTACH, SERVICE
from routing.kinds.swapbody.search.tables import Route, Solution, Step, Tables
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.search.kernel.legs import CLOSED, NOWHERE
from routing.search.lns.candidate import Candidate
from routing.search.lns.construction import from_routes
from routing.search.lns.reoptimisation import GroupReoptimiser
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort

_MOST_VESSELS = 6  # in a group
_AT_A_TIME = 6  # absent requests


class Reoptimiser(GroupReoptimiser[Solution, SwapBodyWorkspace, Tables]):
    def first(self, effort: Effort) -> Candidate[Solution]:
        """A few requests at a time, the most urgent first, at the ends of the routes."""
        best = self._fetches()
        waiting = np.argsort(self._tables.stops.latest[: len(self._tables.requests)], kind="stable").tolist()
        for done in range(0, len(waiting), _AT_A_TIME):
            if effort.left <= 0:
                break
            variants = self._rebuilt(best.solution, np.inf, waiting[done : done + _AT_A_TIME], effort.share(0.3), True)
            best = self._workspace.first_better(variants, best) or best
        return best

    def _variants(self, best: Candidate[Solution], effort: Effort) -> Iterator[Solution]:
        stops, random = self._tables.stops, self._random
        planned = set(self._workspace.requests_in(best.solution))
        absent = [r for r in random.permutation(len(self._tables.requests)).tolist() if r not in planned]
        centre = absent[0] if absent else int(random.integers(self._tables.services))
        width = min(stops.latest[centre] - stops.earliest[centre], self._tables.span)
        moment = stops.earliest[centre] + random.random() * width
        absent.sort(key=lambda request: abs(stops.earliest[request] - stops.earliest[centre]))
        return self._rebuilt(best.solution, moment, absent[:_AT_A_TIME], effort, first_only=False)

    def _fetches(self) -> Candidate[Solution]:
        """The nearest vessel with room begins by fetching each body that lies loaded, or any if none is in tow."""
        tables, steps = self._tables, dict[int, list[Step]]()
        wanted = set(tables.requests.body.tolist()) if (tables.bodies.vessel != NOWHERE).any() else None
        places = [tables.place_of[vessel.start] for vessel in tables.problem.vessels]
        for _, (lying, _) in tables.idle if tables.problem.transfers else ():
            towing = [len(in_tow(tables, vessel, steps.get(vessel, ()))) for vessel in range(tables.vessels)]
            able = [vessel for vessel, about in enumerate(tables.problem.vessels) if towing[vessel] < about.max_bodies]
            if able and (wanted is None or lying.body in wanted):
                vessel = able[tables.distances[[places[vessel] for vessel in able], lying.place].argmin()]
                steps.setdefault(vessel, []).append(lying._replace(stop=tables.stay(lying.body, 0) + ATTACH))
                places[vessel] = lying.place
        return from_routes(self._workspace, [Route(vessel, tuple(own)) for vessel, own in sorted(steps.items())])

    def _rebuilt(
        self, solution: Solution, moment: float, absent: list[int], effort: Effort, first_only: bool
    ) -> Iterator[Solution]:
        """The plan with the services around a `moment` routed anew, and the `absent` requests added."""
        self._workspace.load(solution)
        segments = self._segments({route.vehicle: route.steps for route in solution}, moment)
        if not segments:
            return
        group, steps = group_for(self._workspace, solution, segments, absent, self._random)
        for found in optimise(group, effort, first_only) if steps else ():
            new = {route.vehicle: route.steps for route in solution}
            for segment, nodes in zip(segments, found, strict=True):
                inside = (steps[node - group.first_stop] for node in nodes)
                new[segment.vessel] = (*segment.steps[: segment.first], *inside, *segment.steps[segment.end :])
            yield tuple(Route(vehicle, new[vehicle]) for vehicle in sorted(new) if new[vehicle])

    def _segments(self, routes: dict[int, tuple[Step, ...]], moment: float) -> list[Segment]:
        """The segments around a `moment`, of vessels that then tow different bodies."""
        tables, segments, towed = self._tables, list[Segment](), set[int]()
        locks, room = self._workspace.legs.lock, self._settings.group_stops
        vessels = [vessel for vessel in self._random.permutation(tables.vessels).tolist() if locks[vessel] != CLOSED]
        for vessel in vessels[:_MOST_VESSELS]:
            steps = routes.get(vessel, ())
            first, end = self._around(steps, moment, int(room * self._random.uniform(0.2, 0.8)))
            if (bodies := in_tow(tables, vessel, steps[:first])) and towed.isdisjoint(bodies):
                segments.append(Segment(vessel, steps, first, end))
                towed, room = towed | set(bodies), room - (end - first)
        return segments

    def _around(self, steps: Sequence[Step], moment: float, most: int) -> tuple[int, int]:
        stops = self._workspace.stops[[step.stop for step in steps]]
        movable = [*((stops.kind == SERVICE) & ~stops.locked).tolist(), False]
        first = end = max(int(np.searchsorted(stops.head_finish, moment)), int(stops.at_start.sum()))
        while end - first < most and (movable[end] or movable[first - 1]):
            forward = movable[end] and (not movable[first - 1] or self._random.random() < 0.5)
            first, end = first - (not forward), end + forward
        return first, end
