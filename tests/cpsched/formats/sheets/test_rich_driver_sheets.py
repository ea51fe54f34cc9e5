"""The driver sheet of a day with breaks, named doors and appointments is verified as it stands."""

from dataclasses import replace

import pytest

import cpsched
from cpsched import Break
from routing.model.plan import without_times
from scheduling.model.clock import tell
from tests.cpsched.conftest import write_csv
from tests.cpsched.rich_days import DOCK_DAY, DOCK_PLAN, GENERAL_DAY, GENERAL_PLAN, rows_by_name

pytestmark = pytest.mark.filterwarnings("ignore::cpsched.InputWarning")


@pytest.fixture(scope="module")
def timed():
    return cpsched.check(DOCK_DAY, DOCK_PLAN).timed


@pytest.fixture
def rows(timed, tmp_path):
    cpsched.export(tmp_path / "plan.csv", DOCK_DAY, timed)
    return rows_by_name(tmp_path / "plan.csv")


@pytest.fixture
def read(tmp_path):
    def read(rows):
        table = list(rows.values())
        return cpsched.read(write_csv(tmp_path / "edited.csv", [table[0], *(row.values() for row in table)]))

    return read


def shifted(row, minutes):
    times = {column: row[column].split(":") for column in ("Start", "End") if row[column]}
    return row | {column: tell(60 * int(h) + int(m) + minutes, "24h") for column, (h, m) in times.items()}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(("problem", "plan"), [(DOCK_DAY, DOCK_PLAN), (GENERAL_DAY, GENERAL_PLAN)])
def test_an_unedited_sheet_is_its_plan(problem, plan, suffix, tmp_path):
    exact, path = cpsched.check(problem, plan).timed, tmp_path / f"plan{suffix}"
    cpsched.export(path, problem, exact)
    cpsched.write(cpsched.read(path), tmp_path / "converted.json")
    verdict = cpsched.check(problem, cpsched.read(tmp_path / "converted.json"))
    assert (verdict.status, "anew" in verdict.summary) == ("feasible", False)
    assert without_times(verdict.timed) == without_times(exact)
    assert verdict.cost == pytest.approx(exact.cost, abs=1)
    before, after = ([*(s for r in p.routes for s in r.stops), *p.appointments] for p in (exact, verdict.timed))
    assert [use.door for use in after] == [use.door for use in before]
    assert [use.start for use in after] == pytest.approx([use.start for use in before], abs=1.001)


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("reload d", {"Door": "D1"}),
        ("unload d", {"Door": "north"}),
        ("appointment trunk in", {"Door": "D2"}),
        ("appointment trunk in", {"Start": "05:29"}),
        ("appointment trunk out", {"Start": "11:01"}),
        ("appointment trunk out", {"Vehicle": "stranger"}),
        ("deliver c", {"Site": "1"}),
        ("deliver c", {"Site": "3"}),
    ],
)
def test_an_edit_that_breaks_something_is_found(rows, read, name, edit):
    rows[name] |= edit
    assert cpsched.check(DOCK_DAY, read(rows), explain=False).status == "infeasible"


@pytest.mark.parametrize(
    ("name", "minutes"), [("break reefer", 25), ("break reefer", -25), ("leave reefer", 3), ("end van 1", -3)]
)
def test_a_time_that_no_longer_works_is_found(rows, read, name, minutes):
    rows[name] = shifted(rows[name], minutes)
    assert cpsched.check(DOCK_DAY, read(rows), explain=False).status == "infeasible"


def test_a_break_that_is_cut_short_or_a_duty_that_is_too_long_is_found(rows, read):
    short = rows["break reefer"] | {"End": shifted(rows["break reefer"], -3)["End"]}
    for edit in ({"break reefer": short}, {"end van 1": shifted(rows["end van 1"], 300)}):
        assert cpsched.check(DOCK_DAY, read(rows | edit), explain=False).status == "infeasible"


def test_an_edit_that_works_is_kept_and_what_is_deleted_is_searched_for(rows, read):
    rows["appointment trunk out"]["Start"] = "10:45"
    del rows["break reefer"], rows["appointment trunk in"]
    timed = cpsched.check(DOCK_DAY, read(rows)).timed
    assert timed.appointments[1].start == pytest.approx(645, abs=0.5)
    assert (timed.appointments[0].door, "break" in [stop.op for stop in timed.routes[0].stops]) == (2, True)


def test_moved_stops_are_timed_anew(rows, read):
    order = [{"deliver a": "deliver d", "deliver d": "deliver a"}.get(name, name) for name in rows]
    verdict = cpsched.check(DOCK_DAY, read({name: rows[name] for name in order}))
    assert [stop.request for stop in verdict.timed.routes[0].stops if stop.op == "deliver"] == ["d", "a"]


def test_a_vehicle_that_gives_away_all_its_work_keeps_no_break(rows, read):
    for row in rows.values():
        if row["Vehicle"] == "reefer" and row["Order"]:
            row["Vehicle"] = "van 2"
    assert [route.vehicle for route in read(rows).routes] == ["van 2", "van 1"]


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("reload d", {"Door": "1"}, "the reload of vehicle 'reefer' is at unknown door '1'"),
        ("appointment trunk in", {"Door": "Nort"}, "appointment 'trunk in' is at unknown door 'Nort'.*'North'"),
        ("appointment trunk in", {"End": "06:00"}, r"column F \(End\): must be empty"),
        ("appointment trunk in", {"Order": "a"}, "must be empty"),
        ("appointment trunk out", {"Vehicle": "trunk in"}, "is also in row"),
        ("break reefer", {"End": ""}, "both times, or neither"),
        ("break reefer", {"Locked": "yes"}, "cannot be locked"),
    ],
)
def test_what_cannot_be_honoured_is_refused(rows, read, name, edit, message):
    rows[name] |= edit
    with pytest.raises(cpsched.InputError, match=message):
        cpsched.check(DOCK_DAY, read(rows))


def test_doors_whose_ids_are_numbers_go_by_them(timed, tmp_path):
    ids = {"D2": "3", "D1": "1", "North": "2"}
    doors = [replace(door, id=ids[door.id]) for door in DOCK_DAY.dock.doors]
    appointments = [replace(booked, door=ids[booked.door]) for booked in DOCK_DAY.dock.appointments]
    day = replace(DOCK_DAY, dock=replace(DOCK_DAY.dock, doors=doors, appointments=appointments))
    cpsched.export(tmp_path / "plan.csv", day, timed)
    again = cpsched.check(day, cpsched.read(tmp_path / "plan.csv")).timed
    assert [slot.door for slot in again.appointments] == [2, 3]


def test_a_break_is_not_taken_for_a_rest_that_is_a_minute_longer(tmp_path):
    van = replace(GENERAL_DAY.vehicles[0], rest=cpsched.Rest(600, 31), breaks=[Break(30, earliest=500, latest=500)])
    orders = [cpsched.Order("a", delivery=cpsched.Site("west", earliest=400, latest=400, service=100))]
    orders += [cpsched.Order("b", delivery=cpsched.Site("west", earliest=530, latest=530))]
    day = replace(GENERAL_DAY, vehicles=[van], orders=orders)
    cpsched.export(tmp_path / "plan.csv", day, GENERAL_PLAN)
    assert cpsched.check(day, cpsched.read(tmp_path / "plan.csv")).status == "feasible"
