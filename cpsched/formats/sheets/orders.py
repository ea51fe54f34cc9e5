"""An order sheet and its setup, as a cross-dock problem."""

from dataclasses import replace
from pathlib import Path

from cpsched.doors import parse_doors
from cpsched.formats.faults import Faults
from cpsched.formats.rows import at
from cpsched.formats.sheets.cells import TOTALS
from cpsched.formats.sheets.grid import Grid
from cpsched.formats.sheets.layout import Field, Layout, plain
from cpsched.formats.sheets.midnight import is_next_day
from cpsched.formats.sheets.places import AXES, Places
from cpsched.formats.sheets.roads import network_for
from cpsched.formats.sheets.setup import Setup
from cpsched.formats.sheets.shift import Shift, read_shift
from cpsched.formats.sheets.table import Table, table_in
from routing.kinds.crossdock.dock import Dock
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.model.fleet import Fleet
from routing.model.visit import Visit
from scheduling.model.clock import DAY

_ENDS = {
    "pickup": ("pick up", "collection", "collect", "supplier", "origin"),
    "delivery": ("deliver", "drop", "dropoff", "customer", "destination"),
}
_OF_AN_END = {
    "": Field("text", ("place", "name", "location")),
    **{axis: Field("number", headings) for axis, headings in AXES.items()},
    "from": Field("time", ("earliest", "open", "opens", "start", "after", "ready", "window start", "window from")),
    "until": Field(
        "time", ("latest", "close", "closes", "end", "by", "to", "before", "due", "deadline", "window end", "window to")
    ),
    "window": Field("window", ("time window", "slot", "time slot", "time", "hours", "opening hours", "appointment")),
    "date": Field("date", ("day",)),
    "service": Field("duration", ("service time", "minutes", "duration", "dwell", "dwell time")),
}
_UNPREFIXED = {  # headings that name no end, but are plainly about one
    "pickup": ("ship from",),
    "delivery": ("ship to",),
    "pickup from": ("ready", "ready at", "ready from", "ready time"),
    "delivery date": ("due date",),
    "delivery until": ("deadline", "due", "due by", "due time"),
}


def _fields() -> dict[str, Field]:
    fields = {
        "id": Field(
            "text",
            ("order", "order id", "order no", "order nr", "order number", "order ref", "request"),
            ("reference", "ref", "order reference", "shipment", "shipment id", "consignment", "job", "job no", "po"),
        ),
        "load": Field("load", ("pallets", "demand", "no of pallets", "pallet count"), ("quantity", "qty")),
        "tags": Field("text", ("tag",)),
        "date": Field("date", fallbacks=("day",)),
    }
    for end, verbs in _ENDS.items():
        for part, field in _OF_AN_END.items():
            name, pairs = f"{end} {part}".strip(), [(v, h) for v in (end, *verbs) for h in (part, *field.headings)]
            headings = [f"{verb} {heading}" for verb, heading in pairs]
            if field.kind == "time":
                headings += [f"{verb} {heading} time" for verb, heading in pairs]
                headings += [f"{h} {v}{time}" for v, h in pairs for time in ("", " time") if h not in ("from", "to")]
            ends = (f"{end} from", f"{end} until") if part in ("from", "window") else None
            fields[name] = Field(field.kind, headings, _UNPREFIXED.get(name, ()), ends, (f"{end} date", "date"))
    return fields


ORDERS = Layout("orders", _fields(), [[end, f"{end} lat", f"{end} x"] for end in _ENDS])


