"""Users' primitives as arrays, and their test on a whole plan.

A kind adds its plan's jobs to the list schedule, says which job and vehicle each operation has, and calls `time_plan`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.rules.operations import Condition
from routing.rules.primitives import Disjoint, Primitive
from routing.search.kernel.compatibility import vehicle_restrictions
from routing.search.kernel.legs import NOWHERE, Routes
from scheduling.compiled.jit import Record, Table, compiled, filled, table
from scheduling.heuristic.jobs import HARD, ListSchedule, add_job, add_lag, follow, new_list_schedule
from scheduling.heuristic.passes import find_times
from scheduling.heuristic.profiles import AT_END, AT_START, CLAIM, DURING, NONE, Profiles, add_claim, new_profiles
from scheduling.heuristic.servers import any_servers
from scheduling.model.extras import min_lags_in
from scheduling.model.schedule import Lag, Resource, SameStart, Stock

OPERATION = [
    ("stop", "i8"),  # these two are the kind's to set and to read
    ("variant", "i8"),
    ("job", "i8"),  # in the plan at hand; NONE if it does not occur
    ("vehicle", "i8"),
]
LAG = [("source", "i8"), ("target", "i8"), ("gap", "f8"), ("price", "f8"), ("from_end", "?"), ("to_end", "?")]
SPLIT = [  # operations members[first:middle] keep to, or away from, members[middle:end]
    ("first", "i8"),
    ("middle", "i8"),
    ("end", "i8"),
    ("same", "?"),
]


class RuleTables(NamedTuple):
    schedule: ListSchedule
    profiles: Profiles  # the schedule's
    operations: Table
    lags: Table  # between operations
    claims: Table  # `next` is the operation
    splits: Table
    members: NDArray[np.int64]
    present: NDArray[np.int64]  # (vehicles,), scratch
    job_of: NDArray[np.int64]  # by stop


def lag_table(primitives: Sequence[Primitive], number: dict[str, int]) -> Table:
    """The lags and same-start rules among `primitives`, each bound as one arc."""
    timed = (primitive for primitive in primitives if isinstance(primitive, Lag | SameStart))
    lags = (lag for rule in timed for lag in min_lags_in(rule, "", rule.price or HARD))
    return filled(LAG, [(number[lag.source], number[lag.target], *lag[3:]) for lag in lags])


def new_rule_tables(
    routes: Routes,
    primitives: Sequence[Primitive],
    pools: list[int],
    arcs: int,
    fault: float,
    worst_price: float = 0,
) -> tuple[RuleTables, list[str]]:
    """The tables, and the name of each of their operations. The kind adds its own `pools` of servers and `arcs`."""
    names = list(dict.fromkeys(task for primitive in primitives for task in primitive.tasks))
    number = {name: index for index, name in enumerate(names)}
    claims = _Claims(number)
    for primitive in primitives:
        claims.add(primitive)
    uses = Counter(row[0] for row in claims.rows)
    profiles = new_profiles(claims.limits, [uses[profile] for profile in range(len(claims.limits))], claims.periods)

    members: list[int] = []
    splits = []
    for own, others, same in vehicle_restrictions(primitives):
        splits.append((len(members), len(members) + len(own), len(members) + len(own) + len(others), same))
        members += [number[name] for name in (*own, *others)]
    lags, jobs = lag_table(primitives, number), len(routes.stops) + len(routes.legs)
    tables = RuleTables(
        new_list_schedule(jobs, jobs + arcs + len(lags), pools, profiles, fault=fault, worst_price=worst_price),
        profiles,
        table(len(names), OPERATION),
        lags,
        filled(CLAIM, claims.rows),
        filled(SPLIT, splits),
        np.array(members, np.int64),
        np.zeros(len(routes.legs), np.int64),
        np.zeros(len(routes.stops), np.int64),
    )
    return tables, names


def variants(
    tables: RuleTables, conditions: Sequence[Condition], places: Sequence[str], vehicles: Sequence[str]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Give each operation the variant of its condition. Return, by variant, where it counts and with which vehicle."""
    rows = {limits: row for row, limits in enumerate(dict.fromkeys(condition[1:] for condition in conditions))}
    tables.operations.variant = [rows[condition[1:]] for condition in conditions]
    at = [[where is None or place in where for place in (*places, "")] for where, _ in rows]
    return np.array(at), np.array([[which is None or name in which for name in vehicles] for _, which in rows])


