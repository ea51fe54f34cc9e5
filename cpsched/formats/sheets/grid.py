"""The cells of a CSV file or of a workbook's sheets, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple

from cpsched import limits
from cpsched.errors import InputError
from cpsched.formats.text import decode, read_bytes
from scheduling.records import record, suggestion

_DELIMITERS = ",;\t|"
_SAMPLE = 40  # rows that decide the delimiter


@record
class Dialect:
    """What a file cannot always show by itself."""

    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    dates: Literal["dmy", "mdy"] | None = None
    sheet: str | None = None


class Grid(NamedTuple):
    source: str  # the file, and the sheet in it
    rows: list[tuple[int, list[Any]]]  # those that hold anything, by number; an empty cell is None
    usual_mark: str = "."  # of decimals
    cut_off: bool = False  # the file does not end with a line break
    ragged: bool = False  # a workbook does not store the empty cells at the end of a row


class Uncomputed(str):
    """A formula that the workbook holds no value for."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def grids(path: Path, dialect: Dialect) -> list[Grid]:
    data = read_bytes(path)
    return sheets(path, data, dialect) if is_workbook(data) else [delimited(path, decode(path, data, dialect.encoding))]


def delimited(path: Path, text: str, most: int | None = None) -> Grid:
    """With `most`, only that many rows, and none of their faults."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _regularity(text[:200_000], candidate))
    reader, rows, count = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True), [], 0
    try:
        for number, cells in enumerate(islice(reader, most), start=1):
            count += len(cells)
            _require_size(path, number, len(cells), count)
            rows.append((number, [cell.strip() or None for cell in cells]))
    except csv.Error as error:
        if most is None:
            cause = "a quotation mark is never closed; is the file cut off?" if "end of data" in str(error) else error
            raise InputError(f"{path}, row {len(rows) + 1}: {cause}") from None
    filled = [(number, cells) for number, cells in rows if any(cells)]
    return Grid(str(path), filled, "," if delimiter == ";" else ".", not text.endswith("\n"))


def sheets(path: Path, data: bytes, dialect: Dialect) -> list[Grid]:
    """The visible sheets, or the one that `dialect` names."""
    if not data.startswith(b"PK"):
        raise InputError(f"{path}: is in Excel's old format, or has a password; save it as a plain .xlsx file")
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles and extensions that it drops
            return list(_sheets(path, data, dialect.sheet))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged archive or its XML raises
        raise InputError(f"{path}: is no .xlsx workbook, or is damaged or cut off ({error!s:.80})") from None


def _sheets(path: Path, data: bytes, wanted: str | None) -> Iterator[Grid]:
    from openpyxl import load_workbook

    if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > limits.FILE_BYTES:
        raise InputError(f"{path}: unpacks to more than {limits.FILE_BYTES // 2**20} MB, the most that cpsched reads")
    values, formulas = (load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False))
    if wanted is not None and wanted not in values.sheetnames:
        raise InputError(f"{path}: has no sheet {wanted!r}{suggestion(wanted, values.sheetnames)}")
    for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
        if sheet.title == wanted or (wanted is None and sheet.sheet_state == "visible"):
            sheet.reset_dimensions()  # some programs state them wrongly
            twin.reset_dimensions()
            rows, count = list[tuple[int, list[Any]]](), 0
            for number, pair in enumerate(zip(sheet.iter_rows(), twin.iter_rows(), strict=True), start=1):
                count += len(pair[0]) or 1
                _require_size(path, len(rows), len(pair[0]), count)
                cells = list(map(_value, *pair))
                if any(value is not None for value in cells):
                    rows.append((number, cells))
            yield Grid(f"{path}, sheet {sheet.title!r}", rows, ragged=True)


def _value(cell: Any, formula: Any) -> Any:
    value = cell.value
    if value is None and formula.data_type == "f" and cell.data_type == "n":
        return Uncomputed(formula.value)
    if isinstance(value, int) and not isinstance(value, bool) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # an id that is shown with leading zeros
    if isinstance(value, datetime) and value.year <= 1900:  # a time of day from 24:00 on
        return value - datetime(1899, 12, 31)
    if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format.lower():
        return value.date()
    return value.strip() or None if isinstance(value, str) else value


def _regularity(text: str, delimiter: str) -> int:
    """How many cells the sample has in rows that are as wide as the first wide one, which is the header."""
    widths: list[int] = []
    try:
        widths.extend(len(row) for row in islice(csv.reader(io.StringIO(text), delimiter=delimiter), _SAMPLE))
    except csv.Error:
        return 0
    header = next((width for width in widths if width > max(widths) // 2), 0)
    return (header - 1) * (_SAMPLE + widths.count(header))


def _require_size(path: Path, rows: int, columns: int, cells: int) -> None:
    limits.require_count(path, rows - _SAMPLE, "rows")
    if columns > limits.COLUMNS or cells > limits.CELLS:
        raise InputError(f"{path}: has more than {limits.COLUMNS:,} columns or {limits.CELLS:,} cells")
