"""Named doors as resources of a schedule. Alike doors are one pool, unless a task is at one of them for certain."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from routing.kinds.crossdock.dock import Door
from routing.kinds.crossdock.door_uses import DoorUse, door_wanted, misfits, no_door
from scheduling.model.door_pool import DoorPool
from scheduling.model.schedule import Mode
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import listed

Pool = tuple[int, ...]  # the numbers of its doors


class NamedDoors:
    def __init__(self, doors: Sequence[Door], uses: Collection[DoorUse], told_apart: bool = False) -> None:
        """If rules tell doors apart, each task has a mode for each door that it may take, named by its id."""
        self._doors, self._told_apart = dict(enumerate(doors, 1)), told_apart
        self.faults = [fault for use in uses for fault in self._faults(use)]
        allowed = {use.task: self._allowed(use) for use in uses}
        certain = {numbers[0] for numbers in allowed.values() if len(numbers) == 1}
        pools = self._pools(self._doors if told_apart else certain)
        self._choices = {task: list(dict.fromkeys(map(pools.__getitem__, own))) for task, own in allowed.items()}
        users = defaultdict[Pool, dict[str, str]](dict)
        for use in uses:
            named = use.door or use.booked or any(door.id in use.skills for door in doors)
            wanted = "" if named else door_wanted(use, doors)
            for pool in self._choices[use.task]:
                users[pool][use.task] = wanted
        resources = {pool: self._resource(pool, users[pool]) for pool in sorted(users)}
        self.resources = list(resources.values())
        names = {pool: one.name or "" for pool, one in resources.items()}
        modes = {p: Mode(self._doors[p[0]].id if told_apart else name, uses={name: 1}) for p, name in names.items()}
        self._named = {mode.name: pool for pool, mode in modes.items()}
        self.modes = {
            task: [modes[pool] for pool in own] for task, own in self._choices.items() if told_apart or own[1:]
        }

    def numbers(self, verdict: Verdict) -> dict[str, int]:
        """A door for each task of a feasible verdict: in its pool, the one that has been free longest."""
        times, ends = verdict.times or {}, verdict.ends or {}
        numbers, free = {}, dict.fromkeys(self._doors, -math.inf)
        for task in sorted(self._choices, key=lambda task: (round(times[task], 6), ends[task])):
            pool = self._named[verdict.modes[task]] if task in self.modes else self._choices[task][0]
            numbers[task] = min(pool, key=free.__getitem__)
            free[numbers[task]] = ends[task]
        return numbers

    def _allowed(self, use: DoorUse) -> list[int]:
        if use.door is not None:
            return [use.door] if use.door in self._doors else []
        return [number for number, door in self._doors.items() if use.may_take(door)]

    def _pools(self, singled_out: Collection[int]) -> dict[int, Pool]:
        alike = defaultdict[object, list[int]](list)
        for number, door in self._doors.items():
            traits = frozenset(door.ops), frozenset(door.skills), door.open, door.changeover
            alike[number if number in singled_out else traits].append(number)
        return {number: tuple(numbers) for numbers in alike.values() for number in numbers}

    def _resource(self, pool: Pool, wanted: dict[str, str]) -> DoorPool:
        door, ids = self._doors[pool[0]], [self._doors[number].id for number in pool]
        name = f"door{'s' * (len(ids) > 1)} {listed(ids)}"
        tasks = [task for task in wanted if len(self._choices[task]) == 1 and not self._told_apart]
        return DoorPool(name, len(ids), tasks, open=door.open, doors=ids, changeover=door.changeover, wanted=wanted)

    def _faults(self, use: DoorUse) -> Iterator[Finding]:
        if use.door is None:
            causes = [] if any(map(use.may_take, self._doors.values())) else [no_door(use, self._doors.values())]
        elif door := self._doors.get(use.door):
            causes = [f"is at door {door.id}, {cause}" for cause in misfits(use, door)]
        else:
            causes = [f"is at door {use.door}, but the doors are numbered 1 to {len(self._doors)}"]
        name = self._doors[use.door].id if use.door is not None and use.door in self._doors else None
        return (Finding("door", name and f"door {name}", (use.task,), f"{use.task} {cause}") for cause in causes)
