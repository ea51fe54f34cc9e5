"""Times in files: plain numbers, times of day, dates and windows, which all become minutes."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from scheduling.model.clock import TIMES_OF_DAY, time_of_day, zero_of

Moment = float | timedelta | datetime  # a plain number, a time of day, or a time with its date

_MINUTE = timedelta(minutes=1)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_REST = r"(?:(?:t|,?\s+(?:at\s+)?)(?P<rest>.+))?"
_YEAR, _DAY, _MONTH = "(?P<year>[0-9]{4}|[0-9]{2})", "(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?", "(?P<month>[a-z]{3,9})"
_EITHER_ORDER, *_ONE_ORDER = (
    re.compile(_WEEKDAY + form + _REST, re.IGNORECASE)
    for form in (
        rf"(?P<day>[0-9]{{1,2}})(?P<mark>[./-])(?P<month>[0-9]{{1,2}})(?P=mark){_YEAR}",
        r"(?P<year>[0-9]{4})[./-](?P<month>[0-9]{1,2})[./-](?P<day>[0-9]{1,2})",
        rf"{_DAY}\.?[ /-]?{_MONTH}\.?,?[ /-]?{_YEAR}",
        rf"{_MONTH}\.?[ /-]{_DAY},?[ /-]{_YEAR}",
    )
)
_MONTHS = "january february march april may june july august september october november december"
_SPELLINGS = [  # of a time of day, each with the form that `time_of_day` reads
    (re.compile(spelling, re.IGNORECASE), usual)
    for spelling, usual in (
        (r"\s*\(?(?:next day|\+\s*1)\)?$", "+1d"),  # 01:00 (next day)
        (r"\s*\(?\+\s*([0-9])\s*(?:d|days?)\)?$", r"+\1d"),  # 01:00 + 2 days
        (r"^(?:12\s*)?(?:noon|midday)", "12:00"),
        (r"^(?:12\s*)?midnight", "24:00"),
        (r"^([0-9]{1,2})u([0-5][0-9])", r"\1:\2"),  # 8u30
        (r"^([0-9]{1,2})\.?([0-5][0-9])\s*(?=[ap]\.?m|uhr|uur|h|\+)", r"\1:\2"),  # 8.30am, 0830 hrs
        (r"^([0-9]{1,2})\s*(?=[ap]\.?m|uhr|uur|h(?![0-9]))", r"\1:00"),  # 8am, 8h
        (r"(?<=:[0-9]{2})\s*(?:uhr|uur|hrs?|h)\b", ""),  # 08:30 Uhr
    )
]
_RANGE_MARK = re.compile(r"\s*(?:[-\u2010-\u2015~]|\.\.|\b(?:to|until|till|bis|tot|and)\b)\s*", re.IGNORECASE)
_OPEN_START = re.compile(r"(?:before|by|until|till|up to|no later than|<=?|\u2264)\s*(.+)", re.IGNORECASE)
_OPEN_END = re.compile(r"(?:after|from|between|not before|>=?|\u2265)\s*(.+)", re.IGNORECASE)
_ZONED = re.compile(r".*(?:[0-9]T[0-9:.]+|:[0-9]{2}:[0-9.]+)[+-][0-9:]+")  # its dash is no range mark
_HALF_DAY = re.compile(r"[ap]\.?m\.?$", re.IGNORECASE)
_OF_24_HOURS = re.compile(r"(?:uhr|uur|hrs?|h|noon)$", re.IGNORECASE)
_BARE_TIME = re.compile(r"[0-9]{1,2}(?:[:.][0-9]{2})?|[0-9]{3,6}(?:[.,][0-9]+)?")
_TIME_KEYS = ("earliest", "latest", "start", "end", "due", "ready", "until", "open", "extra", "periods", "departures")
_ROUTE_TIME_KEYS = ("leaves", "arrives", "departs", "ends")


def date_order(texts: Iterable[str]) -> str | None:
    """ "dmy" or "mdy", if some date such as 25/03/2026 shows which, and none contradicts it."""
    dates = [match for match in map(_EITHER_ORDER.fullmatch, texts) if match]
    shown = {"dmy" for d in dates if int(d["day"]) > 12} | {"mdy" for d in dates if int(d["month"]) > 12}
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
    text = str(value).strip()[:100]
    if (of_day := _time_of_day(text)) is not None:
        return of_day
    day, rest = _split_date(text, order)
    if day is None:
        return None
    if rest is None:
        raise ValueError(f"{text!r} is a date without a time of day")
    try:
        if (of_day := as_hhmm(rest) if len(rest) == 4 and rest.isdecimal() else _time_of_day(rest)) is not None:
            return datetime.combine(day, time()) + of_day
        return datetime.combine(day, time.fromisoformat(rest.replace(" ", "").replace(".", ":", ":" not in rest)))
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r:.60} is not a valid date and time") from None


def as_date(value: object, order: str | None = None) -> datetime | None:
    """The midnight that starts it. None if the value is no date, or has a time of day too."""
    if isinstance(value, int | float | str) and re.fullmatch(r"20[0-9]{6}(\.0)?", str(value)):
        value = f"{str(value)[:4]}-{str(value)[4:6]}-{str(value)[6:8]}"
    day, rest = _split_date(str(value).strip()[:100], order)
    return datetime.combine(day, time()) if day and (rest is None or time_of_day(rest) == 0) else None


def as_hhmm(value: object) -> timedelta | None:
    """For 830 or "0830"; None if it could not be a time of day in that form."""
    if not re.fullmatch(r"[0-9]{1,4}(\.0)?", str(value)):
        return None
    hours, rest = divmod(number := int(float(str(value))), 100)
    return timedelta(hours=hours, minutes=rest) if rest < 60 and number <= 2400 else None


def split_window(text: str, order: str | None = None) -> tuple[str | None, str | None] | None:
    """The two ends of "08:30-10:00", "8 to 10am" or "before 10:00", as text. None if it is no window."""
    if len(text) > 100 or _ZONED.fullmatch(text):
        return None
    if (closes := _OPEN_START.fullmatch(text)) and _is_time(closes[1], order):
        return None, closes[1]
    opens = _OPEN_END.fullmatch(text)
    text = opens[1] if opens else text
    for mark in _RANGE_MARK.finditer(text):
        first, last = text[: mark.start()], text[mark.end() :]
        if _is_time(first, order) and _is_time(last, order):
            return _completed(first, last, order)
    return (text, None) if opens and _is_time(text, order) else None


def _completed(first: str, last: str, order: str | None) -> tuple[str, str]:
    """What is written once holds for both ends: the date in "24.03.2026 8:00-10:00", the "am" in "8-10am"."""
    day, _ = _split_date(first, order)
    if day and _split_date(last, order)[0] is None:
        return first, f"{day} {last}"
    if _BARE_TIME.fullmatch(first) and _HALF_DAY.search(last) and (closes := _time_of_day(last)) is not None:
        morning = _time_of_day(f"{first}am") or timedelta()
        first += "am" if timedelta() < closes - morning <= timedelta(hours=12) else "pm"
    elif _BARE_TIME.fullmatch(first) and _OF_24_HOURS.search(last) and _time_of_day(f"{first}h") is not None:
        first += "h"
    return first, last


def _is_time(text: str, order: str | None) -> bool:
    return bool(_BARE_TIME.fullmatch(text) or _time_of_day(text) is not None or _split_date(text, order)[1])


def _time_of_day(text: str) -> timedelta | None:
    found = time_of_day(text)
    if found is None:
        for spelling, usual in _SPELLINGS:
            text = spelling.sub(usual, text)
        found = time_of_day(text)
    return None if found is None else found * _MINUTE


def _split_date(text: str, order: str | None) -> tuple[date | None, str | None]:
    """The date that a text starts with, and the rest of it."""
    match = next(filter(None, (form.fullmatch(text) for form in (_EITHER_ORDER, *_ONE_ORDER))), None)
    if match is None or not (month := _month(match["month"])):
        return None, None
    day, year = int(match["day"]), int(match["year"]) + 2000 * (len(match["year"]) == 2)
    if match.re is _EITHER_ORDER:
        order = order or ("dmy" if match["mark"] == "." or day == month else None)
        if order is None:
            raise ValueError(
                f"in {text!r}, either number may be the month; write dates as 2026-03-31, or set dates to dmy or mdy"
            )
        day, month = (day, month) if order == "dmy" else (month, day)
    try:
        return date(year, month, day), match["rest"]
    except ValueError:
        raise ValueError(f"{text!r:.60} is not a valid date and time") from None


def _month(text: str) -> int | None:
    if text.isdecimal():
        return int(text) or 13
    return next((number for number, name in enumerate(_MONTHS.split(), 1) if name.startswith(text.lower())), None)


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
            is_place = names_places and key in ("start", "end")
            timed = is_time if isinstance(key, int) else key in _TIME_KEYS + _ROUTE_TIME_KEYS and not is_place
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
