"""What a dispatcher does during the day, and what they are told."""

import csv
import json
from dataclasses import replace

import pytest

import cpsched
from cpsched import GeneralProblem, InputError, Network, Order, Place, Plan, PlanRoute, Rest, Site, Stop, Vehicle
from cpsched.rules import NoOverlap, Select
from tests.conftest import INSTANCES, solve
from tests.routing.replan.test_properties import before, day


def line(orders, vehicles=None, **fields):
    places = [Place(str(x), x, 0) for x in (0, 5, 10, 50, 100)]
    return GeneralProblem(vehicles=vehicles or [Vehicle("van", "0")], orders=orders, network=Network(places), **fields)


def driving(*stops, vehicle="van", **fields):
    return Plan(kind="general", routes=[PlanRoute(vehicle, [Stop(op, r, start=t) for op, r, t in stops], **fields)])


PARCEL = Order("r", 1, pickup="10", delivery="50")
ON_ITS_WAY = driving(("pickup", "r", 10), ("deliver", "r", 50))


def test_a_new_stop_does_not_land_in_the_past():
    problem = line([PARCEL, Order("n", 1, pickup=Site("5", latest=40))])
    assert solve(problem, 500, initial=ON_ITS_WAY, now=30).plan is None
    assert list(solve(problem, 500, initial=ON_ITS_WAY, now=30, partial=True).plan.left_out) == ["n"]
    [late] = solve(problem, 500, initial=ON_ITS_WAY, now=30, allow_late=True).reasons
    assert (late.kind, late.tasks, late.amount) == ("late", ("pickup n",), 55)
    proof = solve(problem, 500, initial=ON_ITS_WAY, now=45)
    assert (proof.status, proof.reasons[0].message) == (
        "infeasible",
        "n cannot be served: pickup n must start by 40, but it is 45 now",
    )


def test_a_plan_with_lateness_is_handed_out_and_its_report_says_so(tmp_path):
    problem = line([PARCEL, Order("n", 1, pickup=Site("5", latest=40))])
    result = solve(problem, 500, initial=ON_ITS_WAY, now=30, allow_late=True)
    [page], [sheet, *_] = (cpsched.export(tmp_path / name, problem, result) for name in ("plan.html", "plan.csv"))
    assert all(
        text in page.read_text() for text in ("Plan with lateness", "It misses 1 deadline.", "is new: on van at 95")
    )
    assert "van,pickup,n,5,95" in sheet.read_text()


def test_on_a_larger_day_replanning_saves_lateness():
    problem = cpsched.read(INSTANCES / "food-dock.json")
    plan = solve(problem, 2000).plan
    last = [stop for stop in plan.routes[0].stops if stop.op == "pickup"][-1]
    delays = {f"pickup {last.request}": 240}
    unchanged = cpsched.check(problem, plan, delays=delays, explain=False).late
    result = solve(problem, 3000, initial=plan, now=last.start - 1, delays=delays, allow_late=True)
    assert 0 < sum(r.amount for r in result.reasons if r.kind == "late") < sum(fault.amount for fault in unchanged)


def test_a_missed_window_is_told_and_does_not_spoil_the_rest():
    problem = line([replace(PARCEL, pickup=Site("10", latest=12))])
    result = solve(problem, 200, initial=driving(("pickup", "r", 20), ("deliver", "r", 50)), now=30)
    assert [(reason.kind, reason.amount) for reason in result.reasons] == [("missed", 8)]
    assert [change.message for change in result.changes] == ["deliver r starts at 60, 10 minutes later"]
    assert (result.status, len(cpsched.check(problem, result.plan).late)) == ("feasible", 1)
    assert cpsched.check(problem, replace(result.plan, now=15)).status == "infeasible"
    too_soon = replace(driving(("pickup", "r", 20), ("deliver", "r", 50)), now=30)
    assert [fault.kind for fault in cpsched.check(problem, too_soon).violations] == ["travel"]


