"""Simulated annealing in slices, through cycles of cooling that fit whatever limit the run has.

The *heat* is the temperature on a logarithmic scale, from 1 at the hottest to 0 at the coldest.
"""

import time
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol

from routing.search.lns.candidate import Candidate, Outcome, S, Turn
from scheduling.cpsat import Effort

NOMINAL_RATE = 50_000  # iterations in a second, for runs paced by counts
_CLOSING_CYCLES = 2  # each starts from the best plan of any worker and operator
_COUNTED_SLICE = 2000
_KERNEL_TO_PYTHON = 5  # a slice is long enough for the kernel to get this many times what Python takes
_LONGEST_SLICE = 0.2  # seconds
_STEPS = 100  # the fewest temperatures in a cycle


class Slice(NamedTuple):
    """One call of the kernel."""

    iterations: int
    seconds: float  # that the iterations themselves took


class Chain(Protocol[S]):
    """One worker's Markov chain of solutions."""

    last: Slice  # of `advance`, which may stop short

    def restart(self, candidate: Candidate[S]) -> None: ...

    def advance(self, iterations: int, heat: float, to_beat: Candidate[S], effort: Effort) -> Candidate[S] | None:
        """Run on; return the best plan met, if it may be better than `to_beat`. The `effort` is for checking plans."""


@dataclass(frozen=True)
class Cooling:
    longest: float  # iterations beyond which a longer cycle gains less than a new one
    closing_heat: float
    opening: float = 0.025  # part of the run for a first, quick cycle, so that a good plan comes early
    closing: float = 0.1  # part of the run in which all workers refine the best plan


class Annealing(Generic[S]):
    def __init__(self, chain: Chain[S], cooling: Cooling) -> None:
        self._chain, self._cooling = chain, cooling
        self._begins = self._ends = 0.0  # the current cycle, in terms of progress
        self._heat = 1.0  # at its beginning
        self._iterations = 0
        self._overhead = 0.0
        self._rate = 1000.0  # iterations a second; a cautious guess until the first slice is timed

    def run(self, turn: Turn[S]) -> Outcome[S]:
        if turn.progress >= self._ends:
            self._next_cycle(turn)
        counted = turn.effort.counted_seconds is not None
        seconds = min(turn.effort.left, (self._ends - self._begins) * turn.seconds / _STEPS)
        iterations = int(self._rate * max(seconds, min(_KERNEL_TO_PYTHON * self._overhead, _LONGEST_SLICE)))
        if counted:
            step = (self._ends - self._begins) * turn.iterations / (1 - turn.progress + 1e-9) / _STEPS
            iterations = min(int(step), _COUNTED_SLICE)
        iterations = max(1, min(iterations, turn.iterations))
        cooled = min(1.0, (turn.progress - self._begins) / (self._ends - self._begins))

        began = time.perf_counter()
        found = self._chain.advance(iterations, self._heat * (1 - cooled), turn.best, turn.checking)
        iterations, seconds = self._chain.last
        self._rate = min(4 * self._rate, iterations / seconds)
        self._overhead = time.perf_counter() - began - seconds
        self._iterations += iterations
        return Outcome(found, iterations, iterations / NOMINAL_RATE)

    def _next_cycle(self, turn: Turn[S]) -> None:
        cooling, now = self._cooling, turn.progress
        left = 1 - cooling.closing - now
        if self._iterations == 0:
            length = cooling.opening
        elif left > cooling.opening:
            length = left / max(1, int(left * self._iterations / now / cooling.longest))
        else:
            length, self._heat = cooling.closing / _CLOSING_CYCLES, cooling.closing_heat
        self._begins, self._ends = now, now + length
        self._chain.restart(turn.best)
