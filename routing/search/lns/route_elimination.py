"""Take a vehicle out of the best plan, and make room for its requests on the others."""

import math
from collections.abc import Callable
from typing import Generic

from routing.search.lns.annealing import NOMINAL_RATE
from routing.search.lns.candidate import Outcome, S, Turn
from routing.search.lns.chain import KernelChain
from routing.search.lns.settings import SearchSettings

_COUNTED_SLICE = 200  # iterations
_HEAT = 0.7


class RouteElimination(Generic[S]):
    def __init__(
        self, chain: KernelChain[S], shrink: Callable[[S], bool], settings: SearchSettings, patience: float = math.inf
    ) -> None:
        """`shrink` loads a plan with one vehicle fewer into the chain, if it can; anew after `patience` slices."""
        self._chain, self._shrink, self._settings, self._patience = chain, shrink, settings, patience
        self._vehicles = self._slices = 0

    def run(self, turn: Turn[S]) -> Outcome[S] | None:
        trips, workspace = turn.best.solution, self._chain.workspace
        if turn.best.unserved or len(trips) < 2 or turn.progress > self._settings.eliminate_until:
            return None
        if self._vehicles != len(trips) or not workspace.totals.unserved or self._slices > self._patience:
            workspace.kernel.state.requests.weight = 1.0
            self._vehicles = self._slices = 0  # a plan that fails to load is nothing to walk on from
            if not self._shrink(trips):
                return None
            self._vehicles = len(trips)
        iterations, seconds = self._chain.last
        if turn.effort.counted_seconds is None:
            iterations = min(4 * iterations, int(iterations * turn.effort.left / seconds)) if iterations else 20
        else:
            iterations = _COUNTED_SLICE
        iterations, self._slices = max(1, min(iterations, turn.iterations)), self._slices + 1
        return Outcome(self._chain.advance(iterations, _HEAT, turn), iterations, iterations / NOMINAL_RATE)
