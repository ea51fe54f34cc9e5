"""A plan as GeoJSON: a straight line for each vehicle, and a point for each stop and each appointment."""

from pathlib import Path
from typing import Any

from cpsched.exports.bars import Bar
from cpsched.exports.view import View
from cpsched.formats.native import layout
from routing.model.network import on_globe
from scheduling.model.clock import tell


def as_geojson(path: Path, view: View) -> dict[Path, bytes]:
    assert view.network is not None
    globe, clock = on_globe(view.network), view.verdict.clock
    points = {place.id: [place.lon, place.lat] if globe else [place.x, place.y] for place in view.network.places}

    def feature(shape: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
        return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}

    def time(value: float | None) -> str | float | None:
        return tell(value, clock) if clock and value is not None else value

    def times(bar: Bar) -> dict[str, Any]:
        return {"start": time(bar.start), "end": time(bar.end)}

    def work(bar: Bar) -> dict[str, Any]:
        activity, body = bar.activity, {"body": bar.activity.body} if view.journeys else {}
        where = {"place": activity.place, "door": view.door_of(bar)}
        return {"op": activity.op, "orders": list(activity.orders), **where, **body, **times(bar)}

    features = []
    for vehicle, bars in view.vehicles.items():
        placed = [(bar, points[bar.activity.place]) for bar in bars if bar.activity.place]
        if vehicle not in view.journeys:
            breaks = {"breaks": pauses} if (pauses := [times(b) for b in bars if b.activity.op == "break"]) else {}
            features.append(feature("LineString", [point for _, point in placed], vehicle=vehicle, **breaks))
        for number, (bar, point) in enumerate(placed):
            features.append(feature("Point", point, vehicle=vehicle, stop=number, **work(bar)))
    for bar in view.appointments:
        features.append(feature("Point", points[bar.activity.place or ""], appointment=bar.vehicle, **work(bar)))
    text = layout({"type": "FeatureCollection", "features": features}) + "\n"
    return {path: text.encode("utf-8", "backslashreplace")}
