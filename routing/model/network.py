"""Places, and the distances and travel times between them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field
from functools import cached_property, reduce
from itertools import pairwise
from math import hypot, inf
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from scheduling.model.records import LARGEST, Amount, Id, Many, Number, Positive, record, require_unique, suggestion

Matrix = NDArray[np.float64]
Rounding = Literal["none", "nearest", "down", "up", "dimacs"]
D = TypeVar("D", float, Matrix)

EARTH_RADIUS = 6371.0088  # km, the mean
_LAST_TIME = LARGEST / 2
_ROOM_FOR_RULES = 10_000  # units of time that users' lags may add to a day
_NOISE = 1e-9  # a distance that is whole but for float error must not round to its neighbour


def _huge_as_none(row: Any) -> Any:
    if isinstance(row, np.ndarray):
        row = row.tolist()
    if not isinstance(row, list | tuple):
        return row
    return [None if isinstance(value, float | int) and value > LARGEST else value for value in row]


if TYPE_CHECKING:
    Row = Sequence[float | None]
else:
    Row = Annotated[Many[Amount | None], BeforeValidator(_huge_as_none)]


@record
class Place:
    """A named point: `x` and `y` on a plane, or `lat` and `lon` in degrees. With a matrix, it needs neither."""

    id: Id
    x: Number | None = None
    y: Number | None = None
    _: KW_ONLY
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None

    def __post_init__(self) -> None:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("give both lat and lon, or neither")


@record
class RoadProfile:
    """The roads of some vehicles, with fields as in `Network`.

    What it does not give is the network's. But with `distances`, a `speed` or a `detour` of its own, it does not
    take the network's `times`; and with a `detour`, not its `distances` either.
    """

    _: KW_ONLY
    distances: Many[Row] | None = None
    times: Many[Row] | None = None
    speed: Positive | None = None
    detour: Annotated[Positive, Field(le=100)] | None = None


@record
class Network:
    """Where vehicles drive.

    Parameters
    ----------
    places
        Every place that the problem names.
    distances
        ``distances[i][j]`` is the cost of driving from ``places[i]`` to ``places[j]``. It may be
        asymmetric and may break the triangle inequality. None, infinity and anything over 1e15 mean that
        there is no road. Staying at a place costs nothing and takes no time, whatever the diagonals say.
        Default: straight lines, or kilometres along great circles, times `detour`.
    times
        Travel times, in the same layout. Default: distance divided by `speed`.
    speed
        Units of distance per unit of time.
    detour
        How much longer roads are than straight lines, as a factor.
    rounding
        Of each distance, before a time is derived from it: ``"none"``; to a whole number, ``"nearest"``,
        ``"down"`` or ``"up"``; or ``"dimacs"``, down to one decimal.
    profiles
        By name, other roads between the same places, for the vehicles that have that `profile`.
    """

    places: Many[Place]
    _: KW_ONLY
    distances: Many[Row] | None = None
    times: Many[Row] | None = None
    speed: Positive = 1.0
    detour: Annotated[Positive, Field(le=100)] = 1.0
    rounding: Rounding = "none"
    profiles: Mapping[Id, RoadProfile] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        require_unique("place", (place.id for place in self.places))
        size = len(self.places)
        owners = {"": self, **{f"profile {name!r}: ": profile for name, profile in self.profiles.items()}}
        matrices = {label + key: vars(own)[key] for label, own in owners.items() for key in ("distances", "times")}
        for name, matrix in matrices.items():
            if matrix is not None and len(matrix) != size:
                raise ValueError(f"{name} has {len(matrix)} rows for {size} places")
            for place, row in zip(self.places, matrix or (), strict=False):
                if len(row) != size:
                    raise ValueError(f"the {name} row of {place.id!r} has {len(row)} values for {size} places")
        by_lines = any(_resolved(self, profile).distances is None for profile in (None, *self.profiles))
        for place in self.places if by_lines and not on_globe(self) else ():
            if place.x is None or place.y is None:
                others_on_globe = self.places[0].lat is not None and place.lat is None
                needs = "lat and lon, like the others" if others_on_globe else "x and y"
                raise ValueError(f"place {place.id!r} needs {needs}, as there is no distance matrix")


@record
class ZonedNetwork(Network):
    """A network in which no road leads from one zone to another."""

    _: KW_ONLY
    zones: Many[str]  # by place


def on_globe(network: "Network | _Driven") -> bool:
    return bool(network.places) and all(place.lat is not None for place in network.places)


class _Driven(NamedTuple):
    """A network as one profile has it."""

    places: Sequence[Place]
    distances: Sequence[Row] | None
    times: Sequence[Row] | None
    speed: float
    detour: float
    rounding: Rounding


def _resolved(network: Network, name: str | None) -> _Driven:
    if name is None:
        return _Driven(*(vars(network)[key] for key in _Driven._fields))
    own = network.profiles[name]
    distances = own.distances or (None if own.detour else network.distances)
    times = own.times or (None if own.distances or own.speed or own.detour else network.times)
    speed, detour = own.speed or network.speed, own.detour or network.detour
    return _Driven(network.places, distances, times, speed, detour, network.rounding)


class Roads:
    """A network's distances and times, looked up by place id. Where there is no road, both are infinite."""

    def __init__(
        self, network: Network, rate: float = 1.0, *, profile: str | None = None, speed_factor: float = 1.0
    ) -> None:
        """Distances are multiplied by `rate` before they are rounded, and times are divided by `speed_factor`."""
        self._network, self._rate, self._speed_factor = _resolved(network, profile), rate, speed_factor
        self._zones = np.array(network.zones) if isinstance(network, ZonedNetwork) else None
        self._index = {place.id: index for index, place in enumerate(network.places)}

    def require(self, place: str, owner: str) -> None:
        if place not in self._index:
            raise ValueError(f"{owner} is at unknown place {place!r}{suggestion(place, self._index)}")

    def distance(self, origin: str, destination: str) -> float:
        network, i, j = self._network, self._index[origin], self._index[destination]
        if i == j:
            return 0.0
        if network.times is not None and network.times[i][j] is None:
            return inf
        if self._zones is not None and self._zones[i] != self._zones[j]:
            return inf
        if network.distances is not None:
            return inf if (distance := network.distances[i][j]) is None else float(self._rounded(distance))
        apart = hypot(*(self._points[i] - self._points[j]).tolist())
        return float(self._rounded(self._along(apart)))

    def time(self, origin: str, destination: str) -> float:
        distance, times = self.distance(origin, destination), self._network.times
        if times is None or distance == inf or origin == destination:
            return distance / self._network.speed / self._speed_factor
        return (times[self._index[origin]][self._index[destination]] or 0.0) / self._speed_factor

    def gaps(self, path: Sequence[str]) -> list[tuple[str, str]]:
        """The steps of a path that have no road or, if the whole takes too long to be timed, its longest."""
        times = {step: self.time(*step) for step in pairwise(path)}
        if sum(times.values()) <= _LAST_TIME:
            return []
        return [step for step, time in times.items() if time == max(times.values())]

    def length(self, path: list[str]) -> float:
        return sum(self.distance(origin, destination) for origin, destination in pairwise(path))

    def matrices(self, places: list[str]) -> tuple[Matrix, Matrix]:
        """The distances and the times between `places`, which may repeat."""
        network, rows = self._network, [self._index[place] for place in places]
        if network.distances is None:
            axes = (axis[:, None] - axis for axis in self._points[rows].T)
            distances = self._along(reduce(np.hypot, axes))
        else:
            distances = np.array(network.distances, float)[np.ix_(rows, rows)]
        distances = self._rounded(distances)
        given = network.times
        times = distances / network.speed if given is None else np.array(given, float)[np.ix_(rows, rows)]
        missing = np.isnan(distances) | ~(times <= LARGEST)
        missing |= self._zones is not None and np.not_equal.outer(self._zones[rows], self._zones[rows])
        distances[missing] = times[missing] = inf
        staying = np.equal.outer(rows, rows)
        distances[staying] = times[staying] = 0.0
        times /= self._speed_factor
        return distances, times

    @property
    def straight(self) -> bool:
        """Whether no detour can be shorter or quicker than the direct way."""
        network = self._network
        return network.distances is None and network.times is None and network.rounding in ("none", "up")

    def quickest_from(self, times: Matrix, origin: int) -> Matrix:
        """The least time from `origin` to each place, by Dijkstra's algorithm, since a detour may be quicker."""
        best, waiting = times[origin].copy(), np.ones(len(times), bool)
        for _ in range(0 if self.straight else len(times)):
            place = np.where(waiting, best, np.inf).argmin()
            waiting[place] = False
            np.minimum(best, best[place] + times[place], out=best)
        return best

    def _along(self, apart: Any) -> Any:
        """The distance along the ground, for the straight line between two of `_points`."""
        if self._points.shape[1] == 3:
            apart = 2 * EARTH_RADIUS * np.arcsin(np.minimum(apart / 2, 1))
        return apart if self._network.detour == 1 else apart * self._network.detour

    def _rounded(self, distance: D) -> D:
        distance = distance if self._rate == 1 else distance * self._rate
        match self._network.rounding:
            case "nearest":
                return (distance + 0.5 + _NOISE) // 1
            case "down":
                return (distance + _NOISE) // 1
            case "up":
                return 0 - (_NOISE - distance) // 1
            case "dimacs":
                return (10 * distance + _NOISE) // 1 / 10
        return distance

    @cached_property
    def _points(self) -> Matrix:
        """The coordinates of each place: on the plane, or on a globe of radius 1."""
        if not on_globe(self._network):
            return np.array([(place.x, place.y) for place in self._network.places], dtype=float)
        lat, lon = np.radians(np.array([(place.lat, place.lon) for place in self._network.places], dtype=float)).T
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def close_missing_roads(distances: Matrix, times: Matrix, last_opening: float, work: float) -> float:
    """Make the matrices finite for a search; return a time by which vehicles must be back.

    No useful route ends later than that, and a missing road takes longer.
    """
    missing = np.isinf(times)
    if 2 * len(times) * times.max() < _LAST_TIME:
        return inf
    distances[missing] = times[missing] = 0.0
    horizon = max(0.0, last_opening) + work + 2 * len(times) * times.max() + _ROOM_FOR_RULES
    horizon = min(horizon, _LAST_TIME)
    distances[missing], times[missing] = 2 * np.median(distances), 2 * horizon + abs(last_opening)
    return float(horizon)
