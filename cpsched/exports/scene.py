"""A view as data for the page's scripts.

Its things are what can be chosen, such as vehicles, doors and orders; each lists its bars. Things and bars refer to
each other by number, so no name is ever a key in the browser.
"""

from collections.abc import Iterator
from datetime import UTC
from math import isfinite
from typing import Any

from matplotlib.colors import to_hex

from cpsched.exports import calendar, charts, timelines
from cpsched.exports.bars import Bar, full_name
from cpsched.exports.drawing import BLAME, CHANGE, FAINT, INK, MUTED, clean, vehicle_colours
from cpsched.exports.rows import quantities_of, remarks_of
from cpsched.exports.totals import cells, headings, is_lone_task, totals_of
from cpsched.exports.view import View
from scheduling.model.clock import zero_of
from scheduling.model.words import number

Data = dict[str, Any]

_COLOURS = {"ops": timelines.COLOURS, "ink": INK, "muted": MUTED, "faint": FAINT, "blame": BLAME, "change": CHANGE}


class Scene:
    def __init__(self, view: View) -> None:
        self._view, self._bars, self.totals = view, view.bars, totals_of(view)
        self._numbers = {id(bar): position for position, bar in enumerate(self._bars)}
        self._booked = {id(bar) for bar in view.appointments}
        self._known: dict[tuple[str, str], int] = {}
        self._things: list[Data] = []

    def number(self, bar: Bar) -> int:
        return self._numbers[id(bar)]

    def thing(self, kind: str, name: str) -> int:
        if (kind, name) not in self._known:
            self._known[kind, name] = len(self._things)
            shown = full_name(name) if kind == "vehicle" else name
            self._things.append({"kind": kind, "name": clean(shown), "bars": [], "notes": []})
        return self._known[kind, name]

    def owner(self, bar: Bar) -> int:
        if id(bar) in self._booked:
            return self.thing("appointment", bar.vehicle)
        kind = "body" if bar.vehicle in self._view.journeys else "task" if is_lone_task(bar) else "vehicle"
        return self.thing(kind, bar.vehicle)

    def as_data(self) -> Data:
        view, pressed, zero = self._view, self._view.pressed, zero_of(self._view.verdict.clock)
        days = {route.vehicle: route.day for route in view.plan.routes} if view.plan else {}
        bars = [self._bar(bar, bar.activity.task in pressed, days.get(bar.vehicle)) for bar in self._bars]
        self._describe()
        return {
            "clock": view.verdict.clock and {"zero": zero and 1000 * zero.replace(tzinfo=UTC).timestamp()},
            "colours": _COLOURS,
            "now": view.now,
            "bars": bars,
            "transfers": [[self.number(one), self.number(other)] for one, other in view.handovers],
            "map": self._map(),
            "rows": {"vehicles": self._vehicles(), "lanes": self._lanes(), "bodies": list(self._bodies())},
            "things": self._things,
        }

    def _bar(self, bar: Bar, pressed: bool, day: int | None) -> Data:
        work, timed = bar.activity, not self._view.usage
        orders = [self.thing("task", work.task)] if work.op == "task" else [self.thing("order", o) for o in work.orders]
        owner, place = self.owner(bar), self.thing("place", work.place) if work.place else None
        body, on = (
            self.thing("body", work.body) if work.body else None,
            self.thing("day", f"day {day}") if day else None,
        )
        for thing in {owner, place, body, on, *orders}:
            if thing is not None:
                self._things[thing]["bars"].append(self.number(bar))
        times = {"start": _time(bar.start), "end": _time(bar.end), "drive": bar.drive and list(map(_time, bar.drive))}
        optional = {
            "place": place,
            "body": body,
            "deadline": bar.latest if pressed else None,
            "blamed": bar.blamed or None,
        }
        data = {"owner": owner, "op": work.op, "orders": orders, **optional, **(times if timed else {})}
        data["change"] = clean(self._view.changes[work.task]) if work.task in self._view.changes else None
        data["tip"] = clean(timelines.tip(bar, self._view)) if timed else None
        return {key: value for key, value in data.items() if value is not None}

    def _describe(self) -> None:
        view = self._view
        titles = headings(view, list(self.totals.values()))
        for vehicle, totals in self.totals.items():
            for title, cell in zip(titles, cells(view, totals), strict=True):
                self._note("vehicle", vehicle, title, cell)
        left_out = {**view.unserved, **(view.plan.left_out if view.plan else {})}
        for title, texts in (("Quantity", quantities_of(view)), ("Remarks", remarks_of(view)), ("Left out", left_out)):
            for order, text in texts.items():
                self._note("order", order or "", title, number(text) if isinstance(text, float) else text)

    def _note(self, kind: str, name: str, title: str, text: object) -> None:
        notes = self._things[self.thing(kind, name)]["notes"]
        notes += [[clean(title), clean(str(text))]] * (text is not None)

    def _map(self) -> Data | None:
        """A plan that goes by days shows one of them until something is chosen."""
        view, used = self._view, charts.places_in(self._view)
        points, frame = charts.points_of(view.network, used)
        if not points:
            return None
        for place in used:
            self._things[self.thing("place", place)]["point"] = points[place]
        usual = calendar.one_day(view)[1].vehicles if view.usage else view.vehicles
        routes = [
            {"thing": self.owner(view.vehicles[name][0]), "colour": colour, "usual": name in usual}
            for name, colour in self._colours().items()
        ]
        stretch = charts.stretch_of([points[place] for place in used], frame)
        return {"routes": routes, "stretch": stretch, "caption": charts.LAID_OUT * (frame is None)}

    def _colours(self) -> dict[str, str]:
        names = (name for name in self._view.vehicles if name not in self._view.journeys)
        return {name: to_hex(colour) for name, colour in vehicle_colours(names).items()}

    def _row(self, thing: int, bars: list[Bar]) -> Data:
        return {"thing": thing, "bars": list(map(self.number, bars)), "bands": []}

    def _vehicles(self) -> list[Data]:
        rows = self._view.vehicles.items()
        return [self._row(self.owner(bars[0]) if bars else self.thing("vehicle", name), bars) for name, bars in rows]

    def _lanes(self) -> list[Data]:
        rows = []
        for name, bars in self._view.lanes.items():
            is_door = self._view.dock and all(bar.activity.at_door for bar in bars)
            rows.append(row := self._row(self.thing("door" if is_door else "resource", name), bars))
            self._things[row["thing"]]["bars"] = row["bars"]
        for position, start, end in timelines.closed_periods(self._view):
            rows[position]["bands"].append({"start": _time(start), "end": _time(end), "text": "closed"})
        return rows

    def _bodies(self) -> Iterator[Data]:
        colours = self._colours()
        for body, parts in self._view.journeys.items():
            row = self._row(self.thing("body", body), [bar for part in parts for bar in part.services])
            for part in parts:
                look = {"text": clean(timelines.whereabouts(part)), "colour": colours.get(part.vessel or "", FAINT)}
                row["bands"].append({"start": _time(part.start), "end": _time(part.end), **look})
            yield row


def _time(time: float | None) -> float | None:
    return round(time, 3) if time is not None and isfinite(time) else None