class _Claims:
    """Resources, stocks and disjoint groups as claims on profiles."""

    def __init__(self, number: dict[str, int]) -> None:
        self._number, self.limits, self.periods = number, list[float](), list[tuple[float, float]]()
        self.rows: list[tuple[Any, ...]] = []

    def add(self, primitive: Primitive) -> None:
        own = len(self.limits)
        if isinstance(primitive, Resource):
            # Capacity that comes and goes is taken to be always there; CP-SAT then has the last word.
            self.limits.append(primitive.capacity + sum(amount for *_, amount in primitive.extra))
            hours = NONE, NONE
            if primitive.open is not None:
                hours = len(self.periods), len(self.periods) + len(primitive.open)
                self.periods += sorted(primitive.open)
            for task in primitive.tasks:
                self.rows.append((own, own, primitive.demands.get(task, 1.0), DURING, *hours, self._number[task]))
        elif isinstance(primitive, Disjoint):
            self.limits += [1, 1]
            for tasks, adds, needs in ((primitive.first, own, own + 1), (primitive.second, own + 1, own)):
                self.rows += [(adds, needs, 1.0, DURING, NONE, NONE, self._number[task]) for task in tasks]
        elif isinstance(primitive, Stock):
            self.rows += self._stock(primitive)

    def _stock(self, stock: Stock) -> Iterator[tuple[Any, ...]]:
        for sign, bound in ((1, stock.capacity), (-1, stock.minimum)):
            if bound is None:
                continue
            own = len(self.limits)
            self.limits.append(sign * (bound - stock.initial))
            for amounts, way, when in ((stock.fills, sign, stock.fill_at), (stock.empties, -sign, stock.empty_at)):
                moment = AT_END if when == "end" else AT_START
                yield from ((own, own, way * a, moment, NONE, NONE, self._number[task]) for task, a in amounts.items())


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
    schedule, operations = tables.schedule, tables.operations
    for index in range(len(tables.lags)):
        lag = tables.lags[index]
        source, target = operations[lag.source].job, operations[lag.target].job
        if source != NONE and target != NONE:
            post_lag(schedule, lag, source, target)
    faults, profiles = _vehicle_faults(tables), tables.profiles
    profiles.totals.claims = 0
    for index in range(len(tables.claims)):
        claim = tables.claims[index]
        if operations[claim.next].job != NONE:
            faults += add_claim(profiles, schedule.jobs[operations[claim.next].job], claim)
    find_times(schedule, profiles.totals.claims > 0 or any_servers(schedule.servers, schedule.servers.doors))
    totals.lateness, totals.penalty = schedule.totals.lateness + faults * schedule.totals.fault, schedule.totals.penalty


@compiled
def _vehicle_faults(tables: RuleTables) -> int:
    faults = 0
    for index in range(len(tables.splits)):
        split, first = tables.splits[index], NOWHERE
        for member in range(split.first, split.middle):
            operation = tables.operations[tables.members[member]]
            if operation.job != NONE:
                tables.present[operation.vehicle] = True
                first = operation.vehicle if first == NOWHERE else first
        for member in range(split.middle, split.end):
            operation = tables.operations[tables.members[member]]
            if operation.job != NONE:
                faults += operation.vehicle != first if split.same else tables.present[operation.vehicle] != 0
        for member in range(split.first, split.middle):
            tables.present[max(0, tables.operations[tables.members[member]].vehicle)] = False
    return faults
