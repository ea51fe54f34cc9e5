"""Drivers' hours in plans: what `check` verifies, adds, charges and says."""

from dataclasses import replace

import pytest

import cpsched
from routing.kinds.crossdock.dock import Dock, Doors, Handling
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.kinds.general.problem import GeneralProblem, Order
from routing.kinds.inputs import Inputs
from routing.model.network import Network, Place
from routing.model.plan import Plan, PlanRoute, Stop, without_times, work_of
from routing.model.replanning import lock
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit
from scheduling.model.breaks import Break, Rest

LUNCH = Break(30, earliest=600, latest=780)
ROAD = Network([Place("yard", 0, 0), Place("near", 60, 0), Place("far", 160, 0)])


def general(window=(540, 900), service=20, **hours):
    """A round trip of 320 minutes, with one stop halfway."""
    vehicle = Vehicle("artic", "yard", count=2, earliest=300, time_cost=0.5, **({"breaks": [LUNCH]} | hours))
    order = Order("7", delivery=[Site("far", earliest=window[0], latest=window[1], service=service)])
    return GeneralProblem(vehicles=[vehicle], orders=[order], network=ROAD, clock="24h")


def plan_of(*breaks, start=540, leaves=380, ends=750, cost=None):
    stops = [Stop("deliver", "7", start=start), *(Stop("break", start=a, end=b) for a, b in breaks)]
    return Plan(kind="general", cost=cost, routes=[PlanRoute("artic 2", stops, leaves=leaves, ends=ends)])


def breaks_of(plan):
    return [(stop.start, stop.end) for route in plan.routes for stop in route.stops if stop.op == "break"]


def dock_day():
    """The first vehicle brings what the second takes out. Distances are irrational, as on a real day."""
    places = [Place("dock", 0, 0), Place("farm", 70, 31), Place("shop", -150, 47)]
    vehicle = Vehicle("artic", count=None, time_cost=0.4, earliest=300, breaks=[LUNCH], rest=Rest(270, 45))
    request = Request("7", 10, Visit("farm", earliest=420, latest=480, service=9), Visit("shop", latest=800, service=7))
    handling = Handling(preparation=10, per_unit=1.5)
    dock = Dock("dock", doors=Doors(1), unload=handling, reload=handling)
    problem = CrossDockProblem(vehicles=[vehicle], dock=dock, requests=[request], network=Network(places), clock="24h")
    routes = [PlanRoute("artic 1", [Stop("pickup", "7")]), PlanRoute("artic 2", [Stop("deliver", "7")])]
    return problem, cpsched.check(problem, Plan(routes=routes)).timed


def test_a_timed_plan_keeps_its_times_and_pays_for_them():
    verdict = cpsched.check(general(), plan_of((620, 650), cost=320 + 185))
    (route,) = verdict.timed.routes
    assert (verdict.cost, route.leaves, route.ends, breaks_of(verdict.timed)) == (505, 380, 750, [(620, 650)])
    assert "adds" not in verdict.summary
    (fault,) = cpsched.check(general(), plan_of((620, 650), cost=320)).violations
    assert fault.message == "the plan states a cost of 320, but it costs 505"


@pytest.mark.parametrize(
    ("breaks", "message"),
    [
        ([(550, 580)], "the break of artic 2 from 09:10 to 09:40 overlaps deliver 7, from 09:00 to 09:20"),
        ([(360, 390)], "starts before it leaves, at 06:20"),
        ([(740, 770)], "lasts beyond its end, at 12:30"),
        ([(600, 630), (620, 625)], "overlaps its previous one"),
        ([(600, 640)], "artic 2 ends starts at 12:30, 10 minutes before artic 2 can be ready after deliver 7"),
        ([(630, 600)], "the break of artic 2 at 10:30 ends before that, at 10:00"),
    ],
)
def test_a_misplaced_break_is_a_violation(breaks, message):
    verdict = cpsched.check(general(), plan_of(*breaks))
    assert any(message in fault.message for fault in verdict.violations), verdict.violations


def test_a_missing_break_is_added_beside_those_that_are_given():
    verdict = cpsched.check(general(), plan_of((570, 580), leaves=380, ends=790))
    (given, (start, end)) = breaks_of(verdict.timed)
    assert (given, end - start, 600 <= start <= 780) == ((570, 580), 30, True)
    assert "It adds 1 break: artic 2 at " in verdict.summary


def test_leaving_late_and_ending_early_excuse_a_break():
    for leaves in (380, 630):
        verdict = cpsched.check(general(), plan_of(start=leaves + 160, leaves=leaves, ends=leaves + 340))
        assert verdict
        assert not breaks_of(verdict.timed)
    verdict = cpsched.check(general(), plan_of(start=789, leaves=629, ends=969))
    assert verdict.summary.startswith("artic 2 is owed a break of 30 minutes starting between 10:00 and 13:00, but ")
    assert verdict.repairs


def test_open_times_keep_the_shift_short_whatever_cost_the_plan_states():
    problem = general(window=(700, 720))
    given = cpsched.check(problem, plan_of(start=710, leaves=None, ends=None, cost=1))
    (route,) = given.timed.routes
    assert route.ends - route.leaves == 370
    assert given.cost == cpsched.check(problem, without_times(given.timed)).cost == 320 + 185


