"""Put orders on other carriers' appointments, by the columns Carrier and Appointment."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from cpsched.formats.sheets.columns import line_to_paste
from cpsched.formats.sheets.requirements import spelt_as
from cpsched.formats.sheets.shift import Window
from cpsched.formats.sheets.table import Table
from routing.kinds.crossdock.dock import DOOR_OPS, Appointment, DoorOp
from routing.kinds.crossdock.problem import Request
from scheduling.model.clock import TIMES_OF_DAY, tell
from scheduling.model.records import suggestion_or_list
from scheduling.model.words import number

_UNTIMED = (None, None)
_END = {"unload": "pickup", "reload": "delivery"}  # which is the dock, for an order on such an appointment


class Draft(NamedTuple):
    """An appointment that may yet lack its duration."""

    where: str  # starts a message
    appointment: Appointment
    has_duration: bool


class Bookings:
    """`drafts` starts as the setup's appointments, by id, and gains those that only the sheet has."""

    def __init__(self, table: Table, drafts: Sequence[Draft]) -> None:
        self._table, self._drafts = table, {draft.appointment.id: draft for draft in drafts}
        self._new: dict[tuple[str, DoorOp, Window], dict[int, str]] = {}  # the requests of each, by row
        self._unread: list[int] = []  # rows
        self._by_time: list[int] = []

    def read(self, requests: Mapping[int, Request], window_in: Callable[[int], Window]) -> list[Draft]:
        for row, request in requests.items():
            self._book(row, request, self._table.text(row, "carrier"), window_in(row))
        counts = Counter(carrier for carrier, *_ in self._new)
        for (carrier, op, (earliest, latest)), booked in self._new.items():
            names = [carrier] * (counts[carrier] == 1) + [timed := self._timed(carrier, (earliest, latest))]
            name = next(
                name for name in (*names, f"{timed} {op}", f"{timed} {min(booked)}") if name not in self._drafts
            )
            appointment = Appointment(name, op, 0, earliest=earliest or 0.0, latest=latest)
            self._drafts[name] = Draft(f"{self._table.source}, row {min(booked)}", appointment, has_duration=False)
            for row, request_id in booked.items():
                self._add(row, request_id, name, _UNTIMED)
        self._table.note(self._unread, "the carrier is not read, as it has no appointment")
        self._table.note(self._by_time, "has no carrier, and goes on the one appointment of the setup at that time")
        return list(self._drafts.values())

    def _book(self, row: int, request: Request, carrier: str | None, window: Window) -> None:
        ops = [op for op in DOOR_OPS if not getattr(request, _END[op])]
        names = (self._timed(carrier, window), carrier) if carrier else ()
        known = next(filter(None, (spelt_as(name, self._drafts) for name in names)), None)
        if known is None and carrier is None and window != _UNTIMED:
            fitting = [name for name, d in self._drafts.items() if d.appointment.op in ops and _common(d, window)]
            known = fitting[0] if len(fitting) == 1 else None
            self._by_time += [row] * bool(known)
        if known and (op := self._drafts[known].appointment.op) not in ops:
            self._table.fault(row, "carrier", f"{known!r} comes to {op}, so the order's {_END[op]} must be the dock")
        elif known:
            self._add(row, request.id, known, window)
        elif window == _UNTIMED:
            self._without_time(row, carrier, at_dock=bool(ops))
        elif len(ops) == 1:
            carrier = carrier or "appointment"
            carrier = spelt_as(carrier, {name for name, *_ in self._new}) or carrier
            self._new.setdefault((carrier, ops[0], window), {})[row] = request.id
        elif ops:
            cure = "list the appointment in the setup, with its op"
            self._table.fault(
                row, self._time_column, f"may bring the order or take it, as both ends are the dock; {cure}"
            )
        else:
            cure = line_to_paste(self._table.columns[self._time_column], "delivery window")
            cause = "is for an order that starts or ends at the dock, with no coordinates, service or window there"
            self._table.fault(row, self._time_column, f"{cause}. If it is the time of the delivery, {cure}")

    def _without_time(self, row: int, carrier: str | None, at_dock: bool) -> None:
        if carrier and at_dock:
            hint = suggestion_or_list(carrier, self._drafts, "appointments")
            self._table.fault(row, "carrier", f"{carrier[:40]!r} has no appointment, here or in the setup{hint}")
        elif self._table.filled(row, "appointment duration"):
            self._table.fault(row, "appointment duration", "is given, but the order has no appointment")
        elif carrier:
            self._unread.append(row)

    def _add(self, row: int, request: str, name: str, window: Window) -> None:
        """The row's time narrows the appointment's."""
        draft, duration = self._drafts[name], self._table.durations.get(row, "appointment duration")
        own = draft.appointment
        if (common := _common(draft, window)) is None:
            cure = "for another truck, give it another name"
            self._table.fault(row, self._time_column, f"{name!r} has another time, in the setup or further up; {cure}")
        elif duration is not None and draft.has_duration and duration != own.duration:
            self._table.fault(row, "appointment duration", f"{name!r} takes {number(own.duration)} minutes elsewhere")
        else:
            requests, minutes = list(dict.fromkeys([*own.requests, request])), duration or own.duration
            own = replace(own, requests=requests, duration=minutes, earliest=common[0], latest=common[1])
            self._drafts[name] = Draft(draft.where, own, draft.has_duration or duration is not None)

    @property
    def _time_column(self) -> str:
        return next(filter(self._table.has, ("appointment window", "appointment from", "appointment until")), "carrier")

    def _timed(self, carrier: str, window: Window) -> str:
        times = [time for time in window if time is not None][:1]
        return " ".join([carrier, *(tell(t, TIMES_OF_DAY) if self._table.times.clock else number(t) for t in times)])


def _common(draft: Draft, window: Window) -> tuple[float, float | None] | None:
    own, (opens, closes) = draft.appointment, window
    earliest = own.earliest if opens is None else max(opens, own.earliest)
    latest = min(inf if time is None else time for time in (closes, own.latest))
    return None if latest < earliest else (earliest, None if latest == inf else latest)
