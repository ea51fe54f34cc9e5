"""Restocks and optional orders that are worth a stop only for the road through them."""

from dataclasses import replace
from itertools import pairwise

import pytest

from cpsched import GeneralProblem, Network, Order, Place, Site, Vehicle
from cpsched.generators.general import generate
from routing.kinds.general.search.tables import Tables
from routing.rules.rulebook import Rulebook
from tests.conftest import solve
from tests.routing.kinds.general import brute

VAN = Vehicle("van", "home", capacity=9, restock=[Site("depot", service=2)])
ENGINES = pytest.mark.parametrize(("engine", "iterations"), [("auto", 1500), ("ortools", 25)])


def one_way(roads, times=None):
    """Only these roads exist."""
    names = sorted({name for road in roads for name in road.split()})
    distances, times = ([[m.get(f"{a} {b}") for b in names] for a in names] for m in (roads, roads | (times or {})))
    return Network([Place(name) for name in names], distances=distances, times=times)


def ops(result):
    return [stop.op for route in result.plan.routes for stop in route.stops]


@ENGINES
@pytest.mark.parametrize(
    ("roads", "cost", "expected"),
    [
        ({"home farm": 7, "farm depot": 13, "depot home": 17, "home depot": 30}, 37, ["pickup", "restock"]),
        ({"home depot": 3, "depot farm": 8, "farm home": 15, "depot home": 30}, 26, ["restock", "pickup"]),
        ({"home depot": 3, "depot farm": 8, "farm depot": 9, "depot home": 4}, 24, ["restock", "pickup", "restock"]),
        ({"home farm": 7, "farm home": 40, "farm depot": 5, "depot home": 6}, 18, ["pickup", "restock"]),
    ],
    ids=["last", "first", "both", "shorter"],
)
def test_a_restock_may_be_the_way(roads, cost, expected, engine, iterations):
    problem = GeneralProblem(vehicles=[VAN], orders=[Order("milk", 2, pickup="farm")], network=one_way(roads))
    result = solve(problem, iterations, engine=engine)
    assert (result.cost, ops(result)) == (cost, expected)


def test_a_shipment_goes_by_a_depot_that_is_longer_but_quicker():
    roads = {"home mill": 2, "mill shop": 5, "shop home": 3, "mill depot": 6, "depot shop": 7}
    order = Order("flour", 1, pickup="mill", delivery=Site("shop", latest=20))
    problem = GeneralProblem(vehicles=[VAN], orders=[order], network=one_way(roads, times={"mill shop": 70}))
    assert solve(problem, 1500).cost == 18


def test_an_optional_order_is_served_where_only_it_leads_on_in_time():
    roads = {"home inn": 4, "inn shop": 6, "home shop": 5, "shop home": 5}
    orders = [Order("beer", delivery="inn", penalty=0), Order("bread", delivery=Site("shop", latest=12))]
    problem = GeneralProblem(
        vehicles=[Vehicle("van", "home")], orders=orders, network=one_way(roads, {"home shop": 50})
    )
    assert solve(problem, 1500).cost == 15


def test_every_route_of_a_larger_day_ends_at_the_depot():
    farms = [f"farm{number}" for number in range(30)]
    roads = {f"{a} {b}": 1 for a in farms for b in farms} | {"depot home": 20}
    roads |= {f"home {farm}": 10 for farm in farms} | {f"{farm} depot": 5 for farm in farms}
    orders = [Order(farm, 3, pickup=farm) for farm in farms]
    problem = GeneralProblem(vehicles=[replace(VAN, count=None)], orders=orders, network=one_way(roads))
    assert solve(problem, 1500).cost == 10 * (10 + 2 + 5 + 20)


@pytest.mark.parametrize("seed", range(25))
def test_rugged_matrices_match_brute_force(seed):
    problem = brute.rugged_problem(seed)
    assert solve(problem, 5000).cost == pytest.approx(brute.optimum(problem))


def test_a_problem_without_short_cuts_is_not_searched_for_any():
    roads = {f"{a} {b}": 5 for a in ("home", "depot", "farm") for b in ("home", "depot", "farm")}
    even = GeneralProblem(vehicles=[VAN], orders=[Order("milk", pickup="farm", penalty=3)], network=one_way(roads))
    assert not any(Tables(problem, Rulebook()).waypoints for problem in (even, generate(20, 1)))


@ENGINES
def test_orders_that_fit_only_together_are_found_despite_dear_lateness(engine, iterations):
    ring = ["home", "mill", "inn", "farm", "shop", "home"]
    roads = {f"{a} {b}": 10 for a, b in pairwise(ring)}
    orders = [Order(place, delivery=Site(place, due=0, late_price=50)) for place in ring[1:-1]]
    problem = GeneralProblem(vehicles=[Vehicle("van", "home")], orders=orders, network=one_way(roads))
    assert solve(problem, iterations, engine=engine).cost == 50 + 50 * (10 + 20 + 30 + 40)


@ENGINES
@pytest.mark.parametrize("rate", [0, 1])
def test_a_vehicle_that_must_drive_and_has_no_direct_road_gets_a_stop(rate, engine, iterations):
    roads = {"home shop": 1, "shop home": 1, "yard shop": 30, "shop garage": 30}
    bus = Vehicle("bus", "yard", end="garage", always_drives=True, distance_cost=rate)
    vehicles, orders = [Vehicle("van", "home"), bus], [Order("bread", delivery="shop", penalty=5)]
    problem = GeneralProblem(vehicles=vehicles, orders=orders, network=one_way(roads))
    assert solve(problem, iterations, engine=engine).cost == 60 * rate


@ENGINES
def test_a_vehicle_that_must_drive_may_go_by_a_depot_alone(engine, iterations):
    roads = {"home shop": 1, "shop home": 1, "yard depot": 30, "depot garage": 30}
    bus = Vehicle("bus", "yard", end="garage", always_drives=True, restock=[Site("depot")])
    vehicles, orders = [Vehicle("van", "home"), bus], [Order("bread", delivery="shop")]
    problem = GeneralProblem(vehicles=vehicles, orders=orders, network=one_way(roads))
    assert solve(problem, iterations, engine=engine).cost == 62


def test_no_plan_is_proposed_in_which_a_vehicle_cannot_get_to_its_end():
    roads = {"home shop": 1, "shop home": 1, "garage yard": 30}
    vehicles = [Vehicle("van", "home"), Vehicle("bus", "yard", end="garage", always_drives=True)]
    problem = GeneralProblem(vehicles=vehicles, orders=[Order("bread", delivery="shop")], network=one_way(roads))
    assert solve(problem, 500).plan is None
