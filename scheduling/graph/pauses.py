"""A shift's pauses in the precedence graph.

Once it is decided between which tasks each pause lies, all that is left are differences. A pause has two nodes for
them: its *idle* time, which is its start less the driving done by then, and its *position*: that driving, negated.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from scheduling.graph.constraints import ConstraintSystem, Course, Owed
from scheduling.graph.precedence import PrecedenceGraph

MOST_PAUSES = 200  # of one shift


class Pause(NamedTuple):
    gap: int  # it follows the route's task with this number
    prepared: bool  # it also follows the preparation of the next
    meets: tuple[Owed, ...]  # the breaks that it is, and the rest if it counts as one

    @property
    def duration(self) -> int:
        return max(owed.duration for owed in self.meets)

    @property
    def rests(self) -> bool:
        return any(owed.kind == "rest" for owed in self.meets)


class Placing(NamedTuple):
    """The pauses of a shift in their order, and the breaks from which it is excused."""

    pauses: tuple[Pause, ...] = ()
    leaves_after: tuple[Owed, ...] = ()
    ends_before: tuple[Owed, ...] = ()


def nodes_of(system: ConstraintSystem, rule: int, placing: Placing) -> Iterator[tuple[Pause, int, int]]:
    """Each pause, with the nodes of its idle time and its position."""
    first = len(system.options) + 2 * MOST_PAUSES * rule
    return ((pause, first + 2 * k, first + 2 * k + 1) for k, pause in enumerate(placing.pauses))


def let_slip(system: ConstraintSystem, graph: PrecedenceGraph, placings: Mapping[int, Placing]) -> None:
    """For the latest times, let each pause that is given start later, as far as the break that it serves allows."""
    for rule, placing in placings.items():
        for pause, idle, position in nodes_of(system, rule, placing):
            for owed in (owed for owed in pause.meets if owed.kind == "taken"):
                until = system.courses[rule].may_slip[owed.number]
                graph.disconnect(idle, position)
                graph.connect([] if until is None else [(idle, position, -until, None)])


class PauseArcs:
    """Adds a placing to a graph. Upper limits are given `leniency` ticks."""

    def __init__(
        self, system: ConstraintSystem, graph: PrecedenceGraph, duration: Callable[[int], int], leniency: int
    ) -> None:
        self._system, self._graph, self._duration, self._leniency = system, graph, duration, leniency

    def add(self, rule: int, placing: Placing, owed: list[Owed]) -> None:
        course, graph = self._system.courses[rule], self._graph
        for excused in placing.leaves_after:
            graph.restrict(course.nodes[0], excused.low + excused.duration, None, None)
        for excused in placing.ends_before:
            graph.restrict(course.nodes[-1], None, excused.high + self._system.scale.up(0), None)
        pauses = list(nodes_of(self._system, rule, placing))
        for pause, idle, position in pauses:
            self._place(course, pause, idle, position)
        for (first, idle, position), (then, next_idle, next_position) in pairwise(pauses):
            if first.gap == then.gap:
                between = course.preparations[then.gap] * (then.prepared and not first.prepared)
                graph.connect([(idle, next_idle, first.duration + between, None), (next_position, position, 0, None)])
        for rest in (rest for rest in owed if rest.kind == "rest"):
            positions, most = [position for pause, _, position in pauses if pause.rests], rest.high + self._leniency
            graph.connect((one, other, -most, None) for one, other in pairwise(positions))
            if positions:
                graph.restrict(positions[0], -most, None, None)
                graph.restrict(positions[-1], None, most - course.driven[-1], None)

    def _place(self, course: Course, pause: Pause, idle: int, position: int) -> None:
        graph, (before, after) = self._graph, course.nodes[pause.gap : pause.gap + 2]
        begun, done = course.driven[pause.gap : pause.gap + 2]
        preparation = course.preparations[pause.gap]
        graph.add_node(idle, self._system.floor[before] - done)
        graph.add_node(position, -done)
        graph.restrict(position, None, -done if pause.prepared else -begun, None)
        arcs = [
            (before, idle, self._duration(before) - begun + preparation * pause.prepared),
            (idle, after, pause.duration + done + preparation * (not pause.prepared)),
        ]
        for owed in (owed for owed in pause.meets if owed.kind != "rest"):
            arcs += [(position, idle, owed.low), (idle, position, -owed.high - self._leniency)]
        graph.connect((*arc, None) for arc in arcs)
