"""What a schedule may be asked beyond its hard rules: soft rules, which have a price, and raw CP-SAT constraints."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any, NamedTuple, Protocol

from scheduling.model.periods import time_within
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Lag, Resource, SameStart, Schedule, Tariff, rule_name
from scheduling.model.usage import demands_on, use_of

LATENESS, WORST_LATENESS = "lateness", "worst lateness"


class Deadline(NamedTuple):
    """Each unit of time that `task` starts after `due` costs `price`."""

    task: str
    due: float
    price: float


class Variables(Protocol):
    """A CP-SAT model's view of the tasks, in whole ticks."""

    def ticks(self, time: float) -> int: ...

    def of(self, task: str) -> tuple[Any, Any, Any, Any]:
        """The task's start, end, interval and presence."""

    def modes(self, task: str, names: Sequence[str]) -> dict[str, Any]:
        """For each of these `names`, the literal that says that the task is done in that mode."""

    def add_cost(self, name: str, amount: Any, price: float, in_ticks: bool) -> None:
        """The `price` is for each unit of `amount` or, if that is `in_ticks`, for each unit of time."""


class Hook(NamedTuple):
    name: str
    post: Callable[[Any, Variables], None]  # is given the CpModel


@dataclass(frozen=True)
class Extras:
    """What a check minimises and posts besides the schedule's own rules."""

    deadlines: Sequence[Deadline] = ()
    worst_price: float = 0.0  # per unit of the largest lateness among the deadlines
    hooks: Sequence[Hook] = ()


NO_EXTRAS = Extras()


class MinLag(NamedTuple):
    """`target` should be at least `gap` after `source`. Each unit of time short of that costs `price`."""

    name: str
    source: str
    target: str
    gap: float
    price: float
    from_end: bool = False
    to_end: bool = False


def is_soft(rule: object) -> bool:
    return getattr(rule, "price", None) is not None


def min_lags_in(rule: Lag | SameStart, name: str, price: float) -> Iterator[MinLag]:
    """A lag or a same-start rule as minimum lags."""
    if isinstance(rule, SameStart):
        yield from (MinLag(name, one, other, 0.0, price) for one, other in permutations(rule.tasks, 2))
        return
    if rule.min is not None:
        yield MinLag(name, rule.first, rule.then, rule.min, price, from_end=rule.anchor == "end")
    if rule.max is not None:
        yield MinLag(name, rule.then, rule.first, -rule.max, price, to_end=rule.anchor == "end")


def soft_lags(schedule: Schedule) -> Iterator[MinLag]:
    for index, rule in enumerate(schedule.rules):
        if isinstance(rule, Lag | SameStart) and rule.price is not None:
            yield from min_lags_in(rule, rule_name(schedule, index), rule.price)


def penalties(
    schedule: Schedule, extras: Extras, starts: Mapping[str, float], ends: Mapping[str, float], modes: Mapping[str, str]
) -> dict[str, float]:
    """What these times cost, by the name of each soft rule that they miss."""
    costs = defaultdict[str, float](float)
    for lag in soft_lags(schedule):
        if lag.source in starts and lag.target in starts:
            needed = (ends if lag.from_end else starts)[lag.source] + lag.gap
            costs[lag.name] += lag.price * _excess(needed, (ends if lag.to_end else starts)[lag.target])
    chosen = {task.id: mode for task in schedule.tasks for mode in task.modes if modes.get(task.id) == mode.name}
    for index, rule in enumerate(schedule.rules):
        if isinstance(rule, Tariff):
            time = sum(time_within(rule.periods, starts[task], ends[task]) for task in rule.tasks if task in starts)
            costs[rule_name(schedule, index)] += rule.price * _excess(time, 0.0)
        elif isinstance(rule, Resource) and rule.price is not None:
            peak = max((level for *_, level in use_of(rule, demands_on(rule, ends, chosen), starts, ends)), default=0.0)
            costs[rule_name(schedule, index)] += rule.price * _excess(peak, rule.capacity)
    for task, due, price in extras.deadlines:
        late = _excess(starts[task], due)
        costs[LATENESS] += price * late
        costs[WORST_LATENESS] = max(costs[WORST_LATENESS], extras.worst_price * late)
    return {name: cost for name, cost in costs.items() if cost}


def _excess(value: float, limit: float) -> float:
    return value - limit if value - limit > tolerance(value) else 0.0
