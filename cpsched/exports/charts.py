"""The route map, and cost against time and against doors."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from cpsched.exports.drawing import BLAME, INK, MUTED, PALETTE, Tooltips, label, vehicle_colours, vehicle_label
from cpsched.exports.timelines import COLOURS
from cpsched.exports.view import View
from routing.model.network import Network, Roads, on_globe

Point = tuple[float, float]

LAID_OUT = "No coordinates were given, so places are laid out by their distances."

_MOST_NAMED = 30  # places
_MOST_LAID_OUT = 1500  # places, where a map has to be made from distances
_MAP_SIZE = np.array([480, 310])  # points, about
_MARKS = {"pickup": "^", "deliver": "o", "visit": "D"}


def points_of(network: Network | None, used: Sequence[str]) -> tuple[dict[str, Point], str | None]:
    """Where to draw each place, and what the axes are: "globe", "plane", or None for a layout from distances."""
    if network is None or not used:
        return {}, None
    if on_globe(network):
        return {place.id: (place.lon or 0.0, place.lat or 0.0) for place in network.places}, "globe"
    if all(place.x is not None and place.y is not None for place in network.places):
        return {place.id: (place.x or 0.0, place.y or 0.0) for place in network.places}, "plane"
    if not 1 < len(used) <= _MOST_LAID_OUT:
        return {}, None
    apart = Roads(network).matrices(list(used))[0]
    apart = np.minimum(apart, apart.T)
    usual = np.quantile(apart[np.isfinite(apart)], 0.9)
    squares = np.minimum(apart, 2 * usual) ** 2  # classical scaling, with missing roads taken for long ones
    values, vectors = np.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2)
    layout = vectors[:, [-1, -2]] * np.sqrt(np.abs(values[[-1, -2]]))
    return dict(zip(used, map(tuple, layout.tolist()), strict=True)), None


def places_in(view: View) -> list[str]:
    places = (bar.activity.place for bars in view.vehicles.values() for bar in bars)
    return list(dict.fromkeys(filter(None, places)))


def stretch_of(points: Sequence[Point], frame: str | None) -> float:
    """Of the vertical axis."""
    latitude = float(np.mean([y for _, y in points]))
    return 1 / max(0.05, math.cos(math.radians(latitude))) if frame == "globe" else 1.0


def draw_map(view: View, axes: Axes, tips: Tooltips) -> None:
    used = places_in(view)
    points, frame = points_of(view.network, used)
    stretch = stretch_of([points[place] for place in used], frame)
    width = 1.4 if len(view.vehicles) <= 20 else 0.8 if len(view.vehicles) <= 100 else 0.3
    lines, names, work, blamed = [], [], defaultdict[tuple[str, str], list[str]](list), set[str]()
    for vehicle, bars in view.vehicles.items():
        if vehicle not in view.journeys:
            lines.append([points[bar.activity.place] for bar in bars if bar.activity.place])
            names.append(vehicle)
        for bar in bars:
            if place := bar.activity.place:
                work[bar.activity.op if bar.activity.op in _MARKS else "hub", place] += bar.activity.orders
                blamed |= {place} if bar.blamed else set()
    colours = list(vehicle_colours(names).values())
    routes = LineCollection(lines, colors=colours, linewidths=width, alpha=0.85, zorder=1)
    routes.set_urls([tips.link(vehicle_label(name)) for name in names])
    axes.add_collection(routes)

    hauls = {(a.activity.place or "", b.activity.place or "") for a, b in view.handovers if a.activity.departure}
    ways = [[points[place] for place in haul] for haul in sorted({tuple(sorted(haul)) for haul in hauls})]
    hauled = axes.add_collection(LineCollection(ways, colors=INK, linestyles="--", linewidths=1.2, label="long haul"))
    legend: list[Any] = [hauled] * bool(ways)
    hub = "start or coupling" if view.journeys else "dock, depot or transfer point"
    for op, marker in (*_MARKS.items(), ("hub", "s")):
        if there := {place: orders for (kind, place), orders in work.items() if kind == op}:
            name, size = (hub, 60) if op == "hub" else (op, 26 * width)
            x, y = zip(*(points[place] for place in there), strict=True)
            dots = axes.scatter(x, y, s=size, marker=marker, color=COLOURS.get(op, INK), label=name)
            dots.set(edgecolor="white", linewidth=0.5, zorder=2.8 if op == "hub" and view.journeys else 3)
            texts = (place + f": {op} {', '.join(orders)}" * (op != "hub") for place, orders in there.items())
            dots.set_urls([tips.link(text) for text in texts])
            legend.append(dots)
    if blamed:
        x, y = zip(*(points[place] for place in sorted(blamed)), strict=True)
        rings = axes.scatter(x, y, s=190, facecolors="none", edgecolors=BLAME, linewidths=1.8, zorder=4)
        rings.set_label("at fault")
        legend.append(rings)
    if len(used) <= _MOST_NAMED:
        _name_places(axes, {place: points[place] for place in used}, stretch)
    if len(names) <= len(PALETTE):
        legend += [Line2D([], [], color=c, label=vehicle_label(name)) for name, c in zip(names, colours, strict=True)]
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1, 1))
    axes.set_aspect(stretch, adjustable="datalim")
    axes.margins(0.08)
    if frame == "globe":
        axes.set(xlabel="longitude", ylabel="latitude")
    elif frame is None:
        axes.set(xticks=[], yticks=[], xlabel=LAID_OUT)


def _name_places(axes: Axes, points: Mapping[str, Point], stretch: float) -> None:
    """Each name goes to the corner of its place where it covers the least, judged by rough sizes in points."""
    spots = np.array(list(points.values())) * (1, stretch)
    spots *= min(_MAP_SIZE / np.maximum(np.ptp(spots, axis=0), 1e-9))
    taken = [(x - 10, x + 10, y - 10, y + 10) for x, y in spots]

    def covered(box: tuple[float, ...]) -> float:
        return sum(
            max(0, min(box[1], b[1]) - max(box[0], b[0])) * max(0, min(box[3], b[3]) - max(box[2], b[2])) for b in taken
        )

    for (place, point), (x, y) in zip(points.items(), spots, strict=True):
        width = 4.2 * len(label(place))
        corners = [(dx, dy) for dy in (4, -11, 13, -20) for dx in (5, -5 - width, -width / 2)]
        dx, dy = min(
            corners, key=lambda c: covered((x + c[0], x + c[0] + width, y + c[1], y + c[1] + 8)) + 5 * abs(c[1] + 3.5)
        )
        taken.append((x + dx, x + dx + width, y + dy, y + dy + 8))
        pointer = {"arrowstyle": "-", "color": MUTED, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3}
        backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
        look: dict[str, Any] = {"fontsize": 7, "bbox": backing, "arrowprops": pointer if abs(dy) > 11 else None}
        axes.annotate(label(place), point, (dx, dy), textcoords="offset points", zorder=2.5, **look)


def draw_history(axes: Axes, history: Sequence[tuple[float, float]]) -> None:
    axes.step(*zip(*history, strict=True), where="post", color=COLOURS["pickup"], marker="o", markersize=3)
    axes.annotate(f"{history[-1][1]:.2f}", history[-1], (0, 7), textcoords="offset points", ha="right")
    axes.set(xlabel="seconds of search", ylabel="cost of the best verified plan", xlim=(0, None))
    axes.grid(axis="y")


def draw_sweep(axes: Axes, costs: Mapping[str, float | None], what: str) -> None:
    axes.plot([math.nan if cost is None else cost for cost in costs.values()], color=COLOURS["pickup"], marker="o")
    for position, cost in enumerate(costs.values()):
        if cost is None:
            axes.text(position, 0.03, "no plan", transform=axes.get_xaxis_transform(), ha="center", color=MUTED)
        elif len(costs) <= 14:
            axes.annotate(f"{cost:.2f}", (position, cost), (4, 6), textcoords="offset points", fontsize=8)
    axes.set_xticks(range(len(costs)), list(costs))
    axes.set(xlabel=what, ylabel="cost", xlim=(-0.4, len(costs) - 0.4))
    axes.margins(y=0.15)
    axes.grid(axis="y")
