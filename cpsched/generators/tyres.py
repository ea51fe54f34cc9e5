"""A shipment of farm tyres for a trailer, in centimetres, made by loading one until nothing more goes in."""

from collections import Counter
from dataclasses import replace
from random import Random

from scheduling.loading.packing import Shape
from scheduling.loading.tyres.placing import Layout, Placer
from scheduling.loading.tyres.shipment import Tyre, TyreLoad
from scheduling.loading.tyres.stacks import Group

_EMPTY = TyreLoad(
    [], length=1360, width=245, height=270, clearance=12, max_step=20, max_taper=35, alternate_from=140, tail_from=40
)
_TRIES = 30  # stacks that find no place, before it counts as full


def generate(tyres: int, seed: int) -> tuple[TyreLoad, tuple[Shape, ...]]:
    """A shipment of so many `tyres`, and the way in which it fits."""
    random = Random(seed)
    for size in range(200, 50, -2):  # of a typical tyre: the largest at which all go in
        layout, left = _fill(_catalogue(size, 6 + tyres // 6, random), tyres, random)
        if not left:
            counts = Counter(tyre for one in (*layout.discs, *layout.slabs) for tyre in one.group.tyres)  # type: ignore[attr-defined]
            kinds = sorted(
                (replace(tyre, count=count) for tyre, count in counts.items()), key=lambda tyre: -tyre.diameter
            )
            return replace(_EMPTY, name=f"tyres-{tyres}-{seed}", tyres=kinds), layout.shapes()
    raise ValueError(f"{tyres} tyres do not fit in a trailer")


def _catalogue(size: int, kinds: int, random: Random) -> list[Tyre]:
    diameters = sorted((min(205, max(50, round(random.gauss(size, 0.17 * size)))) for _ in range(kinds)), reverse=True)
    sizes = sorted({(d, round(d * random.uniform(0.25, 0.4))) for d in diameters}, reverse=True)
    return [Tyre(f"{diameter}x{width}", diameter, width) for diameter, width in sizes]


def _fill(catalogue: list[Tyre], left: int, random: Random) -> tuple[Layout, int]:
    placer, layout, failures = Placer(_EMPTY), Layout(), 0.0
    while left and failures < _TRIES:
        group = _stack(catalogue, left, random)
        options = list(placer.with_stack(layout, group))
        if options and (group.height > 0.8 * _EMPTY.height or len(group.tyres) == left):
            layout, left = min(options, key=lambda new: new.discs[-1].x), left - len(group.tyres)
        else:
            failures += 1 if not options else 0.1
    for _ in range(_TRIES):
        if left and (new := next(placer.with_standing(layout, Group((random.choice(catalogue),), True)), None)):
            layout, left = new, left - 1
    return layout, left


def _stack(catalogue: list[Tyre], most: int, random: Random) -> Group:
    stack = [random.choice(catalogue)]
    while len(stack) < most:
        room = _EMPTY.height - _EMPTY.clearance - sum(tyre.width for tyre in stack)
        least = max(stack[-1].diameter - _EMPTY.max_step, stack[0].diameter - _EMPTY.max_taper)
        options = [t for t in catalogue[catalogue.index(stack[-1]) :] if t.diameter >= least and t.width <= room][:3]
        if not options:
            break
        stack.append(random.choice(options))
    return Group(tuple(stack))
