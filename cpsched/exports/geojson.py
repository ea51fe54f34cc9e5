"""A plan as GeoJSON: a line for each vehicle and a point for each stop. Lines are straight, not the roads."""

from pathlib import Path
from typing import Any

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

    features = []
    for vehicle, bars in view.vehicles.items():
        placed = [(bar, points[bar.activity.place]) for bar in bars if bar.activity.place]
        if vehicle not in view.journeys:
            features.append(feature("LineString", [point for _, point in placed], vehicle=vehicle))
        for number, (bar, point) in enumerate(placed):
            work = {
                "op": bar.activity.op,
                "orders": list(bar.activity.orders),
                "place": bar.activity.place,
                "door": bar.stop and bar.stop.door,
                **({"body": bar.activity.body} if view.journeys else {}),
            }
            times = {"start": time(bar.start), "end": time(bar.end)}
            features.append(feature("Point", point, vehicle=vehicle, stop=number, **work, **times))
    text = layout({"type": "FeatureCollection", "features": features}) + "\n"
    return {path: text.encode("utf-8", "backslashreplace")}