def test_a_rest_is_needed_after_so_much_driving():
    problem = general(breaks=[], rest=Rest(270, 45))
    assert "artic 2 drives 320 minutes, and may not drive more than 270" in cpsched.check(problem, plan_of()).summary
    assert cpsched.check(problem, plan_of((670, 715), ends=765))
    assert cpsched.check(problem, plan_of((400, 445), leaves=335, ends=720))
    assert cpsched.check(problem, plan_of((380, 425), leaves=335, ends=720)).status == "infeasible"


def test_a_shift_that_is_too_short_for_its_break_is_lengthened():
    verdict = cpsched.check(general(window=(700, 720), max_duration=350), without_times(plan_of()))
    assert {finding.kind for finding in verdict.conflict} >= {"break", "shift"}
    assert verdict.repairs[0].message == "let the shift of artic 2 be 20 minutes longer, 370 in all"
    (fault,) = cpsched.check(general(max_duration=350), plan_of((620, 650))).violations
    assert fault.message == "artic 2 is on duty from 06:20 to 12:30, 20 minutes longer than its limit of 350"


def test_a_delay_moves_the_break_into_the_wait_and_then_the_end():
    problem, plan = general(window=(700, 800)), plan_of((730, 760), start=700, leaves=540, ends=910)
    late = cpsched.check(problem, plan, delays={"deliver 7": 25})
    (route,) = late.timed.routes
    assert (route.leaves, breaks_of(late.timed), work_of(route)[0].start, route.ends) == (540, [(700, 730)], 730, 910)
    assert "This moves the breaks of artic 2." in late.summary
    assert cpsched.check(problem, plan, delays={"deliver 7": 50}).timed.routes[0].ends == 930
    assert cpsched.check(problem, late.timed).cost == late.cost
    assert cpsched.check(
        replace(problem, vehicles=general(latest=910).vehicles), plan, delays={"deliver 7": 40}
    ).conflict


def test_a_predicate_on_hours_that_nobody_gave_proves_nothing():
    def early_start(plan, problem):
        return plan.routes[0].leaves < 350

    assert cpsched.check(general(), plan_of(leaves=None), rules=[early_start]).status == "unknown"
    assert cpsched.check(general(), plan_of((620, 650)), rules=[early_start]).status == "infeasible"


def test_a_delay_leaves_other_drivers_alone():
    problem, plan = dock_day()
    assert "Nothing else moves." in cpsched.check(problem, plan, delays={"pickup 7": 0}).summary
    late = cpsched.check(problem, plan, delays={"deliver 7": 3})
    assert late.timed.routes[0] == plan.routes[0]
    assert late.timed.routes[1].leaves == plan.routes[1].leaves


def test_a_driver_sheet_with_breaks_verifies():
    problem, plan = dock_day()
    assert breaks_of(plan)
    rounded = [
        replace(
            route,
            stops=[replace(s, start=round(s.start), end=s.end and round(s.end)) for s in route.stops],
            leaves=round(route.leaves),
            ends=round(route.ends),
        )
        for route in plan.routes
    ]
    verdict = cpsched.check(problem, Plan(routes=rounded, tolerance=0.5))
    assert verdict.cost == pytest.approx(plan.cost, abs=1)
    assert breaks_of(verdict.timed) == [pytest.approx(pause, abs=1) for pause in breaks_of(plan)]
    assert not cpsched.check(problem, Plan(routes=rounded))

    def onto_work(route):
        start = work_of(route)[-1].start
        stops = [replace(s, start=start, end=start + 45) if s.op == "break" else s for s in route.stops]
        return replace(route, stops=stops)

    (fault,) = cpsched.check(problem, Plan(routes=list(map(onto_work, rounded)), tolerance=0.5)).violations
    assert "artic 2" in fault.message
    assert "break" in fault.message


def test_a_warm_start_keeps_its_hours_and_its_locks():
    problem, plan = dock_day()
    early = replace(plan, cost=None, routes=[replace(r, leaves=r.leaves - 7) for r in plan.routes])
    kept = Inputs(problem, (), lock(early, ["artic 2"]), partial=False).warm_start().verified
    assert [(r.leaves, r.ends, r.locked) for r in kept.routes] == [
        (r.leaves, r.ends, r.vehicle == "artic 2") for r in early.routes
    ]
    assert breaks_of(kept) == breaks_of(plan)
    assert kept.cost == pytest.approx(plan.cost + 0.4 * 14)


@pytest.mark.parametrize(("unloads", "status"), [(640, "feasible"), (639, "infeasible")])
def test_a_given_break_may_interrupt_a_preparation_that_is_still_done_in_full(unloads, status):
    dock = Dock("yard", unload=Handling(preparation=10, per_unit=1))
    vehicle, request = Vehicle("artic", breaks=[LUNCH]), Request("7", 5, Visit("near"))
    problem = CrossDockProblem(vehicles=[vehicle], dock=dock, requests=[request], network=ROAD)
    stops = [Stop("pickup", "7", start=540), Stop("break", start=604, end=634)]
    route = PlanRoute("artic", [*stops, Stop("unload", requests=["7"], start=unloads)], leaves=480, ends=unloads + 5)
    assert cpsched.check(problem, Plan(routes=[route])).status == status
