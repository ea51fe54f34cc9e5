"""One pass of the list schedule, a serial schedule generation scheme: earliest start first, then earliest due date.

It is incomplete: a timetable without lateness is a witness, and a late one proves nothing. A pass leaves the input as
it is, and records its `order`, so that another can follow on the same jobs.
"""

import numpy as np

from scheduling.compiled.jit import Record, compiled
from scheduling.heuristic.jobs import ListSchedule
from scheduling.heuristic.profiles import NOISE, NONE, Profiles, earliest_fit, occupy, reset
from scheduling.heuristic.servers import Servers, first_free, free_all, rivals, second_free, take_server


@compiled
def schedule_jobs(schedule: ListSchedule, with_resources: bool, give_up: float) -> float:
    """Set each job's `start`, and return the total lateness, or as much of it as is needed to pass `give_up`.

    It is infinite if jobs wait for each other. Jobs that need no resource skip the eligible set.
    """
    jobs, order = schedule.jobs, schedule.order
    free_all(schedule.servers, schedule.servers.doors)
    reset(schedule.profiles)
    ordered, eligible = _release_first_jobs(schedule, with_resources)
    lateness, previous, in_time = 0.0, NONE, True
    schedule.totals.blocker = NONE
    for position in range(schedule.totals.jobs):
        if position == ordered:
            if eligible == 0:
                return np.inf
            order[position] = _pop_next(schedule, eligible)
            ordered, eligible, job = ordered + 1, eligible - 1, jobs[order[position]]
            start = _earliest_start(schedule, schedule.profiles, job)
            if in_time and (start == np.inf or start > job.latest_on_time + NOISE):
                in_time = False
                _note_blocker(schedule, previous, job)
            if start == np.inf:
                lateness, start = lateness + schedule.totals.fault, job.start
            _allocate(schedule, schedule.profiles, job, start)
            previous = order[position]
        job = jobs[order[position]]
        lateness += job.start - job.latest if job.start > job.latest + NOISE else 0.0
        if lateness > give_up:
            break
        index = job.arc
        while index != NONE:
            arc = schedule.arcs[index]
            successor, index = jobs[arc.target], arc.next
            successor.start, successor.waiting = max(successor.start, job.start + arc.gap), successor.waiting - 1
            if successor.waiting == 0 and with_resources and _competes(successor):
                _sort_in(schedule, eligible, arc.target, 1)
                eligible += 1
            elif successor.waiting == 0:
                order[ordered] = arc.target
                ordered += 1
    return lateness


@compiled
def _release_first_jobs(schedule: ListSchedule, with_resources: bool) -> tuple[int, int]:
    """Return how many jobs without predecessors went into the order, and how many into the eligible set."""
    ordered = eligible = 0
    for index in range(schedule.totals.jobs):
        job = schedule.jobs[index]
        job.start, job.waiting = job.release, job.predecessors
        if job.waiting == 0 and with_resources and _competes(job):
            schedule.eligible[eligible] = index
            eligible += 1
        elif job.waiting == 0:
            schedule.order[ordered] = index
            ordered += 1
    for stride in (23, 4, 1):  # Shell sort
        for slot in range(stride, eligible):
            _sort_in(schedule, slot, schedule.eligible[slot], stride)
    return ordered, eligible


@compiled
def _competes(job: Record) -> bool:
    return job.pool != NONE or job.claim != NONE


@compiled
def _sort_in(schedule: ListSchedule, slot: int, index: int, stride: int) -> None:
    start = schedule.jobs[index].start
    while slot >= stride and schedule.jobs[schedule.eligible[slot - stride]].start < start:
        schedule.eligible[slot] = schedule.eligible[slot - stride]
        slot -= stride
    schedule.eligible[slot] = index


@compiled
def _pop_next(schedule: ListSchedule, eligible: int) -> int:
    """Of the jobs that can start first, the most urgent; unless that would make a more urgent rival late."""
    chosen, soonest, priority, duration, next_free = eligible - 1, np.inf, np.inf, np.inf, np.inf
    pressed, deadline, servers = chosen, np.inf, schedule.servers
    for slot in range(eligible - 1, -1, -1):
        job = schedule.jobs[schedule.eligible[slot]]
        if job.start > soonest and job.start >= next_free:
            break
        start = _earliest_start(schedule, schedule.profiles, job)
        more_urgent = job.priority < priority or (job.priority == priority and job.duration < duration)
        if start < soonest or (start == soonest and more_urgent):
            chosen, soonest, priority, duration = slot, start, job.priority, job.duration
            next_free = second_free(servers, servers.doors, job, start) if job.claim == NONE else np.inf
            next_free = min(start + duration, next_free)
        if start <= job.latest_on_time < deadline:
            pressed, deadline = slot, job.latest_on_time

    job, rival = schedule.jobs[schedule.eligible[chosen]], schedule.jobs[schedule.eligible[pressed]]
    contested = rivals(servers.doors, job, rival) or (rival.claim != NONE and job.claim != NONE)
    chosen = pressed if contested and rival.priority < priority and deadline < next_free else chosen
    index = schedule.eligible[chosen]
    for slot in range(chosen, eligible - 1):
        schedule.eligible[slot] = schedule.eligible[slot + 1]
    return index


@compiled
def _earliest_start(schedule: ListSchedule, profiles: Profiles | None, job: Record) -> float:
    """Infinite if a profile has no room yet, or the job's doors have closed. It pays a price rather than be late."""
    servers = schedule.servers
    start = first_free(servers, servers.doors, job, job.start)
    if profiles is None or job.claim == NONE:
        return start
    fits = _first_fit(servers, profiles, job, start, profiles.totals.lenient)
    if profiles.totals.priced and (fits > job.latest_on_time + NOISE or fits == np.inf):
        return _first_fit(servers, profiles, job, start, True)
    return fits


@compiled
def _first_fit(servers: Servers, profiles: Profiles, job: Record, start: float, lenient: bool) -> float:
    fits = -np.inf
    while fits < start:
        fits = earliest_fit(profiles, job.claim, start, job.duration, lenient)
        start = first_free(servers, servers.doors, job, fits)
    return start


@compiled
def _allocate(schedule: ListSchedule, profiles: Profiles | None, job: Record, start: float) -> None:
    job.start = start
    if job.pool != NONE:
        take_server(schedule.servers, schedule.servers.doors, job)
    if profiles is not None:
        occupy(profiles, job.claim, start, job.duration)


@compiled
def _note_blocker(schedule: ListSchedule, previous: int, late: Record) -> None:
    end = late.start + late.duration
    if previous != NONE and end <= schedule.jobs[previous].latest_on_time:
        schedule.totals.blocker, schedule.totals.wait_until = previous, max(schedule.jobs[previous].release, end)
