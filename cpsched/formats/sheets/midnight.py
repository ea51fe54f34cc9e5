"""Times of day in a sheet for a night: which of them are on the next day."""

from collections.abc import Iterable

from cpsched.formats.sheets.timing import LONGEST_NIGHT
from scheduling.model.clock import DAY

SMALL_HOURS = "a window in the small hours is taken to be on the next day"


def is_next_day(opens: float | None, closes: float | None, begins: float, ends: float | None) -> bool:
    """Whether a window is meant for the morning after, in work that `begins` and `ends` at these times."""
    ends = begins + LONGEST_NIGHT if ends is None else ends
    if ends <= DAY or (opens or 0.0) + DAY > ends:
        return False
    return closes < begins if closes is not None else (opens or 0.0) < begins and ends - begins < DAY


def day_begins(spans: Iterable[tuple[float, float]]) -> float | None:
    """The end of the longest pause between these spans of work, round the clock. None if it is the first start."""
    ordered = sorted(spans)
    busy = max(end for _, end in ordered) - DAY
    pauses = []
    for start, end in ordered:
        pauses.append((start - busy, -start))
        busy = max(busy, end)
    pause, begins = max(pauses)
    return -begins if pause > 0 and -begins > ordered[0][0] else None
