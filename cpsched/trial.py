"""A test helper: try a rule on random plans, or on random times for a schedule."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from cpsched.checking import check
from cpsched.errors import InputError
from cpsched.solving import solve
from routing.kinds.table import Problem
from routing.model.network import Roads
from routing.model.plan import Plan, without_times
from routing.rules.operations import RuleError
from routing.rules.predicates import truth_of
from routing.rules.rulebook import RuleLike
from scheduling.check import with_times
from scheduling.model.schedule import Schedule, Task
from scheduling.model.verdict import Verdict

_ITERATIONS = 400  # enough to serve every request on a small problem, too few to make all plans alike


@dataclass(frozen=True)
class Trial:
    """How random plans fared under a rule.

    Attributes
    ----------
    obeyed, retimed, broken, undecided
        How many obeyed it as they were, would with other times, cannot, or got no answer in time.
    example
        The verdict on a plan that cannot obey it, with the explanation that users would get.
    """

    obeyed: int = 0
    retimed: int = 0
    broken: int = 0
    undecided: int = 0
    example: Verdict | None = None


def try_rule(
    rule: RuleLike,
    problem: Problem | Schedule,
    *,
    expect: Callable[[Any], bool] | None = None,
    plans: int = 20,
    seed: int = 0,
) -> Trial:
    """Check random `plans` for a small `problem`, each feasible but for the rule.

    A schedule keeps its routes and its given starts. Its plans are the schedule itself, with random times.

    Parameters
    ----------
    expect
        The rule once more, as a naive test of a timed plan. A plan on which the two disagree raises
        `AssertionError`. A soft rule counts as obeyed where it costs nothing.
    """
    random, counts, example = np.random.default_rng(seed), Counter[str](), None
    verdict_on: Callable[..., Verdict] = check if isinstance(problem, Schedule) else partial(check, problem)
    for plan, untimed in islice(_samples(problem, random), plans):
        as_it_is = verdict_on(plan, rules=[rule], explain=False)
        free = verdict_on(untimed, rules=[rule], explain=example is None)
        _compare(verdict_on, plan, as_it_is, expect)
        if free.timed:
            _compare(verdict_on, free.timed, free, expect)
        outcome = {"feasible": "retimed", "infeasible": "broken", "unknown": "undecided"}[free.status]
        counts["obeyed" if as_it_is.status == "feasible" else outcome] += 1
        if example is None and outcome == "broken":
            example = free
    return Trial(**counts, example=example)


def _samples(problem: Problem | Schedule, random: np.random.Generator) -> Iterator[tuple[Plan | Schedule, ...]]:
    """Each with its times, and without."""
    while True:
        if isinstance(problem, Schedule):
            yield _random_times(problem, random), problem
        else:
            yield (plan := _random_plan(problem, random)), without_times(plan)


def _random_times(schedule: Schedule, random: np.random.Generator) -> Schedule:
    """Hold random tasks back, and ever fewer of them until the schedule works."""
    plain = check(schedule, explain=False)
    if plain.times is None or plain.ends is None:
        raise InputError("no times were found even without the rule; try it on an easier schedule")
    span = max(plain.ends.values(), default=0.0) - min(plain.times.values(), default=0.0)
    free = [task for task in schedule.tasks if task.start is None]
    held = [_held_back(free[index], span, random) for index in random.permutation(len(free))]
    count = int(random.integers(len(held) + 1))
    while count:
        changed = {task.id: task for task in held[:count]}
        verdict = check(replace(schedule, tasks=[changed.get(t.id, t) for t in schedule.tasks]), explain=False)
        if verdict.times is not None and verdict.skipped == plain.skipped:
            return with_times(schedule, verdict.times, verdict.modes)
        count //= 2
    return plain.timed


def _held_back(task: Task, span: float, random: np.random.Generator) -> Task:
    latest = task.earliest + max(span, 1.0) if task.latest is None else task.latest
    room = latest - task.earliest
    wait = round(random.uniform(0, room), 0 if room >= 1 else 2)
    return replace(task, earliest=min(task.earliest + wait, latest))


def _random_plan(problem: Problem, random: np.random.Generator) -> Plan:
    """A good plan for random distances, in the real travel times."""
    _, times = Roads(problem.network).matrices([place.id for place in problem.network.places])
    distances = random.uniform(0, 2 * times[np.isfinite(times)].mean(), times.shape) * (1 - np.eye(len(times)))
    network = replace(problem.network, distances=distances.tolist(), times=times.tolist(), rounding="none")
    seed = int(random.integers(2**31))
    result = solve(replace(problem, network=network), iterations=_ITERATIONS, workers=1, seed=seed)
    if result.plan is None:
        raise InputError("no plan was found even without the rule; try it on an easier problem")
    return replace(result.plan, cost=None, penalties={})


def _compare(
    verdict_on: Callable[..., Verdict], plan: Plan | Schedule, verdict: Verdict, expect: Callable[[Any], bool] | None
) -> None:
    if expect is None or verdict.status == "unknown":
        return
    obeyed = verdict.status == "feasible" and verdict.penalties.keys() <= verdict_on(plan).penalties.keys()
    try:
        expected = truth_of(expect(plan))
    except RuleError as error:
        raise InputError(f"expect: {error}") from None
    if expected != obeyed:
        reasons = "; ".join(finding.message for finding in verdict.violations) or verdict.summary
        raise AssertionError(
            f"the rule {'accepts' if obeyed else 'refuses'} a plan that `expect` does not ({reasons}): {plan}"
        )