def test_goods_from_the_depot_do_not_appear_on_a_van_that_has_left():
    orders = [Order("a", 1, delivery="50"), Order("new", 1, delivery="10"), Order("visit", delivery="5")]
    plan = solve(
        line(orders, [Vehicle("van", "0", count=2)]),
        500,
        initial=driving(("deliver", "a", 50), vehicle="van 1"),
        now=20,
    ).plan
    assert {route.vehicle: route.stops[0].request for route in plan.routes}.keys() == {"van 1", "van 2"}
    assert "new" in [stop.request for stop in plan.routes[1].stops]


def test_a_van_restocks_before_it_serves_a_new_order():
    orders = [Order("a", 1, delivery="50"), Order("new", 1, delivery="100")]
    problem = line(orders, [Vehicle("van", "0", capacity=5, restock="0")])
    [route] = solve(problem, 500, initial=driving(("deliver", "a", 50)), now=20).plan.routes
    assert [(stop.op, stop.start) for stop in route.stops] == [("deliver", 50), ("restock", 100), ("deliver", 200)]


def test_the_driving_so_far_counts_towards_the_next_rest():
    problem = line([Order("a", delivery="50"), Order("b", delivery="100")], [Vehicle("van", "0", rest=Rest(120, 30))])
    [route] = solve(problem, 500, initial=driving(("deliver", "a", 50), leaves=0), now=40).plan.routes
    assert (sum(stop.op == "break" for stop in route.stops), route.ends) == (1, 230)


def test_a_load_on_the_ground_is_fetched_by_another_van():
    vans = [
        Vehicle("early", "0", end="10"),
        Vehicle("late", "10", end="50", earliest=60),
        Vehicle("spare", "5", end="50"),
    ]
    problem = line([replace(PARCEL, pickup="5")], vans, transfer_points=[cpsched.TransferPoint("10")])
    routes = [
        PlanRoute("early", [Stop("pickup", "r", start=5), Stop("unload", requests=["r"], start=10)]),
        PlanRoute("late", [Stop("reload", requests=["r"], start=60), Stop("deliver", "r", start=100)]),
    ]
    plan = solve(problem, 500, initial=Plan(kind="general", routes=routes), now=20, take_out="late").plan
    assert [(stop.op, stop.start) for stop in plan.routes[1].stops] == [("reload", 25), ("deliver", 65)]
    assert plan.routes[1].vehicle == "spare"


def test_a_truck_that_is_taken_out_only_gets_rid_of_its_loads():
    problem, plan = day("unlimited doors")
    route = max(plan.routes, key=lambda route: sum(stop.op == "pickup" for stop in route.stops))
    now = route.stops[0].start + 1
    result = solve(problem, 2000, initial=plan, now=now, take_out=[route.vehicle], allow_late=True)
    [own] = [new for new in result.plan.routes if new.vehicle == route.vehicle]
    assert [stop.op for stop in own.stops] == ["pickup", "unload"]
    assert "vehicle" in {change.kind for change in result.changes}


def test_a_closed_door_is_no_longer_used():
    problem = cpsched.read(INSTANCES / "cold-store.json")
    plan = solve(problem).plan
    now = sorted(stop.start for route in plan.routes for stop in route.stops if stop.door)[1]
    new = solve(problem, 2000, initial=plan, now=now, close_doors=[1], allow_late=True).plan
    assert {stop.door for route in new.routes for stop in route.stops if stop.door and stop.start >= now} == {2}
    assert before(now, new) == before(now, plan)


