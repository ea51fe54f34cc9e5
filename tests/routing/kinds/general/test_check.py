"""What `check` says about faulty general plans."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import (
    GeneralProblem,
    InputError,
    Network,
    Order,
    Place,
    Plan,
    PlanRoute,
    Site,
    Stop,
    TransferPoint,
    Vehicle,
)

POINTS = {
    "depot": (0, 0),
    "west": (-9, 0),
    "east": (9, 0),
    "north": (0, 9),
    "south": (0, -9),
    "home": (3, 4),
    "shop": (1, 1),
}
PROBLEM = GeneralProblem(
    vehicles=[Vehicle("van", "depot", count=2, capacity=5, restock="depot", max_restocks=1)],
    orders=[
        Order("a", 2, pickup="west", delivery="east", penalty=100),
        Order("b", 2, pickup="east", delivery="west", penalty=100),
        Order("c", 4, delivery=[Site("home", latest=10), Site("home", earliest=50), "east"], penalty=100),
        Order("d", delivery="home", crew=2, penalty=100),
        Order("e", delivery="shop", skills=["crane"], penalty=100),
    ],
    transfer_points=[TransferPoint("north", service=1, revisit=False), TransferPoint("south")],
    max_transfers=1,
    network=Network([Place(name, *point) for name, point in POINTS.items()]),
)


def stop(text):
    """Such as "unload a north", "deliver c home" or "restock - depot"."""
    op, order, place = (*text.split(), None)[:3]
    if op in ("unload", "reload"):
        return Stop(op, requests=[order], place=place)
    return Stop(op, None if order == "-" else order, place=place)


def check(*routes, **fields):
    routes = [[stop(text) for text in route.split(",")] if isinstance(route, str) else route for route in routes]
    plan = Plan(kind="general", routes=[PlanRoute(f"van {n}", stops) for n, stops in enumerate(routes, 1)], **fields)
    return cpsched.check(PROBLEM, plan)


@pytest.mark.parametrize(
    ("routes", "kind", "words"),
    [
        (["pickup a"], "missing", "never delivered"),
        (["deliver a, pickup a"], "transfer", "does not go on to deliver"),
        (["pickup a", "deliver a"], "transfer", "does not go on to deliver"),
        (["pickup a, unload a north", "reload a south, deliver a"], "transfer", "reloaded there exactly once"),
        (
            ["pickup a, unload a north, reload a south, deliver a", "reload a north, unload a south"],
            "transfer",
            "at most 1",
        ),
        (["pickup a, unload a home"], "site", "no transfer point"),
        (["deliver c east, unload c north"], "transfer", "is no shipment"),
        (["deliver c"], "site", "3 possible sites"),
        (["deliver c west"], "site", "does not give it a site at west"),
        (["pickup c"], "site", "does not give it a site"),
        (["deliver c east", "deliver c east"], "repeated", "2 times"),
        (["deliver d, deliver d"], "crew", "2 visits by 1 vehicle"),
        (["deliver e"], "skill", "needs crane"),
        (["deliver x"], "unknown", "not in the problem"),
        (["visit - home"], "unknown", "several orders"),
        (["pickup a, deliver c east, deliver a"], "overload", "6 after pickup a"),
        (["restock - depot, restock - depot"], "restock", "at most 1"),
        (["deliver e"] * 3, "fleet", "no vehicle 'van 3'"),
        (
            [
                "pickup a, unload a north, pickup b, unload b north",
                "reload a north, reload b north, deliver a, deliver b",
            ],
            "revisit",
            "calls at north 2 times",
        ),
    ],
)
def test_a_fault_is_named(routes, kind, words):
    verdict = check(*routes)
    assert verdict.status == "infeasible"
    assert any(finding.kind == kind and words in finding.message for finding in verdict.violations)


def test_vehicles_that_wait_for_each_other_are_a_deadlock():
    verdict = check(
        "pickup a, reload b south, unload a north, deliver b", "pickup b, reload a north, unload b south, deliver a"
    )
    assert verdict.summary.startswith("A deadlock")
    assert {"transfer of a at north", "transfer of b at south"} <= {finding.name for finding in verdict.conflict}


def test_a_given_start_tells_two_visits_to_one_place_apart():
    verdicts = [check([Stop("deliver", "c", place="home", start=start)]) for start in (5, 30, 60)]
    assert [verdict.status for verdict in verdicts] == ["feasible", "infeasible", "feasible"]
    assert [verdict.timed.routes[0].stops[0].site for verdict in verdicts[::2]] == [1, 2]


def test_a_crew_must_be_given_one_start():
    assert check(*([Stop("deliver", "d", start=start)] for start in (5, 6))).violations[0].kind == "crew"


def test_rounded_times_hold_within_their_tolerance_only():
    early = [Stop("deliver", "c", site=1, start=4.9995)]
    assert [check(early, tolerance=limit).status for limit in (0, 0.0001, 0.001)] == ["infeasible"] * 2 + ["feasible"]


@pytest.mark.parametrize("vehicle", ["van 1", "1"])
@pytest.mark.parametrize("given", [Stop("visit", place="home"), Stop("deliver", "c", place="home")])
def test_a_rounded_time_tells_the_site_and_is_verified(vehicle, given):
    def status(start):
        routes = [PlanRoute(vehicle, [replace(given, start=start)])]
        problem = replace(PROBLEM, orders=PROBLEM.orders[2:3])
        return cpsched.check(problem, Plan(kind="general", tolerance=0.001, routes=routes)).status

    assert [status(start) for start in (4.9995, 49.9995, 4.9, 30)] == ["feasible"] * 2 + ["infeasible"] * 2


def test_a_wrong_cost_is_a_fault():
    assert [check("deliver c east", cost=cost).status for cost in (418, 417)] == ["feasible", "infeasible"]


def test_what_belongs_to_another_kind_is_refused():
    with pytest.raises(InputError, match="of the kind 'crossdock'"):
        cpsched.check(PROBLEM, Plan(routes=[]))
    with pytest.raises(InputError, match="has no doors"):
        cpsched.solve(PROBLEM, doors=2)
    with pytest.raises(ValueError, match="no order can be optional"):
        replace(PROBLEM, fewest_vehicles=True)
