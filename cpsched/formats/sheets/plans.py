"""A driver sheet, read back as a plan, with its rounded times and its doors."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, get_args

from cpsched.errors import note
from cpsched.formats.sheets.door_rows import door_in, door_slots, with_dock_work
from cpsched.formats.sheets.driver_rows import Row, moved_vehicles
from cpsched.formats.sheets.grid import Grid
from cpsched.formats.sheets.header import find_header
from cpsched.formats.sheets.layout import Field, Layout
from cpsched.formats.sheets.table import Reading, Table, table_in
from cpsched.formats.sheets.timing import LONGEST_NIGHT
from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.kind import Kind
from routing.kinds.table import KINDS
from routing.model.load import PLAIN
from routing.model.plan import DEFAULT_KIND, ROUTE_TIMES, Op, Plan, PlanRoute, Stop, work_of
from scheduling.model.clock import DAY
from scheduling.model.words import listed

APPOINTMENT = "appointment"  # an operation
QUANTITY, REMARKS = "Quantity", "Remarks"  # columns that are for information
PAGE_TITLE = "Sheet for "  # begins the only cell of the row above each vehicle's


def driver_columns(own: Iterable[str], measures: Sequence[str] = (PLAIN,)) -> tuple[str, ...]:
    aboard = (f"Aboard ({measure})" if measure else "Aboard" for measure in measures)
    times = "Start", "End", "Earliest", "Latest"
    return "Vehicle", "Operation", "Order", "Place", *times, *own, QUANTITY, *aboard, "Locked"


_KIND_COLUMNS = dict.fromkeys(column for kind in KINDS.values() for column in kind.sheet.columns)
DRIVERS = Layout(
    "driver sheets",
    {name.lower(): Field() for name in (*driver_columns(_KIND_COLUMNS), REMARKS)}
    | {"start": Field("time", ("start time",)), "end": Field("time", ("end time", "finish"))}
    | {"door": Field("text", ("door no", "bay")), "aboard": Field("number")},
    [["vehicle"], ["operation"], ["order"]],
    bookkeeping=("driver", "truck", "trailer", "pallets"),
)

_OPERATIONS = (*get_args(Op), *ROUTE_TIMES, APPOINTMENT)
_MEASURE = re.compile(r"Aboard \(.+\)", re.DOTALL)
_ROUNDING_ON_A_CLOCK, _ROUNDING = 0.5, 0.005


def read(sheets: Sequence[Grid], reading: Reading) -> Plan:
    """Its columns tell the kind. Locking a vehicle's "leave" row locks its whole route."""
    table = _table(list(map(_without_titles, sheets)), reading)
    if sum(len(grid.rows) > 1 for grid in sheets) > 1:
        note(f"{table.source}: only this sheet is read; edits to the others do not count")
    kind, begins = _kind(table), dict[str | None, float]()
    rows = [row for number in table.rows if (row := _row(table, number, kind, *_times(table, number, begins)))]
    timed = any(row.start is not None for row in rows)
    slots = door_slots(table, [row for row in rows if row.op == APPOINTMENT])
    rows = [row for row in rows if row.op != APPOINTMENT]
    fixed = any(row.start is not None or (row.stop and row.stop.door_id) for row in rows)
    moved = moved_vehicles([row for row in rows if row.op != "break"], kind.sheet.has_dock) if fixed else set()
    by_vehicle = defaultdict[str, list[Row]](list)
    for row in rows:
        if fixed or not kind.sheet.has_dock or row.op not in DOOR_OPS:
            by_vehicle[row.vehicle].append(row)
    routes = [_route(table, kind, own, vehicle in moved) for vehicle, own in by_vehicle.items()]
    table.finish()
    routes = [route for route in routes if route.stops and not _is_deserted(route, kind)]
    if moved:
        whose = f"vehicle{'s' * (len(moved) > 1)} {listed(sorted(moved))}"
        note(f"{table.source}: stops of {whose} were moved, so the plan is timed anew where its times no longer hold")
    clock = table.times.clock
    tolerance = (_ROUNDING_ON_A_CLOCK if clock else _ROUNDING) * timed
    return Plan(kind=kind.name, routes=routes, clock=clock, tolerance=tolerance, appointments=slots)


def _without_titles(grid: Grid) -> Grid:
    def is_title(cells: list[Any]) -> bool:
        filled = [cell for cell in cells if cell is not None]
        return len(filled) == 1 and str(filled[0]).startswith(PAGE_TITLE)

    return grid._replace(rows=[(number, cells) for number, cells in grid.rows if not is_title(cells)])


def _table(sheets: Sequence[Grid], reading: Reading) -> Table:
    """The first measure aboard is "aboard", and each of the others gets a field of its own."""
    headers = filter(None, (find_header(grid, DRIVERS, reading.columns) for grid in sheets))
    measures = [c for header in headers for c in header.columns if _MEASURE.fullmatch(c.heading) and not c.chosen]
    fields = {column.name: f"aboard {place or ''}".strip() for place, column in enumerate(measures)}
    layout = replace(DRIVERS, fields={**dict.fromkeys(fields.values(), Field("number")), **DRIVERS.fields})
    return table_in(sheets, layout, reading._replace(columns={**reading.columns, **fields}))


def _kind(table: Table) -> Kind:
    present = (kind for kind in KINDS.values() if all(table.has(column.lower()) for column in kind.sheet.columns))
    kind = max(present, key=lambda kind: len(kind.sheet.columns), default=KINDS[DEFAULT_KIND])
    for column in _KIND_COLUMNS.keys() - kind.sheet.columns - kind.sheet.optional_columns.keys():
        for number in [number for number in table.rows if table.filled(number, column.lower())][:1]:
            table.fault(number, column.lower(), f"means nothing in the sheet of a {kind.name} plan")
    return kind


