"""Fixed routes and the rules that tie them together: what the timing engine is asked about."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

from pydantic import Field, Strict

from scheduling.model.breaks import Break, Rest
from scheduling.model.clock import Clock, Time
from scheduling.model.periods import Period, require_periods
from scheduling.model.records import (
    Amount,
    Flag,
    Id,
    Many,
    Number,
    Positive,
    record,
    require_unique,
    require_window,
    suggestion,
)
from scheduling.model.sequencing import AtDoor, DoorLag, Gap, SameOrder, doors_named_in, needs_doors


@record
class Mode:
    """One way to do a task, such as at a particular door.

    Parameters
    ----------
    duration
        Default: the task's own.
    uses
        What the task takes from each named resource in this mode.
    open
        If given, the task lies wholly inside one of these ``(from, to)`` periods.
    """

    name: Id
    _: KW_ONLY
    duration: Amount | None = None
    uses: Mapping[Id, Amount] = field(default_factory=dict)
    open: Many[Period] | None = None

    def __post_init__(self) -> None:
        require_periods(self.open)


@record
class Task:
    """Something that occupies ``[start, start + duration)``, with ``earliest <= start <= latest``.

    Parameters
    ----------
    start
        A given start, which is fixed.
    optional
        The task may be skipped, unless it has a `start`. A skipped task takes no time and drops out of
        every rule; its vehicle still makes the drives before and after it.
    modes
        Alternatives, of which exactly one is used.
    mode
        The name of the mode to use, if that is decided already.
    tags
        Labels by which a rule can select the task.
    """

    id: Id
    duration: Amount = 0.0
    _: KW_ONLY
    earliest: Time = 0.0
    latest: Time | None = None
    start: Time | None = None
    optional: Annotated[bool, Strict()] = False
    modes: Many[Mode] = ()
    mode: Id | None = None
    tags: Many[Id] = ()

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)
        if self.modes or self.mode is not None:
            names = [mode.name for mode in self.modes]
            require_unique("mode", names)
            if self.mode is not None and self.mode not in names:
                raise ValueError(f"there is no mode {self.mode!r}{suggestion(self.mode, names)}")


@record
class Route:
    """``start(tasks[i + 1]) >= end(tasks[i]) + travel[i]``. Travel defaults to zeros."""

    vehicle: Id
    tasks: Many[Id]
    travel: Many[Amount] = ()

    def __post_init__(self) -> None:
        drives = max(len(self.tasks) - 1, 0)
        if self.travel and len(self.travel) != drives:
            raise ValueError(f"{len(self.tasks)} tasks need {drives} travel times, not {len(self.travel)}")


@record
class Lag:
    """``min <= start(then) - start(first) <= max``; with ``anchor="end"``, from the end of `first`.

    In files, `first` and `then` are written ``from`` and ``to``. With a `price` the lag is soft: each
    unit of time by which it is missed costs that much.
    """

    first: Annotated[Id, Field(alias="from")]
    then: Annotated[Id, Field(alias="to")]
    _: KW_ONLY
    min: Number | None = None
    max: Number | None = None
    anchor: Literal["start", "end"] = "start"
    price: Positive | None = None
    name: Id | None = None
    type: Literal["lag"] = field(default="lag", repr=False)

    def __post_init__(self) -> None:
        if self.first == self.then:
            raise ValueError(f"a lag needs two different tasks, not {self.first!r} twice")

    @property
    def tasks(self) -> tuple[str, ...]:
        return self.first, self.then


@record
class SameStart:
    """All of `tasks` start at the same moment, or else each unit of time between two of them costs `price`."""

    tasks: Many[Id]
    _: KW_ONLY
    price: Positive | None = None
    name: Id | None = None
    type: Literal["same_start"] = field(default="same_start", repr=False)


@record
class Resource:
    """At no moment do the demands of the running `tasks` exceed `capacity`.

    Parameters
    ----------
    demands
        By task; 1 where not given.
    open
        If given, each task lies wholly inside one of these ``(from, to)`` periods.
    extra
        Additional capacity for a while, as ``(from, to, amount)``.
    changeover
        Each task keeps what it holds for this much longer, which may fall outside the `open` periods.
    price
        With it the capacity is soft: each unit that is needed beyond it, at the worst moment, costs this much.
    resumable
        In a schedule: a task stops when the resource closes, and goes on when it opens again.
    """

    name: Id | None = None
    capacity: Amount = 1.0
    tasks: Many[Id] = ()
    _: KW_ONLY
    demands: Mapping[Id, Amount] = field(default_factory=dict)
    open: Many[Period] | None = None
    extra: Many[tuple[Time, Time, Amount]] = ()
    changeover: Amount = 0.0
    price: Positive | None = None
    resumable: Flag = False
    type: Literal["resource"] = field(default="resource", repr=False)

    def __post_init__(self) -> None:
        require_periods(self.open)
        require_periods(self.extra)
        if self.resumable and self.open is None:
            raise ValueError("a resumable resource needs its 'open' periods")
        for task in sorted(self.demands.keys() - self.tasks):
            raise ValueError(f"{task!r} has a demand but is not among the tasks{suggestion(task, self.tasks)}")


@record
class Tariff:
    """Each unit of time that one of `tasks` runs within the ``(from, to)`` `periods` costs `price`."""

    tasks: Many[Id]
    periods: Many[Period]
    price: Positive
    _: KW_ONLY
    name: Id | None = None
    type: Literal["tariff"] = field(default="tariff", repr=False)

    def __post_init__(self) -> None:
        require_periods(self.periods)


@record
class Stock:
    """A level that starts at `initial` and always stays between `minimum` and `capacity`.

    Parameters
    ----------
    fills, empties
        By task, what it adds and what it takes. Changes at the same moment count together.
    fill_at, empty_at
        Whether the level changes at the ``"start"`` or at the ``"end"`` of a task.
    """

    name: Id | None = None
    _: KW_ONLY
    capacity: Amount | None = None
    initial: Amount = 0.0
    minimum: Amount = 0.0
    fills: Mapping[Id, Amount] = field(default_factory=dict)
    empties: Mapping[Id, Amount] = field(default_factory=dict)
    fill_at: Literal["start", "end"] = "end"
    empty_at: Literal["start", "end"] = "start"
    type: Literal["stock"] = field(default="stock", repr=False)

    def __post_init__(self) -> None:
        if self.initial < self.minimum or (self.capacity is not None and self.initial > self.capacity):
            raise ValueError(f"the initial level {self.initial:g} is not between the minimum and the capacity")

    @property
    def tasks(self) -> tuple[str, ...]:
        return tuple({**self.fills, **self.empties})


@record
class Delay:
    """`task` is held up: it cannot start before `until`, whatever its window says."""

    task: Id
    until: Time
    _: KW_ONLY
    name: Id | None = None
    type: Literal["delay"] = field(default="delay", repr=False)

    @property
    def tasks(self) -> tuple[str, ...]:
        return (self.task,)


@record
class Shift:
    """The hours of a driver, from the start of the first task of the route of `vehicle` to the start of its last.

    The route's travel is driving. A pause may interrupt that or fill a wait, but not a task or a preparation.

    Parameters
    ----------
    breaks, rest
        The pauses that are owed.
    taken
        Pauses that are given, and so never excused. Those that are still missing are searched for.
    preparations
        By task: work between the drive to it and its start.
    time_cost
        Per unit of time of the whole shift.
    """

    vehicle: Id
    _: KW_ONLY
    breaks: Many[Break] = ()
    rest: Rest | None = None
    taken: Many[Break] = ()
    preparations: Mapping[Id, Amount] = field(default_factory=dict)
    max_duration: Amount | None = None
    time_cost: Amount = 0.0
    name: Id | None = None
    type: Literal["shift"] = field(default="shift", repr=False)

    @property
    def tasks(self) -> tuple[str, ...]:
        return tuple(self.preparations)


Rule = Lag | SameStart | Resource | Stock | Delay | Shift | Tariff | Gap | SameOrder | DoorLag | AtDoor


@record
class Schedule:
    """Tasks, the routes that order them, and rules across routes.

    `unit` names the unit of time in explanations, and changes nothing else. With a `clock`, times are
    minutes and are shown as times of day (``"24h"``) or, if it is the ISO date and time of minute 0, with dates.
    """

    tasks: Many[Task]
    routes: Many[Route] = ()
    rules: Many[Annotated[Rule, Field(discriminator="type")]] = ()
    _: KW_ONLY
    unit: Id = "minute"
    clock: Clock | None = None

    def __post_init__(self) -> None:
        require_unique("task", (task.id for task in self.tasks))
        require_unique("vehicle", (route.vehicle for route in self.routes))
        known = {task.id for task in self.tasks}
        for section, owners in (("routes", self.routes), ("rules", self.rules)):
            for index, owner in enumerate(owners):
                if not known.issuperset(owner.tasks):
                    task = next(task for task in owner.tasks if task not in known)
                    raise ValueError(f"{section}[{index}] names unknown task {task!r}{suggestion(task, known)}")
                if len(set(owner.tasks)) < len(owner.tasks):
                    require_unique(f"{section}[{index}]: task", owner.tasks)
        self._require_resources()
        self._require_shifts()
        self._require_doors()
        if optional := {task.id for task in self.tasks if task.optional}:
            visits = Counter(task for route in self.routes for task in route.tasks if task in optional)
            for task in (task for task, count in visits.items() if count > 1):
                cure = "give each its own, with a same_start rule"
                raise ValueError(f"optional task {task!r} is on several routes; {cure}")

    def _require_shifts(self) -> None:
        shifts = [rule for rule in self.rules if isinstance(rule, Shift)]
        require_unique("the shift of", (shift.vehicle for shift in shifts))
        routes = {route.vehicle: route.tasks for route in self.routes}
        optional = {task.id for task in self.tasks if task.optional} if shifts else set()
        for vehicle, preparations in ((shift.vehicle, shift.preparations) for shift in shifts):
            if len(tasks := routes.get(vehicle, ())) < 2 or not optional.isdisjoint(tasks):
                cause = "needs a route of at least two tasks, none of them optional"
                raise ValueError(f"the shift of {vehicle!r} {cause}{suggestion(vehicle, routes.keys() - {vehicle})}")
            for task in sorted(preparations.keys() - tasks[1:]):
                raise ValueError(f"the shift of {vehicle!r} has a preparation for {task!r}, to which it does not drive")

    def _require_doors(self) -> None:
        for index, rule in ((index, rule) for index, rule in enumerate(self.rules) if needs_doors(rule)):
            doors = {mode.name for task in self.tasks for mode in task.modes}
            for task in sorted({task.id for task in self.tasks if not task.modes}.intersection(rule.tasks)):
                raise ValueError(f"rules[{index}] is about the door of {task!r}, which needs a mode for each door")
            for door in (door for door in doors_named_in(rule) if door not in doors):
                raise ValueError(f"rules[{index}] names door {door!r}, which is no mode{suggestion(door, doors)}")

    def _require_resources(self) -> None:
        names = [rule.name for rule in self.rules if isinstance(rule, Resource) and rule.name]
        for task in self.tasks:
            for name in (name for mode in task.modes for name in mode.uses):
                if name not in names:
                    raise ValueError(f"task {task.id!r} uses unknown resource {name!r}{suggestion(name, names)}")
                if names.count(name) > 1:
                    raise ValueError(f"task {task.id!r} uses {name!r}, but several resources have that name")


def duration_in(task: Task, mode: Mode | None) -> float:
    return task.duration if mode is None or mode.duration is None else mode.duration


def modes_of(task: Task) -> list[Mode | None]:
    """The modes still open to `task`; a task without any has the one mode None."""
    return [mode for mode in task.modes if task.mode in (None, mode.name)] or [None]


def rule_name(schedule: Schedule, index: int) -> str:
    """What to call a rule in a message."""
    rule = schedule.rules[index]
    return rule.name or f"{rule.type.replace('_', ' ')} rule {index + 1}"
