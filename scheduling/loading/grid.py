"""A floor and its items in whole numbers."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scheduling.loading.floor import Order, Position, Puzzle
from scheduling.model.scale import Scale, Scaler

Spot = tuple[int, int, bool]  # x, y, and whether it is turned

_FINEST = 10**7  # cells along the longest side
_NOISE = 1e-7  # cells


class Box(NamedTuple):
    length: int
    width: int
    stop: int
    handling: float


class Board(NamedTuple):
    length: int
    width: int
    boxes: Sequence[Box]
    rotate: bool
    order: Order

    def ways(self, box: Box) -> list[tuple[int, int]]:
        """The lengths and widths in which a box fits by itself."""
        both = dict.fromkeys([(box.length, box.width), *[(box.width, box.length)] * self.rotate])
        return [(length, width) for length, width in both if length <= self.length and width <= self.width]


class Grid:
    """The coarsest on which all `sizes` are whole. If there is none, it is fine, and not `exact`."""

    def __init__(self, sizes: Iterable[float]) -> None:
        sizes = list(sizes)
        scale, finest = Scale.fitting(sizes), Scaler.fitting(max(sizes), _FINEST)
        cell = math.gcd(*map(scale.down, sizes))
        self.exact = scale.exact and scale.per_unit / cell <= finest.per_unit
        self._scaler, self._cell = (Scaler(scale.per_unit), cell) if self.exact else (finest, 1)

    def cells(self, size: float, up: bool) -> int:
        if self.exact:
            return self._scaler.nearest(size, per=self._cell)
        return self._scaler.up(size, _NOISE) if up else self._scaler.down(size, _NOISE)

    def board(self, puzzle: Puzzle, generous: bool = False) -> Board:
        """What fits on it fits in reality. What does not fit on a `generous` one does not fit in reality."""
        floor, up = (self.cells(size, generous) for size in (puzzle.floor.length, puzzle.floor.width)), not generous
        boxes = [Box(self.cells(p.length, up), self.cells(p.width, up), p.stop, p.handling) for p in puzzle.pieces]
        return Board(next(floor), next(floor), boxes, puzzle.rotate, puzzle.order)

    def positions(self, puzzle: Puzzle, spots: Sequence[Spot]) -> tuple[Position, ...]:
        def real(cells: int) -> float:
            return cells * self._cell / self._scaler.per_unit

        return tuple(
            Position(
                piece.name, real(x), real(y), *((piece.width, piece.length) if turned else (piece.length, piece.width))
            )
            for piece, (x, y, turned) in zip(puzzle.pieces, spots, strict=True)
        )


def grid_for(puzzle: Puzzle) -> Grid:
    return Grid(size for one in (puzzle.floor, *puzzle.pieces) for size in (one.length, one.width))  # type: ignore[attr-defined]
