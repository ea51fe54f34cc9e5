"""Times that were rounded for people to read: what they break for certain, and the schedule that they allow."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from scheduling.model.scale import TOLERANCE
from scheduling.model.schedule import Schedule, Task
from scheduling.model.verdict import Finding
from scheduling.model.violations import violations
from scheduling.model.words import counted, moment, number

# How many rounded times enter each kind of violation. Rounding keeps times in order, so it makes no overlap.
_ROUNDED_TIMES = {"window": 1, "delay": 1, "resource": 0, "stock": 0}


class StatedTime(NamedTuple):
    task: str
    start: float
    end: float | None = None


@dataclass(frozen=True)
class RoundedTimes:
    """Each of `times` may be off by `error`. A task that several vehicles share is stated once for each."""

    times: Sequence[StatedTime]
    error: float

    def as_stated(self, schedule: Schedule) -> Schedule:
        def fixed(task: Task, stated: StatedTime) -> Task:
            length = task.duration - 2 * self.error if stated.end is None else stated.end - stated.start
            return replace(task, start=stated.start, duration=max(length, 0.0))

        return self._with_stated_tasks(schedule, fixed)

    def within_error(self, schedule: Schedule) -> Schedule:
        """Each task with the window that its stated start allows. They must have no `faults`."""

        def narrowed(task: Task, stated: StatedTime) -> Task:
            latest = stated.start + self.error if task.latest is None else min(stated.start + self.error, task.latest)
            least = 0.0 if stated.end is None else stated.end - stated.start - 2 * self.error
            earliest = max(task.earliest, min(stated.start - self.error, latest))
            duration = least if least > task.duration + TOLERANCE else task.duration
            return replace(task, earliest=earliest, latest=max(earliest, latest), duration=duration)

        return self._with_stated_tasks(schedule, narrowed)

    def _with_stated_tasks(self, schedule: Schedule, change: Callable[[Task, StatedTime], Task]) -> Schedule:
        stated = self._by_task
        return replace(schedule, tasks=[change(t, stated[t.id]) if t.id in stated else t for t in schedule.tasks])

    def faults(self, schedule: Schedule) -> list[Finding]:
        """What the times break by more than their rounding could explain."""
        found = violations(self.as_stated(schedule), {task: stated.start for task, stated in self._by_task.items()})
        allowed = (_ROUNDED_TIMES.get(finding.kind, 2) * self.error + TOLERANCE for finding in found)
        certain = (f for f, most in zip(found, allowed, strict=True) if f.amount is None or f.amount > most)
        return [*certain, *self._own_faults({task.id: task.duration for task in schedule.tasks})]

    def _own_faults(self, durations: dict[str, float]) -> Iterator[Finding]:
        for task, start, end in self.times:
            first = self._by_task[task]
            if (apart := abs(start - first.start)) > 2 * self.error + TOLERANCE:
                message = f"{task} is to start both at {moment(first.start)} and at {moment(start)}"
                yield Finding("start", None, (task,), message, apart)
            elif end is not None and (short := start + durations.get(task, 0.0) - end) > 2 * self.error + TOLERANCE:
                message = f"{task} ends {counted(short, 'minute')} too soon: it takes {number(durations[task])}"
                yield Finding("duration", None, (task,), message, short)

    @cached_property
    def _by_task(self) -> dict[str, StatedTime]:
        """The longest, where a task is stated more than once."""
        return {time.task: time for time in sorted(self.times, key=lambda time: time.end or time.start)}
