"""A swap-body problem in whole numbers, rounded in the plan's favour."""

from collections.abc import Iterator

import numpy as np

from routing.network import Matrix, Roads
from routing.swapbody.problem import SwapBodyProblem, places_of, visits_of
from scheduling.scale import Scale, factor, steps


def matrices(problem: SwapBodyProblem) -> tuple[Matrix, Matrix]:
    """Distances and times between `places_of` the problem."""
    distances, times = Roads(problem.network).matrices(places_of(problem))
    for matrix in (distances, times):
        np.fill_diagonal(matrix, 0.0)
    return distances, times


def closure(matrix: Matrix, via: list[int]) -> Matrix:
    for place in via:
        matrix = np.minimum(matrix, matrix[:, [place]] + matrix[place])
    return matrix


def is_closed(matrix: Matrix, via: list[int]) -> bool:
    """Whether no way through these places is shorter than the direct one."""
    return bool(np.allclose(closure(matrix, via), matrix, rtol=1e-12, atol=0))


class Clockwork:
    """Where work may take no time, each step takes a fraction of a tick, so that times still order the steps."""

    def __init__(self, scale: Scale, step: int, fractions: int, dawn: float, dusk: float) -> None:
        self._scale, self._step, self.fractions, self._dawn = scale, step, fractions, dawn
        self.horizon = self._late(dusk)

    def travel(self, time: float) -> int:
        return self._scale.down(time) // self._step * self.fractions

    def work(self, time: float) -> int:
        return self.travel(time) + (self.fractions > 1)

    def opening(self, time: float) -> int:
        return self.travel(time - self._dawn)

    def closing(self, time: float | None) -> int:
        return self.horizon if time is None else min(self.horizon, self._late(time))

    def _late(self, time: float) -> int:
        return (1 - -self._scale.up(time - self._dawn) // self._step) * self.fractions - 1


def clockworks(problem: SwapBodyProblem, times: Matrix, operations: int) -> Iterator[Clockwork]:
    """Coarsest first, for plans with up to so many `operations`."""
    visits = [visit for request in problem.requests for visit in visits_of(request).values()]
    openings = [*(visit.earliest for visit in visits), *(vessel.earliest for vessel in problem.vessels)]
    closings, roads = [visit.latest for visit in visits if visit.latest is not None], times[np.isfinite(times)]
    services, couplings = [visit.service for visit in visits], [problem.attach_time, problem.detach_time]
    dawn, longest = min(openings), float(roads.max()) + max(couplings)
    dusk = max(openings) + sum(services) + operations * longest
    if len(closings) == len(visits):  # after the last service, nothing is of use
        dusk = min(dusk, max(closings) + max(services) + longest)
    scale = Scale.fitting([*(time - dawn for time in (*openings, *closings)), *services, *couplings, *roads])
    for step in steps(scale.up(dusk - dawn), 1):
        instant = min(map(scale.down, (*services, *couplings))) < step
        yield Clockwork(scale, step, operations + 2 if instant else 1, dawn, dusk)


def per_cost(problem: SwapBodyProblem, distances: Matrix, operations: int) -> float:
    """Whole units in one of cost."""
    roads, penalties = distances[np.isfinite(distances)], [request.penalty or 0.0 for request in problem.requests]
    scale, most = Scale.fitting([*roads, *penalties]), factor(operations**2 * roads.max() + sum(penalties), 10**15)
    return min(float(scale.per_unit), most)
