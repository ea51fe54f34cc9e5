"""Users' primitives as arrays, and their test on a whole plan.

A kind adds its plan's jobs to the list schedule, says which job and vehicle each operation has, and calls `time_plan`.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.rules.operations import Condition
from routing.rules.primitives import Primitive
from routing.search.kernel.claims import Claims
from routing.search.kernel.door_rules import door_rules, post_door_rules
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.rule_groups import ARCS_PER_MEMBER, RuleGroups, new_rule_groups, post_groups
from scheduling.compiled.jit import Record, Table, compiled, filled, table
from scheduling.heuristic.doors import DoorSpec, new_door_table
from scheduling.heuristic.jobs import HARD, ListSchedule, add_job, add_lag, follow, new_list_schedule
from scheduling.heuristic.passes import find_times
from scheduling.heuristic.profiles import CLAIM, NONE, Profiles, add_claim
from scheduling.heuristic.servers import any_servers
from scheduling.model.extras import min_lags_in
from scheduling.model.schedule import Lag, SameStart

OPERATION = [
    ("stop", "i8"),  # these two are the kind's to set and to read
    ("variant", "i8"),
    ("job", "i8"),  # in the plan at hand; NONE if it does not occur
    ("vehicle", "i8"),
]
LAG = [("source", "i8"), ("target", "i8"), ("gap", "f8"), ("price", "f8"), ("from_end", "?"), ("to_end", "?")]


class RuleTables(NamedTuple):
    schedule: ListSchedule
    profiles: Profiles  # the schedule's
    operations: Table
    lags: Table  # between operations
    claims: Table  # `next` is the operation
    door_rules: Table
    groups: RuleGroups
    job_of: NDArray[np.int64]  # by stop


def lag_table(primitives: Sequence[Primitive], number: dict[str, int]) -> Table:
    """The lags and same-start rules among `primitives`, each bound as one arc."""
    timed = (primitive for primitive in primitives if isinstance(primitive, Lag | SameStart))
    lags = (lag for rule in timed for lag in min_lags_in(rule, "", rule.price or HARD))
    return filled(LAG, [(number[lag.source], number[lag.target], *lag[3:]) for lag in lags])


def new_rule_tables(
    routes: Routes,
    primitives: Sequence[Primitive],
    arcs: int,
    fault: float,
    worst_price: float = 0,
    *,
    jobs: int = 0,
    pools: Sequence[int] = (),
    doors: Mapping[str, DoorSpec] | None = None,
) -> tuple[RuleTables, list[str]]:
    """The tables, and the name of each of their operations.

    The kind adds its own `arcs` and `jobs` beyond those of the routes, and its `pools` of servers or its `doors` by id.
    """
    names = list(dict.fromkeys(task for primitive in primitives for task in primitive.tasks))
    number = {name: index for index, name in enumerate(names)}
    claims, lags = Claims(primitives, number), lag_table(primitives, number)
    groups = new_rule_groups(primitives, number, claims.of_holds, len(routes.legs))
    at_doors, setups = door_rules(primitives, number, list(doors or ()))
    door_table, profiles = None if doors is None else new_door_table([*doors.values()], setups), claims.profiles()
    jobs += len(routes.stops) + len(routes.legs)
    arcs += jobs + len(lags) + len(at_doors) + ARCS_PER_MEMBER * len(groups.members)
    schedule = new_list_schedule(jobs, arcs, pools, profiles, door_table, fault=fault, worst_price=worst_price)
    operations, job_of = table(len(names), OPERATION), np.zeros(len(routes.stops), np.int64)
    return RuleTables(schedule, profiles, operations, lags, filled(CLAIM, claims.rows), at_doors, groups, job_of), names


def variants(
    tables: RuleTables, conditions: Sequence[Condition], places: Sequence[str], vehicles: Sequence[str]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Give each operation the variant of its condition. Return, by variant, where it counts and with which vehicle."""
    rows = {limits: row for row, limits in enumerate(dict.fromkeys(condition[1:] for condition in conditions))}
    tables.operations.variant = [rows[condition[1:]] for condition in conditions]
    at = [[where is None or place in where for place in (*places, "")] for where, _ in rows]
    return np.array(at), np.array([[which is None or name in which for name in vehicles] for _, which in rows])


@compiled
def add_leg(tables: RuleTables, routes: Routes, leg: Record, after: int) -> int:
    """Put a leg's stops into the list schedule, following the job `after` if there is one; return its last job."""
    index, place = leg.opening, routes.stops[leg.opening].place
    while index != NOWHERE:
        stop = routes.stops[index]
        job = tables.job_of[index] = add_job(tables.schedule, stop.earliest, stop.latest, stop.service)
        if after != NONE:
            follow(tables.schedule, after, job, 0.0 if index == leg.opening else routes.roads[place, stop.place].time)
        after, place, index = job, stop.place, stop.next
    return after


@compiled
def post_lag(schedule: ListSchedule, lag: Record, source: int, target: int) -> None:
    gap = lag.gap + lag.from_end * schedule.jobs[source].duration - lag.to_end * schedule.jobs[target].duration
    add_lag(schedule, source, target, gap, lag.price)


@compiled
def time_plan(tables: RuleTables, totals: Record) -> None:
    """Set the `lateness` and the `penalty` of the plan whose jobs were added."""
    schedule, operations, profiles = tables.schedule, tables.operations, tables.profiles
    for index in range(len(tables.lags)):
        lag = tables.lags[index]
        source, target = operations[lag.source].job, operations[lag.target].job
        if source != NONE and target != NONE:
            post_lag(schedule, lag, source, target)
    profiles.totals.claims = 0
    door_faults = post_door_rules(schedule, schedule.servers.doors, tables.door_rules, operations)
    faults, penalty = post_groups(tables.groups, schedule, profiles, operations)
    for index in range(len(tables.claims)):
        claim = tables.claims[index]
        if operations[claim.next].job != NONE:
            faults += add_claim(profiles, schedule.jobs[operations[claim.next].job], claim)
    find_times(schedule, profiles.totals.claims > 0 or any_servers(schedule.servers, schedule.servers.doors))
    totals.lateness = schedule.totals.lateness + (faults + door_faults) * schedule.totals.fault
    totals.penalty = schedule.totals.penalty + penalty
