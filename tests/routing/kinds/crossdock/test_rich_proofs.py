"""Screening and the lower bound on rich days."""

import math
from dataclasses import replace

import pytest

from routing.kinds.crossdock.bound import bounder
from routing.kinds.crossdock.dock import Appointment, Door, Doors
from routing.kinds.crossdock.screening import screen
from routing.model.network import Network
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit
from scheduling.cpsat import Effort
from scheduling.runtime.notices import collecting
from tests.routing.kinds.crossdock.rich import brute, days
from tests.routing.kinds.crossdock.rich.compare import parsed
from tests.routing.kinds.crossdock.test_rich_check import MILK, PLACES, day

TWO = MILK, replace(MILK, id="cream")
CLASH = [Appointment(name, "unload", 10, latest=5) for name in "ab"]
NARROW = [Vehicle("a", capacity={"kg": 800}), Vehicle("b", capacity={"pallets": 3})]


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (day(count=0), "there is no vehicle"),
        (day(replace(MILK, skills=["cold"])), "no vehicle has cold"),
        (day(capacity={"kg": 800}), "its load of 900 kg is over the capacity of 800"),
        (replace(day(), vehicles=NARROW), "no one vehicle has room for 4 pallets and 900 kg"),
        (day(max_distance=39), "a route with its delivery drives at least 40, but may drive at most 39"),
        (day(max_duration=19), "a route with its pickup takes at least 20, but may take at most 19"),
        (day(replace(MILK, pickup=None), dock={"doors": Doors(0)}), "it needs a door for reloading"),
        (day(dock={"unload_all": True, "doors": [Door("A", ops=["reload"])]}), "it needs a door for unloading"),
        (day(replace(MILK, delivery=None, due=34)), "it can be on the floor at 35 at the earliest, but must by 34"),
        (day(replace(MILK, pickup=None, ready=50, delivery=Visit("shop", latest=82))), "can start at 83"),
        (day(*TWO, count=1, capacity={"kg": 1000}), "a total load of 1800 kg needs vehicles, which hold 1000 in all"),
        (day(*TWO, max_stops=1), "4 stops need vehicles, which may make 2 in all"),
        (day(dock={"doors": [Door("A")], "appointments": CLASH}), "A is the only door"),
    ],
)
def test_each_proof_is_named(problem, message):
    assert message in screen(problem)[0].message


def test_two_types_may_share_a_request_that_neither_could_serve_alone():
    shifts = [Vehicle("early", latest=35), Vehicle("late", earliest=35)]
    request = replace(MILK, pickup=Visit("farm", latest=10))
    assert screen(replace(day(request), vehicles=shifts)) == []


def test_no_proof_and_no_bound_contradicts_brute_force():
    bounds = 0
    for seed in range(25):
        tiny = days.tiny_day(seed, days.mix(seed))
        problem, best = parsed(tiny), brute.optimum(tiny)
        if best is not None and problem.vehicles:
            assert screen(problem) == []
            with collecting():
                bound = bounder(problem)(Effort.of(60), lambda: None)
            assert bound <= best + 1e-6 or bound == math.inf
            bounds += 0 < bound < math.inf
    assert bounds >= 5


def test_the_bound_counts_time_and_vehicles():
    problem = day(replace(MILK, delivery=Visit("shop", service=4)), fixed_cost=8, distance_cost=2, time_cost=0.5)
    assert bounder(problem)(Effort.of(60), lambda: None) == pytest.approx(8 + 2 * 60 + 0.5 * 64)


def test_the_bound_says_where_it_does_not_apply():
    problem = replace(day(MILK, replace(MILK, id="cream", penalty=1)), network=Network(PLACES, rounding="down"))
    with collecting() as notices:
        assert bounder(problem)(Effort.of(60), lambda: None) == math.inf
    assert notices[0].startswith("the bound does not apply")
