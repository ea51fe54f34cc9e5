"""The exact mode against brute force, the search against the exact mode, and the search's parts by themselves."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

import cpsched
from cpsched import Body, Consignment, SwapBodyProblem, Vessel, Visit
from cpsched.generators.swapbody import generate
from cpsched.rules import Select, SharedResource, load
from routing.kinds.swapbody.search.chain import SwapBodyChain
from routing.kinds.swapbody.search.settings import Settings
from routing.kinds.swapbody.search.tables import Tables
from routing.kinds.swapbody.search.tow_assignment import TowAssignment
from routing.kinds.swapbody.search.warm_start import warm_start_from
from routing.kinds.swapbody.search.workspace import SwapBodyWorkspace
from routing.kinds.swapbody.timing import operating_time
from routing.kinds.table import kind_of
from routing.search.lns.candidate import Turn
from scheduling.cpsat import Effort
from tests import conftest
from tests.conftest import INSTANCES, ROOT
from tests.routing.kinds.swapbody import brute
from tests.routing.kinds.swapbody.brute import as_plan, on_a_line

RELAY = SwapBodyProblem(  # V has to turn back for its second order, so only W can take the first on in time
    vessels=[Vessel("V", "a", 2), Vessel("W", "c", 2)],
    bodies=[Body("X", 10, vessel="V"), Body("Y", 10, vessel="V")],
    requests=[
        Consignment("1", 5, body="X", delivery=Visit("d", latest=45)),
        Consignment("2", 5, body="Y", delivery=Visit("z", latest=45)),
    ],
    attach_time=1,
    detach_time=1,
    transfer_points=["b"],
    no_parking=["a"],
    network=on_a_line(z=-20, a=0, b=10, c=12, d=40),
)
SLOW_QUAY = SwapBodyProblem(  # no vessel can wait for the first service
    vessels=[Vessel("V", "a", 2)],
    bodies=[Body("X", 10, vessel="V"), Body("Y", 10, vessel="V")],
    requests=[
        Consignment("1", 5, body="X", delivery=Visit("b", latest=15, service=100)),
        Consignment("2", 5, body="Y", delivery=Visit("c", latest=25)),
    ],
    detach_time=2,
    network=on_a_line(a=0, b=10, c=20),
)
TOO_MUCH = replace(
    SLOW_QUAY,
    requests=[
        Consignment("1", 8, pickup=Visit("b", latest=10), delivery=Visit("c"), penalty=100),
        Consignment("2", 8, pickup=Visit("z", latest=10), delivery=Visit("a"), penalty=200),
    ],
    network=on_a_line(z=-10, a=0, b=10, c=20),
)


solve = partial(conftest.solve, iterations=20_000)


def prove(problem):
    result = cpsched.solve(problem, exact=True)
    assert result.bound == result.cost
    assert result.stats.iterations == 0
    return result


def workspace_for(problem):
    return SwapBodyWorkspace(Tables(problem, kind_of(problem).rulebook(problem, ())), np.random.default_rng(1))


def turn_from(best):
    effort = Effort.of(60)
    return Turn(best, 0.5, 60, effort, 1000, effort)


@pytest.mark.parametrize("seed", range(16))
def test_the_exact_mode_matches_brute_force(seed):
    problem = brute.tiny_problem(seed)
    result = prove(problem)
    if result.plan is None:
        assert (result.status, brute.optimum(problem, 4)) == ("infeasible", None)
        return
    couplings = sum(stop.request is None for route in result.plan.routes for stop in route.stops)
    assert brute.optimum(problem, max(4, couplings)) == (result.cost, operating_time(problem, result.plan))


@pytest.mark.parametrize(("problem", "cost"), [(RELAY, 72), (SLOW_QUAY, 20), (TOO_MUCH, 120)])
def test_a_transfer_a_detached_service_and_outsourcing_are_found_by_both(problem, cost):
    assert prove(problem).cost == solve(problem).cost == cost == brute.optimum(problem, 4)[0]
    fixed = replace(problem, transfers=False)
    assert prove(fixed).cost == solve(fixed, iterations=2000).cost == (cost if problem is TOO_MUCH else None)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("make", [lambda seed: brute.tiny_problem(seed, 3), lambda seed: generate(5, 2, 2, seed)])
def test_the_search_reaches_the_proven_optimum(make, seed):
    assert solve(make(seed)).cost == prove(make(seed)).cost


def test_of_two_equally_cheap_plans_the_quicker_is_returned():
    """To leave the body frees the vessel 90 minutes sooner."""
    problem = replace(SLOW_QUAY, requests=SLOW_QUAY.requests[:1])
    assert (
        operating_time(problem, solve(problem, iterations=500).plan)
        == operating_time(problem, prove(problem).plan)
        == 12
    )


def test_an_unfinished_proof_returns_a_plan_and_a_lower_bound():
    result = cpsched.solve(generate(12, 3, 5, 1), exact=True, time_limit=1)
    assert 0 <= result.bound < result.cost


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (generate(40, 2, 2, 0), {}, "at most 12"),
        (RELAY, {"rules": [lambda plan: True]}, "takes no rules"),
        (cpsched.read(INSTANCES / "parts-hub.json"), {}, "no exact mode for crossdock"),
    ],
)
def test_the_exact_mode_says_what_it_cannot_take(problem, options, message):
    with pytest.raises(cpsched.InputError, match=message):
        cpsched.solve(problem, exact=True, **options)


@pytest.mark.parametrize("counts", [(0, 2, 2), (3, 0, 2), (3, 2, 0), (1, 1, 1)])
def test_empty_fleets_and_order_books(counts):
    problem = generate(*counts, seed=2)
    assert solve(problem, iterations=500).cost == prove(problem).cost is not None


def test_the_kernel_keeps_true_totals_and_valid_plans():
    problem = generate(40, 3, 6, 5)
    problem = replace(problem, network=replace(problem.network, speed=1, distances=_matrix(problem)))
    workspace, scratch = workspace_for(problem), workspace_for(problem)
    chain = SwapBodyChain(workspace, Settings())
    chain.restart(start := scratch.empty())
    for _ in range(25):
        chain.advance(100, 1.0, start, Effort.of(60))
        assert brute.cost_of(problem, scratch.plan(workspace.current())) == pytest.approx(workspace.totals.cost)
    assert workspace.totals.couplings > 2


def _matrix(problem):
    random = np.random.default_rng(0)
    return random.integers(20, 600, [len(problem.network.places)] * 2).tolist()


def test_cp_sat_gives_a_parked_body_to_the_better_vessel():
    problem = replace(
        RELAY,
        vessels=[*RELAY.vessels, Vessel("U", "z", 1)],
        requests=[replace(r, delivery=Visit(r.delivery.place)) for r in RELAY.requests],
    )
    workspace = workspace_for(problem)
    given = as_plan(V="detach X b, deliver 2 Y", U="attach X b, deliver 1 X")
    best = workspace.assess(warm_start_from(workspace.tables, given).solution)
    found = TowAssignment(workspace, Settings(), np.random.default_rng(0)).run(turn_from(best)).found
    assert (best.cost, found.cost) == (100, 70 + 2)
    assert brute.cost_of(problem, workspace.plan(found.solution)) == 72


def test_cp_sat_places_a_new_transfer():
    problem = replace(
        RELAY,
        transfer_points=[],
        requests=[
            Consignment("3", 1, body="X", delivery=Visit("b", latest=11)),
            *(replace(r, delivery=Visit(r.delivery.place)) for r in RELAY.requests),
        ],
    )
    workspace = workspace_for(problem)
    best = workspace.assess(
        warm_start_from(workspace.tables, as_plan(V="deliver 3 X, deliver 1 X, deliver 2 Y")).solution
    )
    found = TowAssignment(workspace, Settings(), np.random.default_rng(0)).run(turn_from(best)).found
    assert (best.cost, found.cost) == (100, 72)


def test_the_ortools_layer_alone_mostly_finds_the_optimum_without_transfers():
    problems = [replace(generate(4, 2, 2, seed), transfers=False) for seed in range(5)]
    assert sum(solve(problem, iterations=20, engine="ortools").cost == prove(problem).cost for problem in problems) >= 4


def test_a_seed_and_a_count_fix_the_plan():
    assert solve(generate(20, 3, 6, 0), iterations=2000).plan == solve(generate(20, 3, 6, 0), iterations=2000).plan


def test_one_berth_serves_one_body_at_a_time():
    def clashes(plan):
        at_port = [s for route in plan.routes for s in route.stops if s.request and s.place == "sea port"]
        return sum(a.end > b.start + 1e-6 for a, b in pairwise(sorted(at_port, key=lambda stop: stop.start)))

    rules = load(ROOT / "examples" / "rules" / "one_berth.json")
    rush = [Consignment(name, 40, pickup=Visit("sea port", latest=400, service=120), penalty=900) for name in "abc"]
    problem = replace(
        generate(0, 1, 2, 0),
        vessels=[Vessel("tug 1", "sea port", 3)],
        bodies=[Body(f"barge {n}", 60, vessel="tug 1") for n in range(3)],
        requests=[*rush, Consignment("d", 1, body="barge 0", delivery=Visit("sea port"))],
    )
    free, ruled = solve(problem, iterations=1000), solve(problem, iterations=1000, rules=rules)
    assert (clashes(free.plan) > 0, clashes(ruled.plan), ruled.cost) == (True, 0, 0)
    assert "berth" in cpsched.check(problem, free.plan, rules=rules).violations[0].message


def test_rules_may_select_couplings_and_be_plain_python():
    problem = replace(RELAY, requests=[replace(request, penalty=500) for request in RELAY.requests])
    closed = SharedResource(Select("detach", place="b"), open=[(100, 200)])
    assert solve(problem, iterations=3000, rules=[closed]).cost == 520
    assert (
        solve(problem, iterations=3000, rules=[lambda plan: all(route.vehicle != "W" for route in plan.routes)]).cost
        == 520
    )


def test_locks_hold_when_the_day_changes():
    problem = generate(20, 3, 6, 3)
    first = solve(problem, iterations=300).plan
    vessel, other = sorted(first.routes, key=lambda route: -len(route.stops))[:2]
    stop = next(stop for stop in reversed(other.stops) if stop.request)
    more = replace(problem, requests=[*problem.requests, *generate(24, 3, 6, 3).requests[20:]])
    new = solve(more, iterations=3000, initial=first, lock=[vessel.vehicle, f"{stop.op} {stop.request}"]).plan
    routes = {route.vehicle: [(s.op, s.request, s.body) for s in route.stops] for route in new.routes}
    assert routes[vessel.vehicle] == [(s.op, s.request, s.body) for s in vessel.stops]
    assert (stop.op, stop.request, stop.body) in routes[other.vehicle]


def test_a_partial_plan_says_what_is_left_out():
    problem = replace(TOO_MUCH, requests=[replace(request, penalty=None) for request in TOO_MUCH.requests])
    assert prove(problem).status == "infeasible"
    assert len(solve(problem, iterations=1000, partial=True).plan.left_out) == 1
