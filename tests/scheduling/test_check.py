"""The timing engine on random schedules, against brute force."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpsched
from cpsched import Lag, Resource, Route, SameStart, Schedule, Task
from scheduling.cpsat import Effort
from scheduling.cpsat.intervals import Model, tight_windows
from scheduling.decide import decide
from scheduling.explain.conflict import find_conflict
from scheduling.graph.constraints import ConstraintSystem
from scheduling.graph.selection import Selection
from tests.scheduling import brute

seeds = st.integers(0, 10**9)


def as_spells(schedule, verdict):
    def spell(task):
        mode = next((mode for mode in task.modes if mode.name == verdict.modes[task.id]), None)
        return verdict.times[task.id], verdict.ends[task.id], mode

    return {task.id: None if task.id in verdict.skipped else spell(task) for task in schedule.tasks}


@settings(max_examples=150)
@given(seeds)
def test_graph_cpsat_and_brute_force_agree_on_time_alone(seed):
    schedule = brute.random_schedule(seed, resources=False)
    timetables = list(brute.timetables(schedule))
    verdict = cpsched.check(schedule, explain=False)
    assert verdict.status == ("feasible" if timetables else "infeasible")

    system = ConstraintSystem(schedule)
    selection = Selection(system, system.constraints)
    windows = dict.fromkeys(selection.nodes, (0, brute.HORIZON))  # so that CP-SAT learns nothing from the graph
    assert Model(selection, windows, 1).solve(Effort.of(20))[0] == verdict.status
    for task in verdict.times or ():
        starts = [timetable[task][0] for timetable in timetables]
        assert (verdict.times[task], verdict.slack[task]) == (min(starts), max(starts) - min(starts))


@settings(max_examples=400)
@given(seeds, st.booleans())
def test_resources_stocks_modes_and_optional_tasks_match_brute_force(seed, choices):
    schedule = brute.random_schedule(seed, choices=choices)
    verdict, fewest = cpsched.check(schedule, explain=False), brute.fewest_skipped(schedule)
    assert verdict.status == ("infeasible" if fewest is None else "feasible")
    if fewest is not None:
        assert len(verdict.skipped) == fewest
        assert brute.holds(schedule, as_spells(schedule, verdict))
        assert cpsched.check(verdict.timed).times == verdict.times


@settings(max_examples=200)
@given(
    seeds, st.booleans(), st.sampled_from([0.1, 1 / 3, 10.6, 1 / 7, math.pi, 3600]), st.sampled_from([0, 1_800_000_000])
)
def test_decimals_thirds_and_timestamps_get_the_answer_of_whole_numbers(seed, choices, unit, origin):
    schedule = brute.random_schedule(seed, choices=choices)
    schedule = replace(schedule, tasks=[replace(task, optional=False) for task in schedule.tasks])
    origin = 0 if unit == math.pi else origin  # a float that large has too few digits left for ties in pi
    expected = "infeasible" if brute.fewest_skipped(schedule) is None else "feasible"
    assert cpsched.check(brute.scaled(schedule, unit, origin), explain=False).status == expected


@settings(max_examples=150)
@given(seeds, st.booleans())
def test_the_horizon_cuts_off_no_answer(seed, choices):
    schedule = brute.random_schedule(seed, choices=choices)
    system = ConstraintSystem(replace(schedule, tasks=[replace(task, latest=None) for task in schedule.tasks]))
    selection = Selection(system, system.constraints)
    graph = selection.graph()
    if graph.propagate() is None:
        tight, loose = tight_windows(selection, graph), dict.fromkeys(selection.nodes, (0, 200))
        assert len({Model(selection, windows, 1).solve(Effort.of(20))[0] for windows in (tight, loose)}) == 1


@settings(max_examples=200)
@given(seeds, st.booleans(), st.booleans())
def test_a_conflict_is_infeasible_alone_and_feasible_without_any_member(seed, resources, choices):
    system, effort = ConstraintSystem(brute.random_schedule(seed, resources, resources and choices)), Effort.of(60)
    decision = decide(system, system.constraints, effort)
    if decision.status == "infeasible":
        conflict = find_conflict(system, system.constraints, decision, effort)
        assert conflict.minimal
        assert decide(system, conflict.members, effort).status == "infeasible"
        for member in conflict.members:
            assert decide(system, [other for other in conflict.members if other != member], effort).status == "feasible"


def rebuilt(schedule, findings):
    """A schedule made of nothing but what these findings say, as a reader would make it."""
    tasks, rules = {task.id: Task(task.id, task.duration) for task in schedule.tasks}, []
    original = {task.id: task for task in schedule.tasks} | {own.name: own for own in schedule.rules}
    routes = []
    for finding in findings:
        first, rule = finding.tasks[0], original.get(finding.name)
        if finding.kind == "window":
            field = "latest" if "must start by" in finding.message else "earliest"
            tasks[first] = replace(tasks[first], **{field: getattr(original[first], field)})
        elif finding.kind == "travel":
            route = next(route for route in schedule.routes if route.vehicle == finding.name)
            routes.append(Route(str(len(routes)), finding.tasks, [route.travel[route.tasks.index(first)]]))
        elif finding.kind == "lag":
            least = any(words in finding.message for words in ("cannot start before", "at least"))
            least ^= " before " in finding.message and "cannot" not in finding.message
            rules.append(replace(rule, **{"max" if least else "min": None}))
        elif finding.kind == "same_start":
            rules.append(SameStart(finding.tasks))
        elif finding.kind == "hours":
            rules.append(Resource(None, 99, finding.tasks, open=rule.open))
        else:
            rules.append(
                replace(
                    rule, tasks=finding.tasks, open=None, demands={t: rule.demands.get(t, 1) for t in finding.tasks}
                )
            )
    named = {task for finding in findings for task in finding.tasks}
    return Schedule([task for task in tasks.values() if task.id in named], routes, rules)


@settings(max_examples=150)
@given(seeds, st.booleans())
def test_a_conflict_says_enough_to_rebuild_it(seed, resources):
    schedule = brute.random_schedule(seed, resources)
    schedule = replace(
        schedule, rules=[rule for rule in schedule.rules if isinstance(rule, Lag | SameStart | Resource)]
    )
    conflict = cpsched.check(schedule).conflict
    if conflict:
        assert next(brute.timetables(rebuilt(schedule, conflict), horizon=14), None) is None
    for member in conflict:
        assert (
            cpsched.check(rebuilt(schedule, [other for other in conflict if other is not member])).status == "feasible"
        )


@settings(max_examples=120)
@given(seeds, st.booleans(), st.booleans())
def test_every_repair_works(seed, resources, choices):
    schedule = brute.random_schedule(seed, resources, resources and choices)
    verdict = cpsched.check(schedule, time_limit=100)
    # Routes that contradict each other about shared tasks may take more reordering than a repair tries.
    routes_alone = Schedule([Task(task.id, 1) for task in schedule.tasks], schedule.routes)
    if cpsched.check(routes_alone, explain=False).status == "feasible":
        assert bool(verdict.repairs) == (verdict.status == "infeasible")
    for repair in verdict.repairs:
        repaired = cpsched.check(repair.schedule)
        assert repaired.status == "feasible"
        assert brute.holds(repair.schedule, as_spells(repair.schedule, repaired))


@settings(max_examples=200)
@given(seeds, st.randoms(use_true_random=False))
def test_given_times_are_judged_as_brute_force_judges_them(seed, random):
    schedule = brute.random_schedule(seed)
    found = next(brute.timetables(schedule), None) or {task.id: (task.earliest,) for task in schedule.tasks}
    moved = random.choice(schedule.tasks).id
    tasks = [replace(t, start=found[t.id][0] + (t.id == moved) * random.randint(-1, 2)) for t in schedule.tasks]
    timed = replace(schedule, tasks=tasks)
    verdict = cpsched.check(timed, explain=False)
    assert verdict.status == ("feasible" if next(brute.timetables(timed), None) else "infeasible")
    assert bool(verdict.violations) == (verdict.status == "infeasible")
    assert all(violation.amount > 0 for violation in verdict.violations)


@settings(max_examples=100)
@given(seeds, st.booleans())
def test_a_task_can_be_delayed_by_its_slack(seed, resources):
    schedule = brute.random_schedule(seed, resources)
    for task, slack in cpsched.check(schedule, explain=False).slack.items():
        assert cpsched.check(schedule, delays={task: slack}, explain=False).status == "feasible"
        if not resources:  # with them, another order may leave more
            assert cpsched.check(schedule, delays={task: slack + 1}, explain=False).status == "infeasible"


@pytest.mark.parametrize("resources", [False, True])
def test_the_random_schedules_are_often_feasible_and_often_not(resources):
    feasible = sum(brute.fewest_skipped(brute.random_schedule(seed, resources)) is not None for seed in range(100))
    assert 15 < feasible < 85


def test_two_periods_of_extra_capacity_do_not_stand_in_for_each_other():
    crew = cpsched.Resource("crew", 0, ["a", "b"], extra=[(0, 1.66, 1), (1.67, 4, 1)])
    tasks = [cpsched.Task("a", 5 / 3, latest=0), cpsched.Task("b", 2, latest=2)]
    assert cpsched.check(cpsched.Schedule(tasks, rules=[crew])).status == "infeasible"
