"""A schedule in whole ticks, taken apart into the small constraints that a conflict is made of.

Tasks are numbered as in the schedule. A same-start rule gets one more node, which its tasks all meet.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple

from scheduling.graph.choices import Choice, ChoiceBuilder
from scheduling.model.door_pool import DoorPool
from scheduling.model.periods import Period, ways_to_work
from scheduling.model.records import LARGEST
from scheduling.model.scale import Scale
from scheduling.model.schedule import (
    Delay,
    Lag,
    Mode,
    Resource,
    SameStart,
    Schedule,
    Shift,
    Stock,
    Tariff,
    Task,
    duration_in,
    modes_of,
)
from scheduling.model.sequencing import Sequencing, times_in
from scheduling.model.shifts import lasts, serves
from scheduling.model.usage import WorkingHours

NO_RULE = -1
Periods = tuple[tuple[int, int], ...]


class Bound(NamedTuple):
    """`low <= start(task) <= high`."""

    kind: str  # earliest, latest, start or delay
    rule: int
    task: int
    low: int | None = None
    high: int | None = None


class Arc(NamedTuple):
    """`target` is at least `gap` after `source`; in a same-start rule, exactly."""

    kind: str  # travel, min_lag, max_lag, same_start, preparation, or shift: its longest duration
    rule: int  # for travel, the route
    source: int
    target: int
    gap: int
    from_end: bool = False  # measured from the end of `source`
    to_end: bool = False  # measured to the end of `target`


class Claim(NamedTuple):
    """The part that `task` plays in a rule which takes more than a precedence graph to decide."""

    kind: str  # resource, hours, overflow or shortage
    rule: int  # NO_RULE for the hours of the task's own modes
    task: int


class Owed(NamedTuple):
    """A pause of a shift that starts from `low` to `high` or, for a rest, after at most `high` of driving."""

    kind: str  # break, taken or rest
    rule: int
    number: int  # among the shift's pauses of that kind
    duration: int
    low: int
    high: int  # without leniency


Constraint = Bound | Arc | Claim | Owed | Choice


class Option(NamedTuple):
    """One of a task's alternatives: a mode, the closures that it spans, or skipping the task."""

    duration: int
    mode: Mode | None = None
    skip: bool = False
    starts: Period | None = None  # of a task that may stop and resume: those for which it takes this long


class ScaledResource(NamedTuple):
    """A resource in whole units. Temporary capacity is included, and blocked outside its period."""

    capacity: int
    unit: int  # what a demand of 1 comes to
    extra: list[tuple[int, int, int]]
    demands: dict[int, list[int]]  # by task, one for each of its options
    changeover: int = 0  # for which each task holds it after its end
    of_doors: bool = False  # then even a task that takes no time needs a free unit


class ScaledStock(NamedTuple):
    """A stock in whole units, counted from its initial level."""

    lowest: int
    highest: int | None
    changes: list[tuple[int, bool, int]]  # task, whether at its end, signed amount


class Course(NamedTuple):
    """The route of a shift. Gap `i` lies between its tasks `i` and `i + 1`."""

    route: int
    nodes: list[int]
    driven: list[int]  # before each task
    preparations: list[int]  # by gap
    arcs: list[Arc]  # its drives and preparations, which hold wherever one of its pauses is owed
    may_slip: list[int | None]  # for each pause that is taken, the latest start of the breaks that it serves


