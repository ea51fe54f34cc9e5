"""The search against brute force, and its promises about limits, seeds and honesty."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest

import cpsched
from cpsched import Doors, Fleet, Network, Place, Request, Visit
from cpsched.generators.crossdock import generate
from tests.routing.kinds.crossdock import brute

SEEDS = [*range(9), 32, 35, 38, 47]  # in the last four and in seed 1, one door costs more than unlimited doors


@pytest.mark.parametrize("doors", brute.DOORS, ids=str)
@pytest.mark.parametrize("seed", SEEDS)
def test_tiny_problems_reach_the_brute_force_optimum(seed, doors):
    problem = brute.tiny_problem(seed, doors=doors)
    best = brute.optimum(problem)
    result = cpsched.solve(problem, iterations=20_000, workers=1)
    assert result.cost == (None if best is None else pytest.approx(best))
    assert result.stats.rejected == 0


def test_doors_change_the_optimum_of_the_tiny_problems():
    """Otherwise the test above would say nothing about doors."""
    optima = [[brute.optimum(brute.tiny_problem(seed, doors=doors)) for doors in brute.DOORS[:3]] for seed in SEEDS]
    assert any(free and one and free < one - 1 for free, _, one in optima)
    assert any(none and one and one < none - 1 for _, none, one in optima)


@pytest.mark.parametrize("engine, iterations", [("auto", 400_000), ("ortools", 15)])
@pytest.mark.parametrize("doors", [Doors(), Doors(2)], ids=str)
def test_a_seed_and_a_count_fix_the_plan(engine, iterations, doors):
    problem = generate(30, 1, doors)
    one, other = (cpsched.solve(problem, iterations=iterations, workers=1, seed=5, engine=engine) for _ in range(2))
    assert one.plan == other.plan
    assert one.stats.iterations >= iterations
    assert one.cost < one.stats.history[0][1]


def test_every_operator_gets_a_turn():
    result = cpsched.solve(generate(60, 2, Doors(2)), iterations=1_200_000, workers=1)
    assert set(result.stats.operators) == {
        "ruin and recreate",
        "OR-Tools routing",
        "set partitioning",
        "CP-SAT scheduling",
    }
    assert result.stats.rejected == 0


@pytest.mark.parametrize("engine", ["auto", "ortools"])
@pytest.mark.parametrize("doors", ["unlimited", 0, 1, (2, 1)])
def test_plans_pass_the_check_timed_and_untimed(engine, doors):
    problem = generate(25, 3, Doors())
    result = cpsched.solve(problem, time_limit=0.7, workers=2, doors=doors, engine=engine)
    routes = [
        replace(route, stops=[cpsched.Stop(stop.op, stop.request) for stop in route.stops if stop.request])
        for route in result.plan.routes
    ]
    for plan in (result.plan, cpsched.Plan(routes=routes)):
        assert cpsched.check(problem, plan, doors=doors).cost == pytest.approx(result.cost)
    assert cpsched.check(problem, result.plan).status == "feasible"
    assert result.stats.rejected == 0


def test_the_tightest_fleet_is_filled():
    problem = generate(30, 4, Doors())
    needed = -(-sum(request.load for request in problem.requests) // 33)
    problem = replace(problem, fleet=replace(problem.fleet, vehicles=int(needed)))
    assert len(cpsched.solve(problem, iterations=30_000, workers=1).plan.routes) == needed


@pytest.mark.parametrize("unit, origin", [(1000.0, 0.0), (0.001, 0.0), (60.0, 1.8e9), (1.0, -1000.0)])
def test_units_and_the_origin_of_time_do_not_matter(unit, origin):
    problem = brute.tiny_problem(1, doors=Doors(1))

    def moved(visit):
        return Visit(
            visit.place,
            earliest=origin + unit * visit.earliest,
            latest=origin + unit * visit.latest,
            service=unit * visit.service,
        )

    unload, reload = (
        cpsched.Handling(unit * h.preparation, unit * h.per_unit) for h in (problem.dock.unload, problem.dock.reload)
    )
    scaled = replace(
        problem,
        requests=[replace(r, pickup=moved(r.pickup), delivery=moved(r.delivery)) for r in problem.requests],
        network=Network([Place(p.id, unit * p.x, unit * p.y) for p in problem.network.places]),
        fleet=replace(
            problem.fleet, earliest=origin, latest=origin + unit * 320, fixed_cost=unit * problem.fleet.fixed_cost
        ),
        dock=replace(problem.dock, unload=unload, reload=reload),
    )
    result = cpsched.solve(scaled, iterations=200_000, workers=1)
    assert result.cost == pytest.approx(unit * brute.optimum(problem))
    assert result.stats.rejected == 0


def line_problem(requests, **fleet):
    places = [Place("dock", 0, 0), Place("west", -10, 0), Place("east", 20, 0)]
    return cpsched.CrossDockProblem(
        fleet=Fleet(10, **fleet), dock=cpsched.Dock("dock"), requests=requests, network=Network(places)
    )


def test_requests_that_no_vehicle_could_serve_are_named_with_the_reason():
    west, east = Visit("west"), Visit("east")
    requests = [
        Request("fine", 1, west, east),
        Request("heavy", 12, west, east),
        Request("early", 1, Visit("west", latest=4), east),
        Request("rushed", 1, west, Visit("east", latest=35)),
        Request("overnight", 1, west, Visit("east", earliest=90)),
    ]
    result = cpsched.solve(line_problem(requests, latest=100))
    assert result.status == "infeasible"
    assert {reason.name: reason.amount for reason in result.reasons} == {
        "heavy": 2,
        "early": 6,
        "rushed": 5,
        "overnight": 10,
    }


def test_a_fleet_too_small_for_the_load_is_a_proof_but_a_failed_search_is_not():
    requests = [Request(name, 6, Visit("west"), Visit("east")) for name in "abc"]
    assert cpsched.solve(line_problem(requests, vehicles=1)).reasons[0].kind == "fleet"
    result = cpsched.solve(line_problem(requests, vehicles=2), iterations=500)
    assert (result.status, result.plan, result.cost) == ("unknown", None, None)


def test_a_request_that_is_only_reachable_past_another_is_served():
    places = [Place(name) for name in ("dock", "near", "far")]
    matrix = [[0, 1, 50], [1, 0, 1], [1, 1, 0]]
    requests = [Request("a", 1, Visit("near"), Visit("dock")), Request("b", 1, Visit("far", latest=5), Visit("dock"))]
    problem = cpsched.CrossDockProblem(
        fleet=Fleet(5), dock=cpsched.Dock("dock"), requests=requests, network=Network(places, distances=matrix)
    )
    assert cpsched.solve(problem, iterations=2000, workers=1).cost == 3


@pytest.mark.parametrize("count, cost", [(0, 0), (1, 60), (3, 60)])
def test_the_smallest_problems(count, cost):
    requests = [Request(str(number), 0, Visit("west"), Visit("east")) for number in range(count)]
    assert cpsched.solve(line_problem(requests), time_limit=0.3).cost == cost


def test_an_interrupt_returns_the_best_plan():
    def interrupt(progress):
        if progress.cost is not None:
            raise KeyboardInterrupt

    result = cpsched.solve(generate(20, 1, Doors(1)), time_limit=600, on_progress=interrupt)
    assert result.status == "feasible"
    assert result.stats.interrupted


@pytest.mark.parametrize(
    "options",
    [{"time_limit": -1}, {"time_limit": float("nan")}, {"workers": 0}, {"seed": -1}, {"doors": -1}, {"engine": "x"}],
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(cpsched.InputError):
        cpsched.solve(generate(3, 1, Doors()), **options)


@pytest.mark.parametrize("doors", [None, "1", "2/1"])
def test_an_outside_verifier_accepts_plans_for_a_public_instance(data, tmp_path, doors):
    instance, out = data / "benchmarks/wen/Data50_a.txt", tmp_path / "plan.json"
    cpsched.write(cpsched.solve(cpsched.read(instance), iterations=30_000, doors=doors).plan, out)
    command = [sys.executable, data / "tools/verify_crossdock.py", instance, out, *filter(None, [doors])]
    answer = subprocess.run(command, capture_output=True, text=True).stdout
    assert answer.strip() == f"valid, cost {json.loads(out.read_text())['cost']:.2f}"
