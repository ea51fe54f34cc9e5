"""An order sheet and its setup, as a cross-dock problem."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from cpsched.doors import parse_doors
from cpsched.errors import InputError
from cpsched.formats.faults import Faults
from cpsched.formats.rows import at
from cpsched.formats.sheets.grid import Grid
from cpsched.formats.sheets.places import AXES, Places
from cpsched.formats.sheets.roads import network_for
from cpsched.formats.sheets.setup import Setup
from cpsched.formats.sheets.table import Layout, Table, plain, table_in
from cpsched.formats.times import Moment, as_moment, clock_for, minutes
from routing.crossdock.problem import CrossDockProblem, Dock, Request
from routing.fleet import Fleet
from routing.visit import Visit
from scheduling.clock import zero_of

_ENDS = {"pickup": ("pick up", "collection", "supplier", "origin"), "delivery": ("deliver", "customer", "destination")}
_OF_AN_END = {
    "": ("place", "name", "location"),
    **AXES,
    "from": ("earliest", "open", "opens", "start", "after", "window start"),
    "until": ("latest", "close", "closes", "end", "by", "to", "before", "window end"),
    "service": ("service time", "service minutes", "minutes", "duration"),
}
_TOTALS = ("total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt", "totaal")
_LONGEST_IN_HOURS = 48
_EXCEL_DAYS = 36_526, 73_051  # the years 2000 to 2099


def _columns() -> dict[str, list[str]]:
    columns = {"id": ["order", "order id", "order no", "order number", "request"], "tags": ["tag"]}
    columns["load"] = ["pallets", "quantity", "qty", "demand"]
    for end, words in _ENDS.items():
        for part, others in _OF_AN_END.items():
            columns[f"{end} {part}".strip()] = [f"{word} {name}" for word in (end, *words) for name in (part, *others)]
    return columns


ORDERS = Layout(
    "orders",
    _columns(),
    [[end, f"{end} lat", f"{end} x"] for end in _ENDS],
    numbers=["load", *(f"{end} {part}" for end in _ENDS for part in (*AXES, "service"))],
    times=[f"{end} {part}" for end in _ENDS for part in ("from", "until")],
)


def read(source: Path, setup: Setup, sheets: list[Grid]) -> CrossDockProblem:
    """`source` is the file to blame for faults of the setup."""
    table, places, other_files = table_in(sheets, ORDERS, setup.files), Places(), replace(setup.files, sheet=None)
    table.require("id", "load")
    if setup.roads.places:
        places.add_file(Path(setup.roads.places), other_files)
    on_globe = table.has("pickup lat") or any("lat" in point for point in places.points.values())
    dock = places.add_spot(source, setup.dock, "dock", on_globe)
    depot = places.add_spot(source, setup.depot, "depot", on_globe) if setup.depot else None
    table.unique("id")
    requests = [request for row in table.rows if (request := _request(table, row, places))]
    _require_minutes(table)

    faults = Faults()
    with faults.collecting():
        table.faults.raise_any()
    with faults.collecting():
        network = network_for(source, setup.roads, places, other_files)
    with faults.collecting(), at(source, "fleet"):
        clock, shift = _shift(source, setup, table.clock)
        fleet = Fleet(
            setup.fleet.capacity, vehicles=setup.fleet.vehicles, fixed_cost=setup.fleet.fixed_cost, depot=depot, **shift
        )
    with faults.collecting(f"{source}: dock."):
        doors = parse_doors(setup.dock.doors)
    faults.raise_any()
    return CrossDockProblem(
        name=setup.name or Path(setup.orders).stem,
        clock=clock,
        fleet=fleet,
        dock=Dock(dock, doors=doors, unload=setup.dock.unload, reload=setup.dock.reload),
        requests=requests,
        network=network,
    )


def _request(table: Table, row: int, places: Places) -> Request | None:
    name, load = table.text(row, "id", required=True), table.number(row, "load", required=True)
    if name and plain(name) in _TOTALS:
        table.fault(row, "id", f"{name!r} looks like a row of totals, which is no order; delete the row")
        return None
    visits = []
    for end in _ENDS:
        window, service = table.window(row, f"{end} from", f"{end} until"), table.duration(row, f"{end} service")
        if any(table.filled(row, f"{end} {part}".strip()) for part in ("", *AXES)):
            place = places.add_row(table, row, end, f"{end} ", unnamed=f"{end} of {name}")
            with table.blaming(row):
                visits.append(Visit(place, service=service or 0.0, **window))
        else:
            table.fault(row, next(c for c in (end, f"{end} lat", f"{end} x") if table.has(c)), f"the {end} is missing")
    if name is None or load is None or len(visits) < 2:
        return None
    return Request(name, load, *visits, tags=table.names(row, "tags"))


def _require_minutes(table: Table) -> None:
    """Plain times are minutes, unless they are far more likely something else."""
    if not (times := table.plain_times()):
        return
    (*_, first), (row, column, last) = (pick(times, key=lambda cell: cell[2]) for pick in (min, max))
    if 0 < last <= _LONGEST_IN_HOURS:
        table.fault(
            row,
            column,
            f"times are minutes, but none is over {last:g}; if they are hours or parts of a day, write them as 08:30",
        )
    elif _EXCEL_DAYS[0] <= first and last < min(_EXCEL_DAYS[1], first + _LONGEST_IN_HOURS):
        table.fault(
            row, column, f"{last:g} looks like one of Excel's day numbers; give the cells a date and time format"
        )


def _shift(source: Path, setup: Setup, clock: str | None) -> tuple[str | None, dict[str, Any]]:
    """The problem's clock, and the fleet's hours on it."""
    try:
        moments: dict[str, Moment] = {}
        for key in (key for key in ("earliest", "latest") if getattr(setup.fleet, key) is not None):
            value = getattr(setup.fleet, key)
            moment = float(value) if type(value) in (int, float) else as_moment(value, setup.files.dates)
            if moment is None:
                raise ValueError(f'{key} must be a time such as "08:30", not {value!r:.40}')
            moments[key] = moment
        own = clock_for(moments.values())
        clock = clock if zero_of(clock) or own is None else own
        return clock, {key: minutes(moment, clock) for key, moment in moments.items()}
    except (ValueError, OverflowError) as error:
        raise InputError(f"{source}: fleet: {error}") from None
