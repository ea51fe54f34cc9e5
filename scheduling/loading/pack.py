"""A floor load's answer, in words too."""

import time

from scheduling.cpsat import Effort
from scheduling.loading.blame import blame
from scheduling.loading.bounds import refutes
from scheduling.loading.decide import decide
from scheduling.loading.floor import Puzzle
from scheduling.loading.grid import grid_for
from scheduling.loading.packing import Packing
from scheduling.model.words import counted, listed, number

_BLAMING_SECONDS = 3.0  # and three times as long as the proof took


def pack_floor(puzzle: Puzzle, effort: Effort, explain: bool) -> Packing:
    began, grid = time.monotonic(), grid_for(puzzle)
    answer = decide(puzzle, grid, effort)
    fill = sum(piece.length * piece.width for piece in puzzle.pieces) / (puzzle.floor.length * puzzle.floor.width)
    if answer.status == "unknown":
        return Packing(status="unknown", summary="Neither positions nor a proof were found in time.", fill=fill)
    if answer.status == "feasible":
        moved = f" Moving items that are in the way costs {number(answer.handling)}." * bool(answer.handling)
        summary = f"There is room for {counted(len(puzzle.pieces), 'item')} on {fill:.1%} of the floor.{moved}"
        return Packing(
            status="feasible",
            summary=summary,
            positions=answer.positions,
            handling=answer.handling,
            minimal=answer.cheapest,
            fill=fill,
        )
    guilty, minimal = tuple(piece.name for piece in puzzle.pieces), len(puzzle.pieces) == 1
    if explain:
        guilty, minimal = blame(puzzle, grid, effort.within(_BLAMING_SECONDS + 3 * (time.monotonic() - began)))
    summary = f"{no_room(puzzle, guilty)}.".replace("item", "Item", 1)
    return Packing(status="infeasible", summary=summary, blame=guilty, minimal=minimal, fill=fill)


def no_room(puzzle: Puzzle, guilty: tuple[str, ...]) -> str:
    floor = f"a floor of {number(puzzle.floor.length)} by {number(puzzle.floor.width)}"
    if len(guilty) == 1:
        return f"item {guilty[0]} does not fit on {floor}"
    part = puzzle._replace(pieces=tuple(piece for piece in puzzle.pieces if piece.name in guilty))
    ordered = puzzle.order == "required" and len({piece.stop for piece in part.pieces}) > 1
    in_order = " in their order of unloading" * (ordered and not refutes(grid_for(part).board(part, generous=True)))
    return f"items {listed(guilty)} do not fit together on {floor}{in_order}"
