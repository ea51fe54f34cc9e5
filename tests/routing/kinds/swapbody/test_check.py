"""Verification of swap-body plans: against simulation, and what it says of each kind of fault."""

from dataclasses import replace
from random import Random

import pytest

import cpsched
from cpsched import Body, Consignment, Plan, PlanRoute, Stop, SwapBodyProblem, Vessel, Visit
from tests.routing.kinds.swapbody import brute
from tests.routing.kinds.swapbody.brute import as_plan

RIVER = SwapBodyProblem(
    vessels=[Vessel("V", "a", 2), Vessel("W", "d", 1)],
    bodies=[Body("X", 10, vessel="V"), Body("Y", 10, vessel="W")],
    requests=[
        Consignment("1", 6, pickup=Visit("a", service=5), delivery=Visit("d", latest=100), penalty=500),
        Consignment("2", 6, pickup=Visit("a"), delivery=Visit("b"), penalty=300),
    ],
    attach_time=3,
    detach_time=2,
    transfer_points=["b", "c"],
    network=brute.on_a_line(a=0, b=10, c=20, d=30, e=40),
)


def random_plan(problem, random):
    """A walk through operations that work, and then perhaps one slip."""
    world, routes, moves = brute.beginning(problem, ()), {}, [*brute.operations(problem)]
    for _ in range(random.randint(3, 12)):
        options = [(move, new) for move in moves if (new := brute.after(problem, world, *move))]
        if not options or brute.finished(problem, world):
            break
        weights = [1 if "tach" in move[1] else 8 for move, _ in options]
        [((vehicle, op, body, what), world)] = random.choices(options, weights)
        stay = world.barges["XY".index(body)].stay if vehicle == body or "tach" in op else None
        stop = Stop(op, body=body, place=what, stay=stay) if "tach" in op else Stop(op, what, body=body, stay=stay)
        routes.setdefault(vehicle, []).append(stop)
    if routes and random.random() < 0.5:
        stops = random.choice(list(routes.values()))
        moved = stops.pop(random.randrange(len(stops)))
        if random.random() < 0.7:
            stops.insert(random.randint(0, len(stops)), moved)
    return Plan(kind="swapbody", routes=[PlanRoute(name, stops) for name, stops in routes.items()])


@pytest.mark.parametrize("seed", range(12))
def test_check_judges_plans_as_simulation_does(seed):
    problem, random = brute.tiny_problem(seed, requests=3), Random(seed)
    problem = replace(problem, requests=[replace(request, penalty=100) for request in problem.requests])
    for _ in range(60):
        plan = random_plan(problem, random)
        verdict = cpsched.check(problem, plan, explain=False)
        assert verdict.cost == brute.cost_of(problem, plan), plan
        if verdict.timed:
            assert cpsched.check(problem, verdict.timed).cost == verdict.cost


def test_a_handover_is_timed_across_both_vessels():
    plan = as_plan(V="pickup 1 X, detach X c", W="detach Y d, attach X c, deliver 1 X")
    verdict = cpsched.check(RIVER, plan)
    assert verdict.cost == 20 + 10 + 10 + 300
    assert (verdict.times["detach X"], verdict.times["attach X"], verdict.times["deliver 1"]) == (25, 27, 40)


def test_transfers_that_wait_for_each_other_are_a_deadlock():
    problem = replace(RIVER, vessels=[Vessel("V", "a", 2), Vessel("W", "d", 2)])
    verdict = cpsched.check(problem, as_plan(V="attach Y b, detach X c", W="attach X c, detach Y b"))
    assert verdict.status == "infeasible"
    assert {"attach X", "attach Y", "detach X", "detach Y"} <= {task for f in verdict.conflict for task in f.tasks}
    assert verdict.summary.startswith("A deadlock")


@pytest.mark.parametrize(
    ("routes", "kind", "message"),
    [
        ({"V": "attach Y b"}, "two_places", "Y would be in two places: it remains behind W"),
        ({"V": "detach X b, attach X b", "W": "detach Y d, attach X b"}, "two_places", "V attaches it at b and W"),
        ({"V": "detach X b", "W": "detach Y d, attach X c"}, "adrift", "X would have to move without a vessel"),
        ({"V": "pickup 1 X, detach X b", "X": "deliver 1 X"}, "adrift", "it lies at b, but deliver 1 is at d"),
        ({"V": "pickup 1 Y"}, "adrift", "V does pickup 1 at a, but is not towing it"),
        ({"V": "detach X b", "W": "attach X b"}, "tow", "W tows at most 1, but has Y and X at b"),
        (
            {"V": "pickup 1 X, pickup 2 X, deliver 2 X, deliver 1 X"},
            "overload",
            "X holds 10, but has 12 after pickup 2",
        ),
        ({"V": "pickup 1 X", "W": "deliver 1 Y"}, "request", "must stay in one body, but is handled in X and Y"),
        ({"V": "detach X e"}, "parking", "X is left at e, which is no transfer point, and is not served there"),
        ({"V": "detach X b, attach X b, detach X c"}, "stay", "begins stay 2 of X"),
        ({"V": "detach Z b"}, "unknown", "there is no body 'Z'"),
    ],
)
def test_each_fault_is_named(routes, kind, message):
    fault = cpsched.check(RIVER, as_plan(**routes)).violations[0]
    assert fault.kind == kind
    assert message in fault.message


def test_a_missed_window_is_traced_through_the_transfer():
    late = replace(RIVER, vessels=[Vessel("V", "a", 2, earliest=65), Vessel("W", "d", 1)])
    verdict = cpsched.check(late, as_plan(V="pickup 1 X, detach X c", W="detach Y d, attach X c, deliver 1 X"))
    assert verdict.status == "infeasible"
    assert any("5 minutes" in repair.message for repair in verdict.repairs)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bodies": [Body("X", 10, vessel="U")]}, "unknown vessel 'U'"),
        ({"bodies": [Body(name, 10, vessel="W") for name in "XY"]}, "starts with 2 bodies, but tows at most 1"),
        ({"requests": [Consignment("1", 11, body="X", delivery=Visit("b"))]}, "starts with 11 aboard, but holds 10"),
        ({"transfer_points": ["z"]}, "unknown place 'z'"),
    ],
)
def test_a_problem_that_contradicts_itself_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        replace(RIVER, **change)
