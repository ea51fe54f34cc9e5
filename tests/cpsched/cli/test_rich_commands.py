"""Each command works on a day with named doors and appointments, or says why not."""

import pytest

import cpsched
from tests.cpsched.rich_days import APPOINTMENTS_ALONE, DOCK_DAY, DOCK_PLAN


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, document in {"day": DOCK_DAY, "plan": DOCK_PLAN, "alone": APPOINTMENTS_ALONE}.items():
        cpsched.write(document, f"{name}.json")


@pytest.mark.parametrize(
    "command",
    [
        "solve day.json --doors 2",
        "check day.json plan.json --doors 2",
        "check alone.json --doors 2",
        "convert day.json --doors unlimited",
        "sweep day.json",
        "bench day.json --setting doors=2",
    ],
)
def test_a_count_never_replaces_named_doors(cli, command):
    status, _, error = cli(*command.split())
    assert (status, "has named doors (D2, D1 and North)" in error) == (2, True)


def test_appointments_alone_need_no_plan(cli):
    status, out, _ = cli("check", "alone.json", "--report", "doors.html", "--export", "doors.xlsx")
    assert (status, "Acme" in out) == (0, True)
    assert cli("check", "alone.json", "doors.xlsx")[0] == 0
    assert len(cpsched.check(APPOINTMENTS_ALONE).timed.appointments) == 3


def test_the_timetable_has_the_breaks(cli):
    lines = [" ".join(line.split()) for line in cli("check", "day.json", "plan.json")[1].splitlines()]
    assert sum(line.startswith("break of reefer 09:") for line in lines) == 1


def test_any_other_day_needs_one(cli):
    status, _, error = cli("check", "day.json")
    assert (status, "name the problem and then the plan" in error) == (2, True)


def test_converting_keeps_every_field(cli):
    assert cli("convert", "day.json", "--out", "again.json")[0] == 0
    assert cpsched.read("again.json") == DOCK_DAY


def test_a_driver_sheet_starts_a_search_and_keeps_its_lock(cli):
    assert cli("check", "day.json", "plan.json", "--export", "first.csv")[0] == 0
    search = ["--initial", "first.csv", "--lock", "reefer", "--iterations", 200, "--workers", 1]
    status, out, _ = cli("solve", "day.json", *search, "--export", "second.csv")
    assert (status, "Of which" in out) == (0, True)
    [locked] = [route for route in cpsched.read("second.csv").routes if route.locked]
    assert [stop.request for stop in locked.stops if stop.request] == ["a", "b", "a", "d"]
    assert cli("check", "day.json", "second.csv")[0] == 0
