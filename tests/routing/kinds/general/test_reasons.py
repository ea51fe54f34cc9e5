"""Proofs that an order cannot be served, and the reasons for leaving out an optional one."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import GeneralProblem, Network, Order, Place, Site, TransferPoint, Vehicle
from routing.kinds.general.screening import screen
from tests.conftest import INSTANCES, solve
from tests.routing.kinds.general import brute

LINE = Network([Place(name, x, 0) for name, x in {"west": 0, "mill": 12, "hub": 30, "east": 70}.items()])
VAN = Vehicle("van", "west")


def problem_of(*orders, vehicles=(VAN,), **fields):
    return GeneralProblem(vehicles=vehicles, orders=orders, network=LINE, **fields)


def proof(problem):
    result = cpsched.solve(problem, iterations=0)
    assert result.status == "infeasible"
    return result.reasons[0]


@pytest.mark.parametrize(
    ("order", "vehicle", "words", "amount"),
    [
        (
            Order("x", delivery=Site("mill", latest=8)),
            replace(VAN, latest=900),
            "due by 8, but cannot start before 12 (van leaves west at 0; mill lies 12 away)",
            4,
        ),
        (
            Order("x", pickup=Site("mill", earliest=80, service=3), delivery=Site("hub", latest=45)),
            VAN,
            "due by 45, but cannot start before 101 (pickup at mill from 80 takes 3; hub lies 18 away)",
            56,
        ),
        (Order("x", delivery="hub"), replace(VAN, latest=55), "ends at 55, but it cannot finish before 60", 5),
        (
            Order("x", pickup=Site("mill", latest=20), delivery=Site("hub", earliest=100)),
            replace(VAN, max_duration=90),
            "takes at least 122, but van may be out for 90",
            32,
        ),
    ],
    ids=["window", "backwards", "shift", "duration"],
)
def test_a_proof_gives_its_numbers(order, vehicle, words, amount):
    found = proof(problem_of(order, vehicles=[vehicle]))
    assert words in found.message
    assert found.amount == amount


def test_a_handover_takes_its_time():
    def relay(latest):
        vehicles = [Vehicle("one", "west", max_duration=70), Vehicle("two", "east", max_duration=90)]
        order = Order("crate", 1, pickup="west", delivery=Site("east", latest=latest))
        return problem_of(order, vehicles=vehicles, transfer_points=[TransferPoint("hub", service=10)])

    assert "due by 89, but cannot start before 90" in proof(relay(89)).message
    assert solve(relay(90), 500).cost == 140


def test_a_missed_departure_gives_its_numbers():
    problem = cpsched.read(INSTANCES / "two-cities.json")
    order = next(order for order in problem.orders if order.id in problem.general.ways)
    late = replace(order, pickup=[replace(order.pickup[0], earliest=0, latest=None, service=5000)], penalty=None)
    regions = [
        replace(region, vehicles=[replace(vehicle, latest=None, max_duration=None) for vehicle in region.vehicles])
        for region in problem.regions
    ]
    assert "takes 5000" in proof(replace(problem, orders=[late], regions=regions, bookings={})).message


@pytest.mark.parametrize("transfers", [False, True])
def test_no_proof_contradicts_brute_force(transfers):
    proven = 0
    for seed in range(120):
        problem = brute.rugged_problem(seed, transfers)
        first, *others = problem.orders
        problem = replace(problem, orders=[replace(first, penalty=None), replace(others[0], penalty=0)])
        if screen(problem):
            proven += 1
            assert brute.optimum(problem) is None
    assert proven >= 10


def test_each_optional_order_left_out_has_its_reason(cli, tmp_path):
    problem = problem_of(
        Order("safe", 12, delivery="mill", penalty=900),
        Order("letter", delivery="east", penalty=20),
        Order("acid", delivery="mill", skills=["tank"], penalty=900),
        Order("early", delivery=Site("hub", latest=25), penalty=900),
        Order("sand", 4, delivery="mill", penalty=900),
        Order("bricks", 5, delivery="mill"),
        vehicles=[replace(VAN, capacity=8)],
    )
    words = {
        "safe": "its load of 12 is over the capacity",
        "letter": "not worth its penalty of 20: it adds at least 116",
        "acid": "no vehicle has the skill tank",
        "early": "due by 25, but cannot start before 30",
        "sand": "no room left for its load of 4",
    }
    result = solve(problem, 300)
    assert (result.status, result.plan.left_out) == ("feasible", {})
    assert {r.name: words[r.name] in r.message for r in result.reasons} == dict.fromkeys(words, True)

    day, plan = tmp_path / "day.json", tmp_path / "plan.json"
    cpsched.write(problem, day)
    status, out, _ = cli("solve", day, "--iterations", 300, "--out", plan)
    assert (status, out.count(" is left out: ")) == (0, len(words))
    assert cli("check", day, plan)[0] == cli("report", day, plan, "--out", tmp_path / "page.html")[0] == 0


def test_a_partial_plan_has_reasons_for_both_sorts_of_order():
    orders = Order("must", delivery="mill", skills=["crane"]), Order("may", delivery="east", penalty=1)
    result = solve(problem_of(*orders), 100, partial=True)
    assert [(reason.kind, reason.name) for reason in result.reasons] == [("left_out", "must"), ("optional", "may")]


def test_a_swap_body_request_that_is_left_out_has_its_reason():
    problem = cpsched.read(INSTANCES / "river-week.json")
    heavy = replace(problem.requests[0], load=1e6, penalty=5)
    (reason,) = solve(replace(problem, requests=[heavy]), 50).reasons
    assert "over the capacity of every body" in reason.message
