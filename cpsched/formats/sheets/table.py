"""A grid with a header: named columns, cells read by their type, and every fault with its row and column."""

import math
import re
import unicodedata
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from cpsched.errors import InputError, InputWarning
from cpsched.formats.faults import Faults, describe
from cpsched.formats.numerals import as_number, decimal_mark
from cpsched.formats.sheets.grid import Dialect, Grid, Uncomputed
from cpsched.formats.times import Moment, as_moment, clock_for, date_order, minutes
from scheduling.records import LARGEST

_HEADER_WITHIN = 20  # rows
_YES, _NO = ("yes", "y", "true", "x", "1"), ("no", "n", "false", "0")


@dataclass(frozen=True)
class Layout:
    """The columns of one sort of table."""

    what: str
    columns: Mapping[str, Sequence[str]]  # each with the other headings that it may have
    telling: Sequence[Collection[str]]  # a header has a column of each of these groups
    numbers: Collection[str] = ()
    times: Collection[str] = ()

    def column(self, heading: object) -> str | None:
        return self._by_heading.get(plain(heading))

    @cached_property
    def _by_heading(self) -> dict[str, str]:
        aliases = {plain(heading): name for name, others in self.columns.items() for heading in others}
        return aliases | {plain(name): name for name in self.columns}  # "deliver y" must not hide "delivery"

    def header_in(self, grid: Grid) -> int | None:
        """The position of the header among the grid's rows; a title may come before it."""
        for position, (_, cells) in enumerate(grid.rows[:_HEADER_WITHIN]):
            found = {self.column(cell) for cell in cells[:200] if isinstance(cell, str)}
            if all(not found.isdisjoint(group) for group in self.telling):
                return position
        return None


