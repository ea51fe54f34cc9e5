"""What a predicate may return, and `try_rule` on a schedule."""

import numpy as np
import pytest

import cpsched
from cpsched import InputError, Route, Schedule, Task
from cpsched.rules import NoOverlap, Rule, TimeLag, try_rule
from tests.routing.rules import brute

DAY = Schedule(
    [Task("a", 10, latest=30), Task("b", 10, latest=30), Task("c", 5, earliest=5)], [Route("van", ["a", "c"], [4])]
)


@pytest.mark.parametrize("returned", ["too late", "", ["a"], None, np.array([True]), iter([False])])
def test_a_predicate_must_return_a_truth_value(returned):
    with pytest.raises(InputError, match=r"rule 'lambda': it returned .* instead of True or False"):
        cpsched.check(DAY, rules=[lambda plan: returned])


def test_a_search_refuses_a_predicate_that_returns_text():
    def complain(plan):
        return f"too late at {plan.routes[0].stops[0].start}"

    with pytest.raises(InputError, match="it returned 'too late"):
        cpsched.solve(brute.tiny_problem(0, cpsched.Doors(None)), rules=[complain], iterations=200, workers=1)


def test_numpy_has_truth_values_too():
    assert cpsched.check(DAY, rules=[lambda plan: np.True_]).status == "feasible"
    assert cpsched.check(DAY, rules=[lambda plan: np.False_]).status == "infeasible"


def test_predicates_of_one_name_all_count():
    class Fixed(Rule):
        name = "policy"

        def __init__(self, answer):
            self.answer = answer

        def holds(self, plan, problem):
            return self.answer

    assert cpsched.check(DAY, rules=[Fixed(False), Fixed(True)]).status == "infeasible"


def test_a_rule_is_tried_on_random_times_of_a_schedule():
    def apart(schedule):
        return abs(schedule.tasks[0].start - schedule.tasks[1].start) >= 10

    trial = try_rule(NoOverlap(["a", "b"]), DAY, expect=apart)
    assert trial.obeyed and trial.retimed and trial.obeyed + trial.retimed == 20
    with pytest.raises(AssertionError, match="refuses a plan"):
        try_rule(NoOverlap(["a", "b"]), DAY, expect=lambda schedule: True)
    with pytest.raises(InputError, match="expect: it returned 'yes'"):
        try_rule(NoOverlap(["a", "b"]), DAY, expect=lambda schedule: "yes")


def test_a_rule_that_no_times_obey_comes_with_its_explanation():
    trial = try_rule(TimeLag("a", "c", max=12, name="fresh"), DAY, plans=3)
    assert trial.broken == 3
    assert "fresh" in [finding.name for finding in trial.example.conflict]


@pytest.mark.parametrize(("returned", "status"), [(1, "feasible"), (0, "infeasible"), ((), "infeasible")])
def test_a_number_or_an_empty_sequence_counts_as_in_python(returned, status):
    assert cpsched.check(DAY, rules=[lambda plan: returned]).status == status