def _times(table: Table, number: int, begins: dict[str | None, float]) -> Iterator[float | None]:
    """Start and End. A time of day long before the vehicle `begins`, with its first time, is on the next day."""
    for field in ("start", "end"):
        time = table.times.get(number, field)
        first = 0.0 if time is None else begins.setdefault(table.text(number, "vehicle"), time)
        if time is not None and time < first - LONGEST_NIGHT and table.times.is_time_of_day(number, field):
            table.times.next_day.add(number)
            time += DAY
        yield time


def _row(table: Table, number: int, kind: Kind, start: float | None, end: float | None) -> Row | None:
    vehicle = table.text(number, "vehicle", required=True)
    op = (table.text(number, "operation", required=True) or "").lower()
    order, locked = table.text(number, "order"), table.flag(number, "locked")
    if op and op not in _OPERATIONS:
        table.fault(number, "operation", f"must be {listed(_OPERATIONS, 'or')}, not {op[:40]!r}")
    if not vehicle or op not in _OPERATIONS:
        return None
    if locked and (op in ("arrive", "depart", "end", "break", APPOINTMENT) or (op in DOOR_OPS and kind.sheet.has_dock)):
        cure = "lock pickups and deliveries, or the row 'leave' for the whole route"
        table.fault(number, "locked", f"{op!r} cannot be locked; {cure}")
    if op not in (*DOOR_OPS, APPOINTMENT) and table.filled(number, "door"):
        table.fault(number, "door", f"{op!r} is at no door")
    if op in ROUTE_TIMES and start is None:
        start = end
    elif op in ROUTE_TIMES and end not in (None, start):
        table.fault(number, "end", f"differs from Start, but {op!r} takes no time; give both the same, or empty one")
    row = Row(number, vehicle, op, order, start, _aboard(table, number), locked, None)
    if op in ("break", APPOINTMENT):
        return _without_orders(table, row, kind, end)
    if op in ROUTE_TIMES and not (kind.sheet.leave_is_restock and op == "leave"):
        return row
    fields: dict[str, Any] = {"requests": [order]} if op in DOOR_OPS else {"request": order}
    with table.blaming(number):
        fields |= _particulars(table, number, kind)
        if op == "leave":  # a van is stocked where it leaves
            return row._replace(stop=Stop("restock", **fields))
        return row._replace(stop=Stop(op, start=start, end=end, locked=locked, **fields))  # type: ignore[arg-type]
    return None


def _aboard(table: Table, number: int) -> float | None:
    """The mean of the measures, which changes with any of them."""
    amounts = [table.number(number, field, least=-1e15) for field in table.columns if field.startswith("aboard")]
    return None if None in amounts or not amounts else sum(filter(None, amounts)) / len(amounts)


def _without_orders(table: Table, row: Row, kind: Kind, end: float | None) -> Row | None:
    """A break or an appointment. A break without times is left to be searched for."""
    if not (kind.form.has_appointments if row.op == APPOINTMENT else row.op in kind.form.ops):
        table.fault(row.number, "operation", f"a {kind.name} plan has no {row.op}")
        return None
    unused = "order", "site", "end" if row.op == APPOINTMENT else "place"
    for field in (field for field in unused if table.filled(row.number, field)):
        table.fault(row.number, field, f"must be empty, as a plan does not choose it for {row.op!r}")
    if row.op == APPOINTMENT:
        return row
    if (row.start is None) != (end is None):
        table.fault(row.number, "end" if end is None else "start", "is missing; give a break both times, or neither")
    return None if row.start is None or end is None else row._replace(stop=Stop("break", start=row.start, end=end))


def _particulars(table: Table, row: int, kind: Kind) -> dict[str, Any]:
    count = table.number(row, counted := "stay" if "stay" in kind.form.fields else "site", least=1)
    texts = {name: table.text(row, name) for name in ("place", "body", "departure")}
    return {counted: None if count is None else int(count), **(door_in(table, row) if kind.sheet.has_dock else texts)}


def _route(table: Table, kind: Kind, rows: list[Row], moved: bool) -> PlanRoute:
    vehicle, day = rows[0].vehicle, _day(table, rows) if kind.form.by_day else None
    stops = with_dock_work(table, rows, moved) if kind.sheet.has_dock else [row.stop for row in rows if row.stop]
    times: dict[str, Any] = {}
    for row in (row for row in rows if row.op in ROUTE_TIMES and row.start is not None):
        if times.setdefault(ROUTE_TIMES[row.op], row.start) != row.start and not moved:
            table.fault(row.number, "start", f"vehicle {vehicle} has another time for {row.op!r} further up")
    locked = any(row.op == "leave" and row.locked for row in rows)
    with table.blaming(rows[0].number):
        return PlanRoute(vehicle, stops, day=day, locked=locked, moved=moved, **times)
    return PlanRoute(vehicle, ())


def _is_deserted(route: PlanRoute, kind: Kind) -> bool:
    """Whether all of its work went to other vehicles, and only its breaks stayed behind."""
    return not work_of(route) and (route.moved or (kind.sheet.has_dock and route.leaves is not None))


def _day(table: Table, rows: list[Row]) -> int:
    days = {row.number: int(table.number(row.number, "day", least=1, required=True) or 1) for row in rows if row.stop}
    day = next(iter(days.values()), 1)
    for number in (number for number, other in days.items() if other != day):
        table.fault(number, "day", f"{rows[0].vehicle} has day {day} further up; each day's route has its own name")
    return day
