"""The general search against brute force, and its parts by themselves."""

from dataclasses import replace
from functools import partial
from random import Random

import numpy as np
import pytest

import cpsched
from cpsched import GeneralProblem, Network, Order, Place, Site, TransferPoint, Vehicle
from cpsched.generators.general import generate
from cpsched.rules import MaxRide, NoOverlap, Select, StartTogether
from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.chain import GeneralChain
from routing.kinds.general.search.settings import Settings
from routing.kinds.general.search.tables import Tables
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.kinds.table import kind_of
from scheduling.cpsat import Effort
from tests import conftest
from tests.routing.kinds.general import brute

TINY = [(feature, seed) for feature in brute.FEATURES for seed in range({"all": 6, "transfer": 2}.get(feature, 3))]


solve = partial(conftest.solve, iterations=3000)


def on_a_line(**xs):
    return Network([Place(name, x, 0) for name, x in xs.items()])


@pytest.mark.parametrize(("feature", "seed"), TINY)
def test_tiny_problems_match_brute_force(feature, seed):
    problem = brute.tiny_problem(feature, seed)
    assert solve(problem).cost == pytest.approx(brute.optimum(problem))


@pytest.mark.parametrize(("feature", "seed"), TINY)
def test_check_judges_plans_as_brute_force_does(feature, seed):
    problem = brute.tiny_problem(feature, seed)
    plans = brute.all_plans(problem)
    for plan in Random(seed).sample(plans, min(25, len(plans))):
        verdict = cpsched.check(problem, brute.as_plan(plan), explain=False)
        assert verdict.cost == pytest.approx(brute.cost(problem, plan))
        if verdict.timed:
            assert cpsched.check(problem, verdict.timed).cost == pytest.approx(verdict.cost)


@pytest.mark.parametrize("feature", ["fleet", "mixed loads", "alternatives", "soft", "optional", "crew", "duration"])
def test_the_ortools_layer_alone_finds_the_optimum(feature):
    problem = replace(brute.tiny_problem(feature, 0), worst_late_price=0)  # which the layer does not model
    assert solve(problem, iterations=12, engine="ortools").cost == pytest.approx(brute.optimum(problem))


def test_a_shipment_changes_vehicle_twice_if_it_pays():
    """Three vehicles drive their stretches anyway, so the relay is free."""
    stretches = [Vehicle(a, a, end=b, always_drives=True) for a, b in ("ab", "bc", "cd")]
    problem = GeneralProblem(
        vehicles=stretches,
        orders=[Order("parcel", 1, pickup="a", delivery="d")],
        transfer_points=[TransferPoint("b"), TransferPoint("c")],
        network=on_a_line(a=0, b=10, c=20, d=30),
    )
    result = solve(problem)
    assert [stop.op for route in result.plan.routes for stop in route.stops].count("unload") == 2
    assert (result.cost, solve(replace(problem, max_transfers=1)).cost) == (30, 50)


def test_fewest_vehicles_come_before_the_cost():
    windows = {"east": (10, 10), "west": (30, 30), "later east": (50, 50)}
    problem = GeneralProblem(
        vehicles=[Vehicle("van", "depot", count=3)],
        orders=[Order(name, delivery=Site(name[-4:], earliest=a, latest=b)) for name, (a, b) in windows.items()],
        network=on_a_line(depot=0, east=10, west=-10),
    )
    cheapest, fewest = solve(problem), solve(replace(problem, fewest_vehicles=True))
    assert [(len(result.plan.routes), result.cost) for result in (cheapest, fewest)] == [(2, 40), (1, 60)]


def test_optional_orders_that_pay_only_together_are_served():
    orders = [Order(str(number), delivery="far", penalty=30) for number in range(8)]
    problem = GeneralProblem(vehicles=[Vehicle("van", "depot")], orders=orders, network=on_a_line(depot=0, far=100))
    assert solve(problem).cost == 200


@pytest.mark.parametrize(
    ("order", "kind"),
    [
        (Order("x", delivery="far", skills=["crane"]), "skill"),
        (Order("x", 11, delivery="far"), "overload"),
        (Order("x", delivery=Site("far", latest=99)), "window"),
        (Order("x", delivery="far", crew=3), "crew"),
    ],
)
def test_an_order_that_no_vehicle_can_serve_is_named(order, kind):
    vans = [Vehicle("van", "depot", count=2, capacity=10)]
    problem = GeneralProblem(vehicles=vans, orders=[order], network=on_a_line(depot=0, far=100))
    result = cpsched.solve(problem)
    assert (result.status, result.reasons[0].kind, result.reasons[0].name) == ("infeasible", kind, "x")
    assert solve(replace(problem, orders=[replace(order, penalty=7)]), iterations=100).cost == 7


def test_with_nothing_to_do_only_vehicles_that_always_drive_cost_anything():
    bus = Vehicle("bus", "a", end="b", count=2, always_drives=True, fixed_cost=1)
    assert cpsched.solve(GeneralProblem(vehicles=[bus], orders=[], network=on_a_line(a=0, b=5))).cost == 12


def test_a_seed_fixes_the_plan():
    problem = generate(25, 1)
    assert solve(problem, seed=4).plan == solve(problem, seed=4).plan


@pytest.mark.parametrize(
    "rules",
    [
        [],
        [MaxRide(150), StartTogether(["deliver 30", "deliver 29"])],
        [NoOverlap(Select("deliver", tag="chilled")), MaxRide(60, price=0.2)],
    ],
    ids=["plain", "ties", "timetable"],
)
def test_the_kernels_running_totals_match_verification(rules):
    problem = generate(30, 2)
    factory = KernelFactory(Tables(problem, kind_of(problem).rulebook(problem, rules)))
    walking, fresh = (GeneralWorkspace(factory, np.random.default_rng(0)) for _ in range(2))
    chain, empty, checked = GeneralChain(walking, Settings()), fresh.assess(()), 0
    chain.restart(empty)
    for step in range(200):
        chain.advance(25, 0.9, empty, Effort.of(60))
        assert fresh.load(walking.current())
        for total in ("cost", "penalty", "lateness", "unserved", "used"):
            assert walking.totals[total] == pytest.approx(fresh.totals[total], abs=1e-5)
        if step % 5 == 0 and not (fresh.totals.unserved or fresh.totals.lateness):
            plan = fresh.plan(walking.current())
            assert cpsched.check(problem, plan, rules=rules).cost == pytest.approx(plan.cost)
            checked += 1
    assert checked >= 10
