"""What a rule's `post` method sees: the CP-SAT variables of one plan's tasks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from routing.rules.operations import (
    Names,
    Operation,
    Operations,
    Placement,
    Selector,
    condition_of,
    placement_of,
)
from scheduling.model.extras import Variables


@dataclass(frozen=True)
class Interval:
    """One task of the plan, in CP-SAT's terms.

    Attributes
    ----------
    start, end
        Linear expressions, in ticks.
    variable
        The interval variable.
    present
        True, or the literal of a task that may be skipped.
    operations
        The selected operations that the task does: one, or all the loads of an unloading.
    """

    task: str
    vehicles: Sequence[str]
    place: str | None
    operations: Sequence[Operation]
    start: Any
    end: Any
    variable: Any
    present: Any


class Intervals:
    """The tasks of the plan that is being timed."""

    def __init__(self, operations: Operations, placements: Mapping[str, Placement], variables: Variables) -> None:
        self._operations, self._placements, self._variables = operations, placements, variables

    def select(self, selector: Selector | None = None, /, **fields: Names) -> list[Interval]:
        """The tasks that do a matching operation, each once. There may be none in this plan."""
        done: dict[str, list[Operation]] = defaultdict(list)
        where: dict[str, Placement] = {}
        for operation in self._operations.select(selector, **fields):
            if placement := placement_of(condition_of(self._operations, operation), self._placements):
                done[placement.task].append(operation)
                where[placement.task] = placement
        return [Interval(*where[task], operations, *self._variables.of(task)) for task, operations in done.items()]

    def ticks(self, time: float) -> int:
        """A time or a duration in the model's whole units, which differ from one call of `post` to the next."""
        return self._variables.ticks(time)
