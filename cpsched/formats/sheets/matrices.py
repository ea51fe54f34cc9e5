"""A road matrix: a table with or without the places' names."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from cpsched.errors import InputError, note
from cpsched.formats.faults import Faults
from cpsched.formats.numerals import as_number, decimal_mark
from cpsched.formats.sheets.cells import as_text
from cpsched.formats.sheets.grid import Dialect, Grid, Unreadable, letters
from cpsched.formats.sheets.layout import words
from cpsched.formats.sheets.workbooks import grids
from cpsched.formats.times import as_moment, minutes
from cpsched.formats.units import MINUTES_IN, as_duration

Rows = list[list[float | None]]

_NO_ROAD = ("-", "\u221e", "null")
# A word that stands where a unit would, as in "h", "Times (s)" or "in hours", but not as in "rush hour"
_NAMED_UNIT = re.compile(r"(?:^|(?<=[(\[,/_])|\b(?:in|times?|durations?) ) ?([a-z]+)\.? ?(?=$|[()\],])", re.MULTILINE)


class Matrix(NamedTuple):
    source: str
    rows: Rows
    names: list[str] | None = None  # of the rows, which the columns follow


def read_matrix(path: Path, dialect: Dialect, places: Sequence[str], timed: bool) -> Matrix:
    """It has names if its first column, below some header, has the header's cells. `timed`: it holds times."""
    sheets = [grid for grid in grids(path, dialect) if grid.rows]
    if len(sheets) != 1:
        raise InputError(f"{path}: must have one sheet with a matrix, but has {len(sheets)}")
    grid = sheets[0]
    rows, titles = list(grid.rows), []
    while len(rows) > 2 and _is_title(rows[0][1]):
        titles.append(rows.pop(0)[1][0])
    corner, *headings = (None if cell is None else as_text(cell) for cell in rows[0][1])
    labels = [as_text(cells[0]) for _, cells in rows[1:]]
    known, by_case = set(labels), {name.casefold(): name for name in labels}
    headings = [name if name is None or name in known else by_case.get(name.casefold(), name) for name in headings]
    named = not _is_numeral(corner) and not set(places).isdisjoint(known & set(headings))
    unit = _unit(grid.source, [*titles, corner or ""]) if timed else None
    if not named:
        return Matrix(grid.source, _values(grid, rows, 0, len(rows), dialect, unit))
    if words(corner)[:2] == ["to", "from"]:
        note(f"{grid.source}: is read from row to column, though its corner says {corner!r}")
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
    values = _values(grid, rows[1:], 1, len(labels), dialect, unit)
    column = {name: index for index, name in enumerate(headings)}
    return Matrix(grid.source, [[row[column[name]] for name in labels] for row in values], labels)


def _unit(source: str, titles: list[str]) -> float:
    """The minutes in one unit of a matrix of times, which its title or its corner may name."""
    said = _NAMED_UNIT.findall("\n".join(titles).casefold())
    word = next((word for word in said if 0 < MINUTES_IN.get(word, 0) <= 60), "min")
    if MINUTES_IN[word] != 1:
        note(f"{source}: its times are read in {'hours' if MINUTES_IN[word] == 60 else 'seconds'}, as it says")
    return MINUTES_IN[word]


def _is_title(cells: list[Any]) -> bool:
    """It may be merged over the width of the matrix."""
    return isinstance(cells[0], str) and not _is_numeral(cells[0]) and set(cells) <= {cells[0], None}


def _is_numeral(text: str | None) -> bool:
    try:
        return text is not None and as_number(text, ".") >= 0
    except ValueError:
        return False


def _values(
    grid: Grid, rows: list[tuple[int, list[Any]]], first: int, size: int, dialect: Dialect, unit: float | None
) -> Rows:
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
                row[index] = _value(cell, mark, grid.usual_mark, unit)
            except ValueError as error:
                faults.add(f"{grid.source}, row {number}, column {letters(first + index)}: {error}")
    faults.raise_any()
    return values


def _value(cell: Any, mark: str | None, usual: str, unit: float | None) -> float | None:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if cell is None or cell in _NO_ROAD:
        return None
    if (not isinstance(cell, str) or ":" in cell) and (span := as_moment(cell)) is not None:
        return minutes(span, None)
    if unit and isinstance(cell, str) and cell[-1].isalpha() and (span := as_duration(cell)) is not None:
        return minutes(span, None)
    number = as_number(cell, mark, usual) if isinstance(cell, str) else float(min(cell, 1e300))
    if math.isnan(number) or number < 0:
        raise ValueError(f"must be a number of 0 or more, or empty for no road, not {cell}")
    return number * (unit or 1.0)
