"""Small edits to a schedule, each with the sentence that tells a dispatcher what it is.

An edit holds the very numbers that its sentence shows. Where the sentence gives both an amount and the new value,
the value is rounded towards the old one, so that either will do if the edit does.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from scheduling.graph.constraints import ConstraintSystem
from scheduling.model.periods import Period
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Lag, Schedule, rule_name
from scheduling.model.words import counted, listed, moment, number, on_hundredth, on_moment


class Change(NamedTuple):
    message: str
    schedule: Schedule


def move(schedule: Schedule, node: int, field: str, sign: int, amount: float) -> Change:
    """Move the `earliest` or the `latest` start of a task."""
    task = schedule.tasks[node]
    time = on_moment(getattr(task, field) + sign * amount, -sign)
    text = f"let {task.id} start {_shift(schedule, sign, amount)}, at {moment(time)}"
    return Change(text, edited(schedule, "tasks", node, **{field: time}))


def move_start(schedule: Schedule, node: int, sign: int, amount: float) -> Change:
    """Move a given start, and with it the end of its window if it passes that."""
    task = schedule.tasks[node]
    wanted = (task.start or 0.0) + sign * amount
    time, side = on_moment(wanted, -sign), "latest" if sign > 0 else "earliest"
    shift = f" {_shift(schedule, sign, amount)}," if abs(time - wanted) <= tolerance(time) else ""
    text, fields = f"move {task.id}{shift} to {moment(time)}", {"start": time}
    if (limit := getattr(task, side)) is not None and sign * (time - limit) > tolerance(time):
        text, fields[side] = f"{text}, and its {side} start to {moment(time)} too", time
    return Change(text, edited(schedule, "tasks", node, **fields))


def _shift(schedule: Schedule, sign: int, amount: float) -> str:
    return f"{counted(amount, schedule.unit)} {'later' if sign > 0 else 'sooner'}"


def shorten(schedule: Schedule, node: int, amount: float) -> Change:
    task = schedule.tasks[node]
    text = f"do {task.id} in {counted(amount, schedule.unit)} less"
    return Change(text, edited(schedule, "tasks", node, duration=task.duration - amount))


def shorten_drive(schedule: Schedule, index: int, node: int, amount: float) -> Change:
    """Shorten the drive that follows a task."""
    route = schedule.routes[index]
    travel, position = list(route.travel), route.tasks.index(schedule.tasks[node].id)
    travel[position] -= amount
    between = listed(route.tasks[position : position + 2])
    text = f"let {route.vehicle} save {counted(amount, schedule.unit)} between {between}"
    return Change(text, edited(schedule, "routes", index, travel=travel))


def swap(schedule: Schedule, index: int, one: int, other: int, _: float) -> Change:
    route, first, last = schedule.routes[index], schedule.tasks[one].id, schedule.tasks[other].id
    tasks = [{first: last, last: first}.get(task, task) for task in route.tasks]
    caveat = ", if the travel times stay the same" if any(route.travel) else ""
    text = f"let {route.vehicle} do {last} before {first}{caveat}"
    return Change(text, edited(schedule, "routes", index, tasks=tasks))


def shorten_delay(schedule: Schedule, index: int, amount: float) -> Change:
    delay: Any = schedule.rules[index]
    text = f"make up {counted(amount, schedule.unit)} of the delay of {delay.task}"
    return Change(text, edited(schedule, "rules", index, until=delay.until - amount))


def widen(schedule: Schedule, index: int, side: str, amount: float) -> Change:
    """Lower the `min` or raise the `max` of a lag."""
    lag: Any = schedule.rules[index]
    sign = -1 if side == "min" else 1
    limit = on_hundredth(getattr(lag, side) + sign * amount, -sign)
    text = f"let {lag.then} start {_shift(schedule, sign, amount)}"
    text += f" relative to {lag.first} ({rule_name(schedule, index)}: {side} {number(limit)})"
    return Change(text, edited(schedule, "rules", index, **{side: limit}))


def relax_same_start(schedule: Schedule, index: int, node: int, amount: float) -> Change:
    """Let one task of a same-start rule start a little apart from the others."""
    rule, task = schedule.rules[index], schedule.tasks[node].id
    others = [other for other in rule.tasks if other != task]
    changed = edited(schedule, "rules", index, tasks=others)
    near = [Lag(other, task, min=-amount, max=amount, name=rule.name) for other in others]
    text = f"let {task} start up to {counted(amount, schedule.unit)} apart from {listed(others)}"
    return Change(f"{text} ({rule_name(schedule, index)})", replace(changed, rules=[*changed.rules, *near]))


def add_capacity(system: ConstraintSystem, index: int, amount: float, period: Period | None = None) -> Change:
    """More of a resource, for good or for a `period`."""
    schedule, pool = system.schedule, system.resources[index]
    resource: Any = schedule.rules[index]
    name = rule_name(schedule, index)
    countable = resource.name and all(d <= 0 or d == pool.unit for row in pool.demands.values() for d in row)
    if countable and amount == 1:
        text = f"one more of the {name}" if name.endswith("s") else f"one more {name}"
    elif countable and name.endswith("s"):
        text = f"{number(amount)} more {name}"
    else:
        text = f"raise the capacity of {name} by {number(amount)}"
    if period is None:
        return Change(text, edited(schedule, "rules", index, capacity=resource.capacity + amount))
    period = on_moment(period[0], -1), on_moment(period[1], 1)
    changed = edited(schedule, "rules", index, extra=[*resource.extra, (*period, amount)])
    return Change(f"{text} from {moment(period[0])} to {moment(period[1])}", changed)


def shorten_changeover(schedule: Schedule, index: int, amount: float) -> Change:
    resource: Any = schedule.rules[index]
    changeover, span = on_hundredth(resource.changeover - amount, 1), counted(amount, schedule.unit)
    text = f"shorten the changeover at {rule_name(schedule, index)} by {span}, to {number(changeover)}"
    return Change(text, edited(schedule, "rules", index, changeover=changeover))


def enlarge_stock(schedule: Schedule, index: int, amount: float) -> Change:
    stock: Any = schedule.rules[index]
    text = f"raise the capacity of {rule_name(schedule, index)} by {number(amount)}"
    return Change(text, edited(schedule, "rules", index, capacity=stock.capacity + amount))


def stock_up(schedule: Schedule, index: int, amount: float) -> Change:
    """Start with more in stock, and make room for it if there is a limit."""
    stock: Any = schedule.rules[index]
    text = f"start {rule_name(schedule, index)} with {number(amount)} more"
    most = stock.initial + amount + sum(stock.fills.values())
    capacity = stock.capacity
    if capacity is not None and most > capacity:
        text, capacity = f"{text}, and room for it", capacity + amount
    return Change(text, edited(schedule, "rules", index, initial=stock.initial + amount, capacity=capacity))


def open_resource(schedule: Schedule, index: int, period: int, closing: bool, amount: float) -> Change:
    resource: Any = schedule.rules[index]
    text, periods = _stretched(schedule, rule_name(schedule, index), resource.open, period, closing, amount)
    return Change(text, edited(schedule, "rules", index, open=periods))


def open_mode(schedule: Schedule, node: int, position: int, period: int, closing: bool, amount: float) -> Change:
    task = schedule.tasks[node]
    mode = task.modes[position]
    text, periods = _stretched(schedule, f"{mode.name} for {task.id}", mode.open or (), period, closing, amount)
    modes = with_item(task.modes, position, replace(mode, open=periods))
    return Change(text, edited(schedule, "tasks", node, modes=modes))


def _stretched(
    schedule: Schedule, name: str, periods: Sequence[Period], position: int, closing: bool, amount: float
) -> tuple[str, list[Period]]:
    (opens, closes), span = periods[position], counted(amount, schedule.unit)
    if closing:
        closes = on_moment(closes + amount, -1)
        text = f"keep {name} open {span} longer, until {moment(closes)}"
    else:
        opens = on_moment(opens - amount, 1)
        text = f"open {name} {span} sooner, at {moment(opens)}"
    return text, with_item(periods, position, (opens, closes))


def edited(schedule: Schedule, section: str, index: int, /, **fields: Any) -> Schedule:
    items = getattr(schedule, section)
    edit: dict[str, Any] = {section: with_item(items, index, replace(items[index], **fields))}
    return replace(schedule, **edit)


def with_item(items: Sequence[Any], index: int, item: Any) -> list[Any]:
    return [*items[:index], item, *items[index + 1 :]]
