"""The list schedule, against a twin that looks at every job in every step."""

from random import Random

import pytest

from scheduling.heuristic.door_schedule import list_schedule, new_shop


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

    shop = new_shop(count, len(successor), sizes)
    shop.jobs.release, shop.jobs.duration, shop.jobs.due, shop.jobs.pool = zip(*jobs, strict=True)
    for job, later in successor.items():
        shop.jobs[job].first_link, shop.jobs[job].end_link = job, job + 1
        shop.links[job].job, shop.jobs[later].waiting = later, 1
    shop.eligible[:] = range(count)
    list_schedule(shop, count - len(successor), float("inf"))
    assert shop.jobs.release.tolist() == naive_starts(jobs, successor, sizes)
