"""The answer of `pack` as a page or a picture."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from cpsched.exports import floors, markup
from cpsched.exports.markup import tag
from cpsched.exports.page import Panel, figures, stacked
from cpsched.terminal.packing import rows_of
from scheduling.loading.floor import FloorLoad, PackingProblem, Position, Stowage, problem_of
from scheduling.loading.packing import Packing, Shape
from scheduling.loading.tyres.shipment import TyreLoad


def drawing(path: Path, load: FloorLoad | TyreLoad, packing: Packing) -> bytes:
    title, panels = load.name or "Load", list(_panels(load, packing))
    if path.suffix.lower() in (".png", ".svg"):
        return stacked(path, f"{title}: {packing.summary}", panels)
    status = tag("p", tag("b", f"{packing.status.capitalize()}. "), packing.summary, class_=f"status {packing.status}")
    columns, *rows = rows_of(packing) or [[]]
    return markup.document(title, status, *figures(panels), markup.table(columns, rows) if rows else None)


def _panels(load: FloorLoad | TyreLoad, packing: Packing) -> Iterator[Panel]:
    if isinstance(load, TyreLoad):
        shapes = [shape for shape in packing.positions if isinstance(shape, Shape)]
        yield Panel("From above", floors.tyres_height(load), partial(floors.draw_tyres, load, shapes))
        return
    problem = problem_of(load)
    positions = [position for position in packing.positions if isinstance(position, Position)]
    stowages = _one_by_one(problem, packing.blame) if packing.blame else [Stowage("", problem, positions)]
    rows = floors.FloorRows(stowages)
    yield Panel("The items to blame, each by itself" if packing.blame else "From above", rows.height, rows.draw)


def _one_by_one(problem: PackingProblem, names: tuple[str, ...]) -> list[Stowage]:
    pieces = (piece for piece in problem.pieces if piece.name in names)
    return [
        Stowage(f"item {p.name}", problem._replace(pieces=(p,)), [Position(p.name, 0, 0, p.length, p.width)])
        for p in pieces
    ]
