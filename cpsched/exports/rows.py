"""The tables that drivers and the dock get. Times in them are still numbers."""

from typing import Any, NamedTuple

from cpsched.exports.view import Bar, View
from cpsched.formats.sheets.plans import DRIVER_COLUMNS

TIME_COLUMNS = ("Start", "End", "Earliest", "Latest")


class Sheet(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: list[list[Any]]


def sheets_of(view: View) -> list[Sheet]:
    """The main sheet comes first. The others may have no rows."""
    if view.plan is None:
        bars = [bar for bars in view.vehicles.values() for bar in bars]
        rows = [
            [b.vehicle, b.halt.task, b.start, b.end, b.earliest, b.latest, view.verdict.slack.get(b.halt.task)]
            for b in bars
        ]
        main = Sheet("Timetable", ("Vehicle", "Task", *TIME_COLUMNS, "Slack"), rows)
    else:
        main = _drivers(view)
    left_out = Sheet("Left out", ("Order", "Reason"), [*map(list, view.plan.left_out.items())] if view.plan else [])
    return [main, _doors(view), left_out]


def _drivers(view: View) -> Sheet:
    """One row for each order of a stop, so that the sheet can be filtered by order, and read back."""
    assert view.plan is not None
    general, whole = view.plan.kind != "crossdock", {route.vehicle for route in view.plan.routes if route.locked}
    locked = {(r.vehicle, stop.op, stop.request) for r in view.plan.routes for stop in r.stops if stop.locked}
    rows = []
    for bar in (bar for bars in view.vehicles.values() for bar in bars):
        halt, door, site = bar.halt, bar.stop and bar.stop.door, bar.stop and bar.stop.site
        for order in halt.orders or [None]:  # type: ignore[list-item]
            lock = (bar.vehicle, halt.op, order) in locked or (halt.op == "leave" and bar.vehicle in whole)
            times = bar.start, bar.end, bar.earliest, bar.latest
            rows.append(
                [
                    bar.vehicle,
                    halt.op,
                    order,
                    halt.place,
                    *times,
                    site if general else door,
                    round(halt.aboard, 6) + 0,
                    "yes" if lock else None,
                ]
            )
    return Sheet("Drivers", tuple("Site" if general and name == "Door" else name for name in DRIVER_COLUMNS), rows)


def _doors(view: View) -> Sheet:
    partners: dict[str, dict[str, None]] = {}
    for one, other in view.handovers:
        partners.setdefault(one.halt.task, {})[other.vehicle] = partners.setdefault(other.halt.task, {})[
            one.vehicle
        ] = None

    def row(bar: Bar) -> list[Any]:
        others = ", ".join(partners.get(bar.halt.task, ()))
        return [
            bar.stop and bar.stop.door,
            bar.start,
            bar.end,
            bar.vehicle,
            bar.halt.op,
            ", ".join(bar.halt.orders),
            others,
        ]

    rows = [row(bar) for bars in view.vehicles.values() for bar in bars if bar.halt.at_door]
    columns = ("Door", "Start", "End", "Vehicle", "Work", "Orders", "To or from vehicles")
    return Sheet("Doors", columns, sorted(rows, key=lambda row: (row[0] or 0, row[1] or 0)))
