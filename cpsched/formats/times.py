"""Times in files: plain numbers, times of day and ISO date-times, which all become minutes."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from scheduling.clock import TIMES_OF_DAY, time_of_day, zero_of

Moment = float | timedelta | datetime  # a plain number, a time of day, or a time with its date

_MINUTE = timedelta(minutes=1)
_LOCAL_DATE = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4}|[0-9]{2}),?\s+(.+)")
_YEAR_FIRST = re.compile(r"([0-9]{4})[./-]([0-9]{1,2})[./-]([0-9]{1,2})(?:[T\s]+(.+))?")
_TIME_KEYS = ("earliest", "latest", "start", "end", "due", "until", "open", "extra", "departures")


def date_order(texts: Iterable[str]) -> str | None:
    """ "dmy" or "mdy", if some date such as 25/03/2026 shows which, and none contradicts it."""
    dates = [match for match in map(_LOCAL_DATE.fullmatch, texts) if match]
    shown = {"dmy" for d in dates if int(d[1]) > 12} | {"mdy" for d in dates if int(d[3]) > 12}
    return shown.pop() if len(shown) == 1 else None


def as_moment(value: object, order: str | None = None) -> Moment | None:
    """None if the value does not look like a clock time at all. A doubtful one raises `ValueError`."""
    if isinstance(value, datetime):  # a workbook's times are fractions of a day, and may fall just short
        return value.replace(microsecond=0) + timedelta(seconds=value.microsecond > 500_000 and value.year < 9999)
    if isinstance(value, timedelta):
        return timedelta(seconds=round(value.total_seconds()))
    if isinstance(value, time):
        return timedelta(hours=value.hour, minutes=value.minute, seconds=round(value.second + value.microsecond / 1e6))
    if not isinstance(value, str | date):
        return None
    text = str(value).strip()
    if (minutes := time_of_day(text)) is not None:
        return minutes * _MINUTE
    if local := _LOCAL_DATE.fullmatch(text):
        first, second, year = int(local[1]), int(local[3]), int(local[4]) + 2000 * (len(local[4]) == 2)
        order = order or ("dmy" if local[2] == "." or first == second else None)
        if order is None:
            raise ValueError(
                f"in {text!r}, either number may be the month; write dates as 2026-03-31, or set dates to dmy or mdy"
            )
        day, month = (first, second) if order == "dmy" else (second, first)
        return _dated(text, year, month, day, local[5])
    if iso := _YEAR_FIRST.fullmatch(text):
        return _dated(text, int(iso[1]), int(iso[2]), int(iso[3]), iso[4])
    return None


def _dated(text: str, year: int, month: int, day: int, rest: str | None) -> datetime:
    if rest is None:
        raise ValueError(f"{text!r} is a date without a time of day")
    try:
        if (minutes := time_of_day(rest)) is not None:
            return datetime(year, month, day) + minutes * _MINUTE
        return datetime.combine(date(year, month, day), time.fromisoformat(rest.replace(" ", "")))
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r:.60} is not a valid date and time") from None


def clock_for(moments: Iterable[Moment]) -> str | None:
    """Midnight before the first date; otherwise times of day, if there are any."""
    moments = list(moments)
    dated = [moment for moment in moments if isinstance(moment, datetime)]
    if not dated:
        return TIMES_OF_DAY if any(isinstance(moment, timedelta) for moment in moments) else None
    if len({moment.tzinfo is None for moment in dated}) > 1:
        raise ValueError("some date-times have a time zone and some have none")
    return min(dated).replace(hour=0, minute=0, second=0, microsecond=0).isoformat(timespec="minutes")


def minutes(moment: Moment, clock: str | None) -> float:
    if isinstance(moment, datetime):
        zero = zero_of(clock)
        if zero is None:
            raise ValueError(f"{moment.isoformat()} has a date, but the times that it goes with have none")
        if None in (moment.tzinfo, zero.tzinfo):
            moment, zero = moment.replace(tzinfo=None), zero.replace(tzinfo=None)
        moment = moment - zero
    return moment / _MINUTE if isinstance(moment, timedelta) else moment


def resolve_times(data: dict[str, Any], keeps_clock: bool) -> None:
    """Replace the clock times in a JSON document by minutes, and give it the `clock` that they imply."""
    found: list[tuple[Any, Any, Moment]] = []

    def visit(holder: Any, is_time: bool, names_places: bool) -> None:
        for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
            timed = (
                is_time
                if isinstance(key, int)
                else key in _TIME_KEYS and not (names_places and key in ("start", "end"))
            )
            if isinstance(value, dict | list) and key != "network":
                visit(value, timed, key == "vehicles" or (names_places and isinstance(key, int)))
            elif timed and isinstance(value, str) and (moment := as_moment(value)) is not None:
                found.append((holder, key, moment))

    visit(data, False, False)
    clock = data.get("clock") or (clock_for(moment for *_, moment in found) if keeps_clock else None)
    for holder, key, moment in found:
        holder[key] = minutes(moment, clock if isinstance(clock, str) else None)
    if found and keeps_clock:
        data["clock"] = clock
