"""A setup and its sheets, as a cross-dock problem or a general one."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cpsched.doors import parse_doors
from cpsched.errors import InputError
from cpsched.formats import native
from cpsched.formats.faults import Faults
from cpsched.formats.rows import at
from cpsched.formats.sheets.bookings import Bookings
from cpsched.formats.sheets.dock import by_measure, door_from, draft_from, with_duration
from cpsched.formats.sheets.ends import Ends
from cpsched.formats.sheets.entries import FleetSetup
from cpsched.formats.sheets.grid import Grid
from cpsched.formats.sheets.header import IGNORE, header_in
from cpsched.formats.sheets.lists import Lists
from cpsched.formats.sheets.measures import require_distinct
from cpsched.formats.sheets.order_columns import ENDS, Offer, layout_for
from cpsched.formats.sheets.orders import Orders, require_columns
from cpsched.formats.sheets.places import Places
from cpsched.formats.sheets.requirements import Requirements
from cpsched.formats.sheets.roads import network_for
from cpsched.formats.sheets.setup import DockSetup, Setup
from cpsched.formats.sheets.shift import SetupTimes, Shift, spanning
from cpsched.formats.sheets.table import Reading, Table, table_in
from cpsched.formats.sheets.vehicles import fleet_from, is_short_form, types_from
from cpsched.formats.text import read_text
from routing.kinds.crossdock.dock import DOOR_OPS, Dock, Doors
from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.general.problem import GeneralProblem
from routing.model.fleet import Fleet
from routing.model.network import Network, Place
from routing.model.vehicle import Vehicle
from routing.rules.builtin import BuiltIn
from scheduling.model.records import require_unique


def read(source: Path, setup: Setup, sheets: list[Grid], overruling: Collection[str]) -> Any:
    """`source` is the file to blame for faults of the setup. The fleet's `overruling` keys hold for every type."""
    day, faults, parts = _Day(source, setup, sheets), Faults(), dict[str, Any]()
    with faults.collecting():
        day.read_vehicles(overruling)
    if not day.vehicles and day.lists.vehicles:
        faults.raise_any()  # or every order that names one would be blamed too
    with faults.collecting():
        parts |= day.crossdock(setup.dock) if setup.dock else day.general()
    with faults.collecting():
        parts["network"] = day.network()
    with faults.collecting():
        parts["rules"] = [rule for name in setup.rules for rule in _rules(source, Path(name))]
    faults.raise_any()
    with at(source):
        name = setup.name or Path(setup.orders or source).stem
        return (CrossDockProblem if setup.dock else GeneralProblem)(name=name, clock=day.times.clock, **parts)


def _rules(source: Path, path: Path) -> list[BuiltIn]:
    if path.suffix.lower() == ".py":
        raise InputError(f"{source}: rules: reading a setup never runs code; to run {path.name}, give --rules {path}")
    rules = native.read(path, read_text(path))
    if not isinstance(rules, list) or not rules:
        raise InputError(f"{path}: holds no rules")
    return rules


