"""Several passes of the list schedule, for what one cannot see: maximum lags, soft lags and soft deadlines.

After a pass, each broken lag raises the release of its target. So does a job that kept another waiting for too long.
If avoiding prices still leaves some job late, the last passes are lenient.
"""

import numpy as np

from scheduling.compiled.jit import compiled
from scheduling.heuristic.doors import DoorTable, last_door_start, set_free_at
from scheduling.heuristic.jobs import HARD, ListSchedule, inherit_deadlines
from scheduling.heuristic.list_schedule import schedule_jobs
from scheduling.heuristic.profiles import NOISE, NONE, Profiles

_MOST_PASSES = 12
_MOST_SWAPS = 2


@compiled
def find_times(schedule: ListSchedule, has_resources: bool) -> None:
    """Set each job's `best_start`, and the `lateness` and the `penalty` of those starts."""
    totals, swaps = schedule.totals, 0
    totals.lateness = totals.penalty = np.inf
    _set_lenient(schedule.profiles, False)
    for attempt in range(_MOST_PASSES + 1):
        lateness = schedule_jobs(schedule, attempt > 0, totals.lateness)  # the first pass gives a topological order
        if attempt == 0 and lateness < np.inf:
            for position in range(totals.jobs - 1, -1, -1):
                inherit_deadlines(schedule, schedule.jobs[schedule.order[position]])
            if has_resources:
                continue
        moved = lateness <= totals.lateness and _review(schedule, lateness)
        if lateness > 0 and totals.blocker != NONE and swaps < _MOST_SWAPS:
            schedule.jobs[totals.blocker].release, swaps = totals.wait_until, swaps + 1
        elif not (_set_lenient(schedule.profiles, True) if lateness > 0 else moved):
            return


@compiled
def postpone(schedule: ListSchedule, doors: DoorTable, only_first: bool) -> None:
    """Move each `best_start` as late as the job's `latest` and the order at its door allow.

    It knows nothing of lags and profiles. Where those matter, move `only_first` jobs: no predecessor, no door.
    """
    set_free_at(doors, np.inf)
    for position in range(schedule.totals.jobs - 1, -1, -1):
        job = schedule.jobs[schedule.best_order[position]]
        if only_first and (job.predecessors or job.pool != NONE or job.claim != NONE or job.arc == NONE):
            continue
        latest, index = job.latest, job.arc
        while index != NONE:
            arc = schedule.arcs[index]
            latest, index = min(latest, schedule.jobs[arc.target].best_start - arc.gap), arc.next
        if job.best_door != NONE:
            latest = last_door_start(doors, job.best_door, job, latest)
            doors.doors[job.best_door].free_at = max(job.best_start, latest)
        job.best_start = max(job.best_start, latest)


@compiled
def _set_lenient(profiles: Profiles | None, lenient: bool) -> bool:
    """Return whether that changes anything."""
    if profiles is None:
        return False
    before, profiles.totals.lenient = profiles.totals.lenient, lenient
    return profiles.totals.priced and before != lenient


@compiled
def _profile_cost(profiles: Profiles | None) -> float:
    if profiles is None:
        return 0.0
    return profiles.totals.penalty


@compiled
def _review(schedule: ListSchedule, lateness: float) -> bool:
    """Keep a complete pass if it is the best so far; return whether a release was raised for the next."""
    totals = schedule.totals
    broken, penalty, moved = _check_lags(schedule)
    if lateness + broken <= totals.lateness:
        penalty += _tardiness_cost(schedule) + _profile_cost(schedule.profiles)
        if lateness + broken < totals.lateness or penalty < totals.penalty:
            totals.lateness, totals.penalty = lateness + broken, penalty
            for index in range(totals.jobs):
                job, schedule.best_order[index] = schedule.jobs[index], schedule.order[index]
                job.best_start, job.best_door = job.start, job.door
    return moved


@compiled
def _check_lags(schedule: ListSchedule) -> tuple[float, float, bool]:
    """By how much the hard ones are broken, what the soft ones cost, and whether a release was raised."""
    broken, penalty, moved = 0.0, 0.0, False
    for index in range(schedule.totals.lags):
        lag = schedule.lags[index]
        target, wanted = schedule.jobs[lag.target], schedule.jobs[lag.source].start + lag.gap
        if wanted <= target.start + NOISE:
            continue
        if lag.price == HARD:
            broken += wanted - target.start
        else:
            penalty += lag.price * (wanted - target.start)
            wanted = min(wanted, target.latest_on_time)
        if wanted > target.start + NOISE and lag.source != lag.target:
            target.release, moved = max(target.release, wanted), True
    return broken, penalty, moved


@compiled
def _tardiness_cost(schedule: ListSchedule) -> float:
    cost = worst = 0.0
    for index in range(schedule.totals.jobs):
        job = schedule.jobs[index]
        if job.start > job.due:
            cost += job.price * (job.start - job.due)
            worst = max(worst, job.start - job.due)
    return cost + schedule.totals.worst_price * worst
