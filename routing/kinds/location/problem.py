"""The data of a two-echelon location-routing problem."""

import math
from dataclasses import KW_ONLY, field
from typing import Literal

from routing.model.fleet import TRUCK
from routing.model.network import Network, Roads
from routing.rules.builtin import BuiltIn
from routing.rules.loading import Loading
from scheduling.model.clock import Clock
from scheduling.model.records import Amount, Flag, Id, Many, Positive, record, require_unique

Strategy = Literal["lazy", "late", "on_time", "strict"]


@record
class Facility:
    """A platform or a satellite that may be opened at this `cost`, and then handles up to `capacity`."""

    place: Id
    _: KW_ONLY
    cost: Amount = 0.0
    capacity: Amount | None = None


@record
class Customer:
    """A `load` for one `place`. Rules can select it by its `tags`."""

    id: Id
    place: Id
    load: Amount
    _: KW_ONLY
    tags: Many[Id] = ()


@record
class Level:
    """As many equal vehicles as are needed. A drive costs its distance times `distance_cost`, and is then rounded."""

    capacity: Positive | None = None
    _: KW_ONLY
    fixed_cost: Amount = 0.0
    distance_cost: Positive = 1.0


@record
class LocationProblem:
    """Choose platforms and satellites, trucks from the platforms to the satellites, and vans on to the customers.

    Parameters
    ----------
    split
        Several trucks may supply one satellite. Each customer's load stays whole.
    strategy
        How the search treats a loading rule: ``"lazy"``, ``"late"``, ``"on_time"`` or ``"strict"``.
        Default: as the rule says.
    clock, rules
        As in the other kinds.
    """

    _: KW_ONLY
    name: str = ""
    clock: Clock | None = None
    platforms: Many[Facility]
    satellites: Many[Facility]
    customers: Many[Customer]
    trucks: Level = field(default_factory=Level)
    vans: Level = field(default_factory=Level)
    split: Flag = False
    strategy: Strategy | None = None
    network: Network
    rules: Many[BuiltIn] = ()

    def __post_init__(self) -> None:
        require_unique("the place of a facility", (facility.place for facility in (*self.platforms, *self.satellites)))
        require_unique("customer", (customer.id for customer in self.customers))
        roads = Roads(self.network)
        for kind, facilities in (("a platform", self.platforms), ("a satellite", self.satellites)):
            for facility in facilities:
                roads.require(facility.place, kind)
        for customer in self.customers:
            roads.require(customer.place, f"customer {customer.id!r}")
        for rule in self.rules:
            if isinstance(rule, Loading) and (cause := strategy_fault(self.strategy, rule)):
                raise ValueError(cause)


def strategy_fault(strategy: Strategy | None, rule: Loading | None) -> str | None:
    """Why a strategy cannot be used with this loading rule; None if it can."""
    if strategy and rule is None:
        return f"the strategy {strategy!r} needs a loading rule"
    if rule and rule.order == "required" and strategy in ("lazy", "late"):
        return f"the strategy {strategy!r} overlooks the order of unloading, so that cannot be required"
    return None


def limit(capacity: float | None) -> float:
    return math.inf if capacity is None else capacity


def level_of(problem: LocationProblem, kind: str) -> Level:
    return problem.trucks if kind == TRUCK else problem.vans
