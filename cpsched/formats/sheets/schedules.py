"""A schedule as a table: one task a row, and each vehicle's rows in the order of its route.

A table of door appointments is one whose rows have no task names, and may stand in any order.
"""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from cpsched.formats.sheets.cells import stands_alone
from cpsched.formats.sheets.columns import line_to_paste
from cpsched.formats.sheets.groups import groups
from cpsched.formats.sheets.header import IGNORE
from cpsched.formats.sheets.layout import Field, Layout, phrases
from cpsched.formats.sheets.table import Table
from cpsched.formats.sheets.tasks import read_tasks
from cpsched.formats.sheets.unread import DOOR_NAME, DOOR_WORDS
from scheduling.model.records import suggestion
from scheduling.model.schedule import Lag, Resource, Route, Rule, SameStart, Schedule

_NUMBERED = ("", "id", "no", "nr", "number", "name")
_PLANNED = ("", "planned", "scheduled", "booked", "assigned", "est", "estimated", "appointment", "appt", "slot")
_DOORS = phrases(_PLANNED, (*DOOR_WORDS, "dock door", "loading bay", "loading dock"), _NUMBERED)
_TRUCKS = phrases(("truck", "vehicle", "lorry"), _NUMBERED)
_STARTS = phrases(_PLANNED, ("start", "starts", "begin"), ("", "time")) + phrases(("appointment", "appt"), ("", "time"))
_ENDS = phrases(_PLANNED, ("end", "ends", "finish"), ("", "time"))
_ARRIVALS = ("slot", "time slot", "time", "booked time", "arrival", "arrival time", "arrive", "time in", "in", "eta")
_DEPARTURES = ("departure", "departure time", "depart", "time out", "out", "etd", "check out")
_DURATIONS = ("minutes", "mins", "hours", "hrs", "seconds", "dur", *phrases(_PLANNED, ["duration"]))
_SERVICES = ("service", "dwell", *phrases(("service", "dwell", "handling", "loading", "unloading", "unload"), ["time"]))
_FIELDS = {
    "task": Field("text", ("task id", "task name", "activity")),
    "vehicle": Field("text", ("route", *_TRUCKS), ("trailer", "trailer no")),
    "duration": Field("duration", _DURATIONS, _SERVICES),
    "start": Field("time", _STARTS, (*_ARRIVALS, "check in"), ("start", "end"), ("date",)),
    "end": Field("time", _ENDS, _DEPARTURES, dates=("end date", "date")),
    "earliest": Field("time", ("from", "earliest start", "ready"), ends=("earliest", "latest"), dates=("date",)),
    "latest": Field("time", ("until", "to", "latest start"), dates=("date",)),
    "window": Field("window", ("time window", "start window"), ends=("earliest", "latest")),
    "deadline": Field("time", ("due", "finish by", "end by", "latest end", "latest finish"), dates=("date",)),
    "date": Field("date", ("start date", "appointment date"), ("day",)),
    "end date": Field("date"),
    "travel": Field("duration", ("drive", "travel time", "drive time")),
    "door": Field("text", _DOORS),
    "resource": Field("text", ("uses",)),
    "capacity": Field("number"),
    "demand": Field("number"),
    "after": Field("text", ("waits for", "predecessor", "predecessors", "depends on")),
    "together": Field("text", ("same start",)),
    "tags": Field("text", ("tag",)),
}
_CARGO = ("pallets", "weight", "kg", "volume", "load", "orders", "temp", "temperature", "km", "miles", "distance")

SCHEDULE = Layout(
    "a schedule",
    _FIELDS,
    [["task"], ["vehicle", "duration", "earliest", "latest", "start", "window"]],
    bookkeeping=(*_CARGO, "direction", "in", "out", "inbound", "outbound", "type", "operation", "work"),
    names_resources=True,
)
APPOINTMENTS = replace(
    SCHEDULE,
    what="door appointments",
    fields=_FIELDS
    | {"task": Field(fallbacks=("id", "booking", "reference", "ref", "job", "order", "carrier", "name"))},
    telling=[["door", "resource"], ["start", "end", "duration", "earliest", "window"]],
)


def read(table: Table) -> Schedule:
    names = _appointment_names(table) if table.layout is APPOINTMENTS else _task_names(table)
    vehicles, doors, resources = (groups(table, names, field) for field in ("vehicle", "door", "resource"))
    _require_doors(table, names)
    _require_own_capacity(table)
    rules: list[Rule] = [_resource(table, names, *group, counted=True) for group in resources.items()]
    for door, rows in doors.items():
        name = door if door.casefold().startswith(DOOR_WORDS) else f"{table.columns['door'].name} {door}"
        rules.append(_resource(table, names, name, rows, counted=not table.has("resource")))
    rules += [SameStart([names[r] for r in rows], name=name) for name, rows in groups(table, names, "together").items()]
    waits = _waits(table, names)
    rules += [Lag(names[a], names[b], min=0, anchor="end", name=f"{names[b]} after {names[a]}") for a, b in waits]

    by_start = table.layout is APPOINTMENTS and not table.has("travel")
    steps = [] if by_start else [step for rows in vehicles.values() for step in pairwise(rows)]
    busy = {row for rows in (*doors.values(), *resources.values()) for row in rows}
    tasks = read_tasks(table, names, busy, steps + waits)
    _require_meaning(table, names, {row for row, _ in waits})
    _check_routes(table, vehicles)
    table.finish()

    routes = []
    for vehicle, rows in vehicles.items():
        if by_start and all(tasks[row].start is not None for row in rows):
            rows = sorted(rows, key=lambda row: tasks[row].start or 0.0)
        travel = [table.durations.get(row, "travel") or 0.0 for row in rows[1:]]
        routes.append(Route(vehicle, [names[row] for row in rows], travel))
    return Schedule(list(tasks.values()), routes, rules, clock=table.times.clock)


