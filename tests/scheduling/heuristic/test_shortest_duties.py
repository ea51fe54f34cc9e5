"""The sharing of lacks, against a linear program."""

import random

import pytest
from ortools.linear_solver import pywraplp

from scheduling.heuristic.shortest_duties import add_link, clear_links, new_links, share_lacks


def least_sum(count, links):
    solver = pywraplp.Solver.CreateSolver("GLOP")
    earlier, later = ([solver.NumVar(0, solver.infinity(), "") for _ in range(count)] for _ in range(2))
    for leaving, ending, lack in links:
        solver.Add(earlier[leaving] + later[ending] >= lack)
    solver.Minimize(sum(earlier) + sum(later))
    assert solver.Solve() == solver.OPTIMAL
    return solver.Objective().Value()


def test_every_lack_is_made_up_at_the_least_sum():
    graph = new_links(8, 30)
    for seed in range(200):
        rng = random.Random(seed)
        count = rng.randint(1, 8)
        links = [(rng.randrange(count), rng.randrange(count), rng.randint(-3, 12)) for _ in range(rng.randint(0, 30))]
        clear_links(graph, count)
        for link in links:
            add_link(graph, *link)
        share_lacks(graph, count)
        earlier, later = graph.vehicles.earlier[:count], graph.vehicles.later[:count]
        assert min(*earlier, *later) >= 0
        assert all(earlier[leaving] + later[ending] >= lack for leaving, ending, lack in links)
        assert earlier.sum() + later.sum() == pytest.approx(least_sum(count, links))
