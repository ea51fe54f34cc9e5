"""Warn of places that lie far from all others, which is most often a slip in their coordinates."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cpsched.errors import note
from routing.model.network import EARTH_RADIUS, Place

_TIMES_THE_SPREAD = 6
_NEAR = 50.0  # km
_MOST_NAMED = 5


def kilometres(one: ArrayLike, other: ArrayLike) -> Any:
    """Along great circles, between points or arrays of points that are given as latitude and longitude."""
    (lat, lon), (other_lat, other_lon) = np.radians(one).T, np.radians(other).T
    across = np.cos(lat) * np.cos(other_lat) * np.sin((lon - other_lon) / 2) ** 2
    haversine = np.sin((lat - other_lat) / 2) ** 2 + across
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def note_outliers(places: Sequence[Place], where: Callable[[str], str]) -> None:
    """`where` starts a message about a place. The spread is the radius that holds most of the places."""
    on_globe = any(place.lat is not None for place in places)
    named = {(p.lat, p.lon) if on_globe else (p.x, p.y): p.id for p in reversed(places)}
    named = {point: name for point, name in reversed(named.items()) if None not in point}
    if len(named) < 3:
        return
    points, apart = np.array(list(named), dtype=float), kilometres if on_globe else _on_plane
    centre = np.median(points, axis=0)
    radii = apart(points, centre)
    reach = max(_TIMES_THE_SPREAD * np.sort(radii)[len(radii) * 2 // 3 - (len(radii) == 3)], _NEAR * on_globe)
    usual = points[radii <= reach]
    far = [(name, point) for name, point, radius in zip(named.values(), points, radii, strict=True) if radius > reach]
    for name, point in far[:_MOST_NAMED]:
        gap = apart(usual, point).min()
        if gap > reach / 2:
            hint = _slip(point, lambda other: apart(other, centre) <= reach) if on_globe else ""
            note(f"{where(name)} lies {gap:,.0f}{' km' * on_globe} from the other places{hint}")
    if len(far) > _MOST_NAMED:
        note(f"{where(far[_MOST_NAMED][0])} is far from the other places too, one of {len(far)} in all")


def _on_plane(one: Any, other: Any) -> Any:
    return np.hypot(*(one - other).T)


def _slip(point: Any, is_near: Callable[[Any], bool]) -> str:
    if is_near(point[::-1]):
        return "; are latitude and longitude swapped, here or in the others?"
    if any(is_near(point * signs) for signs in ((1, -1), (-1, 1), (-1, -1))):
        return "; is a minus sign lost, or one too many?"
    return "; are its coordinates right?"
