"""Measures, limits, profiles, setups and drivers' hours: what `check`, the proofs and the summary say of them."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import (
    Break,
    GeneralProblem,
    Network,
    Order,
    Place,
    Plan,
    PlanRoute,
    Rest,
    RoadProfile,
    Site,
    Stop,
    TransferPoint,
    Vehicle,
)
from routing.kinds.general.kind import KIND
from tests.routing.kinds.general.test_check import stop

PLACES = [Place(name, x, 0) for name, x in {"depot": 0, "shop": 10, "far": 50}.items()]
NO_BRIDGE = RoadProfile(distances=[[0, 30, None], [30, 0, 40], [None, 40, 0]])
LINE = Network(PLACES, profiles={"heavy": NO_BRIDGE})
LUNCH = Break(30, earliest=20, latest=25)
SHOP = Site("shop", service=2, setup=5)


def problem_of(*orders, points=(), **fields):
    vehicles = [Vehicle("van", "depot", **fields)]
    return GeneralProblem(vehicles=vehicles, orders=orders, transfer_points=points, network=LINE)


def plan_of(**routes):
    stops = {name: [stop(text) for text in route.split(",")] for name, route in routes.items()}
    return Plan(kind="general", routes=[PlanRoute(name.replace("_", " "), own) for name, own in stops.items()])


def durations(verdict):
    return [[stop.end - stop.start for stop in route.stops] for route in verdict.timed.routes]


@pytest.mark.parametrize(
    ("fields", "kind", "words"),
    [
        ({"capacity": {"pallets": 9, "kg": 800}}, "overload", "van carries 900 kg after pickup b, 100 over"),
        ({"max_distance": 99}, "distance", "van drives a distance of 100, 1 over"),
        ({"max_stops": 1}, "stops", "van makes 2 stops"),
        ({"profile": "heavy"}, "road", "from far to depot, but there is no usable road for the profile heavy"),
    ],
)
def test_a_fault_names_the_vehicle_and_the_limit(fields, kind, words):
    orders = Order("a", {"pallets": 2, "kg": 500}, delivery="far"), Order("b", {"kg": 400}, pickup="shop")
    (fault,) = cpsched.check(problem_of(*orders, **fields), plan_of(van="pickup b, deliver a")).violations
    assert fault.kind == kind
    assert words in fault.message


@pytest.mark.parametrize(
    ("route", "expected"),
    [
        ("pickup a, deliver b, deliver a", [7, 2, 2]),
        ("pickup a, restock - shop, deliver b, deliver a", [7, 0, 7, 2]),
        ("pickup a, unload a shop, reload a shop, deliver b, deliver a", [7, 0, 0, 7, 2]),
    ],
)
def test_a_setup_is_paid_once_for_each_call(route, expected):
    orders = Order("a", pickup=SHOP, delivery=SHOP), Order("b", delivery=SHOP)
    problem = problem_of(*orders, restock="shop", points=[TransferPoint("shop")])
    assert durations(cpsched.check(problem, plan_of(van=route))) == [expected]


def test_a_crew_starts_together_and_each_has_its_own_setup():
    problem = problem_of(Order("a", delivery=SHOP), Order("piano", delivery=SHOP, crew=2), count=2)
    verdict = cpsched.check(problem, plan_of(van_1="deliver a, deliver piano", van_2="deliver piano"))
    assert durations(verdict) == [[7, 2], [7]]
    assert [route.stops[-1].start for route in verdict.timed.routes] == [17, 17]
    assert cpsched.check(problem, replace(verdict.timed, tolerance=0.01))


@pytest.mark.parametrize(
    ("order", "fields", "words"),
    [
        (Order("x", {"pallets": 1, "kg": 900}, delivery="shop"), {"capacity": {"kg": 800}}, "load of 900 kg is over"),
        (Order("x", delivery="far"), {"max_distance": 90}, "is at least 100 long, but van may drive 90"),
        (Order("x", pickup="shop", delivery="far"), {"max_stops": 1}, "has 2 stops, but van may make at most 1"),
        (Order("x", delivery=Site("far", latest=60)), {"profile": "heavy", "restock": "shop"}, "lies 70 away"),
        (Order("x", delivery="far"), {"profile": "heavy"}, "no road leads from depot to far for van"),
        (Order("x", delivery=Site("far", latest=60)), {"speed_factor": 0.5}, "far lies 100 away"),
        (Order("x", delivery=Site("far", latest=60)), {"rest": Rest(20, 15)}, "far lies 80 away, rests included"),
        (Order("x", delivery=SHOP), {"latest": 26}, "cannot finish before 27"),
    ],
)
def test_a_proof_names_the_limit(order, fields, words):
    result = cpsched.solve(problem_of(order, **fields), iterations=0)
    assert result.status == "infeasible"
    assert words in result.reasons[0].message


def test_a_load_may_be_too_much_for_each_vehicle_in_another_measure():
    vehicles = [Vehicle("van", "depot", capacity={"kg": 800}), Vehicle("tipper", "depot", capacity={"pallets": 2})]
    problem = replace(problem_of(Order("x", {"pallets": 3, "kg": 900}, delivery="shop")), vehicles=vehicles)
    assert KIND.screen(problem)[0].message.endswith("van holds 800 kg and tipper holds 2 pallets")


def test_a_fleet_may_be_short_of_a_measure_or_of_stops():
    orders = [Order(name, {"pallets": 1, "kg": 500}, delivery="shop") for name in "abc"]
    assert [
        found.message for found in KIND.screen(problem_of(*orders, count=2, capacity={"kg": 700}, max_stops=1))
    ] == [
        "there is a load of 1500 kg to deliver, but the fleet holds 1400",
        "the orders need 3 stops, but the fleet may make 2",
    ]


def test_no_proof_counts_a_setup_that_another_stop_may_spare():
    problem = problem_of(Order("a", delivery="shop"), Order("b", delivery=SHOP), latest=22)
    assert not KIND.screen(problem)
    assert cpsched.check(problem, plan_of(van="deliver a, deliver b"))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"capacity": {"kg": 800}}, "no room left for its load of 1 pallets and 400 kg"),
        ({"max_stops": 1}, "make as many stops as they may"),
        ({"profile": "heavy", "end": "shop"}, "it adds at least 80"),
    ],
)
def test_why_an_optional_order_is_left_out(fields, words):
    first = Order("a", {"pallets": 1, "kg": 500}, delivery="shop")
    problem = problem_of(first, Order("b", {"pallets": 1, "kg": 400}, delivery="far", penalty=5), **fields)
    assert words in KIND.skipped(problem, plan_of(van="deliver a"))["b"]


def test_the_summary_splits_the_cost():
    orders = Order("a", delivery="far"), Order("b", delivery="shop", penalty=7)
    problem = problem_of(*orders, fixed_cost=40, time_cost=2, rest=Rest(60, 15))
    verdict = cpsched.check(problem, plan_of(van="deliver a"))
    assert verdict.cost == 377
    assert "distance 100, time 230, vehicles 40, orders left out 7" in KIND.key_figures(problem, verdict.timed).values()


@pytest.mark.parametrize(("latest", "cost"), [(200, 2 * (50 + 50)), (90, 2 * (50 + 80)), (70, None)])
def test_an_idle_vehicle_that_always_drives_has_its_hours_too(latest, cost):
    """With time to spare, it leaves after lunch."""
    problem = problem_of(end="far", count=2, always_drives=True, time_cost=1, breaks=[LUNCH], latest=latest)
    assert cpsched.check(problem, plan_of()).cost == cost


def test_an_open_route_ends_with_its_last_service():
    problem = problem_of(Order("a", delivery=SHOP), open=True, time_cost=1, breaks=[LUNCH], latest=40)
    (route,) = cpsched.check(problem, plan_of(van="deliver a")).timed.routes
    assert (route.ends - route.leaves, [stop.op for stop in route.stops]) == (17, ["deliver"])


@pytest.mark.parametrize("fields", [{}, {"breaks": [LUNCH]}], ids=["not owed", "owed"])
@pytest.mark.parametrize(("start", "status"), [(80, "feasible"), (79, "infeasible")])
def test_a_given_break_takes_its_time(fields, start, status):
    stops = [Stop("break", start=20, end=50), Stop("deliver", "a", start=start)]
    plan = Plan(kind="general", routes=[PlanRoute("1", stops)])
    assert cpsched.check(problem_of(Order("a", delivery="far"), count=2, **fields), plan).status == status
