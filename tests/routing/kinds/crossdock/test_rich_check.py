"""Plans for rich days, on a line: farm at -10, dock at 0, shop at 20 and mall at 30."""

from dataclasses import replace

import pytest

import cpsched
from cpsched.rules import Select
from routing.kinds.crossdock.dock import Appointment, Dock, Door, Doors, Handling
from routing.kinds.crossdock.kind import KIND
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.model.network import Network, Place, RoadProfile
from routing.model.plan import Plan, PlanRoute, Stop
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit
from scheduling.model.breaks import Break

PLACES = [Place("dock", 0, 0), Place("farm", -10, 0), Place("shop", 20, 0), Place("mall", 30, 0)]
FARM, SHOP, MALL = Visit("farm"), Visit("shop"), Visit("mall")
LOAD = {"pallets": 4, "kg": 900}
MILK = Request("milk", LOAD, FARM, SHOP)


def day(*requests, dock=None, **van):
    handling = Handling(2, {"pallets": 1, "kg": 0.01})
    return CrossDockProblem(
        vehicles=[Vehicle("van", **{"count": 2, **van})],
        dock=Dock("dock", unload=handling, reload=handling, **dock or {}),
        requests=requests or [MILK],
        network=Network(PLACES, profiles={"lanes": RoadProfile(detour=2)}),
    )


def plan(*routes, **fields):
    """Each route is a list of stops, or of their names."""
    stops = ([Stop(*stop.split()) if isinstance(stop, str) else stop for stop in route] for route in routes)
    return Plan(routes=[PlanRoute(f"van {number}", own) for number, own in enumerate(stops, 1)], **fields)


DIRECT = plan(["pickup milk", "deliver milk"])
RELAY = plan(["pickup milk"], ["deliver milk"])


def starts(problem, given):
    return [stop.start for route in cpsched.check(problem, given).timed.routes for stop in route.stops]


@pytest.mark.parametrize(
    ("problem", "given", "message"),
    [
        (day(capacity={"kg": 800}), DIRECT, "van 1 carries 900 kg on its delivery leg, 100 over its capacity of 800"),
        (day(max_distance=50), DIRECT, "van 1 drives a distance of 60, 10 over its limit of 50"),
        (day(max_stops=1), DIRECT, "van 1 makes 2 stops, but may make at most 1"),
        (day(count=1), RELAY, "the plan uses 2 vehicles of type van, but the fleet has 1"),
        (day(replace(MILK, skills=["cold"])), RELAY, "deliver milk needs cold, which van 2 lacks"),
        (day(replace(MILK, penalty=1)), plan(["pickup milk"]), "request milk is never delivered"),
        (day(replace(MILK, pickup=None)), DIRECT, "request milk is picked up, but it starts at the dock"),
        (day(), plan(["pickup milk", Stop("deliver", "milk", site=2)]), "deliver milk is at site 2, but has 1 site"),
        (day(), Plan(routes=[replace(DIRECT.routes[0], vehicle="bus")]), "vehicle bus is not in the problem"),
        (day(replace(MILK, door_skills=["cold"]), dock={"doors": [Door("A")]}), RELAY, "needs a cold door, and there"),
        (
            day(replace(MILK, pickup=None, ready=50)),
            plan([Stop("reload", requests=["milk"], start=40), "deliver milk"]),
            "before its earliest start of 50, as request milk is ready at 50",
        ),
        (day(replace(MILK, delivery=None, due=34)), plan(["pickup milk"]), "as request milk is due on the floor at 34"),
    ],
)
def test_each_fault_is_named(problem, given, message):
    verdict = cpsched.check(problem, given)
    assert verdict.status == "infeasible"
    assert any(message in finding.message for finding in (*verdict.violations, *verdict.conflict))


def test_a_type_has_its_own_ends_roads_and_costs():
    problem = day(start="farm", end="mall", profile="lanes", speed_factor=4, distance_cost=3, fixed_cost=7)
    assert cpsched.check(problem, DIRECT).cost == 7 + 3 * 2 * 40
    assert starts(problem, DIRECT) == [0, 15]


def test_handling_adds_up_over_measures_and_may_be_for_every_load():
    assert starts(day(), DIRECT) == [10, 40]
    assert starts(day(dock={"unload_all": True}), DIRECT) == [10, 22, 37, 70]
    assert cpsched.check(day(replace(MILK, delivery=None, due=35)), plan(["pickup milk"]))


