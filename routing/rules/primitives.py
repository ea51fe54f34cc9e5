"""What a rule can state: the timing engine's primitives, and those that only make sense for vehicles."""

from collections.abc import Mapping
from dataclasses import KW_ONLY

from scheduling.model.records import Amount, Id, Many, Positive, record
from scheduling.model.schedule import Lag, Resource, SameStart, Stock, Tariff
from scheduling.model.sequencing import Sequencing


@record
class _TwoSides:
    first: Many[Id]
    second: Many[Id]
    _: KW_ONLY
    name: Id | None = None

    @property
    def tasks(self) -> tuple[str, ...]:
        return (*self.first, *self.second)


@record
class Disjoint(_TwoSides):
    """None of `first` runs at the same time as any of `second`. Within each side they may overlap."""


@record
class Apart(_TwoSides):
    """No vehicle does both one of `first` and one of `second`."""


@record
class Together:
    """One vehicle does all of `tasks`."""

    tasks: Many[Id]
    _: KW_ONLY
    name: Id | None = None


@record
class Hold:
    """At most `capacity` vehicles at once are between the start of their first of `first`, and the end of their last
    of `then`. One that lacks either, or does them the other way round, does not count."""

    first: Many[Id]
    then: Many[Id]
    capacity: Amount = 1.0
    _: KW_ONLY
    name: Id | None = None

    @property
    def tasks(self) -> tuple[str, ...]:
        return (*self.first, *self.then)


@record
class Wait:
    """A vehicle waits at most `max` before each of `tasks`, or else at a `price` per unit of time.

    All time since its previous task counts, breaks too, except that of driving and of preparing.
    """

    tasks: Many[Id]
    _: KW_ONLY
    max: Amount = 0.0
    price: Positive | None = None
    name: Id | None = None


@record
class RouteSum:
    """On each route that has some of them, the `amounts` of operations add up to at most `max`.

    Each unit of the route's driving time adds `travel`. With a `price`, each unit over `max` costs that much.
    """

    amounts: Mapping[Id, Amount]
    _: KW_ONLY
    travel: Amount = 0.0
    max: Amount = 0.0
    price: Positive | None = None
    name: Id | None = None

    @property
    def tasks(self) -> tuple[str, ...]:
        return tuple(self.amounts)


AlongRoute = Hold | Wait | RouteSum
Primitive = Lag | SameStart | Resource | Stock | Tariff | Sequencing | Disjoint | Apart | Together | AlongRoute
