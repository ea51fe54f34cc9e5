"""Sheets that several tests read, and ways to save them."""

import re
from datetime import time

import openpyxl
import pytest

import cpsched
from cpsched import InputError
from tests.cpsched.conftest import HEADER, ORDERS, SETUP, write_csv

ROWS = [HEADER, *ORDERS]
COMMAS = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in ROWS]


def read(tmp_path, rows, files=None, setup=SETUP, **options):
    return cpsched.read(write_csv(tmp_path / "orders.csv", rows, **options), setup=setup | {"files": files or {}})


def refusal(tmp_path, rows, **options):
    with pytest.raises(InputError) as error:
        read(tmp_path, rows, **options)
    return str(error.value).replace(f"{tmp_path}/", "").split("\n")


def workbook(path, rows, prepare=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Monday")
    for row in rows:
        sheet.append(row)
    prepare(sheet)
    book.save(path)
    return path


def typed(cell):
    return time.fromisoformat(cell) if ":" in cell else float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell or None


NAMED = [["id", "load", "pickup", "delivery"], ["1", "1", "A", "B"], ["2", "1", "C", "B"]]
MATRIX = [
    ["km", "DOCK", "A", "B", "C"],
    ["dock", "", 5, 7, ""],
    ["A", "inf", 0, 1e300, 2],
    ["B", 7, "", 0, ""],
    ["C", 4, 9e14, "-", 0],
]


def with_roads(tmp_path, rows=NAMED, **roads):
    return read(tmp_path, rows, setup={"fleet": {"capacity": 9}, "dock": {"name": "dock"}, "roads": roads})


TASKS = [
    ["task", "vehicle", "duration", "earliest", "latest", "travel", "resource", "after"],
    ["unload A", "A", 20, "08:00", "08:05", "", "door", ""],
    ["load B", "B", 15, "", "", "", "door", "unload A"],
    ["drop B", "B", "", "", "09:00", 30, "", ""],
]
