"""The general kernel with measures, limits, profiles, setups and drivers' hours."""

from dataclasses import replace
from functools import partial
from random import Random

import numpy as np
import pytest

import cpsched
from cpsched import Break, GeneralProblem, Network, Order, Place, Rest, RoadProfile, Site, Vehicle
from cpsched.generators.general import generate
from cpsched.rules import MaxRide, NoOverlap, Select
from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.chain import GeneralChain
from routing.kinds.general.search.settings import Settings
from routing.kinds.general.search.tables import Route, Tables
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.kinds.table import kind_of
from scheduling.compiled.pinned import Pinned
from scheduling.cpsat import Effort
from tests import conftest
from tests.routing.kinds.general.brute_days import Judge
from tests.routing.kinds.general.tiny_days import FIELDS, mix, tiny_day

solve = partial(conftest.solve, iterations=1500)
LINE = Network([Place("depot", 0, 0), Place("shop", 10, 0), Place("far", 100, 0)])
RULES = {
    "plain": [],
    "lags": [MaxRide(150)],
    "timetable": [NoOverlap(Select("pickup")), MaxRide(60, price=0.2)],
}


def workspace_for(problem, rules=()):
    factory = KernelFactory(Tables(problem, kind_of(problem).rulebook(problem, rules)))
    return GeneralWorkspace(factory, np.random.default_rng(0))


def rich_problem(orders, seed):
    """A generated problem, with its crews, transfers, restocks and soft deadlines, and with every field on top."""
    problem, random = generate(orders, seed), Random(seed)
    shared = [place.id for place in problem.network.places[3 : 3 + orders // 2]]

    def sites(own):
        return [replace(site, place=random.choice(shared), setup=random.choice([0, 6, 9])) for site in own]

    def order(plain):
        load = {"pallets": plain.load, "kg": random.randint(50, 900)} if plain.load else 0.0
        return replace(plain, load=load, pickup=sites(plain.pickup), delivery=sites(plain.delivery))

    def vehicle(number, plain):
        fields = {"capacity": {"pallets": plain.capacity, "kg": 120 * plain.capacity}, "max_distance": 260}
        fields |= {"profile": "heavy", "max_stops": 7} if number % 2 else {"speed_factor": 1.25}
        hours = {"breaks": [Break(30, earliest=690, latest=750)], "rest": Rest(70, 15), "time_cost": 0.3 + number / 4}
        return replace(plain, **fields, **hours if number else {})

    return replace(
        problem,
        orders=list(map(order, problem.orders)),
        vehicles=[vehicle(*pair) for pair in enumerate(problem.vehicles)],
        network=replace(problem.network, profiles={"heavy": RoadProfile(detour=1.5)}),
    )


@pytest.mark.parametrize(("features", "seed"), [*(([name], 0) for name in FIELDS), *((mix(s), s) for s in range(12))])
def test_tiny_days_match_brute_force(features, seed):
    problem = tiny_day(features, seed)
    assert solve(problem).cost == pytest.approx(Judge(problem).optimum())


@pytest.mark.parametrize("rules", RULES.values(), ids=RULES)
def test_the_cost_depends_on_the_plan_alone_and_verification_confirms_it(rules, seed=2):
    problem = rich_problem(24, seed)
    walking = workspace_for(problem, rules)
    fresh = GeneralWorkspace(walking.factory, np.random.default_rng(0))
    chain, empty, checked = GeneralChain(walking, Settings()), fresh.empty(), 0
    chain.restart(empty)
    for step in range(100):
        chain.advance(20, 0.9, empty, Effort.of(60))
        assert fresh.load(walking.current())
        for total in ("cost", "penalty", "lateness", "unserved"):
            assert walking.totals[total] == pytest.approx(fresh.totals[total], abs=1e-5)
        if step % 5 == 0 and not (fresh.totals.unserved or fresh.totals.lateness):
            plan = fresh.plan(walking.current())
            assert cpsched.check(problem, plan, rules=rules).cost == pytest.approx(plan.cost)
            checked += 1
    assert checked >= 5


def test_however_features_are_combined_there_are_two_variants():
    plain = generate(24, 2)
    rich = [workspace_for(tiny_day([name, "speed_factor"], 0)) for name in FIELDS]
    rich += [workspace_for(plain, RULES["timetable"]), workspace_for(rich_problem(24, 2), RULES["timetable"])]
    assert len({Pinned(workspace.kernel)._numba_type_ for workspace in rich}) == 1
    assert workspace_for(plain).kernel.state.rich is None


def test_a_driver_leaves_as_late_as_possible_and_rests_on_the_road():
    van = Vehicle("van", "depot", time_cost=1, rest=Rest(120, 30))
    orders = [Order("x", delivery=Site("far", earliest=400, latest=500, service=5))]
    result = solve(GeneralProblem(vehicles=[van], orders=orders, network=LINE), iterations=50)
    (route,) = result.plan.routes
    assert [stop.op for stop in route.stops].count("break") == 1
    assert (route.ends - route.leaves, result.cost) == pytest.approx((235, 435))


@pytest.mark.parametrize(("late_price", "leaves"), [(0.5, 210), (2, 10)])
def test_a_soft_deadline_is_missed_only_if_waiting_is_dearer(late_price, leaves):
    first = Order("first", delivery=Site("shop", latest=250, due=20, late_price=late_price))
    second = Order("second", delivery=Site("far", earliest=310))
    problem = GeneralProblem(vehicles=[Vehicle("van", "depot", time_cost=1)], orders=[first, second], network=LINE)
    workspace = workspace_for(problem)
    sites = tuple(workspace.tables.specs[stop].sites[0] for stop in (0, 1))
    assert workspace.plan((Route(0, (0, 1), sites),)).routes[0].leaves == leaves


def test_a_rule_sees_a_crew_finish_with_its_longest_setup():
    """One van has a delivery at the shop first, and so no setup for the visit of the crew."""
    crew = Order("crew", delivery=Site("shop", earliest=20, latest=20, service=1, setup=30), crew=2, tags=["ramp"])
    before = Order("before", delivery=Site("shop", latest=15))
    after = Order("after", delivery=Site("shop", earliest=21, service=1), tags=["ramp"])
    vans = Vehicle("van", "depot", count=2, time_cost=1)
    problem = GeneralProblem(vehicles=[vans], orders=[crew, before, after], network=LINE)
    workspace = workspace_for(problem, rules := [NoOverlap(Select("deliver", tag="ramp"))])
    routes = ((1, 0, 2), (3,))
    sites = [tuple(workspace.tables.specs[stop].sites[0] for stop in stops) for stops in routes]
    plan = workspace.plan(tuple(map(Route, range(2), routes, sites)))
    assert plan.routes[0].stops[-1].start == 51
    assert cpsched.check(problem, plan, rules=rules).cost == pytest.approx(plan.cost)


def test_a_locked_route_keeps_its_stops_and_gets_its_breaks_again():
    van = Vehicle("van", "depot", count=2, time_cost=1, rest=Rest(120, 30))
    orders = [Order("x", delivery="far"), Order("y", delivery="shop")]
    first = solve(GeneralProblem(vehicles=[van], orders=orders[:1], network=LINE), iterations=50).plan
    locked = replace(first, routes=[replace(route, locked=True) for route in first.routes])
    result = solve(GeneralProblem(vehicles=[van], orders=orders, network=LINE), iterations=50, initial=locked)
    assert [{stop.request or stop.op for stop in route.stops} for route in result.plan.routes] == [
        {"x", "break"},
        {"y"},
    ]
    assert result.cost == pytest.approx(430 + 40)
