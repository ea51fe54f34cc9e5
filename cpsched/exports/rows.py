"""The tables that drivers and the dock get. Times in them are still numbers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from cpsched.exports.bars import Bar
from cpsched.exports.view import TimedPart, View
from cpsched.formats.sheets.plans import APPOINTMENT, QUANTITY, REMARKS, driver_columns
from routing.kinds.table import KINDS
from routing.model.itinerary import Activity
from routing.model.load import Load, Measures, quantity
from routing.model.plan import COUPLINGS, Stop
from routing.model.sheet import SheetRow

TIME_COLUMNS = ("Start", "End", "Earliest", "Latest")
LIST_COLUMNS = ("Orders", "To or from vehicles", "Picks up", "Delivers")  # names, with commas between them


class Sheet(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: list[list[Any]]
    bars: Sequence[Bar] = ()  # that the rows are about, one each


def sheets_of(view: View) -> list[Sheet]:
    """The main sheet comes first. The others may have no rows."""
    if view.plan is None:
        bars = [bar for bars in view.vehicles.values() for bar in bars]
        rows = [
            [b.vehicle, b.activity.task, b.start, b.end, b.earliest, b.latest, view.verdict.slack.get(b.activity.task)]
            for b in bars
        ]
        main = Sheet("Timetable", ("Vehicle", "Task", *TIME_COLUMNS, "Slack"), rows, bars)
    else:
        main = _drivers(view)
    reasons = {**view.plan.left_out, **view.unserved} if view.plan else {}
    left_out = Sheet("Left out", ("Order", "Reason"), [*map(list, reasons.items())])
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
    layout, routes = KINDS[view.plan.kind].sheet, view.plan.routes
    whole, days = {route.vehicle for route in routes if route.locked}, {route.vehicle: route.day for route in routes}
    locked = {_key(r.vehicle, s.op, s.request, s) for r in routes for s in r.stops if s.locked}
    own, remarks = {**layout.columns, **layout.optional_columns}, remarks_of(view)
    measures = Measures(order.load for order in layout.orders(view.problem)).names
    columns, rows = (*driver_columns(own, measures), REMARKS), list[list[Any]]()
    quantities, about = quantities_of(view), list[Bar]()
    for bars in view.vehicles.values():
        activities = [bar.activity for bar in bars]
        for position, (bar, activity) in enumerate(zip(bars, activities, strict=True)):
            source = SheetRow(activity, bar.stop, days.get(bar.vehicle), activities, position, view.door_of(bar))
            times = [None] * 4 if view.usage else [bar.start, bar.end, bar.earliest, bar.latest]
            cells = [activity.place, *times, *(cell(source) for cell in own.values())]
            for order in activity.orders or [None]:  # type: ignore[list-item]
                lock = _key(bar.vehicle, activity.op, order, activity) in locked
                lock |= bar.vehicle in whole and (activity.op == "leave" or bar.vehicle in view.journeys)
                remark = remarks.get(order) if activity.op in ("pickup", "deliver") else None
                loads = [quantities.get(order), *_aboard(activity, measures)]
                rows.append([bar.vehicle, activity.op, order, *cells, *loads, "yes" if lock else None, remark])
                about.append(bar)
    rows += [list(map(_appointment(view, bar).get, columns)) for bar in view.appointments]
    sheet = Sheet("Drivers", columns, rows, [*about, *view.appointments])
    return _without_empty(sheet, [*layout.optional_columns, QUANTITY, REMARKS])


def quantities_of(view: View) -> dict[str, float | str | None]:
    """By order: a number, or a text such as "3 pallets, 900 kg"."""

    def told(load: Load) -> float | str | None:
        if isinstance(load, Mapping):
            return ", ".join(quantity(amount, measure) for measure, amount in load.items() if amount) or None
        return load or None

    if view.plan is None:
        return {}
    kind = KINDS[view.plan.kind]
    loads = {order.id: order.load for order in kind.sheet.orders(view.problem)} or kind.quantities(view.problem)
    return {order: told(load) for order, load in loads.items()}


def _aboard(activity: Activity, measures: Sequence[str]) -> list[float | None]:
    if activity.op == "break":
        return [None] * len(measures)
    return [round(amount, 6) + 0 for amount in activity.amounts or [activity.aboard] * len(measures)]


def _appointment(view: View, bar: Bar) -> dict[str, Any]:
    """Only what a plan decides about it can be edited here. Its end and its orders are on the sheet of the doors."""
    times = {"Start": bar.start, "Earliest": bar.earliest, "Latest": bar.latest}
    return {"Vehicle": bar.vehicle, "Operation": APPOINTMENT, "Door": view.door_of(bar), **times}


def remarks_of(view: View) -> dict[str | None, str]:
    """By order, each on one line."""
    orders = KINDS[view.plan.kind].sheet.orders(view.problem) if view.plan else ()
    return {order.id: " ".join(order.remarks.split()) for order in orders if order.remarks.strip()}


def _without_empty(sheet: Sheet, optional: Sequence[str]) -> Sheet:
    kept = [at for at, title in enumerate(sheet.columns) if title not in optional or any(r[at] for r in sheet.rows)]
    columns, rows = tuple(sheet.columns[at] for at in kept), [[row[at] for at in kept] for row in sheet.rows]
    return sheet._replace(columns=columns, rows=rows)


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
    """Other carriers' drivers get no sheet, so the remarks on their orders are here."""
    partners, remarks = defaultdict[str, list[str]](list), remarks_of(view)
    for one, other in view.handovers:
        partners[one.activity.task].append(other.vehicle)
        partners[other.activity.task].append(one.vehicle)

    def row(bar: Bar, booked: bool) -> list[Any]:
        orders, others = ", ".join(bar.activity.orders), ", ".join(dict.fromkeys(partners[bar.activity.task]))
        said = [f"{order}: {remarks[order]}" for order in bar.activity.orders if order in remarks and booked]
        work = bar.activity.op + f" ({APPOINTMENT})" * booked
        return [view.door_of(bar), bar.start, bar.end, bar.vehicle, work, orders, others, "; ".join(said) or None]

    uses = sorted((bar for bar in view.bars if bar.activity.at_door), key=lambda bar: (bar.door or 0, bar.start or 0))
    columns = ("Door", "Start", "End", "Vehicle", "Work", "Orders", "To or from vehicles", REMARKS)
    rows = [row(bar, bar in view.appointments) for bar in uses]
    return _without_empty(Sheet("Doors", columns, rows, uses), [REMARKS])
