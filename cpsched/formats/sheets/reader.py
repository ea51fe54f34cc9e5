"""Tell the sorts of table apart by their headers."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cpsched.errors import InputError
from cpsched.formats.jsonfile import validated
from cpsched.formats.sheets import orders, plans, schedules, setup
from cpsched.formats.sheets.grid import Dialect, Grid, delimited, grids
from cpsched.formats.sheets.table import table_in

_LAYOUTS = (orders.ORDERS, schedules.SCHEDULE, plans.DRIVERS)


def recognise(path: Path, text: str) -> bool:
    top = delimited(path, text[:200_000], most=40)
    return any(layout.header_in(top) is not None for layout in _LAYOUTS)


def dialect_in(path: Path, overrides: Mapping[str, Any]) -> Dialect:
    return validated(path, Dialect, overrides.get("files", {}))


def read_setup(path: Path, text: str, overrides: Mapping[str, Any]) -> Any:
    chosen = setup.from_file(path, text, overrides)
    return orders.read(path, chosen, grids(Path(chosen.orders), chosen.files))


def read_table(path: Path, overrides: Mapping[str, Any]) -> Any:
    naming = setup.beside(path, overrides)
    dialect = naming[1].files if naming else dialect_in(path, overrides)
    sheets = grids(path, dialect)
    layout = next((layout for layout in _LAYOUTS if any(layout.header_in(grid) is not None for grid in sheets)), None)
    if layout is orders.ORDERS:
        return orders.read(*naming or (path, setup.from_flags(path, overrides)), sheets)
    if layout is None:
        raise InputError(f"{path}: {_no_header(sheets)}")
    if overrides.keys() - {"files"}:
        raise InputError(f"{path}: holds {layout.what}, but fleet, dock and roads can be given only for an order sheet")
    return (schedules.read if layout is schedules.SCHEDULE else plans.read)(table_in(sheets, layout, dialect))


def _no_header(sheets: list[Grid]) -> str:
    widest = max(
        (cells for grid in sheets for _, cells in grid.rows[:5]), key=lambda row: sum(map(bool, row)), default=[]
    )
    seen = ", ".join(repr(cell)[:30] for cell in widest[:8] if cell is not None)
    return (
        f"has no header that cpsched knows. Orders need the columns id, load, pickup and delivery, "
        f"and a schedule task and duration; this file has {seen or 'nothing'}"
    )
