"""What a rule's `post` method sees: the CP-SAT variables of one plan's tasks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from numbers import Real
from typing import Any, NamedTuple

from routing.rules.operations import (
    EVENTS,
    Names,
    Operation,
    Operations,
    Placement,
    RuleError,
    Selector,
    condition_of,
    ops_in,
    placement_of,
)
from routing.rules.steps import Step, steps_on
from scheduling.model.extras import Variables
from scheduling.model.schedule import Route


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


class PlanView(NamedTuple):
    """The plan that a hook is run on."""

    name: str = ""  # of the hook
    routes: Sequence[Route] = ()  # of its schedule
    require: Callable[[Any], None] = lambda _: None  # returns only if the schedule has this `Detail`


class Intervals:
    """The tasks of the plan that is being timed."""

    def __init__(
        self,
        operations: Operations,
        placements: Mapping[str, Placement],
        variables: Variables,
        plan: PlanView | None = None,
    ) -> None:
        self._operations, self._placements, self._variables = operations, placements, variables
        self._plan = plan or PlanView()

    def select(self, selector: Selector | None = None, /, **fields: Names) -> list[Interval]:
        """The tasks that do a matching operation, each once, route by route and in the order of each route.

        There may be none in this plan.
        """
        found = self._intervals(self._operations.select(selector, **fields))
        return sorted(found.values(), key=lambda interval: self._steps.get(interval.task, (inf, 0))[:2])

    def routes(self) -> list[list[Interval]]:
        """Each vehicle's tasks in their order, with its events. One that is no operation has no `operations`."""
        found = self._intervals(self._operations.select(op=ops_in(self._operations)))
        return [
            [
                found.get(task) or Interval(task, [route.vehicle], None, (), *self._variables.of(task))
                for task in route.tasks
            ]
            for route in self._plan.routes
        ]

    def doors(self, interval: Interval) -> dict[str, Any]:
        """By the id of each door, the literal that says that the task takes it."""
        doors = self._operations.doors
        if not any(condition_of(self._operations, operation).spec.at_door for operation in interval.operations):
            raise RuleError(f"it asks for the door of {interval.task!r}, which is at none")
        self._plan.require("doors")
        return self._variables.modes(interval.task, doors)

    def travel(self, interval: Interval) -> int:
        """The driving time to the task from the one before it, in ticks."""
        self._plan.require("events")
        return self.ticks(self._steps[interval.task].travel if interval.task in self._steps else 0.0)

    def wait(self, interval: Interval) -> Any:
        """The time since the vehicle's previous task that it spends neither driving nor preparing, in ticks."""
        travel, step = self.travel(interval), self._steps.get(interval.task)
        if step is None or step.previous is None:
            return 0
        preparation = self.ticks(self._preparations.get(interval.task, 0.0))
        return interval.start - self._variables.of(step.previous)[1] - travel - preparation

    def ticks(self, time: float) -> int:
        """A time or a duration in the model's whole units, which differ from one call of `post` to the next."""
        return self._variables.ticks(time)

    def add_cost(self, amount: Any, price: float = 1.0, *, in_ticks: bool = False) -> None:
        """Add a linear expression to the plan's cost, at a `price` for each unit, or unit of time if it is `in_ticks`.

        What a rule adds in all must not be negative.
        """
        if not (isinstance(price, Real) and abs(price) < inf):
            raise RuleError(f"the price {price!r:.60} is no number")
        self._variables.add_cost(self._plan.name, amount, float(price), in_ticks)

    @cached_property
    def _steps(self) -> dict[str, Step]:
        return steps_on(self._plan.routes)

    @cached_property
    def _preparations(self) -> dict[str, float]:
        return {placement.task: placement.preparation for placement in self._placements.values()}

    def _intervals(self, operations: Iterable[Operation]) -> dict[str, Interval]:
        done: dict[str, list[Operation]] = defaultdict(list)
        where: dict[str, Placement] = {}
        for operation in operations:
            condition = condition_of(self._operations, operation)
            if condition.spec.op in EVENTS:
                self._plan.require("events")
            if placement := placement_of(condition, self._placements):
                done[placement.task].append(operation)
                where[placement.task] = placement
        return {task: Interval(*where[task][:3], own, *self._variables.of(task)) for task, own in done.items()}
