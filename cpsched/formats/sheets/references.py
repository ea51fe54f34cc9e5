"""The values that a study's costs are compared with."""

from pathlib import Path
from typing import Any

from cpsched.formats.sheets.grid import Dialect
from cpsched.formats.sheets.layout import Field, Layout
from cpsched.formats.sheets.table import Reading, table_in
from cpsched.formats.sheets.workbooks import grids

_REFERENCES = Layout(
    "reference values",
    {
        "instance": Field("text", ("name", "problem")),
        "setting": Field(),
        "value": Field("number", ("reference", "best", "best known", "published best")),
    },
    [["instance"], ["value"]],
    holds_constraints=False,
)


def read_references(path: Path, dialect: Dialect) -> dict[Any, float]:
    """By instance, or by instance and setting."""
    table, values = table_in(grids(path, dialect), _REFERENCES, Reading(dialect)), dict[Any, float]()
    for row in table.rows:
        instance, setting = table.text(row, "instance", required=True), table.text(row, "setting")
        value = table.number(row, "value")
        key = (instance, setting) if setting else instance
        if instance and value is not None and values.setdefault(key, value) != value:
            table.fault(row, "value", f"{instance} has another value further up")
    table.faults.raise_any()
    return values
