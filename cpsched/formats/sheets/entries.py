"""What a setup says of its vehicles, doors and appointments, as it is written. Times are put on a clock later."""

import re
from collections.abc import Mapping
from dataclasses import KW_ONLY
from datetime import time, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator

from cpsched.formats.sheets.layout import plain
from cpsched.formats.times import as_moment, minutes
from cpsched.formats.units import as_duration
from routing.kinds.crossdock.dock import DOOR_OPS, DoorOp, Handling
from routing.model.load import Load, PositiveLoad
from scheduling.model.records import Amount, Count, Flag, Id, Many, Positive, record

UNLIMITED = "unlimited"

_HOURS_LIKELY = 24  # nobody limits a shift or a drive to so few minutes
_OPS = {
    **dict.fromkeys(("unload", "unloading", "in", "inbound", "receiving", "brings"), DOOR_OPS[:1]),
    **dict.fromkeys(("reload", "load", "loading", "out", "outbound", "shipping", "takes"), DOOR_OPS[1:]),
    **dict.fromkeys(("both", "any", "inout", "shared"), DOOR_OPS),
}


def _as_minutes(value: Any) -> Any:
    if isinstance(value, time | timedelta) or (isinstance(value, str) and re.fullmatch("[0-9]+:[0-5][0-9]", value)):
        return minutes(as_moment(value) or 0.0, None)
    if not isinstance(value, str):
        return value
    if (span := as_duration(value)) is None:
        raise ValueError(f'must be a number of minutes, or a duration such as "45 min" or "4h30", not {value[:40]!r}')
    return minutes(span, None)


def _as_long_minutes(value: Any) -> Any:
    if type(value) in (int, float) and 0 < value <= _HOURS_LIKELY:
        raise ValueError(f'{value:g} may be hours or minutes; write "{value:g} h" or "{value:g} min"')
    return _as_minutes(value)


def _as_handling(value: Any) -> Any:
    return {key: _as_handling(part) for key, part in value.items()} if isinstance(value, dict) else _as_minutes(value)


def _as_names(value: Any) -> Any:
    return [name.strip() for name in re.split("[,;|\n]", value) if name.strip()] if isinstance(value, str) else value


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, Mapping | str) else value


def _as_count(value: Any) -> Any:
    if isinstance(value, str) and plain(value) in (UNLIMITED, "any", "asneeded"):
        return UNLIMITED
    if isinstance(value, bool) or not re.fullmatch(r"[0-9]{1,9}([.,]0+)?", str(value)):
        raise ValueError(f'must be a whole number or "{UNLIMITED}", not {value!r:.40}')
    return int(re.split("[.,]", str(value))[0])


def _as_ops(value: Any) -> Any:
    said = _as_names(re.sub(r"[/+&]|\band\b", ",", value)) if isinstance(value, str) else value
    if not isinstance(said, list | tuple):
        return said
    for word in (word for word in said if plain(word) not in _OPS):
        raise ValueError(f'must be "unload" (or "in") or "reload" (or "out"), not {word!r:.40}')
    return [op for op in DOOR_OPS if any(op in _OPS[plain(word)] for word in said)]


def _as_op(value: Any) -> Any:
    ops = _as_ops(value)
    return ops[0] if isinstance(ops, list) and len(ops) == 1 else value


Duration = Annotated[Amount, BeforeValidator(_as_minutes)]
LongDuration = Annotated[Positive, BeforeValidator(_as_long_minutes)]
HandlingSetup = Annotated[Handling, BeforeValidator(_as_handling)]
Names = Annotated[Many[Id], BeforeValidator(_as_names)]
HowMany = Annotated[int | str, BeforeValidator(_as_count)]


@record
class BreakSetup:
    duration: Duration
    window: Any = None
    earliest: Any = None
    latest: Any = None


@record
class RestSetup:
    after: LongDuration
    duration: Duration


@record
class VehicleKeys:
    """What the whole fleet, or one type, may state. None leaves it to the fleet, or to the default."""

    _: KW_ONLY
    capacity: Load | None = None
    skills: Names | None = None
    start: Id | None = None
    end: Id | None = None
    open: Flag | None = None
    shift: Any = None
    earliest: Any = None
    latest: Any = None
    max_duration: LongDuration | None = None
    max_distance: Amount | None = None
    max_stops: Count | None = None
    fixed_cost: Amount | None = None
    distance_cost: Amount | None = None
    time_cost: Amount | None = None  # per minute
    cost_per_hour: Amount | None = None
    speed_factor: Positive | None = None
    profile: Id | None = None
    breaks: Annotated[Many[BreakSetup], BeforeValidator(as_list)] | None = None
    rest: RestSetup | None = None
    always_drives: Flag | None = None
    restock: Names | None = None
    max_restocks: Count | None = None

    def __post_init__(self) -> None:
        if self.time_cost is not None and self.cost_per_hour is not None:
            raise ValueError("give either time_cost, which is per minute, or cost_per_hour")


@record
class FleetSetup(VehicleKeys):
    _: KW_ONLY
    capacity: PositiveLoad | None = None
    vehicles: HowMany | None = None


@record
class VehicleSetup(VehicleKeys):
    id: Id
    count: HowMany | None = None


@record
class DoorSetup:
    id: Id
    ops: Annotated[Many[DoorOp], BeforeValidator(_as_ops)] = DOOR_OPS
    skills: Names = ()
    open: Any = None
    changeover: Duration = 0.0


@record
class AppointmentSetup:
    id: Id
    op: Annotated[DoorOp, BeforeValidator(_as_op)]
    duration: Duration | None = None
    window: Any = None
    earliest: Any = None
    latest: Any = None
    door: Id | None = None
    door_skills: Names = ()
    requests: Names = ()
