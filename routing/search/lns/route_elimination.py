"""Route elimination: take a vehicle out of the best plan, and make room for its requests on the others."""

from collections.abc import Callable
from typing import Generic

from routing.search.lns.annealing import NOMINAL_RATE
from routing.search.lns.candidate import Operator, Outcome, S, Turn
from routing.search.lns.chain import KernelChain
from routing.search.lns.settings import SearchSettings

_COUNTED_SLICE = 200  # iterations
_HEAT = 0.7


class RouteElimination(Generic[S]):
    def __init__(self, chain: KernelChain[S], remove_vehicle: Callable[[S], bool], settings: SearchSettings) -> None:
        """`remove_vehicle` loads a plan with one vehicle fewer into the chain, and returns whether it could."""
        self._chain, self._remove_vehicle, self._settings = chain, remove_vehicle, settings
        self._vehicles = self._slices = 0

    def operator(self, share: float) -> Operator[S]:
        return Operator("fewer vehicles", self.run, seconds=0.05, least_share=share, most_share=share)

    def run(self, turn: Turn[S]) -> Outcome[S] | None:
        solution, workspace = turn.best.solution, self._chain.workspace
        if turn.best.unserved or len(solution) < 2 or turn.progress > self._settings.eliminate_until:
            return None
        stuck = self._slices > self._settings.elimination_patience
        if self._vehicles != len(solution) or not workspace.totals.unserved or stuck:
            workspace.kernel.state.requests.weight = 1.0
            self._vehicles = self._slices = 0  # a plan that fails to load is nothing to go on from
            if not self._remove_vehicle(solution):
                return None
            self._vehicles = len(solution)
        iterations, seconds = self._chain.last
        if turn.effort.counted_seconds is None:
            iterations = min(4 * iterations, int(iterations * turn.effort.left / seconds)) if iterations else 20
        else:
            iterations = _COUNTED_SLICE
        iterations, self._slices = max(1, min(iterations, turn.iterations)), self._slices + 1
        found = self._chain.advance(iterations, _HEAT, turn.best, turn.checking)
        return Outcome(found, iterations, iterations / NOMINAL_RATE)
