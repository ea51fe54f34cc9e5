"""A setup's vehicles, doors and appointments: from its own tables, from other files, or from the orders' workbook."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from cpsched.errors import InputError, note
from cpsched.formats.faults import Faults
from cpsched.formats.jsonfile import validated
from cpsched.formats.sheets import list_columns
from cpsched.formats.sheets.cells import names_totals, stands_alone
from cpsched.formats.sheets.entries import AppointmentSetup, DoorSetup, VehicleSetup
from cpsched.formats.sheets.grid import Grid
from cpsched.formats.sheets.header import IGNORE, header_in
from cpsched.formats.sheets.layout import Layout, plain
from cpsched.formats.sheets.setup import Setup, is_table_file
from cpsched.formats.sheets.table import Reading, Table, table_in
from cpsched.formats.sheets.workbooks import grids, is_workbook
from cpsched.formats.text import read_bytes
from scheduling.model.words import listed

T = TypeVar("T", VehicleSetup, DoorSetup, AppointmentSetup)
Rows = Callable[[Table], Mapping[int, dict[str, Any]]]


class Lists:
    """Each entry comes with its place, which starts a message about it."""

    def __init__(self, source: Path, setup: Setup) -> None:
        self._source, self._setup = source, setup
        self.sheets: set[str] = set()  # that were read
        self.chosen: set[str] = set()  # the fields that [columns] gave to their columns
        self.vehicles = self._vehicles()
        self.doors = self._doors(setup.dock.doors) if setup.dock else []
        booked = setup.dock.appointments if setup.dock else ()
        layout, rows = list_columns.APPOINTMENTS, list_columns.appointments_in
        self.appointments = self._entries("dock.appointments", booked, AppointmentSetup, layout, rows)

    def _vehicles(self) -> list[tuple[str, VehicleSetup]]:
        given = self._setup.vehicles
        if not isinstance(given, str) and (single := [repr(entry.id) for entry in given if entry.count is None]):
            cure = 'for more, give a count, which may be "unlimited"'
            note(f"{self._source}: there is one vehicle of the type{'s' * (len(single) > 1)} {listed(single)}; {cure}")
        return self._entries("vehicles", given, VehicleSetup, list_columns.VEHICLES, list_columns.vehicles_in)

    def _doors(self, given: Any) -> list[tuple[str, DoorSetup]]:
        """None where they are only counted."""
        if self._setup.dock and self._setup.dock.counts_doors(in_workbook=self._has_workbook):
            if isinstance(given, list) and len(given) == 2:
                note(f"{self._source}: dock.doors: is read as inbound and outbound doors; put names in quotes")
            return []
        if not isinstance(given, str):
            tables = [door if isinstance(door, Mapping) else {"id": door} for door in given]
            given = [validated(f"{self._source}: dock.doors[{n}]", DoorSetup, door) for n, door in enumerate(tables)]
        return self._entries("dock.doors", given, DoorSetup, list_columns.DOORS, list_columns.doors_in)

    def _has_workbook(self) -> bool:
        return self._setup.orders is not None and is_workbook(read_bytes(Path(self._setup.orders)))

    def _entries(
        self, key: str, given: Sequence[T] | str, model: type[T], layout: Layout, rows: Rows
    ) -> list[tuple[str, T]]:
        if not isinstance(given, str):
            return [(f"{self._source}: {key}[{n}] ({entry.id!r})", entry) for n, entry in enumerate(given)]
        table = self._table(self._sheets(key, given, layout.what), layout)
        _require_names(table)
        found, faults, entries = rows(table), Faults(), []
        table.times.require_minutes(may_be_hours=True)
        table.durations.require_minutes(whole_hours=False)
        table.finish()
        for row, keys in found.items():
            with faults.collecting():
                entries.append((where := f"{table.source}, row {row}", validated(where, model, keys)))
        faults.raise_any()
        if not entries and model is not AppointmentSetup:
            raise InputError(f"{table.source}: lists no {layout.what}")
        return entries

    def _sheets(self, key: str, name: str, what: str) -> list[Grid]:
        """A file, of whose sheets the one that is called `what` is preferred; or a sheet beside the orders."""
        if is_table_file(name):
            sheets = grids(Path(name), replace(self._setup.files, sheet=None))
            return [grid for grid in sheets if grid.source.casefold().endswith(f"sheet {what!r}")] or sheets
        if not self._has_workbook():
            forms = f'[[{key}]] tables, a file such as "{what}.csv", or a sheet of the orders\' workbook'
            raise InputError(f"{self._source}: {key}: must be {forms}, not {name[:40]!r}")
        return grids(Path(self._setup.orders or ""), replace(self._setup.files, sheet=name))

    def _table(self, sheets: list[Grid], layout: Layout) -> Table:
        """What [columns] says of another table's fields does not apply."""
        given = self._setup.columns
        layout = list_columns.with_capacities(sheets, given) if layout is list_columns.VEHICLES else layout
        chosen = {heading: field for heading, field in given.items() if layout.match(field) or plain(field) == IGNORE}
        table = table_in(sheets, layout, Reading(self._setup.files, chosen))
        header = header_in(sheets, layout, chosen)
        self.sheets.add(table.source)
        self.chosen |= {column.chosen for column in (header.columns if header else ()) if column.chosen}
        return table


def _require_names(table: Table) -> None:
    """A row of totals or a footnote would be one more vehicle or door. Only a door may have nothing but a name."""
    field, bare = "name" if table.has("name") else "type", []
    table.unique(field)
    for row in table.rows:
        name = table.text(row, field, required=not table.filled(row, "type"))
        if name and (names_totals(name) or not plain(name)):
            table.fault(row, field, f"{name[:40]!r} looks like a row of totals or a rule, not a name; delete the row")
        elif name and len(table.columns) > 1 and sum(table.filled(row, other) for other in table.columns) == 1:
            bare.append(row)
    if table.layout is list_columns.DOORS:
        table.note(bare, "has only a name, and is read as a door that is always open for both directions")
    else:
        for row in bare:
            table.fault(row, field, stands_alone(table.text(row, field) or ""))