def test_a_setup_is_paid_once_for_each_call_on_a_leg():
    call = Visit("dock", setup=5, service=1)
    problem = day(Request("a", LOAD, call, call), Request("b", LOAD, call, call))
    assert starts(problem, plan(["pickup a", "pickup b", "deliver a", "deliver b"])) == [0, 6, 7, 13]


def test_a_site_is_written_only_where_there_is_a_choice():
    problem = day(replace(MILK, delivery=[SHOP, MALL]))
    for site, cost in ((None, 60), (2, 80)):
        timed = cpsched.check(problem, plan(["pickup milk", Stop("deliver", "milk", site=site)])).timed
        assert (timed.cost, [stop.site for stop in timed.routes[0].stops]) == (cost, [None, site or 1])


def test_a_request_that_is_left_out_asks_nothing_of_its_appointment():
    trunk = Appointment("trunk", "reload", 5, latest=10, requests=["milk"])
    problem = day(replace(MILK, delivery=None, penalty=9), dock={"appointments": [trunk]})
    assert cpsched.check(problem, plan()).cost == 9
    assert cpsched.check(problem, plan(["pickup milk"])).status == "infeasible"
    assert "on the floor for trunk at 35 at the earliest" in KIND.skipped(problem, plan())["milk"]
    required = replace(problem, requests=[replace(MILK, delivery=None)])
    assert not cpsched.check(required, plan()) and cpsched.check(required, plan(), partial=True)


def test_optional_requests_are_all_left_out_where_there_is_no_vehicle():
    result = cpsched.solve(day(replace(MILK, penalty=9), count=0))
    assert (result.cost, result.reasons[0].message) == (9, "milk is left out: there is no vehicle")


def test_a_break_may_span_the_passing_of_the_dock():
    problem = day(breaks=[Break(30, earliest=15, latest=15)], latest=90)
    stops = [Stop("pickup", "milk", start=10), Stop("break", start=15, end=45), Stop("deliver", "milk", start=70)]
    verdict = cpsched.check(problem, plan(stops))
    assert verdict.times["van 1 reaches dock"] == 50


@pytest.mark.parametrize(("arrives", "holds"), [(20, True), (19, False), (21, False)])
def test_a_stated_arrival_at_the_dock_is_verified(arrives, holds):
    given = plan([Stop("pickup", "milk", start=10), Stop("deliver", "milk", start=40)])
    given = replace(given, routes=[replace(given.routes[0], arrives=arrives)])
    assert bool(cpsched.check(day(), given)) == holds


def test_the_fewest_doors_allow_for_appointments_and_preparations():
    trunk = Appointment("trunk", "unload", 100, latest=0)
    problem = day(replace(MILK, delivery=None, due=35), dock={"doors": Doors(1), "appointments": [trunk]})
    assert cpsched.check(problem, plan(["pickup milk"])).repairs[0].message.startswith("use 2 shared doors (the fewest")


def test_rules_select_by_type_and_see_only_the_operations_that_can_be():
    operations = KIND.operations(day(replace(MILK, pickup=None)), None)
    assert operations.select(Select(vehicle="van")) == ["reload milk by van", "deliver milk by van"]


def test_doing_without_transfers_is_refused_where_it_would_mean_more():
    problem = day(replace(MILK, door_skills=["cold"]), dock={"doors": [Door("A", skills=["cold"])]})
    assert cpsched.check(problem, RELAY) and not cpsched.check(KIND.without_transfers(problem), RELAY)
    assert cpsched.check(KIND.without_transfers(problem), DIRECT)
    with pytest.raises(ValueError, match="request milk starts or ends at the dock"):
        KIND.without_transfers(day(replace(MILK, pickup=None)))


def test_a_warm_start_keeps_what_still_fits():
    problem = day(MILK, Request("ice", LOAD, delivery=SHOP), Request("tea", LOAD, delivery=SHOP))
    old = plan(["pickup milk", "deliver ice", Stop("deliver", "tea", site=2)])
    old = replace(old, routes=[*old.routes, PlanRoute("bus", [Stop("deliver", "milk")])])
    assert KIND.reusable(problem, old) == plan(["deliver ice"])


def test_the_summary_splits_the_cost():
    problem = day(fixed_cost=7, time_cost=0.5)
    figures = KIND.key_figures(problem, cpsched.check(problem, DIRECT).timed)
    assert (figures["Of which"], figures["Vehicles"]) == ("distance 60, time 30, vehicles 7", "1: 1 of 2 van")
