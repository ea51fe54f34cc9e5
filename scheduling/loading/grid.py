"""A floor and its items in whole numbers."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scheduling.loading.floor import Order, PackingProblem, Position
from scheduling.model.scale import Scale, Scaler

Corner = tuple[int, int, bool]  # x, y, and whether it is turned

_FINEST = 10**7  # cells along the longest side
_NOISE = 1e-7  # cells


class Box(NamedTuple):
    length: int
    width: int
    stop: int
    handling: float


class GridLoad(NamedTuple):
    """A packing problem in cells of a `Grid`."""

    length: int
    width: int
    boxes: Sequence[Box]
    rotate: bool
    order: Order

    def orientations(self, box: Box) -> list[tuple[int, int]]:
        """The lengths and widths in which a box fits by itself."""
        both = dict.fromkeys([(box.length, box.width), *[(box.width, box.length)] * self.rotate])
        return [(length, width) for length, width in both if length <= self.length and width <= self.width]

    def each_fits(self) -> bool:
        return all(map(self.orientations, self.boxes))


class Grid:
    """The coarsest grid on which all `sizes` are whole. If there is none, a fine one that is not `exact`."""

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

    def in_cells(self, problem: PackingProblem, generous: bool = False) -> GridLoad:
        """The problem in cells, rounded so that a fit is real or, if `generous`, so that a misfit is."""
        floor, up = (self.cells(size, generous) for size in (problem.floor.length, problem.floor.width)), not generous
        boxes = [Box(self.cells(p.length, up), self.cells(p.width, up), p.stop, p.handling) for p in problem.pieces]
        return GridLoad(next(floor), next(floor), boxes, problem.rotate, problem.order)

    def positions(self, problem: PackingProblem, corners: Sequence[Corner]) -> tuple[Position, ...]:
        positions = []
        for piece, (*corner, turned) in zip(problem.pieces, corners, strict=True):
            x, y = (cells * self._cell / self._scaler.per_unit for cells in corner)
            length, width = (piece.width, piece.length) if turned else (piece.length, piece.width)
            positions.append(Position(piece.name, x, y, length, width))
        return tuple(positions)


def grid_for(problem: PackingProblem) -> Grid:
    return Grid(size for one in (problem.floor, *problem.pieces) for size in (one.length, one.width))  # type: ignore[attr-defined]
