"""Staying at a place costs nothing and takes no time, in every kind of problem."""

from dataclasses import replace

import numpy as np
import pytest

import cpsched
from cpsched import GeneralProblem, Network, Order, Place, Site, Vehicle
from routing.model.network import Roads
from tests.conftest import INSTANCES, solve

DIAGONALS = pytest.mark.parametrize("diagonal", [None, 9999])


@DIAGONALS
@pytest.mark.parametrize("engine", ["auto", "ortools"])
def test_one_van_serves_two_orders_at_one_place(diagonal, engine):
    rows = [[diagonal, 7], [8, diagonal]]
    problem = GeneralProblem(
        vehicles=[Vehicle("van", "yard", count=2)],
        orders=[Order(name, delivery=Site("inn", latest=7)) for name in "xy"],
        network=Network([Place("yard"), Place("inn")], distances=rows, times=rows),
    )
    result = solve(problem, 20, engine=engine)
    assert result.cost == cpsched.check(problem, result.plan).cost == 15


@DIAGONALS
def test_lookups_and_matrices_agree(diagonal):
    roads = Roads(Network([Place("a", 0, 0), Place("b", 3, 4)], times=[[diagonal, 2], [6, diagonal]]))
    assert (roads.distance("a", "a"), roads.time("b", "b"), roads.gaps(["a", "a", "b"])) == (0, 0, [])
    assert np.array_equal(roads.matrices(["a", "b", "a"])[1], [[0, 2, 0], [6, 0, 6], [0, 2, 0]])


@DIAGONALS
def test_a_dock_that_is_also_the_depot_and_a_customer(diagonal):
    problem = cpsched.read(INSTANCES / "regional-dock.json")
    first = problem.requests[0]
    home = replace(first, delivery=replace(first.delivery, place=problem.dock.place))
    places = problem.network.places
    distances, times = (matrix.tolist() for matrix in Roads(problem.network).matrices([place.id for place in places]))
    for index in range(len(places)):
        distances[index][index] = times[index][index] = diagonal
    plain = replace(problem, requests=[home], rules=())
    odd = replace(plain, network=Network(places, distances=distances, times=times))
    assert solve(odd, 50).cost == pytest.approx(solve(plain, 50).cost)
