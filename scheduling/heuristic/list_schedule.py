"""A compiled timetable for the timing engine's primitives, for kernels to test a plan against users' rules.

Jobs are list-scheduled along their forward arcs. Arcs that point back in time, such as maximum lags,
are then checked, and raise the release of their target for another pass. So does a job that kept another
waiting for too long. Like the plain list schedule this is incomplete: a timetable without lateness is a
witness, a late one proves nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table, compiled, single, table
from scheduling.heuristic.profiles import NONE, Profiles, earliest_fit, occupy, reset

HARD = np.inf  # as a price

JOB = [
    ("release", "f8"),
    ("latest", "f8"),  # start
    ("duration", "f8"),
    ("due", "f8"),  # a start after this costs `price` per unit of time
    ("price", "f8"),
    ("arc", "i8"),  # the first of its forward arcs, which are a linked list
    ("claim", "i8"),  # the same for its claims
    ("arcs_in", "i8"),
    ("waiting", "i8"),  # predecessors not yet scheduled in this pass
    ("last_call", "f8"),  # the latest start that keeps all of its successors on time
    ("urgency", "f8"),  # the same, with soft deadlines
    ("trial", "f8"),  # its start in this pass; until it is scheduled, the earliest
    ("start", "f8"),  # in the best pass
]
ARC = [("source", "i8"), ("target", "i8"), ("gap", "f8"), ("price", "f8"), ("next", "i8")]  # from start to start
TALLY = [
    ("jobs", "i8"),
    ("arcs", "i8"),
    ("checks", "i8"),
    ("fault", "f8"),  # the lateness that stands for a breach which is not measured in time
    ("worst_price", "f8"),  # per unit of the largest start after a `due`
    ("culprit", "i8"),  # the job that went just before the first one to be too late, if it could have waited
    ("wait_until", "f8"),
    ("lateness", "f8"),  # results
    ("penalty", "f8"),
]
_PASSES = 12
_SWAPS = 2
_NOISE = 1e-9


class ListSchedule(NamedTuple):
    jobs: Table
    arcs: Table  # forward
    checks: Table  # the other arcs
    profiles: Profiles
    order: NDArray[np.int64]  # the jobs scheduled in this pass, then the eligible ones
    tally: Record


def new_list_schedule(jobs: int, arcs: int, profiles: Profiles, fault: float, worst_price: float = 0.0) -> ListSchedule:
    tally = single(TALLY, fault=fault, worst_price=worst_price)
    return ListSchedule(table(jobs, JOB), table(arcs, ARC), table(arcs, ARC), profiles, np.zeros(jobs, np.int64), tally)


@compiled
def clear(schedule: ListSchedule) -> None:
    schedule.tally.jobs = schedule.tally.arcs = schedule.tally.checks = schedule.profiles.tally.claims = 0


@compiled
def add_job(schedule: ListSchedule, release: float, latest: float, duration: float) -> int:
    job = schedule.jobs[schedule.tally.jobs]
    job.release, job.latest, job.duration, job.due, job.price = release, latest, duration, np.inf, 0.0
    job.arc = job.claim = NONE
    job.arcs_in = 0
    schedule.tally.jobs += 1
    return schedule.tally.jobs - 1


@compiled
def follow(schedule: ListSchedule, source: int, target: int, pause: float) -> None:
    """`target` starts at least `pause` after `source` ends."""
    arc, job = schedule.arcs[schedule.tally.arcs], schedule.jobs[source]
    arc.target, arc.gap, arc.next = target, job.duration + pause, job.arc
    job.arc = schedule.tally.arcs
    schedule.jobs[target].arcs_in += 1
    schedule.tally.arcs += 1


@compiled
def add_lag(schedule: ListSchedule, source: int, target: int, gap: float, price: float) -> None:
    """`target` starts at least `gap` after `source` starts, or else at a `price`."""
    if gap > 0 and price == HARD and source != target:
        follow(schedule, source, target, gap - schedule.jobs[source].duration)
    else:
        arc = schedule.checks[schedule.tally.checks]
        arc.source, arc.target, arc.gap, arc.price = source, target, gap, price
        schedule.tally.checks += 1


@compiled
def find_times(schedule: ListSchedule) -> None:
    """Set each job's `start`, and the tally's `lateness` and `penalty`."""
    tally = schedule.tally
    tally.lateness = tally.penalty = np.inf
    swaps = 0
    for attempt in range(_PASSES + 1):
        lateness = _dispatch(schedule, attempt > 0)  # the first pass ignores claims, to learn what is urgent
        if attempt == 0 and lateness < np.inf:
            _look_ahead(schedule)
            if schedule.profiles.tally.claims:
                continue
        broken, penalty, moved = _review(schedule)
        if lateness + broken < tally.lateness or (lateness + broken == tally.lateness and penalty < tally.penalty):
            tally.lateness, tally.penalty = lateness + broken, penalty
            for index in range(tally.jobs):
                schedule.jobs[index].start = schedule.jobs[index].trial
        if lateness > 0 and tally.culprit != NONE and swaps < _SWAPS:
            schedule.jobs[tally.culprit].release, swaps = tally.wait_until, swaps + 1
        elif lateness > 0 or not moved:
            return


@compiled
def _dispatch(schedule: ListSchedule, with_claims: bool) -> float:
    """One pass of list scheduling; its lateness is infinite if the jobs wait for each other."""
    reset(schedule.profiles)
    order, eligible, lateness = schedule.order, 0, 0.0
    schedule.tally.culprit = previous = NONE
    in_time = True
    for index in range(schedule.tally.jobs):
        job = schedule.jobs[index]
        job.trial, job.waiting = job.release, job.arcs_in
        if job.waiting == 0:
            order[eligible] = index
            eligible += 1
    for done in range(schedule.tally.jobs):
        if done == eligible:
            return np.inf
        if with_claims and schedule.jobs[order[done]].claim != NONE:
            slot = _next_job(schedule, done, eligible)
            order[done], order[slot] = order[slot], order[done]
        job = schedule.jobs[order[done]]
        if with_claims and job.claim != NONE:
            start = earliest_fit(schedule.profiles, job.claim, job.trial, job.duration)
            if in_time and (start == np.inf or start > job.last_call + _NOISE):
                in_time = False
                if previous != NONE and job.trial + job.duration <= schedule.jobs[previous].last_call:
                    schedule.tally.culprit = previous
                    schedule.tally.wait_until = max(schedule.jobs[previous].release, job.trial + job.duration)
            previous = order[done]
            lateness += schedule.tally.fault if start == np.inf else 0.0
            job.trial = job.trial if start == np.inf else start
            occupy(schedule.profiles, job.claim, job.trial, job.duration)
        lateness += job.trial - job.latest if job.trial > job.latest + _NOISE else 0.0
        link = job.arc
        while link != NONE:
            arc = schedule.arcs[link]
            successor = schedule.jobs[arc.target]
            successor.trial = max(successor.trial, job.trial + arc.gap)
            successor.waiting -= 1
            if successor.waiting == 0:
                order[eligible] = arc.target
                eligible += 1
            link = arc.next
    return lateness


@compiled
def _next_job(schedule: ListSchedule, first: int, end: int) -> int:
    """The most urgent of the jobs that can start first, unless it would make one late that it can wait for."""
    chosen, soonest, urgency = first, np.inf, np.inf
    pressed, last_call = first, np.inf
    for slot in range(first, end):
        job = schedule.jobs[schedule.order[slot]]
        if job.claim == NONE:
            return slot
        if job.trial <= soonest:
            job_start = earliest_fit(schedule.profiles, job.claim, job.trial, job.duration)
            if job_start < soonest or (job_start == soonest and job.urgency < urgency):
                chosen, soonest, urgency = slot, job_start, job.urgency
        if job.last_call < last_call:
            pressed, last_call = slot, job.last_call
    job, rival = schedule.jobs[schedule.order[chosen]], schedule.jobs[schedule.order[pressed]]
    if last_call < soonest + job.duration:
        rival_start = earliest_fit(schedule.profiles, rival.claim, rival.trial, rival.duration)
        if rival_start <= last_call and rival_start + rival.duration <= job.last_call:
            return pressed
    return chosen


@compiled
def _look_ahead(schedule: ListSchedule) -> None:
    for position in range(schedule.tally.jobs - 1, -1, -1):
        job = schedule.jobs[schedule.order[position]]
        job.last_call, job.urgency = job.latest, min(job.latest, job.due)
        link = job.arc
        while link != NONE:
            arc = schedule.arcs[link]
            job.last_call = min(job.last_call, schedule.jobs[arc.target].last_call - arc.gap)
            job.urgency = min(job.urgency, schedule.jobs[arc.target].urgency - arc.gap)
            link = arc.next


@compiled
def _review(schedule: ListSchedule) -> tuple[float, float, bool]:
    """By how much this pass breaks hard checks, what it costs, and whether a release was raised."""
    broken, penalty, worst, moved = 0.0, 0.0, 0.0, False
    for index in range(schedule.tally.checks):
        arc = schedule.checks[index]
        target, wanted = schedule.jobs[arc.target], schedule.jobs[arc.source].trial + arc.gap
        if wanted <= target.trial + _NOISE:
            continue
        if arc.price == HARD:
            broken += wanted - target.trial
        else:
            penalty += arc.price * (wanted - target.trial)
            wanted = min(wanted, target.last_call)
        if wanted > target.trial + _NOISE and arc.source != arc.target:
            target.release, moved = max(target.release, wanted), True
    for index in range(schedule.tally.jobs):
        job = schedule.jobs[index]
        if job.trial > job.due:
            penalty += job.price * (job.trial - job.due)
            worst = max(worst, job.trial - job.due)
    return broken, penalty + schedule.tally.worst_price * worst, moved