def plain(heading: object) -> str:
    """ "Pickup Lat (deg)" and "pickup_lat" are the same heading."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", unicodedata.normalize("NFKC", str(heading)[:200]).casefold())


def letters(index: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def as_text(value: Any) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    text = (
        f"{value:.15g}" if isinstance(value, float) else unicodedata.normalize("NFC", str(value)).replace("\xa0", " ")
    )
    return text[1:] if re.match("'+[=+@-]", text) else text


def table_in(grids: Sequence[Grid], layout: Layout, dialect: Dialect) -> "Table":
    found = [grid for grid in grids if layout.header_in(grid) is not None]
    if len(found) > 1:
        raise InputError(f"{found[0].source} and {found[1].source} both hold {layout.what}; name the sheet to read")
    if not found:
        needed = " and ".join(repr(next(iter(group))) for group in layout.telling)
        raise InputError(f"{grids[0].source if grids else 'the workbook'}: has no header with the columns {needed}")
    return Table(found[0], layout, dialect)


class Table:
    """Reading a faulty cell notes the fault and gives None, so that one pass finds them all."""

    def __init__(self, grid: Grid, layout: Layout, dialect: Dialect) -> None:
        self.source, self.faults, self._usual_mark = grid.source, Faults(), grid.usual_mark
        (self._header_row, self._headings), *body = grid.rows[layout.header_in(grid) or 0 :]
        self._index = self._columns(layout)
        self._cells = {row: cells for row, cells in body if cells != self._headings}
        self._require_widths(grid)
        self.faults.raise_any()
        self.rows = list(self._cells)
        self._mark = dialect.decimal or decimal_mark(self._texts([*layout.numbers, *layout.times]))
        self._dates = dialect.dates or date_order(self._texts(layout.times))
        self._moments = {
            (row, c): self._moment(row, c) for row in self.rows for c in layout.times if self.filled(row, c)
        }
        self.clock = self._clock()

    def has(self, column: str) -> bool:
        return column in self._index

    def filled(self, row: int, column: str) -> bool:
        return self._cell(row, column) is not None

    def require(self, *columns: str) -> None:
        for column in (column for column in columns if column not in self._index):
            self.faults.add(f"{self.source}, row {self._header_row}: the header has no column {column!r}")
        self.faults.raise_any()

    def cell_name(self, row: int, column: str) -> str:
        index = self._index.get(column)
        return f"{self.source}, row {row}" + (
            "" if index is None else f", column {letters(index)} ({self._headings[index]})"
        )

    def fault(self, row: int, column: str, cause: str) -> None:
        self.faults.add(f"{self.cell_name(row, column)}: {cause}", (row, self._index.get(column, 0)))

    def text(self, row: int, column: str, required: bool = False) -> str | None:
        value = self._value(row, column, required)
        return None if value is None else as_text(value)

    def names(self, row: int, column: str) -> list[str]:
        return [name.strip() for name in re.split("[,;|\n]", self.text(row, column) or "") if name.strip()]

    def flag(self, row: int, column: str) -> bool:
        word = (self.text(row, column) or "no").casefold()
        if word not in _YES + _NO:
            self.fault(row, column, f"must be yes or no, not {word[:40]!r}")
        return word in _YES

    def number(
        self, row: int, column: str, required: bool = False, least: float = 0, most: float = LARGEST
    ) -> float | None:
        value = self._value(row, column, required)
        try:
            number = None if value is None else self._number(value, most)
            if number is not None and not least <= number <= most:
                span = "must not be negative" if least == 0 and number < 0 else f"must be from {least:g} to {most:g}"
                raise ValueError(f"{span}, but is {number:g}")
        except ValueError as error:
            self.fault(row, column, str(error))
            return None
        return number

    def duration(self, row: int, column: str) -> float | None:
        """Minutes, or hours and minutes such as 0:15."""
        with self.blaming(row, column):
            spell = as_moment(self._cell(row, column))
            return minutes(spell, None) if isinstance(spell, timedelta) else self.number(row, column)
        return None

    def time(self, row: int, column: str) -> float | None:
        moment = self._moments.get((row, column))
        return None if moment is None else minutes(moment, self.clock)

    def window(self, row: int, opens: str, closes: str) -> dict[str, float]:
        """The `earliest` and the `latest` that are given."""
        earliest, latest = self.time(row, opens), self.time(row, closes)
        if latest is not None and latest < (earliest or 0):
            hint = "; for the next day, add +1d" if self.clock else ""
            self.fault(
                row,
                closes,
                f"the window ends ({self._cell(row, closes)}) before it starts ({self._cell(row, opens) or 0}){hint}",
            )
            return {}
        return {name: time for name, time in (("earliest", earliest), ("latest", latest)) if time is not None}

    def plain_times(self) -> list[tuple[int, str, float]]:
        return [(*cell, moment) for cell, moment in self._moments.items() if isinstance(moment, float)]

    def unique(self, column: str) -> None:
        first: dict[str, int] = {}
        for row in self.rows:
            if self.filled(row, column) and first.setdefault(name := as_text(self._cell(row, column)), row) != row:
                self.fault(row, column, f"{name!r} is also in row {first[name]}")

    @contextmanager
    def blaming(self, row: int, column: str = "") -> Iterator[None]:
        """Note any value that is refused inside the block."""
        try:
            yield
        except ValidationError as error:
            self.faults.add(describe(f"{self.source}, row {row}", error), (row, 0))
        except ValueError as error:
            self.fault(row, column, str(error))

    def _cell(self, row: int, column: str) -> Any:
        cells, index = self._cells[row], self._index.get(column)
        return None if index is None or index >= len(cells) else cells[index]

    def _value(self, row: int, column: str, required: bool) -> Any:
        value = self._cell(row, column)
        if isinstance(value, Uncomputed):
            self.fault(row, column, f"the formula {value[:40]} has no saved value; open the workbook and save it again")
            return None
        if value is None and required:
            self.fault(row, column, "is missing")
        return value

    def _number(self, value: Any, most: float) -> float:
        if isinstance(value, str):  # where no value reaches 1000, a mark is a decimal one
            value = as_number(value, ("," if "," in value else ".") if most < 1000 else self._mark, self._usual_mark)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError(f"{value} is not a number")
        if not (abs(value) <= 1e308 and math.isfinite(value)):
            raise ValueError(f"{value!s:.20} is not a finite number")
        return float(value)

    def _moment(self, row: int, column: str) -> Moment | None:
        with self.blaming(row, column):
            value = self._value(row, column, False)
            if value is None or (moment := as_moment(value, self._dates)) is not None:
                return None if value is None else moment
            if isinstance(value, str) and ":" in value:
                raise ValueError(f"{value[:40]!r} is not a time such as 08:30 or 2026-03-31T08:30")
            return self.number(row, column)
        return None

    def _clock(self) -> str | None:
        """Refuses mixtures whose meaning is in doubt."""
        moments = {cell: moment for cell, moment in self._moments.items() if moment is not None}
        try:
            clock = clock_for(moments.values())
        except ValueError as error:
            raise InputError(f"{self.source}: {error}") from None
        days = {moment.date() for moment in moments.values() if isinstance(moment, datetime)}
        for cell, moment in moments.items() if clock else ():
            if isinstance(moment, float) or (isinstance(moment, timedelta) and len(days) > 1):
                lack = (
                    "is a plain number among clock times; write it as 08:30"
                    if isinstance(moment, float)
                    else "needs a date, as the others span several days"
                )
                self.fault(*cell, f"{self._cell(*cell)} {lack}")
                self._moments[cell] = None
        return clock

    def _texts(self, columns: Collection[str]) -> list[str]:
        cells = (self._cell(row, column) for column in columns if column in self._index for row in self._cells)
        return [cell for cell in cells if isinstance(cell, str)]

    def _columns(self, layout: Layout) -> dict[str, int]:
        named = [
            (index, heading, layout.column(heading))
            for index, heading in enumerate(self._headings)
            if heading is not None
        ]
        found: dict[str, int] = {}
        for index, _, name in named:
            if name and found.setdefault(name, index) != index:
                self.faults.add(
                    f"{self.source}, row {self._header_row}: "
                    f"columns {letters(found[name])} and {letters(index)} are both {name!r}"
                )
        absent = {plain(name): name for name in layout.columns if name not in found and name[-2:] not in (" x", " y")}
        ignored = []
        for index, heading, _ in (column for column in named if column[2] is None):
            if close := get_close_matches(plain(heading), absent, n=1, cutoff=0.88):
                where = f"{self.source}, row {self._header_row}, column {letters(index)}"
                self.faults.add(f"{where}: unknown column {heading!r}; did you mean {absent[close[0]]!r}?")
            else:
                ignored.append(repr(heading)[:40])
        if ignored:
            warnings.warn(
                f"{self.source}: these columns are not read: {', '.join(ignored[:20])}", InputWarning, stacklevel=1
            )
        return found

    def _require_widths(self, grid: Grid) -> None:
        width = len(self._headings)
        for row, cells in self._cells.items():
            if any(cell is not None for cell in cells[width:]):
                cause = f"has {len(cells)} cells, but the header has {width}; does a comma in it need quotation marks?"
                self.faults.add(f"{self.source}, row {row}: {cause}")
            elif grid.cut_off and row == grid.rows[-1][0] and len(cells) < width:
                self.faults.add(
                    f"{self.source}, row {row}: the file ends after {len(cells)} of {width} cells; is it cut off?"
                )
