"""From a stop of a plan to a task of its schedule, and back."""

from collections.abc import Sequence
from dataclasses import replace

from routing.model.plan import Stop
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Mode, Task
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import counted, number


def task_for(
    name: str, stop: Stop | None, needed: float, earliest: float, latest: float | None, modes: Sequence[Mode] = ()
) -> Task:
    """A task that starts when the stop does, and takes as long as `needed` or as the stop does, if that is longer."""
    duration = needed + max(0.0, _overtime(stop, needed))
    return Task(name, duration, earliest=earliest, latest=latest, start=stop.start if stop else None, modes=modes)


def timed_stop(stop: Stop, task: str, verdict: Verdict) -> Stop:
    """The stop with the times of its task in a feasible verdict, and without its lock."""
    return replace(stop, start=(verdict.times or {})[task], end=(verdict.ends or {})[task], locked=False)


def cut_short(vehicle: str, task: str, stop: Stop | None, needed: float) -> list[Finding]:
    """The fault of a stop whose given end leaves less time than `needed`."""
    if (short := -_overtime(stop, needed)) <= 0:
        return []
    message = f"{task} ends {counted(short, 'minute')} too soon: it takes {number(needed)}"
    return [Finding("duration", vehicle, (task,), message, short)]


def _overtime(stop: Stop | None, needed: float) -> float:
    if stop is None or stop.start is None or stop.end is None:
        return 0.0
    extra = stop.end - stop.start - needed
    return extra if abs(extra) > tolerance(stop.end) else 0.0
