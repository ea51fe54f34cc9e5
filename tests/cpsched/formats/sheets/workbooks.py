"""Save rows in each format of workbook, as the programs that people use do."""

import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904


class Formatted(NamedTuple):
    value: float
    form: str
    shown: str


def xlsx(path, rows, merged=(), mac=False):
    """`merged` are (top, left, bottom, right), from 0."""
    book = openpyxl.Workbook()
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            cell = book.active.cell(r, c, value.value if isinstance(value, Formatted) else value)
            if isinstance(value, Formatted):
                cell.number_format = value.form
    for top, left, bottom, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)
    return path


def xls(path, rows, merged=(), mac=False):
    book = xlwt.Workbook()
    book.dates_1904 = mac
    sheet = book.add_sheet("Sheet")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            form = {time: "hh:mm", date: "dd/mm/yyyy", datetime: "dd/mm/yyyy hh:mm"}.get(type(value), "General")
            if isinstance(value, Formatted):
                value, form, _ = value
            if value == "#N/A":
                sheet.row(r).set_cell_error(c, "#N/A!")
            elif isinstance(value, str) and value.startswith("="):
                sheet.write(r, c, xlwt.Formula(value[1:]))
            elif value is not None:
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=form))
    sheet.merged_ranges.extend((top, bottom, left, right) for top, left, bottom, right in merged)
    book.save(path)
    return path


def ods(path, rows, merged=(), mac=False):
    spans = {
        (
            top,
            left,
        ): f' table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in merged
    }
    filler = '<table:table-cell table:number-columns-repeated="16000"/>'
    cells = ("".join(_cell(v, spans.get((r, c), "")) for c, v in enumerate(row)) for r, row in enumerate(rows))
    body = "".join(f"<table:table-row>{row}{filler}</table:table-row>" for row in cells)
    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<office:document-content {names} xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:'
            f'xmlns:calcext:1.0"><office:body><office:spreadsheet><table:table table:name="Sheet">{body}'
            f'<table:table-row table:number-rows-repeated="1048000">{filler}</table:table-row>'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def _cell(value, span):
    if value is None:
        return f"<table:table-cell{span}/>"
    if isinstance(value, str) and value.startswith("="):
        return f'<table:table-cell table:formula="of:{value}" office:value-type="float" office:value="0"/>'
    kind, shown = 'office:value-type="string"', value
    if value == "#N/A":
        kind += ' office:string-value="" calcext:value-type="error"'
    elif isinstance(value, Formatted) and "h" in value.form:
        span_of_time = timedelta(days=value.value)
        kind, shown = f'office:value-type="time" office:time-value="PT{span_of_time.total_seconds() / 60:.0f}M"', ""
    elif isinstance(value, Formatted):
        kind, shown = f'office:value-type="float" office:value="{value.value}"', value.shown
    elif isinstance(value, time):
        kind = f'office:value-type="time" office:time-value="PT{value:%HH%MM%SS}"'
    elif isinstance(value, date):
        kind = f'office:value-type="date" office:date-value="{value.isoformat()}"'
    elif not isinstance(value, str):
        kind = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell{span} {kind}><text:p>{escape(str(shown))}</text:p></table:table-cell>"


def as_a_program_writes_it(path):
    """Every formula gets the saved value 0, in a workbook that asks to be computed."""
    with zipfile.ZipFile(path) as old:
        members = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(path, "w") as new:
        for name, data in members.items():
            new.writestr(name, re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>", data))
    return path


FORMATS = {"xlsx": xlsx, "xls": xls, "ods": ods}
