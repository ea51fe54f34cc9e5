"""Places, and the distances and travel times between them."""

from dataclasses import KW_ONLY
from functools import cached_property
from itertools import pairwise
from math import hypot

import numpy as np
from numpy.typing import NDArray

from scheduling.records import Amount, Id, Many, Number, Positive, record, require_unique, suggestion

Matrix = NDArray[np.float64]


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
    """

    places: Many[Place]
    _: KW_ONLY
    distances: Many[Many[Amount]] | None = None
    times: Many[Many[Amount]] | None = None
    speed: Positive = 1.0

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
            return self._network.distances[i][j]
        return hypot(*(self._points[i] - self._points[j]))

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
        if network.times is None:
            return distances, distances / network.speed
        return distances, np.array(network.times)[np.ix_(rows, rows)]

    @cached_property
    def _points(self) -> Matrix:
        return np.array([(place.x, place.y) for place in self._network.places], dtype=float)
