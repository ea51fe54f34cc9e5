"""Sheets as an Excel workbook that is fit to print. Users' text never becomes a formula, and is never cut off."""

import io
import re
from collections.abc import Sequence
from datetime import timedelta
from itertools import groupby
from math import ceil
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.pagebreak import Break

from cpsched.exports.bars import full_name
from cpsched.exports.rows import LIST_COLUMNS, TIME_COLUMNS, Sheet, sheets_of
from cpsched.exports.tables import formatted, whole_minutes
from cpsched.exports.view import View
from cpsched.formats.sheets.plans import APPOINTMENT, PAGE_TITLE, REMARKS
from scheduling.model.clock import DAY, as_datetime, tell

_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in XML
_WIDEST, _WIDEST_REMARK, _WIDEST_COLUMN, _PADDING = 45, 24, 250, 2  # digits
_BOLD = 1.1  # times as wide
_LINE, _TALLEST = 15, 409  # points; no row can be higher
_MOST_LINES = 20  # that a list is spread over, before its column grows wider
_LONGEST_NAME = 50  # of the plan, in a title
_MOST_BREAKS = 1000  # Excel allows few more
_FAINT = Side(style="thin", color="C3CAD3")
_GRID = Border(_FAINT, _FAINT, _FAINT, _FAINT)
_RULED = Border(_FAINT, _FAINT, Side(style="medium"), _FAINT)
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
_CENTRED = Alignment(horizontal="center", vertical="top")


def as_workbook(path: Path, view: View) -> dict[Path, bytes]:
    book = Workbook()
    book.remove(book.active)
    main, *others = sheets_of(view)
    for sheet in (main, *(other for other in others if other.rows)):
        _fill(book.create_sheet(sheet.title), _with_lists_in_lines(sheet), view)
    book.save(content := io.BytesIO())
    return {path: content.getvalue()}


def _with_lists_in_lines(sheet: Sheet) -> Sheet:
    """A spreadsheet would also wrap at the space or the hyphen in a name, whose halves then read as other names."""

    def cell(title: str, value: Any) -> Any:
        if not value or title not in LIST_COLUMNS:
            return value
        names = [f"{name}," for name in value.split(", ")]
        return "\n".join(_lines(names, max(_WIDEST, _width(value) / _MOST_LINES))).removesuffix(",")

    return sheet._replace(rows=[list(map(cell, sheet.columns, row)) for row in sheet.rows])


def _lines(words: list[str], width: float) -> list[str]:
    lines = words[:1]
    for word in words[1:]:
        longer = f"{lines[-1]} {word}"
        lines[-1:] = [longer] if _width(longer) <= width else [lines[-1], word]
    return lines


def _line_count(text: str, width: float) -> int:
    lines = (line for given in text.split("\n") for line in _lines(given.split(" "), width))
    return sum(max(1, ceil(_width(line) / width)) for line in lines)


def _width(text: str) -> float:
    """Of its longest line, in digits, and rather too much."""

    def of_letter(letter: str) -> float:
        return 2.0 if east_asian_width(letter) in "WF" or letter in "MWmw@%" else 1.4 if letter.isupper() else 1.05

    return max(sum(map(of_letter, line)) for line in text.split("\n"))


def _fill(page: Any, sheet: Sheet, view: View) -> None:
    clock, widths = view.verdict.clock, _widths(sheet, view.verdict.clock)
    _write(page, 1, sheet.columns, [None] * len(widths), widths, _GRID)
    for cell, width in zip(page[1], widths, strict=True):
        cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="E4E7EB")
        page.column_dimensions[cell.column_letter].width = width + _PADDING
    clocks = [clock if title in TIME_COLUMNS else None for title in sheet.columns]
    number, titled = 1, sheet.title == "Drivers"
    for name, rows in groupby(sheet.rows, key=_owner if titled else lambda row: row[0]):
        if titled:
            _start_page(page, number := number + 1, name, view.title)
        for position, row in enumerate(rows):
            ruled = position == 0 and sheet.title in ("Doors", "Bodies")
            _write(page, number := number + 1, row, clocks, widths, _RULED if ruled else _GRID)
    _set_up(page)


def _set_up(page: Any) -> None:
    page.freeze_panes, page.auto_filter.ref, page.print_title_rows = "A2", page.dimensions, "1:1"
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.page_margins.left = page.page_margins.right = 0.4
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.oddFooter.center.text = "&A, page &P of &N"


def _owner(row: list[Any]) -> str:
    return "the appointments" if row[1] == APPOINTMENT else full_name(row[0])


def _widths(sheet: Sheet, clock: str | None) -> list[float]:
    """Headings, remarks and long texts wrap, as a page is shrunk to the width of its columns."""
    shown, widths = formatted(sheet, clock), []
    for column, title in enumerate(sheet.columns):
        texts = {str(row[column]) for row in shown if row[column] is not None}
        longest = max([_BOLD * max(map(_width, title.split(" "))), *map(_width, texts)])
        most = _WIDEST_REMARK if title == REMARKS else _WIDEST_COLUMN if title in LIST_COLUMNS else _WIDEST
        widths.append(min(longest, most))
    return widths


def _start_page(page: Any, number: int, owner: str, plan: str) -> None:
    if number > 2 and len(page.row_breaks.brk) < _MOST_BREAKS:
        page.row_breaks.append(Break(id=number - 1))
    plan = plan if len(plan) <= _LONGEST_NAME else plan[: _LONGEST_NAME - 1] + "\u2026"
    _store(cell := page.cell(number, 1), f"{PAGE_TITLE}{owner} \u2013 {plan}", None)
    cell.font, cell.alignment = Font(name="Calibri", size=15, bold=True), Alignment(vertical="center")
    page.row_dimensions[number].height = 32


def _write(
    page: Any, number: int, row: Sequence[Any], clocks: list[str | None], widths: list[float], border: Border
) -> None:
    """The row is made as high as its text needs: not every spreadsheet does that by itself."""
    lines = 1
    for column, (value, clock, width) in enumerate(zip(row, clocks, widths, strict=True), start=1):
        _store(cell := page.cell(number, column), value, clock)
        cell.alignment, cell.border = _WRAPPED if isinstance(value, str) else _CENTRED, border
        lines = max(lines, _line_count(value, width) if isinstance(value, str) else 1)
    page.row_dimensions[number].height = min(_TALLEST, _LINE * lines + 3)


def _store(cell: Any, value: Any, clock: str | None) -> None:
    """No format of a cell shows 25:19 as 01:19+1d and stays true when it is edited, so such a time is text."""
    if isinstance(value, str):
        cell.value = _UNSTORABLE.sub("\ufffd", value)
        cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", value.startswith(tuple("=+-@"))
    elif value is None or clock is None or not 0 <= value < 1e9:
        cell.value = round(value, 2) if isinstance(value, float) else value
    elif dated := as_datetime(minutes := whole_minutes(value), clock):
        cell.value, cell.number_format = dated.replace(tzinfo=None), "yyyy-mm-dd hh:mm"
    elif minutes >= DAY:
        _store(cell, tell(minutes, clock), None)
    else:
        cell.value, cell.number_format = timedelta(minutes=minutes), "[hh]:mm"
