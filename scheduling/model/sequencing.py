"""Rules that leave a choice: of the order of two tasks, or of their doors. In a schedule, a task's door is its mode."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, field
from itertools import combinations, product
from typing import Literal

from scheduling.model.records import Amount, Flag, Id, Many, record

Pairs = Many[tuple[Id, Id]]


@record
class Gap:
    """Each of `first` and each of `second` run one after the other, in either order, at least `min` apart.

    Parameters
    ----------
    second
        Default: the rule holds between every two of `first`.
    back
        In place of `min`, where the one of `second` goes first.
    same_door
        It holds only between two that are at the same door.
    """

    first: Many[Id]
    second: Many[Id] | None = None
    _: KW_ONLY
    min: Amount = 0.0
    back: Amount | None = None
    same_door: Flag = False
    name: Id | None = None
    type: Literal["gap"] = field(default="gap", repr=False)

    def __post_init__(self) -> None:
        if self.second is None and self.back is not None:
            raise ValueError("a gap with a 'back' needs a 'second'")

    @property
    def tasks(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.first, *(self.second or ()))))


@record
class SameOrder:
    """Of two `pairs`, the one whose first task starts sooner also starts its second no later."""

    pairs: Pairs
    _: KW_ONLY
    name: Id | None = None
    type: Literal["same_order"] = field(default="same_order", repr=False)

    @property
    def tasks(self) -> tuple[str, ...]:
        return _tasks_in(self.pairs)


@record
class DoorLag:
    """In each of the `pairs`, the second task starts at least ``times[a][b]`` after the first ends.

    `a` is the door of the first, and `b` that of the second. A time that is not given is 0.
    """

    pairs: Pairs
    times: Mapping[Id, Mapping[Id, Amount]]
    _: KW_ONLY
    name: Id | None = None
    type: Literal["door_lag"] = field(default="door_lag", repr=False)

    def __post_init__(self) -> None:
        for first, _ in (pair for pair in self.pairs if pair[0] == pair[1]):
            raise ValueError(f"a lag needs two different tasks, not {first!r} twice")

    @property
    def tasks(self) -> tuple[str, ...]:
        return _tasks_in(self.pairs)


@record
class AtDoor:
    """Each of `tasks` is done at one of these `doors`."""

    tasks: Many[Id]
    doors: Many[Id]
    _: KW_ONLY
    name: Id | None = None
    type: Literal["at_door"] = field(default="at_door", repr=False)


Sequencing = Gap | SameOrder | DoorLag | AtDoor


def gaps_in(rule: Gap) -> dict[tuple[str, str], tuple[float, float]]:
    """For each two tasks, once: the time between them in that order, and in the other."""
    back, position = rule.min if rule.back is None else rule.back, {task: n for n, task in enumerate(rule.tasks)}
    gaps: dict[tuple[str, str], tuple[float, float]] = {}
    for one, other in combinations(rule.tasks, 2) if rule.second is None else product(rule.first, rule.second):
        pair, times = ((one, other), (rule.min, back))
        if position[one] > position[other]:
            pair, times = (other, one), (back, rule.min)
        if one != other:
            known = gaps.get(pair, times)
            gaps[pair] = max(known[0], times[0]), max(known[1], times[1])
    return gaps


def rival_pairs(rule: SameOrder) -> Iterator[tuple[tuple[str, str], tuple[str, str]]]:
    """Each two pairs that could be out of order."""
    return ((a, b) for a, b in combinations(dict.fromkeys(rule.pairs), 2) if a[0] != b[0] and a[1] != b[1])


def time_between(rule: DoorLag, first: str, then: str) -> float:
    return rule.times.get(first, {}).get(then, 0.0)


def needs_doors(rule: object) -> bool:
    return isinstance(rule, DoorLag | AtDoor) or (isinstance(rule, Gap) and rule.same_door)


def doors_named_in(rule: object) -> list[str]:
    if isinstance(rule, DoorLag):
        return [door for origin, row in rule.times.items() for door in (origin, *row)]
    return list(rule.doors) if isinstance(rule, AtDoor) else []


def times_in(rule: Sequencing) -> list[float]:
    if isinstance(rule, DoorLag):
        return [time for row in rule.times.values() for time in row.values()]
    return [rule.min, rule.back or 0.0] if isinstance(rule, Gap) else []


def _tasks_in(pairs: Pairs) -> tuple[str, ...]:
    return tuple(dict.fromkeys(task for pair in pairs for task in pair))
