"""The fields of the sheets that list vehicles, doors and appointments, and a row of each as a setup would have it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cpsched.formats.sheets.columns import line_to_paste
from cpsched.formats.sheets.grid import Grid
from cpsched.formats.sheets.header import header_in
from cpsched.formats.sheets.layout import NUMBERS, Field, Layout, numbered, phrases, window_fields, words
from cpsched.formats.sheets.measures import Amounts, limited_measure
from cpsched.formats.sheets.table import Table
from cpsched.formats.sheets.unread import DOOR_WORDS
from cpsched.formats.units import MINUTES_IN
from scheduling.model.clock import time_of_day

_NAMED = ("", "id", "name", "no", "nr", "number")
_VEHICLE, _MOST, _PER = ("vehicle", "truck", "lorry", "van"), ("max", "maximum"), ("cost per", "cost", "price per")
_FROM, _UNTIL = ("from", "earliest", "start", "opens"), ("until", "latest", "to", "end", "closes")
_SKILLS = Field("text", ("skill", "equipment", "features"))
_DIRECTION = ("op", "ops", "operation", "operations", "direction", "use", "in out")

VEHICLES = Layout(
    "vehicles",
    {
        "name": Field("text", ("id", *phrases(_VEHICLE, _NAMED)), ("registration", "reg", "plate")),
        "type": Field("text", phrases(_VEHICLE, ["type"])),
        "count": Field("text", ("how many", "available", "quantity", "qty", "vehicles", "trucks"), ("number",)),
        "capacity": Field("load"),
        "skills": _SKILLS,
        "start": Field("text", ("depot", "base", "home", "start depot", "start place", "starts at")),
        "end": Field("text", ("end depot", "end place", "ends at")),
        **window_fields(
            "shift",
            ("shift", "hours", "working hours"),
            ("from", "earliest", "start time", "available from", *phrases(["shift"], _FROM)),
            ("until", "latest", "to", "end time", "available until", "back by", *phrases(["shift"], _UNTIL)),
        ),
        "max duration": Field("duration", phrases(_MOST, ("duration", "shift", "duty", "shift length", "time"))),
        "max distance": Field("number", ("range", *phrases(_MOST, ("distance", "km")))),
        "max stops": Field("number", ("maximum stops",)),
        "fixed cost": Field("number", ("day rate", *phrases(_PER, ("day", "vehicle")))),
        "distance cost": Field("number", phrases(_PER, ("km", "distance"))),
        "time cost": Field("number", phrases(_PER, ("min", "minute"))),
        "cost per hour": Field("number", ("hourly cost", "hourly rate", *phrases(_PER, ("h", "hr", "hour")))),
        "speed factor": Field("number"),
        "profile": Field("text", ("road profile", "roads")),
        **numbered({"break": Field("duration", ("break duration", "break length"))}),
        **numbered(window_fields("break", (), phrases(["break"], _FROM[:3]), phrases(["break"], _UNTIL[:3]))),
        "rest after": Field("duration", phrases(_MOST, ("driving", "driving time"))),
        "rest": Field("duration", ("rest duration", "rest length")),
        "open": Field("text", ("open route",)),
        "always drives": Field(),
        "restock": Field("text", ("restock at",)),
        "max restocks": Field("number"),
    },
    [["name", "type"]],
)
DOORS = Layout(
    "doors",
    {
        "name": Field("text", ("id", *phrases((*DOOR_WORDS, "dock door"), _NAMED))),
        "ops": Field("text", _DIRECTION),
        "skills": Field("text", (*_SKILLS.headings, "door skills", "type", "door type")),
        **numbered(
            window_fields(
                "open", ("hours", "opening hours"), ("open", *_FROM), ("close", *phrases(("", "open"), _UNTIL))
            )
        ),
        "changeover": Field("duration", ("changeover time",)),
    },
    [["name"]],
)
APPOINTMENTS = Layout(
    "appointments",
    {
        "name": Field("text", ("id", "appointment id", "appointment name"), ("carrier", "haulier", "truck")),
        "op": Field("text", (*_DIRECTION, "type")),
        "duration": Field("duration", ("minutes", "mins", "length", "door time")),
        **window_fields(
            "start",
            ("start", "start time", "window", "time", "slot", "arrival", "appointment", "appointment time"),
            ("from", "earliest", "earliest start"),
            ("until", "latest", "latest start"),
        ),
        "date": Field("date", fallbacks=("day",)),
        "door": Field("text", phrases((*DOOR_WORDS, "dock door"), _NAMED)),
        "door skills": Field("text", ("door skill", "door type", "skills")),
        "requests": Field("text", ("orders", "order", "order no", "order ids")),
    },
    [["name"]],
)

_TEXTS = ("count", "skills", "start", "end", "profile", "restock", "ops", "op", "door", "door skills", "requests")


def with_capacities(sheets: Sequence[Grid], chosen: Mapping[str, str]) -> Layout:
    """The layout of vehicles, with a field for each measure that the header limits."""
    fields, header = dict(VEHICLES.fields), header_in(sheets, VEHICLES, chosen)
    for column in header.columns if header else ():
        heading = column.chosen or column.heading
        if (not column.match or column.match.field == "capacity") and (measure := limited_measure(heading)):
            known = fields.get(f"capacity {measure}", Field())
            fields[f"capacity {measure}"] = Field("load", [*known.headings, heading])
    return replace(VEHICLES, fields=fields)


def vehicles_in(table: Table) -> dict[int, dict[str, Any]]:
    """By row. A type beside a name is a skill, by which orders can ask for it."""
    limited = {field: field.removeprefix("capacity ") for field in table.columns if field.startswith("capacity ")}
    amounts = {measure: Amounts(table, field, measure) for field, measure in limited.items()}
    entries = {row: _entry(table, row) for row in table.rows}
    for row, entry in entries.items():
        kind = table.text(row, "type")
        entry["skills"] = [*table.names(row, "skills"), *[kind] * (kind not in (None, entry["id"]))] or None
        capacity = {measure: amount for measure in amounts if (amount := amounts[measure].get(row)) is not None}
        if capacity and table.filled(row, "capacity"):
            table.fault(row, "capacity", "needs its measure in the heading, as the other capacities have")
        entry["capacity"] = capacity or table.number(row, "capacity")
        entry |= {
            _key(field): table.flag(row, field) for field in ("open", "always drives") if table.filled(row, field)
        }
        entry["earliest"], entry["latest"] = _times(table, row, "shift")
        pauses = ((table.durations.get(row, f"break{n}"), _times(table, row, "break", n)) for n in NUMBERS)
        breaks = [_filled({"duration": length, "earliest": ends[0], "latest": ends[1]}) for length, ends in pauses]
        rest = {"after": table.durations.get(row, "rest after"), "duration": table.durations.get(row, "rest")}
        entry |= {"breaks": list(filter(None, breaks)) or None, "rest": _filled(rest) or None}
        _mind_headings(table, row, entry)
    return {row: _filled(entry) for row, entry in entries.items()}


def doors_in(table: Table) -> dict[int, dict[str, Any]]:
    hours = {row: [_times(table, row, "open", number) for number in NUMBERS] for row in table.rows}
    hours = {row: [period for period in periods if period != (None, None)] for row, periods in hours.items()}
    return {row: _filled(_entry(table, row) | {"open": hours[row] or None}) for row in table.rows}


def appointments_in(table: Table) -> dict[int, dict[str, Any]]:
    return {row: _filled(_entry(table, row) | {"window": _times(table, row, "start")}) for row in table.rows}


def _entry(table: Table, row: int) -> dict[str, Any]:
    """The fields that are one key each."""
    entry: dict[str, Any] = {"id": table.text(row, "name") or table.text(row, "type")}
    for field in table.columns:
        if table.layout.fields[field].kind == "number":
            entry[_key(field)] = table.number(row, field)
        elif field in ("max duration", "changeover", "duration"):
            entry[_key(field)] = table.durations.get(row, field)
        elif field in _TEXTS and table.cell(row, field) != "-":
            entry[_key(field)] = table.text(row, field)
    return entry


def _mind_headings(table: Table, row: int, entry: dict[str, Any]) -> None:
    """Some of a vehicle's headings can mean two things."""
    for field, other in (("start", "shift from"), ("end", "shift until")):
        if time_of_day(entry.get(field) or "") is not None:
            table.fault(row, field, f"is a place, not a time. For a time, {line_to_paste(table.columns[field], other)}")
    for field in filter(table.has, ("time cost", "max distance", "distance cost")):
        column = table.columns[field]
        said = words(column.heading) if not column.chosen else []
        if field == "time cost" and any(MINUTES_IN.get(word) == 60 for word in said):
            entry.setdefault("cost_per_hour", entry.pop("time_cost"))
        elif not {"mi", "mile", "miles"}.isdisjoint(said):
            cure = f"If the roads are in miles too, {line_to_paste(column, field)}"
            table.faults.add(f"{table.source}, {column.label}: is in miles, which are not converted. {cure}")


def _times(table: Table, row: int, name: str, number: str = "") -> tuple[Any, Any]:
    return table.times.moment(row, f"{name} from{number}"), table.times.moment(row, f"{name} until{number}")


def _key(field: str) -> str:
    return field.replace(" ", "_")


def _filled(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value is not None}
