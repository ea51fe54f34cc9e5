"""Verify positions on a floor, on the real numbers. Nothing that finds positions is used here."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from scheduling.loading.floor import PackingProblem, Position
from scheduling.model.scale import tolerance
from scheduling.model.verdict import Finding
from scheduling.model.words import number


def faults(problem: PackingProblem, positions: Sequence[Position]) -> list[Finding]:
    wanted, given = Counter(piece.name for piece in problem.pieces), Counter(position.item for position in positions)
    found = [_fault(f"item {name} has no position", name) for name in wanted - given]
    found += [_fault(f"item {name} has a position too many", name) for name in given - wanted]
    return found or list(_misplaced(problem, positions))


def moves(problem: PackingProblem, positions: Sequence[Position]) -> list[tuple[int, Position]]:
    """Each stop with each item that must make way there: for one that is unloaded, or for another that makes way."""
    stops, slack, found = {piece.name: piece.stop for piece in problem.pieces}, tolerance(problem.floor.width), []
    for stop in sorted(set(stops.values())):
        leaving: list[Position] = []
        for one in sorted((p for p in positions if stops[p.item] >= stop), key=lambda position: position.x):
            if stops[one.item] == stop or any(_overlap(one.y, one.width, p.y, p.width) > slack for p in leaving):
                leaving.append(one)
        found += [(stop, one) for one in leaving if stops[one.item] > stop]
    return found


def handling(problem: PackingProblem, positions: Sequence[Position]) -> float:
    times = {piece.name: piece.handling for piece in problem.pieces}
    return sum(2 * times[one.item] for _, one in moves(problem, positions)) if problem.order == "priced" else 0.0


def _misplaced(problem: PackingProblem, positions: Sequence[Position]) -> Iterator[Finding]:
    floor, sizes = problem.floor, {piece.name: (piece.length, piece.width) for piece in problem.pieces}
    slack = tolerance(max(floor.length, floor.width))
    for one in positions:
        if (one.length, one.width) not in (sizes[one.item], sizes[one.item][:: -1 if problem.rotate else 1]):
            size = " by ".join(map(number, sizes[one.item]))
            fixed = ", and may not be turned" * (not problem.rotate)
            yield _fault(f"item {one.item} measures {size}{fixed}", one.item)
        if max(-one.x, -one.y, one.x + one.length - floor.length, one.y + one.width - floor.width) > slack:
            yield _fault(f"item {one.item} reaches beyond the floor", one.item)
    for a, b in combinations(positions, 2):
        if min(_overlap(a.x, a.length, b.x, b.length), _overlap(a.y, a.width, b.y, b.width)) > slack:
            yield _fault(f"items {a.item} and {b.item} overlap", a.item, b.item)
    for stop, one in moves(problem, positions) if problem.order == "required" else ():
        yield _fault(f"item {one.item} is in the way at stop {stop}", one.item)


def _overlap(start: float, size: float, other_start: float, other_size: float) -> float:
    return min(start + size, other_start + other_size) - max(start, other_start)


def _fault(message: str, *items: str) -> Finding:
    return Finding("loading", None, items, message)
