"""Tables of door appointments. However one with a clash is written, it is never called feasible."""

import warnings
from datetime import date, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpsched
from cpsched import InputError
from tests.cpsched.conftest import write_csv
from tests.cpsched.formats.sheets.workbooks import FORMATS, Formatted

pytestmark = pytest.mark.filterwarnings("ignore::cpsched.InputWarning")


def checked(tmp_path, *lines):
    return cpsched.check(cpsched.read(write_csv(tmp_path / "doors.csv", [line.split(",") for line in lines])))


@pytest.mark.parametrize(
    "lines",
    [
        ("Truck,Carrier,Bay,Appointment,Duration,Pallets", "A,North,2,07:00,50,12", "B,North,2,07:40,30,20"),
        ("Task,Door,Start,End", "A,Door 2,07:00,07:50", "B,Door 2,07:40,08:10"),
        ("Truck,Door,Slot", "A,2,07:00-07:50", "B,2,07:40-08:10"),
        ("Truck,Door,From,To", "A,2,0700,0750", "B,2,0740,0810"),
        ("Truck,Dock,End,Hours", "A,2,07:50,1", "B,2,08:10,0.5"),
        ("Truck,Door,Start,Duration", "A,2,6:20am,1 h 30", "B,2,7:40am,30 min"),
    ],
)
def test_a_double_booking_is_named(tmp_path, lines):
    (clash,) = checked(tmp_path, *lines).violations
    assert (clash.tasks, "2: from 07:40 to 07:50" in clash.message) == (("A", "B"), True)


def test_a_truck_is_at_one_door_at_a_time_in_whatever_order_its_rows_stand(tmp_path):
    assert checked(tmp_path, "Truck,Door,Start,End", "A,1,09:00,10:00", "A,2,07:00,08:00").status == "feasible"
    assert checked(tmp_path, "Truck,Door,Start,End", "A,1,09:00,10:00", "A,2,08:00,09:30").status == "infeasible"


def test_a_night_at_the_doors(tmp_path):
    night = "Truck,Door,Start,End", "A,1,23:30,00:30", "B,1,00:15,01:00"
    assert "from 00:15+1d to 00:30+1d" in checked(tmp_path, *night).violations[0].message
    dated = (f"{line},{day}" for line, day in zip(night, ("Date", "2026-05-04", "2026-05-04"), strict=True))
    assert checked(tmp_path, *dated).status == "feasible"
    route = "Task,Vehicle,Earliest,Latest,Duration", "load,A,22:00,23:00,30", "drop,A,00:30,02:00,30"
    assert checked(tmp_path, *route).times["drop"] == 1440 + 30


def test_remarks_are_not_trusted_where_they_could_be_the_only_doors(tmp_path):
    with pytest.raises(InputError, match="may hold a door or another resource"):
        checked(tmp_path, "Task,Info,Start,End", "A,East,07:00,08:00", "B,East,07:30,08:30")


def test_a_deadline_is_for_the_end(tmp_path):
    lines = "Task,Door,Earliest,Deadline,Duration", "A,1,07:00,08:00,40", "B,1,07:00,08:00,40"
    assert checked(tmp_path, *lines).status == "infeasible"


def test_a_row_of_totals_is_no_task_but_a_truck_may_have_that_name(tmp_path):
    lines = "Task,Resource,Start,Duration", "A,gate,07:00,50", "Total,gate,08:00,30", "Total (2 trucks),,,80"
    assert list(checked(tmp_path, *lines).times) == ["A", "Total"]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("B,D01,07:40,08:10,", "is 'D01' the 'Door 1' of row 2"),
        ("B,1,07:40,08:10,", "is '1' the 'Door 1' of row 2"),
        ("B,Door 1+2,07:40,08:10,", "seems to name several"),
        ("B,Door 1 (chilled),07:40,08:10,", "to be the 'Door 1' of another row"),
        ("B,door 1 late,07:40,08:10,", "to be the 'Door 1' of another row"),
        ("B,,07:40,08:10,", "give the door, or - for none"),
        ("B,TBC,07:40,08:10,", "names no door"),
        ("B,Door 1,07:40,,", "needs a duration or an end"),
        ("B,Door 1,06:00,06:30,90", "is 90 minutes, but from its start to its end are 30"),
        ("B,Door 1,06:00,,1.5", r"Is it in \(min\) or \(h\)"),
    ],
)
def test_a_cell_that_could_hide_a_clash_is_refused(tmp_path, second, cause):
    with pytest.raises(InputError, match=f"row 3.*{cause}"):
        checked(tmp_path, "Truck,Door,Start,End,Duration", "A,Door 1,07:00,07:50,", second)


