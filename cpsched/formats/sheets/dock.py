"""The dock of a setup: its doors, its handling times and its appointments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cpsched.errors import InputError, note
from cpsched.formats.rows import at
from cpsched.formats.sheets.bookings import Draft
from cpsched.formats.sheets.entries import AppointmentSetup, DoorSetup
from cpsched.formats.sheets.requirements import spelt_as
from cpsched.formats.sheets.shift import SetupTimes, Shift
from cpsched.formats.times import split_window
from routing.kinds.crossdock.dock import Appointment, Door, Handling
from routing.kinds.crossdock.problem import Request
from routing.model.load import Measures
from scheduling.model.clock import DAY
from scheduling.model.words import number

_USUAL_APPOINTMENT = 30.0  # minutes, where no handling time says better


def door_from(where: str, entry: DoorSetup, times: SetupTimes, shift: Shift) -> Door:
    periods, part = [], f"{where}: open"
    for period in _periods(entry.open):
        opens, closes = times.window(part, times.ends(part, period), shift, longest=DAY)
        if closes is None or closes == opens:
            raise InputError(f'{part}: needs a time at which the door closes, as in "06:00-14:00" or "06:00-06:00+1d"')
        periods.append((opens or 0.0, closes))
    with at(where):
        return Door(entry.id, ops=entry.ops, skills=entry.skills, open=periods or None, changeover=entry.changeover)


def _periods(given: Any) -> Sequence[Any]:
    """One period may stand for a list of them, also where it is a list of its two ends."""
    if not isinstance(given, list | tuple):
        return [] if given is None else [part.strip() for part in given.split(",")] if _lists(given) else [given]
    return given if all(isinstance(part, list | tuple) or _lists(part) for part in given) else [given]


def _lists(text: Any) -> bool:
    """Whether it is one window, or several between commas."""
    try:
        return isinstance(text, str) and all(split_window(part.strip(), "dmy") for part in text.split(","))
    except ValueError:  # a date in the other order
        return "," not in text


def draft_from(where: str, entry: AppointmentSetup, times: SetupTimes, shift: Shift, doors: Sequence[str]) -> Draft:
    earliest, latest = times.window(where, times.ends(where, entry.window, entry.earliest, entry.latest), shift)
    with at(where):
        appointment = Appointment(
            entry.id,
            entry.op,
            entry.duration or 0.0,
            earliest=earliest or 0.0,
            latest=latest,
            door=entry.door and (spelt_as(entry.door, doors) or entry.door),
            door_skills=entry.door_skills,
            requests=entry.requests,
        )
    return Draft(where, appointment, has_duration=entry.duration is not None)


def by_measure(source: Path, op: str, handling: Handling, measures: Sequence[str]) -> Handling:
    """Where loads have measures, a plain time per unit is for the first."""
    if not measures or not handling.per_unit or isinstance(handling.per_unit, Mapping):
        return handling
    if len(measures) > 1:
        note(f"{source}: dock.{op}.per_unit is read as {{ {measures[0]} = {number(handling.per_unit)} }}")
    return replace(handling, per_unit={measures[0]: handling.per_unit})


def with_duration(draft: Draft, handling: Handling, requests: Mapping[str, Request]) -> Appointment:
    """Without a duration of its own, it holds its door for as long as its loads take."""
    if draft.has_duration:
        return draft.appointment
    loads = [requests[name].load for name in draft.appointment.requests if name in requests]
    handled = sum(Measures(loads).time(handling.per_unit, load) for load in loads)
    note(
        f"{draft.where}: the appointment {draft.appointment.id!r} is taken to hold its door for "
        f"{number(handled or _USUAL_APPOINTMENT)} minutes{', the handling time of its loads' * bool(handled)}; "
        "to change that, give it a duration under [[dock.appointments]]"
    )
    return replace(draft.appointment, duration=handled or _USUAL_APPOINTMENT)
