"""A driver's shift on a route: what is owed, and what given times break, on the real numbers."""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from scheduling.model.breaks import Break
from scheduling.model.periods import Period
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Route, Schedule, Shift
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, moment, number


def shifts_of(schedule: Schedule) -> list[tuple[Shift, Route]]:
    routes = {route.vehicle: route for route in schedule.routes}
    return [(rule, routes[rule.vehicle]) for rule in schedule.rules if isinstance(rule, Shift)]


def open_shifts(schedule: Schedule) -> list[Shift]:
    """Those of which the leaving or the ending is not given."""
    shifts = shifts_of(schedule)
    unknown = {task.id for task in schedule.tasks if task.start is None} if shifts else set()
    return [shift for shift, route in shifts if route.tasks[0] in unknown or route.tasks[-1] in unknown]


def has_open_price(schedule: Schedule) -> bool:
    """Whether what the shifts cost depends on times that are not given."""
    return any(shift.time_cost for shift in open_shifts(schedule))


def shifts_cost(schedule: Schedule, starts: Mapping[str, float]) -> float:
    return sum(s.time_cost * (starts[route.tasks[-1]] - starts[route.tasks[0]]) for s, route in shifts_of(schedule))


def without_taken(schedule: Schedule) -> Schedule:
    rules = [replace(rule, taken=()) if isinstance(rule, Shift) else rule for rule in schedule.rules]
    return replace(schedule, rules=rules)


def driver_of(shift: Shift) -> str:
    return shift.name or shift.vehicle


def serves(pause: Break, owed: Break) -> bool:
    """Whether a pause is that break, wherever in its own window it starts."""
    in_window = not (_over(owed.earliest, pause.earliest) or _over(pause.latest, owed.latest))
    return in_window and lasts(pause, owed.duration)


def lasts(pause: Break, duration: float) -> bool:
    return not _over(pause.earliest + duration, pause.earliest + pause.duration)


def as_break(start: float, end: float) -> Break:
    return Break(end - start, earliest=start, latest=start)


def owed_in_words(shift: Shift, owed: Break, unit: str) -> str:
    return f"{driver_of(shift)} is owed a break of {counted(owed.duration, unit)} starting {window_in_words(owed)}"


def window_in_words(pause: Break) -> str:
    first, last = moment(pause.earliest), moment(pause.latest)
    return f"at {first}" if first == last else f"between {first} and {last}"


def added_breaks(schedule: Schedule, breaks: Mapping[str, Sequence[Period]]) -> str:
    """A sentence on the `breaks` that were not given, for the routes on which some time was."""
    timed, added = {task.id for task in schedule.tasks if task.start is not None} if breaks else set(), []
    for shift, route in shifts_of(schedule) if breaks else ():
        if len(own := breaks[shift.vehicle]) > len(shift.taken) and (shift.taken or not timed.isdisjoint(route.tasks)):
            new = (start for start, _ in own if not any(p.earliest <= start <= p.latest for p in shift.taken))
            added += [f"{driver_of(shift)} at {moment(start)}" for start in new]
    return f" It adds {counted(len(added), 'break')}: {listed(added)}." if added else ""


def _over(value: float, limit: float) -> bool:
    return value - limit > tolerance(value)


