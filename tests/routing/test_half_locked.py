"""A lock on one end of a request does not hold the other end where it no longer fits."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import (
    CrossDockProblem,
    Dock,
    Doors,
    Fleet,
    GeneralProblem,
    Handling,
    InputError,
    Network,
    Order,
    Place,
    Plan,
    PlanRoute,
    Request,
    Site,
    Stop,
    Vehicle,
    Visit,
)
from tests.conftest import solve

LINE = Network([Place(name, x, 0) for name, x in {"farm": -10, "dock": 0, "near": 15, "far": 40}.items()])
ENGINES = pytest.mark.parametrize(("engine", "iterations"), [("auto", 500), ("ortools", 5)])


def route(vehicle, *stops):
    """A star locks a stop."""
    return PlanRoute(vehicle, [Stop(*stop.rstrip("*").split(), locked=stop.endswith("*")) for stop in stops])


def requests(plan, op):
    return {r.vehicle: found for r in plan.routes if (found := [s.request for s in r.stops if s.op == op])}


def dock_day(*requests, vehicles=None):
    dock = Dock("dock", doors=Doors(1), unload=Handling(1, 1), reload=Handling(1, 1))
    return CrossDockProblem(network=LINE, dock=dock, fleet=Fleet(4, vehicles=vehicles), requests=requests)


@ENGINES
def test_deliveries_leave_a_vehicle_whose_locked_pickups_run_late(engine, iterations):
    problem = dock_day(
        Request("slow", 2, Visit("farm", service=100), Visit("far")),
        Request("urgent", 2, Visit("farm"), Visit("near", latest=60)),
    )
    old = Plan(routes=[route("1", "pickup slow*", "deliver urgent"), route("2", "pickup urgent*", "deliver slow")])
    result = solve(problem, iterations, initial=old, engine=engine)
    assert (result.cost, requests(result.plan, "pickup")) == (150, {"1": ["slow"], "2": ["urgent"]})
    assert cpsched.check(problem, result.plan).status == "feasible"


@ENGINES
def test_pickups_change_their_order_around_locked_deliveries(engine, iterations):
    problem = dock_day(
        Request("other", 1, Visit("farm"), Visit("near")),
        Request("a", 1, Visit("farm", earliest=50), Visit("far")),
        Request("b", 1, Visit("farm", latest=20), Visit("near")),
    )
    old = Plan(routes=[route("7", "pickup a", "pickup b", "pickup other", "deliver a*", "deliver b*", "deliver other")])
    result = solve(problem, iterations, initial=old, engine=engine)
    assert [name for name in requests(result.plan, "deliver")["7"] if name != "other"] == ["a", "b"]


def test_a_refusal_blames_only_what_is_locked():
    problem = dock_day(
        Request("a", 1, Visit("farm", earliest=50), Visit("far", latest=100)),
        Request("b", 1, Visit("farm", latest=20), Visit("near", latest=40)),
    )
    old = Plan(routes=[route("1", "pickup a*", "pickup b*", "deliver a", "deliver b")])
    with pytest.raises(InputError, match=r"locked stops no longer fit.*pickup b") as refusal:
        solve(problem, initial=old)
    assert "deliver" not in str(refusal.value)


def test_an_end_that_finds_no_place_is_named():
    problem = dock_day(
        Request("slow", 2, Visit("farm", service=100), Visit("far")),
        Request("urgent", 2, Visit("farm"), Visit("near", latest=60)),
    )
    old = Plan(routes=[route("1", "pickup urgent*", "pickup slow*", "deliver urgent", "deliver slow")])
    with pytest.raises(InputError, match=r"locked stops fit, but no place was found beside them for deliver urgent$"):
        solve(problem, initial=old)


@ENGINES
def test_a_general_delivery_moves_along_the_route_of_its_locked_pickup(engine, iterations):
    orders = [Order("a", 1, pickup="farm", delivery="far"), Order("b", 1, pickup="farm", delivery="near")]
    old = Plan(kind="general", routes=[route("van", "pickup a*", "pickup b*", "deliver a", "deliver b")])
    orders[1] = replace(orders[1], delivery=[Site("near", latest=40)])
    problem = GeneralProblem(vehicles=[Vehicle("van", "dock")], orders=orders, network=LINE)
    result = solve(problem, iterations, initial=old, engine=engine)
    assert (result.cost, requests(result.plan, "pickup")) == (100, {"van": ["a", "b"]})
    assert requests(result.plan, "deliver") == {"van": ["b", "a"]}
