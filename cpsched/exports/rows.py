"""The tables that drivers and the dock get. Times in them are still numbers."""

from collections import defaultdict
from typing import Any, NamedTuple

from cpsched.exports.view import Bar, TimedPart, View
from cpsched.formats.sheets.plans import driver_columns
from routing.kinds.table import KINDS
from routing.model.itinerary import Activity
from routing.model.plan import COUPLINGS, Stop
from routing.model.sheet import SheetRow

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
            [b.vehicle, b.activity.task, b.start, b.end, b.earliest, b.latest, view.verdict.slack.get(b.activity.task)]
            for b in bars
        ]
        main = Sheet("Timetable", ("Vehicle", "Task", *TIME_COLUMNS, "Slack"), rows)
    else:
        main = _drivers(view)
    left_out = Sheet("Left out", ("Order", "Reason"), [*map(list, view.plan.left_out.items())] if view.plan else [])
    return [
        main,
        _doors(view),
        left_out,
        *([_bodies(view)] if view.journeys else []),
        *([_days(view)] if view.usage else []),
    ]


def _drivers(view: View) -> Sheet:
    """One row for each order of a stop, so that the sheet can be filtered by order, and read back."""
    assert view.plan is not None
    own, routes = KINDS[view.plan.kind].sheet.columns, view.plan.routes
    whole, days = {route.vehicle for route in routes if route.locked}, {route.vehicle: route.day for route in routes}
    locked = {_key(r.vehicle, s.op, s.request, s) for r in routes for s in r.stops if s.locked}
    rows = []
    for bars in view.vehicles.values():
        activities = [bar.activity for bar in bars]
        for position, (bar, activity) in enumerate(zip(bars, activities, strict=True)):
            source = SheetRow(activity, bar.stop, days.get(bar.vehicle), activities, position)
            times = [None] * 4 if view.usage else [bar.start, bar.end, bar.earliest, bar.latest]
            cells = [activity.place, *times, *(cell(source) for cell in own.values()), round(activity.aboard, 6) + 0]
            for order in activity.orders or [None]:  # type: ignore[list-item]
                lock = _key(bar.vehicle, activity.op, order, activity) in locked
                lock |= bar.vehicle in whole and (activity.op == "leave" or bar.vehicle in view.journeys)
                rows.append([bar.vehicle, activity.op, order, *cells, "yes" if lock else None])
    return Sheet("Drivers", driver_columns(own), rows)


def _key(vehicle: str, op: str, order: str | None, stop: Stop | Activity) -> tuple[object, ...]:
    return (vehicle, op, stop.body, stop.stay or 1) if op in COUPLINGS else (vehicle, op, order)


def _bodies(view: View) -> Sheet:
    def orders(part: TimedPart, op: str) -> str | None:
        return (
            ", ".join(order for bar in part.services if bar.activity.op == op for order in bar.activity.orders) or None
        )

    rows = [
        [body, part.start, part.end, part.vessel, part.place, orders(part, "pickup"), orders(part, "deliver")]
        for body, parts in view.journeys.items()
        for part in parts
    ]
    return Sheet("Bodies", ("Body", "Start", "End", "Towed by", "Detached at", "Picks up", "Delivers"), rows)


def _days(view: View) -> Sheet:
    rows = [[day, *counts] for day, counts in enumerate(zip(*(one.counts for one in view.usage), strict=True), 1)]
    return Sheet("Days", ("Day", *(one.name for one in view.usage)), rows)


def _doors(view: View) -> Sheet:
    partners = defaultdict[str, list[str]](list)
    for one, other in view.handovers:
        partners[one.activity.task].append(other.vehicle)
        partners[other.activity.task].append(one.vehicle)

    def row(bar: Bar) -> list[Any]:
        orders, others = ", ".join(bar.activity.orders), ", ".join(dict.fromkeys(partners[bar.activity.task]))
        return [bar.stop and bar.stop.door, bar.start, bar.end, bar.vehicle, bar.activity.op, orders, others]

    rows = [row(bar) for bars in view.vehicles.values() for bar in bars if bar.activity.at_door]
    columns = ("Door", "Start", "End", "Vehicle", "Work", "Orders", "To or from vehicles")
    return Sheet("Doors", columns, sorted(rows, key=lambda row: (row[0] or 0, row[1] or 0)))
