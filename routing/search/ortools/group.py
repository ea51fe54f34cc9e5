"""Some routes to reoptimise, as a kind describes them to the OR-Tools routing layer.

All is in real numbers, and what stays fixed around the group appears as windows.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from routing.model.network import Matrix
from scheduling.model.breaks import Break

START, END, FIRST_STOP = 0, 1, 2  # node numbers, unless each vehicle has its own ends
Routes = list[list[int]]


@dataclass(frozen=True)
class Dimension:
    """A quantity that accumulates along a route, such as time or load."""

    transit: Matrix  # by arc, as a group's costs are; or, with `by_vehicle`, (vehicles, nodes) by the node left
    lowest: ArrayLike = 0.0  # per node, on arrival
    highest: ArrayLike = np.inf
    by_vehicle: bool = False  # not with choices: the solver could then leave no node out
    waits: bool = False  # may rise by more than the transit, as time does
    from_zero: bool = False
    price: ArrayLike = 0.0  # per unit accumulated, waits included; for all vehicles, or for each
    capacities: Sequence[float] = ()  # by vehicle, the most at any node
    spans: Sequence[float] = ()  # by vehicle, the most from its start to its end
    dues: Sequence[tuple[int, float, float]] = ()  # a node, a soft limit there, and the price per unit beyond
    breaks: Sequence[Sequence[Break]] = ()  # by vehicle
    services: ArrayLike = 0.0  # per node, the first part of the transit from it, which no break interrupts


class Term(NamedTuple):
    """`weight` times a dimension's value at one end of a route."""

    weight: float
    dimension: str
    at: int  # START or END


class Link(NamedTuple):
    """For one vehicle, if it has stops, the terms add up to at most `most`."""

    vehicle: int
    terms: list[Term]
    most: float


class Choice(NamedTuple):
    """One of `nodes` is visited, or else `penalty` is paid. At an infinite one, only if none can be."""

    nodes: Sequence[int]
    penalty: float = np.inf


@dataclass(frozen=True)
class RuleConstraints:
    """What users' rules ask of the nodes. Times are those of the dimension "time"."""

    barred: dict[int, set[int]] = field(default_factory=dict)  # vehicles, by node
    vehicle_pairs: list[tuple[int, int, bool]] = field(default_factory=list)  # two nodes; on one vehicle, or on two
    lags: list[tuple[int, int, float]] = field(default_factory=list)  # the second at least this long after the first
    starts: list[tuple[int, list[tuple[float, float]]]] = field(default_factory=list)  # a node, and when it may start


@dataclass(frozen=True)
class Group:
    """Some routes to reoptimise, as a small routing problem of its own."""

    costs: Matrix  # (nodes, nodes) or (vehicles, nodes, nodes); infinite for an arc that may not be used
    routes: Routes  # one per vehicle, to start from; may be empty or incomplete
    dimensions: dict[str, Dimension]
    fixed_costs: Sequence[float] = ()  # by vehicle, paid if it has stops
    links: list[Link] = field(default_factory=list)
    pairs: Sequence[tuple[int, int]] = ()  # on one vehicle, in this order
    choices: Sequence[Choice] = ()  # a node in none of them must be visited
    rule_constraints: RuleConstraints = field(default_factory=RuleConstraints)
    own_ends: bool = False  # vehicle `v` drives from node `2 * v` to node `2 * v + 1`
    rates: Sequence[float] = ()  # by vehicle, a factor on the costs of arcs
    always_driving: Sequence[int] = ()  # vehicles that are paid for even without stops

    @property
    def nodes(self) -> int:
        return int(self.costs.shape[-1])

    @property
    def first_stop(self) -> int:
        return 2 * len(self.routes) if self.own_ends else FIRST_STOP

    @property
    def has_start(self) -> bool:
        """Whether `routes` visits all that it should."""
        missing = set(range(self.first_stop, self.nodes)).difference(*self.routes)
        excused = (c.nodes for c in self.choices if c.penalty < np.inf or not missing.issuperset(c.nodes))
        return not missing.difference(*excused)
