"""The hours of a setup's fleet, on the clock of its order sheet."""

import re
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

from cpsched.errors import InputError, note
from cpsched.formats.sheets.setup import Setup
from cpsched.formats.times import Moment, as_hhmm, as_moment, clock_for, minutes
from scheduling.model.clock import DAY, TIMES_OF_DAY, tell, zero_of


class Shift(NamedTuple):
    clock: str | None  # the problem's
    earliest: float = 0.0
    latest: float | None = None


def read_shift(source: Path, setup: Setup, clock: str | None) -> Shift:
    """`clock` is the sheet's. A shift that ends at a time of day no later than it starts passes midnight."""
    given = {"earliest": setup.fleet.earliest, "latest": setup.fleet.latest}
    try:
        moments = {key: _moment(key, value, setup) for key, value in given.items() if value is not None}
        own = clock_for(moments.values())
        clock = clock if zero_of(clock) or own is None else own
        shift = Shift(clock, **{key: minutes(moment, clock) for key, moment in moments.items()})
    except (ValueError, OverflowError) as error:
        raise InputError(f"{source}: fleet: {error}") from None
    ends = shift.latest if isinstance(moments.get("latest"), timedelta) else None
    if ends is not None and ends <= shift.earliest < ends + DAY:
        note(f"{source}: the shift is taken to end at {tell(ends, TIMES_OF_DAY)} on the next day")
        return shift._replace(latest=ends + DAY)
    for key, moment in moments.items():
        if clock and isinstance(moment, float) and 0 < moment < 100 * DAY:
            note(f"{source}: fleet.{key} is read as {moment:g} minutes, which is {tell(moment, TIMES_OF_DAY)}")
    return shift


def _moment(key: str, value: Any, setup: Setup) -> Moment:
    plain = type(value) in (int, float)
    if (plain and setup.files.plain_times == "hhmm") or (isinstance(value, str) and re.fullmatch("[0-9]{4}", value)):
        moment: Moment | None = as_hhmm(value)
    elif plain:
        moment = timedelta(hours=value) if setup.files.plain_times == "hours" else float(value)
    else:
        moment = as_moment(value, setup.files.dates)
    if moment is None:
        raise ValueError(f'{key} must be a time such as "08:30", not {value!r:.40}')
    return moment
