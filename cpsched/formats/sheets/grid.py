"""The cells of a CSV file or of a workbook's sheet, before anything is known of their meaning."""

import csv
import io
import re
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple

from cpsched import limits
from cpsched.errors import InputError
from scheduling.model.records import record

_DELIMITERS = ",;\t|"
_SAMPLE = 40  # rows that decide the delimiter
_ERROR = re.compile(r"#(N/[ABD]|NV|I/T|[^\W\d][\w/\xa1\xbf -]{1,16}[!?]|[\xa1\xbf]\S+[!?]|#{2,})|Err:\d{3}")
_QUOTED = re.compile(r'="([^"]*)"')  # how some programs keep a spreadsheet from dropping leading zeros


@record
class Dialect:
    """What a file cannot always show by itself."""

    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    dates: Literal["dmy", "mdy"] | None = None
    plain_times: Literal["minutes", "hours", "hhmm"] | None = None
    sheet: str | None = None


class Grid(NamedTuple):
    source: str  # the file, and the sheet in it
    rows: list[tuple[int, list[Any]]]  # those that hold anything, by number; an empty cell is None
    usual_mark: str = "."  # of decimals
    cut_off: bool = False  # the file does not end with a line break
    ragged: bool = False  # a workbook does not store the empty cells at the end of a row


class Unreadable(NamedTuple):
    """A cell that shows an error, or a formula that has not been computed."""

    cause: str


def error_cell(shown: str) -> Unreadable:
    return Unreadable(f"shows the error {shown[:20]}; correct the cell, or empty it")


def uncomputed(formula: str) -> Unreadable:
    return Unreadable(f"the formula {formula[:40]} has no saved value; open the workbook and save it again")


def text_cell(text: str) -> str | Unreadable | None:
    text = text.strip()
    if quoted := text.startswith("=") and _QUOTED.fullmatch(text):
        text = quoted[1].strip()
    return error_cell(text) if text.startswith(("#", "Err")) and _ERROR.fullmatch(text) else text or None


def letters(index: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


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
            require_size(path, number, len(cells), count)
            rows.append((number, [text_cell(cell) for cell in cells]))
    except csv.Error as error:
        if most is None:
            cause = "a quotation mark is never closed; is the file cut off?" if "end of data" in str(error) else error
            raise InputError(f"{path}, row {len(rows) + 1}: {cause}") from None
    filled = [(number, cells) for number, cells in rows if any(cells)]
    return Grid(str(path), filled, "," if delimiter == ";" else ".", not text.endswith("\n"))


def _regularity(text: str, delimiter: str) -> int:
    """How many cells the sample has in rows that are as wide as the first wide one, which is the header."""
    widths: list[int] = []
    try:
        widths.extend(len(row) for row in islice(csv.reader(io.StringIO(text), delimiter=delimiter), _SAMPLE))
    except csv.Error:
        return 0
    header = next((width for width in widths if width > max(widths) // 2), 0)
    return (header - 1) * (_SAMPLE + widths.count(header))


def require_size(path: Path, rows: int, columns: int, cells: int) -> None:
    limits.require_count(path, rows - _SAMPLE, "rows")
    if columns > limits.COLUMNS or cells > limits.CELLS:
        raise InputError(f"{path}: has more than {limits.COLUMNS:,} columns or {limits.CELLS:,} cells")
