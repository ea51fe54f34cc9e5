"""A floor as a CP-SAT model: no overlap in two dimensions, with an alternative for each orientation of a box."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.loading.grid import Box, Corner, GridLoad
from scheduling.model.scale import Scaler
from scheduling.model.verdict import Status

_MOST_PATTERNS = 2000
_MOST_CELLS = 64  # along an axis that is also modelled cell by cell


class _BoxTerms(NamedTuple):
    """A box's variables. The first two are by axis."""

    starts: tuple[Any, Any]
    sizes: tuple[Any, Any]
    orientations: dict[tuple[int, int], Any]  # whether it has this length and width


def solve(load: GridLoad, effort: Effort) -> tuple[Status, list[Corner], bool]:
    """The status, the corners, and whether their handling cost is proven to be the least."""
    model, boxes = cpsat.new_model(), load.boxes
    terms = [_box_terms(model, load, number) for number in range(len(boxes))]
    interval = model.new_optional_fixed_size_interval_var
    options = [(term.starts, sides, on) for term in terms for sides, on in term.orientations.items()]
    intervals = [[interval(starts[axis], sides[axis], on, "") for starts, sides, on in options] for axis in (0, 1)]
    model.add_no_overlap_2d(*intervals)
    for axis, room in enumerate((load.width, load.length)):
        model.add_cumulative(intervals[axis], [sides[1 - axis] for _, sides, _ in options], room)
    _break_symmetry(model, load, terms)
    if load.order != "ignored":
        _unloading(model, load, terms)
    status, solver, optimal = cpsat.solve(model, effort, use_energetic_reasoning_in_no_overlap_2d=True)
    corners = [
        (solver.value(term.starts[0]), solver.value(term.starts[1]), solver.value(term.sizes[0]) != box.length)
        for term, box in zip(terms if status == "feasible" else (), boxes, strict=False)
    ]
    return status, corners, optimal


def refutes_along(load: GridLoad, axis: int, effort: Effort) -> bool:
    """Whether the boxes do not fit even if each may be cut into strips along this axis, which stay level."""
    size, room = (load.length, load.width)[:: -1 if axis else 1]
    if size > _MOST_CELLS:
        return False
    model, cells, alike = cpsat.new_model(), [list[Any]() for _ in range(size)], defaultdict(list)
    for number, box in enumerate(load.boxes):
        alike[tuple(load.orientations(box))].append(number)
    for orientations, numbers in alike.items():
        counts = []
        for sides in orientations:
            for start in _patterns(load, numbers[0], axis, size - sides[axis]):
                counts.append(model.new_int_var(0, min(len(numbers), room // max(1, sides[1 - axis])), ""))
                for cell in cells[start : start + sides[axis]]:
                    cell.append(sides[1 - axis] * counts[-1])
        model.add(sum(counts) == len(numbers))
    spare = size * room - sum(box.length * box.width for box in load.boxes)
    gaps = [model.new_int_var(0, max(0, min(spare, room)), "") for _ in cells]
    for cell, gap in zip(cells, gaps, strict=True):
        model.add(sum(cell) + gap == room)
    model.add(sum(gaps) == spare)
    return cpsat.solve(model, effort, linearization_level=0)[0] == "infeasible"


def _box_terms(model: Any, load: GridLoad, number: int) -> _BoxTerms:
    from ortools.sat.python.cp_model import Domain

    orientations = {sides: model.new_bool_var("") for sides in load.orientations(load.boxes[number])}
    model.add_exactly_one(orientations.values())
    starts, sizes = [], []
    for axis, room in enumerate((load.length, load.width)):
        values = _patterns(load, number, axis, room - min(sides[axis] for sides in orientations))
        domain = Domain(0, values[-1]) if isinstance(values, range) else Domain.from_values(values)
        starts.append(model.new_int_var_from_domain(domain, ""))
        sizes.append(sum(sides[axis] * on for sides, on in orientations.items()))
        model.add(starts[-1] + sizes[-1] <= room)
    return _BoxTerms((starts[0], starts[1]), (sizes[0], sizes[1]), orientations)


def _patterns(load: GridLoad, number: int, axis: int, last: int) -> Sequence[int]:
    """The normal patterns: once all is pushed into a corner, a box starts at a sum of the sizes of others."""
    sums = {0}
    for box in (*load.boxes[:number], *load.boxes[number + 1 :]):
        sizes = [sides[axis] for sides in load.orientations(box)]
        sums |= {total + size for size in sizes for total in sums if total + size <= last}
        if len(sums) > _MOST_PATTERNS:
            return range(last + 1)
    return sorted(sums)


def _break_symmetry(model: Any, load: GridLoad, terms: list[_BoxTerms]) -> None:
    alike = defaultdict(list)
    for box, term in zip(load.boxes, terms, strict=True):
        alike[box if load.order != "ignored" else Box(box.length, box.width, 0, 0.0)].append(term)
    for first, then in (pair for own in alike.values() for pair in pairwise(own)):
        model.add(first.starts[0] <= then.starts[0])


def _unloading(model: Any, load: GridLoad, terms: list[_BoxTerms]) -> None:
    """A box is moved at a stop if it stands between the door and one that is unloaded or moved there."""
    boxes, clear = load.boxes, {}

    def before(one: int, other: int, axis: int) -> Any:
        literal, end = model.new_bool_var(""), terms[one].starts[axis] + terms[one].sizes[axis]
        model.add(end <= terms[other].starts[axis]).only_enforce_if(literal)
        return literal

    for one, other in combinations(range(len(boxes)), 2):
        if load.order == "priced" or boxes[one].stop != boxes[other].stop:
            beside = [before(one, other, 1), before(other, one, 1)]
            clear[one, other], clear[other, one] = [*beside, before(one, other, 0)], [*beside, before(other, one, 0)]
    if load.order == "required":
        for (one, other), literals in clear.items():
            if boxes[one].stop > boxes[other].stop:
                model.add_bool_or(literals)
        return
    scaler, costs = Scaler.fitting(max(box.handling for box in boxes)), []
    for stop in sorted({box.stop for box in boxes}):
        moved = {number: model.new_bool_var("") for number, box in enumerate(boxes) if box.stop > stop}
        for (one, other), literals in clear.items():
            if one in moved and boxes[other].stop >= stop:
                model.add_bool_or([*literals, moved[one], *([~moved[other]] if other in moved else [])])
        costs += [scaler.nearest(boxes[number].handling) * literal for number, literal in moved.items()]
    model.minimize(sum(costs))
