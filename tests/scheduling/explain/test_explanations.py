"""What the checker says, on schedules whose answers can be worked out by hand."""

import json
from dataclasses import replace
from itertools import pairwise

import pytest

import cpsched
from cpsched import Lag, Mode, Resource, Route, SameStart, Schedule, Stock, Task
from scheduling.cpsat import Effort
from scheduling.decide import decide
from scheduling.explain import conflict
from scheduling.graph.constraints import ConstraintSystem
from tests.conftest import INSTANCES

MORNING = INSTANCES / "late-morning.json"


def messages(items):
    return [item.message for item in items]


def queue(*deadlines, **door):
    """Trucks that each load for 15 minutes at one door, by these times."""
    tasks = [Task(f"load {n}", 15, latest=due) for n, due in enumerate(deadlines, 1)]
    return Schedule(tasks, rules=[Resource("door", tasks=[task.id for task in tasks], **door)])


def test_a_feasible_day_has_times_doors_slack_and_a_critical_chain():
    verdict = cpsched.check(queue(40, 18, 2))
    assert verdict.times == {"load 1": 30, "load 2": 15, "load 3": 0}
    assert verdict.order == {"door": [["load 3", "load 2", "load 1"]]}
    assert verdict.slack == {"load 1": 10, "load 2": 3, "load 3": 2}
    assert cpsched.check(queue(31, 18, 2)).critical_chain == ("load 3", "load 2", "load 1")


def test_two_doors_are_told_apart():
    assert cpsched.check(queue(0, 1, 20, capacity=2)).order == {"door": [["load 1", "load 3"], ["load 2"]]}


def test_a_resource_conflict_lists_only_what_is_involved():
    verdict = cpsched.check(queue(100, 12, 5, 200))
    assert [(finding.kind, finding.tasks) for finding in verdict.conflict] == [
        ("resource", ("load 2", "load 3")),
        ("window", ("load 2",)),
        ("window", ("load 3",)),
    ]
    assert verdict.summary == "load 2 and load 3 cannot both fit within the capacity of door."
    assert messages(verdict.repairs) == [
        "let load 2 start 3 minutes later, at 15",
        "one more door from 12 to 15",
        "do load 3 in 3 minutes less",
    ]


def test_time_alone_is_explained_without_cpsat(monkeypatch):
    monkeypatch.setattr("scheduling.cpsat.new_model", None)
    tasks = [Task("leave", earliest=8), Task("collect", 5), Task("drop", latest=30), Task("bystander", 9, latest=3)]
    rules = [Resource("dock", tasks=["collect", "bystander"])]
    verdict = cpsched.check(Schedule(tasks, [Route("van", ["leave", "collect", "drop"], [10, 9.5])], rules[:0]))
    assert (
        verdict.summary == "drop cannot start before 32.5, 2.5 minutes after its latest start of 30: "
        "leave -> collect -> drop."
    )
    assert messages(verdict.conflict) == [
        "leave cannot start before 8",
        "van: collect comes after leave and 10 minutes of travel",
        "van: drop comes after collect (5 minutes) and 9.5 minutes of travel",
        "drop must start by 30",
    ]
    assert verdict.repairs[0].message == "let drop start 2.5 minutes later, at 32.5"
    assert (
        cpsched.check(
            Schedule(tasks, [Route("van", ["leave", "collect", "drop"], [10, 9.5])], rules), explain=False
        ).status
        == "infeasible"
    )


def crossing(duration):
    tasks = [Task(name, duration) for name in ("a1", "a2", "b1", "b2")]
    routes = [Route("A", ["a1", "a2"]), Route("B", ["b2", "b1"])]
    return Schedule(tasks, routes, [SameStart(["a1", "b1"], name="one"), SameStart(["a2", "b2"], name="two")])


