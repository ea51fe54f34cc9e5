"""Starting from an earlier plan, locks, and partial plans."""

from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

import cpsched
from cpsched import Doors, InputError
from cpsched.generators import crossdock, general
from cpsched.rules import MaxRide
from routing.kinds.table import kind_of
from routing.model.plan import served
from tests.conftest import solve
from tests.routing.kinds.crossdock import brute

DAYS = {"crossdock": crossdock.generate(24, 1, Doors(1)), "general": general.generate(24, 1)}


def without(problem, *ids):
    return kind_of(problem).without(problem, ids)


def calls(plan, vehicle):
    stops = next((route.stops for route in plan.routes if route.vehicle == vehicle), ())
    return [(stop.op, stop.request, stop.place) for stop in stops if stop.op not in ("unload", "reload")]


@pytest.fixture(params=DAYS, scope="module")
def yesterday(request):
    """A problem, and a poor plan for it that lacks two requests."""
    problem = DAYS[request.param]
    return problem, solve(without(problem, "5", "6"), 30).plan


def test_the_result_is_never_worse_than_the_initial_plan(yesterday):
    best = solve(yesterday[0])
    again = solve(yesterday[0], 1, initial=best.plan, seed=9)
    assert again.cost <= best.cost + 1e-6
    assert {r.vehicle: calls(again.plan, r.vehicle) for r in again.plan.routes} == {
        r.vehicle: calls(best.plan, r.vehicle) for r in best.plan.routes
    }


def test_orders_come_and_go_around_the_locks(yesterday):
    problem, old = yesterday
    whole, part = sorted(old.routes, key=lambda route: -len(route.stops))[:2]
    cancelled, held = (
        next(s.request for s in whole.stops if s.request),
        [stop for stop in part.stops if stop.request][:2],
    )
    today = without(problem, cancelled)
    result = solve(today, initial=old, lock=[whole.vehicle, *(f"{stop.op} {stop.request}" for stop in held)])
    assert cpsched.check(today, result.plan).status == "feasible"
    assert calls(result.plan, whole.vehicle) == [call for call in calls(old, whole.vehicle) if call[1] != cancelled]
    wanted = [(stop.op, stop.request, stop.place) for stop in held]
    assert [call for call in calls(result.plan, part.vehicle) if call in wanted] == wanted
    assert [route.vehicle for route in result.plan.routes if route.locked] == [whole.vehicle]
    assert (
        solve(today).cost < result.cost < solve(today, initial=old, lock=[route.vehicle for route in old.routes]).cost
    )


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_the_best_plan_around_a_locked_stop_matches_brute_force(seed):
    problem = brute.tiny_problem(seed, doors=Doors(1))
    plans = sorted(brute.all_plans(problem), key=lambda trips: brute.cost(problem, trips))
    worst = next(
        trips for trips in reversed(plans) if any(len(t[0]) == 2 for t in trips) and brute.feasible(problem, trips)
    )
    leg = next(pickups for pickups, _ in worst if len(pickups) == 2)
    best = next(trips for trips in plans if any(t[0] == leg for t in trips) and brute.feasible(problem, trips))
    found = solve(problem, 20_000, initial=brute.as_plan(worst), lock=[f"pickup {request}" for request in leg])
    assert found.cost == pytest.approx(brute.cost(problem, best))


def test_a_plan_that_no_longer_fits_is_mended_unless_it_is_locked():
    problem = DAYS["crossdock"]
    old = solve(problem, doors="unlimited").plan
    smaller = replace(problem, fleet=replace(problem.fleet, capacity=20))
    assert solve(smaller, initial=old).status == "feasible"
    with pytest.raises(InputError, match=r"locked stops no longer fit.*over its capacity of 20"):
        solve(smaller, initial=old, lock=[route.vehicle for route in old.routes])
    with pytest.raises(InputError, match="no vehicle or stop 'pickup 77' to lock; did you mean 'pickup 7'"):
        solve(problem, initial=old, lock="pickup 77")


