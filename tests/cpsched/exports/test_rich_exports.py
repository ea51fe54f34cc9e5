"""What drivers, the dock and the planner see of a day with measures, breaks, named doors and appointments."""

import csv
import json
from dataclasses import replace
from math import inf
from pathlib import Path

import openpyxl
import pytest

import cpsched
from cpsched.exports.dock import closed_hours
from cpsched.exports.view import plan_view
from routing.model.network import Roads
from scheduling.model.clock import tell
from tests.cpsched.exports.test_exports import Page
from tests.cpsched.rich_days import DOCK_DAY, DOCK_PLAN, GENERAL_DAY, GENERAL_PLAN, NETWORK, REMARK, rows_by_name

ON_ONE_LINE = REMARK.replace("\n", " ")
DAYS = [(DOCK_DAY, DOCK_PLAN), (GENERAL_DAY, GENERAL_PLAN)]


@pytest.fixture(scope="module")
def timed():
    return cpsched.check(DOCK_DAY, DOCK_PLAN).timed


def clock(time):
    return tell(round(time), "24h")


def table(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_the_driver_sheet_tells_the_plan(timed, tmp_path):
    cpsched.export(tmp_path / "plan.csv", DOCK_DAY, timed)
    rows, reefer = rows_by_name(tmp_path / "plan.csv"), timed.routes[0]
    starts = {stop.request or stop.op: stop.start for stop in reversed(reefer.stops)}
    assert [rows[f"{op} reefer"]["Start"] for op in ("leave", "break", "end")] == [
        clock(time) for time in (reefer.leaves, starts["break"], reefer.ends)
    ]
    assert [rows[f"pickup {name}"]["End"] for name in "ab"] == [clock(starts["a"] + 12), clock(starts["b"] + 2)]
    assert [rows["reload d"][column] for column in ("Door", "Aboard (pallets)", "Aboard (kg)")] == ["D2", "9", "3400"]
    assert (rows["deliver c"]["Site"], rows["appointment trunk in"]["Door"]) == ("2", "D1")
    assert rows["deliver a"]["Remarks"] == f"'{ON_ONE_LINE}"
    assert [row["Order"] for row in table(tmp_path / "plan-left-out.csv")] == ["e"]


def test_the_door_sheet_has_the_appointments(timed, tmp_path):
    cpsched.export(tmp_path / "plan.csv", DOCK_DAY, timed)
    rows = {row["Vehicle"]: row for row in table(tmp_path / "plan-doors.csv")}
    start = timed.appointments[1].start
    expected = ["North", clock(start), clock(start + 20), "trunk out", "reload (appointment)", "b", "reefer"]
    assert list(rows["trunk out"].values()) == [*expected, "b: fragile"]
    assert rows["trunk in"]["To or from vehicles"] == "van 1"


@pytest.mark.parametrize(("problem", "plan"), DAYS)
def test_bars_and_drives_follow_each_other_and_add_up(problem, plan):
    view = plan_view(problem, plan, cpsched.check(problem, plan))
    assert sum(bar.activity.op == "break" for bar in view.bars) == 1
    for bars in view.vehicles.values():
        times = [round(time, 4) for bar in bars for time in (*(bar.drive or ()), bar.start, bar.end)]
        assert times == sorted(times)
        length = Roads(NETWORK).length([bar.activity.place for bar in bars if bar.activity.place])
        assert sum(bar.drive[1] - bar.drive[0] for bar in bars if bar.drive) == pytest.approx(length)


def test_remarks_stay_text_in_a_workbook(tmp_path):
    cpsched.export(tmp_path / "plan.xlsx", GENERAL_DAY, GENERAL_PLAN)
    cells = [row[-1] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Drivers"].rows if row[-1].value]
    assert [(cell.value, cell.data_type) for cell in cells] == [("Remarks", "s"), (ON_ONE_LINE, "s")]


def test_the_report_names_doors_breaks_and_closed_hours(timed, tmp_path):
    cpsched.export(tmp_path / "plan.html", DOCK_DAY, timed)
    text = Page(tmp_path / "plan.html").text
    assert {"door D2", "door North", "break", "closed", "appointment", ON_ONE_LINE} <= set(text)


def test_an_appointment_at_fault_is_shown_at_its_door(timed):
    late = replace(timed, appointments=[replace(timed.appointments[0], start=365), timed.appointments[1]])
    view = plan_view(DOCK_DAY, late, cpsched.check(DOCK_DAY, late, explain=False))
    assert [(bar.start, bar.blamed) for bar in view.lanes["door D1"] if bar.vehicle == "trunk in"] == [(365, True)]


def test_the_map_layer_has_breaks_and_appointments(timed, tmp_path):
    cpsched.export(tmp_path / "plan.geojson", DOCK_DAY, timed)
    properties = [feature["properties"] for feature in json.loads((tmp_path / "plan.geojson").read_text())["features"]]
    assert {p["appointment"]: p["door"] for p in properties if "appointment" in p} == {
        "trunk in": "D1",
        "trunk out": "North",
    }
    assert [p["vehicle"] for p in properties if "breaks" in p] == ["reefer"]


def test_a_door_is_closed_outside_all_of_its_periods():
    door = cpsched.Door("D", open=[(50, 60), (10, 40), (20, 30), (60, 70)])
    assert list(closed_hours(door)) == [(-inf, 10), (40, 50), (70, inf)]


def test_a_delay_that_the_day_can_take_is_drawn(timed):
    def start(**delays):
        view = plan_view(DOCK_DAY, timed, cpsched.check(DOCK_DAY, timed, delays=delays))
        return next(bar.start for bar in view.bars if bar.activity.task == "deliver c")

    assert start(**{"deliver c": 7}) == pytest.approx(start() + 7)


@pytest.mark.parametrize("task", ["pickup d", "appointment trunk in"])
def test_a_delay_that_breaks_the_day_is_drawn(timed, task):
    on_time, late = (cpsched.check(DOCK_DAY, timed, delays=delays) for delays in ({}, {task: 500}))
    start = next(bar.start for bar in plan_view(DOCK_DAY, timed, late).bars if bar.activity.task == task)
    assert (late.status, start) == ("infeasible", pytest.approx(on_time.times[task] + 500, abs=0.01))
