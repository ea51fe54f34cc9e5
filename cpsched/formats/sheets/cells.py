"""The rows under a header, with cells read by their field, and every fault with its row and column."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from cpsched.errors import note
from cpsched.formats.faults import Faults, describe
from cpsched.formats.numerals import as_number, decimal_mark
from cpsched.formats.sheets.columns import assign
from cpsched.formats.sheets.grid import Dialect, Grid, Unreadable
from cpsched.formats.sheets.header import Column, Header
from cpsched.formats.sheets.layout import Layout, plain, words
from cpsched.formats.units import LOAD_UNITS, split_load
from scheduling.model.records import LARGEST
from scheduling.model.words import listed

TOTALS = ("total", "totals", "subtotal", "grand", "sum", "summe", "gesamt", "totaal")

_TOTAL = re.compile(rf"^(?:{'|'.join(TOTALS)})\b|\btotals?:?$", re.IGNORECASE)
_NAMES = ("task", "name")
_YES, _NO = ("yes", "y", "true", "x", "1"), ("no", "n", "false", "0")


def as_text(value: Any) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    text = (
        f"{value:.15g}" if isinstance(value, float) else unicodedata.normalize("NFC", str(value)).replace("\xa0", " ")
    )
    return text[1:] if re.match("'+[=+@-]", text) else text


class Cells:
    """Reading a faulty cell notes the fault and gives None, so that one pass finds them all."""

    def __init__(self, grid: Grid, header: Header, layout: Layout, dialect: Dialect) -> None:
        self.source, self.layout, self.faults = grid.source, layout, Faults()
        self.faulty_rows: set[int] = set()
        self.titles = [as_text(cell) for _, cells in grid.rows[: header.first] for cell in cells if cell is not None]
        self._header_row, self._usual_mark = grid.rows[header.last][0], grid.usual_mark
        headings = [cells for _, cells in grid.rows[header.first : header.last + 1]]
        below = grid.rows[header.last + 1 :]
        self._rows = {row: cells for row, cells in below if cells not in headings and not _is_ruled_line(cells)}
        self._require_widths(grid, max(map(len, headings)))
        if layout.holds_constraints:
            self._drop_totals(header)
            self._require_no_sections(header, merges=grid.ragged)
        self.rows = list(self._rows)
        self.columns, self._remarks, faults = assign(self.source, self._header_row, header.columns, self._down, layout)
        for fault in faults:
            self.faults.add(fault)
        numeric = [name for name, field in layout.fields.items() if field.kind not in ("text", "date")]
        self._mark = dialect.decimal or decimal_mark(split_load(text)[0] for text in self.texts(numeric))
        self._load_unit: tuple[str, str] | None = None  # and where it is first given

    def has(self, field: str) -> bool:
        return field in self.columns

    def filled(self, row: int, field: str) -> bool:
        return self.cell(row, field) is not None

    def require(self, *fields: str) -> None:
        for field in (missing := [field for field in fields if field not in self.columns]):
            cure = f"if it has another heading, give --column 'HEADING={field}'"
            self.faults.add(f"{self.source}, row {self._header_row}: the header has no column {field!r}; {cure}")
        if missing:
            self.faults.raise_any()

    def cell_name(self, row: int, field: str) -> str:
        return f"{self.source}, row {row}" + (f", {self.columns[field].label}" if self.has(field) else "")

    def fault(self, row: int, field: str, cause: str) -> None:
        position = self.columns[field].position if self.has(field) else 0
        self.faulty_rows.add(row)
        self.faults.add(f"{self.cell_name(row, field)}: {cause}", (row, position))

    def note(self, rows: Collection[int], assumption: str) -> None:
        if rows:
            note(f"{self.source}, row{'s' * (len(rows) > 1)} {listed([str(row) for row in rows])}: {assumption}")

    def cell(self, row: int, field: str) -> Any:
        return self._at(row, self.columns[field]) if field in self.columns else None

    def value(self, row: int, field: str, required: bool = False) -> Any:
        value = self.cell(row, field)
        if isinstance(value, Unreadable):
            self.fault(row, field, value.cause)
            return None
        if value is None and required:
            self.fault(row, field, "is missing")
        return value

    def text(self, row: int, field: str, required: bool = False) -> str | None:
        value = self.value(row, field, required)
        return None if value is None else as_text(value)

    def texts(self, fields: Collection[str]) -> list[str]:
        cells = (cell for field in fields if field in self.columns for cell in self._down(self.columns[field]))
        return [cell for cell in cells if isinstance(cell, str)]

    def names(self, row: int, field: str) -> list[str]:
        return [name.strip() for name in re.split("[,;|\n]", self.text(row, field) or "") if name.strip()]

    def remarks(self, row: int) -> str:
        cells = (self._at(row, column) for column in self._remarks)
        return "; ".join(as_text(cell) for cell in cells if cell is not None and not isinstance(cell, Unreadable))

    def flag(self, row: int, field: str) -> bool:
        word = (self.text(row, field) or "no").casefold()
        if word not in _YES + _NO:
            self.fault(row, field, f"must be yes or no, not {word[:40]!r}")
        return word in _YES

    def number(
        self, row: int, field: str, required: bool = False, least: float = 0, most: float = LARGEST
    ) -> float | None:
        value = self.value(row, field, required)
        with self.blaming(row, field):
            if isinstance(value, str) and self.layout.fields[field].kind == "load":
                value = self._without_unit(row, field, value)
            return None if value is None else self.as_number(value, least, most)
        return None

    def as_number(self, value: Any, least: float = 0, most: float = LARGEST) -> float:
        if isinstance(value, str):  # where no value reaches 1000, a mark is a decimal one
            value = as_number(value, ("," if "," in value else ".") if most < 1000 else self._mark, self._usual_mark)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError(f"{value} is not a number")
        if not (abs(value) <= 1e308 and math.isfinite(value)):
            raise ValueError(f"{value!s:.20} is not a finite number")
        if not least <= value <= most:
            span = "must not be negative" if least == 0 and value < 0 else f"must be from {least:g} to {most:g}"
            raise ValueError(f"{span}, but is {value:g}")
        return float(value)

    def unique(self, field: str) -> None:
        first: dict[str, int] = {}
        for row in self.rows:
            if (name := self.text(row, field)) and first.setdefault(name, row) != row:
                self.fault(row, field, f"{name!r} is also in row {first[name]}")

    @contextmanager
    def blaming(self, row: int, field: str = "") -> Iterator[None]:
        """Note any value that is refused inside the block."""
        try:
            yield
        except ValidationError as error:
            self.faults.add(describe(f"{self.source}, row {row}", error), (row, 0))
        except (ValueError, OverflowError) as error:
            self.fault(row, field, str(error))

    def _at(self, row: int, column: Column) -> Any:
        cells = self._rows[row]
        return cells[column.position] if column.position < len(cells) else None

    def _down(self, column: Column) -> list[Any]:
        return [self._at(row, column) for row in self._rows]

    def _without_unit(self, row: int, field: str, text: str) -> str:
        """All loads must be in one unit, which the heading may name too."""
        amount, unit = split_load(text)
        if unit and self._load_unit is None:
            headed = [LOAD_UNITS[word] for word in words(self.columns[field].heading) if word in LOAD_UNITS]
            self._load_unit = (headed[-1], "the heading") if headed else (unit, f"row {row}")
            note(f"{self.source}: loads are read in {self._load_unit[0]}, and so is the capacity")
        if unit and self._load_unit and unit != self._load_unit[0]:
            raise ValueError(f"is in {unit}, but {self._load_unit[1]} is in {self._load_unit[0]}; use one unit")
        return amount

    def _require_widths(self, grid: Grid, width: int) -> None:
        for row, cells in self._rows.items():
            if not grid.ragged and any(cell is not None for cell in cells[width:]):
                cause = f"has {len(cells)} cells, but the header has {width}; does a comma in it need quotation marks?"
                self.faults.add(f"{self.source}, row {row}: {cause}")
            elif grid.cut_off and row == grid.rows[-1][0] and len(cells) < width:
                cause = f"the file ends after {len(cells)} of {width} cells; is it cut off?"
                self.faults.add(f"{self.source}, row {row}: {cause}")
        self.faults.raise_any()

    def _drop_totals(self, header: Header) -> None:
        kinds = {c.position: self.layout.fields[c.match.field].kind for c in header.columns if c.match}
        others = [position for position, kind in kinds.items() if kind not in ("load", "duration")]
        totals = [row for row, cells in self._rows.items() if _holds_totals(cells, others)]
        self.note(totals, "not read, as it holds totals")
        for row in totals:
            del self._rows[row]

    def _require_no_sections(self, header: Header, merges: bool) -> None:
        """A row with a single cell may give a door or a date to those below. Only a name can be a row by itself."""
        names = [[c.position] for c in header.columns if c.match and c.match.field in _NAMES and not c.match.rank]
        for row, cells in self._rows.items():
            filled = [position for position, cell in enumerate(cells) if cell is not None]
            first = cells[filled[0]]
            merged = merges and not isinstance(first, int | float) and all(cells[at] == first for at in filled)
            if (len(filled) == 1 or merged) and filled not in names and not isinstance(first, Unreadable):
                self.faults.add(f"{self.source}, row {row}: {stands_alone(as_text(first))}")
        self.faults.raise_any()


def names_totals(name: str) -> bool:
    return plain(name).removeprefix("grand") in TOTALS


def stands_alone(text: str) -> str:
    cure = "If it holds for the rows below, give it a column and write it in each; then delete this row, or complete it"
    return f"{text[:40]!r} stands alone. {cure}"


def _is_ruled_line(cells: list[Any]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not cell.strip("-=_*")) for cell in cells)


def _holds_totals(cells: list[Any], others: list[int]) -> bool:
    """Such a row has the word, as in "Door 1 total", and nothing else in the `others` columns, which have no sums."""
    labels = {cell for cell in cells if isinstance(cell, str) and _TOTAL.search(cell)}
    return bool(labels) and all(cells[at] is None or cells[at] in labels for at in others if at < len(cells))
