"""What a draft has left of a resource."""

import math
from bisect import bisect_right

from scheduling.graph.constraints import ScaledResource


class Availability:
    """How much of a resource is free, from each moment at which that changes."""

    def __init__(self, resource: ScaledResource) -> None:
        self._times: list[float] = [-math.inf, math.inf]
        self._free, self._resource = [resource.capacity, 0], resource
        for opens, closes, amount in resource.extra:
            self._take(-math.inf, opens, amount)
            self._take(closes, math.inf, amount)

    def first_fit(self, start: float, duration: int, demand: int) -> float:
        index, held = bisect_right(self._times, start) - 1, self._held(duration)
        while held and self._times[index] < start + held and start < math.inf:
            if self._free[index] < demand:
                start = self._times[index + 1]
            index += 1
        return start

    def occupy(self, start: int, duration: int, demand: int) -> None:
        self._take(start, start + self._held(duration), demand)

    def _held(self, duration: int) -> int:
        return max(duration + self._resource.changeover, self._resource.of_doors)

    def _take(self, start: float, end: float, demand: int) -> None:
        for index in range(self._cut(start), self._cut(end)):
            self._free[index] -= demand

    def _cut(self, time: float) -> int:
        index = bisect_right(self._times, time)
        if self._times[index - 1] == time:
            return index - 1
        self._times.insert(index, time)
        self._free.insert(index, self._free[index - 1])
        return index
