"""When the search stops, and how far along it is."""

import math
import sys
import time

from scheduling.cpsat import Effort


class Budget:
    """With an iteration limit the search is paced by counts, so that a run can be repeated."""

    def __init__(self, seconds: float | None, iterations: int | None, used: float = 0.0) -> None:
        """Setting up has `used` some seconds, which count, but never for the whole of a short limit."""
        self._used = used
        self.seconds = math.inf if seconds is None else max(seconds - used, seconds / 4)
        self.limit = iterations
        self.iterations = 0
        self.stopped = False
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
        searching = self.seconds - min(self.polishing + self.closing, self.seconds / 2)
        by_clock = (time.monotonic() - self._began) / searching if searching else 1.0
        if self.limit is None:
            return by_clock
        # The clock takes over only in its second half, in time to cool down if the count is out of reach.
        return max(self.iterations / self.limit if self.limit else 1.0, 2 * by_clock - 1)

    @property
    def spent(self) -> bool:
        return self.stopped or self.progress >= 1

    def effort(self, seconds: float, grace: float = 0.0) -> Effort:
        """For a slice of `seconds`, ending at most `grace` after the time limit."""
        end = min(self._began + self.seconds + grace, time.monotonic() + 1e6)
        if self.limit is None:
            return Effort(min(end, time.monotonic() + seconds))
        return Effort(end, counted_seconds=seconds)
