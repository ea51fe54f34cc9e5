"""Which tasks use a resource, when they can work, and how much of it they need over time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from scheduling.model.periods import Period, end_of_work, merged, shared
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Mode, Resource, Schedule, Task, duration_in

Change = tuple[float, str, float]  # when, by which task, by how much


class WorkingHours:
    """Of the tasks that stop while a resumable resource is closed."""

    def __init__(self, schedule: Schedule) -> None:
        self._resources = [rule for rule in schedule.rules if isinstance(rule, Resource) and rule.resumable]
        self._by_task = defaultdict[str, list[Resource]](list)
        for resource in self._resources:
            for task in resource.tasks:
                self._by_task[task].append(resource)

    def of(self, task: Task, mode: Mode | None) -> list[Period] | None:
        """None for a task that never stops."""
        if not self._resources:
            return None
        periods = None
        for resource in (
            *self._by_task.get(task.id, ()),
            *(r for r in self._resources if mode and r.name in mode.uses),
        ):
            periods = merged(resource.open or ()) if periods is None else shared(resource.open or (), periods)
        return periods

    def end(self, task: Task, mode: Mode | None, start: float) -> float | None:
        """None if it cannot be done from that start."""
        periods, work = self.of(task, mode), duration_in(task, mode)
        return start + work if periods is None else end_of_work(periods, start, work)


def demands_on(resource: Resource, ends: Mapping[str, float], modes: Mapping[str, Mode]) -> dict[str, float]:
    """By task, for those that have `ends`."""
    demands = {task: resource.demands.get(task, 1.0) for task in resource.tasks if task in ends}
    name = resource.name or ""
    return demands | {task: mode.uses[name] for task, mode in modes.items() if name in mode.uses}


def use_of(
    resource: Resource, demands: Mapping[str, float], starts: Mapping[str, float], ends: Mapping[str, float]
) -> Iterator[tuple[float, float, float]]:
    """From when to when how much is needed, beyond the extra capacity of that time."""
    changes: list[Change] = []
    for task, demand in demands.items():
        changes += [(starts[task], task, demand), (ends[task] + resource.changeover, task, -demand)]
    for opens, closes, amount in resource.extra:
        changes += [(opens, "", -amount), (closes, "", amount)]
    return levels(changes, 0.0)


def levels(changes: list[Change], level: float) -> Iterator[tuple[float, float, float]]:
    """From when to when each level holds. One that lasts no longer than the tolerance does not count."""
    for (time, _, amount), (following, *_) in pairwise([*sorted(changes), (math.inf, "", 0.0)]):
        level += amount
        if following == math.inf or following - time > tolerance(following):
            yield time, following, level
