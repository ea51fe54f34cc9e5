"""A lock on one end of a request does not hold the other end where it no longer fits."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import (
    Body,
    Consignment,
    CrossDockProblem,
    Customer,
    Dock,
    Doors,
    EchelonProblem,
    EquipmentProblem,
    Facility,
    Fleet,
    GeneralProblem,
    Handling,
    InputError,
    Level,
    LocationProblem,
    Network,
    Order,
    Parcel,
    Place,
    Plan,
    PlanRoute,
    Rental,
    Request,
    Satellite,
    Site,
    Stop,
    SwapBodyProblem,
    Tool,
    TransferPoint,
    Vehicle,
    Vessel,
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


def handover(op, place, *names):
    return Stop(op, requests=list(names), place=place)


def relay(latest):
    """Only the lorry goes to the farm, and only the van to the shops."""
    vehicles = [Vehicle("lorry", "farm"), Vehicle("van", "dock")]
    orders = [
        Order("a", 1, pickup="farm", delivery="far"),
        Order("b", 1, pickup="farm", delivery=Site("near", latest=latest)),
    ]
    lorry, van = route("lorry", "pickup a*", "pickup b*"), route("van", "deliver a", "deliver b")
    lorry = replace(lorry, stops=[*lorry.stops, *(handover("unload", "dock", name) for name in "ab")])
    van = replace(van, stops=[*(handover("reload", "dock", name) for name in "ab"), *van.stops])
    problem = GeneralProblem(vehicles=vehicles, orders=orders, transfer_points=[TransferPoint("dock")], network=LINE)
    return problem, Plan(kind="general", routes=[lorry, van])


@ENGINES
def test_a_delivery_after_a_transfer_moves_along_its_route(engine, iterations):
    problem, old = relay(latest=30)
    result = solve(problem, iterations, initial=old, engine=engine)
    assert (result.cost, requests(result.plan, "deliver")) == (100, {"van": ["b", "a"]})


def barge_day(latest, *stops):
    orders = [
        Consignment("a", 1, pickup=Visit("farm", service=10), delivery=Visit("far")),
        Consignment("b", 1, pickup=Visit("farm"), delivery=Visit("near", latest=latest)),
    ]
    fleet = {"vessels": [Vessel("tug", "dock", 1)], "bodies": [Body("barge", 5, vessel="tug")]}
    tug = route("tug", *stops)
    old = Plan(kind="swapbody", routes=[replace(tug, stops=[replace(stop, body="barge") for stop in tug.stops])])
    return SwapBodyProblem(**fleet, requests=orders, network=LINE), old


@ENGINES
def test_a_swap_body_delivery_moves_along_the_route_of_its_locked_pickup(engine, iterations):
    problem, old = barge_day(50, "pickup a*", "pickup b*", "deliver a", "deliver b")
    result = solve(problem, iterations, initial=old, engine=engine)
    assert (result.cost, requests(result.plan, "deliver")) == (60, {"tug": ["b", "a"]})


def test_a_refusal_names_no_stop_that_is_free_to_move():
    problem, old = barge_day(40, "pickup a*", "pickup b*", "deliver a", "deliver b")
    with pytest.raises(InputError, match=r"no plan was found that keeps the locks.*unlock") as refusal:
        solve(problem, initial=old)
    assert "deliver" not in str(refusal.value)


@ENGINES
def test_locked_van_deliveries_are_fed_from_another_satellite(engine, iterations):
    problem = EchelonProblem(
        trucks=Fleet(9, depot="dock"),
        vans=Fleet(9, depot="dock"),
        satellites=[Satellite("farm"), Satellite("near")],
        requests=[Parcel("a", 1, Visit("far", latest=45)), Parcel("b", 1, Visit("near"))],
        network=LINE,
    )
    van = route("van 1", "deliver a*", "deliver b*")
    van = replace(van, stops=[handover("reload", "farm", "a", "b"), *van.stops])
    old = Plan(kind="echelon", routes=[PlanRoute("truck 1", [handover("unload", "farm", "a", "b")]), van])
    result = solve(problem, iterations, initial=old, engine=engine)
    assert (result.cost, requests(result.plan, "deliver")) == (110, {"van 1": ["a", "b"]})


@ENGINES
@pytest.mark.parametrize("fault", ["full", "cut off"])
def test_locked_customers_are_supplied_from_another_satellite(fault, engine, iterations):
    at = [-10, 0, 15, 40]
    roads = [[None if fault == "cut off" and {a, b} == {-10, 0} else abs(a - b) for b in at] for a in at]
    problem = LocationProblem(
        platforms=[Facility("dock")],
        satellites=[Facility("farm", capacity=1 if fault == "full" else None), Facility("near")],
        customers=[Customer("a", "far", 1), Customer("b", "far", 1)],
        vans=Level(5),
        network=Network([Place(place.id) for place in LINE.places], distances=roads),
    )
    truck = PlanRoute("truck 1", [Stop("restock", place="dock"), handover("unload", "farm", "a", "b")])
    van = route("van 1", "deliver a*", "deliver b*")
    old = Plan(kind="location", routes=[truck, replace(van, stops=[Stop("restock", place="farm"), *van.stops])])
    result = solve(problem, iterations, initial=old, engine=engine)
    assert (result.cost, requests(result.plan, "deliver")) == (80, {"van 1": ["a", "b"]})


@ENGINES
@pytest.mark.parametrize(("days", "most"), [(1, 85), (2, None)], ids=["too far", "kept longer"])
def test_a_collection_moves_where_only_its_delivery_is_locked(days, most, engine, iterations):
    rentals = [
        Rental("a", "far", "drill", first_day=1, last_day=1, days=days),
        Rental("b", "farm", "drill", first_day=1, last_day=1, days=1),
    ]
    problem = EquipmentProblem(
        days=3, depot="dock", capacity=5, max_distance=most, tools=[Tool("drill", 1)], requests=rentals, network=LINE
    )
    routes = [route("one", "deliver a*"), route("two", "deliver b*"), route("three", "pickup a", "pickup b")]
    old = Plan(kind="equipment", routes=[replace(r, day=day) for r, day in zip(routes, (1, 1, 2), strict=True)])
    result = solve(problem, iterations, initial=old, engine=engine)
    assert (result.cost, requests(result.plan, "deliver")) == (200, {"one": ["a"], "two": ["b"]})


def test_deliveries_change_vehicle_where_their_items_no_longer_share_a_floor():
    problem = dock_day(*(Request(name, 1, Visit("farm"), Visit("near")) for name in "ab"))
    rule = cpsched.rules.Loading({name: [cpsched.Item(3, 2)] for name in "ab"}, cpsched.Floor(4, 2))
    old = Plan(routes=[route("1", "pickup a*", "deliver a", "deliver b"), route("2", "pickup b*")])
    result = solve(problem, 500, initial=old, rules=[rule])
    assert (result.cost, requests(result.plan, "pickup")) == (100, {"1": ["a"], "2": ["b"]})
