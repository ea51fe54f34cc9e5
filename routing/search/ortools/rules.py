"""Users' primitives for the OR-Tools routing layer: what they ask of a group of routes, the rest being fixed.

Capacities over time are not among them. The kernel's timetable tests those on whatever comes back.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple

from routing.rules.primitives import Primitive
from routing.search.kernel.compatibility import sides
from routing.search.ortools.layer import RuleConstraints
from scheduling.model.extras import wishes_in
from scheduling.model.schedule import Lag, Resource, SameStart

ELSEWHERE = -1


class Spot(NamedTuple):
    """Where an operation is: a node of the group, or else fixed at a time and on a vehicle."""

    duration: float
    node: int | None = None
    start: float = 0.0
    vehicle: int = ELSEWHERE  # as the group numbers them


def rule_constraints(primitives: Iterable[Primitive], spots: Mapping[str, Spot], vehicles: int) -> RuleConstraints:
    """Operations without a spot are passed over."""
    steer = RuleConstraints(barred=defaultdict(set))
    for primitive in primitives:
        if isinstance(primitive, Lag | SameStart) and primitive.price is None:
            for wish in (w for w in wishes_in(primitive, "", 0.0) if w.source in spots and w.target in spots):
                source, target = spots[wish.source], spots[wish.target]
                _lag(steer, source, target, wish.gap + wish.from_end * source.duration - wish.to_end * target.duration)
        elif isinstance(primitive, Resource) and primitive.open is not None:
            for spot in (spots[task] for task in primitive.tasks if task in spots):
                if spot.node is not None:
                    steer.starts.append((spot.node, [(a, b - spot.duration) for a, b in primitive.open]))
        for own, others, same in sides([primitive]):
            ends = ([spots[task] for task in side if task in spots] for side in (own, others))
            for spot, other in product((spot for spot in next(ends) if spot.node is not None), next(ends)):
                _bond(steer, spot.node or 0, other, same, vehicles)
    return steer


def _lag(steer: RuleConstraints, source: Spot, target: Spot, gap: float) -> None:
    if source.node is not None and target.node is not None:
        steer.lags.append((source.node, target.node, gap))
    elif source.node is not None:
        steer.starts.append((source.node, [(-float("inf"), target.start - gap)]))
    elif target.node is not None:
        steer.starts.append((target.node, [(source.start + gap, float("inf"))]))


def _bond(steer: RuleConstraints, node: int, other: Spot, same: bool, vehicles: int) -> None:
    if other.node is None:
        steer.barred[node] |= {vehicle for vehicle in range(vehicles) if (vehicle == other.vehicle) != same}
    elif node < other.node:
        steer.bonds.append((node, other.node, same))
