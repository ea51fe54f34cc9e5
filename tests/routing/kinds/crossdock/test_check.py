"""Checking plans: agreement with brute force, and every way to damage a good plan."""

from dataclasses import replace
from random import Random

import pytest

import cpsched
from cpsched import Doors, PlanRoute, Stop
from tests.conftest import INSTANCES
from tests.routing.kinds.crossdock import brute


@pytest.fixture(scope="module")
def problem():
    return cpsched.read(INSTANCES / "regional-dock.json")


@pytest.fixture(scope="module")
def plan(problem):
    return cpsched.solve(problem, iterations=20_000, workers=1).plan


def edited(plan, op, change):
    """The plan with its first stop of this kind replaced by the stops that `change` makes of it."""
    v, s = next((v, s) for v, route in enumerate(plan.routes) for s, stop in enumerate(route.stops) if stop.op == op)
    stops = plan.routes[v].stops
    route = PlanRoute(plan.routes[v].vehicle, [*stops[:s], *change(stops[s]), *stops[s + 1 :]])
    return replace(plan, routes=[*plan.routes[:v], route, *plan.routes[v + 1 :]])


def shifted(stop, by):
    return [replace(stop, start=stop.start + by, end=stop.end and stop.end + by)]


@pytest.mark.parametrize("doors", brute.DOORS, ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_untimed_plans_get_the_brute_force_answer(seed, doors):
    problem = brute.tiny_problem(seed, doors=doors)
    plans = sorted(brute.all_plans(problem), key=lambda solution: brute.cost(problem, solution))[:60]
    for solution in Random(seed).sample(plans, min(10, len(plans))):
        verdict = cpsched.check(problem, brute.as_plan(solution))
        assert verdict.status == ("feasible" if brute.feasible(problem, solution) else "infeasible")
        if verdict.status == "feasible":
            assert verdict.cost == pytest.approx(brute.cost(problem, solution))
            assert cpsched.check(problem, verdict.timed).timed == verdict.timed


@pytest.mark.parametrize(
    "op, change, kind",
    [
        ("pickup", lambda stop: [], "missing"),
        ("deliver", lambda stop: [], "missing"),
        ("deliver", lambda stop: [stop, stop], "repeated"),
        ("pickup", lambda stop: [stop, Stop("pickup", "nobody")], "unknown"),
        ("pickup", lambda stop: shifted(stop, -200), "window"),
        ("deliver", lambda stop: shifted(stop, 300), "window"),
        ("deliver", lambda stop: [replace(stop, end=stop.start + 1)], "duration"),
        ("unload", lambda stop: [stop, stop], "order"),
        ("unload", lambda stop: [replace(stop, requests=stop.requests[1:])], "transfer"),
        ("unload", lambda stop: [replace(stop, end=stop.end - 0.5)], "duration"),
        ("unload", lambda stop: [replace(stop, door=3)], "door"),
        ("unload", lambda stop: [replace(stop, door=0)], "door"),
        ("unload", lambda stop: shifted(stop, 400), "lag"),
        ("unload", lambda stop: shifted(stop, -200), "travel"),
        ("deliver", lambda stop: shifted(stop, -200), "travel"),
        ("reload", lambda stop: shifted(stop, -200), "lag"),
    ],
)
def test_a_plan_damaged_in_one_way_is_rejected(problem, plan, op, change, kind):
    verdict = cpsched.check(problem, edited(plan, op, change))
    assert verdict.status == "infeasible"
    assert kind in {violation.kind for violation in verdict.violations}


def test_a_wrong_cost_an_overload_and_a_small_fleet_come_with_their_amounts(problem, plan):
    fleet = replace(problem.fleet, capacity=30, vehicles=len(plan.routes) - 2)
    verdict = cpsched.check(replace(problem, fleet=fleet), replace(plan, cost=plan.cost + 5))
    largest = {v.kind: v.amount for v in sorted(verdict.violations, key=lambda violation: violation.amount)}
    assert largest == pytest.approx({"cost": 5, "fleet": 2, "overload": 3})


def test_a_late_return_is_a_violation_although_it_has_no_stop(problem, plan):
    last = max(cpsched.check(problem, plan).ends.values())
    verdict = cpsched.check(replace(problem, fleet=replace(problem.fleet, latest=last - 0.5)), plan)
    assert verdict.violations[0].amount == pytest.approx(0.5)


def test_a_delayed_pickup_is_absorbed_up_to_its_slack(problem, plan):
    task, slack = max(
        cpsched.check(problem, plan).slack.items(), key=lambda item: item[0].startswith("pickup") * item[1]
    )
    verdict = cpsched.check(problem, plan, delays={task: slack})
    assert cpsched.check(problem, verdict.timed).status == "feasible"
    assert verdict.times[task] == pytest.approx(cpsched.check(problem, plan).times[task] + slack)
    assert cpsched.check(problem, plan, delays={task: 500}).conflict[0].kind == "delay"


@pytest.mark.parametrize("seed", range(12))
def test_the_fewest_doors_are_those_of_brute_force(seed):
    problem = brute.tiny_problem(seed)
    plans = sorted(brute.all_plans(problem), key=lambda solution: brute.cost(problem, solution))[:40]
    for solution in [solution for solution in plans if brute.feasible(problem, solution)][:3]:
        needed = next(n for n in range(5) if brute.feasible(brute.tiny_problem(seed, doors=Doors(n)), solution))
        if needed:
            repair = cpsched.check(problem, brute.as_plan(solution), doors=needed - 1).repairs[0]
            assert repair.message == f"use {Doors(needed)} (the fewest these routes need)"


def test_two_vehicles_at_one_door_are_rejected(problem, plan):
    routes = [replace(r, stops=[replace(s, door=s.door and 1) for s in r.stops]) for r in plan.routes]
    assert {v.name for v in cpsched.check(problem, replace(plan, routes=routes)).violations} == {"door 1"}


def test_missing_doors_and_times_are_found_around_the_given_ones(problem, plan):
    partial = edited(plan, "unload", lambda stop: [Stop("unload", requests=stop.requests)])
    partial = edited(partial, "reload", lambda stop: [replace(stop, door=None)])
    timed = cpsched.check(problem, partial).timed
    assert all(stop.start is not None for route in timed.routes for stop in route.stops)
    assert cpsched.check(problem, timed).status == "feasible"


def test_outbound_doors_may_be_counted_from_one(problem):
    doors = Doors(inbound=1, outbound=1)
    plan = cpsched.solve(problem, iterations=20_000, workers=1, doors=doors).plan
    assert {stop.door for route in plan.routes for stop in route.stops if stop.op == "reload"} == {2}
    routes = [replace(r, stops=[replace(s, door=s.door and 1) for s in r.stops]) for r in plan.routes]
    assert cpsched.check(problem, replace(plan, routes=routes), doors=doors).status == "feasible"
