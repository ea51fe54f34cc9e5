"""The times of a table, on one clock: from cells with one time or a window, and from columns of dates."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from cpsched.errors import InputError, note
from cpsched.formats.sheets.cells import Cells, as_text
from cpsched.formats.sheets.columns import is_headed_hhmm, line_to_paste, unit_of
from cpsched.formats.sheets.durations import PADDED, require_decimal_hours
from cpsched.formats.sheets.grid import Dialect
from cpsched.formats.sheets.layout import NUMBERS, plain, words
from cpsched.formats.times import Moment, as_date, as_hhmm, as_moment, clock_for, date_order, minutes, split_window
from scheduling.model.clock import DAY, zero_of

Cell = tuple[int, str]  # a row and a time field

LONGEST_NIGHT = 12 * 60  # a window that would be longer if it passed midnight is more likely a slip

_ANY_TIME = ("any", "anytime", "allday", "none", "na")
_DOTTED = re.compile(r"[0-9]{1,2}[.,](?:[0-5][0-9]|[1-5])")  # 8.30, which a workbook stores as 8.3
_NO_HALF_OF_DAY = re.compile(r"[1-9]:[0-9]{2}")  # neither 01:30 nor 1:30 pm
_LONGEST_SERVICE = timedelta(hours=2)
_LONGEST_IN_HOURS = 48
_EXCEL_DAYS = 36_526, 73_051  # the years 2000 to 2099
_EXCEL_ZERO = datetime(1899, 12, 30)
_SAY_WHICH = "Write 08:30, or say what they are with --plain-times minutes, hours or hhmm (plain_times under [files])"


class Times:
    def __init__(self, cells: Cells, dialect: Dialect) -> None:
        self._cells, fields = cells, cells.layout.fields
        timed = [name for name in cells.columns if fields[name].kind in ("time", "window")]
        dated = [name for name in cells.columns if fields[name].kind == "date"]
        self._order = dialect.dates or date_order(cells.texts([*timed, *dated]))
        self._written: dict[Cell, tuple[Any, str]] = {}  # each time as it is written, and the field that it is in
        for row in cells.rows:
            for field in timed:
                with cells.blaming(row, field):
                    self._split(row, field)
        self._dates = {(row, field): day for row in cells.rows for field in dated if (day := self._date(row, field))}
        self._moments: dict[Cell, Moment] = {}
        self._plain: dict[Cell, float] = {}  # numbers whose unit nothing states
        self._read_all(dialect.plain_times)
        self._require_half_of_day()
        for field in timed:
            self._require_no_durations(field)
        self._undated = {cell for cell, at in self._moments.items() if isinstance(at, timedelta) and at.days == 0}
        self._add_dates()
        self.clock = self._clock()
        self.next_day: set[int] = set()  # the rows in which a window passes midnight

    def get(self, row: int, field: str) -> float | None:
        moment = self._moments.get((row, field))
        return None if moment is None else minutes(moment, self.clock)

    def moment(self, row: int, field: str) -> Moment | None:
        """For a time that is to go on another table's clock."""
        return self._moments.get((row, field))

    def day(self, row: int, field: str) -> float | None:
        """When the day starts that a column of dates gives to this time."""
        day = self._day((row, field))
        return None if day is None else minutes(day, self.clock)

    def is_time_of_day(self, row: int, field: str) -> bool:
        """Whether it is written without a date, and without a mark such as +1d."""
        return (row, field) in self._undated

    def marks_days(self, but: str) -> bool:
        """Whether any time says on which day it is, `but` for those of this field that only have +1d."""
        marked = [at for cell, at in self._moments.items() if cell not in self._undated and cell[1] != but]
        return zero_of(self.clock) is not None or any(at != timedelta(days=1) for at in marked)

    def span(self, row: int, opens: str, closes: str, what: str = "window") -> tuple[float | None, float | None]:
        """Two times of a row. If the second is a time of day before the first, they may pass midnight."""
        first, last = self.get(row, opens), self.get(row, closes)
        if last is None or last >= (first or 0):
            return first, last
        written, field = self._written[row, closes]
        undated = self.is_time_of_day(row, closes) or field != closes
        longest = DAY if last % DAY == 0 else LONGEST_NIGHT  # any day may end at 00:00
        if first is not None and self.clock and undated and 0 < last + DAY - first <= longest:
            self.next_day.add(row)
            return first, last + DAY
        start = self._written.get((row, opens), [0])[0]
        hint = "; for the next day, add +1d" if self.clock else ""
        self._cells.fault(row, field, f"the {what} ends ({written}) before it starts ({start}){hint}")
        return None, None

    def require_minutes(self, may_be_hours: bool) -> None:
        """Plain times are minutes, unless they could as well be something else."""
        if self.clock or not self._plain:
            return
        cell, numbers = max(self._plain, key=self._plain.__getitem__), set(self._plain.values())
        first, last = min(numbers), max(numbers)
        dotted = all(re.fullmatch(r"[0-9]{1,2}[.,][0-5][0-9]", str(self._written[c][0])) for c in self._plain)
        if 0 < last <= _LONGEST_IN_HOURS and (may_be_hours or dotted):
            cause = f"times are minutes, but none is over {last:g}; if they are hours or parts of a day, say so"
            self._fault(cell, f"{cause}. {_SAY_WHICH}")
        elif _EXCEL_DAYS[0] <= first and last < min(_EXCEL_DAYS[1], first + _LONGEST_IN_HOURS):
            self._fault(cell, f"{last:g} looks like one of Excel's day numbers; give the cells a date and time format")
        elif last >= 500 and None not in map(as_hhmm, numbers) and (first >= 100 or last > DAY):
            doubt = f"{last:g} may be {int(last) // 100:02}:{int(last) % 100:02}"
            if last <= DAY and all(number % 15 == 0 for number in numbers):
                cure = "if it is, give --plain-times hhmm"
                note(f"{self._cells.source}: times are read as minutes, though {doubt}; {cure}")
            else:
                self._fault(cell, f"{doubt}, or a number of minutes. {_SAY_WHICH}")

    def _require_half_of_day(self) -> None:
        """1:30 may be 13:30 beside times with pm, and so may a small hour in a table that ends at about noon."""
        has_pm = any(re.search(r"p\.?m", str(value), re.IGNORECASE) for value, _ in self._written.values())
        hours = {cell: at // timedelta(hours=1) for cell, at in self._moments.items() if isinstance(at, timedelta)}
        ends_at_noon = max(hours.values(), default=0) in (11, 12) and min(hours.values()) > 0
        for cell, hour in hours.items():
            text = self._written[cell][0]
            if isinstance(text, str) and _NO_HALF_OF_DAY.fullmatch(text) and (has_pm or (ends_at_noon and hour < 4)):
                self._fault(cell, f"{text} may be am or pm; write 0{text} or {hour + 12}{text[1:]}")

    def _require_no_durations(self, field: str) -> None:
        """ "Delivery time" may say when, or for how long."""
        column = self._cells.columns[field]
        if column.chosen or not field.endswith(" window") or "time" not in words(column.heading):
            return
        own = {cell: at for cell, at in self._moments.items() if self._written[cell][1] == field}
        single = len({(row, at) for (row, _), at in own.items()}) * 2 == len(own)
        short = all(isinstance(at, timedelta) and at <= _LONGEST_SERVICE for at in own.values())
        if own and single and (short or unit_of(column)):
            service = field.replace("window", "service")
            cure = f"For a duration, {line_to_paste(column, service)}\nFor a time, {line_to_paste(column, field)}"
            self._fault(min(own), f"may say when, or for how long. {cure}")

    def _fault(self, cell: Cell, cause: str) -> None:
        self._cells.fault(cell[0], self._written[cell][1], cause)

    def _split(self, row: int, field: str) -> None:
        value, (kind, _, _, ends, _) = self._cells.value(row, field), self._cells.layout.fields[field]
        if value is None or (isinstance(value, str) and value in ("-", "\u2013")) or plain(value) in _ANY_TIME:
            return
        window = split_window(value, self._order) if ends and isinstance(value, str) else None
        parts = self._several(value, ends) if ends and window is None and isinstance(value, str) else {}
        if window is None and kind == "window":
            window = value, value
        for target, part in parts.items() or (zip(ends, window, strict=True) if ends and window else [(field, value)]):
            if part is not None and (other := self._written.setdefault((row, target), (part, field)))[0] != part:
                raise ValueError(f"gives {part} for {target!r}, but {self._cells.columns[other[1]].label} {other[0]}")

    def _several(self, text: str, ends: tuple[str, str]) -> dict[str, str | None]:
        """By field, the times in a cell such as "08:00-12:00, 14:00-17:00", if the layout has as many windows."""
        windows = [split_window(part.strip(), self._order) for part in re.split(r"[,;&/|\n]|\b(?:and|or)\b", text)]
        fields = [end + number for number in NUMBERS for end in ends if end + number in self._cells.layout.fields]
        times = [time for window in windows for time in window or ()]
        return dict(zip(fields, times, strict=False)) if all(windows) and len(times) <= len(fields) else {}

    def _date(self, row: int, field: str) -> datetime | None:
        with self._cells.blaming(row, field):
            value = self._cells.value(row, field)
            if re.fullmatch(r"[0-9]{5}(\.0)?", str(value)) and _EXCEL_DAYS[0] <= float(value) < _EXCEL_DAYS[1]:
                return _EXCEL_ZERO + timedelta(days=float(value))
            if value is not None and (day := as_date(value, self._order)) is None:
                raise ValueError(f"{as_text(value)[:40]!r} is not a date such as 2026-03-31, without a time of day")
            return None if value is None else day
        return None

    def _read_all(self, plain_times: str | None) -> None:
        padded = any(PADDED.fullmatch(str(value)) for value, _ in self._written.values())
        dotted = plain_times == "hhmm" and any(_DOTTED.fullmatch(str(value)) for value, _ in self._written.values())
        for cell, (value, field) in self._written.items():
            column = self._cells.columns[field]
            unit = unit_of(column) or {"minutes": 1.0, "hours": 60.0}.get(plain_times or "")
            hhmm = padded or is_headed_hhmm(column) or plain_times == "hhmm"
            with self._cells.blaming(cell[0], field):
                self._moments[cell] = self._read(cell, value, unit, hhmm, dotted)

    def _read(self, cell: Cell, value: Any, unit: float | None, hhmm: bool, dotted: bool) -> Moment:
        if (moment := as_moment(value, self._order)) is not None:
            return moment
        if isinstance(value, str) and re.search("[:a-df-z]", value, re.IGNORECASE):
            raise ValueError(f"{value[:40]!r} is not a time such as 08:30 or 2026-03-31T08:30")
        number = self._cells.as_number(value)
        if (hhmm and unit in (None, 60)) or (unit == 60 and number >= 100):
            if (moment := as_hhmm(round(100 * number, 6) if dotted and number < 25 else number)) is None:
                raise ValueError(f"{value} is not a time such as 0830")
            return moment
        require_decimal_hours(value, unit)
        if unit is None:
            self._plain[cell] = number
        return timedelta(hours=number) if unit == 60 else number * (unit or 1.0)

    def _day(self, cell: Cell) -> datetime | None:
        days = (self._dates.get((cell[0], field)) for field in self._cells.layout.fields[cell[1]].dates)
        return next(filter(None, days), None)

    def _add_dates(self) -> None:
        for cell, moment in self._moments.items():
            day, start = self._day(cell), self._moments.get((cell[0], "start"))
            if day is None and cell[1] == "end" and cell in self._undated and isinstance(start, datetime):
                day = start.replace(hour=0, minute=0, second=0)
            if day is None or cell in self._plain:
                continue
            if not isinstance(moment, datetime):
                with self._cells.blaming(cell[0], self._written[cell][1]):
                    self._moments[cell] = day + (moment if isinstance(moment, timedelta) else timedelta(minutes=moment))
            elif not 0 <= (moment.date() - day.date()).days <= 1:
                self._fault(cell, f"is on {moment.date()}, but the date of its row is {day.date()}")

    def _clock(self) -> str | None:
        """Refuses mixtures whose meaning is in doubt."""
        moments = [*self._moments.values(), *([] if self._is_zoned() else self._dates.values())]
        try:
            clock = clock_for(moments)
        except ValueError as error:
            raise InputError(f"{self._cells.source}: {error}") from None
        several_days = len({moment.date() for moment in moments if isinstance(moment, datetime)}) > 1
        for cell, lack in list(self._doubtful(several_days)) if clock else ():
            self._fault(cell, f"{self._written[cell][0]} {lack}")
            del self._moments[cell]
        if several_days and self._cells.has("date"):
            placed = {row for row, _ in (*self._dates, *self._moments)} | self._cells.faulty_rows
            for row in (row for row in self._cells.rows if row not in placed):
                self._cells.fault(row, "date", "is missing, and the others span several days")
        return clock

    def _is_zoned(self) -> bool:
        return any(isinstance(moment, datetime) and moment.tzinfo for moment in self._moments.values())

    def _doubtful(self, several_days: bool) -> Iterator[tuple[Cell, str]]:
        for cell, moment in self._moments.items():
            if cell in self._plain:
                yield cell, "is a plain number among clock times; write it as 08:30"
            elif isinstance(moment, timedelta) and several_days:
                yield cell, "needs a date, as the others span several days"
