"""The primitives that bind a group of operations in a way that depends on their vehicles or on their order.

A kind adds each vehicle's jobs one after the other, so along a route their numbers rise.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from routing.rules.primitives import Hold, Primitive, RouteSum, Wait
from routing.search.kernel.claims import Claim
from routing.search.kernel.compatibility import vehicle_restrictions
from scheduling.compiled.jit import Record, Table, compiled, filled, table
from scheduling.heuristic.jobs import HARD, ListSchedule, add_lag, follow
from scheduling.heuristic.list_schedule import schedule_jobs
from scheduling.heuristic.profiles import CLAIM, NOISE, NONE, Profiles, add_claim
from scheduling.model.sequencing import SameOrder

WAIT, HOLD, SUM, TOGETHER, APART, SAME_ORDER = range(6)  # in the order in which they are posted
GROUP = [
    ("kind", "i8"),
    ("first", "i8"),  # its two sides are members[first:middle] and members[middle:end]
    ("middle", "i8"),
    ("end", "i8"),
    ("most", "f8"),
    ("price", "f8"),
    ("travel", "f8"),
    ("claim", "i8"),  # the first of a hold's two
]
MEMBER = [("operation", "i8"), ("amount", "f8")]
VEHICLE = [
    ("driving", "f8"),
    ("first", "i8"),
    ("last", "i8"),
    ("sum", "f8"),
]  # the kind sets the first; the rest is scratch
PAIR = [("first", "i8"), ("then", "i8")]  # of jobs
ARCS_PER_MEMBER = 2
_STEPS = 10  # a sum that is over its limit by this part of it counts as one fault


class RuleGroups(NamedTuple):
    groups: Table
    members: Table
    claims: Table  # of the holds
    vehicles: Table
    pairs: Table  # scratch


def new_rule_groups(
    primitives: Sequence[Primitive], number: Mapping[str, int], hold_claims: Sequence[Claim], vehicles: int
) -> RuleGroups:
    rows, members, holds = list[tuple[Any, ...]](), list[tuple[int, float]](), iter(range(0, len(hold_claims), 2))

    def add(kind: int, first: Iterable[str], second: Iterable[str] = (), rule: Any = None) -> None:
        amounts, bounds = getattr(rule, "amounts", {}), [len(members)]
        for side in (first, second):
            members.extend((number[task], amounts.get(task, 0.0)) for task in side)
            bounds.append(len(members))
        most, price, travel = (getattr(rule, name, 0.0) for name in ("max", "price", "travel"))
        rows.append((kind, *bounds, most, price or HARD, travel, next(holds) if kind == HOLD else NONE))

    for own, others, same in vehicle_restrictions(primitives):
        add(TOGETHER if same else APART, own, others)
    for rule in primitives:
        if isinstance(rule, Hold):
            add(HOLD, rule.first, rule.then)
        elif isinstance(rule, Wait | RouteSum):
            add(WAIT if isinstance(rule, Wait) else SUM, rule.tasks, rule=rule)
        elif isinstance(rule, SameOrder):
            add(SAME_ORDER, *zip(*rule.pairs, strict=True))
    by_vehicle = table(vehicles, VEHICLE)
    by_vehicle.first = by_vehicle.last = NONE
    tables = filled(GROUP, sorted(rows)), filled(MEMBER, members), filled(CLAIM, hold_claims)
    return RuleGroups(*tables, by_vehicle, table(len(members), PAIR))


@compiled
def post_groups(
    rules: RuleGroups, schedule: ListSchedule, profiles: Profiles, operations: Table
) -> tuple[float, float]:
    """Add their lags and claims; return the faults and the penalty that do not depend on times."""
    faults = penalty = 0.0
    for index in range(len(rules.groups)):
        group = rules.groups[index]
        if group.kind == WAIT:
            _post_waits(rules, group, schedule, operations)
        elif group.kind == HOLD:
            _post_holds(rules, group, schedule, profiles, operations)
        elif group.kind == SUM and group.price == HARD:
            faults += _excess(rules, group, operations) * _STEPS / (group.most if group.most else _STEPS)
        elif group.kind == SUM:
            penalty += _excess(rules, group, operations) * group.price
        elif group.kind == SAME_ORDER:
            faults += _post_order(rules, group, schedule, operations)
        else:
            faults += _vehicle_faults(rules, group, operations)
    return faults, penalty


@compiled
def _mark_first(rules: RuleGroups, group: Record, operations: Table) -> int:
    """Give each vehicle its `first` job of the first side, and their `sum`; return one such vehicle, or NONE."""
    found = NONE
    for index in range(group.first, group.middle):
        operation = operations[rules.members[index].operation]
        if operation.job != NONE:
            vehicle, found = rules.vehicles[operation.vehicle], operation.vehicle
            vehicle.sum = rules.members[index].amount + (0.0 if vehicle.first == NONE else vehicle.sum)
            vehicle.first = operation.job if vehicle.first == NONE else min(vehicle.first, operation.job)
    return found


@compiled
def _unmark(rules: RuleGroups, group: Record, operations: Table) -> None:
    for index in range(group.first, group.middle):
        operation = operations[rules.members[index].operation]
        if operation.job != NONE:
            rules.vehicles[operation.vehicle].first = rules.vehicles[operation.vehicle].last = NONE


@compiled
def _vehicle_faults(rules: RuleGroups, group: Record, operations: Table) -> int:
    faults, one = 0, _mark_first(rules, group, operations)
    for index in range(group.middle, group.end):
        operation = operations[rules.members[index].operation]
        if operation.job != NONE and group.kind == TOGETHER:
            faults += operation.vehicle != one
        elif operation.job != NONE:
            faults += rules.vehicles[operation.vehicle].first != NONE
    _unmark(rules, group, operations)
    return faults


@compiled
def _excess(rules: RuleGroups, group: Record, operations: Table) -> float:
    excess = 0.0
    _mark_first(rules, group, operations)
    for index in range(group.first, group.middle):
        operation = operations[rules.members[index].operation]
        if operation.job != NONE and rules.vehicles[operation.vehicle].first != NONE:
            vehicle = rules.vehicles[operation.vehicle]
            over, vehicle.first = vehicle.sum + group.travel * vehicle.driving - group.most, NONE
            excess += over if over > NOISE else 0.0
    return excess


@compiled
def _post_holds(
    rules: RuleGroups, group: Record, schedule: ListSchedule, profiles: Profiles, operations: Table
) -> None:
    """A vehicle that need not stay takes no place, as long as it does not."""
    _mark_first(rules, group, operations)
    for index in range(group.middle, group.end):
        operation = operations[rules.members[index].operation]
        if operation.job != NONE and rules.vehicles[operation.vehicle].first != NONE:
            rules.vehicles[operation.vehicle].last = max(rules.vehicles[operation.vehicle].last, operation.job)
    for index in range(group.first, group.middle):
        operation = operations[rules.members[index].operation]
        if operation.job == NONE:
            continue
        vehicle = rules.vehicles[operation.vehicle]
        first, last, vehicle.first, vehicle.last = vehicle.first, vehicle.last, NONE, NONE
        if first == NONE or last < first:
            continue
        if schedule.jobs[last].duration > 0 or last > first + 1 or _gap_to(schedule, last) * (last > first) > 0:
            add_claim(profiles, schedule.jobs[first], rules.claims[group.claim])
            add_claim(profiles, schedule.jobs[last], rules.claims[group.claim + 1])
        elif last > first:
            add_lag(schedule, last, first, 0.0, HARD)


@compiled
def _post_waits(rules: RuleGroups, group: Record, schedule: ListSchedule, operations: Table) -> None:
    posted = schedule.totals.lags
    for index in range(group.first, group.middle):
        job, lag = operations[rules.members[index].operation].job, posted
        while job != NONE and lag < schedule.totals.lags and schedule.lags[lag].source != job:
            lag += 1
        if job != NONE and lag == schedule.totals.lags and _gap_to(schedule, job) >= 0:
            add_lag(schedule, job, job - 1, -_gap_to(schedule, job) - group.most, group.price)


@compiled
def _gap_to(schedule: ListSchedule, job: int) -> float:
    """From the start of the job before it on its route, whose arc was added first; negative if there is none."""
    gap, index = -1.0, schedule.jobs[job - 1].arc if job > 0 else NONE
    while index != NONE:
        arc = schedule.arcs[index]
        gap, index = arc.gap if arc.target == job else gap, arc.next
    return gap


@compiled
def _post_order(rules: RuleGroups, group: Record, schedule: ListSchedule, operations: Table) -> int:
    """Keep both jobs of the pairs in the order in which the first ones could start. Return the number of faults."""
    count, pairs, jobs = _sort_pairs(rules, group, schedule, operations), rules.pairs, schedule.jobs
    room, earlier, own = ARCS_PER_MEMBER * (group.end - group.first), 0, 0
    for index in range(count):
        if pairs[index].first != pairs[own].first:  # pairs[earlier:own] share the first job before this one
            earlier, own, room = own, index, room - 1
            if room < 0:
                return 1
            follow(schedule, pairs[earlier].first, pairs[own].first, -jobs[pairs[earlier].first].duration)
        if (room := room - (own - earlier)) < 0:
            return 1
        for other in range(earlier, own):
            if pairs[other].then != pairs[index].then:
                follow(schedule, pairs[other].then, pairs[index].then, -jobs[pairs[other].then].duration)
    return 0


@compiled
def _sort_pairs(rules: RuleGroups, group: Record, schedule: ListSchedule, operations: Table) -> int:
    """List the distinct pairs of jobs, by the earliest start of the first; return how many there are."""
    schedule_jobs(schedule, False, np.inf)
    count, pairs, jobs = 0, rules.pairs, schedule.jobs
    for index in range(group.first, group.middle):
        first = operations[rules.members[index].operation].job
        then = operations[rules.members[index + group.middle - group.first].operation].job
        if first == NONE or then == NONE:
            continue
        key, slot = (jobs[first].start, first, then), count
        while slot > 0 and key < (jobs[pairs[slot - 1].first].start, pairs[slot - 1].first, pairs[slot - 1].then):
            slot -= 1
        if slot == 0 or pairs[slot - 1].first != first or pairs[slot - 1].then != then:
            for later in range(count, slot, -1):
                pairs[later] = pairs[later - 1]
            pairs[slot].first, pairs[slot].then, count = first, then, count + 1
    return count
