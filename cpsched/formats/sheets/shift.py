"""The times in a setup, on the clock of its order sheet: shifts, breaks, doors' hours and appointments."""

import re
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from cpsched.errors import InputError, note
from cpsched.formats.sheets.grid import Dialect
from cpsched.formats.sheets.midnight import SMALL_HOURS, is_next_day
from cpsched.formats.sheets.timing import LONGEST_NIGHT
from cpsched.formats.times import Moment, as_hhmm, as_moment, clock_for, minutes, split_window
from scheduling.model.clock import DAY, TIMES_OF_DAY, tell, zero_of

Window = tuple[float | None, float | None]


class Shift(NamedTuple):
    earliest: float = 0.0
    latest: float | None = None


def spanning(shifts: Sequence[Shift]) -> Shift:
    ends = [shift.latest for shift in shifts if shift.latest is not None]
    earliest = min((shift.earliest for shift in shifts), default=0.0)
    return Shift(earliest, max(ends) if ends and len(ends) == len(shifts) else None)


class SetupTimes:
    """`clock` starts as the sheet's. If that has no date, it takes the first one that the setup gives.

    In each method, `where` starts a message.
    """

    def __init__(self, dialect: Dialect, clock: str | None) -> None:
        self._dialect, self.clock = dialect, clock

    def ends(self, where: str, window: Any, earliest: Any = None, latest: Any = None) -> tuple[Any, Any]:
        """As they are written, of a window that is given whole or by its ends. A single time is both."""
        if window is None:
            return earliest, latest
        if earliest is not None or latest is not None:
            raise InputError(f"{where}: has {window!r:.40} as well as an earliest or a latest time; give only one")
        if isinstance(window, list | tuple) and len(window) == 2:
            return window[0], window[1]
        try:
            return (isinstance(window, str) and split_window(window, self._dialect.dates)) or (window, window)
        except ValueError as error:
            raise InputError(f"{where}: {error}") from None

    def shift(self, where: str, earliest: Any, latest: Any) -> Shift:
        """One that ends at a time of day no later than it starts passes midnight."""
        (begins, ends), (_, undated) = self._read(where, earliest, latest)
        begins = begins or 0.0
        if ends is not None and undated and ends <= begins < ends + DAY:
            note(f"{where}: the shift is taken to end at {tell(ends, TIMES_OF_DAY)} on the next day")
            return Shift(begins, ends + DAY)
        return Shift(begins, ends)

    def window(self, where: str, ends: tuple[Any, Any], shift: Shift, longest: float = LONGEST_NIGHT) -> Window:
        """It may pass midnight if it then lasts no more than `longest`, or lie after the midnight in a `shift`."""
        (opens, closes), undated = self._read(where, *ends)
        if opens is not None and closes is not None and closes < opens:
            if not undated[1] or not 0 < closes + DAY - opens <= (longest if closes else DAY):
                raise InputError(f"{where}: ends ({ends[1]}) before it starts ({ends[0]}); for the next day, add +1d")
            note(f"{where}: is taken to end at {tell(closes, TIMES_OF_DAY)} on the next day")
            return opens, closes + DAY
        given = [time for time in (opens, closes) if time is not None]
        if given and sum(undated) == len(given) and max(given) < DAY and is_next_day(opens, closes, *shift):
            note(f"{where}: {SMALL_HOURS}")
            return None if opens is None else opens + DAY, None if closes is None else closes + DAY
        return opens, closes

    def _read(self, where: str, earliest: Any, latest: Any) -> tuple[Window, list[bool]]:
        """The two times, and whether each is a time of day."""
        given = {"earliest": earliest, "latest": latest}
        try:
            moments = {key: self._moment(key, value) for key, value in given.items() if value is not None}
            if not zero_of(self.clock):
                self.clock = clock_for(moments.values()) or self.clock
            times = {key: minutes(moment, self.clock) for key, moment in moments.items()}
        except (ValueError, OverflowError) as error:
            raise InputError(f"{where}: {error}") from None
        for key, moment in moments.items():
            if self.clock and isinstance(moment, float) and 0 < moment < 100 * DAY:
                note(f"{where}: {key} is read as {moment:g} minutes, which is {tell(moment, TIMES_OF_DAY)}")
        return (times.get("earliest"), times.get("latest")), [isinstance(moments.get(k), timedelta) for k in given]

    def _moment(self, key: str, value: Any) -> Moment:
        plain, plain_times = type(value) in (int, float), self._dialect.plain_times
        if (plain and plain_times == "hhmm") or (isinstance(value, str) and re.fullmatch("[0-9]{4}", value)):
            moment: Moment | None = as_hhmm(value)
        elif plain:
            moment = timedelta(hours=value) if plain_times == "hours" else float(value)
        else:
            moment = as_moment(value, self._dialect.dates)
        if moment is None:
            raise ValueError(f'{key} must be a time such as "08:30", not {value!r:.40}')
        return moment