def _task_names(table: Table) -> dict[int, str]:
    table.unique("task")
    return {row: name for row in table.rows if (name := table.text(row, "task", required=True))}


def _appointment_names(table: Table) -> dict[int, str]:
    """The truck's, with the row where that is not enough."""
    names = {row: table.text(row, "vehicle") or table.text(row, "task") or f"row {row}" for row in table.rows}
    counts = Counter(names.values())
    return {row: f"{name} (row {row})" if counts[name] > 1 else name for row, name in names.items()}


def _require_doors(table: Table, names: dict[int, str]) -> None:
    """An empty cell may stand for the door above it. Only among a route's tasks are some plainly at no door."""
    if not (table.has("door") or table.has("resource")):
        for door in filter(None, map(DOOR_NAME.search, table.titles)):
            table.faults.add(f"{table.source}: its title names {door[0]!r}; give each row its door in a column 'door'")
    field = "resource" if table.layout is APPOINTMENTS and not table.has("door") else "door"
    rows = [
        row for row in names if table.has(field) and not (table.filled(row, field) or table.filled(row, "resource"))
    ]
    if table.layout is SCHEDULE and table.has("travel"):
        table.note(rows, "checked against no door, as none is given")
        return
    for row in rows:
        table.fault(row, field, f"is missing; give the {field}, or - for none")


def _require_own_capacity(table: Table) -> None:
    """Beside a truck and a door, a capacity or a demand may as well be the truck's."""
    if table.has("door") and not table.has("resource") and (table.has("vehicle") or table.layout is APPOINTMENTS):
        for field, column in table.columns.items():
            if field in ("capacity", "demand") and not column.chosen:
                cures = f"If it is, {line_to_paste(column, field)}\nIf not, {line_to_paste(column, IGNORE)}"
                table.faults.add(f"{table.source}, {column.label}: is it about trucks at one door at once? {cures}")


def _check_routes(table: Table, vehicles: dict[str, list[int]]) -> None:
    for first, *_ in vehicles.values():
        if table.durations.get(first, "travel"):
            table.fault(first, "travel", "is the drive from the vehicle's task before, but this is its first")
    if vehicles and all(len(rows) == 1 for rows in vehicles.values()):
        blank = [row for row in table.rows if not table.filled(row, "vehicle")]
        table.note(blank, "on no vehicle's route; if the vehicle above is meant, name it in each row")


def _waits(table: Table, names: dict[int, str]) -> list[tuple[int, int]]:
    """Pairs of rows, of which the second starts after the first has ended."""
    rows, waits = {name: row for row, name in names.items()}, []
    for row, name in names.items():
        whole = table.text(row, "after")
        for first in [whole] if whole in rows else table.names(row, "after"):
            if first in rows and first != name:
                waits.append((rows[first], row))
            else:
                hint = suggestion(str(first), rows.keys() - {name})
                table.fault(row, "after", f"there is no other task {first!r}{hint}")
    return waits


def _require_meaning(table: Table, names: dict[int, str], awaited: set[int]) -> None:
    shared = "resource" if table.has("resource") or not table.has("door") else "door"
    for row, name in names.items():
        if table.durations.get(row, "travel") and not table.filled(row, "vehicle"):
            table.fault(row, "travel", "means nothing without a vehicle")
        for field in ("capacity", "demand"):
            if not table.filled(row, shared) and table.number(row, field):
                table.fault(row, field, f"means nothing without a {shared}")
        if row not in awaited and not any(table.filled(row, field) for field in table.columns if field != "task"):
            table.fault(row, "task", stands_alone(name))


def _resource(table: Table, names: dict[int, str], name: str, rows: list[int], counted: bool) -> Resource:
    """If it is `counted`, the columns of capacity and demand are about it."""
    capacities, demands = (
        {row: amount for row in rows if counted and (amount := table.number(row, field)) is not None}
        for field in ("capacity", "demand")
    )
    first, capacity = next(iter(capacities.items()), (0, 1.0))
    for row in (row for row, other in capacities.items() if other != capacity):
        table.fault(row, "capacity", f"{name!r} has a capacity of {capacity:g} in row {first}")
    return Resource(name, capacity, [names[row] for row in rows], demands={names[row]: demands[row] for row in demands})