def test_a_deadlock_is_shown_in_order_and_a_cycle_of_zero_length_is_feasible():
    verdict = cpsched.check(crossing(4))
    assert (
        verdict.summary
        == "A deadlock, in which a1 would have to start 8 minutes after itself: a1 -> a2 -> b2 -> b1 -> a1."
    )
    assert [finding.name for finding in verdict.conflict] == ["A", "two", "B", "one"]
    assert verdict.repairs[0].message == "let A do a2 before a1"
    assert cpsched.check(crossing(0)).status == cpsched.check(crossing(2e-9)).status == "feasible"


@pytest.mark.parametrize("rules", [[], [SameStart([]), SameStart(["b"]), Resource("idle"), Stock("empty")]])
def test_tasks_and_rules_that_constrain_nothing(rules):
    verdict = cpsched.check(Schedule([Task("a", 9), Task("b", 5)], [Route("parked", [])], rules))
    assert (verdict.times, verdict.slack, verdict.critical_chain) == ({"a": 0, "b": 0}, {"a": None, "b": None}, ("a",))
    assert cpsched.check(Schedule([])).times == {}


def test_a_maximum_lag_postpones_its_first_task():
    tasks = [Task("chill", 10), Task("ship", earliest=100)]
    assert cpsched.check(Schedule(tasks, rules=[Lag("chill", "ship", max=30, anchor="end")])).times["chill"] == 60


def test_a_precedence_is_only_reversed_if_nothing_else_helps():
    tasks, after = [Task("unload", 2, earliest=10), Task("load", latest=5)], Lag("unload", "load", min=0, anchor="end")
    assert not any("relative to" in text for text in messages(cpsched.check(Schedule(tasks, rules=[after])).repairs))
    circle = Schedule([Task("unload", 2), Task("load", 2)], rules=[after, Lag("load", "unload", min=0, anchor="end")])
    assert "4 minutes sooner relative to" in cpsched.check(circle).repairs[0].message


def test_independent_conflicts_get_one_repair_that_covers_them_all():
    tasks = [Task("a", 10), Task("b", latest=7), Task("c", 10), Task("d", latest=9)]
    verdict = cpsched.check(Schedule(tasks, [Route("one", ["a", "b"]), Route("two", ["c", "d"])]))
    assert messages(verdict.repairs) == ["let b start 3 minutes later and d start 1 minute later"]


def test_when_time_runs_out_the_conflict_is_larger_but_sound():
    system = ConstraintSystem(queue(100, 12, 5, 200))
    decision = decide(system, system.constraints, Effort.of(10))
    found = conflict.find_conflict(system, system.constraints, decision, Effort.of(0))
    assert not found.minimal
    assert len(found.members) > 4
    assert decide(system, found.members, Effort.of(10)).status == "infeasible"


def test_no_time_at_all_is_unknown_rather_than_infeasible():
    assert cpsched.check(queue(12, 5), time_limit=0).status == "unknown"


def test_every_violation_of_given_times_has_its_amount():
    tasks = [Task("a", 10, start=0, earliest=2), Task("b", 10, start=7, latest=4), Task("c", start=8)]
    rules = [
        Resource("door", tasks=["a", "b"], open=[(0, 12)]),
        SameStart(["b", "c"]),
        Lag("a", "c", max=2),
        Stock("floor", fills={"a": 4}, empties={"b": 4}),
    ]
    verdict = cpsched.check(Schedule(tasks, [Route("van", ["a", "b"], [1])], rules))
    assert [(violation.kind, violation.amount) for violation in verdict.violations] == [
        ("window", 2),
        ("window", 3),
        ("travel", 4),
        ("hours", 5),
        ("resource", 1),
        ("same_start", 1),
        ("lag", 6),
        ("stock", 4),
    ]


def test_given_times_that_clash_are_moved_as_little_as_possible():
    tasks = [Task("long", 60, start=100), Task("short", 5, start=101)]
    verdict = cpsched.check(Schedule(tasks, rules=[Resource("door", tasks=["long", "short"])]))
    assert (verdict.conflict, messages(verdict.repairs)) == ((), ["move long from 100 to 106"])


