"""Sheets as CSV and as an Excel workbook. Users' text never becomes a formula."""

import io
import re
from datetime import timedelta
from pathlib import Path
from typing import Any

from cpsched.exports.rows import TIME_COLUMNS, Sheet, sheets_of
from cpsched.exports.view import View
from cpsched.formats.csvfile import csv_bytes
from cpsched.formats.sheets.plans import REMARKS
from scheduling.model.clock import as_datetime, tell

_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in XML
_WIDEST = 45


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
            return tell(_whole(value), clock)
        return (int(value) if value.is_integer() else round(value, 2)) if isinstance(value, float) else value

    return [list(map(cell, sheet.columns, row)) for row in sheet.rows]


def _whole(time: float) -> int:
    """Two times that differ only by noise must round alike."""
    return round(round(time, 5))


def as_workbook(path: Path, view: View) -> dict[Path, bytes]:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    main, *others = sheets_of(view)
    for sheet in (main, *(other for other in others if other.rows)):
        _fill(book.create_sheet(sheet.title), sheet, view.verdict.clock)
    book.save(content := io.BytesIO())
    return {path: content.getvalue()}


def _fill(page: Any, sheet: Sheet, clock: str | None) -> None:
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.worksheet.pagebreak import Break

    shown, bold, ruled = formatted(sheet, clock), Font(bold=True), Border(top=Side(style="thin"))
    for column, title in enumerate(sheet.columns, start=1):
        (heading := page.cell(1, column, title)).font = bold
        longest = max([len(title) + 2, *(len(str(row[column - 1] or "")) for row in shown)])
        page.column_dimensions[heading.column_letter].width = min(longest + 3, _WIDEST)
    for number, row in enumerate(sheet.rows, start=2):
        new_group = number > 2 and row[0] != sheet.rows[number - 3][0] and sheet.title != "Left out"
        if new_group and sheet.title == "Drivers" and len(page.row_breaks.brk) < 1000:  # each driver gets a page
            page.row_breaks.append(Break(id=number - 1))
        for column, (title, value) in enumerate(zip(sheet.columns, row, strict=True), start=1):
            cell = page.cell(number, column)
            _store(cell, value, clock if title in TIME_COLUMNS else None)
            if title == REMARKS:
                cell.alignment = Alignment(wrap_text=True)
            if new_group:
                cell.border = ruled
    page.freeze_panes, page.auto_filter.ref, page.print_title_rows = "A2", page.dimensions, "1:1"
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.sheet_properties.pageSetUpPr.fitToPage = True


def _store(cell: Any, value: Any, clock: str | None) -> None:
    if isinstance(value, str):
        cell.value = _UNSTORABLE.sub("\ufffd", value)
        cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", value.startswith(tuple("=+-@"))
    elif value is None or clock is None or not 0 <= value < 1e9:
        cell.value = round(value, 2) if isinstance(value, float) else value
    elif dated := as_datetime(_whole(value), clock):
        cell.value, cell.number_format = dated.replace(tzinfo=None), "yyyy-mm-dd hh:mm"
    else:
        cell.value, cell.number_format = timedelta(minutes=_whole(value)), "[hh]:mm"
