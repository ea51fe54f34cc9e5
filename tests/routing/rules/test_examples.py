"""Each rule in examples/rules, against brute force."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

import cpsched
from cpsched import Doors
from cpsched.rules import load
from tests.conftest import ROOT, solve
from tests.routing.kinds.crossdock.brute import as_plan
from tests.routing.rules import brute

EXAMPLES = ROOT / "examples" / "rules"
BINDING = {  # the rule's name, and the seed of a problem whose optimum it changes
    "chilled_dwell": ("cold chain", 9),
    "forklift_team": ("forklift team", 6),
    "floor_space": ("floor space", 6),
    "hazard_and_food": ("hazard and food", 10),
    "two_crew_lift": ("two crew lift", 6),
    "one_inspector": ("one inspector", 6),
    "short_rounds": ("short rounds", 0),
}


@cache
def case(seed, doors=None, roomy=False):
    problem = brute.tiny_problem(seed, Doors(doors))
    if roomy:  # one vehicle can do it all
        requests = [replace(r, delivery=replace(r.delivery, latest=1000)) for r in problem.requests]
        problem = replace(problem, fleet=replace(problem.fleet, capacity=20), requests=requests)
    return problem, brute.ranked(problem)


def solved(problem, example):
    iterations = 60_000 if example == "one_inspector" else 20_000  # a hook cannot steer the kernel
    return solve(problem, iterations, rules=load(EXAMPLES / f"{example}.py"))


def test_every_example_is_short_and_tested():
    assert {path.stem for path in EXAMPLES.glob("*.py")} == set(BINDING)
    assert max(len(path.read_text().splitlines()) for path in EXAMPLES.glob("*.py")) <= 15


@pytest.mark.parametrize("example", BINDING)
def test_it_changes_the_optimum_and_is_named_as_the_reason(example):
    name, seed = BINDING[example]
    problem, plans = case(seed, roomy=example == "short_rounds")
    unruled = next(trips for trips in plans if brute.feasible(problem, trips, lambda day: []))
    optimum = brute.optimum(problem, getattr(brute, example), plans)
    assert optimum > cpsched.check(problem, as_plan(unruled)).cost + 1
    assert solved(problem, example).cost == pytest.approx(optimum)

    verdict = cpsched.check(problem, as_plan(unruled), rules=load(EXAMPLES / f"{example}.py"))
    assert verdict.status == "infeasible"
    assert any(f.name == name and f.message.startswith(f"{name}: ") for f in (*verdict.conflict, *verdict.violations))


@pytest.mark.parametrize(("seed", "doors"), [(9, 1), (10, None), (20, 1)])
@pytest.mark.parametrize("example", BINDING)
def test_check_and_solve_agree_with_brute_force(example, seed, doors):
    (problem, plans), twin, rules = case(seed, doors), getattr(brute, example), load(EXAMPLES / f"{example}.py")
    possible = [trips for trips in plans[:600] if brute.feasible(problem, trips, lambda day: [])]
    for trips in Random(seed).sample(possible, min(12, len(possible))):
        verdict = cpsched.check(problem, as_plan(trips), rules=rules, explain=False)
        assert verdict.status == ("feasible" if brute.feasible(problem, trips, twin) else "infeasible")
        if verdict.timed:
            assert cpsched.check(problem, verdict.timed, rules=rules).status == "feasible"
    assert solved(problem, example).cost == pytest.approx(brute.optimum(problem, twin, plans))


def test_the_json_example_is_obeyed(cli, tmp_path):
    cpsched.write(case(10)[0], problem := tmp_path / "day.json")
    rules, plan = ("--rules", EXAMPLES / "built_in.json"), tmp_path / "plan.json"
    assert cli("solve", problem, "--iterations", 2000, "--workers", 1, "--out", plan)[0] == 0
    assert "food safety: vehicle" in cli("check", problem, plan, *rules)[1]
    assert cli("solve", problem, "--iterations", 2000, "--workers", 1, "--out", plan, *rules)[0] == 0
    assert cli("check", problem, plan, *rules)[0] == cli("check", problem, plan)[0] == 0