class ShiftVerifier:
    """Given all times and `pauses`, it finds all faults. Without `pauses`, those that no further pause could mend."""

    def __init__(
        self,
        shift: Shift,
        route: Route,
        starts: Mapping[str, float],
        ends: Mapping[str, float],
        pauses: Sequence[Period] | None,
        unit: str,
    ) -> None:
        self._shift, self._route, self._starts, self._ends, self._unit = shift, route, starts, ends, unit
        self._who, self._complete = driver_of(shift), pauses is not None
        fixed = ((p.earliest, p.earliest + p.duration) for p in shift.taken if p.earliest == p.latest)
        self._pauses = sorted(fixed if pauses is None else pauses)
        self._driven = 0.0

    def faults(self) -> list[Finding]:
        found = list(self._misplaced()) or list(self._drives())
        first, last = self._route.tasks[0], self._route.tasks[-1]
        if first in self._starts and last in self._starts:
            found += self._whole(self._starts[first], self._starts[last])
        return found

    def _fault(self, kind: str, tasks: tuple[str, ...], message: str, amount: float | None = None) -> Finding:
        return Finding(kind, self._who, tasks, message, amount)

    def _misplaced(self) -> Iterator[Finding]:
        tasks, busy_until = self._route.tasks, -math.inf
        for start, end in self._pauses:
            text = f"the break of {self._who} from {moment(start)} to {moment(end)}"
            if _over(busy_until, start):
                yield self._fault("break", (), f"{text} overlaps its previous one", busy_until - start)
            busy_until = max(busy_until, end)
            for task in (task for task in tasks if task in self._ends):
                before = math.inf if task == tasks[0] else end - self._starts[task]
                after = math.inf if task == tasks[-1] else self._ends[task] - start
                if (amount := min(before, after)) > tolerance(end):
                    cause = f"overlaps {task}, from {moment(self._starts[task])} to {moment(self._ends[task])}"
                    if task == tasks[0]:
                        cause = f"starts before it leaves, at {moment(self._ends[task])}"
                    elif task == tasks[-1]:
                        cause = f"lasts beyond its end, at {moment(self._starts[task])}"
                    yield self._fault("break", (task,), f"{text} {cause}", amount)

    def _drives(self) -> Iterator[Finding]:
        """From each timed task to the next."""
        pauses, last, drive = deque(self._pauses), None, 0.0
        for position, task in enumerate(self._route.tasks):
            drive += self._route.travel[position - 1] if position and self._route.travel else 0.0
            if task not in self._ends:
                continue
            own = []
            while pauses and not _over(pauses[0][1], self._starts[task]):
                own.append(pauses.popleft())
            if last is not None:
                yield from self._gap(last, task, drive, own)
            last, drive = task, 0.0

    def _gap(self, last: str, task: str, drive: float, pauses: list[Period]) -> Iterator[Finding]:
        """The driver drives as far as allowed before each pause, and prepares as soon as there is time for it."""
        rest = self._shift.rest if self._complete else None
        most, now = rest.after if rest else math.inf, self._ends[last]
        preparation, error = self._shift.preparations.get(task, 0.0), tolerance(self._starts[task])
        for start, end in pauses:
            part = max(0.0, min(drive, start - now, most + error / 2 - self._driven))
            drive -= part
            if start - now - part >= preparation + drive - error and drive <= error:
                drive = preparation = 0.0
            rested = rest and end - start >= rest.duration - error
            self._driven, now = 0.0 if rested else self._driven + part, end
        self._driven += drive
        if (pauses or preparation) and (short := now + drive + preparation - self._starts[task]) > error:
            causes = ["its break"] * bool(pauses) + [
                "a preparation in one piece" if pauses else "the preparation"
            ] * bool(preparation)
            message = f"{task} starts at {moment(self._starts[task])}, {counted(short, self._unit)} before "
            message += f"{self._who} can be ready after {last}, with {' and '.join(causes)}"
            yield self._fault("travel", (last, task), message, short)
        if self._driven > most + error:
            message = f"{self._who} drives {counted(self._driven, self._unit)} without a rest by {task}, "
            yield self._fault("rest", (task,), f"{message}but may at most {number(most)}", self._driven - most)

    def _whole(self, leaves: float, ends: float) -> Iterator[Finding]:
        shift, tasks = self._shift, (self._route.tasks[0], self._route.tasks[-1])
        if shift.max_duration is not None and _over(ends, leaves + shift.max_duration):
            over = ends - leaves - shift.max_duration
            message = f"{self._who} is on duty from {moment(leaves)} to {moment(ends)}, "
            message += f"{counted(over, self._unit)} longer than its limit of {number(shift.max_duration)}"
            yield self._fault("shift", tasks, message, over)
        taken = [as_break(*pause) for pause in self._pauses] if self._complete and shift.breaks else []
        for owed in shift.breaks if self._complete else ():
            excused = not _over(ends, owed.latest) or not _over(owed.earliest + owed.duration, leaves)
            if not (excused or any(serves(pause, owed) for pause in taken)):
                yield self._fault("break", tasks, f"{owed_in_words(shift, owed, self._unit)}, but takes none")