def test_emptying_a_vehicle_gives_up_at_locked_stops():
    """Every route holds a lock, so each attempt starts from a plan that cannot be loaded."""
    problem = DAYS["general"]
    old = solve(problem, 30).plan
    locks = [next(f"{stop.op} {stop.request}" for stop in route.stops if stop.request) for route in old.routes]
    assert len(solve(problem, initial=old, lock=locks).plan.routes) >= len(old.routes)


def test_a_lock_in_a_driver_sheet_is_kept(day, cli):
    assert cli("solve", "day.toml", "--iterations", 0, "--export", "old.csv")[0] == 0
    header, leave, *rest = Path("old.csv").read_text("utf-8").splitlines()
    Path("old.csv").write_text("\n".join([header, leave + "yes", *rest, ""]), "utf-8")
    assert cli("solve", "day.toml", "--iterations", 3000, "--initial", "old.csv", "--out", "new.json")[0] == 0
    assert calls(cpsched.read("new.json"), "1") == calls(cpsched.read("old.csv"), "1")


def test_a_plan_is_read_on_the_clock_it_was_made_for():
    problem = replace(DAYS["crossdock"], clock="2026-03-04T00:00")
    plan = solve(problem, 100).plan
    assert [
        cpsched.check(replace(problem, clock=clock), plan, explain=False).status
        for clock in (problem.clock, "2026-03-05T00:00")
    ] == ["feasible", "infeasible"]


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_partial_plan_serves_the_most_at_the_least_cost(seed):
    problem = brute.tiny_problem(seed)
    requests = [replace(r, load=5, delivery=replace(r.delivery, latest=260)) for r in problem.requests]
    problem = replace(problem, fleet=replace(problem.fleet, vehicles=1), requests=requests)
    result = solve(problem, 10_000, partial=True)
    pairs = (brute.optimum(replace(problem, requests=list(pair))) for pair in combinations(requests, 2))
    assert (result.status, result.cost) == ("infeasible", pytest.approx(min(filter(None, pairs))))
    assert (
        list(result.plan.left_out.values())
        == ["the fleet of 1 vehicle is in use, and none has room for its load of 5"] * 2
    )
    assert [cpsched.check(problem, result.plan, partial=partial).status for partial in (True, False)] == [
        "feasible",
        "infeasible",
    ]


def test_each_order_left_out_has_its_own_reason():
    problem = DAYS["general"]
    shipment = next(order for order in problem.orders if order.pickup and order.delivery)
    heavy = cpsched.Order("piano", 99, delivery="lay-by")
    rules = [MaxRide(0, cpsched.rules.Select(request=shipment.id)), lambda plan: len(plan.routes) > 0]
    result = solve(replace(problem, orders=[*problem.orders, heavy]), rules=rules, partial=True)
    assert result.plan.left_out.keys() == {"piano", shipment.id}
    assert "over the capacity" in result.plan.left_out["piano"]
    assert "the rules" in result.plan.left_out[shipment.id]
    assert not served(result.plan) & result.plan.left_out.keys()


def test_a_partial_plan_on_the_command_line(day, cli):
    assert "--partial" in cli("solve", "day.toml", "--vehicles", 1)[2]
    status, out, _ = cli(
        "solve",
        "day.toml",
        "--vehicles",
        1,
        "--iterations",
        2000,
        "--partial",
        "--out",
        "p.json",
        "--report",
        "p.html",
        "--export",
        "p.csv",
    )
    assert (status, out.count("is left out: "), "p-left-out.csv" in out) == (
        1,
        len(cpsched.read("p.json").left_out),
        True,
    )
    assert (
        cli("solve", "day.toml", "--iterations", 2000, "--initial", "p.json", "--partial", "--export", "p.csv")[0] == 0
    )
    assert Path("p-left-out.csv").read_text("utf-8-sig").split() == ["Order,Reason"]
