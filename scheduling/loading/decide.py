"""Does it fit on the floor? Bounds first, then the heuristic, then CP-SAT."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduling.cpsat import Effort
from scheduling.loading import bounds, geometry, model
from scheduling.loading.bestfit import BATCHES, heuristic
from scheduling.loading.floor import Position, Puzzle
from scheduling.loading.grid import Board, Grid, Spot
from scheduling.model.verdict import Status

_FIRST_ROUND = 0.5  # seconds for each method; every round takes longer
_GROWTH = 4.0
_MOST_MODELLED = 300  # boxes


class Answer(NamedTuple):
    status: Status
    positions: tuple[Position, ...] = ()  # verified
    handling: float = 0.0
    cheapest: bool = True  # proven


def verified(puzzle: Puzzle, positions: Sequence[Position]) -> Answer:
    if geometry.faults(puzzle, positions):
        return Answer("unknown")
    cost = geometry.handling(puzzle, positions)
    return Answer("feasible", tuple(positions), cost, cost == 0)


def quickly(puzzle: Puzzle, grid: Grid, effort: Effort, batches: int = BATCHES) -> Answer:
    """Without CP-SAT, and with the first positions that the heuristic finds."""
    if not puzzle.pieces:
        return Answer("feasible")
    if bounds.refutes(grid.board(puzzle, generous=True)):
        return Answer("infeasible")
    attempt = heuristic(grid.board(puzzle))
    spots = next(filter(None, (attempt(batch) for batch in range(batches) if batch == 0 or effort.left > 0)), None)
    return verified(puzzle, grid.positions(puzzle, spots)) if spots else Answer("unknown")


def decide(puzzle: Puzzle, grid: Grid, effort: Effort, batches: int = BATCHES) -> Answer:
    """Where the unloading order is priced, the rest of the time may go into cheaper positions."""
    answer = quickly(puzzle, grid, effort, batches)
    if answer.status == "unknown":
        answer = _in_rounds(puzzle._replace(order="ignored") if puzzle.order == "priced" else puzzle, grid, effort)
        answer = verified(puzzle, answer.positions) if answer.status == "feasible" else answer
    board = grid.board(puzzle)
    if answer.handling and len(board.boxes) <= _MOST_MODELLED and all(map(board.ways, board.boxes)):
        status, spots, optimal = model.solve(board, effort)
        better = verified(puzzle, grid.positions(puzzle, spots)) if status == "feasible" else answer
        if better.status == "feasible" and better.handling <= answer.handling:
            return better._replace(cheapest=better.cheapest or (optimal and grid.exact))
    return answer


def _in_rounds(puzzle: Puzzle, grid: Grid, effort: Effort) -> Answer:
    """No one method is the quickest on all floors, so they take turns."""
    board, generous, seconds = grid.board(puzzle), grid.board(puzzle, generous=True), _FIRST_ROUND
    attempt, batch, modelled = heuristic(board), BATCHES, len(board.boxes) <= _MOST_MODELLED
    axes = [0, 1] * modelled
    while effort.left > 0:
        spots: list[Spot] | None = None
        if modelled:
            status, spots, _ = model.solve(generous, effort.within(seconds))
            if status == "infeasible":
                return Answer(status)
            if spots and not grid.exact:
                spots = _if_possible(board, effort.within(seconds))
        if not spots and any(
            model.refutes_along(generous, a, replace(effort.within(seconds), workers=1)) for a in axes
        ):
            return Answer("infeasible")
        turn = effort.within(seconds / 2)
        while not spots and turn.left > 0:
            spots, batch = attempt(batch), batch + 1
        if spots:
            return verified(puzzle, grid.positions(puzzle, spots))
        seconds *= _GROWTH
    return Answer("unknown")


def _if_possible(board: Board, effort: Effort) -> list[Spot] | None:
    return model.solve(board, effort)[1] if all(map(board.ways, board.boxes)) else None
