"""Excel workbooks, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from cpsched.formats.sheets.grid import error_cell, text_cell, uncomputed
from cpsched.formats.sheets.workbooks.sheet import COMMENTS, Merged, Sheet, date_cell, number_cell

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)["']""")
_UNCOMPUTED = re.compile(rb"""fullCalcOnLoad=["'](1|true)["']""")
_STALE = "its formulas are marked to be computed again, and are read with their saved values"


def sheets(data: bytes) -> Iterator[Sheet]:
    """Read as a stream, openpyxl knows neither merged cells nor whether formulas were computed; the XML says."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    stale = any(_UNCOMPUTED.search(archive.read(name)) for name in archive.namelist() if name.endswith("workbook.xml"))
    commented = any(name.startswith("xl/comments") for name in archive.namelist())
    values, formulas = (load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False))
    zero = datetime(1904, 1, 1) if values.epoch.year == 1904 else datetime(1899, 12, 31)
    for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
        spans = (range_boundaries(span.decode()) for span in _MERGED.findall(archive.read(sheet._worksheet_path)))
        merged = [Merged(top, left - 1, bottom, right - 1) for left, top, right, bottom in spans]
        notes = [COMMENTS] * commented
        yield Sheet(sheet.title, sheet.sheet_state == "visible", _rows(sheet, twin, zero, stale, notes), merged, notes)


def _rows(sheet: Any, twin: Any, zero: datetime, stale: bool, notes: list[str]) -> Iterator[tuple[int, list[Any]]]:
    """`twin` holds the formulas. Programs that write formulas store 0 or nothing, and mark the workbook `stale`."""

    def value(cell: Any, formula: Any) -> Any:
        if formula.data_type != "f":
            return _value(cell, zero)
        if (cell.value is None and cell.data_type == "n") or (stale and _is_zero(cell.value)):
            return uncomputed(str(getattr(formula.value, "text", formula.value)))
        if stale and _STALE not in notes:
            notes.append(_STALE)
        return _value(cell, zero)

    sheet.reset_dimensions()  # some programs state them wrongly
    twin.reset_dimensions()
    for number, pair in enumerate(zip(sheet.iter_rows(), twin.iter_rows(), strict=True), start=1):
        yield number, list(map(value, *pair))


def _is_zero(value: Any) -> bool:
    return not value or str(value) in ("0", "00:00:00")


def _value(cell: Any, zero: datetime) -> Any:
    value, form = cell.value, cell.number_format or ""
    if cell.data_type == "e":
        return error_cell(str(value))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_cell(value, form) if "0" in form or "#" in form else value
    if isinstance(value, datetime):
        return date_cell(value, zero, "h" in form.lower())
    return text_cell(value) if isinstance(value, str) else value
