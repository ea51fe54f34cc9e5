import csv
import shutil
from pathlib import Path

import pytest

import cpsched

SAMPLES = Path(__file__).parent / "formats" / "samples"
HEADER = ["id", "load", "pickup", "pickup x", "pickup y", "pickup from", "pickup until"]
HEADER += ["delivery", "delivery x", "delivery y", "delivery from", "delivery until", "delivery service"]
ORDERS = [
    ["007", "2.5", "Gießerei", "-30.25", "0", "06:00", "08:30", "Café Nord", "40", "30", "09:00", "13:00", "10"],
    ["008", "4", "Gießerei", "-30.25", "0", "06:00", "08:30", "Süd", "40", "-30", "", "", ""],
    ["9", "1", "Mill", "-20", "5.5", "", "09:00", "Süd", "40", "-30", "10:15", "15:00", "5"],
]
SETUP = {"fleet": {"capacity": 10, "earliest": "05:00"}, "dock": {"x": 0, "y": 0, "doors": 1}, "roads": {"speed": 60}}
NASTY = ["</script><b>x", "=1+1", "[red]", "$x^$", "+cmd|' /C calc'!A0", 'a&b"c']


def write_csv(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def edited(changes, rows=None):
    """The sheet with other values at some (row number, column name)."""
    rows = [list(row) for row in rows or [HEADER, *ORDERS]]
    for (number, column), value in changes.items():
        rows[number - 1][HEADER.index(column)] = value
    return rows


@pytest.fixture
def clean(tmp_path):
    (tmp_path / "clean").mkdir()
    return cpsched.read(write_csv(tmp_path / "clean" / "orders.csv", [HEADER, *ORDERS]), setup=SETUP)


@pytest.fixture
def day(tmp_path, monkeypatch):
    """A setup with one fleet and counted doors, and its sheet, in the working folder."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLES / "setup-1-orders.csv", "orders.csv")
    Path("day.toml").write_text((SAMPLES / "setup-1.toml").read_text().replace("setup-1-orders", "orders"))
    return cpsched.read("day.toml")
