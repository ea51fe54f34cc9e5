"""A schedule as a table: one task a row, and each vehicle's rows in the order of its route."""

import unicodedata
from collections import defaultdict

from cpsched.formats.sheets.table import Layout, Table
from scheduling.records import suggestion
from scheduling.schedule import Lag, Resource, Route, Rule, SameStart, Schedule, Task

SCHEDULE = Layout(
    "a schedule",
    {
        "task": ("task id", "activity"),
        "vehicle": ("truck", "route"),
        "duration": ("minutes",),
        "earliest": ("from", "earliest start"),
        "latest": ("until", "latest start"),
        "start": (),
        "travel": ("drive", "travel time"),
        "resource": ("uses",),
        "capacity": (),
        "demand": (),
        "after": ("waits for",),
        "together": ("same start",),
        "tags": ("tag",),
    },
    [["task"], ["vehicle", "duration", "earliest", "latest", "start"]],
    numbers=("duration", "travel", "capacity", "demand"),
    times=("earliest", "latest", "start"),
)


def read(table: Table) -> Schedule:
    table.unique("task")
    names = {row: name for row in table.rows if (name := table.text(row, "task", required=True))}
    tasks = []
    for row, name in names.items():
        window, duration = table.window(row, "earliest", "latest"), table.duration(row, "duration") or 0.0
        with table.blaming(row):
            tasks.append(Task(name, duration, start=table.time(row, "start"), tags=table.names(row, "tags"), **window))  # type: ignore[arg-type]
    routes = [
        Route(vehicle, [names[row] for row in rows], _travel(table, rows))
        for vehicle, rows in _groups(table, names, "vehicle").items()
    ]
    rules: list[Rule] = [_resource(table, names, *group) for group in _groups(table, names, "resource").items()]
    rules += [
        SameStart([names[r] for r in rows], name=group) for group, rows in _groups(table, names, "together").items()
    ]
    known = set(names.values())
    for row, name in names.items():
        whole = table.text(row, "after")
        for first in [whole] if whole in known else table.names(row, "after"):
            if first in known and first != name:
                rules.append(Lag(first, name, min=0, anchor="end", name=f"{name} after {first}"))
            else:
                table.fault(row, "after", f"there is no other task {first!r}{suggestion(str(first), known - {name})}")
        for column, needs in (("travel", "vehicle"), ("capacity", "resource"), ("demand", "resource")):
            if not table.filled(row, needs) and table.duration(row, column):
                table.fault(row, column, f"means nothing without a {needs}")
    awaited = {rule.first for rule in rules if isinstance(rule, Lag)}
    for row, name in names.items():
        if name not in awaited and not any(table.filled(row, column) for column in SCHEDULE.columns.keys() - {"task"}):
            table.fault(row, "task", f"{name!r} stands alone. Delete the row if it is a remark, or give a duration")
    table.faults.raise_any()
    return Schedule(tasks, routes, rules, clock=table.clock)


def _groups(table: Table, names: dict[int, str], column: str) -> dict[str, list[int]]:
    groups, spellings = defaultdict(list), dict[str, str]()
    for row in names:
        if group := table.text(row, column):
            groups[group].append(row)
            usual = spellings.setdefault(unicodedata.normalize("NFKC", group).casefold().strip(" ."), group)
            if usual != group:
                table.fault(
                    row, column, f"is {group!r} the {usual!r} of row {groups[usual][0]}? Spell them alike, or less so"
                )
    return groups


def _travel(table: Table, rows: list[int]) -> list[float]:
    """Each row has the drive that leads to it."""
    first, *drives = (table.duration(row, "travel") or 0.0 for row in rows)
    if first:
        table.fault(rows[0], "travel", "is the drive from the vehicle's task before, but this is its first")
    return drives


def _resource(table: Table, names: dict[int, str], name: str, rows: list[int]) -> Resource:
    capacities = {row: capacity for row in rows if (capacity := table.number(row, "capacity")) is not None}
    first, capacity = next(iter(capacities.items()), (0, 1.0))
    for row in (row for row, other in capacities.items() if other != capacity):
        table.fault(row, "capacity", f"{name!r} has a capacity of {capacity:g} in row {first}")
    demands = {names[row]: demand for row in rows if (demand := table.number(row, "demand")) is not None}
    return Resource(name, capacity, [names[row] for row in rows], demands=demands)
