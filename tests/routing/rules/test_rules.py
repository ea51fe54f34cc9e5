"""The built-in rules and the ways beyond them, on general problems and on schedules."""

from dataclasses import dataclass, replace
from itertools import combinations, permutations

import numpy as np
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
    Route,
    Schedule,
    Site,
    Stop,
    Task,
    Vehicle,
)
from cpsched.generators.general import generate
from cpsched.rules import (
    DifferentVehicles,
    Incompatible,
    Lag,
    MaxDwell,
    MaxRide,
    NoOverlap,
    Resource,
    Rule,
    SameVehicle,
    Select,
    SharedResource,
    StartTogether,
    StockLevel,
    TimeLag,
    load,
    try_rule,
)
from routing.kinds.general.search import tables
from routing.kinds.general.search.allocation import KernelFactory
from routing.kinds.general.search.groups import group_for
from routing.kinds.general.search.tables import Tables
from routing.kinds.general.search.workspace import GeneralWorkspace
from routing.kinds.table import kind_of
from routing.search.ortools.group import RuleConstraints
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort
from tests.routing.kinds.general import brute
from tests.routing.rules.brute import tiny_problem as tiny_dock

SERVICE = 35


def shops(seed=0):
    """Four deliveries from two depots, with windows that leave little room to wait."""
    problem = brute.tiny_problem("plain", seed)
    orders = [
        replace(
            order, delivery=replace(order.delivery[0], service=SERVICE), tags=["odd" if int(order.id) % 2 else "even"]
        )
        for order in problem.orders
    ]
    return replace(problem, orders=orders, vehicles=[replace(v, capacity=20) for v in problem.vehicles])


def solve(problem, rules, iterations=3000, **options):
    result = cpsched.solve(problem, iterations=iterations, workers=1, rules=rules, **options)
    assert result.stats.rejected == 0
    return result


def at(order):
    return "deliver", str(order)


def vehicle_of(plan):
    return {int(order.id): name for name, _, calls in plan for _, order, _ in calls}


def one_at_a_time(orders):
    return [[(at(a), at(b), SERVICE) for a, b in combinations(turns, 2)] for turns in permutations(orders)]


def apart(plan, pairs):
    return [[]] * all(vehicle_of(plan)[a] != vehicle_of(plan)[b] for a, b in pairs)


class OneAtATime(Rule):
    def post(self, model, intervals):
        model.add_no_overlap(interval.variable for interval in intervals.select(op="deliver"))


def zero_and_one_apart(plan):
    return not any({"0", "1"} <= {stop.request for stop in route.stops} for route in plan.routes)


EVERY, ODD, EVEN = Select("deliver"), Select(tag="odd"), Select(tag="even")
TWINS = {  # a rule, and for a plan the sets of lags of which one must hold
    "same start": (StartTogether(["deliver 0", "deliver 3"]), lambda _: [[(at(0), at(3), 0), (at(3), at(0), 0)]]),
    "lag": (
        TimeLag("deliver 2", "deliver 1", min=5, max=15, anchor="end"),
        lambda _: [[(at(2), at(1), SERVICE + 5), (at(1), at(2), -SERVICE - 15)]],
    ),
    "no overlap": (NoOverlap(EVERY), lambda _: one_at_a_time(range(4))),
    "resource": (SharedResource(EVERY, 3, demand=2), lambda _: one_at_a_time(range(4))),
    "by vehicle": (
        TimeLag("deliver 0", Select(vehicle="from b", request=["1", "2", "3"]), min=30),
        lambda plan: [[(at(0), at(n), 30) for n in (1, 2, 3) if vehicle_of(plan)[n] == "from b"]],
    ),
    "stock": (
        StockLevel(fills="deliver 3", empties=EVEN, amount=1, initial=1),
        lambda _: [[(at(3), at(n), SERVICE)] for n in (0, 2)],
    ),
    "same vehicle": (SameVehicle(Select(request=["0", "3"])), lambda plan: [[]] * (not apart(plan, [(0, 3)]))),
    "different vehicles": (DifferentVehicles(ODD), lambda plan: apart(plan, [(1, 3)])),
    "incompatible": (Incompatible(ODD, EVEN), lambda plan: apart(plan, [(0, 1), (0, 3), (2, 1), (2, 3)])),
    "hook": (OneAtATime(), lambda _: one_at_a_time(range(4))),
    "predicate": (zero_and_one_apart, lambda plan: apart(plan, [(0, 1)])),
}


