"""The input of the list schedule: jobs, the arcs between them, and what they compete for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table, compiled, single, table
from scheduling.heuristic.doors import DoorTable
from scheduling.heuristic.profiles import NONE, Profiles
from scheduling.heuristic.servers import Servers, new_servers

HARD = np.inf  # as the price of a lag

JOB = [
    ("release", "f8"),
    ("latest", "f8"),  # start
    ("duration", "f8"),
    ("due", "f8"),  # a start after this costs `price` per unit of time
    ("price", "f8"),
    ("pool", "i4"),  # of the servers that it needs one of, or NONE
    ("setup", "i4"),  # the first of its setups, which are a linked list
    ("prefers", "i8"),  # the door that it takes if that is as soon free as any, or NONE
    ("needs", "i8"),  # with a table of doors: the skills that it asks for, and the one door that it may take, or NONE
    ("only", "i4"),
    ("door", "i4"),  # that it got in the last pass, and in the best
    ("best_door", "i4"),
    ("claim", "i4"),  # likewise for its claims on profiles
    ("arc", "i4"),  # and for its forward arcs
    ("predecessors", "i4"),
    ("latest_on_time", "f8"),  # the latest start that also keeps its successors on time
    ("priority", "f8"),  # the latest end that does so, soft deadlines included; the lowest goes first
    ("waiting", "i8"),  # predecessors that the pass under way has not yet scheduled
    ("start", "f8"),  # until the job is scheduled, the earliest possible
    ("best_start", "f8"),  # of several passes
]
ARC = [("source", "i4"), ("target", "i4"), ("gap", "f8"), ("price", "f8"), ("next", "i8")]  # from start to start
TOTALS = [
    ("jobs", "i8"),
    ("arcs", "i8"),
    ("lags", "i8"),
    ("fault", "f8"),  # the lateness that stands for a violation which is not measured in time
    ("worst_price", "f8"),  # per unit of the largest start after a `due`
    ("blocker", "i8"),  # the job that went just before the first late one, if it could have waited
    ("wait_until", "f8"),  # and its release if it does
    ("lateness", "f8"),
    ("penalty", "f8"),
]


class ListSchedule(NamedTuple):
    jobs: Table
    arcs: Table  # forward in time: the jobs are scheduled along them
    lags: Table  # the other arcs, such as maximum lags: they are checked after a pass
    servers: Servers
    profiles: Profiles | None  # None compiles them away
    order: NDArray[np.int64]  # the jobs as the last pass scheduled them
    best_order: NDArray[np.int64]
    eligible: NDArray[np.int64]  # those that wait only for a resource, by falling start
    totals: Record


def new_list_schedule(
    jobs: int,
    arcs: int,
    pool_sizes: Sequence[int],
    profiles: Profiles | None = None,
    doors: DoorTable | None = None,
    **prices: float,
) -> ListSchedule:
    """For at most so many `jobs` and `arcs`. The `prices` are `fault` and `worst_price`."""
    tables = table(jobs, JOB), table(arcs, ARC), table(arcs, ARC)
    queues = np.zeros(jobs, np.int64), np.zeros(jobs, np.int64), np.zeros(jobs, np.int64)
    return ListSchedule(*tables, new_servers(pool_sizes, doors), profiles, *queues, single(TOTALS, **prices))


@compiled
def clear(schedule: ListSchedule) -> None:
    schedule.totals.jobs = schedule.totals.arcs = schedule.totals.lags = 0


@compiled
def add_job(schedule: ListSchedule, release: float, latest: float, duration: float) -> int:
    job = schedule.jobs[schedule.totals.jobs]
    job.release, job.latest, job.duration, job.due, job.price = release, latest, duration, np.inf, 0.0
    job.latest_on_time, job.priority = latest, latest + duration
    job.arc = job.claim = job.setup = job.pool = job.only = job.prefers = job.door = NONE
    job.predecessors = job.needs = 0
    schedule.totals.jobs += 1
    return schedule.totals.jobs - 1


@compiled
def follow(schedule: ListSchedule, source: int, target: int, pause: float) -> None:
    """`target` starts at least `pause` after `source` ends."""
    arc, job = schedule.arcs[schedule.totals.arcs], schedule.jobs[source]
    arc.target, arc.gap, arc.next = target, job.duration + pause, job.arc
    job.arc = schedule.totals.arcs
    schedule.jobs[target].predecessors += 1
    schedule.totals.arcs += 1


@compiled
def add_lag(schedule: ListSchedule, source: int, target: int, gap: float, price: float) -> None:
    """`target` starts at least `gap` after `source` starts, or else at a `price`."""
    if gap > 0 and price == HARD and source != target:
        follow(schedule, source, target, gap - schedule.jobs[source].duration)
    else:
        lag = schedule.lags[schedule.totals.lags]
        lag.source, lag.target, lag.gap, lag.price = source, target, gap, price
        schedule.totals.lags += 1


@compiled
def inherit_deadlines(schedule: ListSchedule, job: Record) -> None:
    """Set the job's `latest_on_time` and `priority` from those of its successors."""
    job.latest_on_time, wanted_by = job.latest, min(job.latest, job.due)
    index = job.arc
    while index != NONE:
        arc = schedule.arcs[index]
        successor = schedule.jobs[arc.target]
        job.latest_on_time = min(job.latest_on_time, successor.latest_on_time - arc.gap)
        wanted_by = min(wanted_by, successor.priority - successor.duration - arc.gap)
        index = arc.next
    job.priority = wanted_by + job.duration
