"""OpenDocument spreadsheets, from their XML: the libraries that read them give an error cell as an empty one."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from cpsched import limits
from cpsched.formats.sheets.grid import error_cell, text_cell, uncomputed
from cpsched.formats.sheets.workbooks.sheet import COMMENTS, Merged, Sheet, date_cell
from cpsched.formats.units import as_duration

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ZERO = datetime(1899, 12, 30)
_SHOWN_AS_TEXT = re.compile("0[0-9]+|[0-9]{1,2}:[0-9]{2}")  # by a number format


def sheets(data: bytes) -> Iterator[Sheet]:
    content = fromstring(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))
    hidden = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    for table in content.iter(f"{_TABLE}table"):
        merged: list[Merged] = []
        visible = table.get(f"{_TABLE}style-name") not in hidden
        notes = [COMMENTS] * (table.find(f".//{_OFFICE}annotation") is not None)
        yield Sheet(table.get(f"{_TABLE}name", ""), visible, _rows(table, merged), merged, notes)


def _rows(table: Element, merged: list[Merged]) -> Iterator[tuple[int, list[Any]]]:
    number = 1
    for row in table.iter(f"{_TABLE}table-row"):
        cells, repeats = _cells(row, number, merged), _count(row, "rows-repeated")
        yield from ((number + repeat, list(cells)) for repeat in range(repeats if cells else 0))
        number += repeats


def _cells(row: Element, number: int, merged: list[Merged]) -> list[Any]:
    cells, column = list[Any](), 0
    for cell in row:
        repeats = min(_count(cell, "columns-repeated"), limits.COLUMNS + 1)
        if (value := _value(cell)) is not None and len(cells) <= limits.COLUMNS:
            cells += [None] * (min(column, limits.COLUMNS) - len(cells)) + [value] * repeats
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                merged.append(Merged(number, column, number + height - 1, column + width - 1))
        column += repeats
    return cells


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _value(cell: Element) -> Any:
    paragraphs, formula = cell.findall(f"{_TEXT}p"), cell.get(f"{_TABLE}formula")
    kind, shown = cell.get(f"{_OFFICE}value-type"), "\n".join(map(_text, paragraphs))
    if cell.get(f"{_CALC}value-type") == "error":
        return error_cell(shown)
    if formula and not paragraphs and cell.get(f"{_OFFICE}value", "0") == "0":
        return uncomputed(formula.removeprefix("of:"))
    if kind in ("float", "percentage", "currency") and not _SHOWN_AS_TEXT.fullmatch(shown):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        stamp = cell.attrib[f"{_OFFICE}date-value"]
        return date_cell(datetime.fromisoformat(stamp), _ZERO, "T" in stamp or ":" in shown)
    if kind == "time":
        stamp = cell.attrib[f"{_OFFICE}time-value"]
        return stamp if (span := as_duration(stamp)) is None else span
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    return text_cell(shown or cell.get(f"{_OFFICE}string-value", ""))


def _text(element: Element) -> str:
    """Runs of spaces, tabs and line breaks are elements of their own."""
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
