"""Sheets as text, and as CSV files."""

from pathlib import Path
from typing import Any

from cpsched.exports.rows import TIME_COLUMNS, Sheet, sheets_of
from cpsched.exports.view import View
from cpsched.formats.csvfile import csv_bytes
from scheduling.model.clock import tell


def csv_paths(path: Path) -> dict[str, Path]:
    """A CSV file holds one table, so the others go beside it."""
    return {
        title: path.with_stem(f"{path.stem}-{title.lower().replace(' ', '-')}")
        for title in ("Doors", "Left out", "Bodies", "Days")
    }


def as_csv(path: Path, view: View) -> dict[Path, bytes]:
    """A sheet without rows is written only to replace an earlier plan's."""
    sheets = {csv_paths(path).get(sheet.title, path): sheet for sheet in sheets_of(view)}
    wanted = {file: sheet for file, sheet in sheets.items() if sheet.rows or file == path or file.exists()}
    return {file: csv_bytes(sheet.columns, formatted(sheet, view.verdict.clock)) for file, sheet in wanted.items()}


def formatted(sheet: Sheet, clock: str | None) -> list[list[Any]]:
    """The rows with times to the minute on the clock, and numbers to two decimals."""

    def cell(column: str, value: Any) -> Any:
        if value is not None and clock and column in TIME_COLUMNS:
            return tell(whole_minutes(value), clock)
        return (int(value) if value.is_integer() else round(value, 2)) if isinstance(value, float) else value

    return [list(map(cell, sheet.columns, row)) for row in sheet.rows]


def whole_minutes(time: float) -> int:
    """Two times that differ only by noise must round alike."""
    return round(round(time, 5))
