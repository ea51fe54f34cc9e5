"""Users' primitives for the OR-Tools routing layer: what they ask of a group of routes, the rest being fixed.

Capacities over time are not among them. The list schedule tests those on whatever comes back.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple

from routing.rules.primitives import Primitive
from routing.search.kernel.compatibility import vehicle_restrictions
from routing.search.ortools.group import RuleConstraints
from scheduling.model.extras import min_lags_in
from scheduling.model.schedule import Lag, Resource, SameStart

ELSEWHERE = -1


class OperationPlace(NamedTuple):
    """Where an operation is: a node of the group, or else fixed at a time and on a vehicle."""

    duration: float
    node: int | None = None
    start: float = 0.0
    vehicle: int = ELSEWHERE  # as the group numbers them


def rule_constraints(
    primitives: Iterable[Primitive], spots: Mapping[str, OperationPlace], vehicles: int
) -> RuleConstraints:
    """What `primitives` ask of a group with so many `vehicles`. Operations that are not in `spots` are left out."""
    constraints = RuleConstraints(barred=defaultdict(set))
    for primitive in primitives:
        if isinstance(primitive, Lag | SameStart) and primitive.price is None:
            for lag in (lag for lag in min_lags_in(primitive, "", 0.0) if lag.source in spots and lag.target in spots):
                source, target = spots[lag.source], spots[lag.target]
                gap = lag.gap + lag.from_end * source.duration - lag.to_end * target.duration
                _lag(constraints, source, target, gap)
        elif isinstance(primitive, Resource) and primitive.open is not None:
            for spot in (spots[task] for task in primitive.tasks if task in spots):
                if spot.node is not None:
                    constraints.starts.append((spot.node, [(a, b - spot.duration) for a, b in primitive.open]))
        for own, others, same in vehicle_restrictions([primitive]):
            ends = ([spots[task] for task in side if task in spots] for side in (own, others))
            for spot, other in product((spot for spot in next(ends) if spot.node is not None), next(ends)):
                _vehicle_pair(constraints, spot.node or 0, other, same, vehicles)
    return constraints


def _lag(constraints: RuleConstraints, source: OperationPlace, target: OperationPlace, gap: float) -> None:
    if source.node is not None and target.node is not None:
        constraints.lags.append((source.node, target.node, gap))
    elif source.node is not None:
        constraints.starts.append((source.node, [(-float("inf"), target.start - gap)]))
    elif target.node is not None:
        constraints.starts.append((target.node, [(source.start + gap, float("inf"))]))


def _vehicle_pair(constraints: RuleConstraints, node: int, other: OperationPlace, same: bool, vehicles: int) -> None:
    if other.node is None:
        constraints.barred[node] |= {vehicle for vehicle in range(vehicles) if (vehicle == other.vehicle) != same}
    elif node < other.node:
        constraints.vehicle_pairs.append((node, other.node, same))