def test_a_given_start_is_fixed_for_the_tasks_without_one():
    schedule = Schedule([Task("load", 10), Task("ferry", start=25)], [Route("van", ["load", "ferry"], [5])])
    assert cpsched.check(schedule).slack["load"] == 10
    assert [finding.kind for finding in cpsched.check(schedule, delays={"load": 11}).conflict] == [
        "delay",
        "travel",
        "start",
    ]


def test_a_complete_timetable_may_slip():
    timed = cpsched.check(queue(40, 18, 2)).timed
    assert cpsched.check(timed).slack == {"load 1": 10, "load 2": 3, "load 3": 2}
    assert cpsched.check(cpsched.check(queue(31, 18, 2)).timed).critical_chain == ("load 3", "load 2", "load 1")
    assert "This moves load 1 and load 2." in cpsched.check(timed, delays={"load 3": 2}).summary
    assert cpsched.check(timed, delays={"load 3": 3}).status == "infeasible"


def test_a_mode_brings_its_own_door_duration_and_hours():
    modes = [Mode("ramp", duration=30, uses={"ramp": 1}), Mode("lift", duration=10, uses={"lift": 1}, open=[(20, 35)])]
    tasks = [Task(name, latest=22, modes=modes) for name in "ab"]
    schedule = Schedule(tasks, rules=[Resource("ramp"), Resource("lift")])
    verdict = cpsched.check(schedule)
    assert {(verdict.modes[task], verdict.times[task], verdict.ends[task]) for task in "ab"} == {
        ("ramp", 0, 30),
        ("lift", 20, 30),
    }
    assert cpsched.check(replace(schedule, tasks=[*tasks, Task("c", latest=22, modes=modes)])).status == "infeasible"


def test_an_optional_task_is_skipped_only_if_it_must_be():
    schedule = queue(5, 12, 40)
    optional = replace(schedule, tasks=[schedule.tasks[0], *(replace(t, optional=True) for t in schedule.tasks[1:])])
    assert cpsched.check(optional).skipped == ("load 2",)


def test_a_full_floor_makes_the_next_truck_wait():
    tasks = [Task("in 1", 10), Task("in 2", 10, latest=30), Task("out", 10, earliest=50)]
    floor = Stock("floor", capacity=30, fills={"in 1": 20, "in 2": 20}, empties={"out": 20})
    schedule = Schedule(tasks, rules=[floor])
    assert cpsched.check(schedule).times == {"in 1": 40, "in 2": 0, "out": 50}
    verdict = cpsched.check(replace(schedule, tasks=[replace(tasks[0], latest=30), *tasks[1:]]))
    assert verdict.conflict[0].kind == "stock"
    assert "raise the capacity of floor by 10" in messages(verdict.repairs)


@pytest.mark.parametrize("origin", [0, 1_800_000_000])
@pytest.mark.parametrize("step", [0.1, 1 / 3, 10.6])
def test_a_deadline_met_exactly_is_met_and_one_missed_by_a_hair_is_missed(origin, step):
    def status(latest):
        tasks = [Task("0", earliest=origin), *(Task(str(n)) for n in range(1, 30)), Task("30", latest=latest)]
        return cpsched.check(Schedule(tasks, [Route("van", [task.id for task in tasks], [step] * 30)])).status

    due = origin + round(30 * step)
    assert (status(due), status(due - 1e-5)) == ("feasible", "infeasible")


def test_long_chains_need_no_recursion():
    ids = [str(number) for number in range(5000)]
    tasks = [*(Task(name, 1) for name in ids[:-1]), Task(ids[-1], earliest=10**6)]
    lags = [Lag(a, b, max=2) for a, b in pairwise(ids)]
    assert cpsched.check(Schedule(tasks, [Route("van", ids)], lags)).times["0"] == 10**6 - 2 * 4999
    verdict = cpsched.check(Schedule(tasks, [Route("van", ids)], [Lag(ids[0], ids[-1], max=4998)]))
    assert len(verdict.conflict) == 5000
    verdict = cpsched.check(Schedule([*tasks[:-1], Task("end", latest=4990)], [Route("van", [*ids[:-1], "end"])]))
    assert messages(verdict.repairs) == ["let end start 9 minutes later"]


