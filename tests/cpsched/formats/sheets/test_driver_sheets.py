"""A driver sheet that was edited is verified as it stands."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

import cpsched
from cpsched import Dock, Doors, Fleet, Handling, Network, Place, Plan, PlanRoute, Request, Stop, Visit
from routing.model.plan import without_times
from tests.conftest import INSTANCES, solve
from tests.cpsched.conftest import write_csv

pytestmark = pytest.mark.filterwarnings("ignore::cpsched.InputWarning")

PLACES = [
    Place("dock", 0, 0),
    Place("west", -20.3, 0),
    Place("south", 0, -20.6),
    Place("east", 30.2, 0),
    Place("north", 0, 30.4),
]
DAY = cpsched.CrossDockProblem(
    clock="24h",
    fleet=Fleet(20, earliest=300, latest=900),
    dock=Dock("dock", doors=Doors(1), unload=Handling(5, 2.1), reload=Handling(5, 2.1)),
    requests=[
        Request(name, load, Visit(origin, service=10, earliest=360), Visit(goal, service=10, latest=600))
        for name, load, origin, goal in [
            ("a", 3, "west", "east"),
            ("b", 4, "west", "north"),
            ("c", 5, "south", "east"),
            ("d", 6, "south", "north"),
        ]
    ],
    network=Network(PLACES),
)
ROUTES = {"1": ("ab", "ac"), "2": ("cd", "bd")}


@pytest.fixture
def rows(tmp_path):
    routes = [
        PlanRoute(name, [*(Stop("pickup", r) for r in picked), *(Stop("deliver", r) for r in dropped)])
        for name, (picked, dropped) in ROUTES.items()
    ]
    cpsched.export(tmp_path / "plan.csv", DAY, Plan(routes=routes))
    read = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    return {f"{row['Operation']} {row['Order'] or row['Vehicle']}": row for row in read}


def plan_of(tmp_path, rows, order=None):
    table = [rows[name] for name in order or rows]
    return cpsched.read(write_csv(tmp_path / "edited.csv", [table[0], *(row.values() for row in table)]))


def swapped(rows, one, other):
    return [{one: other, other: one}.get(name, name) for name in rows]


def test_an_unedited_sheet_passes_with_its_own_times(tmp_path, rows):
    verdict = cpsched.check(DAY, plan_of(tmp_path, rows))
    assert (verdict.status, "anew" in verdict.summary, verdict.times["pickup a"]) == ("feasible", False, 360)
    assert cpsched.check(DAY, plan_of(tmp_path, rows), delays={"pickup a": 20}).status == "feasible"


def test_an_edit_that_works_is_kept(tmp_path, rows):
    rows["deliver c"] |= {"Start": "9:30am", "End": "0940"}
    rows["end 1"] |= {"Start": "10:30", "End": "10:30"}
    assert cpsched.check(DAY, plan_of(tmp_path, rows)).times["deliver c"] == pytest.approx(570, abs=0.5)


@pytest.mark.parametrize(
    ("row", "edit", "kind"),
    [
        ("deliver a", {"Start": "12:00", "End": "12:10"}, "window"),
        ("deliver a", {"Start": "09:30", "End": "09:40"}, "travel"),
        ("pickup a", {"Start": "05:59", "End": "06:09"}, "window"),
        ("pickup b", {"End": "06:15"}, "duration"),
        ("unload b", {"Door": "Door 3"}, "door"),
        ("unload c", {"Start": "06:46", "End": "06:57"}, "resource"),
        ("leave 1", {"Start": "05:50", "End": "05:50"}, "travel"),
        ("leave 1", {"Start": "04:00", "End": "04:00"}, "window"),
        ("arrive 1", {"Start": "06:44", "End": "06:44"}, "lag"),
        ("end 2", {"Start": "16:00", "End": "16:00"}, "window"),
    ],
)
def test_an_edit_that_does_not_work_is_found_also_after_converting(tmp_path, rows, row, edit, kind):
    rows[row] |= edit
    cpsched.write(plan := plan_of(tmp_path, rows), tmp_path / "plan.json")
    verdict = cpsched.check(DAY, plan)
    assert (verdict.status, kind in {finding.kind for finding in verdict.violations}) == ("infeasible", True)
    assert "choose times and doors afresh" in verdict.repairs[0].message
    assert cpsched.check(DAY, cpsched.read(tmp_path / "plan.json")) == verdict


def test_stops_that_were_only_moved_are_timed_anew(tmp_path, rows):
    within = plan_of(tmp_path, rows, swapped(rows, "pickup a", "pickup b"))
    rows["deliver d"]["Vehicle"] = "1"
    for plan in (within, plan_of(tmp_path, rows)):
        verdict = cpsched.check(DAY, plan)
        assert (verdict.status, "timed anew" in verdict.summary) == ("feasible", True)
    assert [stop.request for stop in verdict.timed.routes[0].stops if stop.op == "deliver"] == ["a", "c", "d"]


@pytest.mark.parametrize(
    ("row", "edit"),
    [("deliver a", {"Start": "12:00", "End": "12:10"}), ("unload b", {"Door": "3"}), ("deliver d", {"Start": "07:00"})],
)
def test_moving_a_stop_excuses_no_other_edit(tmp_path, rows, row, edit):
    rows[row] |= edit
    assert cpsched.check(DAY, plan_of(tmp_path, rows, swapped(rows, "pickup a", "pickup b"))).status == "infeasible"


def test_a_plan_file_may_say_when_a_vehicle_leaves(tmp_path, rows):
    plan = cpsched.check(DAY, plan_of(tmp_path, rows)).timed
    for leaves, status in ((320, "feasible"), (350, "infeasible")):
        routes = [replace(plan.routes[0], leaves=leaves), plan.routes[1]]
        assert cpsched.check(DAY, replace(plan, routes=routes)).status == status


@pytest.mark.parametrize(
    "name", ["regional-dock", "two-depots", "parts-hub", "river-week", "cargo-bikes", "two-cities", "large-equipment"]
)
def test_the_times_of_every_kind_are_verified(tmp_path, name):
    problem, path = cpsched.read(INSTANCES / f"{name}.json"), tmp_path / "plan.csv"
    cpsched.export(path, problem, plan := without_times(solve(problem, iterations=500).plan))
    verdict = cpsched.check(problem, cpsched.read(path))
    assert (verdict.cost, "anew" in verdict.summary) == (pytest.approx(cpsched.check(problem, plan).cost), False)
    assert not any(route.moved for route in cpsched.read(path).routes)
    table = list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))
    last = next(row for row in reversed(table) if row["Operation"] == "deliver")
    last["Start"] = last["End"] = "00:00" if problem.clock else "0"
    write_csv(path, [table[0], *(row.values() for row in table)])
    assert cpsched.check(problem, cpsched.read(path), explain=False).status == "infeasible"


def test_a_row_that_takes_no_time_has_one_time(tmp_path, rows):
    rows["arrive 1"]["End"] = "19:00"
    with pytest.raises(cpsched.InputError, match="'arrive' takes no time"):
        plan_of(tmp_path, rows)


def test_a_time_in_the_small_hours_needs_no_mark(tmp_path):
    lines = ["Vehicle,Operation,Order,Start time,Bay", "1,pickup,a,23:00,", "1,deliver,a,00:40,"]
    plan = cpsched.read(write_csv(tmp_path / "night.csv", [line.split(",") for line in lines]))
    assert [stop.start for stop in plan.routes[0].stops] == [1380, 1480]
