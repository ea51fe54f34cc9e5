"""Open a CSV file or a workbook as grids of cells. Each format of workbook has a module, imported on use."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from cpsched import limits
from cpsched.errors import InputError, note
from cpsched.formats.sheets.grid import Dialect, Grid, delimited, require_size
from cpsched.formats.sheets.workbooks.sheet import Sheet
from cpsched.formats.text import decode, read_bytes
from scheduling.model.records import suggestion

_ARCHIVE, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ARCHIVE, _COMPOUND_FILE))


def grids(path: Path, dialect: Dialect) -> list[Grid]:
    """Of a workbook, the visible sheets, or the one that `dialect` names."""
    data = read_bytes(path)
    if not is_workbook(data):
        return [delimited(path, decode(path, data, dialect.encoding))]
    try:
        with warnings.catch_warnings(action="ignore"):  # the libraries remark on styles and extensions that they drop
            sheets = _sheets(path, data)
            chosen = [_grid(path, sheet) for sheet in _chosen(path, sheets, dialect.sheet)]
    except InputError:
        raise
    except Exception as error:  # the libraries let through whatever a damaged archive or its XML raises
        cause = "is no .xlsx, .xls or .ods workbook, has a password, or is damaged or cut off"
        raise InputError(f"{path}: {cause} ({error!s:.80})") from None
    for message in dict.fromkeys(message for sheet in sheets for message in sheet.notes):
        note(f"{path}: {message}")
    return chosen


def _sheets(path: Path, data: bytes) -> list[Sheet]:
    form = "xls"
    if data.startswith(_ARCHIVE):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
            most = limits.FILE_BYTES // 2**20
            raise InputError(f"{path}: unpacks to more than {most} MB, the most that cpsched reads")
        form = "ods" if "content.xml" in archive.namelist() else "xlsx"
    return list(import_module(f"{__name__}.{form}").sheets(data))


def _chosen(path: Path, sheets: list[Sheet], wanted: str | None) -> Iterator[Sheet]:
    names = [sheet.name for sheet in sheets]
    if wanted is not None and wanted not in names:
        raise InputError(f"{path}: has no sheet {wanted!r}{suggestion(wanted, names)}")
    return (sheet for sheet in sheets if sheet.name == wanted or (wanted is None and sheet.visible))


def _grid(path: Path, sheet: Sheet) -> Grid:
    """A merged cell gives its value to all that it covers."""
    rows, count = {}, 0
    for number, cells in sheet.rows:
        count += len(cells) or 1
        if any(cell is not None for cell in cells):
            rows[number] = cells
        require_size(path, len(rows), len(cells), count)
    for top, left, bottom, right in sheet.merged:
        if len(rows.get(top, ())) <= left or (value := rows[top][left]) is None:
            continue
        count += (bottom - top + 1) * (right + 1)
        require_size(path, bottom - top, right, count)
        for cells in (rows[number] for number in range(top, bottom + 1) if number in rows):
            cells += [None] * (right + 1 - len(cells))
            cells[left : right + 1] = [value] * (right + 1 - left)
    return Grid(f"{path}, sheet {sheet.name!r}", list(rows.items()), ragged=True)
