"""Tell the sorts of table apart by their headers."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cpsched.errors import InputError
from cpsched.formats.sheets import day, plans, schedules, setup
from cpsched.formats.sheets.grid import Grid, delimited
from cpsched.formats.sheets.header import header_in
from cpsched.formats.sheets.layout import Layout
from cpsched.formats.sheets.order_columns import ONE_ENDED, ORDERS
from cpsched.formats.sheets.table import table_in
from cpsched.formats.sheets.workbooks import grids

_LAYOUTS = (ORDERS, schedules.SCHEDULE, plans.DRIVERS, schedules.APPOINTMENTS)


def recognise(path: Path, text: str, overrides: Mapping[str, Any]) -> bool:
    top = delimited(path, text[:200_000], most=40)
    return _layout_of([top], setup.reading_in(path, overrides).columns) is not None


def read_setup(path: Path, text: str, overrides: Mapping[str, Any]) -> Any:
    chosen = setup.from_file(path, text, overrides)
    sheets = grids(Path(chosen.orders), chosen.files) if chosen.orders else []
    return day.read(path, chosen, sheets, overrides.get("fleet", ()))


def read_table(path: Path, overrides: Mapping[str, Any]) -> Any:
    naming = setup.beside(path, overrides)
    reading = naming[1].reading if naming else setup.reading_in(path, overrides)
    sheets = grids(path, reading.dialect)
    layout = _layout_of(sheets, reading.columns)
    if layout is ORDERS or (naming and header_in(sheets, ONE_ENDED, reading.columns)):
        return day.read(*naming or (path, setup.from_flags(path, overrides)), sheets, overrides.get("fleet", ()))
    if layout is None:
        raise InputError(f"{path}: {_no_header(sheets)}")
    setup.require_no_fleet(overrides, f"{path}: holds {layout.what}")
    if layout is plans.DRIVERS:
        return plans.read(sheets, reading)
    return schedules.read(table_in(sheets, layout, reading, main=True))


def _layout_of(sheets: list[Grid], columns: Mapping[str, str]) -> Layout | None:
    return next((layout for layout in _LAYOUTS if header_in(sheets, layout, columns)), None)


def _no_header(sheets: list[Grid]) -> str:
    widest = max(
        (cells for grid in sheets for _, cells in grid.rows[:5]), key=lambda row: sum(map(bool, row)), default=[]
    )
    seen = ", ".join(repr(cell)[:30] for cell in widest[:8] if cell is not None)
    return (
        "has no header that cpsched knows. Orders need the columns id, load, pickup and delivery; a schedule task and "
        f"duration; and appointments door, start and end. This file has {seen or 'nothing'}. To say which is which, "
        """give --column 'HEADING=FIELD' for each, or put under [columns] in the setup: "HEADING" = "FIELD\""""
    )
