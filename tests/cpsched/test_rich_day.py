"""`generate crossdock --rich`."""

import hashlib
import json

import pytest

import cpsched
from cpsched import Plan, PlanRoute, Stop
from cpsched.generators.crossdock import generate
from tests.conftest import INSTANCES


def keys_in(value):
    if isinstance(value, dict):
        return {*value, *keys_in(list(value.values()))}
    return {key for inner in value for key in keys_in(inner)} if isinstance(value, list) else set()


@pytest.mark.parametrize("requests, seed", [(0, 0), (1, 1), (15, 3), (31, 5), (50, 0)])
def test_a_truck_for_each_required_order_is_feasible(requests, seed):
    day, routes = generate(requests, seed, rich=True), []
    for request in (request for request in day.requests if request.penalty is None):
        stops = [Stop("pickup", request.id)] if request.pickup else []
        if request.delivery:
            last = 1 if isinstance(request.delivery, cpsched.Visit) else len(request.delivery)
            stops.append(Stop("deliver", request.id, site=last))
        routes.append(PlanRoute(f"{'reefer' if request.skills else 'artic'} {len(routes) + 1}", stops))
    assert cpsched.check(day, Plan(routes=routes), time_limit=30).status == "feasible"


def test_it_has_every_feature(cli):
    wanted = """kg count start end time_cost max_distance max_stops max_duration speed_factor profile breaks rest setup
        skills penalty ready due ops door_skills open changeover unload_all appointments door remarks"""
    assert set(wanted.split()) <= keys_in(json.loads(cli("generate", "crossdock", "--rich", "--seed", 1)[1]))


def test_the_bundled_day_is_the_generated_one():
    assert cpsched.read(INSTANCES / "food-dock.json") == generate(50, 0, rich=True)


def test_a_count_of_doors_is_refused(cli):
    status, _, error = cli("generate", "crossdock", "--rich", "--doors", "unlimited")
    assert status == 2 and "named doors" in error


def test_the_plain_day_stays_as_released(cli):
    assert hashlib.md5(cli("generate", "crossdock")[1].encode()).hexdigest() == "0cc86817fd9c448dcc99a8aed71f00bd"
