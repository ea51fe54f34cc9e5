"""A time limit never leaves the search without a minimum, and a long search does not fill the memory."""

import time
import warnings

import pytest

import cpsched
from cpsched.generators.crossdock import generate
from routing.search.lns import budget, lazy_chain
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
