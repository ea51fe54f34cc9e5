"""Floors and containers from above, with the front wall on the left and the door on the right."""

from collections.abc import Sequence
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Rectangle

from cpsched.exports.drawing import BLAME, FAINT, INK, WIDTH, Tooltips, label, legend_above, write_centred
from scheduling.loading import geometry
from scheduling.loading.floor import Position, Stowage
from scheduling.loading.packing import Shape
from scheduling.loading.tyres.shipment import TyreLoad
from scheduling.model.words import number

MOST_FLOORS = 60  # in one picture

_TYRES = {"stack": "#9cc3ea", "large stack": "#4f93d8", "side tyre": "#f2a33a", "tail ender": "#2ca06c"}
_TALLEST = 4.5  # inches, for a row of floors
_LETTERS = 17  # in an inch


class FloorRows:
    """Floors in rows, on one scale. Its units are theirs."""

    def __init__(self, stowages: Sequence[Stowage]) -> None:
        self.stowages = stowages[:MOST_FLOORS]
        longest = max(own.problem.floor.length for own in self.stowages)
        widest = max(own.problem.floor.width for own in self.stowages)
        across = min(len(self.stowages), max(1, round(WIDTH / 1.5 * widest / longest)))
        self.span = max(1.05 * longest * across, WIDTH * widest / _TALLEST)
        self.corners, x, y, pitch = [], 0.0, 0.0, widest + 0.32 * self.span / WIDTH
        for own in self.stowages:
            x, y = (0.0, y + pitch) if x + own.problem.floor.length > self.span else (x, y)
            self.corners.append((x, y))
            x += max(own.problem.floor.length + 0.05 * longest, self.span / 5)
        self.depth = y + widest
        self.height = 0.8 + WIDTH * (y + pitch) / self.span

    def draw(self, axes: Axes, tips: Tooltips) -> None:
        moving = False
        for (title, problem, positions), (x, y) in zip(self.stowages, self.corners, strict=True):
            _walls(axes, x, y, problem.floor.length, problem.floor.width)
            axes.text(x, y - 0.05 * self.span / WIDTH, label(title), fontsize=8, va="bottom")
            stops = {piece.name: piece.stop for piece in problem.pieces}
            ranks = {stop: rank for rank, stop in enumerate(sorted(set(stops.values())))}
            moved = {one.item for _, one in geometry.moves(problem, positions)} if problem.order == "priced" else set()
            for one in positions:
                colour = colormaps["YlGnBu"](0.1 + 0.45 * ranks[stops[one.item]] / max(1, len(ranks) - 1))
                self._item(axes, tips, one, (x, y), colour, one.item in moved)
            moving |= bool(moved)
        keys = [
            Patch(color=colormaps["YlGnBu"](shade), label=f"unloaded {when}")
            for shade, when in ((0.1, "first"), (0.55, "last"))
        ]
        keys *= any(len({piece.stop for piece in own.problem.pieces}) > 1 for own in self.stowages)
        keys += [Patch(facecolor="white", edgecolor=BLAME, label="must be moved")] * moving
        _frame(axes, self.span, self.depth, keys)

    def _item(
        self, axes: Axes, tips: Tooltips, one: Position, corner: tuple[float, float], colour: Any, moved: bool
    ) -> None:
        x, y, per_unit = corner[0] + one.x, corner[1] + one.y, WIDTH / self.span
        box = Rectangle((x, y), one.length, one.width, facecolor=colour, zorder=2 + moved)
        tip = f"{one.item}: {number(one.length)} by {number(one.width)}, at {number(one.x)}, {number(one.y)}"
        box.set(edgecolor=BLAME if moved else INK, linewidth=1.5 if moved else 0.5, url=tips.link(tip))
        axes.add_patch(box)
        upright, text = one.length * per_unit * _LETTERS < len(label(one.item)) + 0.5, label(one.item)
        along, across = (one.width, one.length) if upright else (one.length, one.width)
        if along * per_unit * _LETTERS >= len(text) + 0.5 and across * per_unit > 0.11:
            write_centred(axes, x + one.length / 2, y + one.width / 2, text, rotation=90 * upright, zorder=4)


def tyres_height(load: TyreLoad) -> float:
    return 1.0 + min(_TALLEST, WIDTH * load.width / load.length)


def draw_tyres(load: TyreLoad, shapes: Sequence[Shape], axes: Axes, tips: Tooltips) -> None:
    tyres, used = {tyre.id: tyre for tyre in load.tyres}, set()
    _walls(axes, 0.0, 0.0, load.length, load.width)
    for order, shape in enumerate(shapes, start=1):
        base = tyres[shape.tyres[0]]
        if shape.kind == "stack":
            large = load.alternate_from is not None and base.diameter >= load.alternate_from
            name = "large stack" if large else "stack"
            patch: Patch = Circle((shape.x, shape.y), base.diameter / 2)
            text = f"{order}\n{len(shape.tyres)} high"
        else:
            length, width = (base.diameter, base.width)[:: 1 if shape.kind == "side" else -1]
            name, text = "side tyre" if shape.kind == "side" else "tail ender", str(order)
            patch = Rectangle((shape.x - length / 2, shape.y - width / 2), length, width)
        tip = f"{order}: {', '.join(shape.tyres)}"
        patch.set(facecolor=_TYRES[name], edgecolor=INK, linewidth=0.5, url=tips.link(tip))
        axes.add_patch(patch)
        write_centred(axes, shape.x, shape.y, text)
        used.add(name)
    keys = [Patch(color=colour, label=name) for name, colour in _TYRES.items() if name in used]
    _frame(axes, load.length, load.width, keys)


def _walls(axes: Axes, x: float, y: float, length: float, width: float) -> None:
    axes.add_patch(Rectangle((x, y), length, width, facecolor=FAINT, linewidth=0, zorder=0))
    axes.plot([x + length, x, x, x + length], [y, y, y + width, y + width], color=INK, linewidth=1.5, clip_on=False)


def _frame(axes: Axes, span: float, depth: float, keys: list[Patch]) -> None:
    axes.set(xlim=(-0.005 * span, 1.005 * span), ylim=(depth + 0.005 * span, -0.25 * span / WIDTH))
    axes.set(aspect="equal", anchor="NW")
    axes.set_axis_off()
    legend_above(axes, [*keys, Patch(color="none", label="the door is on the right")])