def read(source: Path, setup: Setup, sheets: list[Grid]) -> CrossDockProblem:
    """`source` is the file to blame for faults of the setup."""
    table, places = table_in(sheets, ORDERS, setup.reading, main=True), Places()
    other_files = setup.reading._replace(dialect=replace(setup.files, sheet=None))
    table.require("id", "load")
    if setup.roads.places:
        places.add_file(Path(setup.roads.places), other_files)
    on_globe = table.has("pickup lat") or any("lat" in point for point in places.points.values())
    dock = places.add_spot(source, setup.dock, "dock", on_globe)
    depot = places.add_spot(source, setup.depot, "depot", on_globe) if setup.depot else None

    faults, shift = Faults(), Shift(table.times.clock)
    with faults.collecting():
        shift = read_shift(source, setup, table.times.clock)
    with faults.collecting():
        requests = _Requests(table, places, shift).read()
    with faults.collecting():
        network = network_for(source, setup.roads, places, other_files.dialect)
    with faults.collecting(), at(source, "fleet"):
        fleet = Fleet(
            setup.fleet.capacity,
            vehicles=setup.fleet.vehicles,
            fixed_cost=setup.fleet.fixed_cost,
            depot=depot,
            earliest=shift.earliest,
            latest=shift.latest,
        )
    with faults.collecting(f"{source}: dock."):
        doors = parse_doors(setup.dock.doors)
    faults.raise_any()
    return CrossDockProblem(
        name=setup.name or Path(setup.orders).stem,
        clock=shift.clock,
        fleet=fleet,
        dock=Dock(dock, doors=doors, unload=setup.dock.unload, reload=setup.dock.reload),
        requests=requests,
        network=network,
    )


class _Requests:
    def __init__(self, table: Table, places: Places, shift: Shift) -> None:
        self._table, self._places, self._shift = table, places, shift
        self._after_midnight: dict[int, None] = {}  # rows

    def read(self) -> list[Request]:
        table = self._table
        table.unique("id")
        requests = [request for row in table.rows if (request := self._request(row))]
        table.times.require_minutes(may_be_hours=True)
        if table.times.clock:
            table.durations.require_minutes(whole_hours=False)
        table.finish()
        table.note(self._after_midnight, "a window in the small hours is taken to be on the next day")
        return requests

    def _request(self, row: int) -> Request | None:
        table = self._table
        name, load = table.text(row, "id", required=True), table.number(row, "load", required=True)
        if name and plain(name).removeprefix("grand") in TOTALS:
            table.fault(row, "id", f"{name!r} looks like a row of totals, which is no order; delete the row")
            return None
        pickup = self._visit(row, "pickup", name, self._shift.earliest)
        delivery = self._visit(row, "delivery", name, max(self._shift.earliest, pickup.earliest if pickup else 0.0))
        if name is None or load is None or pickup is None or delivery is None:
            return None
        return Request(name, load, pickup, delivery, tags=table.names(row, "tags"))

    def _visit(self, row: int, end: str, name: str | None, begins: float) -> Visit | None:
        """Work on it `begins` no sooner than this."""
        table, (earliest, latest) = self._table, self._window(row, end, begins)
        if not any(table.filled(row, f"{end} {part}".strip()) for part in ("", *AXES)):
            table.fault(row, next(c for c in (end, f"{end} lat", f"{end} x") if table.has(c)), f"the {end} is missing")
            return None
        place = self._places.add_row(table, row, end, f"{end} ", unnamed=f"{end} of {name}")
        with table.blaming(row):
            service = table.durations.get(row, f"{end} service") or 0.0
            return Visit(place, service=service, earliest=earliest or 0.0, latest=latest)
        return None

    def _window(self, row: int, end: str, begins: float) -> tuple[float | None, float | None]:
        """A date of its own bounds it to that day. Without one, it may be on the morning after a night's start."""
        times, fields = self._table.times, (f"{end} from", f"{end} until")
        (opens, closes), day = times.span(row, *fields), times.day(row, fields[0])
        if opens is None and closes == (day or 0.0) and times.is_time_of_day(row, fields[1]):
            closes = (day or 0.0) + DAY  # until 00:00 is until midnight
        if day is not None and (day > 0 or self._table.filled(row, f"{end} date")):
            opens = day if opens is None else opens
            return opens, max(day + DAY, opens) if closes is None else closes
        given = [field for field in fields if times.get(row, field) is not None]
        undated = given and all(times.is_time_of_day(row, field) for field in given)
        if undated and is_next_day(opens, closes, begins, self._shift.latest):
            self._after_midnight[row] = None
            return None if opens is None else opens + DAY, None if closes is None else closes + DAY
        return opens, closes