def twelve_hours(t):
    return f"{(t // 60 - 1) % 12 + 1}{f':{t % 60:02}' * bool(t % 60)}{'am' if t < 720 else 'pm'}"


TEXT_TIMES = [lambda t: f"{t // 60:02}:{t % 60:02}", lambda t: f"{t // 60:02}{t % 60:02}", twelve_hours]
DOUBTFUL_TIMES = [lambda t: 100 * (t // 60) + t % 60, lambda t: f"{t // 60}.{t % 60:02}"]
CELL_TIMES = [
    lambda t: time(*divmod(t, 60)),
    lambda t: Formatted(100 * (t // 60) + t % 60, "00\\:00", TEXT_TIMES[0](t)),
]
DURATIONS = [
    ("Duration", lambda d: d),
    ("Duration (h)", lambda d: d / 60),
    ("Hours", lambda d: d / 60),
    ("duration_sec", lambda d: d * 60),
    ("Duration", lambda d: f"{d / 60:g} h"),
    ("Duration", lambda d: f"{d // 60}:{d % 60:02}"),
]
UNKNOWN = ["Rampa", "Spot ID", "Col 3", "Info", "No", "Wann", "x", "Location", "Code", ""]


@st.composite
def tables(draw):
    """Rows with one clash or none, in some form; the workbook's merged cells; and whether the form is beyond doubt."""
    form, clash = draw(st.sampled_from(["csv", *FORMATS])), draw(st.booleans())
    lengths = draw(st.lists(st.sampled_from([30, 45, 60, 90]), min_size=3, max_size=5))
    starts = [draw(st.sampled_from([310, 400, 590, 1290, 1370]))]
    for position, length in enumerate(lengths[:-1]):
        starts.append(starts[-1] + length - 15 * (clash and position == 1))
    told = draw(st.sampled_from(TEXT_TIMES + DOUBTFUL_TIMES + CELL_TIMES * (form != "csv")))
    begins, ends = ([told(t % 1440) for t in times] for times in (starts, map(sum, zip(starts, lengths, strict=True))))
    columns = [(draw(st.sampled_from(["Truck", "Task"])), [f"T{n}" for n in range(len(starts))])]
    door = draw(st.sampled_from(["Door 4", "D4", 4, "East"]))
    columns.append((draw(st.sampled_from(["Door", "Bay", "Resource", "Dock door"])), [door] * len(starts)))
    heading, written = draw(st.sampled_from(DURATIONS))
    start = draw(st.sampled_from(["Start", "Appointment"]))
    ways = [[(start, begins), ("End", ends)], [(start, begins), (heading, [*map(written, lengths)])]]
    ways += [[("Slot", [f"{a} - {b}" for a, b in zip(begins, ends, strict=True)])]] * (told in TEXT_TIMES)
    columns += draw(st.sampled_from(ways))
    if draw(st.booleans()):
        days = [date(2026, 3, 24 + t // 1440) for t in starts]
        columns.append(("Date", [f"{day:%d-%b-%Y}" for day in days] if form == "csv" else days))
    renamed = draw(st.lists(st.integers(1, len(columns) - 1), max_size=2))
    for position in renamed:
        columns[position] = draw(st.sampled_from(UNKNOWN)), columns[position][1]
    rows, merged = [list(row) for row in zip(*([name, *cells] for name, cells in columns), strict=True)], []
    if form != "csv" and draw(st.booleans()):
        merged.append((1, 1, len(starts), 1))
        for row in rows[2:]:
            row[1] = None
    padded = any(str(cell).startswith("0") for cell in begins + ends * (columns[3:4] == [("End", ends)]))
    return (
        form,
        rows,
        merged,
        clash,
        not renamed and told not in DOUBTFUL_TIMES and (padded or told is not TEXT_TIMES[1]),
    )


@settings(max_examples=400)
@given(tables())
def test_a_clash_is_never_feasible_however_it_is_written(tmp_path_factory, table):
    form, rows, merged, clash, beyond_doubt = table
    path = tmp_path_factory.getbasetemp() / f"clash.{form}"
    write_csv(path, rows) if form == "csv" else FORMATS[form](path, rows, merged)
    try:
        with warnings.catch_warnings(action="ignore"):
            status = cpsched.check(cpsched.read(path), explain=False).status
    except InputError:
        status = "refused"
    assert not (clash and status == "feasible")
    assert not beyond_doubt or status == ("infeasible" if clash else "feasible")
