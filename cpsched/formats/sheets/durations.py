"""The durations of a table, in minutes."""

import re
from datetime import time, timedelta
from typing import Any

from cpsched.errors import note
from cpsched.formats.sheets.cells import Cells
from cpsched.formats.sheets.columns import is_headed_hhmm, line_to_paste, unit_of
from cpsched.formats.times import as_hhmm, as_moment, minutes
from cpsched.formats.units import as_duration
from scheduling.model.clock import time_of_day

PADDED = re.compile("0[0-9]{3}")  # nobody writes minutes so

_CLOCK_LIKE = re.compile("[0-9]+[.,](10|15|20|30|40|45)")
_HOURS_LIKELY, _HOURS_AT_A_DOOR, _HOURS_POSSIBLE = 4, 9, 12  # no duration of a column is longer


class Durations:
    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        self._minutes: dict[tuple[int, str], float] = {}
        self._without_unit: dict[str, dict[int, float]] = {}
        for field in (field for field in cells.columns if cells.layout.fields[field].kind == "duration"):
            padded = any(map(PADDED.fullmatch, cells.texts([field]))) and unit_of(cells.columns[field]) != 1
            for row in cells.rows:
                with cells.blaming(row, field):
                    if (value := cells.value(row, field)) is not None:
                        self._minutes[row, field] = self._read(row, field, value, padded)

    def get(self, row: int, field: str) -> float | None:
        return self._minutes.get((row, field))

    def require_minutes(self, whole_hours: bool) -> None:
        """Beside clock times, a column of small numbers may be hours. `whole_hours`: even if none has a fraction."""
        for field, numbers in self._without_unit.items():
            row, column = max(numbers, key=numbers.__getitem__), self._cells.columns[field]
            fractions = not all(number.is_integer() for number in numbers.values())
            most = _HOURS_AT_A_DOOR if field == "duration" and self._cells.has("door") else _HOURS_LIKELY
            if 0 < numbers[row] <= (_HOURS_POSSIBLE if fractions and whole_hours else most):
                cause = f"has no unit, and no value over {numbers[row]:g}"
                cure = line_to_paste(column, f"{field} (h)")
                if fractions or whole_hours:
                    self._cells.fault(row, field, f"{cause}. Is it in (min) or (h)? To say which, {cure}")
                else:
                    note(f"{self._cells.source}, {column.label}: {cause}; it is read as minutes. For hours, {cure}")

    def _read(self, row: int, field: str, value: Any, padded: bool) -> float:
        if padded and (span := as_hhmm(value)) is not None:
            return minutes(span, None)
        if isinstance(value, str) and (span := as_duration(value)) is not None:
            return minutes(span, None)
        on_clock = isinstance(value, str) and time_of_day(value) is not None and not re.search("[apm]", value.lower())
        if on_clock or isinstance(value, time | timedelta):
            return self._cells.as_number(minutes(as_moment(value) or 0.0, None))
        number, unit = self._cells.as_number(value), unit_of(self._cells.columns[field])
        if number and is_headed_hhmm(self._cells.columns[field]):
            raise ValueError(f"{value} is a plain number under a heading for hours and minutes; write it as 1:30")
        if unit is None:
            self._without_unit.setdefault(field, {})[row] = number
        require_decimal_hours(value, unit)
        return round(number * unit, 9) if unit and unit != 1 else number


def require_decimal_hours(value: Any, unit: float | None) -> None:
    if unit == 60 and isinstance(value, str) and _CLOCK_LIKE.fullmatch(value):
        raise ValueError(f"{value} may be decimal hours, or hours and minutes; write {re.sub('[.,]', ':', value)}")