@pytest.mark.parametrize(
    "build, message",
    [
        (lambda: Schedule([Task("a"), Task("a")]), "task 'a' is listed more than once"),
        (
            lambda: Schedule([Task("load")], [Route("van", ["laod"])]),
            "routes[0] names unknown task 'laod'; did you mean 'load'?",
        ),
        (lambda: Route("van", ["a", "b"], [1, 2]), "2 tasks need 1 travel times, not 2"),
        (lambda: Task("a", earliest=5, latest=4), "the window ends (4) before it starts (5)"),
        (lambda: Schedule([Task("a", modes=[Mode("m", uses={"door": 1})])]), "uses unknown resource 'door'"),
        (lambda: Resource("door", tasks=["a"], demands={"b": 1}), "'b' has a demand but is not among the tasks"),
        (
            lambda: cpsched.check(queue(1), delays={"load1": 5}),
            "there is no task 'load1' to delay; did you mean 'load 1'?",
        ),
    ],
)
def test_a_schedule_that_makes_no_sense_is_refused(build, message):
    with pytest.raises(ValueError) as error:
        build()
    assert message in str(error.value)


def test_a_misspelt_key_in_a_rule_gets_that_rules_suggestion(tmp_path):
    rule = {"type": "lag", "form": "a", "to": "b"}
    (tmp_path / "s.json").write_text(
        json.dumps({"format": "cpsched-schedule/1", "tasks": [], "rules": [rule, {"type": "lags"}]})
    )
    with pytest.raises(cpsched.InputError) as error:
        cpsched.read(tmp_path / "s.json")
    assert "rules[0].form: unknown key; did you mean 'from'?" in str(error.value)
    assert "rules[1]: unknown type 'lags'; did you mean 'lag'?" in str(error.value)


def test_the_command_prints_the_agreed_json_and_writes_a_timetable(cli, tmp_path):
    status, out, _ = cli("check", MORNING, "--json")
    verdict = json.loads(out)
    assert (status, verdict["status"], verdict["cost"], verdict["times"], verdict["violations"]) == (
        1,
        "infeasible",
        None,
        None,
        [],
    )
    assert verdict["conflict"][0].keys() >= {"kind", "name", "tasks", "message"}
    assert verdict["repairs"][0].keys() == {"message"}

    day, timed = tmp_path / "day.json", tmp_path / "timed.json"
    cpsched.write(queue(40, 18, 2), day)
    assert cli("check", day, "--out", timed)[0] == 0
    assert [task.start for task in cpsched.read(timed).tasks] == [30, 15, 0]
    assert [cli("check", day, "--delay", f"load 3={late}")[0] for late in (2, 3, "soon")] == [0, 1, 2]
    assert cli("check", day, "--doors", 2)[0] == 2


def test_the_public_cases_get_their_listed_answers(data):
    cases = {path.stem: cpsched.check(cpsched.read(path)) for path in (data / "cases").glob("*.json")}
    assert [cases["one-door"].times[f"load {n}"] for n in (1, 2, 3)] == [20, 10, 0]
    assert cases["one-door-late"].conflict[0].name == "door"
    assert cases["one-door-late"].repairs[0].message.startswith("let drop 1 start 1 minute later")
    assert cases["two-crews"].times["A lifts"] == cases["two-crews"].times["B lifts"] == 35
    assert len(cases["deadlock"].conflict) == 4
    assert "0.8 minutes after" in cases["fractions"].summary
    assert "from 110 to 115" in cases["overlap-as-given"].violations[0].message
