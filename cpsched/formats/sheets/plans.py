"""A driver sheet, read back as a plan. Its times are rounded, so they are left for `check` to find again."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import Any

from cpsched.formats.sheets.table import Layout, Table
from routing.plan import KindName, Plan, PlanRoute, Stop

KIND_COLUMNS: dict[KindName, tuple[str, ...]] = {
    "crossdock": ("Door",),
    "general": ("Site",),
    "echelon": ("Trip",),
    "equipment": ("Day",),
    "location": ("Level",),
    "longhaul": ("Site", "Departure"),
    "swapbody": ("Body", "Stay"),
}


def driver_columns(own: Iterable[str]) -> tuple[str, ...]:
    return "Vehicle", "Operation", "Order", "Place", "Start", "End", "Earliest", "Latest", *own, "Aboard", "Locked"


DRIVERS = Layout(
    "driver sheets",
    {name.lower(): () for name in driver_columns(chain(*KIND_COLUMNS.values()))},
    [["vehicle"], ["operation"], ["order"]],
)

_PASSED_OVER = ("leave", "arrive", "end")


def read(table: Table) -> Plan:
    """Its columns tell the kind. Locking a vehicle's "leave" row locks its whole route."""
    marks: dict[str, KindName] = {
        "departure": "longhaul",
        "site": "general",
        "door": "crossdock",
        "level": "location",
        "stay": "swapbody",
        "trip": "echelon",
        "day": "equipment",
    }
    kind: KindName = next((kind for column, kind in marks.items() if table.has(column)), "crossdock")
    general, stops, whole = kind != "crossdock", defaultdict[str, list[Stop]](list), set[str]()
    days: dict[str, int | None] = {}
    for row in table.rows:
        vehicle = table.text(row, "vehicle", required=True)
        op = (table.text(row, "operation", required=True) or "").lower()
        order, locked = table.text(row, "order"), table.flag(row, "locked")
        if vehicle and op == "leave" and locked:
            whole.add(vehicle)
        elif locked and (op in _PASSED_OVER or (op in ("unload", "reload") and not general)):
            table.fault(
                row,
                "locked",
                f"{op!r} cannot be locked; lock pickups and deliveries, or the row 'leave' for the whole route",
            )
        if kind == "location" and op == "leave":
            op, locked = "restock", False
        if not vehicle or not op or op in _PASSED_OVER or (op in ("unload", "reload") and not general):
            continue
        fields: dict[str, Any] = {"requests": [order]} if op in ("unload", "reload") else {"request": order}
        if general:
            count = table.number(row, counted := "stay" if kind == "swapbody" else "site", least=1)
            fields |= {"place": table.text(row, "place"), counted: None if count is None else int(count)}
            fields |= {name: table.text(row, name) for name in ("body", "departure")}
        day = int(table.number(row, "day", least=1, required=True) or 1) if kind == "equipment" else None
        if days.setdefault(vehicle, day) != day:
            table.fault(row, "day", f"{vehicle} has day {days[vehicle]} further up; each day's route has its own name")
        with table.blaming(row):
            PlanRoute(vehicle, (), day=day)
            stops[vehicle].append(Stop(op=op, locked=locked, **fields))  # type: ignore[arg-type]
    table.faults.raise_any()
    routes = [PlanRoute(vehicle, own, day=days[vehicle], locked=vehicle in whole) for vehicle, own in stops.items()]
    return Plan(kind=kind, routes=routes)
