"""Road matrices: a table with or without the places' names, or a saved answer of OSRM's table service."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from cpsched.errors import InputError
from cpsched.formats.faults import Faults
from cpsched.formats.jsonfile import parse
from cpsched.formats.numerals import as_number, decimal_mark
from cpsched.formats.sheets.grid import Dialect, Grid, grids
from cpsched.formats.sheets.table import as_text, letters
from cpsched.formats.text import read_text
from cpsched.formats.times import as_moment, minutes

Rows = list[list[float | None]]

_NO_ROAD = ("-", "\u221e", "null")


class Matrix(NamedTuple):
    source: str
    rows: Rows
    names: list[str] | None = None  # of the rows, which the columns follow


class Osrm(NamedTuple):
    times: Matrix  # minutes
    distances: Matrix | None  # kilometres
    points: list[Any]  # where each place met the road, as longitude and latitude; may be empty


def read_matrix(path: Path, dialect: Dialect, places: Sequence[str]) -> Matrix:
    """It has names if its first column, below some header, has the header's cells."""
    sheets = [grid for grid in grids(path, dialect) if grid.rows]
    if len(sheets) != 1:
        raise InputError(f"{path}: must have one sheet with a matrix, but has {len(sheets)}")
    grid = sheets[0]
    rows = list(grid.rows)
    while len(rows) > 2 and _is_title(rows[0][1]):
        del rows[0]
    corner, *headings = (None if cell is None else as_text(cell) for cell in rows[0][1])
    labels = [as_text(cells[0]) for _, cells in rows[1:]]
    known, by_case = set(labels), {name.casefold(): name for name in labels}
    headings = [name if name is None or name in known else by_case.get(name.casefold(), name) for name in headings]
    named = not _is_numeral(corner) and not set(places).isdisjoint(known & set(headings))
    if not named:
        return Matrix(grid.source, _values(grid, rows, 0, len(rows), dialect))
    while headings and headings[-1] is None:
        headings.pop()
    if sorted(map(str, headings)) != sorted(labels) or len(set(labels)) < len(labels):
        odd = (
            sorted(set(map(str, headings)) ^ set(labels))
            or [name for name in labels if labels.count(name) > 1]
            or headings
        )
        raise InputError(
            f"{grid.source}: has {len(labels)} rows and {len(headings)} columns, "
            f"which must name the same places once each; see {odd[0]!r}"
        )
    values = _values(grid, rows[1:], 1, len(labels), dialect)
    column = {name: index for index, name in enumerate(headings)}
    return Matrix(grid.source, [[row[column[name]] for name in labels] for row in values], labels)


def read_osrm(path: Path) -> Osrm:
    data = parse(path, read_text(path))
    if data.get("code", "Ok") != "Ok" or "durations" not in data:
        raise InputError(f"{path}: is no answer of OSRM's table service with durations ({data.get('code')!s:.40})")

    def matrix(key: str, per_unit: float) -> Matrix:
        rows, faults = data[key], Faults()
        if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
            raise InputError(
                f"{path}: {key} must have as many columns as rows; ask OSRM for all sources and destinations"
            )
        for i, row in enumerate(rows):
            for j in (
                j for j, value in enumerate(row) if not (value is None or (type(value) in (int, float) and value >= 0))
            ):
                faults.add(f"{path}: {key}[{i}][{j}]: must be a number of 0 or more, or null, not {row[j]!r:.40}")
        faults.raise_any()
        return Matrix(
            f"{path}: {key}", [[None if v is None else min(v, 1e300) / per_unit for v in row] for row in rows]
        )

    sources = data.get("sources") if isinstance(data.get("sources"), list) else []
    points = [source.get("location") if isinstance(source, dict) else None for source in sources or []]
    return Osrm(matrix("durations", 60), matrix("distances", 1000) if "distances" in data else None, points)


def _is_title(cells: list[Any]) -> bool:
    return isinstance(cells[0], str) and not _is_numeral(cells[0]) and not any(cell is not None for cell in cells[1:])


def _is_numeral(text: str | None) -> bool:
    try:
        return text is not None and as_number(text, ".") >= 0
    except ValueError:
        return False


def _values(grid: Grid, rows: list[tuple[int, list[Any]]], first: int, size: int, dialect: Dialect) -> Rows:
    sample = [cell for _, cells in rows[:50] for cell in cells[first:] if isinstance(cell, str)]
    mark, faults, values = dialect.decimal or decimal_mark(sample), Faults(), []
    for number, cells in rows:
        whole = len(cells) >= first + size or grid.ragged
        if not whole or any(cell is not None for cell in cells[first + size :]):
            faults.add(f"{grid.source}, row {number}: has {len(cells) - first} values, but the matrix has {size} rows")
            continue
        values.append(row := list[float | None]([None] * size))
        for index, cell in enumerate(cells[first : first + size]):
            try:
                row[index] = _value(cell, mark, grid.usual_mark)
            except ValueError as error:
                faults.add(f"{grid.source}, row {number}, column {letters(first + index)}: {error}")
    faults.raise_any()
    return values


def _value(cell: Any, mark: str | None, usual: str) -> float | None:
    if cell is None or cell in _NO_ROAD:
        return None
    if (not isinstance(cell, str) or ":" in cell) and (spell := as_moment(cell)) is not None:
        return minutes(spell, None)
    number = as_number(cell, mark, usual) if isinstance(cell, str) else float(min(cell, 1e300))
    if math.isnan(number) or number < 0:
        raise ValueError(f"must be a number of 0 or more, or empty for no road, not {cell}")
    return number
