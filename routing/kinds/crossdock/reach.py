"""The least that any route of one type of vehicle drives to serve a site."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from routing.kinds.crossdock.problem import CrossDockProblem, vehicles_of, visits_of
from routing.kinds.crossdock.tours import LEGS
from routing.model.network import Matrix, Roads
from routing.model.vehicle import Vehicle


class Drives(NamedTuple):
    """In times or in distances. Each may be a detour, where that is less than the direct road."""

    there: float  # from the start of the site's leg to it
    onward: float  # from it to the end of its leg
    other_leg: float  # without any stop


class Reach:
    def __init__(self, problem: CrossDockProblem) -> None:
        places = [problem.dock.place, *(p for v in vehicles_of(problem) for p in (v.start, v.end or v.start))]
        places += [visit.place for r in problem.requests for op in LEGS for visit in visits_of(r, op)]
        self._index = index = {place: number for number, place in enumerate(dict.fromkeys(places))}
        self._dock = problem.dock.place

        @cache
        def network(profile: str | None) -> tuple[Roads, tuple[Matrix, Matrix]]:
            return (roads := Roads(problem.network, profile=profile)), roads.matrices(list(index))

        @cache
        def least(profile: str | None, in_time: bool, place: str, towards: bool) -> Sequence[float]:
            roads, matrices = network(profile)
            return roads.quickest_from(matrices[in_time].T if towards else matrices[in_time], index[place]).tolist()

        self._least = least

    def times(self, vehicle: Vehicle, op: str, place: str) -> Drives:
        return Drives(*(time / vehicle.speed_factor for time in self._drives(vehicle, op, place, True)))

    def distances(self, vehicle: Vehicle, op: str, place: str) -> Drives:
        return self._drives(vehicle, op, place, False)

    def _drives(self, vehicle: Vehicle, op: str, place: str, in_time: bool) -> Drives:
        legs = (vehicle.start, self._dock), (self._dock, vehicle.end or vehicle.start)
        (origin, end), other = legs if op == "pickup" else reversed(legs)
        return Drives(
            self._least(vehicle.profile, in_time, origin, False)[self._index[place]],
            self._least(vehicle.profile, in_time, end, True)[self._index[place]],
            self._least(vehicle.profile, in_time, other[0], False)[self._index[other[1]]],
        )
