"""The timing engine's front door: does the day work, and does it still if these tasks are late?"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from scheduling.check import check_schedule
from scheduling.cpsat import Effort
from scheduling.extras import NO_EXTRAS, Extras
from scheduling.records import suggestion
from scheduling.rounded import RoundedTimes
from scheduling.scale import tolerance
from scheduling.schedule import Delay, Schedule, Task
from scheduling.verdict import Verdict
from scheduling.words import counted, listed


@dataclass(frozen=True)
class Question:
    effort: Effort
    explain: bool = True
    delays: Mapping[str, float] = field(default_factory=dict)
    extras: Extras = NO_EXTRAS
    rounded: RoundedTimes | None = None  # that a plan's times must keep to


class UnknownTaskError(ValueError):
    pass


def answer(schedule: Schedule, question: Question) -> Verdict:
    """The verdict on a schedule that a user wrote. Starts for all of its tasks are a plan that may slip."""
    planned = all(task.start is not None or task.optional for task in schedule.tasks)
    verdict = check_schedule(schedule, question.effort, question.explain, planned, extras=question.extras)
    verdict = with_delays(schedule, verdict, question, planned)
    if verdict.times is None:
        return verdict
    return replace(verdict, _fill_in=partial(with_times, schedule, verdict.times, verdict.modes))


def with_delays(schedule: Schedule, on_time: Verdict, question: Question, planned: bool) -> Verdict:
    """Hold each task up for its delay after its start in the verdict `on_time`, and check again.

    The order at resources may change. A given start may move later if its task is delayed, or if it is
    only `planned`.
    """
    delays, times = question.delays, on_time.times
    known = {task.id for task in schedule.tasks} if delays else set()
    for task in sorted(delays.keys() - known):
        raise UnknownTaskError(f"there is no task {task!r} to delay{suggestion(task, known)}")
    if not delays or times is None:
        return on_time
    tasks = [_movable(task) if planned or task.id in delays else task for task in schedule.tasks]
    held = [Delay(task, times[task] + delay) for task, delay in delays.items() if task in times]
    delayed = replace(schedule, tasks=tasks, rules=[*schedule.rules, *held])
    verdict = check_schedule(delayed, question.effort, question.explain, extras=question.extras)
    premise = listed([f"{task} {counted(delay, schedule.unit)} late" for task, delay in delays.items()])
    if verdict.times is None:
        outcome = "the day no longer works" if verdict.status == "infeasible" else "there is no answer"
        return replace(verdict, summary=f"With {premise}, {outcome}. {verdict.summary}")
    others = ((task, time) for task, time in verdict.times.items() if task not in delays)
    moved = [task for task, time in others if abs(time - times.get(task, time)) > tolerance(time)]
    effect = f"This moves {listed(moved)}." if moved else "Nothing else moves."
    return replace(verdict, summary=f"With {premise}, the day still works. {effect} {verdict.summary}")


def _movable(task: Task) -> Task:
    if task.start is None:
        return task
    earliest = task.start if task.latest is None else min(task.start, task.latest)
    return replace(task, earliest=earliest, start=None, optional=False)


def with_times(schedule: Schedule, times: Mapping[str, float], modes: Mapping[str, str]) -> Schedule:
    tasks = [replace(task, start=times.get(task.id), mode=modes.get(task.id)) for task in schedule.tasks]
    return replace(schedule, tasks=tasks)
