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
BINDING = {  # the rule's name, and a problem whose optimum it changes: its seed, its doors and any hurried capacity
    "chilled_dwell": ("cold chain", 9),
    "floor_space": ("floor space", 6),
    "hazard_and_food": ("hazard and food", 10),
    "two_crew_lift": ("two crew lift", 6),
    "one_inspector": ("one inspector", 6),
    "changeover": ("changeover", 10, 1, 10),
    "forklift_time": ("forklift time", 6, 2),
    "crew_by_shift": ("crew by shift", 6, 2),
    "limited_yard": ("limited yard", 17, 3, 8),
    "first_come_first_served": ("first come first served", 78, 1, 8),
    "departure_waves": ("departure waves", 6, 2),
    "an_hour_apart": ("an hour apart", 6, 2),
    "escort": ("escort", 6, 2),
    "shared_charger": ("shared charger", 20, 2),
    "peak_price": ("peak price", 3, 2),
    "balanced_workloads": ("balanced workloads", 1, 2),
    "last_in_first_out": ("last in first out", 24, 2),
}


@cache
def case(seed, doors=None, capacity=None):
    problem = brute.tiny_problem(seed, Doors(doors))
    if capacity:
        problem = brute.hurried(replace(problem, fleet=replace(problem.fleet, capacity=capacity)))
    return problem, brute.ranked(problem)


def solved(problem, example):
    return solve(problem, 20_000, rules=load(EXAMPLES / f"{example}.py"))


def test_every_example_is_short_and_tested():
    assert {path.stem for path in EXAMPLES.glob("*.py")} == set(BINDING)
    assert max(len(path.read_text().splitlines()) for path in EXAMPLES.glob("*.py")) <= 15


@pytest.mark.parametrize("example", BINDING)
def test_it_changes_the_optimum_and_is_named_as_the_reason(example):
    name, *which = BINDING[example]
    (problem, plans), twin = case(*which), getattr(brute, example)
    unruled = next(trips for trips in plans if brute.feasible(problem, trips, lambda day: []))
    optimum = brute.optimum(problem, twin, plans)
    assert optimum > cpsched.check(problem, as_plan(unruled)).cost + 1
    assert solved(problem, example).cost == pytest.approx(optimum)

    verdict = cpsched.check(problem, as_plan(unruled), rules=load(EXAMPLES / f"{example}.py"))
    if twin in brute.PRICED:
        assert (list(verdict.penalties), verdict.cost > optimum + 1) == ([name], True)
    else:
        assert verdict.status == "infeasible"
        findings = (*verdict.conflict, *verdict.violations)
        assert any(finding.name == name and finding.message.startswith(f"{name}: ") for finding in findings)


@pytest.mark.parametrize(("seed", "doors"), [(9, 1), (10, 3), (20, 2)])
@pytest.mark.parametrize("example", BINDING)
def test_check_and_solve_agree_with_brute_force(example, seed, doors):
    (problem, plans), twin, rules = case(seed, doors), getattr(brute, example), load(EXAMPLES / f"{example}.py")
    possible = [trips for trips in plans[:600] if brute.feasible(problem, trips, lambda day: [])]
    for trips in Random(seed).sample(possible, min(8, len(possible))):
        verdict, price = (
            cpsched.check(problem, as_plan(trips), rules=rules, explain=False),
            brute.price(problem, trips, twin),
        )
        assert verdict.status == ("infeasible" if price is None else "feasible")
        if verdict.timed:
            assert sum(verdict.penalties.values()) == pytest.approx(price, abs=1e-3)
            assert cpsched.check(problem, verdict.timed, rules=rules).cost == pytest.approx(verdict.cost)
    assert solved(problem, example).cost == pytest.approx(brute.optimum(problem, twin, plans))


def test_the_json_example_is_obeyed(cli, tmp_path):
    cpsched.write(case(10)[0], problem := tmp_path / "day.json")
    rules, plan = ("--rules", EXAMPLES / "built_in.json"), tmp_path / "plan.json"
    assert cli("solve", problem, "--iterations", 2000, "--workers", 1, "--out", plan)[0] == 0
    assert "food safety: vehicle" in cli("check", problem, plan, *rules)[1]
    assert cli("solve", problem, "--iterations", 2000, "--workers", 1, "--out", plan, *rules)[0] == 0
    assert cli("check", problem, plan, *rules)[0] == cli("check", problem, plan)[0] == 0
