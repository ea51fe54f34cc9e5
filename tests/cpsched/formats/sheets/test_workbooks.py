"""What only a workbook can hold: merged cells, errors, formulas, number formats and two systems of dates."""

from datetime import date, time

import openpyxl
import pytest

import cpsched
from cpsched import InputError
from tests.cpsched.conftest import HEADER, ORDERS, SETUP
from tests.cpsched.formats.sheets.tables import ROWS, typed, workbook
from tests.cpsched.formats.sheets.workbooks import FORMATS, Formatted, as_a_program_writes_it, xlsx

pytestmark = pytest.mark.filterwarnings("ignore::cpsched.InputWarning")
TYPED = [[row[0], *map(typed, row[1:])] for row in ORDERS]


@pytest.fixture(params=FORMATS)
def saved(request, tmp_path):
    return lambda *rows, **options: FORMATS[request.param](tmp_path / f"orders.{request.param}", rows, **options)


def test_each_format_gives_the_same_problem(clean, saved):
    padded = [[Formatted(int(row[0]), "0" * len(row[0]), row[0]), *row[1:]] for row in TYPED]
    assert cpsched.read(saved(HEADER, *padded), setup=SETUP) == clean


def test_a_merged_cell_gives_its_value_to_all_of_its_rows(clean, saved):
    second = [*TYPED[1][:2], *[None] * 5, *TYPED[1][7:]]
    merged = [(1, column, 2, column) for column in range(2, 7)]
    assert cpsched.read(saved(HEADER, TYPED[0], second, TYPED[2], merged=merged), setup=SETUP) == clean


def test_a_header_in_two_rows_under_a_merged_title(clean, saved):
    upper = ["id", "load", "Pickup", *[None] * 4, "Delivery"]
    lower = [None, None, *["name", "x", "y", "from", "until"] * 2, "service"]
    merged = [(0, 0, 0, 12), (1, 0, 2, 0), (1, 1, 2, 1), (1, 2, 1, 6), (1, 7, 1, 12)]
    assert cpsched.read(saved(["Monday"], upper, lower, *TYPED, merged=merged), setup=SETUP) == clean


@pytest.mark.parametrize(("door", "cause"), [("#N/A", "shows the error #N/A"), ("=B2", "formula")])
def test_a_cell_without_a_value_is_no_door(saved, door, cause):
    with pytest.raises(InputError, match=rf"row 3, column C \(resource\): .*{cause}"):
        cpsched.read(saved(["task", "duration", "resource"], ["a", 20, "gate"], ["b", 20, door]))


def test_the_zero_that_a_program_stores_for_a_formula_is_no_load(tmp_path):
    path = as_a_program_writes_it(xlsx(tmp_path / "o.xlsx", [HEADER, ["1", "=3*2", *TYPED[0][2:]]]))
    assert openpyxl.load_workbook(path, data_only=True).active["B2"].value == 0
    with pytest.raises(InputError, match=r"column B \(load\): the formula =3\*2 has no saved value"):
        cpsched.read(path, setup=SETUP)


@pytest.mark.parametrize("mac", [False, True])
def test_times_past_midnight_and_dates_in_both_systems(saved, mac):
    night = saved(["task", "earliest", "latest"], ["a", time(23), Formatted(1.0625, "hh:mm", "01:30")], mac=mac)
    assert (cpsched.read(night).clock, cpsched.read(night).tasks[0].latest) == ("24h", 1440 + 90)
    dated = cpsched.read(saved(["task", "date", "start"], ["a", date(2026, 5, 4), time(7, 15)], mac=mac))
    assert (dated.clock, dated.tasks[0].start) == ("2026-05-04T00:00", 435)


@pytest.mark.parametrize(("form", "shown"), [("00\\:00", "07:15"), ("0000", "0715")])
def test_a_number_that_is_shown_as_a_time_is_one(saved, form, shown):
    assert cpsched.read(saved(["task", "start"], ["a", Formatted(715, form, shown)])).tasks[0].start == 435


def test_another_sheet_with_times_is_not_dropped(clean, tmp_path):
    def add_hours(sheet):
        for row in (["Door", "Opens", "Closes"], [1, "06:00", "10:00"]):
            sheet.parent.worksheets[0].append(row)

    path = workbook(tmp_path / "orders.xlsx", ROWS, add_hours)
    with pytest.raises(InputError, match=r"sheet 'Sheet': is not read, but holds times.*--sheet"):
        cpsched.read(path, setup=SETUP)
    assert cpsched.read(path, setup=SETUP | {"files": {"sheet": "Monday"}}) == clean
