"""The rules of one problem, sorted by the way in which each is enforced."""

import inspect
from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

from routing.rules.floor_packer import FloorPacker
from routing.rules.loading import Loading
from routing.rules.operations import EVENTS, Condition, Operations, RuleError, condition_of, is_along_routes
from routing.rules.primitives import AlongRoute, Apart, Disjoint, Hold, Primitive, RouteSum, Together, Wait
from routing.rules.rule import Rule, attributed_to, name_of, overrides
from scheduling.model.records import suggestion_or_list
from scheduling.model.schedule import Resource
from scheduling.model.sequencing import doors_named_in, needs_doors

RuleLike = Rule | Primitive | Callable[..., bool]
Detail = Literal["doors", "events"]  # what the schedule of a plan spells out only for rules that look at it


class Callback(NamedTuple):
    """A hook or a predicate: a part of a rule that is Python code, and so can only be run."""

    name: str
    run: Callable[[Any, Any], Any]


class Rulebook:
    """The rules, as `primitives`, `hooks`, `predicates` and a `packer`. One that cannot be used raises `RuleError`."""

    def __init__(
        self,
        rules: Iterable[RuleLike] = (),
        operations: Operations | None = None,
        new_packer: Callable[[Loading, str], FloorPacker] | None = None,
    ) -> None:
        self.operations = operations or Operations((), None)
        self._new_packer = new_packer
        self.packer: FloorPacker | None = None
        self.primitives: list[Primitive] = []
        self.hooks: list[Callback] = []
        self.predicates: list[Callback] = []
        self.conditions: dict[str, Condition] = {}  # of the operations that the primitives name
        self.details: set[Detail] = set()  # a hook adds those that it turns out to need
        unnamed = Counter[str]()
        for rule in rules:
            name = name_of(rule)
            if not getattr(rule, "name", None):
                unnamed[name] += 1
                name += f" {unnamed[name]}" * (unnamed[name] > 1)
            with attributed_to(name):
                self._add(rule, name)

    def __bool__(self) -> bool:
        return len(self) > 0

    def __len__(self) -> int:
        return len(self.primitives) + len(self.hooks) + len(self.predicates) + bool(self.packer)

    def with_primitives(self, primitives: Iterable[Primitive]) -> "Rulebook":
        """With these in place of its own."""
        other = copy(self)
        other.primitives = list(primitives)
        tasks = (task for primitive in other.primitives for task in primitive.tasks)
        other.conditions = {task: condition_of(self.operations, task) for task in tasks}
        return other

    def names_events(self, primitive: Primitive) -> bool:
        """Waits count too, as a vehicle could move them to the other side of an event."""
        events = (condition_of(self.operations, task).spec.op in EVENTS for task in primitive.tasks)
        return isinstance(primitive, Wait) or any(events)

    def _add(self, rule: object, name: str) -> None:
        if isinstance(rule, Primitive):
            self._add_primitive(replace(rule, name=_part_name(name, rule.name)))
        elif isinstance(rule, Loading):
            if self.packer:
                raise RuleError("a problem takes one loading rule")
            if self._new_packer is None:
                raise RuleError("a schedule has no loads, and an equipment problem none of its own")
            self.packer = self._new_packer(rule, name)
        elif isinstance(rule, Rule):
            self._add_rule(rule, name)
        elif isinstance(rule, type):
            raise RuleError(f"it is a class; write {rule.__name__}() to make a rule of it")
        elif callable(rule):
            takes_problem = len([p for p in inspect.signature(rule).parameters.values() if p.default is p.empty]) > 1
            self.predicates.append(Callback(name, rule if takes_problem else partial(_on_plan_alone, rule)))
        else:
            raise RuleError(f"{rule!r:.60} is not a rule, a primitive or a function of a plan")

    def _add_rule(self, rule: Rule, name: str) -> None:
        before = len(self)
        stated = rule.constraints(self.operations)
        for part in [stated] if isinstance(stated, Primitive | Rule) else stated or ():
            self._add(part, name)
        if overrides(rule, "constraints") and len(self) == before:
            raise RuleError("it states no constraint for this problem")
        if overrides(rule, "post"):
            self.hooks.append(Callback(name, rule.post))
        if overrides(rule, "holds"):
            self.predicates.append(Callback(name, rule.holds))
        if len(self) == before:
            raise RuleError("it has none of the methods constraints, post and holds")

    def _add_primitive(self, primitive: Primitive) -> None:
        if not primitive.tasks:
            raise RuleError("it names no operation")
        self.conditions |= {task: condition_of(self.operations, task) for task in primitive.tasks}
        for task in sorted({*primitive.first} & {*primitive.second}) if isinstance(primitive, Apart | Disjoint) else ():
            raise RuleError(f"{task!r} is on both of its sides")
        for task in primitive.tasks:
            by_vehicle = (
                isinstance(primitive, Apart | Together | AlongRoute) or self.conditions[task].vehicles is not None
            )
            if by_vehicle and self.conditions[task].spec.crew > 1:
                raise RuleError(f"it is about the vehicle of {task!r}, which takes several")
        if isinstance(primitive, Resource) and primitive.resumable and self.conditions[primitive.tasks[0]].spec.op:
            raise RuleError("only the tasks of a schedule can stop and resume")
        if needs_doors(primitive):
            self._require_doors(primitive)
            self.details.add("doors")
        if self.names_events(primitive):
            self.details.add("events")
        self.primitives.append(self._on_routes(primitive) if isinstance(primitive, AlongRoute) else primitive)

    def _require_doors(self, primitive: Primitive) -> None:
        doors = self.operations.doors
        for task in (task for task in primitive.tasks if not self.conditions[task].spec.at_door):
            raise RuleError(f"it is about the door of {task!r}, which is at none")
        for door in (door for door in doors_named_in(primitive) if door not in doors):
            raise RuleError(f"there is no door {door!r}{suggestion_or_list(door, doors, 'doors')}")

    def _on_routes(self, primitive: AlongRoute) -> AlongRoute:
        """Without the operations that no vehicle does, such as those of an appointment."""
        if not is_along_routes(self.operations):
            raise RuleError(
                "it follows routes, which rules can do only at a cross-dock, in general routing or a schedule"
            )

        def driven(tasks: Iterable[str]) -> list[str]:
            return [task for task in tasks if (able := self.conditions[task].spec.vehicles) is None or able]

        if not driven(primitive.tasks):
            raise RuleError("it follows routes, and none of its operations is on one")
        if isinstance(primitive, Hold):
            return replace(primitive, first=driven(primitive.first), then=driven(primitive.then))
        if isinstance(primitive, RouteSum):
            return replace(primitive, amounts={task: primitive.amounts[task] for task in driven(primitive.tasks)})
        return replace(primitive, tasks=driven(primitive.tasks))


def _part_name(rule: str, part: str | None) -> str:
    return rule if part in (None, rule) else f"{rule} ({part})"


def _on_plan_alone(predicate: Callable[[Any], bool], plan: Any, _: Any) -> bool:
    return predicate(plan)
