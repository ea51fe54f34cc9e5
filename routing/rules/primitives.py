"""What a rule can state: the timing engine's primitives, and three that only make sense for a plan."""

from dataclasses import KW_ONLY

from scheduling.model.records import Id, Many, record
from scheduling.model.schedule import Lag, Resource, SameStart, Stock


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


Primitive = Lag | SameStart | Resource | Stock | Disjoint | Apart | Together
