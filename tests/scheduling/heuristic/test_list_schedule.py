"""The list schedule, against a twin that looks at every job in every step."""

from random import Random

import pytest

from scheduling.compiled.jit import filled
from scheduling.heuristic.jobs import add_job, follow, new_list_schedule
from scheduling.heuristic.list_schedule import schedule_jobs
from scheduling.heuristic.profiles import CLAIM, DURING, NONE, ProfileSpec, add_claim, new_profiles


def naive_starts(jobs, successor, sizes):
    release, free = [job[0] for job in jobs], [[float("-inf")] * size for size in sizes]
    _, duration, due, pool = zip(*jobs, strict=True)
    left = set(range(len(jobs)))
    while left:
        start = {job: max(release[job], free[pool[job]][0]) for job in left - {successor.get(other) for other in left}}
        chosen = min(start, key=lambda job: (start[job], due[job]))
        last_call = {job: due[job] - duration[job] for job in start if start[job] <= due[job] - duration[job]}
        rival = min(last_call, key=last_call.get, default=chosen)
        next_free = min([start[chosen] + duration[chosen], *free[pool[chosen]][1:]])
        if pool[rival] == pool[chosen] and due[rival] < due[chosen] and last_call[rival] < next_free:
            chosen = rival
        release[chosen], end = start[chosen], start[chosen] + duration[chosen]
        free[pool[chosen]] = sorted([end, *free[pool[chosen]][1:]])
        if chosen in successor:
            release[successor[chosen]] = max(release[successor[chosen]], end)
        left.remove(chosen)
    return release


@pytest.mark.parametrize("sizes", [[1], [3], [1, 2]], ids=str)
@pytest.mark.parametrize("seed", range(5))
def test_it_starts_every_job_as_its_twin_does(seed, sizes):
    random, count = Random(seed), 60
    releases = [random.uniform(0, 400 / sum(sizes)) for _ in range(count)]
    jobs = [(at, random.uniform(1, 9), at + random.uniform(9, 40), random.randrange(len(sizes))) for at in releases]
    successor = {job: count - 1 - job for job in range(10)}

    schedule = new_list_schedule(count, len(successor), sizes)
    for release, duration, due, pool in jobs:
        schedule.jobs[add_job(schedule, release, due - duration, duration)].pool = pool
    for job, later in successor.items():
        follow(schedule, job, later, 0.0)
    schedule_jobs(schedule, True, float("inf"))
    assert schedule.jobs.start.tolist() == pytest.approx(naive_starts(jobs, successor, sizes))


@pytest.mark.parametrize("seed", range(5))
def test_jobs_that_need_both_a_server_and_a_resource_overload_neither(seed):
    random, count = Random(seed), 40
    schedule = new_list_schedule(count, 1, [3], profiles := new_profiles([ProfileSpec(2, count)], []))
    (claim,) = filled(CLAIM, [(0, 0, 1.0, DURING, 0.0, NONE, NONE, 0.0, NONE)])
    for _ in range(count):
        job = schedule.jobs[add_job(schedule, random.uniform(0, 40), float("inf"), random.uniform(1, 9))]
        job.pool = random.choice([0, 0, NONE])
        if random.random() < 0.6:
            add_claim(profiles, job, claim)
    assert schedule_jobs(schedule, True, float("inf")) == 0
    jobs = schedule.jobs
    running = (jobs.start[:, None] <= jobs.start + 1e-9) & (jobs.start + 1e-9 < (jobs.start + jobs.duration)[:, None])
    assert [running[users].sum(axis=0).max() for users in (jobs.pool == 0, jobs.claim != NONE)] == [3, 2]
    assert (jobs.start >= jobs.release).all()
