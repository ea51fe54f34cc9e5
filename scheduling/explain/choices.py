"""Rules about orders and doors in a conflict: their words, and the changes that loosen them."""

from collections.abc import Callable
from typing import Any

from scheduling.explain.changes import Change, edited
from scheduling.graph.choices import Choice
from scheduling.graph.constraints import ConstraintSystem
from scheduling.model.schedule import Schedule, rule_name
from scheduling.model.sequencing import AtDoor, DoorLag, Gap
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, on_hundredth


def choice_finding(system: ConstraintSystem, choice: Choice, span: Callable[[int], str]) -> Finding:
    """`span` puts ticks into words."""
    rule, tasks = system.schedule.rules[choice.rule], tuple(system.schedule.tasks[node].id for node in choice.tasks)
    gaps = [arc.gap for case in choice.cases for way in case.ways for arc in way]
    if isinstance(rule, AtDoor):
        text = f"{tasks[0]} must be at door {listed(rule.doors, 'or')}" if rule.doors else f"{tasks[0]} has no door"
    elif isinstance(rule, DoorLag):
        time = span(max(gaps)) if min(gaps) == max(gaps) else f"from {span(min(gaps))} to {span(max(gaps))}"
        text = f"{tasks[1]} must wait {time} after {tasks[0]} ends, depending on their doors"
    elif isinstance(rule, Gap):
        text = f"{listed(tasks)} must " + (f"be at least {span(gaps[0])} apart" if gaps[0] else "not overlap")
        text += f" in that order, or {span(gaps[1])} apart in the other" * (gaps[0] != gaps[1])
        text += ", if they are at the same door" * rule.same_door
    else:
        text = f"{listed(tasks[2:])} must start in the same order as {listed(tasks[:2])}"
    return Finding(choice.kind, rule.name, tasks, f"{rule_name(system.schedule, choice.rule)}: {text}")


def shorten_times(schedule: Schedule, index: int, amount: float) -> Change:
    """Of a `Gap` or a `DoorLag`."""
    rule: Any = schedule.rules[index]

    def less(time: float) -> float:
        return max(0.0, on_hundredth(time - amount, 1))

    if isinstance(rule, Gap):
        fields: dict[str, Any] = {"min": less(rule.min), "back": None if rule.back is None else less(rule.back)}
    else:
        fields = {"times": {a: {b: less(time) for b, time in row.items()} for a, row in rule.times.items()}}
    text = f"shorten the times of {rule_name(schedule, index)} by {counted(amount, schedule.unit)}"
    return Change(text, edited(schedule, "rules", index, **fields))


def exempt(schedule: Schedule, index: int, node: int, _: float) -> Change:
    """Take a task out of an `AtDoor` or a `SameOrder`."""
    rule: Any = schedule.rules[index]
    task, name = schedule.tasks[node].id, rule_name(schedule, index)
    if isinstance(rule, AtDoor):
        others = [other for other in rule.tasks if other != task]
        return Change(f"let {task} take any door ({name})", edited(schedule, "rules", index, tasks=others))
    pairs = [pair for pair in rule.pairs if task not in pair]
    return Change(f"let {task} go out of turn ({name})", edited(schedule, "rules", index, pairs=pairs))
