"""Routes or legs from good plans, kept so that set partitioning can combine them."""

import threading
from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from routing.search.lns.settings import SearchSettings

R = TypeVar("R", bound=Hashable)


class Column(NamedTuple, Generic[R]):
    route: R
    stops: tuple[int, ...]
    mask: int  # the stops as bits
    cost: float
    weight: float  # its use of a scarce resource, such as doors


def column(route: R, stops: tuple[int, ...], cost: float, weight: float = 0.0) -> Column[R]:
    return Column(route, stops, sum(1 << stop for stop in stops), cost, weight)


class ColumnPool(Generic[R]):
    """Shared by all workers. When it is full, the columns seen longest ago go."""

    def __init__(self, settings: SearchSettings) -> None:
        self._size, self._region_sizes = settings.pool_size, settings.region
        self._columns: dict[R, Column[R]] = {}
        self._lock = threading.Lock()

    def renew(self, route: R) -> bool:
        """Mark `route` as just seen; return whether it was in the pool."""
        with self._lock:
            known = self._columns.pop(route, None)
            if known is not None:
                self._columns[route] = known
        return known is not None

    def add(self, new: Column[R]) -> None:
        with self._lock:
            self._columns.pop(new.route, None)
            self._columns[new.route] = new
            if len(self._columns) > self._size:
                del self._columns[next(iter(self._columns))]

    def region(self, plan: Sequence[Column[R]], random: np.random.Generator) -> tuple[list[Column[R]], list[Column[R]]]:
        """Some columns of `plan` that the pool ties together, and the pooled ones inside them."""
        size = int(random.integers(*self._region_sizes))
        with self._lock:
            pooled = list(self._columns.values())
        owner = {stop: own for own in plan for stop in own.stops}
        pooled = _inside(pooled, plan)
        region = {plan[int(random.integers(len(plan)))]: None}
        covered = sum(own.mask for own in region)
        for index in np.tile(random.permutation(len(pooled)), 3).tolist() if size < len(plan) else ():
            if len(region) >= size:
                break
            if pooled[index].mask & covered and pooled[index].mask & ~covered:
                region |= dict.fromkeys(owner[stop] for stop in pooled[index].stops)
                covered = sum(own.mask for own in region)
        chosen = list(region if size < len(plan) else plan)
        return chosen, _inside(pooled, chosen)


def _inside(pooled: Iterable[Column[R]], columns: Sequence[Column[R]]) -> list[Column[R]]:
    outside = ~sum(own.mask for own in columns)
    return [other for other in pooled if not other.mask & outside]