def test_rules_and_locks_hold_across_the_moment():
    problem, rules = day("classic")[0], [NoOverlap(Select(["unload", "reload"]), gap=5)]
    plan = solve(problem, 300, rules=rules).plan
    now = min(stop.start for route in plan.routes for stop in route.stops if stop.door) + 1
    result = solve(
        problem,
        1000,
        initial=plan,
        now=now,
        rules=rules,
        lock=plan.routes[0].vehicle,
        close_doors=[],
        delays={"deliver 1": 0},
    )
    assert cpsched.check(problem, replace(result.plan, now=None), rules=rules)
    assert [stop.request for stop in result.plan.routes[0].stops if stop.request] == [
        stop.request for stop in plan.routes[0].stops if stop.request
    ]


def test_a_locked_stop_stays_on_its_vehicle():
    problem = line([Order("a", delivery="50"), Order("b", delivery="100")], [Vehicle("van", "0", count=2)])
    routes = [PlanRoute(f"van {n}", [Stop("deliver", name, start=200)]) for n, name in enumerate("ab", start=1)]
    options = {"initial": Plan(kind="general", routes=routes), "now": 20}
    assert [solve(problem, 300, lock=locks, **options).cost for locks in ([], ["deliver a", "deliver b"])] == [200, 300]


def test_actual_times_come_from_the_edited_driver_sheet(cli, tmp_path):
    problem, plan = day("rich")
    cpsched.write(problem, source := tmp_path / "day.json")
    cpsched.export(sheet := tmp_path / "drivers.csv", problem, plan)
    rows = list(csv.DictReader(sheet.read_text(encoding="utf-8-sig").splitlines()))
    edited = next(row for row in rows if row["Operation"] == "pickup")
    hours, minutes = map(int, edited["Start"].split(":"))
    actual = 60 * hours + minutes + 35
    edited["Start"], edited["End"] = f"{actual // 60:02}:{actual % 60:02}", ""
    with sheet.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    flags = "--iterations", 1000, "--workers", 1, "--allow-late", "--out", tmp_path / "new.json"
    status, out, _ = cli("solve", source, "--initial", sheet, "--now", actual + 5, *flags)
    assert (status in (0, 3), "Changes" in out) == (True, True)
    new = json.loads((tmp_path / "new.json").read_text())
    [stop] = [
        s
        for r in cpsched.read(tmp_path / "new.json").routes
        for s in r.stops
        if (s.op, s.request) == ("pickup", edited["Order"])
    ]
    assert (stop.start, "now" in new) == (actual, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"now": None, "delays": {"pickup r": 5}}, "give now"),
        ({"initial": None}, "needs an initial plan"),
        ({"now": "noon"}, "not 'noon'"),
        ({"delays": {"pickup x": 5}}, "no task 'pickup x' to delay"),
        ({"delays": {"pickup r": -5}}, "must be a number from 0"),
        ({"delays": {"van ends": 5}}, "delay its last stop"),
        ({"take_out": "vna"}, "no vehicle 'vna' to take out"),
        ({"close_doors": "1"}, "no door"),
        ({"initial": driving(("pickup", "r", None), ("deliver", "r", None))}, "has no times"),
        ({"initial": driving(("pickup", "gone", 5))}, "gone must stay in the problem"),
        ({"margin": 5}, "this one has none"),
    ],
)
def test_what_cannot_be_done_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        cpsched.solve(line([PARCEL]), iterations=10, **{"initial": ON_ITS_WAY, "now": 30} | options)


def test_a_margin_is_left_at_each_transfer_and_makes_fewer_stops_late():
    problem = cpsched.read(INSTANCES / "cold-store.json")
    plans = [solve(problem, 10_000, margin=margin).plan for margin in (0, 20)]
    stops = [stop for route in plans[1].routes for stop in route.stops]
    unloaded = {order: stop.end for stop in stops if stop.op == "unload" for order in stop.requests}
    assert min(s.start - unloaded[order] for s in stops if s.op == "reload" for order in s.requests) >= 20 - 1e-6
    waits = [sum(t.amount for t in cpsched.check(problem, plan, simulate=0.1).simulation.transfers) for plan in plans]
    assert waits[0] > 3 * waits[1]
