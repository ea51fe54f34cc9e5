"""The tables of the page. Each row says what it is about, so that a script can highlight it."""

from collections.abc import Iterator
from itertools import groupby

from cpsched.exports import markup
from cpsched.exports.bars import full_name
from cpsched.exports.markup import Markup, tag
from cpsched.exports.rows import Sheet, sheets_of
from cpsched.exports.scene import Scene
from cpsched.exports.tables import formatted
from cpsched.exports.totals import cells, headings, summed
from cpsched.exports.view import View
from cpsched.formats.sheets.plans import APPOINTMENT

_TITLES = {"Drivers": "Driver sheets", "Doors": "Door timetable", "Bodies": "Journeys of the bodies"}


def totals(view: View, scene: Scene) -> Markup | None:
    if not (own := list(scene.totals.values())):
        return None
    whole = summed(own)
    used = [0, *(column for column, value in enumerate(whole, start=1) if value is not None)]
    titles = ["Vehicle", *headings(view, own)]
    named = [*((full_name(vehicle), one) for vehicle, one in scene.totals.items()), (f"All {len(own)}", whole)]
    rows = [[name, *cells(view, one)] for name, one in named]
    marks = ({"data_thing": str(scene.owner(view.vehicles[vehicle][0]))} for vehicle in scene.totals)
    rest = 0.0 if whole.cost is None else (view.verdict.cost or 0.0) - whole.cost
    shared = f"Another {rest:.2f} of the cost belongs to none of these, such as penalties, fares or facilities."
    table = markup.table([titles[i] for i in used], ([row[i] for i in used] for row in rows), marks)
    return tag(
        "section", tag("h2", "Totals by vehicle"), table, tag("p", shared) if rest > 0.005 else None, id="totals"
    )


def sheets(view: View, scene: Scene) -> Iterator[Markup]:
    for sheet in (sheet for sheet in sheets_of(view) if sheet.title not in ("Left out", "Days")):
        if parts := list(_folded(sheet, view, scene)):
            yield tag("section", tag("h2", _TITLES.get(sheet.title, sheet.title)), tag("div", *parts, class_="sheet"))


def _folded(sheet: Sheet, view: View, scene: Scene) -> Iterator[Markup]:
    """By the first column: each vehicle, and each door."""
    pairs = zip(formatted(sheet, view.verdict.clock), _marks(sheet, scene), strict=True)
    rows = [(row, mark) for row, mark in pairs if sheet.title != "Drivers" or row[1] != APPOINTMENT]
    used = [index for index in range(1, len(sheet.columns)) if any(row[index] is not None for row, _ in rows)]
    for name, group in groupby(rows, key=lambda pair: pair[0][0]):
        own, marks = zip(*group, strict=True)
        table = markup.table([sheet.columns[i] for i in used], ([row[i] for i in used] for row in own), marks)
        yield tag("details", tag("summary", f"{sheet.columns[0]} {name}" if str(name).isdecimal() else name), table)


def _marks(sheet: Sheet, scene: Scene) -> Iterator[dict[str, str]]:
    if sheet.title == "Bodies":
        yield from ({"data_thing": str(scene.thing("body", row[0]))} for row in sheet.rows)
        return
    for row, bar in zip(sheet.rows, sheet.bars, strict=True):
        order = row[2] if sheet.title == "Drivers" else None
        yield {"data_bar": str(scene.number(bar))} | ({"data_order": str(scene.thing("order", order))} if order else {})
