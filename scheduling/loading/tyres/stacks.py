"""Group the tyres into stacks and standing tyres that cover the least floor: a set partitioning problem."""

import math
from collections import Counter
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.loading.tyres.shipment import Tyre, TyreLoad
from scheduling.model.scale import Scaler

_DRAWS = 2500  # of stacks; there may be far too many to list
_NOISE = 1e-9


class Group(NamedTuple):
    """A stack, or one standing tyre."""

    tyres: tuple[Tyre, ...]  # from the bottom up
    standing: bool = False

    @property
    def diameter(self) -> float:
        return self.tyres[0].diameter

    @property
    def height(self) -> float:
        return sum(tyre.width for tyre in self.tyres)

    @property
    def area(self) -> float:
        return self.diameter * self.height if self.standing else math.pi * self.diameter**2 / 4


def can_lie(load: TyreLoad, tyre: Tyre) -> bool:
    return tyre.diameter <= min(load.length, load.width) and tyre.width <= load.height - load.clearance + _NOISE


def can_stand(load: TyreLoad, tyre: Tyre) -> bool:
    as_tail = load.tail_from is not None and load.tail_from <= tyre.width <= load.length and tyre.diameter <= load.width
    return tyre.diameter <= load.height and (as_tail or (tyre.diameter <= load.length and tyre.width <= load.width))


def select(load: TyreLoad, random: Random, effort: Effort) -> list[Group] | None:
    """Groups that hold every tyre. Standing tyres and short stacks are hard to place, so they get random weights."""
    standing, short = random.choice([1.2, 1.6, 2.5, 4.0]), random.choice([0.0, 0.3, 1.0])
    groups = [*dict.fromkeys(_stacks(load, random)), *(Group((t,), True) for t in load.tyres if can_stand(load, t))]
    model, scaler = cpsat.new_model(), Scaler.fitting(max(group.area for group in groups), 10**4)
    uses, costs = {tyre: list[object]() for tyre in load.tyres}, []
    for group in groups:
        counts, lacking = Counter(group.tyres), 1 - group.height / (load.height - load.clearance)
        times = model.new_int_var(0, min(tyre.count // count for tyre, count in counts.items()), "")
        for tyre, count in counts.items():
            uses[tyre].append(count * times)
        costs.append((scaler.nearest(group.area, times=standing if group.standing else 1 + short * lacking), times))
    for tyre, terms in uses.items():
        model.add(sum(terms) == tyre.count)  # type: ignore[arg-type]
    model.minimize(sum(cost * times for cost, times in costs))
    status, solver, _ = cpsat.solve(model, effort, relative_gap_limit=0.01, cp_model_presolve=False, symmetry_level=0)
    if status != "feasible":
        return None
    return [group for group, (_, times) in zip(groups, costs, strict=True) for _ in range(solver.value(times))]


def _stacks(load: TyreLoad, random: Random) -> Iterator[Group]:
    """Each tyre by itself, and stacks drawn at random with their lower parts."""
    tyres = sorted((t for t in load.tyres if can_lie(load, t)), key=lambda tyre: (-tyre.diameter, -tyre.width))
    yield from (Group((tyre,)) for tyre in tyres)
    for draw in range(_DRAWS if tyres else 0):
        stack, room, reach = [draw % len(tyres)], load.height - load.clearance + _NOISE, random.choice([2, 3, 5, 9])
        while True:
            room, base, top = room - tyres[stack[-1]].width, tyres[stack[0]], tyres[stack[-1]]
            least = max(top.diameter - load.max_step, base.diameter - load.max_taper) - _NOISE
            fitting = (n for n in range(stack[-1], len(tyres)) if tyres[n].diameter >= least and tyres[n].width <= room)
            options = [number for number in fitting if stack.count(number) < tyres[number].count][:reach]
            if not options or draw < 4 * len(tyres):
                yield Group(tuple(tyres[number] for number in stack))
            if not options:
                break
            stack.append(random.choice(options))
