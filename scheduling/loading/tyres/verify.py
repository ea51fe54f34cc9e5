"""Verify every rule of a tyre load. Nothing that finds positions is used here.

Shapes come in the order of loading, and each rests only on what is there before it.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from scheduling.loading.packing import Shape
from scheduling.loading.tyres.shipment import Tyre, TyreLoad
from scheduling.model.verdict import Finding
from scheduling.model.words import listed


class _Solid(NamedTuple):
    """A rectangle that reaches `dx` and `dy` from its centre, with a rim of `radius` around it."""

    name: str
    kind: str
    tyres: list[Tyre]
    x: float
    y: float
    dx: float
    dy: float
    radius: float

    @property
    def height(self) -> float:
        return sum(tyre.width for tyre in self.tyres) if self.kind == "stack" else self.tyres[0].diameter


def faults(load: TyreLoad, shapes: Sequence[Shape]) -> list[Finding]:
    tyres, loaded = {tyre.id: tyre for tyre in load.tyres}, Counter(name for shape in shapes for name in shape.tyres)
    if wrong := [name for name in {**tyres, **loaded} if name not in tyres or loaded[name] != tyres[name].count]:
        return [Finding("count", None, (), f"the numbers of {listed(wrong)} are not those of the shipment")]
    if any(not shape.tyres or (shape.kind != "stack" and len(shape.tyres) > 1) for shape in shapes):
        return [Finding("shape", None, (), "a stack needs a tyre, and a tyre stands by itself")]
    solids = [_solid(number, shape, [tyres[name] for name in shape.tyres]) for number, shape in enumerate(shapes, 1)]
    rules = _Rules(load, solids)
    return [Finding(kind, solid.name, (), f"{solid.name} {cause}") for solid, kind, cause in rules.broken()]


def _solid(number: int, shape: Shape, tyres: list[Tyre]) -> _Solid:
    radius, half = tyres[0].diameter / 2, tyres[0].width / 2
    extent = {"stack": (0.0, 0.0, radius), "side": (radius, half, 0.0), "tail": (half, radius, 0.0)}[shape.kind]
    return _Solid(f"shape {number}", shape.kind, tyres, shape.x, shape.y, *extent)


def _gaps(one: _Solid, other: _Solid) -> tuple[float, float]:
    return abs(one.x - other.x) - one.dx - other.dx, abs(one.y - other.y) - one.dy - other.dy


def _distance(one: _Solid, other: _Solid) -> float:
    along, across = _gaps(one, other)
    return (math.hypot(along, across) if min(along, across) > 0 else max(along, across)) - one.radius - other.radius


class _Rules:
    def __init__(self, load: TyreLoad, solids: list[_Solid]) -> None:
        self._load, self._solids, self._slack = load, solids, 1e-6 * load.width

    def broken(self) -> Iterator[tuple[_Solid, str, str]]:
        checks = {"stack": self._stack, "side": self._side, "tail": self._tail}
        for number, solid in enumerate(self._solids):
            earlier = self._solids[:number]
            if min(*self._walls(solid), self._load.height - solid.height) < -self._slack:
                yield solid, "container", "reaches beyond the container"
            for other in (other for other in earlier if _distance(solid, other) < -self._slack):
                yield solid, "overlap", f"overlaps {other.name}"
            touched = [other for other in earlier if _distance(solid, other) <= self._slack]
            yield from ((solid, kind, cause) for kind, cause in checks[solid.kind](solid, touched))
        yield from self._alternation()

    def _walls(self, solid: _Solid) -> tuple[float, float, float, float]:
        """The gaps to the front wall, the door, and the two side walls."""
        dx, dy, load = solid.dx + solid.radius, solid.dy + solid.radius, self._load
        return solid.x - dx, load.length - solid.x - dx, solid.y - dy, load.width - solid.y - dy

    def _at_walls(self, solid: _Solid) -> list[bool]:
        return [gap <= self._slack for gap in self._walls(solid)]

    def _stack(self, stack: _Solid, touched: list[_Solid]) -> Iterator[tuple[str, str]]:
        load, slack, tyres = self._load, self._slack, stack.tyres
        if any((low.diameter, low.width) < (high.diameter, high.width) for low, high in pairwise(tyres)):
            yield "stack", "has a larger tyre on a smaller one"
        if any(low.diameter - high.diameter > load.max_step + slack for low, high in pairwise(tyres)):
            yield "stack", "narrows too much from one tyre to the next"
        if tyres[0].diameter - tyres[-1].diameter > load.max_taper + slack:
            yield "stack", "narrows too much from its base to its top"
        if stack.height > load.height - load.clearance + slack:
            yield "stack", "leaves too little clearance"
        front, _, *sides = self._at_walls(stack)
        rests_on = [other for other in touched if other.kind == "stack" and other.x <= stack.x + slack]
        if front + sum(sides) + len(rests_on) < 2:
            yield "contact", "does not rest on two walls or stacks beside or ahead of it"
        ahead = (
            o for o in self._solids if o.kind == "stack" and o.x < stack.x - slack and _distance(o, stack) <= slack
        )
        for other in {other.name: other for other in (*rests_on, *ahead)}.values():
            top = tyres[-1].width
            if other.height < stack.height - top / 2 - slack and load.height - other.height >= top:
                yield "escape", f"could lose its top tyre over {other.name}"

    def _side(self, tyre: _Solid, touched: list[_Solid]) -> Iterator[tuple[str, str]]:
        front, _, *sides = self._at_walls(tyre)
        if not any(sides) and not any(o.kind == "side" and _gaps(tyre, o)[0] < -self._slack for o in touched):
            yield "contact", "leans neither on a side wall nor on another side tyre"
        if not front and not any(o.x < tyre.x and _gaps(tyre, o)[0] >= -self._slack for o in touched):
            yield "contact", "has nothing ahead of it to rest on"

    def _tail(self, tyre: _Solid, touched: list[_Solid]) -> Iterator[tuple[str, str]]:
        _, door, *sides = self._at_walls(tyre)
        if self._load.tail_from is None or tyre.tyres[0].width < self._load.tail_from:
            yield "tail", "is too narrow to stand across the door"
        if not any(sides) or not (door or any(o.kind == "tail" and _gaps(tyre, o)[1] < -self._slack for o in touched)):
            yield "contact", "does not rest on a side wall, and on the door or another tail ender"

    def _alternation(self) -> Iterator[tuple[_Solid, str, str]]:
        least, free = self._load.alternate_from, [True, True]
        large = (s for s in self._solids if s.kind == "stack" and least is not None and s.tyres[0].diameter >= least)
        for stack in sorted(large, key=lambda stack: stack.x):
            sides = [at_wall and may for at_wall, may in zip(self._at_walls(stack)[2:], free, strict=True)]
            if not any(sides):
                yield stack, "alternation", "is large, but not at the side wall opposite the large stack before it"
            free = sides[::-1] if any(sides) else [True, True]
