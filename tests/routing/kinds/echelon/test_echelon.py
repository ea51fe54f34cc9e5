"""Synchronized two-echelon delivery: against brute force, its faults, its kernel, and its files."""

from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest

import cpsched
from cpsched import Floor, Item, Plan, PlanRoute, Satellite, Stop
from cpsched.generators.echelon import from_solomon, generate
from cpsched.rules import Loading, MaxRide, Select, TimeLag
from routing.kinds.echelon.search.chain import EchelonChain
from routing.kinds.echelon.search.settings import Settings
from routing.kinds.echelon.search.tables import Tables
from routing.kinds.echelon.search.workspace import EchelonWorkspace
from routing.kinds.echelon.summary import rank
from routing.model.plan import without_times
from scheduling.cpsat import Effort
from tests.conftest import ROOT, solve
from tests.routing.kinds.echelon import brute

SAMPLES = ROOT / "tests/cpsched/formats/samples"
TINY = [(option, seed) for option in brute.OPTIONS for seed in range(3)]
A, B, C = ("P", ("a",)), ("Q", ("b",)), ("Q", ("c",))


@cache
def case(option, seed):
    problem = brute.tiny_problem(option, seed)
    return problem, [(plan, brute.rank(problem, plan)) for plan in brute.all_plans(problem)]


@pytest.mark.parametrize(("option", "seed"), TINY)
def test_search_and_check_match_brute_force(option, seed):
    problem, plans = case(option, seed)
    assert rank(problem, solve(problem).plan) == min(found for _, found in plans if found)
    for plan, found in [*Random(seed).sample(plans, 25), *[pair for pair in plans if pair[1]][::9]]:
        verdict = cpsched.check(problem, brute.as_plan(plan), explain=False)
        assert verdict.cost == (found and found[2])
        if verdict.timed:
            assert cpsched.check(problem, verdict.timed).cost == verdict.cost


def roomy(**options):
    problem = brute.tiny_problem("meeting", 0)
    return replace(
        problem,
        trucks=replace(problem.trucks, capacity=30, latest=None),
        vans=replace(problem.vans, latest=None),
        satellites=[Satellite(name, **options) for name in "PQ"],
        requests=[replace(r, delivery=replace(r.delivery, latest=None)) for r in problem.requests],
    )


def test_vehicles_that_wait_for_each_other_at_different_satellites_are_a_cycle():
    crossed = brute.as_plan(([[A, B, C]], [[B, A], [C]]))
    verdict = cpsched.check(roomy(), crossed)
    assert verdict.summary.startswith("A deadlock")
    assert {"van 1 loads trip 1", "truck 1 unloads for van 1, trip 2"} <= {t for f in verdict.conflict for t in f.tasks}
    assert cpsched.check(roomy(storage=True), crossed).status == "feasible"


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (([[A, B]], [[A, B]]), "request c is not served"),
        (([[A, B, ("P", ("c",))]], [[A, B, C]]), "request c is unloaded at P, but reloaded at Q"),
        (([[A, B]], [[A, B, C]]), "request c needs one unload, one reload and one deliver, but has reload and deliver"),
        (([[A, B], [C]], [[A, ("Q", ("b", "c"))]]), "request b is on a trip that is fed by 2 transfers instead of one"),
        (([[("Q", ("a", "b", "c"))]], [[("Q", ("a", "b", "c"))]]), "van 1 loads trip 1 with"),
        (([[("a", ("a",))]], []), "truck 1 cannot unload at a, which is no satellite"),
    ],
)
def test_each_fault_is_named(plan, message):
    assert cpsched.check(roomy(), brute.as_plan(plan)).violations[0].message.startswith(message)


def test_one_stop_may_unload_for_several_vans():
    vans = brute.as_plan(([], [[A], [B], [C]])).routes
    truck = PlanRoute(
        "lorry", [Stop("unload", requests=["a"], place="P"), Stop("unload", requests=["c", "b"], place="Q")]
    )
    times = cpsched.check(roomy(transfer_time=4), Plan(kind="echelon", routes=[truck, *vans])).times
    assert times["van 2 loads trip 1"] == times["van 3 loads trip 1"] + 4


@pytest.mark.parametrize("option", brute.OPTIONS)
def test_the_kernel_walks_only_through_plans_that_verification_accepts(option):
    problem = generate(25, 1)
    problem = replace(problem, satellites=[Satellite(s.place, **brute.OPTIONS[option]) for s in problem.satellites])
    workspace, scratch = (EchelonWorkspace(Tables(problem, None), np.random.default_rng(1)) for _ in "ab")
    chain, effort = EchelonChain(workspace, Settings()), Effort.of(60)
    chain.restart(start := scratch.empty())
    for _ in range(10):
        chain.advance(200, 1.0, start, effort)
        cost = cpsched.check(problem, scratch.plan(workspace.current()), partial=True).cost
        assert cost == pytest.approx(workspace.totals.cost - workspace.surcharge(workspace.current()), abs=1e-3)


def test_rules_locks_limited_fleets_and_the_ortools_layer():
    problem = roomy()
    free = solve(problem, 1000)
    lag = TimeLag(Select("deliver", request="c"), Select("deliver", request="a"), min=200)
    assert cpsched.check(problem, solve(problem, 1000, rules=[lag]).plan, rules=[lag]).status == "feasible"
    one_each = Loading({name: [Item(2, 2)] for name in "abc"}, floors={"van": Floor(3, 3)})
    assert sum(stop.op == "reload" for r in solve(problem, 1000, rules=one_each).plan.routes for stop in r.stops) == 3
    kept = solve(problem, 1000, initial=brute.as_plan(([[A, B, C]], [[A], [B], [C]])), lock=["van 2"]).plan
    assert [len(route.stops) for route in kept.routes if route.locked] == [2]
    assert solve(problem, 20, engine="ortools").cost >= free.cost
    small = replace(problem, trucks=replace(problem.trucks, capacity=6, vehicles=1))
    assert (solve(small).status, bool(solve(small, 500, partial=True).plan.left_out)) == ("infeasible", True)
    with pytest.raises(cpsched.InputError, match="no operation has the op 'pickup'"):
        solve(problem, rules=[MaxRide(5)])


def test_a_solomon_instance_gets_its_satellites_and_shifted_windows(data, cli, tmp_path):
    [path] = (data / "benchmarks/solomon").glob("*/R101.txt")
    assert cli("generate", "echelon", "--from-solomon", path, "--out", tmp_path / "r101.json")[0] == 0
    problem = cpsched.read(tmp_path / "r101.json")
    assert problem == from_solomon(cpsched.read(path))
    assert (len(problem.satellites), problem.trucks.capacity, problem.vans.capacity) == (8, 800, 100)
    assert (problem.requests[0].delivery.earliest, problem.vans.latest) == (161 + 116, 230 + 116)  # from (50, 150)


def test_driver_sheets_read_back_and_the_report_shows_transfers(tmp_path):
    problem, plan = (cpsched.read(SAMPLES / f"{name}-1-echelon.json") for name in ("problem", "plan"))
    for name in ("plan.csv", "plan.html"):
        cpsched.export(tmp_path / name, problem, plan)
    assert without_times(cpsched.check(problem, cpsched.read(tmp_path / "plan.csv")).timed) == without_times(plan)
    assert "Transfers and resources" in (tmp_path / "plan.html").read_text()