class ConstraintSystem:
    """A schedule in whole ticks: each node's options, its resources and stocks by rule, and all its constraints."""

    def __init__(self, schedule: Schedule, other_times: Sequence[float] = ()) -> None:
        self.schedule, self._times = schedule, {*_times(schedule), *other_times}
        self.scale = Scale.fitting(self._times)
        self.index = {task.id: node for node, task in enumerate(schedule.tasks)}
        self._working_hours = WorkingHours(schedule)
        self.options = [self._options(task) for task in schedule.tasks]
        # What is left of a task's window when `earliest` is not blamed: the format's default.
        self.floor = [self.scale.down(task.earliest) if task.earliest < 0 else 0 for task in schedule.tasks]
        self.resources: dict[int, ScaledResource] = {}
        self.stocks: dict[int, ScaledStock] = {}
        self.courses: dict[int, Course] = {}
        self.constraints: list[Constraint] = [*self._windows(), *self._travel(), *self._rules()]

    def optional(self, node: int) -> bool:
        return self.options[node][-1].skip

    def hours(self, claim: Claim, option: int) -> Periods | None:
        """The periods that an hours claim leaves to its task in this option; None if it does not apply."""
        chosen = self.options[claim.task][option]
        if claim.rule == NO_RULE:
            periods = chosen.mode.open if chosen.mode else None
        else:
            resource = self.schedule.rules[claim.rule]
            assert isinstance(resource, Resource)
            periods = resource.open if self.resources[claim.rule].demands[claim.task][option] >= 0 else None
            if periods is not None and resource.resumable:
                if chosen.starts is None:
                    return ()
                return ((self.scale.down(chosen.starts[0]), self.scale.up(chosen.starts[1]) + chosen.duration),)
        return None if periods is None else tuple(sorted(self._period(period) for period in periods))

    @cached_property
    def time_gcd(self) -> int:
        """The most ticks that divide every time in the schedule."""
        return (self.scale.exact and math.gcd(*map(self.scale.down, self._times))) or 1

    @cached_property
    def reach(self) -> float:
        """A time that no useful change to the schedule exceeds."""
        return min(sum(map(abs, _times(self.schedule))) + 1, LARGEST / 4)

    def _period(self, period: Period) -> tuple[int, int]:
        return self.scale.down(period[0]), self.scale.up(period[1])

    def _options(self, task: Task) -> list[Option]:
        options = []
        for mode in modes_of(task):
            periods, work = self._working_hours.of(task, mode), duration_in(task, mode)
            ways = ways_to_work(periods, work) if periods else ()
            own = [Option(self.scale.down(duration), mode, starts=starts) for duration, starts in ways]
            options += own or [Option(self.scale.down(work), mode)]
        return [*options, Option(0, skip=True)] if task.optional and task.start is None else options

    def _windows(self) -> Iterator[Constraint]:
        down, up = self.scale.down, self.scale.up
        for node, task in enumerate(self.schedule.tasks):
            if task.earliest > 0:
                yield Bound("earliest", NO_RULE, node, low=down(task.earliest))
            if task.latest is not None:
                yield Bound("latest", NO_RULE, node, high=up(task.latest))
            if task.start is not None:
                yield Bound("start", NO_RULE, node, down(task.start), up(task.start))
            if any(mode.open is not None for mode in task.modes):
                yield Claim("hours", NO_RULE, node)

    def _travel(self) -> Iterator[Constraint]:
        return (arc for arcs in self._drives for arc in arcs)

    @cached_property
    def _drives(self) -> list[list[Arc]]:
        def drives(number: int, tasks: Sequence[str], travel: Sequence[float]) -> Iterator[Arc]:
            for (source, target), time in zip_longest(pairwise(tasks), travel, fillvalue=0):  # type: ignore[misc]
                yield Arc("travel", number, self.index[source], self.index[target], self.scale.down(time), True)

        return [list(drives(number, route.tasks, route.travel)) for number, route in enumerate(self.schedule.routes)]

    def _rules(self) -> Iterator[Constraint]:
        for number, rule in enumerate(self.schedule.rules):
            match rule:
                case Lag(price=None):
                    yield from self._lag(number, rule)
                case SameStart(price=None):
                    yield from self._same_start(number, rule)
                case Resource():
                    yield from self._resource(number, rule)
                case Stock():
                    yield from self._stock(number, rule)
                case Delay():
                    yield Bound("delay", number, self.index[rule.task], low=self.scale.down(rule.until))
                case Shift():
                    yield from self._shift(number, rule)
                    yield from self._pauses(number, rule)
                case _ if isinstance(rule, Sequencing):
                    yield from ChoiceBuilder(self.index, self._doors, self.scale.down).choices(number, rule)

    def _doors(self, node: int) -> list[str]:
        return [option.mode.name for option in self.options[node] if option.mode]

    def _shift(self, number: int, shift: Shift) -> Iterator[Constraint]:
        down, up = self.scale.down, self.scale.up
        index, route = next(pair for pair in enumerate(self.schedule.routes) if pair[1].vehicle == shift.vehicle)
        nodes, drives = [self.index[task] for task in route.tasks], self._drives[index]
        times = [down(shift.preparations.get(task, 0.0)) for task in route.tasks[1:]]
        prepared = ((drive, time) for drive, time in zip(drives, times, strict=True) if time)
        arcs = [drive._replace(kind="preparation", rule=number, gap=drive.gap + time) for drive, time in prepared]
        slips = [min((up(b.latest) for b in shift.breaks if serves(p, b)), default=None) for p in shift.taken]
        driven = list(accumulate((drive.gap for drive in drives), initial=0))
        self.courses[number] = Course(index, nodes, driven, times, drives + arcs, slips)
        yield from arcs
        if shift.max_duration is not None:
            yield Arc("shift", number, nodes[-1], nodes[0], -up(shift.max_duration))

    def _pauses(self, number: int, shift: Shift) -> Iterator[Constraint]:
        down, rest = self.scale.down, shift.rest
        for kind, pauses in (("taken", shift.taken), ("break", shift.breaks)):
            for index, pause in enumerate(pauses):
                if kind == "taken" or not any(serves(taken, pause) for taken in shift.taken):
                    yield Owed(kind, number, index, down(pause.duration), down(pause.earliest), down(pause.latest))
        if rest and self.courses[number].driven[-1] > self.scale.up(rest.after):
            # A given pause that is short of a rest only by float noise counts as one.
            long_enough = [pause.duration for pause in shift.taken if lasts(pause, rest.duration)]
            yield Owed("rest", number, 0, down(min([rest.duration, *long_enough])), 0, down(rest.after))

    def _lag(self, number: int, lag: Lag) -> Iterator[Constraint]:
        first, then, at_end = self.index[lag.first], self.index[lag.then], lag.anchor == "end"
        if lag.min is not None:
            gap = self.scale.down(lag.min) if lag.min >= 0 else -self.scale.up(-lag.min)
            yield Arc("min_lag", number, first, then, gap, from_end=at_end)
        if lag.max is not None:
            yield Arc("max_lag", number, then, first, -self.scale.up(lag.max), to_end=at_end)

    def _same_start(self, number: int, rule: SameStart) -> Iterator[Constraint]:
        members = [self.index[task] for task in rule.tasks]
        self.options.append([Option(0)])
        self.floor.append(min((self.floor[member] for member in members), default=0))
        for member in members:
            yield Arc("same_start", number, member, len(self.options) - 1, 0)

    def _resource(self, number: int, resource: Resource) -> Iterator[Constraint]:
        demands = self._demands(resource)
        amounts = [amount for row in demands.values() for amount in row if amount is not None]
        scale = Scale.fitting([resource.capacity, *amounts, *(amount for *_, amount in resource.extra)])
        extra = [(*self._period((opens, closes)), scale.down(amount)) for opens, closes, amount in resource.extra]
        self.resources[number] = ScaledResource(
            capacity=scale.up(resource.capacity) + sum(amount for *_, amount in extra),
            unit=scale.per_unit,
            extra=extra,
            # An option that has nothing to do with the resource, not even with its hours, is marked -1.
            demands={node: [-1 if a is None else scale.down(a) for a in row] for node, row in demands.items()},
            changeover=self.scale.down(resource.changeover),
            of_doors=isinstance(resource, DoorPool),
        )
        for node in demands:
            if resource.price is None:
                yield Claim("resource", number, node)
            if resource.open is not None:
                yield Claim("hours", number, node)

    def _demands(self, resource: Resource) -> dict[int, list[float | None]]:
        listed = {self.index[task]: resource.demands.get(task, 1.0) for task in resource.tasks}
        demands: dict[int, list[float | None]] = {}
        for node in sorted({*listed, *self._users_by_mode.get(resource.name, ())}):
            uses = [option.mode.uses if option.mode else {} for option in self.options[node]]
            demands[node] = [
                None if option.skip else use.get(resource.name or "", listed.get(node))
                for option, use in zip(self.options[node], uses, strict=True)
            ]
        return demands

    @cached_property
    def _users_by_mode(self) -> dict[str | None, list[int]]:
        users: dict[str | None, list[int]] = {}
        for node, task in enumerate(self.schedule.tasks):
            for name in (name for mode in task.modes for name in mode.uses):
                users.setdefault(name, []).append(node)
        return users

    def _stock(self, number: int, stock: Stock) -> Iterator[Constraint]:
        limits = [stock.initial - stock.minimum, 0 if stock.capacity is None else stock.capacity - stock.initial]
        scale = Scale.fitting([*limits, *stock.fills.values(), *stock.empties.values()])
        fills = [(self.index[t], stock.fill_at == "end", scale.down(a)) for t, a in stock.fills.items()]
        empties = [(self.index[t], stock.empty_at == "end", -scale.down(a)) for t, a in stock.empties.items()]
        highest = None if stock.capacity is None else scale.up(limits[1])
        self.stocks[number] = ScaledStock(-scale.up(limits[0]), highest, fills + empties)
        if highest is not None:
            yield from (Claim("overflow", number, node) for node, *_ in fills)
        yield from (Claim("shortage", number, node) for node, *_ in empties)


def _times(schedule: Schedule) -> Iterator[float]:
    """Every number in the schedule that is a time."""
    for task in schedule.tasks:
        yield from (task.duration, task.earliest, task.latest or 0, task.start or 0)
        for mode in task.modes:
            yield mode.duration or 0
            yield from (time for period in mode.open or () for time in period)
    for route in schedule.routes:
        yield from route.travel
    for rule in schedule.rules:
        match rule:
            case Lag():
                yield from (rule.min or 0, rule.max or 0)
            case Resource():
                yield from (time for period in (*(rule.open or ()), *rule.extra) for time in period[:2])
                yield rule.changeover
            case Tariff():
                yield from (time for period in rule.periods for time in period)
            case Delay():
                yield rule.until
            case Shift():
                yield from (*rule.preparations.values(), rule.max_duration or 0)
                yield from (time for p in (*rule.breaks, *rule.taken) for time in (p.duration, p.earliest, p.latest))
                yield from (rule.rest.after, rule.rest.duration) if rule.rest else ()
            case _ if isinstance(rule, Sequencing):
                yield from times_in(rule)


def tasks_of(constraint: Claim | Choice) -> tuple[int, ...]:
    return constraint.tasks if isinstance(constraint, Choice) else (constraint.task,)
