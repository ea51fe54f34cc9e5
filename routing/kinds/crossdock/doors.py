"""A count of doors as resources of a schedule, and door numbers in a plan."""

import re
import sys
from collections.abc import Collection, Iterator
from typing import NamedTuple

from routing.kinds.crossdock.dock import DOOR_OPS, Doors
from routing.kinds.crossdock.door_uses import DoorUse
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Mode, Resource
from scheduling.model.verdict import Finding, Verdict


class DoorGroup(NamedTuple):
    """Doors that serve the same tasks."""

    name: str
    numbers: range | None  # None for unlimited doors
    tasks: dict[str, int | None]  # with the door that the plan gives


class CountedDoors:
    """Doors that are all alike, or alike but for being inbound or outbound."""

    def __init__(self, doors: Doors, uses: Collection[DoorUse], told_apart: bool = False) -> None:
        """If rules tell doors apart, each task has a mode for each door that it may take, named by its number."""
        self._groups = _groups(doors, uses)
        self.faults = [fault for group in self._groups for fault in _faults(group)]
        if told_apart and doors.inbound is not None:
            self._groups[1] = _renumbered(self._groups[1], doors.inbound + 1)
        self.resources: list[Resource] = []
        self.modes: dict[str, list[Mode]] = {}  # by task
        for resources, modes in map(_rules_by_door if told_apart else _rules, self._groups):
            self.resources += resources
            self.modes |= modes

    def numbers(self, verdict: Verdict) -> dict[str, int]:
        """A door for each task of a feasible verdict."""
        return {task: door for group in self._groups for task, door in _numbers(group, verdict).items()}


def _groups(doors: Doors, uses: Collection[DoorUse]) -> list[DoorGroup]:
    unloads, reloads = ({use.task: use.door for use in uses if use.op == op} for op in DOOR_OPS)
    if doors.inbound is None or doors.outbound is None:
        return [DoorGroup("doors", None if doors.shared is None else range(1, doors.shared + 1), unloads | reloads)]
    # Plans from elsewhere may count the outbound doors from 1 too.
    given = [door for door in reloads.values() if door is not None]
    first = 1 if given and min(given) <= doors.inbound and max(given) <= doors.outbound else doors.inbound + 1
    return [
        DoorGroup("inbound doors", range(1, doors.inbound + 1), unloads),
        DoorGroup("outbound doors", range(first, first + doors.outbound), reloads),
    ]


def _faults(group: DoorGroup) -> Iterator[Finding]:
    for task, door in group.tasks.items():
        if group.numbers is not None and not group.numbers:
            yield Finding("resource", group.name, (task,), f"{task} needs a door, but there are no {group.name}", 1)
        elif door is not None and door not in (group.numbers or range(1, sys.maxsize)):
            known = f"{group.numbers[0]} to {group.numbers[-1]}" if group.numbers else "from 1"
            message = f"{task} is at door {door}, but the {group.name} are numbered {known}"
            yield Finding("door", group.name, (task,), message)


def _rules(group: DoorGroup) -> tuple[list[Resource], dict[str, list[Mode]]]:
    """The resources of a group, and the alternatives of the tasks that must fit around given doors."""
    given = sorted({door for door in group.tasks.values() if door is not None})
    undecided = [task for task, door in group.tasks.items() if door is None]
    settled = group.numbers is None or (given and not undecided and all(door in group.numbers for door in given))
    rules = [] if settled else [Resource(group.name, len(group.numbers or ()), list(group.tasks))]
    choices = _choices(group) if given and undecided else []
    for door in sorted({*given, *choices}):
        rules.append(Resource(_door_name(group, door), 1, [task for task, at in group.tasks.items() if at == door]))
    modes = [Mode(str(door), uses={_door_name(group, door): 1}) for door in choices]
    return rules, dict.fromkeys(undecided, modes)


def _rules_by_door(group: DoorGroup) -> tuple[list[Resource], dict[str, list[Mode]]]:
    names = {door: _door_name(group, door) for door in group.numbers or ()}
    modes = {door: Mode(str(door), uses={name: 1}) for door, name in names.items()}
    together = [Resource(group.name, len(names), list(group.tasks))] if None in group.tasks.values() else []
    by_task = {task: [modes[door]] if door in modes else list(modes.values()) for task, door in group.tasks.items()}
    return [*together, *map(Resource, names.values())], by_task


def _renumbered(group: DoorGroup, first: int) -> DoorGroup:
    assert group.numbers is not None
    tasks = {task: door and door + first - group.numbers.start for task, door in group.tasks.items()}
    return DoorGroup(group.name, range(first, first + len(group.numbers)), tasks)


def _numbers(group: DoorGroup, verdict: Verdict) -> dict[str, int]:
    times, ends = verdict.times or {}, verdict.ends or {}
    numbers = {task: int(verdict.modes[task]) for task in group.tasks if task in verdict.modes}
    numbers |= {task: door for task, door in group.tasks.items() if door is not None}
    first = max(numbers.values(), default=0) + 1 if group.numbers is None else group.numbers.start
    if not numbers:
        numbers = {task: first + unit for unit, tasks in enumerate(verdict.order.get(group.name, [])) for task in tasks}
    free: list[float] = []  # unlimited doors, and tasks that take no time, go to the lowest free door
    for task in sorted(group.tasks.keys() - numbers, key=lambda task: (times[task], task)):
        start = times[task]
        unit = next((unit for unit, time in enumerate(free) if time <= start + tolerance(start)), len(free))
        free[unit : unit + 1] = [ends[task]]
        numbers[task] = first + unit
    return numbers


def is_door(resource: str) -> bool:
    """Whether a resource stands for counted doors. Named doors are each a `DoorPool`."""
    return re.fullmatch(r"(inbound |outbound )?door(s| -?\d+)", resource) is not None


def _choices(group: DoorGroup) -> list[int]:
    """The given doors, and as many others as could be of use."""
    if group.numbers is None:
        return []
    given = (door for door in group.tasks.values() if door is not None and door in group.numbers)
    return sorted({*given, *group.numbers[: len(group.tasks)]})


def _door_name(group: DoorGroup, door: int) -> str:
    return f"{group.name.removesuffix('s')} {door}"
