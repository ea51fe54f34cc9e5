"""Places, and the distances and travel times between them."""

from dataclasses import KW_ONLY
from functools import cached_property
from itertools import pairwise
from math import hypot
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from scheduling.records import Amount, Id, Many, Number, Positive, record, require_unique, suggestion

Matrix = NDArray[np.float64]
Rounding = Literal["none", "nearest", "down", "up", "dimacs"]
D = TypeVar("D", float, Matrix)

_NOISE = 1e-9  # a distance that is whole but for float error must not round to its neighbour


@record
class Place:
    """A named point. Coordinates may be left out when the network has a distance matrix."""

    id: Id
    x: Number | None = None
    y: Number | None = None


@record
class Network:
    """Where vehicles drive.

    Parameters
    ----------
    places
        Every place that the problem names.
    distances
        ``distances[i][j]`` is the cost of driving from ``places[i]`` to ``places[j]``. It may be
        asymmetric and may break the triangle inequality. Default: straight lines between coordinates.
    times
        Travel times, in the same layout. Default: distance divided by `speed`.
    speed
        Units of distance per unit of time.
    rounding
        Of each distance, before a time is derived from it: ``"none"``; to a whole number, ``"nearest"``,
        ``"down"`` or ``"up"``; or ``"dimacs"``, down to one decimal.
    """

    places: Many[Place]
    _: KW_ONLY
    distances: Many[Many[Amount]] | None = None
    times: Many[Many[Amount]] | None = None
    speed: Positive = 1.0
    rounding: Rounding = "none"

    def __post_init__(self) -> None:
        require_unique("place", (place.id for place in self.places))
        size = len(self.places)
        for name, matrix in (("distances", self.distances), ("times", self.times)):
            if matrix is not None and len(matrix) != size:
                raise ValueError(f"{name} has {len(matrix)} rows for {size} places")
            for place, row in zip(self.places, matrix or (), strict=False):
                if len(row) != size:
                    raise ValueError(f"the {name} row of {place.id!r} has {len(row)} values for {size} places")
        for place in self.places if self.distances is None else ():
            if place.x is None or place.y is None:
                raise ValueError(f"place {place.id!r} needs x and y, as there is no distance matrix")


class Roads:
    """A network's distances and times, looked up by place id."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._index = {place.id: index for index, place in enumerate(network.places)}

    def require(self, place: str, owner: str) -> None:
        if place not in self._index:
            raise ValueError(f"{owner} is at unknown place {place!r}{suggestion(place, self._index)}")

    def distance(self, origin: str, destination: str) -> float:
        i, j = self._index[origin], self._index[destination]
        if self._network.distances is not None:
            return float(self._rounded(self._network.distances[i][j]))
        return float(self._rounded(hypot(*(self._points[i] - self._points[j]).tolist())))

    def time(self, origin: str, destination: str) -> float:
        if self._network.times is not None:
            return self._network.times[self._index[origin]][self._index[destination]]
        return self.distance(origin, destination) / self._network.speed

    def length(self, path: list[str]) -> float:
        return sum(self.distance(origin, destination) for origin, destination in pairwise(path))

    def matrices(self, places: list[str]) -> tuple[Matrix, Matrix]:
        """The distances and the times between `places`, which may repeat."""
        network, rows = self._network, [self._index[place] for place in places]
        if network.distances is None:
            x, y = self._points[rows].T
            distances = np.hypot(x[:, None] - x, y[:, None] - y)
        else:
            distances = np.array(network.distances)[np.ix_(rows, rows)]
        distances = self._rounded(distances)
        if network.times is None:
            return distances, distances / network.speed
        return distances, np.array(network.times)[np.ix_(rows, rows)]

    @property
    def straight(self) -> bool:
        """Whether no detour can be shorter or quicker than the direct way."""
        network = self._network
        return network.distances is None and network.times is None and network.rounding in ("none", "up")

    def quickest_from(self, times: Matrix, origin: int) -> Matrix:
        """With a matrix, the quickest way may lead past other stops: Dijkstra's algorithm finds it."""
        best, waiting = times[origin].copy(), np.ones(len(times), bool)
        for _ in range(0 if self.straight else len(times)):
            place = np.where(waiting, best, np.inf).argmin()
            waiting[place] = False
            np.minimum(best, best[place] + times[place], out=best)
        return best

    def _rounded(self, distance: D) -> D:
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
        return np.array([(place.x, place.y) for place in self._network.places], dtype=float)
