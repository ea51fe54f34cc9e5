"""A set of stops that legs must cover, and the pricing of those legs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routing.model.network import Matrix
from routing.search.bound.kernel import pricing
from routing.search.kernel.legs import NOWHERE, new_roads
from routing.search.kernel.removal import nearest
from scheduling.compiled.jit import native, single, table

_MEMORY = 12  # stops that a label remembers
_LABELS, _STEPS = 2**22, 2**24  # memory is taken only as they are used
_LIGHT = 0.02  # of the capacity


class Cover(NamedTuple):
    """Stops to cover. The matrices have one more place: the origin as the last row, and the end as the last column."""

    distances: Matrix
    times: Matrix
    loads: Matrix
    services: Matrix
    earliest: Matrix
    latest: Matrix
    capacity: float
    opens: float  # the window of a leg, from the origin to the end
    closes: float
    fewest: int  # the fewest and the most legs of a cover
    most: int


class PricingResult(NamedTuple):
    legs: list[tuple[int, ...]]  # the cheapest that ends at each stop, if it is under the threshold
    least: float  # the least reduced cost of any leg; minus infinity unless that is proven


class Pricer:
    def __init__(self, cover: Cover) -> None:
        count, self._cover = len(cover.loads), cover
        nodes = table(count + 1, pricing.NODE)
        stops = nodes[:-1]
        stops.load, stops.service, stops.earliest, stops.latest = cover[2:6]
        stops.light, stops.back = cover.loads < _LIGHT * cover.capacity, cover.distances[:-1, -1]
        stops.back_by = cover.closes - cover.services - np.nan_to_num(cover.times[:-1, -1], posinf=0.0)
        near = np.zeros((count + 1, min(count, _MEMORY)), np.int64)
        near[:-1] = nearest(np.minimum(cover.distances[:-1, :-1], 1e300))[:, :_MEMORY]
        bit = np.zeros((count + 1, count + 1), np.int32)
        np.put_along_axis(bit[:-1], near[:-1], 1 << np.arange(near.shape[1]), axis=1)
        self._data = pricing.Pricing(
            nodes,
            new_roads(cover.distances[:, :-1], cover.times[:, :-1]),
            np.zeros((count + 1, count), np.int64),
            near,
            bit,
            table((count + 1, _LABELS // max(count, 200)), pricing.LABEL),
            table(_STEPS, pricing.STEP),
            single(pricing.PASS, capacity=cover.capacity, lights=stops.light.sum()),
        )
        self._price = native(pricing.price, self._data)

    def run(self, prizes: Matrix, threshold: float, arcs: int | None, go_on: Callable[[], bool]) -> PricingResult:
        """Price the legs. With only so many `arcs` from each stop, the pass is a quick heuristic and proves nothing."""
        data, nodes, state = self._data, self._data.nodes, self._data.state
        nodes.prize[:-1], nodes.labels, nodes.cheapest, nodes.labels[-1] = prizes, 0, np.inf, 1
        data.labels[-1, 0] = 0.0, self._cover.opens, 0.0, 0, 0, NOWHERE, False
        data.order[:] = np.argsort(data.roads.distance - prizes, axis=1)
        state.arcs, state.heuristic = min(arcs or len(prizes), len(prizes)), arcs is not None
        state.level = state.node = state.steps = state.busy = state.full = 0
        while not (complete := self._price()) and go_on():
            pass
        legs = [self._leg(step) for step in nodes.step[nodes.cheapest < threshold].tolist()]
        proven = complete and not (state.full or state.heuristic)
        return PricingResult(legs, nodes.cheapest.min() if proven else -np.inf)

    def _leg(self, step: int) -> tuple[int, ...]:
        stops = []
        while step != NOWHERE:
            node, step = self._data.trail[step].item()
            stops.append(node)
        return tuple(reversed(stops))
