"""The lower bound: never over a brute-force optimum, and its pricing against listing every leg."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import cpsched
from cpsched import Doors
from cpsched.generators.crossdock import generate
from routing.kinds.crossdock.bound import bounder, covers
from routing.search.bound import pricer
from scheduling.cpsat import Effort
from tests.conftest import INSTANCES, solve
from tests.routing.kinds.crossdock import brute


def bound_of(problem, seconds=60):
    return bounder(problem)(Effort.of(seconds), lambda: None)


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_never_exceeds_the_brute_force_optimum(seed):
    problem = brute.tiny_problem(seed, doors=brute.DOORS[seed % 2])
    if seed % 5 == 0:
        problem = replace(problem, requests=[replace(r, load=int(r.id) % 2 * 7) for r in problem.requests])
    if best := brute.optimum(problem):
        assert 0 <= bound_of(problem, 0) <= bound_of(problem) <= best + 1e-6
        assert bound_of(problem) > 0.75 * best or problem.dock.doors.shared == 0


def cheapest_leg(cover, prizes):
    def cost(leg):
        time, here, total = cover.opens, -1, -prizes[list(leg)].sum()
        for stop in leg:
            time, total = max(time + cover.times[here, stop], cover.earliest[stop]), total + cover.distances[here, stop]
            if time > cover.latest[stop]:
                return math.inf
            time, here = time + cover.services[stop], stop
        fits = cover.loads[list(leg)].sum() <= cover.capacity and time + cover.times[here, -1] <= cover.closes
        return total + cover.distances[here, -1] if fits else math.inf

    return min(cost(leg) for size in range(1, 7) for leg in permutations(range(6), size))


@pytest.mark.parametrize("seed", range(6))
def test_pricing_finds_the_cheapest_of_all_legs_and_with_a_short_memory_no_dearer_one(seed, monkeypatch):
    problem, prizes = generate(6, seed, Doors()), np.random.default_rng(seed).uniform(0, 120, 6)
    loads = [0, 0, 0, 5, 9, 20] if seed % 2 else [request.load for request in problem.requests]
    problem = replace(
        problem, requests=[replace(r, load=load) for r, load in zip(problem.requests, loads, strict=True)]
    )
    for cover in covers(problem):
        best = cheapest_leg(cover, prizes)
        assert pricer.Pricer(cover).run(prizes, 0, None, lambda: True).least == pytest.approx(best)
        with monkeypatch.context() as patch:
            patch.setattr(pricer, "_MEMORY", 2)
            assert -math.inf < pricer.Pricer(cover).run(prizes, 0, None, lambda: True).least <= best + 1e-9


def test_a_pass_that_runs_out_of_room_proves_nothing(monkeypatch):
    monkeypatch.setattr(pricer, "_STEPS", 10)
    assert (
        pricer.Pricer(covers(generate(8, 1, Doors()))[0]).run(np.full(8, 99), 0, None, lambda: True).least == -math.inf
    )


def test_optimal_is_said_only_when_proven(cli, tmp_path):
    for doors, headline in ((Doors(), "Optimal"), (Doors(0), "Feasible")):
        cpsched.write(brute.tiny_problem(2, doors=doors), day := tmp_path / "day.json")
        out = cli("solve", day, "--bound", "--iterations", 5000, "--workers", 1)[1]
        assert (out.split(":")[0], "Lower bound" in out) == (headline, headline != "Optimal")
    with pytest.raises(cpsched.InputError, match="no bound for general problems"):
        solve(cpsched.read(INSTANCES / "two-depots.json"), bound=True)


def test_the_bound_of_a_published_instance_lies_between_its_published_values(data):
    assert 6340.9 <= bound_of(cpsched.read(data / "benchmarks/wen/Data50_a.txt")) <= 6450.28
