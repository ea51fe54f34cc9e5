"""Select groups, place them by beam search, and start again with others until they fit or time is up."""

import math
from collections import Counter
from collections.abc import Iterator
from random import Random

from scheduling.cpsat import Effort
from scheduling.loading.packing import Packing
from scheduling.loading.tyres.placing import Layout, Placer
from scheduling.loading.tyres.shipment import Tyre, TyreLoad, fill_of
from scheduling.loading.tyres.stacks import Group, can_lie, can_stand, select
from scheduling.loading.tyres.verify import faults
from scheduling.model.words import counted

_SELECTING_SECONDS = 1.5
_BEAMS = (6, 25, 60)
_STRIPS = 12  # across the container, in which the depth of the load is measured


def pack_tyres(load: TyreLoad, effort: Effort) -> Packing:
    fill, random = fill_of(load), Random(0)
    if misfits := tuple(tyre.id for tyre in load.tyres if not (can_lie(load, tyre) or can_stand(load, tyre))):
        summary = f"Tyre {misfits[0]} fits in the container neither lying nor standing."
        return Packing(status="infeasible", summary=summary, blame=misfits[:1], fill=fill)
    if (cover := sum(t.count * _least_area(load, t) for t in load.tyres) / (load.length * load.width)) > 1 + 1e-9:
        summary = f"However they are stacked, the tyres need at least {cover:.1%} of the floor."
        every = tuple(tyre.id for tyre in load.tyres)
        return Packing(status="infeasible", summary=summary, blame=every, minimal=False, fill=fill)
    while effort.left > 0 or not load.tyres:
        groups = select(load, random, effort.within(_SELECTING_SECONDS)) if load.tyres else []
        for beam in _BEAMS if groups is not None else ():
            for layout in _layouts(load, groups or [], beam, random, effort):
                if not faults(load, shapes := layout.shapes()):
                    stacks = f"{counted(len(layout.discs), 'stack')} and {counted(len(layout.slabs), 'standing tyre')}"
                    summary = f"The tyres fit as {stacks}, and fill {fill:.1%} of the container."
                    return Packing(status="feasible", summary=summary, positions=shapes, fill=fill)
    return Packing(status="unknown", summary="No way to load the tyres was found in time. There may be one.", fill=fill)


def _least_area(load: TyreLoad, tyre: Tyre) -> float:
    volume = math.pi * tyre.diameter**2 / 4 * tyre.width
    stacked = volume / (load.height - load.clearance) if can_lie(load, tyre) else math.inf
    return min(stacked, tyre.diameter * tyre.width if can_stand(load, tyre) else math.inf)


def _layouts(load: TyreLoad, groups: list[Group], width: int, random: Random, effort: Effort) -> Iterator[Layout]:
    """The stacks by beam search, and then the standing tyres wherever there is room."""
    placer, kinds = Placer(load), Counter(group for group in groups if not group.standing)
    stacks, beam = list(kinds), [(Layout(), tuple(kinds.values()))]
    tallest, eagerness = max((group.height for group in stacks), default=1.0), random.uniform(1.15, 1.5)
    # Tall stacks go first, since a short one cannot hold back those behind it.
    worth = [group.area * eagerness * (0.5 + 0.5 * group.height / tallest) for group in stacks]
    for _ in range(kinds.total()):
        scored = {}
        for layout, left in beam if effort.left > 0 else ():
            to_come = sum(count * value for count, value in zip(left, worth, strict=True))
            for kind in (kind for kind, count in enumerate(left) if count):
                rest = (*left[:kind], left[kind] - 1, *left[kind + 1 :])
                for new in placer.with_stack(layout, stacks[kind]):
                    score = _taken(load, new) + to_come - worth[kind]
                    scored[round(score / load.width**2, 4)] = new, rest
        beam = [scored[score] for score in sorted(scored)[:width]]
    standing = sorted((group for group in groups if group.standing), key=lambda group: -group.area)
    for layout, _ in beam:
        layouts = [layout]
        for group in standing if effort.left > 0 else standing[:0]:
            options = (new for old in layouts for new in placer.with_standing(old, group))
            layouts = sorted(options, key=lambda new: sum(slab.far for slab in new.slabs) * random.uniform(1, 1.05))[:5]
        yield from layouts


def _taken(load: TyreLoad, layout: Layout) -> float:
    """The floor that is covered, or hidden behind a stack."""
    step, depths = load.width / _STRIPS, [0.0] * _STRIPS
    for x, y, radius, *_ in layout.discs[-6:]:
        for strip in range(max(0, math.ceil((y - radius) / step - 0.5)), min(_STRIPS, int((y + radius) / step + 0.5))):
            depth = x + math.sqrt(max(0.0, radius * radius - ((strip + 0.5) * step - y) ** 2))
            depths[strip] = max(depths[strip], depth)
    return step * sum(max(depth, max(depths) - load.width * 0.6) for depth in depths)
