"""Where a group may go next, given what is in the container already."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from scheduling.loading.packing import Shape
from scheduling.loading.tyres.shipment import TyreLoad
from scheduling.loading.tyres.stacks import Group

_NEAR = 7  # the last stacks, on which the next may rest


class Disc(NamedTuple):
    """A stack from above."""

    x: float
    y: float
    radius: float
    height: float
    top: float  # the width of its top tyre
    group: Group


class Slab(NamedTuple):
    """A standing tyre, from `x` to `far` and from `y` to `across`."""

    x: float
    far: float
    y: float
    across: float
    tail: bool
    group: Group


class Layout(NamedTuple):
    discs: tuple[Disc, ...] = ()
    slabs: tuple[Slab, ...] = ()  # loaded after all the discs
    last_large: Disc | None = None

    def shapes(self) -> tuple[Shape, ...]:
        def names(group: Group) -> list[str]:
            return [tyre.id for tyre in group.tyres]

        stacks = (Shape("stack", names(disc.group), disc.x, disc.y) for disc in self.discs)
        standing = (
            Shape("tail" if s.tail else "side", names(s.group), (s.x + s.far) / 2, (s.y + s.across) / 2)
            for s in self.slabs
        )
        return (*stacks, *standing)


class Placer:
    def __init__(self, load: TyreLoad) -> None:
        self._load, self._touch, self._slack = load, 2e-6 * load.width, 1e-9 * load.width

    def with_stack(self, layout: Layout, group: Group) -> Iterator[Layout]:
        load, radius, last = self._load, group.diameter / 2, layout.last_large
        large = load.alternate_from is not None and group.diameter >= load.alternate_from
        walls = [radius, load.width - radius]
        if not layout.discs or (large and last):
            walls = walls[1:] if last and last.y < load.width / 2 else walls[:1]
        height, top = group.height, group.tyres[-1].width
        for x, y in self._rests(layout.discs[-_NEAR:], radius, walls, not large):
            disc = Disc(x, y, radius, height, top, group)
            if not (large and last and x <= last.x + self._touch) and self._is_free(layout, disc):
                yield Layout((*layout.discs, disc), (), disc if large else last)

    def with_standing(self, layout: Layout, group: Group) -> Iterator[Layout]:
        for slab in (*self._side_slabs(layout, group), *self._tail_slabs(layout, group)):
            inside = min(slab.x, slab.y, self._load.length - slab.far, self._load.width - slab.across) >= -self._slack
            if inside and not self._collides(layout, slab):
                yield layout._replace(slabs=(*layout.slabs, slab))

    def _rests(
        self, discs: tuple[Disc, ...], r: float, walls: list[float], inner: bool
    ) -> Iterator[tuple[float, float]]:
        """The centres at which a disc touches two things beside or ahead of it."""
        yield from ((r, y) for y in walls)
        for disc in discs:
            reach = (disc.radius + r) ** 2
            yield from ((disc.x + math.sqrt(rest), y) for y in walls if (rest := reach - (disc.y - y) ** 2) >= 0)
            if inner and disc.x <= r and (rest := reach - (disc.x - r) ** 2) >= 0:
                yield from ((r, disc.y + side * math.sqrt(rest)) for side in (-1, 1))
        for one, other in combinations(discs if inner else (), 2):
            dx, dy, a, b = other.x - one.x, other.y - one.y, one.radius + r, other.radius + r
            apart = dx * dx + dy * dy
            along = (a * a - b * b + apart) / (2 * apart)
            if (rest := a * a / apart - along * along) >= 0:
                aside = math.copysign(math.sqrt(rest), dy)
                if (x := one.x + along * dx + aside * dy) >= max(one.x, other.x):
                    yield x, one.y + along * dy - aside * dx

    def _is_free(self, layout: Layout, new: Disc) -> bool:
        load, (x, y, radius, *_) = self._load, new
        if min(x, y, load.length - x, load.width - y) < radius - self._slack:
            return False
        for disc in reversed(layout.discs):
            gap = math.hypot(disc.x - x, disc.y - y) - disc.radius - radius
            if gap <= self._touch:
                ahead, behind = (disc, new) if disc.x <= x + self._touch else (new, disc)
                covered = ahead.height >= behind.height - behind.top / 2 or load.height - ahead.height < behind.top
                if gap < -self._slack or not covered:
                    return False
        return True

    def _side_slabs(self, layout: Layout, group: Group) -> Iterator[Slab]:
        length, width, sides = group.diameter, group.height, [slab for slab in layout.slabs if not slab.tail]
        lanes: list[tuple[float, Slab | None]] = [(0.0, None), (self._load.width - width, None)]
        for y, leaning in (*lanes, *((y, slab) for slab in sides for y in (slab.across, slab.y - width))):
            starts = [0.0, *(slab.far for slab in layout.slabs if slab.y < y + width and y < slab.across)]
            for disc in layout.discs:
                if (aside := max(0.0, y - disc.y, disc.y - y - width)) < disc.radius:
                    starts.append(disc.x + math.sqrt(disc.radius**2 - aside**2))
            for x in starts:
                overlap = min(leaning.far, x + length) - max(leaning.x, x) if leaning else 0.0
                if leaning is None or overlap >= min(length, leaning.far - leaning.x) / 2:
                    yield Slab(x, x + length, y, y + width, False, group)

    def _tail_slabs(self, layout: Layout, group: Group) -> Iterator[Slab]:
        load, diameter = self._load, group.diameter
        for y in (0.0, load.width - diameter) if load.tail_from is not None and group.height >= load.tail_from else ():
            tails = (s for s in layout.slabs if s.tail and min(s.across, y + diameter) - max(s.y, y) > self._touch)
            for far in (load.length, *(slab.x for slab in tails)):
                yield Slab(far - group.height, far, y, y + diameter, True, group)

    def _collides(self, layout: Layout, new: Slab) -> bool:
        return any(
            min(s.far, new.far) - max(s.x, new.x) > self._slack
            and min(s.across, new.across) - max(s.y, new.y) > self._slack
            for s in layout.slabs
        ) or any(
            math.hypot(max(0.0, new.x - d.x, d.x - new.far), max(0.0, new.y - d.y, d.y - new.across))
            < d.radius - self._slack
            for d in reversed(layout.discs)
        )
