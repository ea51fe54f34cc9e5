"""A test helper: try a rule on random plans."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cpsched.api import check, solve
from cpsched.errors import InputError
from routing.kinds import Problem
from routing.network import Roads
from routing.plan import Plan, without_times
from routing.rules.rulebook import RuleLike
from scheduling.verdict import Verdict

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
    rule: RuleLike, problem: Problem, *, expect: Callable[[Plan], bool] | None = None, plans: int = 20, seed: int = 0
) -> Trial:
    """Check random `plans` for a small `problem`, each feasible but for the rule.

    Parameters
    ----------
    expect
        The rule once more, as a naive test of a timed plan. A plan on which the two disagree raises
        `AssertionError`. A soft rule counts as obeyed where it costs nothing.
    """
    random, counts, example = np.random.default_rng(seed), Counter[str](), None
    for _ in range(plans):
        plan = _random_plan(problem, random)
        as_it_is = check(problem, plan, rules=[rule], explain=False)
        free = check(problem, without_times(plan), rules=[rule], explain=example is None)
        _compare(problem, plan, as_it_is, expect)
        if free.timed:
            _compare(problem, free.timed, free, expect)
        outcome = {"feasible": "retimed", "infeasible": "broken", "unknown": "undecided"}[free.status]
        counts["obeyed" if as_it_is.status == "feasible" else outcome] += 1
        example = example or (free if outcome == "broken" else None)
    return Trial(**counts, example=example)


def _random_plan(problem: Problem, random: np.random.Generator) -> Plan:
    """A good plan for random distances, in the real travel times."""
    _, times = Roads(problem.network).matrices([place.id for place in problem.network.places])
    distances = random.uniform(0, 2 * times[np.isfinite(times)].mean(), times.shape) * (1 - np.eye(len(times)))
    network = replace(problem.network, distances=distances.tolist(), times=times.tolist(), rounding="none")
    result = solve(
        replace(problem, network=network), iterations=_ITERATIONS, workers=1, seed=int(random.integers(2**31))
    )
    if result.plan is None:
        raise InputError("no plan was found even without the rule; try it on an easier problem")
    return replace(result.plan, cost=None, penalties={})


def _compare(problem: Problem, plan: Plan, verdict: Verdict, expect: Callable[[Plan], bool] | None) -> None:
    if expect is None or verdict.status == "unknown":
        return
    obeyed = verdict.status == "feasible" and verdict.penalties.keys() <= check(problem, plan).penalties.keys()
    if bool(expect(plan)) != obeyed:
        reasons = "; ".join(finding.message for finding in verdict.violations) or verdict.summary
        raise AssertionError(
            f"the rule {'accepts' if obeyed else 'refuses'} a plan that `expect` does not ({reasons}): {plan}"
        )
