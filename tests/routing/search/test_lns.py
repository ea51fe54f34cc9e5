"""The parts of the outer search that know no problem kind."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest

from routing.model.plan import Plan
from routing.search.lns import loop
from routing.search.lns.candidate import Candidate, Operator, Outcome
from routing.search.lns.column_pool import ColumnPool, column
from routing.search.lns.operator_selection import OperatorSelector
from routing.search.lns.set_partitioning import Master, branch_and_check
from routing.search.lns.settings import SearchSettings
from routing.search.ortools.group import END, Dimension, Group, Link, Term
from routing.search.ortools.layer import optimise
from scheduling.cpsat import Effort

COLUMNS = {
    name: column(name, stops, cost)
    for name, stops, cost in [
        ("a", (0, 1), 10),
        ("b", (2, 3), 10),
        ("c", (0, 2), 4),
        ("d", (1, 3), 4),
        ("e", (0, 3), 6),
        ("f", (1, 2), 6),
    ]
}


def test_a_refused_partition_becomes_a_cut():
    asked = []

    def check(routes):
        asked.append(routes)
        return None if "c" in routes else routes

    master = Master([COLUMNS["a"], COLUMNS["b"]], list(COLUMNS.values()), fewest=1, most=4)
    assert sorted(branch_and_check(master, check, Effort.of(20))) == ["e", "f"]
    assert sorted(asked[0]) == ["c", "d"]


def test_a_full_pool_forgets_what_it_saw_longest_ago():
    pool = ColumnPool(SearchSettings(pool_size=2, region=(2, 3)))
    for name in "cd":
        pool.add(COLUMNS[name])
    assert pool.renew("c")
    pool.add(COLUMNS["e"])
    _, inside = pool.region([COLUMNS["a"], COLUMNS["b"]], np.random.default_rng(0))
    assert {own.route for own in inside} == {"c", "e"}


def test_time_goes_to_the_operator_that_gains():
    operators = [Operator(name, None, 0.1, least_share=0.01, most_share=0.3) for name in ("main", "useful", "useless")]
    selector, turns = OperatorSelector(), Counter()
    for _ in range(2000):
        name = selector.choose(operators)[0].name
        selector.record(operators, name, 0.1, gain={"main": 1, "useful": 5, "useless": 0}[name])
        turns[name] += 1
    assert turns["useful"] / 2000 == pytest.approx(0.3, abs=0.03)
    assert turns["useless"] / 2000 == pytest.approx(0.01, abs=0.003)


class Countdown:
    """A search whose plans get cheaper by one at each turn."""

    def __init__(self, step):
        self.step = step

    def operators(self, engine, random):
        return [Operator("count", self.step, 0.01)]

    def first(self, effort):
        return Candidate(None, 100.0)

    def polish(self, best, effort):
        return best

    def plan(self, candidate):
        return Plan(cost=candidate.cost, routes=[])


def run(step, verify):
    return loop.run(lambda: Countdown(step), verify, loop.Options(None, 10, 0, 1, "auto", lambda _: None))


def test_a_plan_that_verification_refuses_is_never_reported():
    result = run(
        lambda turn: Outcome(Candidate(None, turn.best.cost - 1), 1), lambda plan: plan if plan.cost == 100 else None
    )
    assert [cost for _, cost in result.stats.history] == [result.cost] == [100]
    assert result.stats.rejected > 0


def test_a_failure_in_a_worker_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run(lambda turn: 1 / 0, lambda plan: plan)


def test_the_ortools_layer_obeys_a_link_between_dimensions():
    random = np.random.default_rng(3)
    costs, times = random.uniform(1, 9, (2, 6, 6))
    orders = [[0, *order, 1] for order in permutations(range(2, 6))]
    cost, time = ({tuple(o[1:-1]): matrix[o[:-1], o[1:]].sum() for o in orders} for matrix in (costs, times))
    most = 2 * time[min(cost, key=cost.get)] - 0.1  # rules out the cheapest order
    group = Group(
        costs,
        [list(max((order for order in cost if 2 * time[order] <= most), key=cost.get))],
        {"time": Dimension(times, from_zero=True)},
        links=[Link(0, [Term(2, "time", END)], most)],
    )
    best = optimise(group, Effort.of(0.5))[0][0]
    assert tuple(best) == min((order for order in cost if 2 * time[order] <= most), key=cost.get)
