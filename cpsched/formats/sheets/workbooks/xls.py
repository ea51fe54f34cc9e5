"""Workbooks in Excel's old format, through xlrd, which tells error cells from empty ones."""

import io
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import xlrd

from cpsched.formats.sheets.grid import Unreadable, error_cell, text_cell
from cpsched.formats.sheets.workbooks.sheet import COMMENTS, Merged, Sheet, date_cell, number_cell

# The format stores a formula that was never computed as one that gives empty text.
_EMPTY_FORMULA = Unreadable("holds a formula without a value; open the workbook and save it as .xlsx")


def sheets(data: bytes) -> Iterator[Sheet]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    for sheet in book.sheets():
        merged = [Merged(top + 1, left, below, beside - 1) for top, below, left, beside in sheet.merged_cells]
        rows = ((number, [_value(book, cell) for cell in row]) for number, row in enumerate(sheet.get_rows(), start=1))
        yield Sheet(sheet.name, sheet.visibility == 0, rows, merged, [COMMENTS] * bool(sheet.cell_note_map))


def _value(book: Any, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return text_cell(cell.value) if cell.value else _EMPTY_FORMULA
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return None
    form = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return number_cell(cell.value, form)
    zero = datetime(1904, 1, 1) if book.datemode else datetime(1899, 12, 30)
    return date_cell(zero + timedelta(days=cell.value), zero, "h" in form.lower())
