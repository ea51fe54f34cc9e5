"""A floor as a CP-SAT model: no overlap in two dimensions, with an alternative for each way to turn a box."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.loading.grid import Board, Box, Spot
from scheduling.model.scale import Scaler
from scheduling.model.verdict import Status

_MOST_PATTERNS = 2000
_MOST_CELLS = 64  # along an axis that is also modelled cell by cell


class _Stand(NamedTuple):
    """Terms of the model. The first two are by axis."""

    starts: tuple[Any, Any]
    sizes: tuple[Any, Any]
    ways: dict[tuple[int, int], Any]  # whether it has this length and width


def solve(board: Board, effort: Effort, hint: Sequence[Spot] | None = None) -> tuple[Status, list[Spot], bool]:
    """The status, the spots, and whether their handling cost is proven to be the least."""
    model, boxes = cpsat.new_model(), board.boxes
    stands = [_stand(model, board, number) for number in range(len(boxes))]
    intervals = [
        [
            model.new_optional_fixed_size_interval_var(s.starts[axis], way[axis], on, "")
            for s in stands
            for way, on in s.ways.items()
        ]
        for axis in (0, 1)
    ]
    model.add_no_overlap_2d(*intervals)
    for axis, room in enumerate((board.width, board.length)):
        model.add_cumulative(intervals[axis], [way[1 - axis] for stand in stands for way in stand.ways], room)
    _break_symmetry(model, board, stands)
    if board.order != "ignored":
        _unloading(model, board, stands)
    for stand, (x, y, _) in zip(stands, hint or (), strict=False):
        model.add_hint(stand.starts[0], x)
        model.add_hint(stand.starts[1], y)
    status, solver, optimal = cpsat.solve(model, effort, use_energetic_reasoning_in_no_overlap_2d=True)
    spots = [
        (solver.value(stand.starts[0]), solver.value(stand.starts[1]), solver.value(stand.sizes[0]) != box.length)
        for stand, box in zip(stands if status == "feasible" else (), boxes, strict=False)
    ]
    return status, spots, optimal


def refutes_along(board: Board, axis: int, effort: Effort) -> bool:
    """Whether the boxes do not fit even if each may be cut into strips along this axis, which stay level."""
    size, room = (board.length, board.width)[:: -1 if axis else 1]
    if size > _MOST_CELLS:
        return False
    model, cells, alike = cpsat.new_model(), [list[Any]() for _ in range(size)], defaultdict(list)
    for number, box in enumerate(board.boxes):
        alike[tuple(board.ways(box))].append(number)
    for ways, numbers in alike.items():
        counts = []
        for way in ways:
            for start in _patterns(board, numbers[0], axis, size - way[axis]):
                counts.append(model.new_int_var(0, min(len(numbers), room // max(1, way[1 - axis])), ""))
                for cell in cells[start : start + way[axis]]:
                    cell.append(way[1 - axis] * counts[-1])
        model.add(sum(counts) == len(numbers))
    spare = size * room - sum(box.length * box.width for box in board.boxes)
    gaps = [model.new_int_var(0, max(0, min(spare, room)), "") for _ in cells]
    for cell, gap in zip(cells, gaps, strict=True):
        model.add(sum(cell) + gap == room)
    model.add(sum(gaps) == spare)
    return cpsat.solve(model, effort, linearization_level=0)[0] == "infeasible"


def _stand(model: Any, board: Board, number: int) -> _Stand:
    from ortools.sat.python.cp_model import Domain

    ways = {way: model.new_bool_var("") for way in board.ways(board.boxes[number])}
    model.add_exactly_one(ways.values())
    starts, sizes = [], []
    for axis, room in enumerate((board.length, board.width)):
        values = _patterns(board, number, axis, room - min(way[axis] for way in ways))
        domain = Domain(0, values[-1]) if isinstance(values, range) else Domain.from_values(values)
        starts.append(model.new_int_var_from_domain(domain, ""))
        sizes.append(sum(way[axis] * on for way, on in ways.items()))
        model.add(starts[-1] + sizes[-1] <= room)
    return _Stand((starts[0], starts[1]), (sizes[0], sizes[1]), ways)


def _patterns(board: Board, number: int, axis: int, last: int) -> Sequence[int]:
    """Once all is pushed into a corner, a box starts at a sum of the sizes of others."""
    sums = {0}
    for box in (*board.boxes[:number], *board.boxes[number + 1 :]):
        sums |= {total + way[axis] for way in board.ways(box) for total in sums if total + way[axis] <= last}
        if len(sums) > _MOST_PATTERNS:
            return range(last + 1)
    return sorted(sums)


def _break_symmetry(model: Any, board: Board, stands: list[_Stand]) -> None:
    alike = defaultdict(list)
    for box, stand in zip(board.boxes, stands, strict=True):
        alike[box if board.order != "ignored" else Box(box.length, box.width, 0, 0.0)].append(stand)
    for first, then in (pair for own in alike.values() for pair in pairwise(own)):
        model.add(first.starts[0] <= then.starts[0])


def _unloading(model: Any, board: Board, stands: list[_Stand]) -> None:
    """A box is moved at a stop if it stands between the door and one that is unloaded or moved there."""
    boxes, clear = board.boxes, {}

    def before(one: int, other: int, axis: int) -> Any:
        literal = model.new_bool_var("")
        model.add(stands[one].starts[axis] + stands[one].sizes[axis] <= stands[other].starts[axis]).only_enforce_if(
            literal
        )
        return literal

    for one, other in combinations(range(len(boxes)), 2):
        if board.order == "priced" or boxes[one].stop != boxes[other].stop:
            beside = [before(one, other, 1), before(other, one, 1)]
            clear[one, other], clear[other, one] = [*beside, before(one, other, 0)], [*beside, before(other, one, 0)]
    if board.order == "required":
        for (one, other), ways in clear.items():
            if boxes[one].stop > boxes[other].stop:
                model.add_bool_or(ways)
        return
    scaler, costs = Scaler.fitting(max(box.handling for box in boxes)), []
    for stop in sorted({box.stop for box in boxes}):
        moved = {number: model.new_bool_var("") for number, box in enumerate(boxes) if box.stop > stop}
        for (one, other), ways in clear.items():
            if one in moved and boxes[other].stop >= stop:
                model.add_bool_or([*ways, moved[one], *([~moved[other]] if other in moved else [])])
        costs += [scaler.nearest(boxes[number].handling) * literal for number, literal in moved.items()]
    model.minimize(sum(costs))
