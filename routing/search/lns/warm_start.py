"""An earlier plan in the search's terms: a solution to start from, its locks and its vehicles' names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Generic, NamedTuple

from routing.search.lns.candidate import S


class Lock(NamedTuple):
    """Stops that stay together on a vehicle of their own, in this order."""

    stops: tuple[int, ...]
    whole: bool  # the vehicle gets no other stops
    vehicle: int | None = None  # None where vehicles are alike


@dataclass
class WarmStart(Generic[S]):
    solution: S  # empty if there is no earlier plan
    locks: list[Lock] = field(default_factory=list)
    names: dict[int, str] = field(default_factory=dict)  # by vehicle

    def add_lock(self, stops: list[int], whole: bool, vehicle: int | None = None) -> None:
        """Lock the `stops` of one route, if there are any."""
        if stops:
            self.locks.append(Lock(tuple(stops), whole, vehicle))

    def names_for(self, patterns: Mapping[int, str]) -> dict[int, str]:
        """Each vehicle's earlier name, or else an unused one after its pattern, such as "van {}"."""
        unused = {pattern: self.unused_names(pattern) for pattern in patterns.values()}
        return {vehicle: self.names.get(vehicle) or next(unused[pattern]) for vehicle, pattern in patterns.items()}

    def unused_names(self, pattern: str) -> Iterator[str]:
        taken = set(self.names.values())
        return (name for name in map(pattern.format, count(1)) if name not in taken)
