"""A saved answer of OSRM's table service. It has no names, so its waypoints are checked against the places."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cpsched.errors import InputError, note
from cpsched.formats.faults import Faults
from cpsched.formats.jsonfile import parse
from cpsched.formats.outliers import kilometres
from cpsched.formats.sheets.matrices import Matrix
from cpsched.formats.text import read_text
from routing.model.network import Place

_NOISE = 10  # metres or seconds under zero, which OSRM gives between two points on one road segment
_SAME = 0.05  # km between two statements of one point
_ROUNDED = 0.25  # km between a place and the point that OSRM was asked for
_FAR_FROM_ROAD = 3.0  # km; the most that is believed of a waypoint that does not state its distance


class Waypoint(NamedTuple):
    lat: float  # where the point that was asked for met the road
    lon: float
    moved: float | None  # km from that point


def read_osrm(path: Path, places: Sequence[Place]) -> tuple[Matrix, Matrix | None]:
    """Minutes and, if the answer has them, kilometres."""
    data = parse(path, read_text(path))
    if data.get("code", "Ok") != "Ok" or "durations" not in data:
        raise InputError(f"{path}: is no answer of OSRM's table service with durations ({data.get('code')!s:.40})")
    times = _matrix(path, data, "durations", 60)
    distances = _matrix(path, data, "distances", 1000) if "distances" in data else None
    sources, destinations = (_waypoints(path, data, key) for key in ("sources", "destinations"))
    faults = Faults()
    for number, (one, other) in enumerate(zip(sources, destinations, strict=False)):
        if kilometres(one[:2], other[:2]) > _SAME:
            faults.add(f"{path}: destinations[{number}] is not sources[{number}]; ask OSRM for the whole table")
    if len(sources or destinations) == len(places):
        _check_order(path, "sources" if sources else "destinations", sources or destinations, places, faults)
    faults.raise_any()
    if data.get("fallback_speed_cells"):
        note(f"{path}: OSRM found no road for some pairs of places, and gives straight lines for them")
    return times, distances


def _matrix(path: Path, data: dict[str, Any], key: str, per_unit: float) -> Matrix:
    rows, faults = data[key], Faults()
    if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        raise InputError(f"{path}: {key} must have as many columns as rows; ask OSRM for all sources and destinations")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if not (value is None or (type(value) in (int, float) and value >= -_NOISE)):
                faults.add(f"{path}: {key}[{i}][{j}]: must be a number of 0 or more, or null, not {value!r:.40}")
    faults.raise_any()
    scaled = [[None if value is None else min(max(value, 0), 1e300) / per_unit for value in row] for row in rows]
    return Matrix(f"{path}: {key}", scaled)


def _waypoints(path: Path, data: dict[str, Any], key: str) -> list[Waypoint]:
    try:
        given = [point for point in data.get(key) or () if "location" in point]
        return [
            Waypoint(
                float(p["location"][1]), float(p["location"][0]), p["distance"] / 1000 if "distance" in p else None
            )
            for p in given
        ]
    except (TypeError, ValueError, LookupError, OverflowError):
        raise InputError(f"{path}: {key} must be waypoints, each with a location of longitude and latitude") from None


def _check_order(path: Path, key: str, waypoints: list[Waypoint], places: Sequence[Place], faults: Faults) -> None:
    """Each waypoint must lie at its stated distance from its own place, and fit no other place better."""
    points = np.array([(place.lat, place.lon) for place in places], dtype=float)
    for number, (place, waypoint) in enumerate(zip(places, waypoints, strict=True)):
        if place.lat is None:
            continue
        apart = kilometres(points, waypoint[:2])
        misfit = abs(apart - (waypoint.moved or 0.0))
        best = int(np.nanargmin(np.append(misfit, np.inf))) % len(places)
        another = misfit[best] < _SAME / 2 and misfit[number] > misfit[best] + _SAME
        if another or not misfit[number] <= (_FAR_FROM_ROAD if waypoint.moved is None else _ROUNDED):
            cause = (
                f"is {apart[number]:.{int(apart[number] < 10)}f} km from {place.id!r}"
                + f", and fits {places[best].id!r}" * int(another)
            )
            order = ", ".join(place.id for place in places[:4]) + ", ..." * (len(places) > 4)
            faults.add(f"{path}: {key}[{number}] {cause}; ask OSRM for the places in their order ({order})")
        elif (waypoint.moved or 0.0) > 1:
            note(f"{path}: the nearest road is {waypoint.moved:.1f} km from {place.id!r}, and that way is not counted")
