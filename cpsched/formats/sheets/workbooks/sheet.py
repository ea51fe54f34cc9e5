"""What the reader of each workbook format delivers, and what the formats share about cells."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

COMMENTS = "the comments on its cells are not read"

_FIRST_REAL_YEAR = 1905  # a workbook stores a time of day as a date in its year zero: 1899, 1900 or 1904


class Merged(NamedTuple):
    top: int  # rows count from 1
    left: int  # columns count from 0
    bottom: int
    right: int


class Sheet(NamedTuple):
    """`merged` and `notes` are complete once `rows` has been read."""

    name: str
    visible: bool
    rows: Iterator[tuple[int, list[Any]]]  # by number
    merged: list[Merged]
    notes: list[str]


def number_cell(value: float, form: str) -> float | str:
    """As it is shown, if its number format pads it with zeros, as in 007, or makes it a time, as in 08:30."""
    shown = re.sub(r'[\\"]', "", form)
    if value < 0 or value != int(value):
        return value
    if re.fullmatch("00+", shown):
        return str(int(value)).zfill(len(shown))
    return f"{int(value) // 100:02}:{int(value) % 100:02}" if re.fullmatch("[0#]{1,2}[:h][0#]{2}", shown) else value


def date_cell(value: datetime, zero: datetime, shows_time: bool) -> datetime | date | timedelta:
    """`zero` is the workbook's day 0."""
    if value.year < _FIRST_REAL_YEAR:
        return value - zero
    return value if shows_time or value.time() != time() else value.date()