@pytest.mark.parametrize("name", TWINS)
def test_solve_and_check_match_brute_force(name):
    rule, lags = TWINS[name]
    changed = 0
    for problem in map(shops, (0, 1, 3, 4)):

        def judge(plan, problem=problem):
            return next(filter(None, (brute.cost(problem, plan, option) for option in lags(plan))), None)

        assert solve(problem, [rule]).cost == pytest.approx(brute.optimum(problem, judge))
        for plan in [plan for plan in brute.all_plans(problem) if brute.cost(problem, plan)][::3]:
            assert cpsched.check(problem, brute.as_plan(plan), rules=[rule], explain=False).cost == pytest.approx(
                judge(plan)
            )
            changed += judge(plan) is None
    assert changed


@pytest.mark.parametrize("name", ["same start", "lag", "same vehicle", "different vehicles", "incompatible"])
def test_primitives_steer_the_ortools_layer(name):
    """Whatever it proposes obeys them, before the kernel has had its say."""
    problem, random = shops(3), np.random.default_rng(0)
    problem = replace(
        problem, orders=[replace(o, delivery=replace(o.delivery[0], latest=None)) for o in problem.orders]
    )
    workspace = GeneralWorkspace(
        KernelFactory(Tables(problem, kind_of(problem).rulebook(problem, [TWINS[name][0]]))), random
    )
    workspace.load(())
    group, calls = group_for(workspace, [tables.Route(v, (), ()) for v in (0, 1)], [0, 1, 2, 3], random, relaxed=False)

    def obeyed(group):
        found = [
            [[calls[node - 4] for node in route] for route in routes] for routes in optimise(group, Effort.of(0.2))
        ]
        plans = [
            tuple(tables.Route(v, *zip(*route, strict=True)) for v, route in enumerate(routes) if route)
            for routes in found
        ]
        return [workspace.load(plan) for plan in plans if sum(len(trip.stops) for trip in plan) == 4]

    assert set(obeyed(group)) == {True}
    assert False in obeyed(replace(group, rule_constraints=RuleConstraints()))


def courier():
    """Collecting both parcels first saves 20, but the first then rides 60 instead of 20."""
    places = [Place(name, x, 0) for name, x in {"depot": 0, "a": 10, "b": 50, "c": 30}.items()]
    orders = [
        Order("1", pickup="a", delivery=Site("c", earliest=30)),
        Order("2", pickup=Site("b", latest=50), delivery="c"),
    ]
    return GeneralProblem(vehicles=[Vehicle("van", "depot")], orders=orders, network=Network(places))


def test_a_soft_rule_is_missed_only_while_that_is_cheaper():
    problem = replace(courier(), vehicles=[Vehicle("van", "depot", count=2, fixed_cost=5)])
    orders = [replace(problem.orders[0], delivery=Site("c", earliest=70)), problem.orders[1]]
    problem, first = replace(problem, orders=orders), Select(request="1")
    # One van must pass a by 10 and cannot deliver before 70. A second costs 65, and can wait to pick up.
    outcomes = [solve(problem, [MaxRide(20, first, price=price, name="fresh")]) for price in (0.5, 5, None)]
    assert [result.cost for result in outcomes] == pytest.approx([105 + 20, 145, 145])
    assert [dict(result.plan.penalties) for result in outcomes] == [{"fresh": 20}, {}, {}]


def test_check_finds_the_cheapest_times_for_soft_rules():
    tasks = [Task("a", latest=10), Task("b", earliest=25), Task("c", earliest=0.5, latest=0.5)]
    rules = [
        cpsched.SameStart(["a", "b"], price=2, name="meet"),
        cpsched.Lag("c", "a", max=1 / 3, price=1, name="soon"),
    ]
    verdict = cpsched.check(Schedule(tasks, rules=rules))
    assert (verdict.times["a"], verdict.times["b"]) == (10, 25)
    assert verdict.penalties == pytest.approx({"meet": 30, "soon": 9.5 - 1 / 3})
    assert cpsched.check(verdict.timed).cost == pytest.approx(verdict.cost)


