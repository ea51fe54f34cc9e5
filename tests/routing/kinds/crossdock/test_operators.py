"""Each operator on its own, against brute force, since the kernel would hide a useless one."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from cpsched import Doors, check
from cpsched.generators.crossdock import generate
from routing.kinds.crossdock.search.chain import CrossDockChain
from routing.kinds.crossdock.search.door_matching import match_doors
from routing.kinds.crossdock.search.kernel.ruin import REMOVALS
from routing.kinds.crossdock.search.reoptimisation import Reoptimiser
from routing.kinds.crossdock.search.set_partitioning import RoutePool, SetPartitioning
from routing.kinds.crossdock.search.settings import Settings
from routing.kinds.crossdock.search.tables import Route, Tables
from routing.kinds.crossdock.search.warm_start import DockWarmStart
from routing.kinds.crossdock.search.workspace import DockWorkspace
from routing.search.lns.candidate import Turn
from scheduling.cpsat import Effort
from tests.routing.kinds.crossdock import brute


def workspace_for(problem):
    return DockWorkspace(Tables(problem), np.random.default_rng(0), DockWarmStart(problem, None))


def as_solution(routes):
    return tuple(Route(pickups, tuple(4 + request for request in deliveries)) for pickups, deliveries in routes)


def turn(best):
    return Turn(best, 0.5, 60, Effort(Effort.of(60).deadline, counted_seconds=2), 1000, Effort.of(60))


def transferred(problem, routes):
    return sum(problem.requests[r].load for pickups, deliveries in routes for r in set(pickups) - set(deliveries))


@pytest.mark.parametrize("doors", brute.DOORS, ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_the_kernel_judges_plans_as_brute_force_does(seed, doors):
    problem = brute.tiny_problem(seed, doors=doors)
    workspace, plans = workspace_for(problem), brute.all_plans(problem)
    for routes in Random(seed).sample(plans, min(60, len(plans))):
        found = workspace.assess(as_solution(routes))
        if found or not workspace.tables.params.doors_limited:  # the list schedule may miss an order
            assert bool(found) == brute.feasible(problem, routes)
        assert not found or found.cost == pytest.approx(brute.cost(problem, routes))


@pytest.mark.parametrize("doors", [Doors(), Doors(1), Doors(inbound=1, outbound=1)], ids=str)
@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_matching_transfers_the_least_volume(seed, doors):
    problem = brute.tiny_problem(seed, doors=doors)
    plans = brute.all_plans(problem)
    for routes in Random(seed).sample(plans, min(8, len(plans))):
        legs = [[route[side] for route in routes if route[side]] for side in (0, 1)]
        options = [t for t in brute.pairings(*legs) if len(t) <= len(routes) and brute.feasible(problem, t)]
        workspace = workspace_for(problem)
        found = match_doors(workspace, as_solution(routes), Effort.of(20), least=True)
        assert bool(found) == bool(options)
        if found:
            assert workspace.totals.transferred == min(transferred(problem, option) for option in options)
            assert check(problem, found.plan or workspace.plan(found.solution)).status == "feasible"


@pytest.mark.parametrize("doors", [Doors(), Doors(0), Doors(1)], ids=str)
def test_set_partitioning_finds_the_optimum_among_pooled_plans(doors):
    problem = brute.tiny_problem(4, doors=doors)
    problem = replace(problem, fleet=replace(problem.fleet, vehicles=None))
    workspace = workspace_for(problem)
    route_pool = RoutePool(workspace.tables, Settings())
    candidates = []
    for routes in sorted(brute.all_plans(problem), key=len)[:400]:
        if found := workspace.assess(as_solution(routes)):
            route_pool.gather(workspace)
            candidates.append((transferred(problem, routes), found))
    # With limited doors the operator never adds to the volume at the doors.
    candidates = [found for volume, found in candidates if volume == 0 or route_pool.by_leg]
    best = worst = max(candidates, key=lambda found: found.cost)
    partitioning = SetPartitioning(workspace, route_pool, np.random.default_rng(1))
    for _ in range(8):
        outcome = partitioning.run(turn(best))
        best = (outcome and outcome.found) or best
    assert best.cost == pytest.approx(min(found.cost for found in candidates))
    assert best.cost < worst.cost


def test_the_ortools_layer_starts_without_transfers_and_then_finds_them():
    workspace = workspace_for(generate(24, 1, Doors()))
    reoptimiser = Reoptimiser(workspace, Settings(), np.random.default_rng(0))
    best = first = reoptimiser.first(Effort.of(60))
    assert (first.unserved, workspace.totals.transferred) == (0, 0)
    for _ in range(12):
        best = reoptimiser.run(turn(best)).found or best
    workspace.load(best.solution)
    assert workspace.totals.transferred > 0
    assert best.cost < 0.95 * first.cost


@pytest.mark.parametrize("doors", [Doors(), Doors(1), Doors(inbound=2, outbound=1)], ids=str)
def test_the_kernels_running_totals_match_a_fresh_count(doors):
    problem = generate(40, 5, doors)
    problem = replace(
        problem, fleet=replace(problem.fleet, depot="supplier 1", fixed_cost=30, earliest=200, latest=2000)
    )
    fresh = workspace_for(problem)
    chain = CrossDockChain(workspace_for(problem), Settings())
    empty = fresh.assess(())
    chain.restart(empty)
    for _ in range(300):
        chain.advance(20, 0.8, empty, Effort.of(60))
        assert fresh.load(chain.workspace.all_routes())
        for total in ("cost", "transferred", "lateness", "unserved"):
            assert chain.workspace.totals[total] == pytest.approx(fresh.totals[total], abs=1e-6)


@pytest.mark.parametrize("doors", [Doors(), Doors(0), Doors(2)], ids=str)
def test_exchanges_alone_improve_a_plan_and_keep_its_totals(doors):
    problem = generate(40, 1, doors)
    capacity = problem.fleet.capacity
    workspace, scratch, settings = workspace_for(problem), workspace_for(problem), Settings()
    first = best = Reoptimiser(scratch, settings, np.random.default_rng(0)).first(turn(None).effort)
    chain = CrossDockChain(workspace, settings)
    chain.restart(first)
    for heat in np.linspace(1, 0, 30):
        workspace.kernel.walk.removals.share = [name == "exchange" for name in REMOVALS]
        best = chain.advance(300, heat, best, Effort.of(60)) or best
        assert scratch.load(workspace.current())
        for name in ("cost", "transferred"):
            assert workspace.totals[name] == pytest.approx(scratch.totals[name])
        legs = workspace.legs
        assert workspace.totals.charges == pytest.approx(sum(legs.charge * (1 - (legs.room / capacity) ** 2)), abs=1e-6)
    verdict = check(problem, scratch.plan(best.solution))
    assert (verdict.status, verdict.cost) == ("feasible", pytest.approx(best.cost))
    assert best.cost < first.cost
