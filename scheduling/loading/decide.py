"""Does it fit on the floor? Bounds first, then the heuristic, then CP-SAT."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduling.cpsat import Effort
from scheduling.loading import bounds, geometry, model
from scheduling.loading.bestfit import BATCHES, heuristic
from scheduling.loading.floor import PackingProblem, Position
from scheduling.loading.grid import Corner, Grid
from scheduling.model.verdict import Status

_FIRST_ROUND = 0.5  # seconds for each method; every round takes longer
_GROWTH = 4.0
_BATCH_SECONDS = 0.005  # what one batch of the heuristic counts as in a counted effort
_MOST_MODELLED = 300  # boxes


class Answer(NamedTuple):
    status: Status
    positions: tuple[Position, ...] = ()  # verified
    handling: float = 0.0
    cheapest: bool = True  # proven


def verified(problem: PackingProblem, positions: Sequence[Position]) -> Answer:
    if geometry.faults(problem, positions):
        return Answer("unknown")
    cost = geometry.handling(problem, positions)
    return Answer("feasible", tuple(positions), cost, cost == 0)


def quickly(problem: PackingProblem, grid: Grid, effort: Effort, batches: int = BATCHES) -> Answer:
    """Decide by the bounds and the heuristic alone, with the first positions that it finds."""
    if not problem.pieces:
        return Answer("feasible")
    if bounds.refutes(grid.in_cells(problem, generous=True)):
        return Answer("infeasible")
    attempt = heuristic(grid.in_cells(problem))
    corners = next(filter(None, (attempt(batch) for batch in range(batches) if batch == 0 or effort.left > 0)), None)
    return verified(problem, grid.positions(problem, corners)) if corners else Answer("unknown")


def decide(problem: PackingProblem, grid: Grid, effort: Effort, batches: int = BATCHES) -> Answer:
    """Decide by every method. Where the unloading order is priced, the time left goes into cheaper positions."""
    answer = quickly(problem, grid, effort, batches)
    if answer.status == "unknown":
        answer = _in_rounds(problem.unpriced(), grid, effort)
        answer = verified(problem, answer.positions) if answer.status == "feasible" else answer
    load = grid.in_cells(problem)
    if answer.handling and len(load.boxes) <= _MOST_MODELLED and load.each_fits():
        status, corners, optimal = model.solve(load, effort)
        better = verified(problem, grid.positions(problem, corners)) if status == "feasible" else answer
        if better.status == "feasible" and better.handling <= answer.handling:
            return better._replace(cheapest=better.cheapest or (optimal and grid.exact))
    return answer


def _in_rounds(problem: PackingProblem, grid: Grid, effort: Effort) -> Answer:
    """No one method is the quickest on all floors, so they take turns."""
    load, relaxed, seconds = grid.in_cells(problem), grid.in_cells(problem, generous=True), _FIRST_ROUND
    attempt, batch, modelled = heuristic(load), BATCHES, len(load.boxes) <= _MOST_MODELLED
    axes = [0, 1] * modelled
    for _turn in effort.turns(_GROWTH * _FIRST_ROUND):
        corners: list[Corner] | None = None
        if modelled:
            status, corners, _ = model.solve(relaxed, effort.within(seconds))
            if status == "infeasible":
                return Answer(status)
            if corners and not grid.exact:
                corners = model.solve(load, effort.within(seconds))[1] if load.each_fits() else None
        proofs = (model.refutes_along(relaxed, axis, replace(effort.within(seconds), workers=1)) for axis in axes)
        if not corners and any(proofs):
            return Answer("infeasible")
        turns = effort.within(seconds / 2).turns(_BATCH_SECONDS)
        while not corners and next(turns, None) is not None:
            corners, batch = attempt(batch), batch + 1
        if corners:
            return verified(problem, grid.positions(problem, corners))
        seconds *= _GROWTH
    return Answer("unknown")