class _Day:
    def __init__(self, source: Path, setup: Setup, sheets: list[Grid]) -> None:
        self._source, self._setup, self.lists = source, setup, Lists(source, setup)
        self._shared = setup.fleet or FleetSetup()
        self._short = bool(setup.dock and setup.fleet and not self.lists.vehicles and is_short_form(self._shared))
        if self._short and self._shared.capacity is None:
            raise InputError(f"{source}: fleet.capacity: is missing")
        loads = [self._shared.capacity, *(entry.capacity for _, entry in self.lists.vehicles)]
        loads += [getattr(setup.dock, op).per_unit or None for op in DOOR_OPS if setup.dock]
        self._measures = list(dict.fromkeys(name for load in loads if isinstance(load, Mapping) for name in load))
        require_distinct(source, self._measures)
        self._table = self._order_table(sheets if setup.orders else [Grid(str(source), [(1, ["id", *ENDS])])])
        if setup.orders:
            require_columns(self._table, self._measures, limited=any(load is not None for load in loads))
        self.times = SetupTimes(setup.files, self._table.times.clock)
        self._place_depots()
        self.fleet: Fleet | None = None
        self.vehicles: list[Vehicle] = []

    def read_vehicles(self, overruling: Collection[str]) -> None:
        if self._short:
            self.fleet = fleet_from(self._source, self._shared, self.times, self._home)
        elif self._setup.fleet or self.lists.vehicles:
            entries = self.lists.vehicles
            self.vehicles = types_from(self._source, self._shared, entries, self.times, self._home, overruling)

    def general(self) -> dict[str, Any]:
        for vehicle in (vehicle for vehicle in self.vehicles if not vehicle.start):
            cure = "give it the name of one of the [[depots]], or give one [depot] for all"
            raise InputError(f"{self._source}: vehicle {vehicle.id!r} needs a start; {cure}")
        rows = Orders(self._table, self._ends(), self._measures, self.vehicles)
        orders = rows.orders()
        rows.finish()
        return {"orders": orders, "vehicles": rows.vehicles.equipped()}

    def crossdock(self, dock: DockSetup) -> dict[str, Any]:
        faults, doors, drafts, counted = Faults(), [], [], Doors()
        for where, door in self.lists.doors:
            with faults.collecting():
                doors.append(door_from(where, door, self.times, self._shift))
        for where, entry in self.lists.appointments:
            with faults.collecting():
                drafts.append(draft_from(where, entry, self.times, self._shift, [door.id for door in doors]))
        faults.raise_any()
        try:
            require_unique("door", (door.id for door in doors))
            require_unique("appointment", (draft.appointment.id for draft in drafts))
        except ValueError as error:
            raise InputError(f"{self._source}: {error}") from None
        ends, needs = self._ends(), Requirements(doors, "door", "door skills")
        rows = Orders(self._table, ends, self._measures, self.vehicles)
        by_row = rows.requests(needs)
        if self._short:
            floored = [row for row, request in by_row.items() if not (request.pickup and request.delivery)]
            self._table.note(floored, "the load starts or ends on the dock's floor, and so needs a door")
        drafts = Bookings(self._table, drafts).read(by_row, ends.appointment)
        with faults.collecting():
            rows.finish()
        with faults.collecting(f"{self._source}: dock."):
            counted = counted if doors else parse_doors(dock.doors)
        faults.raise_any()
        handling = {op: by_measure(self._source, op, getattr(dock, op), self._measures) for op in DOOR_OPS}
        requests = {request.id: request for request in by_row.values()}
        with at(self._source):
            made = Dock(
                self._dock or "",
                doors=needs.equipped() or counted,
                unload=handling["unload"],
                reload=handling["reload"],
                unload_all=dock.unload_all,
                appointments=[with_duration(draft, handling[draft.appointment.op], requests) for draft in drafts],
            )
        return {
            "dock": made,
            "requests": [*requests.values()],
            "fleet": self.fleet,
            "vehicles": rows.vehicles.equipped(),
        }

    def network(self) -> Network:
        if self._dock and not self._setup.fleet and not self.lists.vehicles and len(self._places.points) == 1:
            return Network([Place(self._dock, **self._places.points[self._dock])], distances=[[0]])  # nobody drives
        return network_for(self._source, self._setup.roads, self._places, replace(self._setup.files, sheet=None))

    @property
    def _shift(self) -> Shift:
        return spanning([Shift(one.earliest, one.latest) for one in ([self.fleet] if self.fleet else self.vehicles)])

    def _ends(self) -> Ends:
        return Ends(self._table, self._setup, self._places, self._dock, self._shift)

    def _order_table(self, sheets: list[Grid]) -> Table:
        """What [columns] says only of the other sheets does not apply."""
        setup, lists = self._setup, self.lists
        sheets = [grid for grid in sheets if grid.source not in lists.sheets]
        offer = Offer(self._measures, not self._short, bool(setup.dock), bool(lists.doors), bool(lists.appointments))
        layout = layout_for(sheets, setup.columns, offer)
        header = header_in(sheets, layout, setup.columns)
        others = lists.chosen - {c.chosen for c in (header.columns if header else ()) if c.match or c.chosen == IGNORE}
        chosen = {heading: field for heading, field in setup.columns.items() if field not in others}
        return table_in(sheets, layout, Reading(setup.files, chosen), main=True)

    def _place_depots(self) -> None:
        source, setup, self._places = self._source, self._setup, Places()
        if setup.roads.places:
            self._places.add_file(Path(setup.roads.places), Reading(replace(setup.files, sheet=None), setup.columns))
        on_globe = any(self._table.has(f"{end} lat") for end in ENDS)
        on_globe = on_globe or any("lat" in point for point in self._places.points.values())
        self._dock = self._places.add_spot(source, setup.dock, "dock", on_globe) if setup.dock else None
        self._home = self._places.add_spot(source, setup.depot, "depot", on_globe) if setup.depot else None
        depots = [self._places.add_spot(source, depot, "depot", on_globe) for depot in setup.depots]
        if not setup.dock and not setup.depot and len(depots) == 1:
            self._home = depots[0]
