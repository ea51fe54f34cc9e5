"""Loading as a rule: in the verdicts and the searches of every kind."""

from dataclasses import replace
from functools import cache, partial
from itertools import permutations, product
from random import Random

import numpy as np
import pytest

import cpsched
from cpsched import Doors, Floor, GeneralProblem, Item, Network, Order, Place, Plan, PlanRoute, Stop, Vehicle
from cpsched.generators import crossdock, general, swapbody
from cpsched.rules import Loading
from routing.model.itinerary import Activity
from routing.model.plan import without_times
from routing.rules.floor_packer import FloorPacker
from routing.rules.loading_points import loading_points
from routing.search.kernel import load_cache
from routing.search.kernel.loading import new_loading_check
from scheduling.compiled.routines import call
from scheduling.cpsat import Effort
from tests import conftest
from tests.scheduling.loading.brute import least_handling

TEXT = """Instance: corner shops
Class: 2
  2 --- number of customers (no depot)
  2 --- number of vehicles
  3 --- number of items
Capacity - height - width of vehicles
  90 40 20
Node - x - y - demand
  0 0.0 0.0 0.0
  1 3.0 4.0 7.0
  2 6.0 8.0 9.0
Node - number of items - h - w for each item
  0 0
  1 2 25 11 4 6
  2 1 16 10
"""


solve = partial(conftest.solve, iterations=1500)


@cache
def shops(seed, order):
    random = Random(seed)
    places = [Place("depot", 0, 0), *(Place(name, random.randint(-9, 9), random.randint(5, 20)) for name in "abcd")]
    items = {name: [Item(random.randint(1, 4), random.randint(1, 3), handling=random.randint(1, 2))] for name in "abcd"}
    orders, rule = [Order(name, delivery=name) for name in "abcd"], Loading(items, Floor(5, 4), order=order)
    return GeneralProblem(
        vehicles=[Vehicle("van", "depot", count=None)], orders=orders, network=Network(places), rules=[rule]
    )


def route_cost(problem, names):
    [rule], at = problem.rules, {place.id: complex(place.x, place.y) for place in problem.network.places}
    boxes = tuple(
        (int(i.length), int(i.width), stop, i.handling) for stop, name in enumerate(names) for i in rule.items[name]
    )
    handling, path = least_handling(5, 4, boxes, order=rule.order), ["depot", *names, "depot"]
    return (
        np.inf
        if handling is None
        else handling + sum(abs(at[path[n]] - at[path[n + 1]]) for n in range(len(names) + 1))
    )


def all_routings(names):
    for order, cuts in product(permutations(names), product(("", " "), repeat=len(names) - 1)):
        yield "".join(name + cut for name, cut in zip(order, (*cuts, ""), strict=True)).split()


@pytest.mark.parametrize(("seed", "order"), list(product(range(4), ["ignored", "required", "priced"])))
def test_search_and_check_match_brute_force(seed, order):
    problem = shops(seed, order)
    costs = {tuple(routes): sum(route_cost(problem, route) for route in routes) for routes in all_routings("abcd")}
    result = solve(problem)
    assert result.cost == pytest.approx(min(costs.values())) == cpsched.check(problem, result.plan).cost
    for routes in list(costs)[::37]:
        plan = Plan(
            kind="general",
            routes=[PlanRoute(f"van {n}", [Stop("deliver", o) for o in r]) for n, r in enumerate(routes, 1)],
        )
        assert (cpsched.check(problem, plan, explain=False).cost or np.inf) == pytest.approx(costs[routes])


def test_the_kernel_stows_at_the_same_moments_as_verification():
    """With equal squares, a load fits exactly if it has few enough."""
    names, random = list("abcdefg"), Random(1)
    packer = FloorPacker(Loading({n: [Item(2, 2)] for n in names[1:]}, Floor(5, 3)), "loading", names, [])
    loading, answers = new_loading_check(packer, 30), set()
    for _ in range(300):
        steps = [("restock", "a", load_cache.RESTOCK)] * random.randint(0, 2)
        for name in random.sample(names, random.randint(1, 6)):
            end = random.choice([("deliver", name, load_cache.OFF), ("unload", name, load_cache.DROP)])
            own = random.choice(
                [
                    [("deliver", name, load_cache.FROM_DEPOT)],
                    [("pickup", name, load_cache.TO_DEPOT)],
                    [("pickup", name, load_cache.ON), end],
                ]
            )
            for slot, step in enumerate(own):
                steps.insert(random.randint(steps.index(own[0]) + 1 if slot else 0, len(steps)), step)
        activities = [Activity("", op, "", 0, [name] * (op != "restock")) for op, name, _ in steps]
        loading.query.events = len(steps)
        loading.events[: len(steps)] = [a + load_cache.ACTIONS * names.index(n) for _, n, a in steps]
        answers.add(fits := all(len(point.aboard) <= 2 for point in loading_points(activities, packer.with_items)))
        assert (call(loading.handling_cost) == 0) == fits, steps
    assert answers == {True, False}