def test_a_rule_by_place_counts_only_at_that_place():
    orders = [Order(name, delivery=[Site("locker", service=10, latest=12), "home"]) for name in "12"]
    places = [Place("depot", 0, 0), Place("locker", 5, 0), Place("home", 30, 0)]
    problem = GeneralProblem(vehicles=[Vehicle("van", "depot", count=2)], orders=orders, network=Network(places))
    assert [solve(problem, rules).cost for rules in ([], [NoOverlap(Select(place="locker"))])] == [20, 60]


def test_dwell_limits_a_transfer_between_general_vehicles():
    vans = [
        Vehicle("early", "a", end="b", latest=20, always_drives=True),
        Vehicle("late", "b", end="c", earliest=60, always_drives=True),
    ]
    problem = GeneralProblem(
        vehicles=vans,
        orders=[Order("1", pickup="a", delivery="c")],
        transfer_points=[cpsched.TransferPoint("b")],
        network=Network([Place(name, x, 0) for name, x in zip("abc", (0, 10, 20), strict=True)]),
    )
    assert [solve(problem, [MaxDwell(limit)]).cost for limit in (40, 39)] == [20, 40]


def test_capacity_that_comes_and_goes_is_left_to_cpsat():
    problem = courier()
    orders = [replace(problem.orders[0], delivery=Site("c", service=5)), problem.orders[1]]
    result = solve(replace(problem, orders=orders), [Resource("crane", 0, ["deliver 1"], extra=[(200, 210, 1)])], 500)
    assert [
        200 <= s.start <= 205 for r in result.plan.routes for s in r.stops if (s.op, s.request) == ("deliver", "1")
    ] == [True]


def test_feedback_leads_a_predicate_close_to_its_primitive_twin():
    problem = generate(30, 3)
    problem = replace(problem, orders=[replace(o, load=1) for o in problem.orders if not o.pickup and o.crew == 1])
    vehicles = [replace(vehicle, restock=(), capacity=None) for vehicle in problem.vehicles]
    free, twin = (replace(problem, vehicles=[replace(v, capacity=c) for v in vehicles]) for c in (None, 3))
    found = solve(free, [lambda plan: all(len(route.stops) <= 3 for route in plan.routes)], 10_000).cost
    assert 1.1 * solve(free, []).cost < found <= 1.02 * solve(twin, []).cost


def test_a_predicate_on_the_whole_plan_is_met():
    result = solve(generate(12, 1), [lambda plan, problem: len(plan.routes) >= len(problem.vehicles) + 1])
    assert len(result.plan.routes) == 5


def test_a_predicate_proves_nothing_about_times_that_were_not_given():
    def after_nine(plan):
        return plan.routes[0].stops[0].start >= 20

    problem = replace(courier(), orders=courier().orders[:1])
    statuses = []
    for first, second in ((None, None), (10, 30), (20, 40)):
        plan = Plan(
            kind="general",
            routes=[PlanRoute("van", [Stop("pickup", "1", start=first), Stop("deliver", "1", start=second)])],
        )
        statuses.append(cpsched.check(problem, plan, rules=[after_nine]).status)
    assert statuses == ["unknown", "infeasible", "feasible"]


def test_rules_select_the_tasks_of_a_schedule():
    tasks = [Task("a", 10, latest=5, tags=["loud"]), Task("b", 10, latest=12, tags=["loud"]), Task("c", 10, latest=25)]
    schedule = Schedule(tasks, [Route("truck", ["a", "c"])])
    assert cpsched.check(schedule, rules=[NoOverlap(Select(tag="loud"))]).times == {"a": 0, "b": 10, "c": 10}
    verdict = cpsched.check(
        schedule, rules=[NoOverlap(Select(vehicle="truck"), "b", name="quiet"), TimeLag("a", "c", max=15)]
    )
    assert verdict.status == "infeasible"
    assert {"quiet", "time lag"} <= {finding.name for finding in verdict.conflict}


def test_only_the_hooks_that_clash_are_blamed():
    @dataclass
    class NotBefore(Rule):
        time: float
        name: str

        def post(self, model, intervals):
            model.add(intervals.select("a")[0].start >= intervals.ticks(self.time))

    schedule = Schedule([Task("a", latest=10)])
    assert cpsched.check(schedule, rules=[NotBefore(2.5, "mild")]).times["a"] >= 2.5
    verdict = cpsched.check(schedule, rules=[NotBefore(2.5, "mild"), NotBefore(10.01, "harsh")])
    assert [(finding.kind, finding.name) for finding in verdict.conflict] == [("hook", "harsh")]


