"""The two ends of each order in a sheet: a stop with its windows, or the dock."""

from collections.abc import Sequence
from typing import NamedTuple

from cpsched.errors import note
from cpsched.formats.sheets.cells import as_text
from cpsched.formats.sheets.layout import NUMBERS
from cpsched.formats.sheets.midnight import SMALL_HOURS, is_next_day
from cpsched.formats.sheets.order_columns import AT_DOCK, BOUND, ENDS
from cpsched.formats.sheets.places import AXES, Places
from cpsched.formats.sheets.setup import Setup
from cpsched.formats.sheets.shift import Shift, Window
from cpsched.formats.sheets.table import Table
from routing.model.visit import Visit
from scheduling.model.clock import DAY

_STILL_A_STOP = (
    "an end at the dock is a stop on the road, as it has coordinates, a service or a window. "
    "For a load that starts or ends on the dock's floor, leave those empty"
)


class End(NamedTuple):
    visits: Sequence[Visit] = ()  # one for each window; none at the dock, or at a general problem's depot
    bound: float | None = None  # at the dock: when the load is ready, or due


class Ends:
    def __init__(self, table: Table, setup: Setup, places: Places, dock: str | None, shift: Shift) -> None:
        self._table, self._setup, self._places, self._dock, self._shift = table, setup, places, dock, shift
        self._after_midnight: dict[int, None] = {}  # rows
        self._stops_at_dock: dict[int, None] = {}
        located = (table.text(row, end) for row in table.rows for end in ENDS if self._is_located(row, end))
        self._other_places = {*places.points, *located}

    def read(self, row: int, name: str | None) -> tuple[End, End] | None:
        pickup = self._end(row, "pickup", name, self._shift.earliest)
        ready = pickup and min((visit.earliest for visit in pickup.visits), default=pickup.bound)
        delivery = self._end(row, "delivery", name, max(self._shift.earliest, ready or 0.0))
        return None if pickup is None or delivery is None else (pickup, delivery)

    def appointment(self, row: int) -> Window:
        fields = "appointment from", "appointment until"
        return (
            self._window(row, "appointment", fields, self._shift.earliest) if self._any(row, fields) else (None, None)
        )

    def finish(self) -> None:
        """Say what was assumed."""
        self._table.note(self._after_midnight, SMALL_HOURS)
        self._table.note(self._stops_at_dock, _STILL_A_STOP)
        for end, verb in zip(ENDS, ("starts", "ends"), strict=True):
            if self._dock and not self._column(end):
                note(f"{self._table.source}: has no {end} column, so every order {verb} at the dock")

    def _end(self, row: int, end: str, name: str | None, begins: float) -> End | None:
        """Work on it `begins` no sooner than this."""
        table, place = self._table, self._table.text(row, end)
        placed, is_stop = table.filled(row, end) or self._is_located(row, end), self._is_stop(row, end)
        if not is_stop and (self._is_dock(place) if placed else self._may_be_empty(row, end)):
            return End(bound=self._bound(row, end, begins))
        windows = self._windows(row, end, begins)
        if not placed:
            cure = f"; if it is the dock, write {self._dock!r}" if self._dock and not is_stop else ""
            table.fault(row, self._column(end) or "id", f"the {end} is missing{cure}")
            return None
        if self._any(row, [AT_DOCK[end]]):
            table.fault(row, AT_DOCK[end], f"is for an order whose {end} is the dock; use {BOUND[end]!r} for a stop")
        if self._dock and self._is_dock(place) and not self._is_located(row, end):
            place = self._dock
        else:
            place = self._places.add_row(table, row, end, f"{end} ", unnamed=f"{end} of {name}")
        if place == self._dock:
            self._stops_at_dock[row] = None
        service, setup = (table.durations.get(row, f"{end} {part}") or 0.0 for part in ("service", "setup"))
        if self._setup.service == "per call":
            service, setup = 0.0, setup + service
        with table.blaming(row):
            return End([Visit(place, service=service, setup=setup, earliest=a or 0.0, latest=b) for a, b in windows])
        return None

    def _column(self, end: str) -> str | None:
        return next(filter(self._table.has, (end, f"{end} lat", f"{end} x")), None)

    def _any(self, row: int, times: Sequence[str]) -> bool:
        return any(self._table.times.get(row, field) is not None for field in times)

    def _is_located(self, row: int, end: str) -> bool:
        return any(self._table.filled(row, f"{end} {axis}") for axis in AXES)

    def _is_stop(self, row: int, end: str) -> bool:
        """Whether the row says more of this end than a load on the dock's floor can have."""
        times = [f"{end} {side}{number}" for number in NUMBERS for side in ("from", "until")]
        lasts = any(self._table.durations.get(row, f"{end} {part}") for part in ("service", "setup"))
        timed = self._any(row, [field for field in times if field != BOUND[end] or not self._dock])
        return self._is_located(row, end) or lasts or timed

    def _is_dock(self, place: str | None) -> bool:
        """Plain "Dock" will do as well, unless another place has that name or a matrix might."""
        if place is None or self._dock is None or place == self._dock:
            return place is not None and place == self._dock
        names = [as_text(self._dock).casefold(), *["dock"] * (not self._setup.roads.has_matrix)]
        return place.casefold() in names and place not in self._other_places

    def _may_be_empty(self, row: int, end: str) -> bool:
        """At a cross-dock, an empty end may just as well have been forgotten."""
        booked = self._any(row, ["appointment from", "appointment until", AT_DOCK[end]])
        return not self._dock or not self._column(end) or booked

    def _bound(self, row: int, end: str, begins: float) -> float | None:
        if not self._dock:
            return None
        own = self._any(row, [AT_DOCK[end]])
        if own and self._any(row, [BOUND[end]]):
            self._table.fault(row, AT_DOCK[end], f"is also given as {BOUND[end]!r}; empty one of the two")
        fields = (AT_DOCK[end] if own and field == BOUND[end] else field for field in (f"{end} from", f"{end} until"))
        return self._window(row, end, tuple(fields), begins)[end == "delivery"]

    def _windows(self, row: int, end: str, begins: float) -> list[Window]:
        pairs = [(f"{end} from{number}", f"{end} until{number}") for number in NUMBERS]
        given = [fields for fields in pairs if self._any(row, fields)]
        return [self._window(row, end, fields, begins) for fields in given or pairs[:1]]

    def _window(self, row: int, end: str, fields: Sequence[str], begins: float) -> Window:
        """A date of its own bounds it to that day. Without one, it may be on the morning after a night's start."""
        times = self._table.times
        (opens, closes), day = times.span(row, *fields), times.day(row, fields[0])
        if opens is None and closes == (day or 0.0) and times.is_time_of_day(row, fields[1]):
            closes = (day or 0.0) + DAY  # until 00:00 is until midnight
        if day is not None and (day > 0 or self._table.filled(row, f"{end} date")):
            opens = day if opens is None else opens
            return opens, max(day + DAY, opens) if closes is None else closes
        given = [field for field in fields if times.get(row, field) is not None]
        undated = given and all(times.is_time_of_day(row, field) for field in given)
        if undated and is_next_day(opens, closes, begins, self._shift.latest):
            self._after_midnight[row] = None
            return None if opens is None else opens + DAY, None if closes is None else closes + DAY
        return opens, closes
