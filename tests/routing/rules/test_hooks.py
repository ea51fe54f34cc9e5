"""Raw CP-SAT: exact verdicts, what a hook can see, what it may cost, and what the search learns from it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpsched
from cpsched import Doors, Schedule, Task
from cpsched.generators.crossdock import generate
from cpsched.rules import Gap, Hold, Lag, NoOverlap, Resource, Rule, Select, SharedResource
from routing.kinds.table import kind_of
from routing.rules.guides import learn
from scheduling.cpsat import Effort
from tests.conftest import solve
from tests.routing.kinds.crossdock.brute import as_plan
from tests.routing.rules import brute

AT_DOORS = ["unload", "reload"]


@dataclass
class Hook(Rule):
    """A function as a hook."""

    function: object
    name: str = "mine"

    def post(self, model, intervals):
        self.function(model, intervals)


def crew(size, gap=0, **selected):
    def post(model, intervals):
        own, extra = intervals.select(**selected), intervals.ticks(gap)
        spells = [model.new_interval_var(i.start, i.variable.size_expr() + extra, i.end + extra, "") for i in own]
        model.add_cumulative(spells, [1] * len(spells), size)

    return Hook(post)


@pytest.mark.parametrize(("gap", "due", "status"), [(2 / 3, 5, "feasible"), (0.334, 4, "infeasible")])
def test_ticks_are_exact(gap, due, status):
    schedule = Schedule([Task(name, 1, latest=due) for name in "abcd"])
    assert cpsched.check(schedule, rules=[crew(1, gap)]).status == status


def times(most):
    return st.sampled_from([1, 3, 10, 1000]).flatmap(lambda n: st.integers(0, most * n).map(lambda k: Fraction(k, n)))


@settings(max_examples=60)
@given(st.lists(times(2).map(lambda time: time + 1), min_size=2, max_size=4), times(2), st.sampled_from([-1, 0, 1]))
def test_a_hook_and_its_twin_get_the_same_verdict(durations, gap, slack):
    """The last task is due exactly when it can start, or a thousandth sooner or later."""
    due = sum(durations) - max(durations) + gap * (len(durations) - 1) + Fraction(slack, 1000)
    schedule = Schedule([Task(str(n), float(duration), latest=float(due)) for n, duration in enumerate(durations)])
    rules = crew(1, float(gap)), NoOverlap(Select(), gap=float(gap))
    statuses = [cpsched.check(schedule, rules=[rule], explain=False).status for rule in rules]
    assert statuses == ["infeasible" if slack < 0 else "feasible"] * 2


def test_the_explanation_names_the_tasks_to_blame():
    tasks = [Task("a", 5, latest=3), Task("b", 5, latest=50), Task("c", 5, latest=4), Task("d", 5)]
    [finding] = cpsched.check(Schedule(tasks), rules=[crew(1)]).conflict
    assert (finding.tasks, finding.message) == (("a", "c"), "mine: its constraints leave no times for a and c")


def best_plan(problem):
    return as_plan(next(trips for trips in brute.ranked(problem) if brute.feasible(problem, trips, lambda _: [])))


def test_the_plan_has_the_doors_that_the_hook_chose():
    def post(model, intervals):
        for interval in intervals.select(op=AT_DOORS):
            model.add_bool_or(intervals.doors(interval)["3" if interval.operations[0].op == "unload" else "2"])

    problem = brute.tiny_problem(1, Doors(3))
    for plan in (
        cpsched.check(problem, best_plan(problem), rules=[Hook(post)]).timed,
        solve(problem, rules=[Hook(post)]).plan,
    ):
        doors = {(stop.op, stop.door) for route in plan.routes for stop in route.stops if stop.requests}
        assert doors == {("unload", 3), ("reload", 2)}
    unruled = cpsched.check(problem, best_plan(problem)).timed
    assert cpsched.check(problem, unruled, rules=[Hook(post)]).status == "infeasible"


def test_a_hook_sees_routes_in_order_with_their_travel_and_waits():
    seen = {}

    def post(model, intervals):
        seen["selected"] = [interval.operations[0].request for interval in intervals.select(op="deliver")]
        seen["ops"] = [[interval.operations[0].op for interval in route] for route in intervals.routes()]
        seen["travel"] = sum(intervals.travel(i) for route in intervals.routes() for i in route) / intervals.ticks(1)
        for interval in intervals.select(op="pickup"):
            model.add(intervals.wait(interval) <= intervals.ticks(1))

    problem = brute.tiny_problem(1)
    plan = as_plan([((3, 1), (3, 1)), ((2, 0), (2, 0))])
    problem = replace(
        problem, requests=[replace(r, delivery=replace(r.delivery, latest=None)) for r in problem.requests]
    )
    verdict = cpsched.check(problem, plan, rules=[Hook(post)])
    assert seen["selected"] == ["3", "1", "2", "0"]
    assert seen["ops"] == [["leave", "pickup", "pickup", "arrive", "depart", "deliver", "deliver", "end"]] * 2
    assert seen["travel"] == pytest.approx(verdict.cost, rel=1e-3)
    assert all(route.leaves > 500 for route in verdict.timed.routes)


def test_a_hook_adds_to_the_cost():
    def post(model, intervals):
        for interval in intervals.select(op=AT_DOORS):
            late, peak = model.new_int_var(0, intervals.ticks(999), ""), model.new_int_var(0, intervals.ticks(2000), "")
            model.add_max_equality(peak, [interval.start, intervals.ticks(720)])
            model.add(late >= interval.end - peak)
            intervals.add_cost(late, 3, in_ticks=True)

    for seed in (1, 3):
        problem = brute.tiny_problem(seed, Doors(2))
        result = solve(problem, rules=[Hook(post)])
        assert result.cost == pytest.approx(brute.optimum(problem, brute.peak_price))
        assert cpsched.check(problem, result.plan, rules=[Hook(post)]).cost == pytest.approx(result.cost)


def washing(model, intervals):
    for one, other in combinations(intervals.select(op=AT_DOORS), 2):
        if ("odd" in one.operations[0].tags) != ("odd" in other.operations[0].tags):
            first, gap = model.new_bool_var(""), intervals.ticks(12.5)
            for door, taken in intervals.doors(one).items():
                both = taken, intervals.doors(other)[door]
                model.add(other.start >= one.end + gap).only_enforce_if(*both, first)
                model.add(one.start >= other.end + gap).only_enforce_if(*both, ~first)


def yard(model, intervals):
    ends = zip(intervals.select(op="arrive"), intervals.select(op="depart"), strict=True)
    stays = [
        model.new_interval_var(a.start, model.new_int_var(0, intervals.ticks(999), ""), b.start, "") for a, b in ends
    ]
    model.add_cumulative(stays, [1] * len(stays), 2)


def dwell(model, intervals):
    for unloading in intervals.select(op="unload", tag="odd"):
        for load in unloading.operations:
            [reloading] = intervals.select(op="reload", request=load.request)
            model.add(reloading.start <= unloading.end + intervals.ticks(30))


def shifts(model, intervals):
    work = [interval.variable for interval in intervals.select(op=AT_DOORS)]
    away = [model.new_fixed_size_interval_var(*map(intervals.ticks, own), "") for own in ((0, 365), (845, 9000))]
    model.add_cumulative(work + away, [1] * (len(work) + 2), 2)


def only_for_two(model, intervals):
    own = (interval for interval in intervals.select(op="deliver") if interval.operations[0].request in ("1", "2"))
    model.add_no_overlap(interval.variable for interval in own)


@pytest.fixture(scope="module")
def day():
    problem = generate(20, 1, doors=Doors(3))
    return replace(problem, requests=[replace(r, tags=["odd"] * (n % 2)) for n, r in enumerate(problem.requests)])


@pytest.mark.parametrize(
    ("hook", "sort", "operations", "fields"),
    [
        (crew(1, 45, op="deliver", tag="odd"), Gap, 10, {"min": 45, "second": None}),
        (crew(3, 2 / 3, op=AT_DOORS), Resource, 40, {"capacity": 3, "changeover": 2 / 3}),
        (Hook(shifts), Resource, 40, {"capacity": 1, "extra": (pytest.approx((365, 845, 1), abs=1),)}),
        (Hook(washing), Gap, 40, {"min": 12.5, "back": 12.5, "same_door": True}),
        (Hook(yard), Hold, 80, {"capacity": 2}),
        (Hook(dwell), Lag, 20, {"min": None, "max": 30, "anchor": "end"}),
        (Hook(only_for_two), None, 0, {}),
    ],
)
def test_guides_are_what_the_hook_implies(day, hook, sort, operations, fields):
    rulebook = kind_of(day).rulebook(day, [hook])
    guides = learn(rulebook, rulebook.hooks[0], Effort.of(60)).guides
    assert len({task for guide in guides for task in guide.tasks}) == operations
    for guide in guides:
        assert (type(guide), {name: getattr(guide, name) for name in fields}) == (sort, fields)


def test_a_guided_hook_does_as_well_as_its_twin(day):
    with pytest.warns(RuntimeWarning, match="rule 'mine' is raw CP-SAT.*acts like Gap"):
        found = solve(day, 20_000, rules=[crew(1, 15, op=AT_DOORS)]).cost
    twin = solve(day, 20_000, rules=[SharedResource(Select(AT_DOORS), changeover=15)]).cost
    assert solve(day, 20_000).cost < found <= 1.01 * twin


def test_a_hook_that_teaches_nothing_is_no_worse_than_doing_without_transfers(day):
    def post(model, intervals):
        for interval in intervals.select(op=AT_DOORS):
            model.add(interval.end <= 0)

    with pytest.warns(RuntimeWarning, match="primitives are far faster"):
        result = cpsched.solve(day, time_limit=2, workers=1, rules=[Hook(post)])
    assert result.cost <= 1.02 * solve(day, 2000, doors=0).cost
