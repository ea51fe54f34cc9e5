"""Forms that are easily misread get their right value, or a refusal with the cure."""

from datetime import date, time

import openpyxl
import pytest
from openpyxl.comments import Comment

import cpsched
from cpsched import InputError, InputWarning
from routing.model.network import Roads
from tests.cpsched.conftest import write_csv
from tests.cpsched.formats.sheets.tables import with_roads
from tests.cpsched.formats.sheets.workbooks import FORMATS

pytestmark = pytest.mark.filterwarnings("ignore::cpsched.InputWarning")

DOORS = "Truck,Door,Start,End|"
FLEET = {"fleet": {"capacity": 9}, "dock": {"x": 0, "y": 0}, "roads": {"speed": 60}}


def read(tmp_path, text, **setup):
    return cpsched.read(write_csv(tmp_path / "s.csv", [line.split(",") for line in text.split("|")]), setup=setup)


def delivery(tmp_path, headings, cells, **setup):
    text = f"id,load,pickup x,pickup y,delivery x,delivery y,{headings}|A,2 EP,1,1,2,2,{cells}"
    return read(tmp_path, text, **FLEET, **setup).requests[0].delivery


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DOORS + "A,Door 4,09:00,10:00|B,Dock 4,09:30,10:30", "is 'Dock 4' the 'Door 4' of row 2. If so, spell them"),
        (DOORS + "A,3+4,09:00,10:00|B,4+5,09:30,10:30", "seems to name several"),
        (DOORS + "A,4,09:00,10:00|B,3-5,09:30,10:30", "seems to name several"),
        (DOORS + "A,4,09:00,10:00|B,as above,09:30,10:30", "names no door"),
        (DOORS + "A,4,09:00,10:00|B,4,09:30,09:30", "needs a duration or an end"),
        (DOORS + "A,4,2pm,3pm|B,4,2:30,3:30", "write 02:30 or 14:30"),
        (DOORS + "A,4,soon,10:00", "^[^\n]*is not a time[^\n]*$"),
        (DOORS + "2026-05-04|A,4,09:00,10:00", "row 2: '2026-05-04' stands alone"),
        ("Truck,Door,Start,Duration|A,4,11:45,120|B,4,1:00,30", "may be am or pm"),
        ("Truck,Door,Start,Duration|A,4,09:00,2|B,4,10:00,8", r"in \(min\) or \(h\)"),
        ("Truck,Door,Start,Duration (h:mm)|A,4,09:00,130", "write it as 1:30"),
        ("Truck,Door,Start,End,Capacity|A,4,09:00,10:00,26", "--column Capacity=capacity"),
        ("Truck,Gate,Door,Start,End|A,N,4,09:00,10:00", "--column Gate=ignore"),
        ("Bay 4|Task,Start,End|A,09:00,10:00", "its title names 'Bay 4'"),
        ("Task,Date,Duration|a,2026-05-04,20|b,2026-05-05,20|c,,20", r"row 4, column B \(Date\): is missing"),
    ],
)
def test_a_refusal_names_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "starts"),
    [
        (DOORS + "A,4,23:00,01:00+1d|B,4,00:30,02:00", [1380, 1470]),
        (DOORS + "A,4,2026-05-04 09:00,10:00|B,4,2026-05-05 09:00,10:00", [540, 1980]),
        (DOORS + "A,4,9u15,10u00|--,--,--,--|Door 4 total,,,", [555]),
        ("Truck,Assigned door,Check-in,Est. duration,SCAC,In/Out|A,4,09:00,30,X,In|B,4,10:00,30,X,In", [540, 600]),
        ("#,Seq,Task,Start,Duration,Resource,Location,km|1,1,a,0,5,r,Hull,7|2,2,b,60,5,r,Hull,9", [0, 60]),
        ("Task,Vehicle,Start,Duration|a,V,21:00,30|b,V,08:00,30", [1260, 480]),
    ],
)
def test_the_starts_are_read(tmp_path, text, starts):
    assert [task.start for task in read(tmp_path, text).tasks] == starts


def test_hours_and_minutes_with_a_point(tmp_path):
    (task,) = read(tmp_path, DOORS + "A,4,8.5,10", files={"plain_times": "hhmm"}).tasks
    assert (task.start, task.duration) == (530, 70)


def test_a_vehicle_that_is_named_once_for_several_rows_gets_a_note(tmp_path):
    with pytest.warns(InputWarning, match="row 3: on no vehicle's route"):
        read(tmp_path, "Task,Vehicle,Duration|a,V,30|b,,30")


@pytest.mark.parametrize(
    ("headings", "cells", "window"),
    [
        ("Deliver by", "00:00", (0, 1440)),
        ("Delivery window", "07:00-00:00", (420, 1440)),
        ("Delivery window", "7-11 Uhr", (420, 660)),
        ("Delivery window", "n/a", (0, None)),
        ("Pickup date,Due date", "2026-05-04,2026-05-05", (1440, 2880)),
    ],
)
def test_the_window_of_an_order(tmp_path, headings, cells, window):
    visit = delivery(tmp_path, headings, cells)
    assert (visit.earliest, visit.latest) == window


@pytest.mark.parametrize(("heading", "cell"), [("Delivery time (min)", "20"), ("Delivery time", "0:20")])
def test_a_delivery_time_may_be_a_duration(tmp_path, heading, cell):
    with pytest.raises(InputError, match="may say when, or for how long"):
        delivery(tmp_path, heading, cell)
    assert delivery(tmp_path, heading, cell, columns={heading: "delivery service"}).service == 20


def test_a_part_of_the_day_is_no_remark(tmp_path):
    with pytest.raises(InputError, match="may hold a time or a window"):
        delivery(tmp_path, "Wish", "morning")


@pytest.mark.parametrize("form", FORMATS)
def test_merged_headers_and_sections(tmp_path, form):
    rows = [["Truck", "Door", "Slot", None], [None, None, "From", "To"], ["A", 4, time(9), time(10)]]
    merged = [(0, 0, 1, 0), (0, 1, 1, 1), (0, 2, 0, 3)]
    (task,) = cpsched.read(FORMATS[form](tmp_path / f"s.{form}", rows, merged)).tasks
    assert (task.start, task.duration) == (540, 60)
    with pytest.raises(InputError, match="row 4: '2026-05-04' stands alone"):
        cpsched.read(FORMATS[form](tmp_path / f"s.{form}", [*rows, [date(2026, 5, 4)]], [*merged, (3, 0, 3, 3)]))


def test_comments_get_a_note(tmp_path):
    book = openpyxl.load_workbook(path := FORMATS["xlsx"](tmp_path / "s.xlsx", [["Task", "Duration"], ["a", 30]]))
    book.active["B2"].comment = Comment("may take longer", "planner")
    book.save(path)
    with pytest.warns(InputWarning, match="comments on its cells are not read"):
        cpsched.read(path)


@pytest.mark.parametrize(("corner", "minutes"), [("Rush hour", 120), ("Times in seconds (van)", 2)])
def test_the_unit_of_a_matrix(tmp_path, corner, minutes):
    names = ["dock", "A", "B", "C"]
    path = write_csv(tmp_path / "m.csv", [[corner, *names], *([a, *(120 * (a != b) for b in names)] for a in names)])
    assert Roads(with_roads(tmp_path, times=str(path)).network).time("A", "B") == minutes
