"""At random moments and under random delays: the past never changes, and nothing new lands in it."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

import cpsched
from cpsched import Doors
from cpsched.generators import crossdock, general
from tests.conftest import INSTANCES, solve

PROBLEMS = {
    "classic": lambda: crossdock.generate(14, 3, Doors(inbound=1, outbound=1)),
    "unlimited doors": lambda: crossdock.generate(10, 4, Doors()),
    "rich": lambda: crossdock.generate(16, 1, rich=True),
    "general": lambda: general.generate(16, 2),
    "two depots": lambda: cpsched.read(INSTANCES / "two-depots.json"),
}


@cache
def day(name):
    """A plan that leaves room for improvement."""
    problem = PROBLEMS[name]()
    return problem, solve(problem, 300).plan


def starts(plan):
    return [stop.start for route in plan.routes for stop in route.stops]


def before(now, plan):
    """All that started before then."""
    stops = {
        route.vehicle: [
            (s.op, s.request, {*(s.requests or ())}, s.door, round(s.start, 6))
            for s in route.stops
            if s.start < now - 1e-6
        ]
        for route in plan.routes
    }
    left = {
        route.vehicle: route.leaves for route in plan.routes if route.leaves is not None and route.leaves < now - 1e-6
    }
    slots = {slot.id: (slot.start, slot.door) for slot in plan.appointments if slot.start < now - 1e-6}
    return {vehicle: own for vehicle, own in stops.items() if own}, left, slots


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("name", PROBLEMS)
def test_without_a_delay_the_result_is_no_dearer(name, seed):
    problem, plan = day(name)
    now = Random(seed).uniform(min(starts(plan)) - 60, max(starts(plan)) + 30)
    result = solve(problem, 1000, initial=plan, now=now)
    assert before(now, result.plan) == before(now, plan)
    assert result.cost <= plan.cost + 1e-6
    assert cpsched.check(problem, replace(result.plan, now=None)).cost == pytest.approx(result.cost)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_delay_is_kept_and_the_past_stays(name, seed):
    (problem, plan), random = day(name), Random(seed)
    late = random.choice([stop for route in plan.routes for stop in route.stops if stop.request])
    now, delay = late.start - random.uniform(0, 150), random.uniform(5, 90)
    result = solve(problem, 1000, initial=plan, now=now, delays={f"{late.op} {late.request}": delay}, allow_late=True)
    assert before(now, result.plan) == before(now, plan)
    stops = [stop for route in result.plan.routes for stop in route.stops]
    assert all(s.start >= late.start + delay - 1e-6 for s in stops if (s.op, s.request) == (late.op, late.request))
    verdict = cpsched.check(problem, replace(result.plan, now=None), explain=False)
    assert bool(verdict) == bool(result)
    assert {fault.message for fault in verdict.violations} == {r.message for r in result.reasons if r.kind == "late"}
    assert {fault.kind for fault in verdict.violations} <= {"window", "shift"}


@pytest.mark.parametrize("name", ["classic", "rich", "general"])
def test_a_delay_in_the_past_moves_what_follows_and_can_be_replanned_again(name):
    problem, plan = day(name)
    route = max(plan.routes, key=lambda route: len(route.stops))
    first = next(stop for stop in route.stops if stop.request)
    options = {"now": first.start + 100, "delays": {f"{first.op} {first.request}": 70}, "allow_late": True}
    once = solve(problem, 1000, initial=plan, **options).plan
    [same] = [
        s
        for r in once.routes
        if r.vehicle == route.vehicle
        for s in r.stops
        if (s.op, s.request) == (first.op, first.request)
    ]
    assert same.start == pytest.approx(first.start + 70)
    twice = solve(problem, 1000, initial=once, now=once.now + 60, allow_late=True).plan
    assert before(twice.now, twice) == before(twice.now, once)
