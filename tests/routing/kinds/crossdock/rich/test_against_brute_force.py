"""`check` and `solve` on tiny rich days, against the brute force. `compare.py` runs more seeds."""

import pytest

from tests.routing.kinds.crossdock.rich import brute, compare, days

TELLING = {  # for each feature, seeds in which it changes the optimum
    "types": [0, 2],
    "counts": [0, 3],
    "skills": [0, 1],
    "speed_factor": [0, 2],
    "profile": [3, 4],
    "time_cost": [0, 1],
    "max_distance": [0, 1],
    "max_stops": [0, 1],
    "max_duration": [1, 2],
    "breaks": [2, 5],
    "rest": [2, 4],
    "setup": [3, 7],
    "windows": [1, 3],
    "penalty": [0, 2],
    "dock_origin": [2, 4],
    "dock_end": [2, 3],
    "unload_all": [4, 5],
    "counted_doors": [7, 8],
    "door_ops": [12, 13],
    "door_skills": [7, 8],
    "hours": [13, 24],
    "changeover": [42, 50],
    "appointments": [12, 19],
    "counted_appointments": [3, 4],
    "no_vehicles": [3],
    "measures": [1, 4],
}
ALONE = [(name, seed) for name in days.FEATURES for seed in TELLING[name]]
FIRSTS = [(name, TELLING[name][0]) for name in days.FEATURES]
OTHERS = [("no_vehicles", 0), *(("mix", seed) for seed in range(1, 7))]


def day_of(case, seed):
    return days.tiny_day(seed, compare.features_of(case, seed))


@pytest.mark.parametrize("name, seed", ALONE)
def test_a_feature_changes_the_optimum(name, seed):
    """Otherwise the tests below would pass for a product that overlooks it."""
    assert brute.optimum(days.tiny_day(seed, [name])) != brute.optimum(days.control(seed, name))


@pytest.mark.parametrize("case, seed", ALONE + OTHERS)
def test_check_agrees_on_feasibility_and_cost(case, seed):
    assert not list(compare.check_mismatches(day_of(case, seed), seed, plans=2))


@pytest.mark.parametrize("case, seed", FIRSTS + OTHERS)
def test_solve_finds_the_optimum_and_proposes_nothing_wrong(case, seed):
    assert not list(compare.solve_mismatches(day_of(case, seed), seed))
