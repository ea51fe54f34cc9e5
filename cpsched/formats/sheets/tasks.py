"""The rows of a schedule as tasks: when each may start, and how long it takes."""

from dataclasses import dataclass

from cpsched.formats.sheets.layout import words
from cpsched.formats.sheets.midnight import day_begins
from cpsched.formats.sheets.table import Table
from cpsched.formats.sheets.timing import LONGEST_NIGHT
from scheduling.model.clock import DAY
from scheduling.model.scale import TOLERANCE
from scheduling.model.schedule import Task

_DAWN = 6 * 60


@dataclass
class _Timing:
    """What one row says."""

    earliest: float | None
    latest: float | None
    start: float | None
    duration: float | None

    @property
    def first(self) -> float | None:
        return next((time for time in (self.start, self.earliest, self.latest) if time is not None), None)

    @property
    def end(self) -> float:
        """The latest that the row names."""
        last = next((time for time in (self.start, self.latest, self.earliest) if time is not None), 0.0)
        return last + (self.duration or 0.0)

    def to_next_day(self) -> None:
        times = (self.earliest, self.latest, self.start)
        self.earliest, self.latest, self.start = (None if time is None else time + DAY for time in times)


def read_tasks(table: Table, names: dict[int, str], busy: set[int], steps: list[tuple[int, int]]) -> dict[int, Task]:
    """By row. The `busy` rows hold a resource, and in each of the `steps` one row follows another."""
    occupied = _windows_are_occupied(table)
    timings = {row: _timing(table, row, occupied) for row in names}
    table.times.require_minutes(may_be_hours=table.has("door"))
    if table.times.clock:
        table.durations.require_minutes(whole_hours=True)
        if not table.times.marks_days(but="latest" if occupied else "end"):
            _pass_midnight(table, timings, steps)
    tasks = {}
    for row, timing in timings.items():
        timeless = not timing.duration if table.filled(row, "door") else timing.duration is None
        if timeless and row in busy and row not in table.faulty_rows:
            field = next((field for field in ("end", "duration", "door") if table.has(field)), "resource")
            table.fault(row, field, f"{names[row]!r} needs a duration or an end, or it could clash with nothing")
        with table.blaming(row):
            tasks[row] = Task(
                names[row],
                timing.duration or 0.0,
                earliest=timing.earliest or 0.0,
                latest=timing.latest,
                start=timing.start,
                tags=table.names(row, "tags"),
            )
    return tasks


def _windows_are_occupied(table: Table) -> bool:
    """At a door, From and Until with no duration beside them say when it is in use."""
    if any(map(table.has, ("start", "end", "duration"))) or not (table.has("door") or table.has("resource")):
        return False
    said = {word for f in ("earliest", "latest") if table.has(f) for word in words(table.columns[f].heading)}
    return said.isdisjoint(("earliest", "latest"))


def _timing(table: Table, row: int, occupied: bool) -> _Timing:
    times, duration = table.times, table.durations.get(row, "duration")
    (earliest, latest), (start, end) = times.span(row, "earliest", "latest"), times.span(row, "start", "end", "task")
    if occupied:
        earliest, latest, start, end = None, None, earliest, latest
    if start is not None and end is not None:
        if duration is not None and abs(end - start - duration) > TOLERANCE:
            table.fault(row, "duration", f"is {duration:g} minutes, but from its start to its end are {end - start:g}")
        duration = end - start
    deadlines = [times.span(row, "earliest", "deadline")[1]]
    if start is None and end is not None and duration is None:
        if row not in table.faulty_rows:
            table.fault(row, "end", "needs a start or a duration")
    elif start is None and end is not None and earliest is None and latest is None:
        start = end - (duration or 0.0)
    elif start is None:
        deadlines.append(times.span(row, "earliest", "end")[1])
    for deadline in (deadline - (duration or 0.0) for deadline in deadlines if deadline is not None):
        latest = deadline if latest is None else min(latest, deadline)
    if start is not None and times.is_time_of_day(row, "start") and _is_in_the_night(start, earliest, latest):
        start += DAY
    if start is None and (day := times.day(row, "earliest")) is not None:
        earliest = day if earliest is None else earliest
        latest = max(day + DAY, earliest) if latest is None else latest
    return _Timing(earliest, latest, start, duration)


def _is_in_the_night(start: float, earliest: float | None, latest: float | None) -> bool:
    return earliest is not None and latest is not None and start < earliest and start + DAY <= latest


def _pass_midnight(table: Table, timings: dict[int, _Timing], steps: list[tuple[int, int]]) -> None:
    """If work passes midnight, the day begins after the longest pause."""
    firsts = {row: timing.first for row, timing in timings.items() if timing.first is not None}
    moves = [(firsts[before], firsts[after]) for before, after in steps if before in firsts and after in firsts]
    ends_late = any(timing.start is not None and timing.end > DAY for timing in timings.values())
    goes_on = any(after < _DAWN and after + DAY - before < LONGEST_NIGHT for before, after in moves)
    if not (firsts and (table.times.next_day or ends_late or goes_on)):
        return
    begins = day_begins((firsts[row], timings[row].end) for row in firsts)
    if begins is None or any(before < begins <= after for before, after in moves):
        return
    early = [row for row, first in firsts.items() if first < begins]
    for row in early:
        timings[row].to_next_day()
    table.note(early, "taken to be on the next day, as the work passes midnight; if it is not, add a column of dates")
