"""A swap-body problem as arrays, and plans as the search passes them around."""

from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.kinds.swapbody.calls import coupling_id
from routing.kinds.swapbody.operations import MOST_STAYS
from routing.kinds.swapbody.problem import SwapBodyProblem, carriers_of, places_of, visits_of
from routing.kinds.swapbody.search.kernel import arrays
from routing.model.network import Roads, close_missing_roads
from routing.model.plan import COUPLINGS
from routing.rules.rulebook import Rulebook
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, STOP, new_roads
from routing.search.kernel.removal import nearest, shortcut
from routing.search.kernel.unserved import REQUEST
from routing.search.lns.allocation import ranks
from scheduling.compiled.jit import Table, filled, table

_TIME_WEIGHT = 2.0  # in mean roads for the length of a typical window


class Step(NamedTuple):
    stop: int  # for a coupling, as if each body's stays were stored in their order
    body: int
    place: int


class Route(NamedTuple):
    vehicle: int  # a leg: the vessels come first, then the bodies
    steps: tuple[Step, ...]  # of a body, with the `BEGIN` and `END` of each stay


Solution = tuple[Route, ...]


class Tables:
    def __init__(self, problem: SwapBodyProblem, rulebook: Rulebook) -> None:
        self.problem, self.rulebook, self.places = problem, rulebook, places_of(problem)
        self.place_of = {place: index for index, place in enumerate(self.places)}
        self.names = carriers_of(problem)
        self.vessels = len(problem.vessels)
        self.leg_of = {name: leg for leg, name in enumerate(self.names)}
        visits = [[(number, *visit) for visit in visits_of(r).items()] for number, r in enumerate(problem.requests)]
        self.visits = [own[0] for own in visits] + [own[1] for own in visits if len(own) > 1]  # request, op and visit
        self.services = len(self.visits)
        self.stop_of = {f"{op} {problem.requests[r].id}": stop for stop, (r, op, _) in enumerate(self.visits)}
        for body, about in enumerate(problem.bodies):
            for stay in range(MOST_STAYS):
                for op, offset in zip(COUPLINGS, (arrays.DETACH, arrays.ATTACH), strict=True):
                    self.stop_of[coupling_id(op, about.id, stay + 1)] = self.stay(body, stay) + offset

        self.distances, self.times = Roads(problem.network).matrices(self.places)
        self.missing = np.pad(np.isinf(self.times), (0, 1))
        distances, times = self.distances.copy(), self.times.copy()
        self.horizon = close_missing_roads(distances, times, *self._extent())
        self.roads = new_roads(np.pad(distances, (0, 1)), np.pad(times, (0, 1)))  # the last place is "anywhere"
        self.shortcut = shortcut(distances)
        usable = np.isfinite(self.times) & (self.distances > 0)
        self.mean_road = float(self.distances[usable].mean()) if usable.any() else 1.0
        self.mean_time = float(self.times[usable].mean()) if usable.any() else 0.0
        self.mean_time = self.mean_time + float(np.mean([visit.service for *_, visit in self.visits])) or 1.0

        self.parking = np.full(len(self.places) + 1, arrays.IF_SERVED)
        self.parking[[self.place_of[place] for place in problem.transfer_points]] = arrays.FREE_PARKING
        barred = [self.place_of[place] for place in problem.no_parking if place in self.place_of]
        self.parking[barred] = arrays.NO_PARKING
        self.requests, self.bodies = self._requests(), self._bodies()
        self.stops = self._stops()
        self.kinds: list[int] = self.stops.kind.tolist()
        widths = (self.stops.latest - self.stops.earliest)[: self.services]
        self.span = max(float(np.median(np.minimum(widths, 50 * self.mean_time))), self.mean_time)

    def stay(self, body: int, number: int) -> int:
        """The `DETACH` of a body's stay, counted from 0."""
        return self.services + 4 * (body * MOST_STAYS + number)

    def stay_number(self, stop: int) -> int:
        return (stop - self.services) // 4 % MOST_STAYS

    def first_detachings(self, leg: int, steps: Sequence[Step]) -> list[int]:
        """The detachings that a vessel begins with, where it starts. They need no service."""
        start = self.place_of[self.problem.vessels[leg].start] if leg < self.vessels else NOWHERE
        return [s.stop for s in takewhile(lambda s: s.place == start and self.kinds[s.stop] == arrays.DETACH, steps)]

    @cached_property
    def idle(self) -> Solution:
        """The plan in which nothing happens: the bodies that start detached just stay."""
        places = ((body, self.place_of[about.place]) for body, about in enumerate(self.problem.bodies) if about.place)
        stays = ([Step(self.stay(b, 0) + end, b, place) for end in (arrays.BEGIN, arrays.END)] for b, place in places)
        return tuple(Route(self.vessels + begin.body, (begin, end)) for begin, end in stays)

    @cached_property
    def neighbours(self) -> NDArray[np.int64]:
        """The neighbours of each service: near in space, with windows that overlap."""
        stops = self.stops[: self.services]
        middle = stops.earliest + np.minimum(stops.latest - stops.earliest, 2 * self.span) / 2
        apart = _TIME_WEIGHT * self.mean_road / self.span * np.abs(middle - middle[:, None])
        return nearest(self.roads.distance[np.ix_(stops.place, stops.place)] + apart)

    @cached_property
    def priorities(self) -> NDArray[np.float64]:
        """For each order of insertion, the requests' ranks from 0 to 1. Those with no choice of body come sooner."""
        count, stops = len(self.requests), self.stops
        first, last = stops[:count], stops[np.maximum(self.requests.delivery, np.arange(count))]
        remoteness = self.roads.distance[:, stops.place[: self.services]].mean(axis=1)
        widths = np.minimum(first.latest - first.earliest, last.latest - last.earliest)
        keys = [0 * first.load, self.requests.load, remoteness[first.place] + remoteness[last.place], -widths]
        return ranks([*keys, -first.earliest]) + 0.5 * (self.requests.body != NOWHERE)

    def _extent(self) -> tuple[float, float]:
        """The last opening, and all the work. A vessel may come to a place once for each service."""
        problem, longest = self.problem, self.times[np.isfinite(self.times)].max()
        openings = [*(visit.earliest for *_, visit in self.visits), *(vessel.earliest for vessel in problem.vessels)]
        each = 4 * longest + 2 * (problem.attach_time + problem.detach_time)
        return max(openings), sum(visit.service + each for *_, visit in self.visits)

    def _requests(self) -> Table:
        rows = []
        for request in self.problem.requests:
            ends = (self.stop_of.get(f"{op} {request.id}", NOWHERE) for op in ("pickup", "deliver"))
            body = self.leg_of[request.body] - self.vessels if request.body else NOWHERE
            rows.append((np.inf if request.penalty is None else request.penalty, 1.0, *ends, body, request.load))
        return filled(REQUEST + arrays.REQUEST, rows)

    def _bodies(self) -> Table:
        bodies = enumerate(self.problem.bodies)
        rows = [(b.capacity, self.leg_of[b.vessel] if b.vessel else NOWHERE, self.stay(n, 0)) for n, b in bodies]
        return filled(arrays.BODY, rows)

    def _stops(self) -> Table:
        """The services, the stays, and the two ends of each leg."""
        problem, first_end = self.problem, self.stay(len(self.bodies), 0)
        stops = table(first_end + 2 * len(self.names), STOP + arrays.ON_STOP)
        origin = min([*(v.earliest for v in problem.vessels), *(visit.earliest for *_, visit in self.visits)])
        stops.earliest, stops.latest, stops.place, stops.body = origin, self.horizon, len(self.places), NOWHERE
        for stop, (request, op, visit) in zip(stops, self.visits, strict=False):
            stop.kind, stop.request, stop.place = arrays.SERVICE, request, self.place_of[visit.place]
            delivery = load_cache.FROM_DEPOT if problem.requests[request].body else load_cache.OFF
            action = load_cache.ON if op == "pickup" else delivery
            stop.event = action + load_cache.ACTIONS * request
            stop.load, stop.service = problem.requests[request].load * (1 if op == "pickup" else -1), visit.service
            stop.earliest = visit.earliest
            stop.latest = min(self.horizon, np.inf if visit.latest is None else visit.latest)
        stays, ends = stops[self.services : first_end].reshape(len(self.bodies), MOST_STAYS, 4), stops[first_end:]
        stays.kind, stays.body = np.arange(4), np.arange(len(self.bodies))[:, None, None]
        stays.service = [problem.detach_time, 0.0, 0.0, problem.attach_time]
        ends.kind = arrays.TERMINAL
        for number, (opening, vessel) in enumerate(zip(ends[::2], problem.vessels, strict=False)):
            opening.place, opening.earliest = self.place_of[vessel.start], vessel.earliest
            opening.towed = np.count_nonzero(self.bodies.vessel == number)
        ends.head_finish = ends.earliest
        return stops
