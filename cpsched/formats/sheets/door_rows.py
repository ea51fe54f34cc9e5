"""The rows of a driver sheet that are at a door: a vehicle's unloading and reloading, and appointments."""

import re
from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import Any

from cpsched.formats.sheets.driver_rows import Row
from cpsched.formats.sheets.table import Table
from routing.kinds.crossdock.dock import DOOR_OPS
from routing.model.plan import DoorSlot, Stop

_DOOR_NUMBER = re.compile(r"(?:door|bay|d)?\s*#?(-?[0-9]{1,9})(?:[.,]0+)?", re.IGNORECASE)  # "2", "Door 2", "2.0"
_SHARED: dict[str, Callable[[Stop], object]] = {  # by the rows of one stop
    "start": attrgetter("start"),
    "end": attrgetter("end"),
    "door": lambda stop: stop.door_id and stop.door_id.casefold() if stop.door is None else stop.door,
}


def door_in(table: Table, row: int) -> dict[str, Any]:
    """Only the problem can tell whether "D2" is the second door, or the id of another."""
    text = table.text(row, "door")
    numbered = _DOOR_NUMBER.fullmatch(text or "")
    return {"door": int(numbered[1]) if numbered else None, "door_id": text}


def door_slots(table: Table, rows: list[Row]) -> list[DoorSlot]:
    first, slots = dict[str, int](), []
    for row in rows:
        if first.setdefault(row.vehicle, row.number) != row.number:
            table.fault(row.number, "vehicle", f"appointment {row.vehicle!r} is also in row {first[row.vehicle]}")
        with table.blaming(row.number):
            slots.append(DoorSlot(row.vehicle, start=row.start, **door_in(table, row.number)))
    return slots


def with_dock_work(table: Table, rows: list[Row], moved: bool) -> list[Stop]:
    """The sheet has a row for each order that is unloaded or reloaded, but each of the two is one stop."""
    stops = {row.number: row.stop for row in rows if row.stop}
    work = [(number, stop) for number, stop in stops.items() if stop.op not in (*DOOR_OPS, "break")]
    turns = filter(None, ({number: stop for number, stop in stops.items() if stop.op == op} for op in DOOR_OPS))
    position = next((position for position, (_, stop) in enumerate(work) if stop.op == "deliver"), len(work))
    work[position:position] = [(min(turn), _as_one(table, turn, moved)) for turn in turns]
    for number, pause in ((number, stop) for number, stop in stops.items() if stop.op == "break"):
        work.insert(next((at for at, (other, _) in enumerate(work) if other > number), len(work)), (number, pause))
    return [stop for _, stop in work]


def _as_one(table: Table, stops: dict[int, Stop], moved: bool) -> Stop:
    one, agreed = stops[min(stops)], dict[str, Any]()
    for field, value_of in _SHARED.items():
        given = [number for number, stop in stops.items() if value_of(stop) is not None]
        alike = [number for number in given if value_of(stops[number]) == value_of(stops[given[0]])]
        for number in (number for number in given if number not in alike and not moved):
            table.fault(
                number, field, f"differs from row {given[0]}, but a vehicle does all of its {one.op}ing at once"
            )
        agreed[field] = getattr(stops[given[0]], field) if given else None
        if field == "door":  # "D1" and "Bay 1" are the same number, but no door has both as its id
            ids = {id.casefold(): id for number in alike if (id := stops[number].door_id)}
            agreed["door_id"] = " and ".join(ids.values()) or None
    return replace(one, requests=[order for stop in stops.values() for order in stop.requests or ()], **agreed)
