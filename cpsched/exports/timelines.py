"""Timelines of vehicles, and of doors and other resources."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from cpsched.exports import drawing
from cpsched.exports.bars import Bar, full_name
from cpsched.exports.dock import closed_hours
from cpsched.exports.drawing import (
    BLAME,
    CHANGE,
    FAINT,
    INK,
    MUTED,
    WIDTH,
    Tooltips,
    label,
    vehicle_colours,
    vehicle_label,
)
from cpsched.exports.lanes import door_lane
from cpsched.exports.view import TimedPart, View
from routing.kinds.crossdock.dock import named_doors
from scheduling.model.clock import DAY, as_datetime, tell, telling_time
from scheduling.model.words import listed, moment

COLOURS = {
    "pickup": "#2f7ed8",
    "unload": "#f2a33a",
    "reload": "#9467bd",
    "deliver": "#2ca06c",
    "visit": "#1aa3b0",
    "restock": "#8c6d4f",
    "detach": "#f2a33a",
    "attach": "#9467bd",
    "break": "#52606d",
    "task": "#6fa8dc",
}

_DRIVE = "#c3cad3"
_BOOKED: dict[str, Any] = {"facecolor": "none", "edgecolor": INK, "linewidth": 1.2, "zorder": 3}
_CLOSED: dict[str, Any] = {"facecolor": FAINT, "edgecolor": _DRIVE, "hatch": "////", "linewidth": 0, "zorder": 1}
_BAND = 0.32  # of a row, on each side of its middle
_ROW, _TALLEST = 0.26, 16.0  # inches
_TICKS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY)  # minutes
_MOST_JOURNEYS = 36  # with room for names
_MOST_TRANSFERS = 20  # more lines would bury the bars
_LETTERS_ACROSS = 16 * WIDTH


def height_for(rows: Mapping[str, object], stretch: float = 1.0) -> float:
    return 1.0 + min(stretch * _ROW * len(rows), _TALLEST)


def has_times(rows: Mapping[str, Sequence[Bar]]) -> bool:
    return any(bar.start is not None for bars in rows.values() for bar in bars)


def draw_vehicles(view: View, axes: Axes, tips: Tooltips) -> None:
    drives = [
        [(bar.drive[0], row), (bar.drive[1], row)]
        for row, bars in enumerate(view.vehicles.values())
        for bar in bars
        if bar.drive
    ]
    axes.add_collection(LineCollection(drives, colors=_DRIVE, linewidths=min(3.0, 200 / len(view.vehicles)), zorder=1))
    extra = [Line2D([], [], color=_DRIVE, linewidth=3, label="drive")] * bool(drives)
    _draw(axes, view, view.vehicles, tips, extra, by_vehicle=False)


def draw_lanes(view: View, axes: Axes, tips: Tooltips) -> None:
    rows: dict[str, int] = {}
    for row, bars in enumerate(view.lanes.values()):
        rows = {bar.activity.task: row for bar in bars} | rows
    few = handovers if len(handovers := view.handovers) <= _MOST_TRANSFERS else []
    arcs = [_arc((a.end or 0, rows[a.activity.task]), (b.start or 0, rows[b.activity.task])) for a, b in few]
    axes.add_collection(LineCollection(arcs, colors=INK, linewidths=0.7, alpha=0.7, zorder=4))
    legend = [Line2D([], [], color=INK, linewidth=0.7, label="transfer")] * bool(arcs)
    booked = [
        _box(bar.start, bar.end, rows[bar.activity.task] - _BAND, rows[bar.activity.task] + _BAND)
        for bar in view.appointments
        if bar.start is not None and bar.end is not None and not bar.blamed
    ]
    closed = list(closed_periods(view))
    keys: list[Line2D | Patch] = [*legend, *[Patch(label="appointment", **_BOOKED)] * bool(booked)]
    keys += [Patch(label="closed", **_CLOSED)] * bool(closed)
    _draw(axes, view, view.lanes, tips, keys, by_vehicle=True)
    first, last = axes.get_xlim()
    shades = [
        _box(max(a, first), min(b, last), row - 0.44, row + 0.44) for row, a, b in closed if a < last and b > first
    ]
    for boxes, look in ((shades, _CLOSED), (booked, _BOOKED)):
        if boxes:
            axes.add_collection(PolyCollection(boxes, **look), autolim=False)


def closed_periods(view: View) -> Iterator[tuple[int, float, float]]:
    """Each period in which a door is closed, with its row."""
    if view.dock:
        for number, door in enumerate(named_doors(view.dock), start=1):
            row = list(view.lanes).index(door_lane(view.dock, number))
            yield from ((row, *period) for period in closed_hours(door))


def draw_journeys(view: View, axes: Axes, tips: Tooltips) -> None:
    """Each body as a band in the colours of the vessels that tow it, with its services below."""
    colours = vehicle_colours(name for name in view.vehicles if name not in view.journeys)
    parts = [(row, body, part) for row, (body, own) in enumerate(view.journeys.items()) for part in own]
    first, last = min(part.start for *_, part in parts), max(part.end for *_, part in parts)
    bands = PolyCollection(
        [_box(part.start, part.end, row - 0.44, row + 0.06) for row, _, part in parts],
        facecolors=[colours.get(part.vessel or "", FAINT) for *_, part in parts],
        alpha=0.55,
        edgecolors="white",
        linewidths=0.8,
    )
    bands.set_urls([tips.link(f"{body}: {whereabouts(part)}") for _, body, part in parts])
    axes.add_collection(bands)
    for row, _, part in parts if len(view.journeys) <= _MOST_JOURNEYS else ():
        text = label(part.vessel or f"at {part.place}")
        if len(text) + 2 <= (part.end - part.start) / ((last - first) or 1.0) * _LETTERS_ACROSS * 0.9:
            drawing.write_centred(axes, (part.start + part.end) / 2, row - 0.17, text)
    rows = {body: [bar for part in own for bar in part.services] for body, own in view.journeys.items()}
    legend = [Line2D([], [], color=FAINT, linewidth=7, label="detached")]
    _draw(axes, view, rows, tips, legend, by_vehicle=False, band=(0.1, 0.38), extent=(first, last))


def whereabouts(part: TimedPart) -> str:
    return f"with {part.vessel}" if part.vessel else f"detached at {part.place}"


def _box(start: float, end: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(start, top), (end, top), (end, bottom), (start, bottom)]


def _arc(begins: tuple[float, int], ends: tuple[float, int]) -> list[tuple[float, float]]:
    """Bent, so that a transfer within one lane does not hide behind its bars."""
    bend = 0.48 if begins[1] == ends[1] else 0.0
    shares = [(1 - math.cos(math.pi * step / 24)) / 2 for step in range(24)]
    (x, y), (to_x, to_y) = begins, ends
    return [(x + t * (to_x - x), y + t * (to_y - y) - bend * math.sin(math.pi * t) ** 0.5) for t in shares] + [ends]


def _draw(
    axes: Axes,
    view: View,
    rows: Mapping[str, Sequence[Bar]],
    tips: Tooltips,
    legend: Sequence[Line2D | Patch],
    by_vehicle: bool,
    band: tuple[float, float] = (-_BAND, _BAND),
    extent: Sequence[float] = (),
) -> None:
    timed = [
        (row, bar, bar.start, bar.end)
        for row, bars in enumerate(rows.values())
        for bar in bars
        if bar.start is not None and bar.end is not None
    ]
    pressed = view.pressed
    missed = [(bar.latest, row) for row, bar, *_ in timed if bar.activity.task in pressed and bar.latest is not None]
    times = [time for _, _, start, end in timed for time in (start, end)] + [time for time, _ in missed] + [*extent]
    times += [] if view.now is None else [view.now]
    first, span = min(times), (max(times) - min(times)) or 1.0
    shown = [
        (row, bar, start, max(end, start + span / 250))
        for row, bar, start, end in timed
        if bar.activity.op in COLOURS or bar.blamed or bar.activity.task in view.changes
    ]
    boxes = PolyCollection(
        [_box(start, end, row + band[0], row + band[1]) for row, _, start, end in shown],
        facecolors=[COLOURS.get(bar.activity.op, MUTED) for _, bar, *_ in shown],
        edgecolors=[BLAME if bar.blamed else "white" for _, bar, *_ in shown],
        linewidths=[2.0 if bar.blamed else 0.4 * (len(rows) < 80) for _, bar, *_ in shown],
        zorder=2,
    )
    boxes.set_urls([tips.link(tip(bar, view)) for _, bar, *_ in shown])
    axes.add_collection(boxes)
    roomy = _ROW * len(rows) <= _TALLEST
    for row, bar, start, end in shown if roomy else ():
        op, name = bar.activity.op, bar.vehicle if by_vehicle else ", ".join(bar.activity.orders)
        text = label(bar.activity.task if op == "task" else name)
        if len(text) + 1 <= (end - start) / span * _LETTERS_ACROSS * 0.9:
            colour = "white" if op in ("pickup", "reload", "deliver") else INK
            drawing.write_centred(axes, (start + end) / 2, row + sum(band) / 2, text, color=colour, zorder=5)

    ops = {bar.activity.op for _, bar, *_ in shown}
    keys = [*(Patch(color=colour, label=op) for op, colour in COLOURS.items() if op in ops), *legend]
    if any(bar.blamed for _, bar, *_ in shown):
        keys.append(Patch(facecolor="white", edgecolor=BLAME, linewidth=2, label="at fault"))
    if missed:
        [marks] = axes.plot(*zip(*missed, strict=True), linestyle="", color=BLAME, label="latest start", zorder=6)
        marks.set(marker="v", markersize=8, markeredgecolor="white")
        keys.append(marks)
    changed = [
        ((start + end) / 2, row + band[0]) for row, bar, start, end in shown if bar.activity.task in view.changes
    ]
    drawing.legend_above(axes, [*keys, *_mark_replanning(axes, view.now, changed)])
    every = math.ceil(_ROW * 0.6 * len(rows) / _TALLEST)
    axes.set_yticks(range(0, len(rows), every), [vehicle_label(name) for name in list(rows)[::every]])
    axes.set(xlim=(first - span / 60, first + span * 61 / 60), ylim=(len(rows) - 0.4, -0.7))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    _clock_axis(axes, span, view.verdict.clock)


def _mark_replanning(axes: Axes, now: float | None, changed: Sequence[tuple[float, float]]) -> Iterator[Line2D]:
    if changed:
        look: dict[str, Any] = {"marker": "D", "markersize": 5, "markeredgecolor": "white", "linestyle": ""}
        yield from axes.plot(*zip(*changed, strict=True), color=CHANGE, label="changed", zorder=6, **look)
    if now is not None:
        yield axes.axvline(now, color=CHANGE, linestyle="--", linewidth=1.2, label="now", zorder=6)


def _clock_axis(axes: Axes, span: float, clock: str | None) -> None:
    def tick(time: float, _: object) -> str:
        dated = as_datetime(time, clock)
        return dated.strftime("%H:%M\n%d %b") if dated else tell(time, clock or "")

    if clock:
        step = next((t for t in _TICKS if span / t <= 14), DAY * math.ceil(span / DAY / 10))
        axes.xaxis.set_major_locator(MultipleLocator(step))
        axes.xaxis.set_major_formatter(FuncFormatter(tick))


def tip(bar: Bar, view: View) -> str:
    activity = bar.activity
    what = " in ".join(filter(None, [listed(activity.orders), activity.body]))
    where = f" at {activity.place}" * bool(activity.place)
    work = activity.task if activity.op == "task" else f"{activity.op} {what}".strip() + where
    change = f"; {view.changes[activity.task]}" if activity.task in view.changes else ""
    with telling_time(view.verdict.clock):
        window = f", to start by {moment(bar.latest)}" if bar.latest is not None else ""
        return f"{full_name(bar.vehicle)}: {work}, {moment(bar.start or 0)} to {moment(bar.end or 0)}{window}{change}"
