"""The values that a study's costs are compared with."""

from pathlib import Path
from typing import Any

from cpsched.formats.sheets.grid import Dialect, grids
from cpsched.formats.sheets.table import Layout, table_in

_REFERENCES = Layout(
    "reference values",
    {"instance": ("name", "problem"), "setting": (), "value": ("reference", "best", "best known", "published best")},
    [["instance"], ["value"]],
    numbers=["value"],
)


def read_references(path: Path) -> dict[Any, float]:
    """By instance, or by instance and setting."""
    table, values = table_in(grids(path, Dialect()), _REFERENCES, Dialect()), dict[Any, float]()
    for row in table.rows:
        instance, setting = table.text(row, "instance", required=True), table.text(row, "setting")
        value = table.number(row, "value")
        if value is not None and values.setdefault((instance, setting) if setting else instance, value) != value:
            table.fault(row, "value", f"{instance} has another value further up")
    table.faults.raise_any()
    return values
