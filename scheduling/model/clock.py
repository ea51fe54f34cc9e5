"""Times as people write them. Inside, a time is always a number: minutes after the clock's zero."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import datetime, timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from scheduling.model.records import Number

TIMES_OF_DAY = "24h"
DAY = 1440

_TIME_OF_DAY = re.compile(
    r"([0-9]{1,3})[:h]([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:([+-][0-9]{1,4})d)?",
    re.IGNORECASE,
)
_in_use: ContextVar[str | None] = ContextVar("clock", default=None)


def time_of_day(text: str) -> float | None:
    """Minutes after midnight for "08:30", "8:30:15 pm", "25:00" or "01:00+1d"; None for anything else."""
    match = _TIME_OF_DAY.fullmatch(text.strip())
    if match is None or (match[4] and not 1 <= int(match[1]) <= 12):
        return None
    hours = int(match[1]) % 12 + 12 * (match[4].lower() == "p") if match[4] else int(match[1])
    return DAY * int(match[5] or 0) + 60 * hours + int(match[2]) + float((match[3] or "0").replace(",", ".")) / 60


def _as_minutes(value: Any) -> Any:
    minutes = time_of_day(value) if isinstance(value, str) else None
    return value if minutes is None else minutes


def _as_clock(text: str) -> str:
    try:
        return text if text == TIMES_OF_DAY else datetime.fromisoformat(text).isoformat(timespec="minutes")
    except ValueError:
        raise ValueError(f"must be {TIMES_OF_DAY!r} or the ISO date and time of minute 0, not {text!r:.40}") from None


Time = Annotated[Number, BeforeValidator(_as_minutes)]
Clock = Annotated[str, AfterValidator(_as_clock)]


def zero_of(clock: str | None) -> datetime | None:
    return None if clock in (None, TIMES_OF_DAY) else datetime.fromisoformat(clock or "")


def offset(clock: str | None, other: str | None) -> float:
    """What to add to a time on `clock` to get it on `other`. Only two dated clocks differ."""
    one, two = zero_of(clock), zero_of(other)
    if one is None or two is None:
        return 0.0
    if None in (one.tzinfo, two.tzinfo):
        one, two = one.replace(tzinfo=None), two.replace(tzinfo=None)
    return (one - two) / timedelta(minutes=1)


def moment_in(given: object, clock: str | None) -> float | None:
    """From a number, a time of day or, on a dated clock, an ISO date and time. None for anything else.

    A time of day is on the date of the clock's zero.
    """
    text, zero = str(given), zero_of(clock)
    with suppress(ValueError):
        return float(text) if math.isfinite(float(text)) else None
    if (minutes := time_of_day(text)) is not None:
        return minutes - (60 * zero.hour + zero.minute if zero else 0)
    with suppress(ValueError):
        return offset(text, clock) if zero and text != TIMES_OF_DAY else None
    return None


def as_datetime(time: float, clock: str | None) -> datetime | None:
    """To the second; None without a date, or beyond the calendar."""
    try:
        return (zero := zero_of(clock)) and zero + timedelta(seconds=round(60 * time))
    except OverflowError:
        return None


def tell(time: float, clock: str) -> str:
    """With seconds only where there are any."""
    if dated := as_datetime(time, clock):
        return dated.isoformat(timespec="seconds" if dated.second else "minutes")
    minutes, seconds = divmod(round(60 * time), 60)
    days, minutes = divmod(minutes, DAY)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds) + f"{days:+}d" * bool(days)


@contextmanager
def telling_time(clock: str | None) -> Iterator[None]:
    """Inside the block, messages give times on this clock."""
    token = _in_use.set(clock)
    try:
        yield
    finally:
        _in_use.reset(token)


def clock_in_use() -> str | None:
    return _in_use.get()
