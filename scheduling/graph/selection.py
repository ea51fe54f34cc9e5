"""Some of a system's constraints, sorted by what each solver needs of them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from scheduling.graph.choices import Choice
from scheduling.graph.constraints import Arc, Bound, Claim, Constraint, ConstraintSystem, Owed
from scheduling.graph.precedence import PrecedenceGraph


class Limit(NamedTuple):
    """One side of a stock: at every moment, the changes so far add up to at most `most`."""

    rule: int
    most: int
    changes: list[tuple[int, bool, int]]  # task, whether at its end, signed amount


class Selection:
    """A subset of the constraints. Leaving one out never makes the rest harder, so a conflict can be shrunk."""

    def __init__(self, system: ConstraintSystem, constraints: Iterable[Constraint]) -> None:
        self.system = system
        self.bounds: list[Bound] = []
        self.arcs: list[Arc] = []
        self.hours: list[Claim] = []
        self.choices: list[Choice] = []
        self.users: dict[int, list[int]] = {}  # by resource rule
        self.shifts: dict[int, list[Owed]] = {}  # by rule
        self._flows: dict[tuple[int, str], set[int]] = {}
        for constraint in constraints:
            if isinstance(constraint, Arc):
                self.arcs.append(constraint)
            elif isinstance(constraint, Bound):
                self.bounds.append(constraint)
            elif isinstance(constraint, Owed):
                self.shifts.setdefault(constraint.rule, []).append(constraint)
            elif isinstance(constraint, Choice):
                self.choices.append(constraint)
            elif constraint.kind == "hours":
                self.hours.append(constraint)
            elif constraint.kind == "resource":
                self.users.setdefault(constraint.rule, []).append(constraint.task)
            else:
                self._flows.setdefault((constraint.rule, constraint.kind), set()).add(constraint.task)
        if self.shifts:
            implied = (arc for rule in self.shifts for arc in system.courses[rule].arcs)
            self.arcs = list(dict.fromkeys([*self.arcs, *implied]))

    @cached_property
    def limits(self) -> list[Limit]:
        """Changes that ease a limit always count; those that strain it count if they are selected."""
        limits = []
        for (rule, kind), tasks in self._flows.items():
            stock = self.system.stocks[rule]
            sign, most = (1, stock.highest or 0) if kind == "overflow" else (-1, -stock.lowest)
            changes = [(task, at_end, sign * amount) for task, at_end, amount in stock.changes]
            limits.append(Limit(rule, most, [c for c in changes if c[2] < 0 or c[0] in tasks]))
        return limits

    @cached_property
    def nodes(self) -> list[int]:
        nodes = {bound.task for bound in self.bounds} | {claim.task for claim in self.hours}
        nodes.update(arc.source for arc in self.arcs)
        nodes.update(arc.target for arc in self.arcs)
        nodes.update(*self.users.values(), *(choice.tasks for choice in self.choices))
        nodes.update(task for limit in self.limits for task, *_ in limit.changes)
        return sorted(nodes)

    @cached_property
    def only_time(self) -> bool:
        """Whether the precedence graph decides this selection by itself."""
        options, claims = self.system.options, self.hours or self.users or self._flows or self.shifts or self.choices
        return not (claims or any(len(options[node]) > 1 for node in self.nodes))

    def graph(self, chosen: Mapping[int, int] | None = None) -> PrecedenceGraph:
        """The graph for the `chosen` option of each node or, without a choice, what holds in every option."""
        system = self.system
        shortest, longest, absent = {}, {}, set()
        for node in self.nodes:
            options = system.options[node] if chosen is None else [system.options[node][chosen[node]]]
            shortest[node] = longest[node] = options[0].duration
            if len(options) > 1:
                shortest[node], longest[node] = (pick(option.duration for option in options) for pick in (min, max))
            if options[-1].skip:
                absent.add(node)
        graph = PrecedenceGraph({node: system.floor[node] for node in self.nodes})
        for bound in self.bounds:
            if bound.task not in absent:
                graph.restrict(bound.task, bound.low, bound.high, bound)
        graph.connect(self._edges(shortest, longest, absent))
        return graph

    def _edges(
        self, shortest: dict[int, int], longest: dict[int, int], absent: set[int]
    ) -> Iterator[tuple[int, int, int, Arc]]:
        for arc in self.arcs:
            kind, _, source, target, gap, from_end, to_end = arc
            if kind != "travel" and (source in absent or target in absent):
                continue
            yield source, target, gap + from_end * shortest[source] - to_end * longest[target], arc
            if kind == "same_start":
                yield target, source, 0, arc
