"""Estimates: their measures against naive twins, the regression against a known law, and the commands."""

import json
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import cpsched
from benchmarks.varied import FAMILIES, tsp
from cpsched import Network, Place, Plan, PlanRoute, Stop
from cpsched.estimation import measures
from cpsched.estimation.families import driven
from cpsched.estimation.regression import stepwise
from routing.model.network import Roads
from tests.conftest import INSTANCES, ROOT, solve
from tests.routing.kinds.longhaul.test_longhaul import LINE, by

SAMPLES = ROOT / "tests/cpsched/formats/samples"


def test_the_spanning_tree_and_the_area_match_their_naive_twins():
    points = np.array([(0, 0), (100, 0), *np.random.default_rng(0).uniform((20, -10), (80, 25), (30, 2))])
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    tree = nx.minimum_spanning_tree(nx.from_numpy_array(distances))
    assert set(map(frozenset, zip(*measures._tree(distances), strict=True))) == set(map(frozenset, tree.edges))
    assert measures._area(distances) == pytest.approx(np.ptp(points, axis=0).prod())


def test_stepwise_regression_finds_the_two_columns_that_matter():
    random = np.random.default_rng(0)
    table = np.column_stack([np.ones(120), random.normal(size=(120, 30))])
    table[:, 9] = table[:, 3] + table[:, 7] + random.normal(0, 0.7, 120)  # comes in first, and must go again
    weights = stepwise(table, 5 + table[:, 3] + table[:, 7])
    assert {n: round(weight, 1) for n, weight in enumerate(weights) if weight} == {0: 5, 3: 1, 7: 1}


@pytest.mark.parametrize("family", FAMILIES)
def test_an_estimate_is_near_a_solved_distance_at_any_scale(family):
    problem = min(map(FAMILIES[family], range(5000, 5003)), key=lambda problem: len(problem.network.places))
    found = cpsched.estimate(problem)
    assert (found.family, found.low < found.distance < found.high) == (family, True)
    assert found.distance == pytest.approx(driven(problem, solve(problem, 8000).plan), rel=0.15)
    names = [place.id for place in problem.network.places]
    metres = Network(list(map(Place, names)), distances=1000 * Roads(problem.network).matrices(names)[0], speed=1000)
    assert cpsched.estimate(replace(problem, network=metres)).distance == pytest.approx(1000 * found.distance, rel=1e-3)


def test_each_departure_counts_once():
    assert driven(LINE, cpsched.check(LINE, by(60, 120)).timed) == 20 + 60 + 2 * 190


def test_what_the_model_has_not_seen_is_warned_of():
    assert cpsched.estimate(tsp(0)).warnings == ()
    assert (
        cpsched.estimate(replace(tsp(0), orders=tsp(0).orders[:2])).warnings[0].startswith("stops is 2, but was from")
    )
    mixed = cpsched.estimate(cpsched.read(INSTANCES / "two-depots.json"))
    assert any(warning.startswith("share of shipments is") for warning in mixed.warnings)
    assert cpsched.estimate(replace(tsp(0), orders=[])).distance == 0
    with pytest.raises(cpsched.InputError, match="not for the kind 'swapbody'"):
        cpsched.estimate(cpsched.read(INSTANCES / "river-week.json"))


def ring(count):
    """Its best tour is a regular polygon, of which the spanning tree lacks one side."""
    turns = [2 * math.pi * n / count for n in range(count)]
    places = [Place(str(n), 10 * math.cos(turn), 10 * math.sin(turn)) for n, turn in enumerate(turns)]
    problem = replace(tsp(0), orders=tsp(0).orders[: count - 1], network=Network(places))
    return problem, Plan(kind="general", routes=[PlanRoute("vehicle", [Stop("deliver", o.id) for o in problem.orders])])


def test_users_fit_a_model_on_their_own_days(cli, tmp_path):
    files = [tmp_path / f"{count}-{side}.json" for count in range(10, 26) for side in "ab"]
    for path, document in zip(files, (document for count in range(10, 26) for document in ring(count)), strict=True):
        cpsched.write(document, path)
    assert cli("fit", *files[2:], "--out", tmp_path / "model.json")[0] == 0
    found = json.loads(cli("estimate", files[0], "--model", tmp_path / "model.json", "--json")[1])
    assert found["distance"] == pytest.approx(200 * math.sin(math.pi / 10), rel=0.01)
    assert cli("estimate", files[0])[1].startswith("About ")
    for arguments, message in (
        (["fit", *files[:4], "--out", tmp_path / "few.json"], "at least 5 solved days, not 2"),
        (["fit", files[0], files[3], "--out", tmp_path / "few.json"], "its plan must be feasible"),
        (["estimate", INSTANCES / "regional-dock.json", "--model", tmp_path / "model.json"], "was fitted on tsp"),
        (["estimate", files[0], "--model", files[1]], "holds a plan, but a model belongs here"),
    ):
        status, _, error = cli(*arguments)
        assert (status, message in error) == (2, True)


def test_the_released_model_still_gives_its_answer():
    """Twelve stops on a circle of radius 10."""
    found = cpsched.estimate(ring(12)[0], cpsched.read(SAMPLES / "estimator-1.json"))
    assert (found.distance, found.warnings) == (pytest.approx(240 * math.sin(math.pi / 12), rel=0.003), ())
