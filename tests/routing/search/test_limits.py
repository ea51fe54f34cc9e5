"""A time limit never leaves the search without a minimum, and a long search does not fill the memory."""

import math
import time
import warnings

import pytest

import cpsched
from cpsched.generators import location
from cpsched.generators.crossdock import generate
from routing.kinds.location.search import first_level
from routing.search.lns import budget, lazy_chain
from routing.search.lns.candidate import Candidate
from scheduling.cpsat import Effort
from tests.conftest import solve

DAY = generate(12, 2, cpsched.Doors(1))


@pytest.mark.parametrize("engine", ["auto", "ortools"])
@pytest.mark.parametrize("requests", [1, 12])
def test_no_time_at_all_still_gives_a_search_and_says_so(requests, engine):
    with pytest.warns(RuntimeWarning, match="time limit was too short"):
        result = cpsched.solve(generate(requests, 2, cpsched.Doors(1)), time_limit=0, engine=engine, workers=1)
    assert (result.status, result.stats.iterations > 0) == ("feasible", True)


def test_a_limit_that_is_gone_before_the_search_is_noted(monkeypatch):
    monkeypatch.setattr(budget, "_LEAST_WORK", 1e9)
    monkeypatch.setattr(budget, "_LONGEST_MINIMUM", 1e9)
    with pytest.warns(RuntimeWarning, match="too short"):
        result = cpsched.solve(DAY, time_limit=0.05, on_progress=lambda progress: time.sleep(0.1))
    assert result.stats.iterations >= budget._FEWEST_ITERATIONS


@pytest.mark.parametrize("iterations", [0, 7])
def test_an_iteration_limit_below_the_minimum_is_obeyed(iterations):
    with warnings.catch_warnings(action="ignore"):
        assert solve(DAY, iterations, time_limit=0).stats.iterations == iterations


def test_the_minimum_changes_no_run_that_is_paced_by_iterations(monkeypatch):
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        plan = solve(DAY, 1000).plan
    monkeypatch.setattr(budget, "_FEWEST_ITERATIONS", 1e-9)
    assert solve(DAY, 1000).plan == plan


def test_refused_plans_are_forgotten(monkeypatch):
    sizes, note = [], lazy_chain.LazyChain._note_refusal
    monkeypatch.setattr(lazy_chain, "_MOST_REMEMBERED", 5)
    monkeypatch.setattr(
        lazy_chain.LazyChain, "_note_refusal", lambda g, plan: note(g, plan) or sizes.append(len(g._refused))
    )
    solve(DAY, 2000, rules=[lambda plan: False])
    assert max(sizes) == 5


def test_a_counted_effort_is_cut_by_work_and_not_by_the_clock():
    counted = Effort(math.inf, counted_seconds=2.0)
    assert counted.within(0.5) == Effort(math.inf, counted_seconds=0.5)
    assert list(counted.within(0.5).turns(0.25)) == [0, 1, 2]
    assert Effort.of(60).within(0.5).left <= 0.5
    assert list(Effort.of(0).turns(0.25)) == []


def test_the_first_level_stops_cutting_in_a_counted_run(monkeypatch):
    """Every choice of trucks is refused, as where their loads fit on no floor."""
    search = first_level.best_first_level
    refused = []

    def refusing(workspace, best, effort, fill=1.0):
        with monkeypatch.context() as patch:
            patch.setattr(workspace, "load", lambda _: setattr(workspace.totals, "first_level", 1e6))
            patch.setattr(workspace, "assess", refused.append)
            return search(workspace, Candidate(best.solution, 1e6), effort.within(0.02), fill)

    monkeypatch.setattr("routing.kinds.location.search.operators.best_first_level", refusing)
    assert solve(location.generate(12, 1), 300).status == "feasible"
    assert 0 < len(refused) <= 2 * 6
