"""When the search stops, and how far along it is."""

import math
import sys
import time

from scheduling.cpsat import Effort

# However short the time limit, the search goes on until it has had one of these.
_FEWEST_ITERATIONS = 5000
_LEAST_WORK = 0.5  # seconds of processor time in the main operator, which a busy machine does not shorten
_LONGEST_MINIMUM = 15.0  # seconds on the clock, in case a rule waits rather than computes


class Budget:
    """With an iteration limit the search is paced by counts, so that a run can be repeated."""

    def __init__(self, seconds: float | None, iterations: int | None, used: float = 0.0) -> None:
        """The seconds `used` for setting up count against the limit, but leave at least a quarter of it."""
        self._used = used
        self.seconds = math.inf if seconds is None else max(seconds - used, seconds / 4)
        self.limit = iterations
        self.iterations = 0
        self.work = 0.0  # seconds of processor time in the main operator
        self.too_short = seconds is not None and used > seconds  # the limit, for setting up and the minimum search
        self.stopped = False
        self.patience = 1.0  # the progress at which a search gives up that does not yet serve everything
        self.polishing = min(max(0.03 * self.seconds, 0.2), 1.5)  # seconds kept for the last polish
        self.closing = 0.0  # and for the last verifications
        self._began = time.monotonic()

    @property
    def elapsed(self) -> float:
        """Seconds since the run began, setting up included."""
        return time.monotonic() - self._began + self._used

    @property
    def iterations_left(self) -> int:
        return sys.maxsize if self.limit is None else self.limit - self.iterations

    @property
    def progress(self) -> float:
        if self.limit is None:
            return min(self._by_clock, self._of_minimum)
        # The clock takes over only in its second half, in time to cool down if the count is out of reach.
        return max(self.iterations / self.limit if self.limit else 1.0, min(2 * self._by_clock - 1, self._of_minimum))

    @property
    def spent(self) -> bool:
        return self.stopped or self.progress >= 1

    def charge(self, iterations: int, work: float) -> None:
        """Count a slice that has ended."""
        self.too_short |= self._of_minimum < 1 and time.monotonic() > self._began + self.seconds
        self.iterations += iterations
        self.work += work

    def effort(self, seconds: float, grace: float = 0.0) -> Effort:
        """The effort for a slice of `seconds`, ending at most `grace` after the time limit."""
        end = min(self._began + self.seconds + grace, time.monotonic() + 1e6)
        if self.limit is None:
            return Effort(min(end, time.monotonic() + seconds))
        return Effort(end, counted_seconds=seconds)

    def essential_effort(self, seconds: float) -> Effort:
        """For a slice that the minimum search needs: until that is done, the time limit does not cut it short."""
        overrun = time.monotonic() + seconds - self._began - self.seconds
        return self.effort(seconds, grace=max(0.0, overrun) if self._of_minimum < 1 else 0.0)

    @property
    def _by_clock(self) -> float:
        searching = self.seconds - min(self.polishing + self.closing, self.seconds / 2)
        return (time.monotonic() - self._began) / searching if searching else 1.0

    @property
    def _of_minimum(self) -> float:
        waited = time.monotonic() - self._began
        return max(self.iterations / _FEWEST_ITERATIONS, self.work / _LEAST_WORK, waited / _LONGEST_MINIMUM)
