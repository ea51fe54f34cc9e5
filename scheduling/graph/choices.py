"""Rules about orders and doors, as choices among precedences."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from scheduling.model.sequencing import AtDoor, DoorLag, Gap, SameOrder, Sequencing, gaps_in, rival_pairs, time_between


class Precedence(NamedTuple):
    """`target` starts at least `gap` after `source` starts, or ends."""

    source: int
    target: int
    gap: int = 0
    from_end: bool = False


Ways = tuple[tuple[Precedence, ...], ...]  # all precedences of one of them must hold; without any, nothing can


class Case(NamedTuple):
    options: tuple[int, ...] | None  # of the tasks, in which it applies; None for whenever none of them is skipped
    ways: Ways


class Choice(NamedTuple):
    """What a rule asks of a few tasks."""

    kind: str  # the type of the rule
    rule: int
    tasks: tuple[int, ...]
    cases: tuple[Case, ...]


class ChoiceBuilder:
    def __init__(
        self, index: Mapping[str, int], doors: Callable[[int], Sequence[str]], ticks: Callable[[float], int]
    ) -> None:
        """`doors` gives the door of each option of a node, but for skipping it."""
        self._index, self._doors, self._ticks = index, doors, ticks

    def choices(self, number: int, rule: Sequencing) -> Iterator[Choice]:
        parts = getattr(self, f"_{rule.type}")(rule)
        return (Choice(rule.type, number, tasks, tuple(cases)) for tasks, cases in parts if cases)

    def _gap(self, rule: Gap) -> Iterator[tuple[tuple[int, ...], list[Case]]]:
        for pair, (forth, back) in gaps_in(rule).items():
            one, other = tasks = self._nodes(*pair)
            ways = (self._after(one, other, forth),), (self._after(other, one, back),)
            if rule.same_door:
                yield tasks, [Case(options, ways) for options, (a, b) in self._door_pairs(one, other) if a == b]
            else:
                yield tasks, [Case(None, ways)]

    def _same_order(self, rule: SameOrder) -> Iterator[tuple[tuple[int, ...], list[Case]]]:
        for one, other in rival_pairs(rule):
            a, b, c, d = tasks = self._nodes(one[0], other[0], one[1], other[1])
            yield tasks, [Case(None, ((Precedence(a, b), Precedence(c, d)), (Precedence(b, a), Precedence(d, c))))]

    def _door_lag(self, rule: DoorLag) -> Iterator[tuple[tuple[int, ...], list[Case]]]:
        for pair in dict.fromkeys(rule.pairs):
            first, then = tasks = self._nodes(*pair)
            times = ((options, time_between(rule, *doors)) for options, doors in self._door_pairs(first, then))
            yield tasks, [Case(options, ((self._after(first, then, time),),)) for options, time in times]

    def _at_door(self, rule: AtDoor) -> Iterator[tuple[tuple[int, ...], list[Case]]]:
        for node in self._nodes(*rule.tasks):
            yield (node,), [Case((n,), ()) for n, door in enumerate(self._doors(node)) if door not in rule.doors]

    def _nodes(self, *tasks: str) -> tuple[int, ...]:
        return tuple(self._index[task] for task in tasks)

    def _after(self, first: int, then: int, gap: float) -> Precedence:
        return Precedence(first, then, self._ticks(gap), from_end=True)

    def _door_pairs(self, one: int, other: int) -> Iterator[tuple[tuple[int, int], tuple[str, str]]]:
        """The options of two tasks, with their doors."""
        both = product(enumerate(self._doors(one)), enumerate(self._doors(other)))
        return (((first, second), (a, b)) for (first, a), (second, b) in both)
