"""Vessels in a CP-SAT model. Each errand is an interval, with an alternative for each vessel that may run it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

NO_ROAD = -1
Ticks = Sequence[Sequence[int]]  # (places, places)


class Tug(NamedTuple):
    place: int
    ready: int
    towed: int
    limit: int


class Work(NamedTuple):
    place: int
    earliest: int
    latest: int
    shortest: int  # its duration, at least


@dataclass(frozen=True, eq=False)
class Errand:
    """What one vessel does at one place. All but `work` and `vessels` are terms of the model."""

    work: Work
    vessels: frozenset[int]
    present: Any
    vessel: Any
    start: Any
    end: Any
    change: Any  # in the number of bodies in tow
    towed: Any  # afterwards


class Voyages:
    """`add` the errands, and then `connect` them."""

    def __init__(self, model: Any, tugs: Sequence[Tug], horizon: int) -> None:
        self._model, self._tugs, self._horizon = model, tugs, horizon
        self._intervals: list[list[Any]] = [[] for _ in tugs]
        self._arcs: dict[tuple[Errand, Errand], Any] = {}
        self._errands: list[Errand] = []
        self.origins = [self._origin(vessel, tug) for vessel, tug in enumerate(tugs)]

    def add(self, work: Work, vessels: Sequence[int], change: Any, present: Any = None, duration: Any = None) -> Errand:
        model, most = self._model, max((tug.limit for tug in self._tugs), default=0)
        present, duration = model.new_constant(1) if present is None else present, _given(duration, work.shortest)
        start = model.new_int_var(work.earliest, max(work.earliest, work.latest), "")
        end = model.new_int_var(work.earliest + work.shortest, 2 * self._horizon, "")
        vessel, towed = model.new_int_var(0, max(vessels, default=0), ""), model.new_int_var(0, most, "")
        alternatives = [model.new_bool_var("") for _ in vessels]
        model.add(sum(alternatives) == present)
        model.add(vessel == sum(number * chosen for number, chosen in zip(vessels, alternatives, strict=True)))
        model.add(end == start + duration)
        for number, chosen in zip(vessels, alternatives, strict=True):
            self._intervals[number].append(model.new_optional_interval_var(start, duration, end, chosen, ""))
            model.add(towed <= self._tugs[number].limit).only_enforce_if(chosen)
        if work.latest < work.earliest:
            model.add(present == 0)
        self._errands.append(Errand(work, frozenset(vessels), present, vessel, start, end, change, towed))
        return self._errands[-1]

    def connect(
        self, distances: Ticks, times: Ticks, may_follow: Callable[[Errand, Errand], bool], crowded: bool
    ) -> Any:
        """Return the distance sailed. Unless vessels may be `crowded`, the bodies in tow are not counted."""
        model, nodes = self._model, {errand: node for node, errand in enumerate([*self.origins, *self._errands], 1)}
        for first in nodes:
            for then in self._errands:
                time = times[first.work.place][then.work.place]
                in_time = time != NO_ROAD and first.work.earliest + first.work.shortest + time <= then.work.latest
                if in_time and first is not then and first.vessels & then.vessels and may_follow(first, then):
                    self._arcs[first, then] = arc = model.new_bool_var("")
                    model.add(then.start >= first.end + time).only_enforce_if(arc)
                    model.add(then.vessel == first.vessel).only_enforce_if(arc)
                    if crowded:
                        model.add(then.towed == first.towed + then.change).only_enforce_if(arc)
        if nodes:
            model.add_multiple_circuit(
                [(nodes[first], nodes[then], arc) for (first, then), arc in self._arcs.items()]
                + [(0, nodes[origin], True) for origin in self.origins]
                + [(node, 0, model.new_bool_var("")) for node in nodes.values()]
                + [(nodes[errand], nodes[errand], ~errand.present) for errand in self._errands]
            )
        for intervals in self._intervals:
            model.add_no_overlap(intervals)
        return sum(distances[a.work.place][b.work.place] * arc for (a, b), arc in self._arcs.items())

    def finishes(self) -> list[Any]:
        """By vessel, no sooner than the end of its last errand."""
        model, finishes = self._model, []
        for vessel, (tug, intervals) in enumerate(zip(self._tugs, self._intervals, strict=True)):
            finishes.append(model.new_int_var(tug.ready, 2 * self._horizon, f"finish {vessel}"))
            for interval in intervals:
                model.add(finishes[-1] >= interval.end_expr()).only_enforce_if(interval.presence_literals())
        return finishes

    def routes(self, solver: Any) -> list[list[Errand]]:
        following = {first: then for (first, then), arc in self._arcs.items() if solver.boolean_value(arc)}
        return [chain_from(origin, following)[1:] for origin in self.origins]

    def _origin(self, vessel: int, tug: Tug) -> Errand:
        work, there = Work(tug.place, tug.ready, tug.ready, 0), self._model.new_constant(1)
        return Errand(work, frozenset([vessel]), there, vessel, tug.ready, tug.ready, 0, tug.towed)


def whole(matrix: NDArray[np.float64], ticks: Callable[[float], int]) -> Ticks:
    return [[ticks(value) if value < np.inf else NO_ROAD for value in row] for row in matrix.tolist()]


def chain_from(first: Any, following: dict[Any, Any]) -> list[Any]:
    chain = [first]
    while chain[-1] in following:
        chain.append(following[chain[-1]])
    return chain


def _given(term: Any, default: int) -> Any:
    return default if term is None else term
