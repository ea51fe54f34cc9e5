"""Users' rules for the rest of a day: the kernel obeys what concerns only that, and the whole day is tested."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any

from routing.model.plan import Plan
from routing.rules.primitives import Apart, Disjoint, Primitive, Together
from routing.rules.rulebook import Rulebook
from routing.rules.slow_paths import Division
from routing.search.lns.candidate import Candidate, S
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.workspace import Workspace
from scheduling.cpsat import Effort
from scheduling.model.schedule import Lag, Resource, SameStart, Tariff
from scheduling.model.sequencing import AtDoor, DoorLag, Gap, SameOrder


class WholeDayRules(LazyRules):
    """The timing engine cannot time the rest of a day by itself, so plans keep the kernel's times."""

    def __init__(self, kernel: Rulebook, ruled: bool, whole_day: Callable[[Plan], Plan | None]) -> None:
        super().__init__(None, Division(kernel, ruled, False, False, []), lambda *_: None)
        self._whole_day = whole_day

    def admit(self, candidate: Candidate[S], workspace: Workspace[S], effort: Effort) -> Candidate[S] | None:
        if not self.active or candidate.admitted or not self.could_use(candidate):
            return candidate
        plan = candidate.plan or workspace.plan(candidate.solution)
        return replace(candidate, plan=plan, admitted=True) if self._whole_day(plan) else None


def on_the_rest(rulebook: Rulebook, left: Collection[str], stand_ins: Collection[str]) -> Iterator[Primitive]:
    """The primitives as far as they name operations that are `left`. `stand_ins` have the right vehicle only."""
    for primitive in rulebook.primitives:
        known = {*left} if isinstance(primitive, Apart | Together) else {*left} - {*stand_ins}
        if known.isdisjoint(primitive.tasks):
            continue
        fields: dict[str, Any] = {}
        if isinstance(primitive, SameStart | Resource | Tariff | AtDoor | Together):
            fields = {"tasks": [task for task in primitive.tasks if task in known]}
        if isinstance(primitive, Resource):
            fields["demands"] = {task: demand for task, demand in primitive.demands.items() if task in known}
        elif isinstance(primitive, Gap | Disjoint | Apart):
            sides = {"first": primitive.first, "second": primitive.second}
            fields = {name: [task for task in side if task in known] for name, side in sides.items() if side}
        elif isinstance(primitive, SameOrder | DoorLag):
            fields = {"pairs": [pair for pair in primitive.pairs if known.issuperset(pair)]}
        if fields and (part := replace(primitive, **fields)).tasks:
            yield part
        elif isinstance(primitive, Lag) and known.issuperset(primitive.tasks):
            yield primitive
