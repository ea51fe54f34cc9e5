"""A table: the one grid of a file that has a layout's header, with its times and durations read."""

from collections.abc import Mapping, Sequence
from datetime import time, timedelta
from typing import NamedTuple

from cpsched.errors import InputError, note
from cpsched.formats.sheets.cells import Cells
from cpsched.formats.sheets.durations import Durations
from cpsched.formats.sheets.grid import Dialect, Grid
from cpsched.formats.sheets.header import IGNORE, Header, find_header
from cpsched.formats.sheets.layout import Layout, plain
from cpsched.formats.sheets.timing import Times
from cpsched.formats.times import split_window
from scheduling.model.clock import time_of_day

_LISTS = {"vehicles": "vehicles", "doors": "dock.doors", "appointments": "dock.appointments"}  # by sheet: its key


class Reading(NamedTuple):
    """What the user has said about how to read tables."""

    dialect: Dialect
    columns: Mapping[str, str] = {}  # by heading: a field, or "ignore"


class Table(Cells):
    def __init__(self, grid: Grid, header: Header, layout: Layout, dialect: Dialect) -> None:
        super().__init__(grid, header, layout, dialect)
        self.times, self.durations = Times(self, dialect), Durations(self)

    def finish(self) -> None:
        """Raise the faults, or else say what was assumed."""
        self.faults.raise_any()
        self.note(sorted(self.times.next_day), "a time before the start is taken to be on the next day")


def table_in(grids: Sequence[Grid], layout: Layout, reading: Reading, main: bool = False) -> Table:
    """The `main` table is the one that the user named: the rest of its workbook has to be accounted for."""
    found = [(grid, header) for grid in grids if (header := find_header(grid, layout, reading.columns))]
    if len(found) > 1:
        raise InputError(
            f"{found[0][0].source} and {found[1][0].source} both hold {layout.what}; name the sheet to read"
        )
    if not found:
        needed = " and ".join(repr(next(iter(group))) for group in layout.telling)
        raise InputError(f"{grids[0].source if grids else 'the workbook'}: has no header with the columns {needed}")
    grid, header = found[0]
    if main:
        _account_for([other for other in grids if other is not grid and len(other.rows) > 1])
        _note_unused(grid.source, header, reading.columns)
    return Table(grid, header, layout, reading.dialect)


def _account_for(others: Sequence[Grid]) -> None:
    for grid in others:
        name = grid.source.rpartition("sheet ")[2].strip("'")
        hint = f'. To read it, give {_LISTS[plain(name)]} = "{name}" in the setup' if plain(name) in _LISTS else ""
        if sum(_is_time(cell) for _, cells in grid.rows[:200] for cell in cells[:200]) > 1:
            cure = "If it can be left out, name the sheet to read with --sheet, or with sheet under [files]"
            raise InputError(f"{grid.source}: is not read, but holds times{hint}. {cure}")
        note(f"{grid.source}: is not read{hint}")


def _is_time(cell: object) -> bool:
    if isinstance(cell, str) and ":" in cell and len(cell) < 20:
        return time_of_day(cell) is not None or split_window(cell.replace("/", " "), "dmy") is not None
    return isinstance(cell, time | timedelta)


def _note_unused(source: str, header: Header, chosen: Mapping[str, str]) -> None:
    used = {column.chosen for column in header.columns}
    for heading, field in chosen.items():
        if field not in used and plain(field) != IGNORE:
            note(f"{source}: has no column {heading!r} to read as {field!r}")
