"""Each column is read, noted as a remark, or stops the run."""

import json
import re
import shlex
from pathlib import Path

import pytest

import cpsched
from cpsched import InputError, InputWarning
from tests.cpsched.conftest import HEADER, ORDERS, SETUP, edited, write_csv
from tests.cpsched.formats.sheets.tables import read, refusal


def with_column(heading, *cells):
    return [[*HEADER, heading], *([*row, cell] for row, cell in zip(ORDERS, cells * 3, strict=False))]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Internal remarks", "ring 30 min before"),
        ("Delivery info", "use door 4 after 10:00"),
        ("Order date", "2026-03-01"),
        ("Created at", "2026-03-01 08:15"),
        ("Customer phone", "0161 555"),
        ("Invoice no", "4411"),
        ("Price (EUR)", "120.50"),
        ("Sales rep", "North desk"),
        ("Qty", "480"),
        ("Reference", "77"),
        ("Vertreter", "Nord"),
        ("Door", ""),
    ],
)
def test_remarks_and_bookkeeping_pass_with_a_note(clean, tmp_path, heading, cell):
    with pytest.warns(InputWarning, match=re.escape(f"not read: '{heading}'")):
        assert read(tmp_path, with_column(heading, cell)) == clean


@pytest.mark.parametrize(
    ("heading", "cell", "meaning"),
    [
        ("Door", "North", "a door"),
        ("Weight (kg)", "900", "a load or a limit"),
        ("Truck type", "small", "a demand on the vehicle"),
        ("Updated ETA", "soon", "a time"),
        ("Zeitfenster", "08:00-10:00", "a time or a window"),
        ("Fenêtre", "8-10", "a time or a window"),
        ("Standzeit", "20", "a duration"),
        ("Col7", "45 min", "a duration"),
        ("Where", "D2", "a door"),
        ("Notes", "before 10:00", "a time or a window"),
        ("Kühlung", "yes", "a condition"),
        ("", "10:00", "a time or a window"),
    ],
)
def test_what_may_be_a_constraint_stops_the_run_and_the_line_to_paste_works(clean, tmp_path, heading, cell, meaning):
    line = refusal(tmp_path, with_column(heading, cell))[0]
    assert re.match(rf"orders.csv, row 1, column N.*: is not read, and may hold .*{meaning}", line)
    head = 'format = "cpsched-setup/1"\norders = "orders.csv"\nfleet = { capacity = 10, earliest = "05:00" }\n'
    head += "dock = { x = 0, y = 0, doors = 1 }\nroads = { speed = 60 }\n"
    (tmp_path / "day.toml").write_text(f"{head}[columns]\n{line.rpartition('setup: ')[2]}\n", "utf-8")
    with pytest.warns(InputWarning, match="ignored, as asked"):
        assert cpsched.read(tmp_path / "day.toml") == clean


def test_any_heading_can_be_given_a_field_and_a_unit(clean, tmp_path):
    rows = edited({(1, "id"): "Auftrag", (1, "delivery"): "Kunde", (1, "delivery service"): "Standzeit"})
    rows = [rows[0], *([*row[:-1], row[-1] and int(row[-1]) * 60] for row in rows[1:])]
    columns = {"auftrag": "id", "Kunde": "delivery", "Standzeit": "delivery service (s)"}
    assert read(tmp_path, rows, setup=SETUP | {"columns": columns}) == clean
    faulty = refusal(tmp_path, rows, setup=SETUP | {"columns": columns | {"Kunde": "delivry"}})
    assert any("is given the field 'delivry'" in line and "did you mean 'delivery'" in line for line in faulty)


def test_the_flag_does_the_same_and_the_notes_reach_json_and_the_report(cli, tmp_path):
    rows = [
        ["Truck", "Spot", "Start", "End", "Notes"],
        ["A", "N", "06:00", "07:00", "new"],
        ["B", "N", "06:30", "07:30"],
    ]
    path, page = write_csv(tmp_path / "s.csv", rows), tmp_path / "s.html"
    assert cli("check", path)[0] == 2
    status, out, _ = cli("check", path, "--column", "Spot=door", "--json", "--report", page)
    assert (status, json.loads(out)["notes"]) == (1, [f"{path}: these columns are not read: 'Notes'"])
    assert "these columns are not read" in page.read_text()


def test_solve_reports_what_it_ignored(day, cli):
    lines = Path("orders.csv").read_text("utf-8-sig").splitlines()
    Path("orders.csv").write_text("\n".join([lines[0] + ",Gate", *(line + ",D1" for line in lines[1:])]) + "\n")
    status, _, err = cli("solve", "day.toml")
    flag = shlex.split(re.search("give (--column .*?), or", err)[1])
    assert (status, cli("solve", "day.toml", *flag, "--iterations", 200, "--report", "plan.html")[0]) == (2, 0)
    assert "ignored, as asked: &#x27;Gate&#x27;" in Path("plan.html").read_text()


def test_a_unit_that_is_not_known_is_not_dropped(tmp_path):
    assert (
        "does not know what 'slots' means"
        in refusal(tmp_path, edited({(1, "delivery service"): "delivery service (slots)"}))[0]
    )


def test_a_table_of_places_is_held_to_the_same_rule(tmp_path):
    places = write_csv(tmp_path / "places.csv", [["name", "x", "y", "Closes"], ["Mill", -20, 5.5, "08:00"]])
    with pytest.raises(InputError, match=r"places.csv, row 1, column D \(Closes\): is not read"):
        read(tmp_path, [HEADER, *ORDERS], setup=SETUP | {"roads": {"speed": 60, "places": str(places)}})
