"""What `benchmarks/day.py` rests on."""

import csv
import importlib

import pytest

import cpsched
from cpsched import Plan, PlanRoute, Stop
from tests.conftest import ROOT


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module


def test_check_agrees_with_the_outside_verifier_on_damaged_plans(data, script):
    damage, files = script("damage"), ("days/day-60.json", "days/day-60-naive-plan.json", "tools/verify_day.py")
    trials = list(damage.trials(*(data / name for name in files), range(1)))
    assert [trial[:4] for trial in trials if trial.outcome == damage.DIFFERENT] == []
    assert {damage.VALID, damage.INVALID} <= {trial.outcome for trial in trials}


def test_a_published_mixed_fleet_solution_costs_its_value_as_a_cross_dock(data, script):
    folder, name = data / "benchmarks/hfvrp", "X115-HVRP"
    problem = script("day").as_cross_dock(folder / f"instances/{name}.vrp")
    vehicles = [f"{vehicle.id} {n + 1}" for vehicle in problem.vehicles for n in range(vehicle.count)]
    lines = (folder / f"solutions/{name}.sol").read_text().splitlines()
    tours = [line.partition(":")[2].split() for line in lines if line.startswith("Route")]
    routes = [PlanRoute(v, [Stop("deliver", r) for r in tour]) for v, tour in zip(vehicles, tours, strict=True) if tour]
    rows = csv.DictReader((folder / "bks.csv").read_text().splitlines())
    value = next(float(row["value"]) for row in rows if row["instance"] == name)
    assert cpsched.check(problem, Plan(routes=routes)).cost == pytest.approx(value, abs=0.01)
