"""Loads: plain numbers, or amounts by measure, such as pallets and kilograms."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from scheduling.model.records import Amount, Id, Positive, either, suggestion
from scheduling.model.words import listed, number

MOST_MEASURES = 8
PLAIN = ""  # the name of the one measure of a problem whose loads are numbers

if TYPE_CHECKING:
    Load = float | Mapping[str, float]
    PositiveLoad = Load
else:
    Load = either(Amount, Mapping[Id, Amount], Mapping)
    PositiveLoad = either(Positive, Mapping[Id, Positive], Mapping)

Amounts = tuple[float, ...]  # one for each measure
Owned = Iterable[tuple[str, Load | None]]  # each with the words for it in a message


class Measures:
    """The measures that a problem's loads have, in the order in which they first name them. There is at least one."""

    def __init__(self, loads: Iterable[Load]) -> None:
        named = dict.fromkeys(name for load in loads if isinstance(load, Mapping) for name in load)
        self.names = tuple(named) or (PLAIN,)

    def amounts(self, load: Load, absent: float = 0.0) -> Amounts:
        """For a load, or a time per unit."""
        if isinstance(load, Mapping):
            return tuple(load.get(name, absent) for name in self.names)
        return (load,) * len(self.names)

    def limits(self, capacity: Load | None) -> Amounts:
        return self.amounts(math.inf if capacity is None else capacity, absent=math.inf)

    def total(self, loads: Iterable[Load]) -> Amounts:
        return tuple(map(sum, zip(self.amounts(0.0), *map(self.amounts, loads), strict=True)))

    def size(self, load: Load) -> float:
        """The one number that stands for a load in rules and charts: its amount in the first measure."""
        return self.amounts(load)[0]

    def time(self, per_unit: Load, load: Load) -> float:
        """What handling a `load` takes."""
        return sum(rate * amount for rate, amount in zip(self.amounts(per_unit), self.amounts(load), strict=True))

    def text(self, amounts: Amounts) -> str:
        """Such as "12", or "12 pallets and 8400 kg"."""
        return listed([quantity(*pair) for pair in zip(amounts, self.names, strict=True) if pair[0] < math.inf])


def plain(load: Load) -> float:
    """For a load or a capacity that is known to be a number."""
    assert not isinstance(load, Mapping)
    return load


def quantity(amount: float, measure: str) -> str:
    return f"{number(amount)} {measure}".strip()


def require_one_form(loads: Owned, capacities: Owned, rates: Owned = ()) -> None:
    """Raise if numbers and objects are mixed, or a measure looks misspelt: either would lose a constraint."""
    loads, capacities, rates = list(loads), list(capacities), list(rates)
    named = [owner for owner, load in (*loads, *capacities, *rates) if isinstance(load, Mapping) and load]
    plain = [owner for owner, load in (*loads, *rates) if load and not isinstance(load, Mapping)]
    plain += [owner for owner, load in capacities if load is not None and not isinstance(load, Mapping)]
    if named and plain:
        raise ValueError(f"{plain[0]} is a number, but {named[0]} is given by measure; use one form throughout")
    names = Measures(load for _, load in loads if load).names
    if len(names) > MOST_MEASURES:
        raise ValueError(f"the loads have {len(names)} measures, and at most {MOST_MEASURES} are supported")
    for owner, load in (*capacities, *rates):
        for name in (name for name in load if name not in names) if isinstance(load, Mapping) else ():
            if hint := suggestion(name, (other for other in names if other not in load)):  # type: ignore[operator]
                raise ValueError(f"{owner} is in {name!r}, which no load has{hint}")
