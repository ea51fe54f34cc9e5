"""The OR-Tools layer alone on rich cross-dock days."""

import pytest

from cpsched import CrossDockProblem, Dock, Network, Place, Plan, PlanRoute, Request, Stop, Vehicle, Visit
from cpsched.rules import DifferentVehicles
from tests.conftest import solve
from tests.routing.kinds.crossdock.rich import brute, compare, days

FEATURES = ["skills", "profile", "time_cost", "breaks", "setup", "windows", "penalty", "measures"]
FEATURES += ["dock_origin", "dock_end", "unload_all", "hours", "appointments"]
NETWORK = Network([Place("dock", 0, 0), Place("farm", -10, 0), Place("shop", 10, 0)])


@pytest.mark.parametrize("feature", FEATURES)
def test_it_finds_the_optimum_of_a_tiny_day(feature):
    day = days.tiny_day(0, [feature])
    assert solve(compare.parsed(day), iterations=40, engine="ortools").cost == pytest.approx(brute.optimum(day))


def test_it_plans_a_transfer_where_no_vehicle_can_make_both_stops():
    problem = CrossDockProblem(
        vehicles=[Vehicle("van", count=2, max_distance=25)],
        dock=Dock("dock"),
        requests=[Request("a", 1, Visit("farm"), Visit("shop"))],
        network=NETWORK,
    )
    assert solve(problem, iterations=40, engine="ortools").cost == 40


def test_it_prefers_one_large_vehicle_to_two_small_ones():
    sizes = {"van": (1, 5), "truck": (2, 15)}
    problem = CrossDockProblem(
        vehicles=[Vehicle(name, count=2, capacity=room, fixed_cost=cost) for name, (room, cost) in sizes.items()],
        dock=Dock("dock"),
        requests=[Request(name, 1, delivery=Visit("shop")) for name in "ab"],
        network=NETWORK,
    )
    assert solve(problem, iterations=60, engine="ortools").cost == 35


def test_it_keeps_rules_and_locks():
    problem = CrossDockProblem(
        vehicles=[Vehicle("van", count=3, time_cost=0.5)],
        dock=Dock("dock"),
        requests=[Request(name, 1, delivery=Visit("shop")) for name in "abc"],
        network=NETWORK,
    )
    apart = DifferentVehicles(["deliver a", "deliver b"])
    assert solve(problem, iterations=30, engine="ortools", rules=[apart]).cost == pytest.approx(60)
    locked = Plan(routes=[PlanRoute("van 2", [Stop("deliver", "c")], locked=True)])
    plan = solve(problem, iterations=30, engine="ortools", initial=locked).plan
    assert plan.cost == pytest.approx(60)
    assert [stop.request for route in plan.routes if route.vehicle == "van 2" for stop in route.stops] == [None, "c"]
