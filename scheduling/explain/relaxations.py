"""The ways to relax each member of a conflict. Whether one is enough is for `repairs` to find out."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, product
from typing import NamedTuple

from scheduling.explain import changes, choices, doors, shifts
from scheduling.explain.conflict import Conflict
from scheduling.graph.choices import Choice
from scheduling.graph.constraints import NO_RULE, Arc, Bound, Claim, ConstraintSystem, Owed
from scheduling.graph.precedence import Deadlock
from scheduling.model.door_pool import DoorPool
from scheduling.model.schedule import Resource, Stock
from scheduling.model.sequencing import DoorLag, Gap, times_in

# Of each sort only the smallest change is offered, and in this order.
SORTS = (
    *("order", "pauses", "shift", "deadline", "capacity", "changeover", "stock", "hours", "break"),
    *("lag", "meeting", "exemption", "release", "travel", "duration"),
)
LAST_RESORT = "reversal"  # letting a task start before one that it must follow


class Relaxation(NamedTuple):
    """One way to loosen a constraint, by an amount that is still to be found."""

    sort: str
    change: Callable[[float], changes.Change]  # by an amount
    most: float | None = math.inf  # None if the amount means nothing
    step: float | None = None  # of an amount that is not a time
    resource: int | None = None  # the rule, if the amount is capacity that may be needed only for a while


def relaxations(system: ConstraintSystem, conflict: Conflict) -> list[Relaxation]:
    found = list(_reorderings(system, conflict)) if isinstance(conflict.reason, Deadlock) else []
    rules: dict[object, Claim] = {}
    too_long: dict[int, None] = {}
    for member in conflict.members:
        if isinstance(member, Bound):
            found += _for_bound(system, member)
        elif isinstance(member, Owed):
            found += _for_pause(system, member)
        elif isinstance(member, Arc):
            found += _for_arc(system, member)
            too_long |= {member.source: None} if member.from_end else {}
        elif isinstance(member, Choice):
            found += _for_choice(system, member)
            too_long |= dict.fromkeys(member.tasks)
        else:
            rules[member if member.rule == NO_RULE else member[:2]] = member
            too_long[member.task] = None
    found += [relaxation for claim in rules.values() for relaxation in _for_claim(system, claim)]
    for node in too_long:
        task = system.schedule.tasks[node]
        if not task.modes:  # saving more than half of a task or a drive is no repair that anyone can make
            found.append(Relaxation("duration", partial(changes.shorten, system.schedule, node), task.duration / 2))
    return sorted(found, key=lambda relaxation: (*SORTS, LAST_RESORT).index(relaxation.sort))


def _reorderings(system: ConstraintSystem, conflict: Conflict) -> Iterator[Relaxation]:
    """Swap the first and the last task of each stretch of route in a deadlock."""
    for (kind, route), members in groupby(conflict.members, key=lambda member: member[:2]):
        arcs = [arc for arc in members if isinstance(arc, Arc)]
        if kind == "travel":
            swap = partial(changes.swap, system.schedule, route, arcs[0].source, arcs[-1].target)
            yield Relaxation("order", swap, None)


def _for_bound(system: ConstraintSystem, bound: Bound) -> Iterator[Relaxation]:
    task, move = (system.schedule.tasks[bound.task], partial(changes.move, system.schedule, bound.task, bound.kind))
    later, sooner = (partial(changes.move_start, system.schedule, bound.task, sign) for sign in (1, -1))
    if bound.kind == "delay":
        yield Relaxation("release", partial(changes.shorten_delay, system.schedule, bound.rule))
    elif task.start is not None:  # a wider window alone would leave the task where it is
        if task.latest is not None:  # by itself, since a long move may fail where a short one works
            yield Relaxation("deadline", later, task.latest - task.start)
        yield Relaxation("deadline", later)
        yield Relaxation("release", sooner, task.start - task.earliest)
        if task.earliest > 0:
            yield Relaxation("release", sooner, task.start)
    elif bound.kind == "latest":
        yield Relaxation("deadline", partial(move, 1))
    else:
        yield Relaxation("release", partial(move, -1), task.earliest)


def _for_arc(system: ConstraintSystem, arc: Arc) -> Iterator[Relaxation]:
    schedule = system.schedule
    if arc.kind == "travel":
        shorten = partial(changes.shorten_drive, schedule, arc.rule, arc.source)
        yield Relaxation("travel", shorten, system.scale.real(arc.gap) / 2)
    elif arc.kind == "shift":
        yield Relaxation("shift", partial(shifts.lengthen, schedule, arc.rule))
    elif arc.kind == "same_start":
        yield Relaxation("meeting", partial(changes.relax_same_start, schedule, arc.rule, arc.source))
    elif arc.kind != "preparation":
        widen = partial(changes.widen, schedule, arc.rule, arc.kind.removesuffix("_lag"))
        keeps_order = arc.kind == "min_lag" and arc.gap >= 0
        yield Relaxation("lag", widen, system.scale.real(arc.gap) if keeps_order else math.inf)
        if keeps_order:
            yield Relaxation(LAST_RESORT, widen)


def _for_pause(system: ConstraintSystem, owed: Owed) -> Iterator[Relaxation]:
    """A rest is not for a dispatcher to bargain over."""
    if owed.kind == "taken":
        yield Relaxation("pauses", partial(shifts.place_afresh, system.schedule, owed.rule), None)
    elif owed.kind == "break":
        for sign in (1, -1):
            yield Relaxation("break", partial(shifts.move_break, system.schedule, owed.rule, owed.number, sign))


def _for_choice(system: ConstraintSystem, choice: Choice) -> Iterator[Relaxation]:
    schedule = system.schedule
    if isinstance(rule := schedule.rules[choice.rule], Gap | DoorLag):
        yield Relaxation("lag", partial(choices.shorten_times, schedule, choice.rule), max(times_in(rule), default=0))
    else:
        for node in choice.tasks[-2:]:
            yield Relaxation("exemption", partial(choices.exempt, schedule, choice.rule, node), None)


def _for_claim(system: ConstraintSystem, claim: Claim) -> Iterator[Relaxation]:
    schedule = system.schedule
    if claim.rule == NO_RULE:
        for position, mode in enumerate(schedule.tasks[claim.task].modes):
            yield from _longer_hours(partial(changes.open_mode, schedule, claim.task, position), len(mode.open or ()))
        return
    rule = schedule.rules[claim.rule]
    if isinstance(rule, Stock):
        yield _for_stock(system, claim, rule)
    elif isinstance(rule, Resource) and claim.kind == "hours":
        yield from _longer_hours(partial(changes.open_resource, schedule, claim.rule), len(rule.open or ()))
    elif isinstance(rule, DoorPool):
        users = len(system.resources[claim.rule].demands)
        yield Relaxation("capacity", partial(doors.add_doors, schedule, claim.rule), users, 1.0)
    else:
        pool = system.resources[claim.rule]
        everything = sum(max(0, *demands) for demands in pool.demands.values()) / pool.unit
        step = 0.01 if 100 % pool.unit else 1 / pool.unit  # a message shows two decimals
        change = partial(changes.add_capacity, system, claim.rule)
        yield Relaxation("capacity", change, everything + step, step, claim.rule)
    if isinstance(rule, Resource) and claim.kind == "resource" and rule.changeover:
        yield Relaxation("changeover", partial(changes.shorten_changeover, schedule, claim.rule), rule.changeover)


def _longer_hours(change: Callable[[int, bool, float], changes.Change], periods: int) -> list[Relaxation]:
    return [Relaxation("hours", partial(change, *end)) for end in product(range(periods), (True, False))]


def _for_stock(system: ConstraintSystem, claim: Claim, stock: Stock) -> Relaxation:
    amounts = [*stock.fills.values(), *stock.empties.values(), stock.initial, stock.minimum, stock.capacity or 0]
    step = 1.0 if all(amount == int(amount) for amount in amounts) else 0.01
    change = changes.enlarge_stock if claim.kind == "overflow" else changes.stock_up
    return Relaxation("stock", partial(change, system.schedule, claim.rule), sum(amounts) + step, step)
