"""`solve`, `check` and the proofs against brute force, on tiny problems with the fields of a real day."""

from itertools import islice
from random import Random

import pytest

import cpsched
from routing.kinds.general.screening import screen
from tests.conftest import solve
from tests.routing.kinds.general import brute
from tests.routing.kinds.general.brute_days import Judge, as_plan
from tests.routing.kinds.general.tiny_days import FIELDS, mix, tiny_day, without

MIXES = range(3, 19)
SEEDS = {"max_distance": (14, 42), "max_stops": (4, 5), "speed_factor": (22, 24), "setup": (54, 78)}
SEEDS |= {"measures": (0, 1), "profile": (0, 1), "time_cost": (0, 1), "breaks": (15, 30), "rest": (10, 40)}


def decided_by(field):
    """Problems whose optimum would be another without the field."""
    for problem in (tiny_day([field], seed) for seed in SEEDS[field]):
        assert Judge(problem).optimum() not in (None, Judge(without(problem, field)).optimum())
        yield problem


def assert_check_agrees(problem, seed, each=3):
    """On `each` feasible plans and as many others."""
    judge, plans = Judge(problem), brute.all_plans(problem)
    plans = Random(seed).sample(plans, min(40, len(plans)))
    for feasible in (True, False):
        for plan in islice((plan for plan in plans if (judge.cost(plan) is not None) == feasible), each):
            verdict = cpsched.check(problem, as_plan(plan), explain=False)
            assert verdict.status == ("feasible" if feasible else "infeasible")
            assert verdict.cost == pytest.approx(judge.cost(plan))
            if feasible:
                assert cpsched.check(problem, verdict.timed).cost == pytest.approx(verdict.cost)


@pytest.mark.parametrize("field", FIELDS)
def test_check_agrees_on_each_field_alone(field):
    assert_check_agrees(next(decided_by(field)), seed=0, each=6)


@pytest.mark.parametrize("seed", MIXES)
def test_check_agrees_on_mixes(seed):
    assert_check_agrees(tiny_day(mix(seed), seed), seed)


@pytest.mark.parametrize("field", FIELDS)
def test_solve_finds_the_optimum_with_each_field_alone(field):
    for problem in decided_by(field):
        assert solve(problem, 1000).cost == pytest.approx(Judge(problem).optimum())


@pytest.mark.parametrize("seed", MIXES)
def test_solve_finds_the_optimum_of_mixes(seed):
    problem = tiny_day(mix(seed), seed)
    assert solve(problem, 1000).cost == pytest.approx(Judge(problem).optimum())


def test_what_screening_rules_out_has_no_plan():
    problems = [problem for seed in range(60) if screen(problem := tiny_day(mix(seed), seed))]
    assert len(problems) >= 3
    assert all(Judge(problem).optimum() is None for problem in problems)