@pytest.mark.parametrize(
    ("problem", "order"),
    [
        (crossdock.generate(14, 1, Doors(2)), "required"),
        (crossdock.generate(14, 2, Doors()), "priced"),
        (general.generate(14, 3), "required"),
        (swapbody.generate(14, 2, 3, 1), "priced"),
    ],
    ids=["crossdock", "crossdock priced", "general", "swapbody"],
)
def test_any_kind_can_switch_it_on(problem, order, tmp_path):
    random, requests = Random(0), getattr(problem, "orders", None) or problem.requests
    items = {r.id: [Item(random.uniform(1, 2.5), 1.4, handling=3), Item(1.2, 0.8, handling=1)] for r in requests}
    rule = Loading(items, Floor(4.4, 2.4), order=order, rotate=True)
    free, ruled = solve(problem, iterations=600), solve(problem, iterations=600, rules=rule)
    verdict = cpsched.check(problem, free.plan, rules=rule, explain=False)
    assert verdict.violations[0].kind == "loading"
    assert cpsched.check(problem, ruled.plan, rules=rule).cost == pytest.approx(ruled.cost)
    assert cpsched.check(problem, ruled.plan).status == "feasible"
    cpsched.write(ruled.plan, tmp_path / "plan.json")
    assert (
        solve(problem, iterations=0, rules=rule, initial=cpsched.read(tmp_path / "plan.json")).cost <= ruled.cost + 1e-6
    )


def test_a_2l_cvrp_file_and_what_check_and_the_report_say_of_it(tmp_path):
    (tmp_path / "shops.txt").write_text(TEXT)
    problem = cpsched.read(tmp_path / "shops.txt")
    assert problem.rules == (
        Loading({"1": [Item(25, 11), Item(4, 6)], "2": [Item(16, 10)]}, Floor(40, 20), order="required"),
    )
    plan = solve(problem, iterations=100).plan
    assert plan.cost == 30
    together = Plan(kind="general", routes=[PlanRoute("vehicle 1", [Stop("deliver", name) for name in "12"])])
    [fault] = cpsched.check(problem, together).violations
    assert (
        fault.message == "loading: after vehicle 1 leaves, items 1/1 and 2/1 do not fit together on a floor of 40 by 20"
    )
    shifted = {name: [[replace(p, x=39) for p in own[0]]] for name, own in plan.loads.items()}
    assert "reaches beyond the floor" in cpsched.check(problem, replace(plan, loads=shifted)).violations[0].message
    cpsched.export(tmp_path / "plan.html", problem, without_times(plan))
    assert "1/1: 25 by 11" in (tmp_path / "plan.html").read_text()
    (tmp_path / "shops.txt").write_text(TEXT.replace("16 10", "16"))
    with pytest.raises(cpsched.InputError, match="line 15: must have node 2"):
        cpsched.read(tmp_path / "shops.txt")


def test_an_item_that_fits_on_no_floor_is_a_proof():
    problem = replace(shops(0, "ignored"), rules=[Loading({"a": [Item(6, 1)]}, Floor(5, 4))])
    assert solve(problem).reasons[0].message == "request a cannot be served: its items fit on no floor"
    assert list(solve(problem, iterations=100, partial=True).plan.left_out) == ["a"]


def test_positions_that_only_an_initial_plan_has_are_kept():
    packer = FloorPacker(Loading({"a": [Item(2, 2)]}, Floor(5, 3)), "loading", ["a"], [])
    load = packer.load(0, next(loading_points([Activity("", "deliver", "", 0, ["a"])], {"a"})))
    packer.remember(load, [position := cpsched.Position("a/1", 3, 1, 2, 2)])
    assert packer.stow(load, Effort.of(1)).positions == (position,)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ([Loading({"z": [Item(1, 1)]}, Floor(5, 4))], "there is no request 'z'"),
        ([Loading({}, floors={"vans": Floor(5, 4)})], "no type of vehicle 'vans'; did you mean 'van'"),
        ([Loading({}, Floor(5, 4))] * 2, "takes one loading rule"),
    ],
)
def test_a_rule_that_cannot_apply_is_refused(rules, message):
    with pytest.raises(cpsched.InputError, match=message):
        solve(replace(shops(0, "ignored"), rules=()), rules=rules)
