"""Every kind proves what windows or roads alone rule out, says why a request is left out, and stays for free."""

from dataclasses import replace

import pytest

from cpsched import (
    Body,
    Consignment,
    CrossDockProblem,
    Customer,
    Dock,
    EchelonProblem,
    EquipmentProblem,
    Facility,
    Fleet,
    Haul,
    LocationProblem,
    LongHaulProblem,
    Network,
    Order,
    Parcel,
    Place,
    Region,
    Rental,
    Request,
    Satellite,
    Site,
    SwapBodyProblem,
    Tool,
    Vehicle,
    Vessel,
    Visit,
)
from tests.conftest import solve

AT = {"yard": 0, "hub": 10, "port": 100, "shop": 130}


def line(diagonal=0, cut_off=None):
    rows = [[diagonal if a == b else None if b == cut_off else abs(AT[a] - AT[b]) for b in AT] for a in AT]
    return Network([Place(name) for name in AT], distances=rows, times=rows)


def crossdock(network, latest=None):
    requests = [Request(name, 1, Visit("hub"), Visit("shop", latest=latest)) for name in "ab"]
    return CrossDockProblem(dock=Dock("yard"), fleet=Fleet(5), requests=requests, network=network)


def longhaul(network, latest=None):
    regions = [
        Region("west", ["yard", "hub"], [Vehicle("w", "yard")]),
        Region("east", ["port", "shop"], [Vehicle("e", "port")]),
    ]
    orders = [Order(name, 1, pickup="yard", delivery=Site("shop", latest=latest)) for name in "ab"]
    hauls = [Haul("rail", "hub", "port", departures=[20], duration=90)]
    return LongHaulProblem(regions=regions, hauls=hauls, orders=orders, network=network)


def swapbody(network, latest=None):
    requests = [Consignment(name, 1, pickup=Visit("hub"), delivery=Visit("shop", latest=latest)) for name in "ab"]
    fleet = {"vessels": [Vessel("tug", "yard", 1)], "bodies": [Body("barge", 2, vessel="tug")]}
    return SwapBodyProblem(**fleet, requests=requests, network=network)


def echelon(network, latest=None, trucks=None, vans=None):
    return EchelonProblem(
        trucks=Fleet(5, depot="yard", latest=trucks),
        vans=Fleet(5, depot="hub", latest=vans),
        satellites=[Satellite("hub")],
        requests=[Parcel(name, 1, Visit("shop", latest=latest)) for name in "ab"],
        network=network,
    )


def location(network):
    customers = [Customer(name, "shop", 1) for name in "ab"]
    return LocationProblem(
        platforms=[Facility("yard")], satellites=[Facility("hub")], customers=customers, network=network
    )


def equipment(network):
    rentals = [Rental(name, "shop", "drill", first_day=1, last_day=1, days=1) for name in "ab"]
    return EquipmentProblem(
        days=2, depot="yard", capacity=5, tools=[Tool("drill", 1)], requests=rentals, network=network
    )


COSTS = {crossdock: 280, longhaul: 80, swapbody: 130, echelon: 260, location: 260, equipment: 520}


@pytest.mark.parametrize("diagonal", [None, 9999])
@pytest.mark.parametrize("make", COSTS)
def test_staying_at_a_place_is_free(make, diagonal):
    assert solve(make(line(diagonal)), 300).cost == COSTS[make]


@pytest.mark.parametrize("make", COSTS)
def test_a_place_without_a_road_to_it_is_a_proof(make):
    result = solve(make(line(cut_off="shop")), 300)
    assert (result.status, result.reasons[0].kind) == ("infeasible", "road")


@pytest.mark.parametrize(
    ("make", "limit", "needed"),
    [
        (crossdock, "latest", 150),
        (longhaul, "latest", 140),
        (swapbody, "latest", 130),
        (echelon, "latest", 130),
        (echelon, "trucks", 20),
        (echelon, "vans", 250),
    ],
)
def test_a_window_that_cannot_be_met_is_a_proof_with_its_numbers(make, limit, needed):
    assert solve(make(line(), **{limit: needed}), 300).status == "feasible"
    result = solve(make(line(), **{limit: needed - 1}), 300)
    assert result.status == "infeasible"
    assert str(needed) in result.reasons[0].message
    assert str(needed - 1) in result.reasons[0].message


def test_an_outsourced_request_is_called_too_dear_only_if_it_is():
    problem = swapbody(line())
    short = Visit("hub", latest=10)
    requests = [
        Consignment("full", 2, pickup=short, delivery=Visit("port")),
        Consignment("crowded out", 2, pickup=short, delivery=Visit("port"), penalty=900),
        Consignment("far", 1, pickup=Visit("port"), delivery=Visit("shop"), penalty=7),
    ]
    reasons = {reason.name: reason.message for reason in solve(replace(problem, requests=requests), 300).reasons}
    assert "room and the time" in reasons["crowded out"]
    assert reasons["far"].endswith("not worth its penalty of 7: it adds at least 30 to any route")


def test_a_request_that_a_lock_keeps_out_says_so():
    problem = swapbody(line())
    old = solve(replace(problem, requests=problem.requests[:1], transfers=False), 300).plan
    result = solve(problem, 300, initial=old, lock="tug", partial=True)
    assert result.plan.left_out["b"].endswith("within the locks")


def test_a_location_problem_without_facilities_is_a_proof():
    assert solve(replace(location(line()), platforms=[], satellites=[])).status == "infeasible"