class Empty(Rule):
    pass


class Silent(Rule):
    def constraints(self, operations):
        return []


class Crashing(Rule):
    def constraints(self, operations):
        yield Lag("deliver 0", "deliver 1", max=1 / 0)


class Ambitious(Rule):
    def post(self, model, intervals):
        model.minimize(intervals.select("deliver 0")[0].start)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (
            MaxDwell(5, Select(tag="chiled")),
            "rule 'max dwell': no operation has the tag 'chiled'; did you mean 'chilled'",
        ),
        (NoOverlap(Select(request=["0", "99"])), "no operation has the request '99'"),
        (NoOverlap(Select("pickup", place="dock")), "no operation matches op 'pickup' and place 'dock'"),
        (NoOverlap(Select(vehicle="1")), "selects by vehicle"),
        (StartTogether("deliver 0"), "needs at least two operations"),
        (Incompatible(Select(tag="food"), Select(tag="chilled")), "is on both of its sides"),
        (Lag("deliver 0", "delivre 1", max=1), "there is no operation 'delivre 1'"),
        (Empty(), "none of the methods"),
        (Silent(), "states no constraint"),
        (Crashing(), r"rule 'crashing': ZeroDivisionError.*test_rules.py, line \d+"),
        (Ambitious(), "sets an objective"),
        (Empty, r"write Empty\(\)"),
        (lambda plan: None, "returned None"),
        (7, "is not a rule"),
    ],
)
def test_no_rule_is_silently_ignored(rule, message):
    with pytest.raises(InputError, match=message):
        solve(tiny_dock(0), [rule], 200)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("r.py", "rules = [\n", r"r.py, line 1"),
        ("r.py", "\nimport nowhere\n", r"ModuleNotFoundError.*r.py, line 2"),
        ("r.py", "rule = []", "must hold a list called 'rules'"),
        (
            "r.py",
            "from cpsched.rules import *\nrules = [MaxDwell(-1)]",
            r"MaxDwell: .*greater than or equal to 0.*line 2",
        ),
        ("r.json", '{"format": "cpsched-rules/1", "rules": []}', "holds no rules"),
        ("r.json", '{"format": "cpsched-rules/1", "rules": [{"type": "max_dwel"}]}', "did you mean 'max_dwell'"),
        (
            "r.json",
            '{"format": "cpsched-rules/1", "rules": [{"type": "no_overlap", "tasks": {"tags": "x"}}]}',
            "did you mean 'tag'",
        ),
        ("r.txt", "rules = [print('run')]", "not valid JSON"),
    ],
)
def test_a_faulty_rules_file_is_explained(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        load(tmp_path / name)


def test_compare_shows_the_price(cli, tmp_path):
    problem, rule = tiny_dock(9), MaxDwell(30)
    both = cpsched.compare(problem, [rule], iterations=20_000, workers=1)
    assert both.price == pytest.approx(solve(problem, [rule], 20_000).cost - solve(problem, []).cost)
    assert both.price > 0
    cpsched.write(problem, tmp_path / "p.json")
    cpsched.write([rule], tmp_path / "r.json")
    status, out, _ = cli("compare", tmp_path / "p.json", "--rules", tmp_path / "r.json", "--iterations", 20_000)
    assert (status, out.split(" (")[0]) == (0, f"The rules cost {both.price:.2f}")


def test_try_rule_catches_a_rule_that_means_something_else():
    def short_waits(plan):
        stops = [stop for route in plan.routes for stop in route.stops]
        ends = {request: stop.end for stop in stops if stop.op == "unload" for request in stop.requests}
        return all(stop.start - ends[r] <= 30 + 1e-6 for stop in stops if stop.op == "reload" for r in stop.requests)

    trial = try_rule(MaxDwell(30), tiny_dock(9), expect=short_waits, plans=10)
    assert trial.obeyed + trial.retimed + trial.broken == 10 > trial.obeyed
    with pytest.raises(AssertionError, match="accepts a plan"):
        try_rule(MaxDwell(300), tiny_dock(9), expect=short_waits, plans=10)
