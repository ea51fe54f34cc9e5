"""Orders as people write them: headings, units, windows, dates, nights and slips in coordinates."""

import re
import warnings
from dataclasses import replace

import pytest

import cpsched
from cpsched import InputWarning
from cpsched.formats.times import as_moment, split_window
from tests.cpsched.conftest import HEADER, ORDERS, SETUP, edited, write_csv
from tests.cpsched.formats.sheets.tables import ROWS, read, refusal

pytestmark = pytest.mark.filterwarnings("ignore::cpsched.InputWarning")


def times_as(form):
    return [[re.sub(r"^(\d\d):(\d\d)$", lambda m: form(int(m[1]), m[2]), cell) for cell in row] for row in ROWS]


def headed(**headings):
    return edited({(1, name.replace("_", " ")): heading for name, heading in headings.items()})


def service_as(heading, *cells):
    return [[*HEADER[:-1], heading], *([*row[:-1], cell] for row, cell in zip(ORDERS, cells, strict=True))]


def windows_as(*cells):
    kept = [row[:5] + row[7:] for row in ROWS]
    return [[*row, cell] for row, cell in zip(kept, ("Pickup window", *cells), strict=True)]


@pytest.mark.parametrize(
    "rows",
    [
        times_as(lambda h, m: f"{h:02}{m}"),
        times_as(lambda h, m: f"{h:02}{m} hrs"),
        times_as(lambda h, m: f"{h}h{m}".removesuffix("00")),
        times_as(lambda h, m: f"{h}.{m} Uhr"),
        times_as(lambda h, m: f"{(h - 1) % 12 + 1}{f'.{m}' * (m != '00')}{'am' if h < 12 else ' p.m.'}"),
        headed(id="Reference", pickup_from="Earliest pickup", pickup_until="Latest pickup time"),
        headed(pickup_from="Ready", delivery_until="Deadline", delivery_from="Delivery (from)"),
        service_as("Delivery service (sec)", "600", "", "300"),
        service_as("DeliveryServiceSeconds", "600", "", "300"),
        service_as("delivery service", "10 min", "", "0h05"),
        edited({(2, "load"): "2.5 pal", (3, "load"): "4 Pallets", (4, "load"): "1plt"}),
        windows_as("06:00-08:30", "6 \u2013 8:30am", "before 9am"),
        windows_as("0600-0830", "between 06:00 and 08:30", "<09:00"),
        [
            ["", "", "Pickup", *[""] * 4, "Delivery", *[""] * 5],
            ["id", "load", *["name", "x", "y", "from", "until"] * 2, "service"],
            *ORDERS,
        ],
        [HEADER, [*[""] * 12, "(s)"], *service_as("", "600", "", "300")[1:]],
        [*ROWS, ["Total", "7.5", *[""] * 10, "15"]],
    ],
)
def test_another_spelling_gives_the_same_problem(clean, tmp_path, rows):
    assert read(tmp_path, rows) == clean


def test_services_in_hours(tmp_path):
    for rows in (
        service_as("Delivery service (h)", "0.5", "", "1"),
        service_as("delivery service", "0,5 h", "", "1 hr"),
    ):
        assert [request.delivery.service for request in read(tmp_path, rows).requests] == [30, 0, 60]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (times_as(lambda h, m: f"{h}{m}"), "1500 may be 15:00, or a number of minutes"),
        (service_as("delivery service", "0.5", "", "0.25"), "Is it in (min) or (h)?"),
        (service_as("delivery service (h)", "1.30", "", ""), "may be decimal hours, or hours and minutes"),
        (edited({(2, "load"): "2 pal", (3, "load"): "400 kg"}), "is in kg, but row 2 is in pallets"),
        (windows_as("06:00-07:00, 08:00", "", ""), "is not a time"),
        (edited({(2, "pickup from"): "17:00"}), "the window ends (08:30) before it starts (17:00)"),
        (edited({(2, "pickup"): "#REF!"}), "shows the error #REF!"),
    ],
)
def test_what_may_mean_two_things_is_refused(tmp_path, rows, cause):
    assert any(cause in line for line in refusal(tmp_path, rows))


def test_plain_times_are_what_the_user_says(clean, tmp_path):
    assert read(tmp_path, times_as(lambda h, m: f"{h}{m}"), {"plain_times": "hhmm"}) == clean
    assert read(tmp_path, times_as(lambda h, m: str(h + int(m) / 60)), {"plain_times": "hours"}) == clean
    assert read(tmp_path, times_as(lambda h, m: str(60 * h + int(m)))) == clean


