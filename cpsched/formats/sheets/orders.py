"""The rows of an order sheet, as the requests of a cross-dock or the orders of a general problem."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from cpsched.errors import note
from cpsched.formats.sheets.cells import names_totals
from cpsched.formats.sheets.ends import End, Ends
from cpsched.formats.sheets.measures import Amounts
from cpsched.formats.sheets.requirements import Requirements
from cpsched.formats.sheets.table import Table
from routing.kinds.crossdock.dock import Door
from routing.kinds.crossdock.problem import Request
from routing.kinds.general.problem import Order
from routing.model.load import Load
from routing.model.site import Site
from routing.model.vehicle import Vehicle

T = TypeVar("T")


def require_columns(table: Table, measures: Sequence[str], limited: bool) -> None:
    """Unless some capacity is `limited`, orders need no load. Of several measures, one will do."""
    absent = [measure for measure in measures if not table.has(f"load {measure}")]
    loads = [f"load {measure}" for measure in absent if len(absent) == len(measures)]
    table.require("id", *loads, *["load"] * (limited and not measures))
    for measure in absent:
        note(f"{table.source}: has no column for the measure {measure!r}, so every order has none of it")


class Orders:
    def __init__(self, table: Table, ends: Ends, measures: Sequence[str], vehicles: Sequence[Vehicle]) -> None:
        self._table, self._ends = table, ends
        self._amounts = {m: Amounts(table, f"load {m}", m) for m in measures if table.has(f"load {m}")}
        self._without = {measure: list[int]() for measure in self._amounts}  # rows
        self.vehicles = Requirements(vehicles, "vehicle type", "skills")

    def requests(self, doors: Requirements[Door]) -> dict[int, Request]:
        """By row."""

        def request(row: int, pickup: End, delivery: End, fields: dict[str, Any]) -> Request:
            first, then = (end.visits[0] if len(end.visits) == 1 else end.visits or None for end in (pickup, delivery))
            fields |= {"ready": pickup.bound, "due": delivery.bound, "door_skills": doors.read(self._table, row)}
            return Request(pickup=first, delivery=then, **fields)

        return self._read(request)

    def orders(self) -> list[Order]:
        def order(_: int, pickup: End, delivery: End, fields: dict[str, Any]) -> Order:
            first, then = ([Site(**vars(visit)) for visit in end.visits] for end in (pickup, delivery))
            return Order(pickup=first, delivery=then, **fields)

        return list(self._read(order).values())

    def finish(self) -> None:
        """Raise the faults, or else say what was assumed."""
        table = self._table
        table.times.require_minutes(may_be_hours=True)
        if table.times.clock:
            table.durations.require_minutes(whole_hours=False)
        table.finish()
        self._ends.finish()
        for measure, rows in self._without.items():
            table.note(rows, f"the empty amount of {measure} is read as 0")

    def _read(self, make: Callable[[int, End, End, dict[str, Any]], T]) -> dict[int, T]:
        table, made = self._table, {}
        table.unique("id")
        for row in table.rows:
            name, load = table.text(row, "id", required=True), self._load(row)
            if name and names_totals(name):
                table.fault(row, "id", f"{name!r} looks like a row of totals, which is no order; delete the row")
                continue
            fields: dict[str, Any] = {"id": name, "load": load, "penalty": table.number(row, "penalty")}
            fields |= {"tags": table.names(row, "tags"), "remarks": table.remarks(row)}
            fields["skills"] = self.vehicles.read(table, row)
            if (ends := self._ends.read(row, name)) and name is not None and load is not None:
                with table.blaming(row):
                    made[row] = make(row, *ends, fields)
        return made

    def _load(self, row: int) -> Load | None:
        if not self._amounts:
            return self._table.number(row, "load", required=True) if self._table.has("load") else 0.0
        load = {measure: amounts.get(row) for measure, amounts in self._amounts.items()}
        empty = [measure for measure, amount in load.items() if amount is None]
        if len(empty) == len(load) and row not in self._table.faulty_rows:
            self._table.fault(row, f"load {empty[0]}", "is missing")
        for measure in empty:
            self._without[measure].append(row)
        return {measure: amount or 0.0 for measure, amount in load.items()}
