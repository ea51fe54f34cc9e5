"""Give each field its column, and account for every other column: it is noted, or it stops the run."""

import json
import shlex
from collections.abc import Callable, Collection, Sequence
from typing import Any

from cpsched.errors import note
from cpsched.formats.sheets.grid import letters
from cpsched.formats.sheets.header import IGNORE, Column
from cpsched.formats.sheets.layout import REMARKS, Layout, plain, words
from cpsched.formats.sheets.unread import may_be_misspelled, suspicion
from cpsched.formats.units import MINUTES_IN
from scheduling.model.records import suggestion

_MOST_NAMED = 20
_UNLISTED = (" x", " y", " 2", " 3")  # endings of the fields that no message proposes
_ZONES = ("utc", "gmt", "z", "bst", "cet", "cest", "eet", "est", "edt", "cst", "cdt", "mst", "pst", "pdt", "local")
_NO_UNIT = (
    "hh mm ss hhmm hmm 24h 24hr 24 clock time date dd yy yyyy mmm am pm iso in decimal optional required planned plan "
    "scheduled booked estimated approx deg degrees dec wgs84 wgs 84"
)


def line_to_paste(column: Column, field: str) -> str:
    """How the user gives a column its field, in a setup and on the command line."""
    entry, flag = f'{json.dumps(column.name, ensure_ascii=False)} = "{field}"', shlex.quote(f"{column.name}={field}")
    return f"give --column {flag}, or put under [columns] in the setup: {entry}"


def unit_of(column: Column) -> float | None:
    """The minutes in one unit of a column of times or durations, if its heading says."""
    said = words(column.match.unit) if column.match else []
    if len(said) > 1 and said[-1] == "mm":  # as in "h:mm"
        return None
    return next((MINUTES_IN[word] for word in said if word in MINUTES_IN), None)


def is_headed_hhmm(column: Column) -> bool:
    return column.match is not None and plain(column.match.unit) in ("hhmm", "hmm")


def assign(
    source: str, row: int, columns: Sequence[Column], cells: Callable[[Column], list[Any]], layout: Layout
) -> tuple[dict[str, Column], list[Column], list[str]]:
    """The column of each field, the columns of remarks, and the faults of the header, which is in `row`."""
    where, found, faults = f"{source}, row {row}", dict[str, Column](), []
    remarks = [column for column in columns if column.match and column.match.field == REMARKS]
    matched = {column: column.match for column in columns if column.match and column not in remarks}
    for column in sorted(matched, key=lambda c: (matched[c].rank, plain(c.heading) != plain(matched[c].field))):
        field, _, rank = matched[column]
        first = found.setdefault(field, column)
        if first is column and (cause := _unit_fault(column, layout, columns)):
            faults.append(f"{where}, {column.label}: {cause}. To say what it is, {line_to_paste(column, field)}")
        if first is not column and not rank and (cells(first) != cells(column) or first.match != column.match):
            faults.append(f"{where}: {_given_twice(field, first, column)}")
    names = set(map(str, cells(found["task"]))) if "task" in found else set()
    absent = [field for field in layout.fields if field not in found and field[-2:] not in _UNLISTED]
    unread = [column for column in columns if column not in found.values()]
    causes = {c: cause for c in unread if (cause := _unread_fault(c, cells(c), layout, names, absent))}
    faults += [f"{where}, {column.label}: {cause}" for column, cause in causes.items()]
    if absent and any(not column.chosen for column in causes):
        faults.append(f"{where}: in place of {IGNORE!r}, a column can be given a field: {', '.join(absent)}")
    passed = [c for c in unread if c not in causes and c not in remarks and (c.heading or any(cells(c)))]
    _note(f"{source}: these columns are ignored, as asked", [column for column in passed if column.chosen])
    _note(f"{source}: these columns are not read", [column for column in passed if not column.chosen])
    return found, remarks, faults


def _given_twice(field: str, first: Column, second: Column) -> str:
    spare = first if second.chosen else second
    if plain(first.heading) == plain(second.heading):
        spare = spare._replace(heading="")  # so that it goes by its letter
    both = " and ".join(map(letters, sorted((first.position, second.position))))
    return f"columns {both} are both {field!r}. To leave one out, {line_to_paste(spare, IGNORE)}"


def _note(text: str, columns: list[Column]) -> None:
    if columns:
        more = f" and {len(columns) - _MOST_NAMED} more" * (len(columns) > _MOST_NAMED)
        note(f"{text}: {', '.join(repr(column.name[:40]) for column in columns[:_MOST_NAMED])}{more}")


def _unit_fault(column: Column, layout: Layout, others: Collection[Column]) -> str | None:
    """Brackets in the heading of a time, a duration or a coordinate may change what it means."""
    assert column.match is not None
    unit, field = column.match.unit, column.match.field
    said, kind = set(words(unit)), layout.fields[field].kind
    if kind in ("text", "load") or (kind == "number" and field[-3:] not in ("lat", "lon")):
        return None
    zones = {word for other in others if other.match for word in words(other.match.unit) if word in _ZONES}
    if said & zones and len(zones) > 1:
        return f"is in another time zone ({unit}) than other columns; write each time with its offset"
    known = {*_NO_UNIT.split(), *_ZONES, *(MINUTES_IN if kind != "number" else ())}
    if said - known or plain(unit) == "mmss":
        return f"cpsched does not know what {unit!r} means here"
    return None


def _unread_fault(
    column: Column, cells: list[Any], layout: Layout, names: Collection[str], absent: Sequence[str]
) -> str | None:
    if column.chosen and not column.match:
        if plain(column.chosen) == IGNORE:
            return None
        hint = suggestion(column.chosen, [*layout.fields, IGNORE]) or f"; the fields are {', '.join(layout.fields)}"
        return f"is given the field {column.chosen!r}, which is none of {layout.what}{hint}"
    if column.match and column.match.field == REMARKS and not column.chosen:
        column = column._replace(match=None)  # its cells may still be something else
    if column.match and not (column.match.rank and layout.fields[column.match.field].kind in ("time", "duration")):
        return None  # it repeats another column, or it is a label beside a better one
    if not any(cell is not None for cell in cells):
        return None
    if may_be_misspelled(column.heading) and (hint := suggestion(" ".join(words(column.heading)), absent)):
        field = hint.split("'")[1]
        return f"is not read{hint} If so, {line_to_paste(column, field)}"
    incomplete = any(group <= set(absent) for group in ({"door", "resource"}, {"start", "earliest", "window"}))
    if meaning := suspicion(column.heading, cells, layout, names, incomplete):
        cause = f"is not read, and may hold {meaning}. {layout.cures.get(meaning, '')}".strip()
        return f"{cause} If it can be left out, {line_to_paste(column, IGNORE)}"
    return None
