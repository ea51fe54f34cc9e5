"""Two-echelon location routing: the search against brute force, its parts, verification, and files."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import cpsched
from cpsched import Customer, Facility, Level, LocationProblem, Network, Place, Plan, PlanRoute, Stop
from cpsched.generators.location import generate
from cpsched.rules import DifferentVehicles
from routing.kinds.location.search.bound import lower_bound
from routing.kinds.location.search.chain import LocationChain
from routing.kinds.location.search.first_level import best_first_level
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Tables
from routing.kinds.location.search.warm_start import warm_start_from
from routing.kinds.location.search.workspace import LocationWorkspace
from routing.model.plan import without_times
from scheduling.cpsat import Effort
from tests import conftest
from tests.conftest import ROOT
from tests.routing.kinds.location import brute

SAMPLES = ROOT / "tests/cpsched/formats/samples"
LINE = LocationProblem(
    platforms=[Facility("P", cost=100, capacity=20), Facility("Q", cost=30)],
    satellites=[Facility("S", cost=10, capacity=9), Facility("T", cost=20)],
    customers=[Customer("a", "a", 4), Customer("b", "b", 6)],
    trucks=Level(10, fixed_cost=5, distance_cost=2),
    vans=Level(10),
    network=Network([Place(name, x, 0) for name, x in {"P": 0, "S": 10, "a": 12, "b": 18, "T": 20, "Q": 25}.items()]),
)
STERLE = "2 1 1 10 30 1 2 0\n0 999 0 1\n1 3 4 5\n2 0 4 6\n3 0 0 7 40\n4 0 -10 9 50\n"
PRODHON = "2\n1\n\n0 -10\n0 0\n\n3 4\n1 1\n\n10\n30\n\n40\n\n5\n6\n\n7\n\n1\n2\n\n0\n"
NGUYEN = "1 2\n30 10\n2 1\n0 -10\n0 0 40 7\n3 4 5\n1 1 6\n"


solve = partial(conftest.solve, iterations=6000)


def as_plan(**routes):
    """A truck is such as "P S:a T:b", and a van such as "S a b"."""

    def stop(word):
        place, _, names = word.rpartition(":")
        return Stop("unload", requests=list(names), place=place) if place else Stop("deliver", names)

    routes = {name: text.split() for name, text in routes.items()}
    routes = [
        PlanRoute(name, [Stop("restock", place=base), *map(stop, rest)]) for name, (base, *rest) in routes.items()
    ]
    return Plan(kind="location", routes=routes)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_optimum_and_the_bound_stays_under_it(seed, split):
    problem = brute.tiny_problem(seed, split)
    costs, tables = brute.costs_by_satellites(problem), Tables(problem, None)
    assert (solve(problem).cost or math.inf) == pytest.approx(min(costs.values()))
    for satellites, cost in costs.items():
        assert 0 < lower_bound(tables, satellites) <= cost + 1e-9


def test_cp_sat_moves_the_trucks_to_the_best_platform():
    workspace = LocationWorkspace(Tables(LINE, None, 2), np.random.default_rng(0))
    given = workspace.assess(
        warm_start_from(workspace.tables, as_plan(t="P S:a", u="P T:b", v="S a", w="T b")).solution
    )
    assert (given.cost, best_first_level(workspace, given, Effort.of(10)).cost) == (268, 60 + 5 + 60 + 8)


def test_the_kernel_keeps_true_totals_through_every_move():
    problem = replace(generate(30, 2), rules=(), trucks=Level(30, fixed_cost=50), vans=Level(15))
    workspace, scratch = (LocationWorkspace(Tables(problem, None), np.random.default_rng(1)) for _ in "ab")
    chain, effort = LocationChain(workspace, Settings(hottest=20), None), Effort.of(60)
    chain.restart(start := scratch.empty())
    for _ in range(40):
        chain.advance(100, 1.0, start, effort)
        assert scratch.load(workspace.current())
        assert (scratch.totals.cost, scratch.totals.lateness) == pytest.approx(
            (workspace.totals.cost, workspace.totals.lateness)
        )


def test_a_van_leaves_when_its_truck_has_come():
    verdict = cpsched.check(LINE, as_plan(t="Q T:b S:a", v="S a", w="T b"))
    assert (verdict.cost, verdict.times["v leaves"], verdict.times["deliver a"]) == (133, 15, 17)


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ({"t": "Q S:ab", "v": "S a b"}, "S takes 10, but its capacity is 9"),
        ({"t": "Q T:a", "u": "Q T:b", "v": "T a b"}, "t and u all supply T, but deliveries may not be split"),
        ({"t": "Q T:ab", "v": "S a", "w": "T b"}, "the load of a is brought to T, but taken from S"),
        ({"t": "Q T:b", "v": "T a b"}, "customer a needs one truck and one van, but has 0 trucks and 1 van"),
        ({"t": "Q T:b", "v": "T b"}, "customer a is not served"),
        ({"t": "Q a"}, "t is a truck, as it starts at Q, so it cannot deliver"),
        ({"t": "Q P:a"}, "t unloads at P, which is no satellite"),
        ({"v": "a b"}, "v must begin with a 'restock' at a platform or a satellite"),
    ],
)
def test_each_fault_is_named(routes, message):
    assert cpsched.check(LINE, as_plan(**routes)).violations[0].message == message


@pytest.mark.parametrize("strategy", ["lazy", "late", "on_time", "strict"])
def test_every_strategy_returns_loads_that_fit(strategy):
    problem = replace(generate(14, 1), strategy=strategy)
    plan = solve(problem, iterations=500).plan
    assert plan.loads.keys() == {route.vehicle for route in plan.routes}
    assert cpsched.check(problem, plan).cost == plan.cost
    assert not (strategy == "strict" and plan.penalties)


def test_rules_locks_and_partial_plans():
    assert solve(LINE, iterations=300).cost == 50 + 5 + 20 + 16
    assert solve(LINE, iterations=300, rules=[DifferentVehicles(["deliver a", "deliver b"])]).cost == 50 + 5 + 20 + 20
    kept = solve(LINE, iterations=300, initial=as_plan(t="P S:a", u="P T:b", v="S a", w="T b"), lock=["v"])
    assert (kept.cost, [route.vehicle for route in kept.plan.routes if route.locked]) == (133, ["v"])
    short = replace(LINE, satellites=LINE.satellites[:1])
    assert "all satellites together can handle 9" in solve(short).reasons[0].message
    assert len(solve(short, iterations=300, partial=True).plan.left_out) == 1


def test_the_ortools_layer_alone_joins_vans():
    assert len(solve(replace(LINE, satellites=LINE.satellites[1:]), iterations=3, engine="ortools").plan.routes) == 2


@pytest.mark.parametrize(
    ("text", "cost"),
    [(STERLE, 16 + 22 + 11 + 9), (PRODHON, 7 + 4002 + 1001 + 285), (NGUYEN, 7 + 402 + 101 + 31)],
    ids=["sterle", "prodhon", "nguyen"],
)
def test_each_benchmark_format_and_its_costs(text, cost, tmp_path):
    (tmp_path / "day.txt").write_text(text)
    assert solve(cpsched.read(tmp_path / "day.txt"), iterations=100).cost == cost
    (tmp_path / "day.txt").write_text(text + "1\n")
    with pytest.raises(cpsched.InputError, match="one line more than"):
        cpsched.read(tmp_path / "day.txt")


def test_the_public_file_that_lacks_a_line_is_noticed(data):
    folder = data / "benchmarks/2e-lrp-prodhon"
    assert len(cpsched.read(folder / "complete-copy/coord200-10-3b-2e.dat").customers) == 200
    with pytest.raises(cpsched.InputError, match="ends too soon"):
        cpsched.read(folder / "instances/coord200-10-3b-2e.dat")


def test_driver_sheets_read_back_and_the_report_has_load_plans(tmp_path):
    problem, plan = (cpsched.read(SAMPLES / f"{name}-1-location.json") for name in ("problem", "plan"))
    for name in ("plan.csv", "plan.html"):
        cpsched.export(tmp_path / name, problem, plan)
    assert without_times(cpsched.check(problem, cpsched.read(tmp_path / "plan.csv")).timed) == without_times(plan)
    assert "Load plans" in (tmp_path / "plan.html").read_text()