@pytest.mark.parametrize(
    "text", ["4-May-2026 07:15", "Mon 4 May 26, 7.15am", "May 4th, 2026 at 0715", "04MAY2026 07:15"]
)
def test_a_date_with_the_name_of_its_month(text):
    assert as_moment(text).isoformat() == "2026-05-04T07:15:00"


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("11-1pm", ("11am", "1pm")),
        ("1-4:30pm", ("1pm", "4:30pm")),
        ("10-2am", ("10pm", "2am")),
        ("4-May-2026 08:00-10:00", ("4-May-2026 08:00", "2026-05-04 10:00")),
        ("after noon", ("noon", None)),
        ("2026-05-04T08:00-05:00", None),
    ],
)
def test_the_ends_of_a_window(text, ends):
    assert split_window(text) == ends


def test_dates_in_their_own_columns(tmp_path):
    dates = [
        ("Pickup date", "Delivery date"),
        *[("4 May 2026", day) for day in ("4 May 2026", "5 May 2026", "6 May 2026")],
    ]
    problem = read(tmp_path, [[*row, *days] for row, days in zip(ROWS, dates, strict=True)])
    windows = [(request.delivery.earliest, request.delivery.latest) for request in problem.requests]
    assert (problem.clock, windows) == ("2026-05-04T00:00", [(540, 780), (1440, 2880), (2880 + 615, 2880 + 900)])


@pytest.mark.parametrize(
    ("shift", "window", "meant"),
    [
        (("20:00", "06:00"), ("03:00", ""), (1620, None)),
        (("20:00", "06:00+1d"), ("", "03:00"), (0, 1620)),
        (("20:00", "06:00"), ("23:00", "02:00"), (1380, 1560)),
        (("20:00", "06:00"), ("10:00", "12:00"), (600, 720)),
        (("05:00", None), ("01:00", "03:00"), (1500, 1620)),
        (("05:00", "23:59"), ("03:00", ""), (180, None)),
    ],
)
def test_the_small_hours_of_a_night_are_on_the_next_day(tmp_path, shift, window, meant):
    times = dict(
        zip(
            ("pickup from", "pickup until", "delivery from", "delivery until"), ("21:00", "22:00", *window), strict=True
        )
    )
    fleet = {"capacity": 10, "earliest": shift[0], "latest": shift[1]}
    with warnings.catch_warnings(record=True, action="always") as notes:
        problem = read(
            tmp_path, edited({(2, key): time for key, time in times.items()})[:2], setup=SETUP | {"fleet": fleet}
        )
    assert (problem.requests[0].delivery.earliest, problem.requests[0].delivery.latest) == meant
    assert any("row 2" in str(note.message) for note in notes) == (max(filter(None, meant)) > 1440)


@pytest.mark.parametrize("shift", ["21:00-07:00", "2100-0700", "9pm-7am", "21:00-07:00+1d"])
def test_a_shift_that_passes_midnight(cli, tmp_path, shift):
    flags = "--capacity", 9, "--dock", "0,0", "--speed", 60, "--shift", shift, "--out", tmp_path / "p.json"
    assert cli("convert", write_csv(tmp_path / "orders.csv", ROWS), *flags)[0] == 0
    assert cpsched.read(tmp_path / "p.json").fleet == cpsched.Fleet(9, earliest=1260, latest=1860)


@pytest.mark.parametrize(
    ("point", "hint"), [((40.42, 3.7), "is a minus sign lost"), ((-3.7, 40.42), "swapped"), ((48.4, -3.7), "right")]
)
def test_a_place_far_from_all_others_is_named(tmp_path, point, hint):
    header = ["id", "load", "pickup", "pickup lat", "pickup lon", "delivery", "delivery lat", "delivery lon"]
    rows = [header, [1, 1, "A", 40.5, -3.6, "B", 40.3, -3.8], [2, 1, "C", 40.45, -3.9, "Sol", *point]]
    with pytest.warns(InputWarning, match=rf"row 3, column F \(delivery\): 'Sol' lies .* km from the other.*{hint}"):
        problem = read(tmp_path, rows, setup=SETUP | {"dock": {"lat": 40.4, "lon": -3.65}})
    cpsched.write(replace(problem, name="as JSON"), tmp_path / "p.json")
    with pytest.warns(InputWarning, match="p.json: 'Sol' lies"):
        cpsched.read(tmp_path / "p.json")


@pytest.mark.filterwarnings("error::cpsched.InputWarning")
def test_a_day_across_a_country_has_no_far_place(day):
    assert cpsched.read("day.toml") == day
