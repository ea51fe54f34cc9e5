"""The list schedule at doors that differ: whatever it calls on time obeys every door, also once it is postponed."""

import random
from itertools import pairwise

from scheduling.heuristic.doors import DoorSpec, new_door_table
from scheduling.heuristic.jobs import add_job, follow, new_list_schedule
from scheduling.heuristic.passes import find_times, postpone
from scheduling.heuristic.profiles import NONE


def random_dock(seed):
    rng = random.Random(seed)
    hours = [None, None, [(0, 20), (25, 90)], [(10, 50)]]
    specs = [
        DoorSpec(rng.choice([[0], [1], [0, 1]]), rng.randrange(4), rng.choice(hours), rng.randint(0, 3))
        for _ in range(3)
    ]
    specs.append(DoorSpec([0, 1], 3, changeover=2))
    doors, schedule = new_door_table(specs), new_list_schedule(8, 8, [], fault=100.0)
    schedule = schedule._replace(servers=schedule.servers._replace(doors=doors))
    for _ in range(8):
        job = schedule.jobs[
            add_job(schedule, (release := rng.randint(0, 30)), release + rng.randint(5, 40), rng.randint(0, 8))
        ]
        job.pool, job.needs, job.only = rng.randrange(2), rng.choice([0, 0, 1, 2]), rng.choice([NONE] * 5 + [3])
    arcs = [sorted(rng.sample(range(8), 2)) for _ in range(3)]
    for source, target in arcs:
        follow(schedule, source, target, 1.0)
    return schedule, doors, specs, arcs


def assert_obeyed(jobs, specs, arcs):
    for job in jobs:
        door, start, end = specs[job.best_door], job.best_start, job.best_start + job.duration
        assert job.best_door != NONE and job.only in (NONE, job.best_door) and job.release <= start <= job.latest
        assert job.pool in door.uses and job.needs & ~door.skills == 0
        assert door.open is None or any(opens <= start and end <= closes for opens, closes in door.open)
    for number, door in enumerate(specs):
        uses = sorted((job.best_start, job.best_start + job.duration) for job in jobs if job.best_door == number)
        assert all(then[0] >= first[1] + door.changeover for first, then in pairwise(uses))
    assert all(
        jobs[target].best_start >= jobs[source].best_start + jobs[source].duration + 1 for source, target in arcs
    )


def test_a_timetable_on_time_obeys_the_doors_before_and_after_postponing():
    on_time = moved = 0
    for seed in range(200):
        schedule, doors, specs, arcs = random_dock(seed)
        find_times(schedule, True)
        if schedule.totals.lateness == 0:
            assert_obeyed(schedule.jobs, specs, arcs)
            before = schedule.jobs.best_start.copy()
            postpone(schedule, doors, False)
            assert_obeyed(schedule.jobs, specs, arcs)
            assert (schedule.jobs.best_start >= before).all()
            on_time, moved = on_time + 1, moved + (schedule.jobs.best_start > before).any()
    assert moved > 0.9 * on_time > 90
