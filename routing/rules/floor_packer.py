"""A loading rule applied to one problem: whether each load fits on its floor."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from routing.rules.loading import Loading
from routing.rules.loading_points import LoadingPoint
from routing.rules.operations import RuleError
from scheduling.cpsat import Effort
from scheduling.loading.bounds import refutes
from scheduling.loading.decide import Answer, decide, quickly, verified
from scheduling.loading.floor import Floor, Order, PackingProblem, Position, pieces_of
from scheduling.loading.grid import Grid
from scheduling.model.records import suggestion

NO_FLOOR = -1
_MOST_REMEMBERED = 20_000


class LoadKey(NamedTuple):
    floor: int
    requests: tuple[tuple[int, int], ...]  # in their order in the problem, each with its rank of unloading


class FloorPacker:
    """Packs loads onto floors, and caches the answers. All workers share one."""

    def __init__(self, rule: Loading, name: str, requests: Sequence[str], types: Collection[str]) -> None:
        self.rule, self.name, self._numbers = rule, name, {request: number for number, request in enumerate(requests)}
        for request in sorted(rule.items.keys() - self._numbers.keys()):
            raise RuleError(f"there is no request {request!r}{suggestion(request, requests)}")
        for type_name in sorted(rule.floors.keys() - set(types)):
            raise RuleError(f"there is no type of vehicle {type_name!r}{suggestion(type_name, types)}")
        self.floors: list[Floor] = list(dict.fromkeys(filter(None, [rule.floor, *rule.floors.values()])))
        self.pieces = [tuple(pieces_of(rule.items.get(request, ()), f"{request}/")) for request in requests]
        self.with_items = {request for request, pieces in zip(requests, self.pieces, strict=True) if pieces}
        sizes = [(floor.length, floor.width) for floor in self.floors] + [p[1:3] for own in self.pieces for p in own]
        self.grid = Grid(size for both in sizes for size in both)
        self.known: dict[LoadKey, Answer] = {}
        self.cache_table: object = None  # the table of the load cache, once there is a search
        self.search_order: Order | None = None  # how the search treats the order of unloading

    def floor_of(self, type_name: str | None) -> int:
        floor = self.rule.floors.get(type_name or "", self.rule.floor)
        return NO_FLOOR if floor is None else self.floors.index(floor)

    def load(self, floor: int, point: LoadingPoint) -> LoadKey:
        ranks = {request: rank for rank, request in enumerate(point.deliveries if self.rule.order != "ignored" else ())}
        requests = sorted((self._numbers[name], ranks.get(name, len(ranks))) for name in point.aboard)
        return LoadKey(floor, tuple(requests))

    def puzzle(self, load: LoadKey, order: Order | None = None) -> PackingProblem:
        pieces = tuple(piece._replace(stop=rank + 1) for number, rank in load.requests for piece in self.pieces[number])
        return PackingProblem(self.floors[load.floor], pieces, self.rule.rotate, order or self.rule.order)

    def remember(self, load: LoadKey, positions: Sequence[Position]) -> Answer:
        """Verify given positions, and cache the answer."""
        return self._remembered(load, verified(self.puzzle(load), positions))

    def stow(self, load: LoadKey, effort: Effort) -> Answer:
        """Pack a load. A search's own heuristic is tried first, since the search has counted on its handling cost."""
        if known := self.known.get(load):
            return known
        answer, puzzle = Answer("unknown"), self.puzzle(load)
        orders = [self.search_order] if self.search_order != "ignored" else [self.rule.order, self.search_order]
        for order in filter(None, dict.fromkeys(orders)):
            if answer.status == "unknown":
                answer = verified(puzzle, quickly(self.puzzle(load, order), self.grid, effort).positions)
        return self._remembered(load, decide(puzzle, self.grid, effort) if answer.status == "unknown" else answer)

    def never_fits(self, request: str, types: Collection[str | None]) -> bool:
        floors, alone = list(map(self.floor_of, types)), ((self._numbers[request], 0),)
        puzzles = (self.puzzle(LoadKey(floor, alone)) for floor in floors)
        return NO_FLOOR not in floors and all(refutes(self.grid.in_cells(puzzle, generous=True)) for puzzle in puzzles)

    def _remembered(self, load: LoadKey, answer: Answer) -> Answer:
        if len(self.known) > _MOST_REMEMBERED:
            self.known = dict(list(self.known.items())[: _MOST_REMEMBERED // 2])
        if answer.status != "unknown":
            self.known.setdefault(load, answer)
        return answer
