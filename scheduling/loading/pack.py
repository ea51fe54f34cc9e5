"""A floor load's answer, in words too."""

import time
from dataclasses import replace

from scheduling.cpsat import Effort
from scheduling.loading.blame import blame
from scheduling.loading.bounds import refutes
from scheduling.loading.decide import decide
from scheduling.loading.floor import PackingProblem
from scheduling.loading.grid import grid_for
from scheduling.loading.packing import Packing
from scheduling.model.words import counted, listed, number

_BLAMING_SECONDS = 3.0  # and three times as long as the proof took


def pack_floor(problem: PackingProblem, effort: Effort, explain: bool) -> Packing:
    began, grid = time.monotonic(), grid_for(problem)
    answer = decide(problem, grid, effort)
    fill = sum(piece.length * piece.width for piece in problem.pieces) / (problem.floor.length * problem.floor.width)
    if answer.status == "unknown":
        return Packing(status="unknown", summary="Neither positions nor a proof were found in time.", fill=fill)
    if answer.status == "feasible":
        moved = f" Moving items that are in the way costs {number(answer.handling)}." * bool(answer.handling)
        summary = f"There is room for {counted(len(problem.pieces), 'item')} on {fill:.1%} of the floor.{moved}"
        found = Packing(status="feasible", summary=summary, positions=answer.positions, fill=fill)
        return replace(found, handling=answer.handling, minimal=answer.cheapest)
    core, minimal = tuple(piece.name for piece in problem.pieces), len(problem.pieces) == 1
    if explain:
        core, minimal = blame(problem, grid, effort.within(_BLAMING_SECONDS + 3 * (time.monotonic() - began)))
    summary = f"{no_room(problem, core)}.".replace("item", "Item", 1)
    return Packing(status="infeasible", summary=summary, blame=core, minimal=minimal, fill=fill)


def no_room(problem: PackingProblem, core: tuple[str, ...]) -> str:
    floor = f"a floor of {number(problem.floor.length)} by {number(problem.floor.width)}"
    if len(core) == 1:
        return f"item {core[0]} does not fit on {floor}"
    part = problem._replace(pieces=tuple(piece for piece in problem.pieces if piece.name in core))
    ordered = problem.order == "required" and len({piece.stop for piece in part.pieces}) > 1
    in_order = " in their order of unloading" * (ordered and not refutes(grid_for(part).in_cells(part, generous=True)))
    return f"items {listed(core)} do not fit together on {floor}{in_order}"
