"""Verify times as they stand, on the real numbers. Shares no arithmetic with the code that finds times."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from scheduling.model.door_pool import DoorPool
from scheduling.model.periods import Period
from scheduling.model.scale import TOLERANCE, tolerance
from scheduling.model.schedule import (
    Delay,
    Lag,
    Mode,
    Resource,
    Route,
    SameStart,
    Schedule,
    Stock,
    Task,
    duration_in,
    modes_of,
    rule_name,
)
from scheduling.model.sequence_faults import SequenceVerifier
from scheduling.model.sequencing import Sequencing
from scheduling.model.shifts import ShiftVerifier, shifts_of
from scheduling.model.usage import Change, WorkingHours, demands_on, levels, use_of
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, moment, number, opening_hours


def violations(
    schedule: Schedule,
    starts: Mapping[str, float],
    modes: Mapping[str, str] | None = None,
    skipped: Collection[str] = (),
    breaks: Mapping[str, Sequence[Period]] | None = None,
) -> list[Finding]:
    """All that these starts break. A constraint is passed over if a start, a mode or the `breaks` are missing."""
    verifier = _Verifier(schedule, starts, modes or {}, set(skipped))
    found = [finding for task in schedule.tasks if task.id in starts for finding in verifier.task(task)]
    found += [finding for route in schedule.routes for finding in verifier.route(route)]
    doors = {task: mode.name for task, mode in verifier.modes.items()}
    for index, rule in enumerate(schedule.rules):
        name = rule_name(schedule, index)
        match rule:
            case Lag(price=None):
                found += verifier.lag(rule, name)
            case SameStart(price=None):
                found += verifier.same_start(rule, name)
            case DoorPool():
                found += verifier.doors(rule, name)
            case Resource():
                found += verifier.resource(rule, name)
            case Stock():
                found += verifier.stock(rule, name)
            case Delay():
                found += verifier.delay(rule, name)
            case _ if isinstance(rule, Sequencing):
                found += SequenceVerifier(starts, verifier.ends, doors, schedule.unit).faults(rule, name)
    for shift, route in shifts_of(schedule):
        pauses = None if breaks is None else breaks.get(shift.vehicle, ())
        found += ShiftVerifier(shift, route, starts, verifier.ends, pauses, schedule.unit).faults()
    return found


def _over(value: float, limit: float) -> bool:
    return value - limit > TOLERANCE and value - limit > tolerance(value)


class _Verifier:
    def __init__(
        self, schedule: Schedule, starts: Mapping[str, float], modes: Mapping[str, str], skipped: set[str]
    ) -> None:
        self.unit, self.starts, self.skipped = schedule.unit, starts, skipped
        self.modes: dict[str, Mode] = {}
        self.ends: dict[str, float] = {}
        self.unfinished: set[str] = set()  # in the hours of their resumable resources
        hours = WorkingHours(schedule)
        for task in schedule.tasks:
            possible = [m for m in modes_of(task) if m is None or modes.get(task.id, m.name) == m.name]
            if task.id in starts and len(possible) == 1:
                if (end := hours.end(task, possible[0], starts[task.id])) is None:
                    self.unfinished.add(task.id)
                self.ends[task.id] = starts[task.id] + duration_in(task, possible[0]) if end is None else end
                if possible[0] is not None:
                    self.modes[task.id] = possible[0]

    def span(self, amount: float) -> str:
        return counted(amount, self.unit)

    def starts_at(self, task: str) -> str:
        return f"{task} starts at {moment(self.starts[task])}"

    def task(self, task: Task) -> Iterator[Finding]:
        start = self.starts[task.id]
        for kind, side, limit, later in (
            ("window", "before its earliest start", task.earliest, False),
            ("window", "after its latest start", task.latest, True),
            ("start", "before its given start", task.start, False),
            ("start", "after its given start", task.start, True),
        ):
            if limit is not None and (_over(start, limit) if later else _over(limit, start)):
                amount = abs(start - limit)
                message = f"{self.starts_at(task.id)}, {self.span(amount)} {side} of {moment(limit)}"
                yield Finding(kind, None, (task.id,), message, amount)
        if mode := self.modes.get(task.id):
            yield from self.hours(task.id, mode.open, mode.name, mode.name)

    def hours(self, task: str, periods: Sequence[Period] | None, rule: str | None, name: str) -> Iterator[Finding]:
        start, end = self.starts[task], self.ends[task]
        if periods is None or any(not _over(opens, start) and not _over(end, closes) for opens, closes in periods):
            return
        amount = min((max(0, opens - start) + max(0, end - closes) for opens, closes in periods), default=end - start)
        message = f"{task} runs from {moment(start)} to {moment(end)}, {self.span(amount)} outside the hours of "
        yield Finding("hours", rule, (task,), f"{message}{name}, which is open {opening_hours(periods)}", amount)

    def route(self, route: Route) -> Iterator[Finding]:
        last, drive = "", 0.0
        for position, task in enumerate(route.tasks):
            drive += route.travel[position - 1] if position and route.travel else 0.0
            if task in self.skipped:
                continue
            if last in self.ends and task in self.starts and _over(self.ends[last] + drive, self.starts[task]):
                ready = self.ends[last] + drive
                amount = ready - self.starts[task]
                message = f"{self.starts_at(task)}, {self.span(amount)} before "
                message += f"{route.vehicle} can be there from {last}"
                yield Finding("travel", route.vehicle, (last, task), message, amount)
            last, drive = task, 0.0

    def lag(self, lag: Lag, name: str) -> Iterator[Finding]:
        origin = (self.ends if lag.anchor == "end" else self.starts).get(lag.first)
        if origin is None or lag.then not in self.starts:
            return
        start = self.starts[lag.then]
        for limit, word, bound in ((lag.min, "soon", "least"), (lag.max, "late", "most")):
            if limit is not None and (_over(origin + limit, start) if word == "soon" else _over(start, origin + limit)):
                amount = abs(start - origin - limit)
                message = (
                    f"{name}: {self.starts_at(lag.then)}, {self.span(amount)} too {word}; it must start "
                    f"at {bound} {self.span(limit)} after {lag.first} {lag.anchor}s at {moment(origin)}"
                )
                yield Finding("lag", lag.name, lag.tasks, message, amount)

    def same_start(self, rule: SameStart, name: str) -> Iterator[Finding]:
        tasks = sorted((task for task in rule.tasks if task in self.starts), key=self.starts.__getitem__)
        if tasks and _over(self.starts[tasks[-1]], self.starts[tasks[0]]):
            amount = self.starts[tasks[-1]] - self.starts[tasks[0]]
            message = f"{name}: {listed([self.starts_at(task) for task in tasks])}, {self.span(amount)} apart"
            yield Finding("same_start", rule.name, tuple(tasks), message, amount)

    def delay(self, delay: Delay, name: str) -> Iterator[Finding]:
        if delay.task in self.starts and _over(delay.until, self.starts[delay.task]):
            message = f"{name}: {self.starts_at(delay.task)}, but is held up until {moment(delay.until)}"
            yield Finding("delay", delay.name, delay.tasks, message, delay.until - self.starts[delay.task])

    def resource(self, resource: Resource, name: str) -> Iterator[Finding]:
        demands, changeover = demands_on(resource, self.ends, self.modes), resource.changeover
        for task in (task for task in demands if task in self.unfinished or not resource.resumable):
            yield from self.hours(task, resource.open, resource.name, name)
        for begins, ends, level in use_of(resource, demands, self.starts, self.ends):
            if resource.price is None and _over(level, resource.capacity):
                tasks = [t for t in demands if self.starts[t] <= begins < self.ends[t] + changeover and demands[t] > 0]
                need, short = sum(demands[task] for task in tasks), level - resource.capacity
                message = (
                    f"{name}: from {moment(begins)} to {moment(ends)}, {listed(tasks)} "
                    f"need{'s' * (len(tasks) == 1)} {number(need)}, "
                    f"but the capacity is {number(need - short)}"
                )
                if any(self.ends[task] <= begins for task in tasks):
                    message += f", with a changeover of {self.span(changeover)}"
                    yield Finding("changeover", resource.name, tuple(tasks), message, ends - begins)
                else:
                    yield Finding("resource", resource.name, tuple(tasks), message, short)

    def doors(self, pool: DoorPool, name: str) -> Iterator[Finding]:
        """In the order of their starts, the tasks take the door that has been free longest."""
        tasks = [task for task in pool.tasks if task in self.ends]
        tasks += [task for task, mode in self.modes.items() if name in mode.uses]
        holders = [(-math.inf, "")] * int(pool.capacity)
        for task in sorted(tasks, key=lambda task: (round(self.starts[task], 6), self.ends[task])):
            yield from self.hours(task, pool.open, name, name)
            start, (free, last) = self.starts[task], min(holders)
            if _over(free, start):
                others = [other for _, other in holders]
                message = (
                    f"{name}: {self.starts_at(task)}, but must wait for {listed(others, 'or')} until {moment(free)}"
                )
                yield Finding("resource", name, (*others, task), message, 1.0)
            elif _over(free + pool.changeover, start):
                message = f"{name}: {self.starts_at(task)}, {self.span(max(0, start - free))} after {last} ends, "
                message += f"but the changeover takes {number(pool.changeover)}"
                yield Finding("changeover", name, (last, task), message, free + pool.changeover - start)
            holders[holders.index((free, last))] = max((free, last), (self.ends[task], task))

    def stock(self, stock: Stock, name: str) -> Iterator[Finding]:
        changes: list[Change] = []
        for amounts, sign, when in ((stock.fills, 1, stock.fill_at), (stock.empties, -1, stock.empty_at)):
            times = self.ends if when == "end" else self.starts
            if any(task not in times and task not in self.skipped for task in amounts):
                return
            changes += [(times[task], task, sign * amount) for task, amount in amounts.items() if task in times]
        for begins, _, level in levels(changes, stock.initial):
            if _over(stock.minimum, level):
                amount, limit = stock.minimum - level, f"under the minimum of {number(stock.minimum)}"
            elif stock.capacity is not None and _over(level, stock.capacity):
                amount, limit = level - stock.capacity, f"over the capacity of {number(stock.capacity)}"
            else:
                continue
            tasks = [task for time, task, _ in changes if abs(time - begins) <= tolerance(time)]
            message = f"{name}: at {moment(begins)}, {listed(tasks)} leaves the level at {number(level)}, "
            yield Finding("stock", stock.name, tuple(tasks), f"{message}{number(amount)} {limit}", amount)
