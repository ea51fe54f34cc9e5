"""The data of a cross-dock itself: its doors, its handling times, and other carriers' appointments."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from routing.model.load import Load
from scheduling.model.clock import Time
from scheduling.model.periods import Period
from scheduling.model.records import (
    Amount,
    Count,
    Flag,
    Id,
    Many,
    either,
    record,
    require_unique,
    require_window,
    suggestion_or_list,
)

DoorOp = Literal["unload", "reload"]
DOOR_OPS: tuple[DoorOp, DoorOp] = ("unload", "reload")


@record
class Handling:
    """Time at the dock: a `preparation` that holds no door, then `per_unit` of load at a door.

    Where loads are given by measure, so is `per_unit`.
    """

    preparation: Amount = 0.0
    per_unit: Load = field(default=0.0, hash=False)


@record
class Doors:
    """How many vehicles the dock handles at once: `shared`, or `inbound` and `outbound`.

    With no count the doors are unlimited. A count of zero forbids transfers.
    """

    shared: Count | None = None
    _: KW_ONLY
    inbound: Count | None = None
    outbound: Count | None = None

    def __post_init__(self) -> None:
        if (self.inbound is None) != (self.outbound is None) or None not in (self.shared, self.inbound):
            raise ValueError("give either shared doors, or both inbound and outbound doors")

    def __str__(self) -> str:
        if self.inbound is not None:
            return f"{self.inbound} inbound and {self.outbound} outbound doors"
        if self.shared is not None:
            return f"{self.shared} shared door{'' if self.shared == 1 else 's'}"
        return "unlimited doors"


@record
class Door:
    """A named door.

    Parameters
    ----------
    ops
        What it is for: ``"unload"``, ``"reload"`` or both.
    skills
        What it offers to the `door_skills` of requests and appointments.
    open
        If given, each use lies wholly inside one of these ``(from, to)`` periods.
    changeover
        The least time between two uses.
    """

    id: Id
    _: KW_ONLY
    ops: Annotated[Many[DoorOp], Field(min_length=1)] = DOOR_OPS
    skills: Many[Id] = ()
    open: Annotated[Many[Period], Field(min_length=1)] | None = None
    changeover: Amount = 0.0

    def __post_init__(self) -> None:
        for period in self.open or ():
            require_window(*period)


@record
class Appointment:
    """Another carrier's truck, which holds a door for `duration` from a start between `earliest` and `latest`.

    Parameters
    ----------
    op, requests
        An ``"unload"`` brings requests that have no pickup, which are on the floor when it ends. A ``"reload"``
        takes requests that have no delivery, which must be there when it starts.
    door
        The id of the named door that it must have.
    door_skills
        What its door must have, beside what its requests need.
    """

    id: Id
    op: DoorOp
    duration: Amount
    _: KW_ONLY
    earliest: Time = 0.0
    latest: Time | None = None
    door: Id | None = None
    door_skills: Many[Id] = ()
    requests: Many[Id] = ()

    def __post_init__(self) -> None:
        require_window(self.earliest, self.latest)


if TYPE_CHECKING:
    AnyDoors = Doors | Sequence[Door]
else:
    AnyDoors = either(Doors, Annotated[Many[Door], Field(min_length=1)], list | tuple)


@record
class Dock:
    """The cross-dock: its `place`, and the time it takes to `unload` and to `reload`.

    Parameters
    ----------
    doors
        A count of alike doors, or a list of named ones.
    unload_all
        Every load goes over the floor, also one that leaves on the vehicle that brought it.
    """

    place: Id
    _: KW_ONLY
    doors: AnyDoors = field(default_factory=Doors)
    unload: Handling = field(default_factory=Handling)
    reload: Handling = field(default_factory=Handling)
    unload_all: Flag = False
    appointments: Many[Appointment] = ()

    def __post_init__(self) -> None:
        ids = [door.id for door in named_doors(self)]
        require_unique("door", ids)
        require_unique("appointment", (appointment.id for appointment in self.appointments))
        for appointment in (a for a in self.appointments if a.door is not None and a.door not in ids):
            hint = suggestion_or_list(str(appointment.door), ids, "doors") or "; the doors have no names"
            raise ValueError(f"appointment {appointment.id!r} is at unknown door {appointment.door!r}{hint}")


def named_doors(dock: Dock) -> Sequence[Door]:
    """Empty where the doors are only counted."""
    return () if isinstance(dock.doors, Doors) else dock.doors


def door_pools(doors: AnyDoors) -> list[int]:
    """One count for shared doors, or the inbound and the outbound count; none for unlimited or named doors."""
    counts = (doors.shared, doors.inbound, doors.outbound) if isinstance(doors, Doors) else ()
    return [count for count in counts if count is not None]


def door_name(dock: Dock, number: int) -> str:
    """What messages and sheets show for a plan's door `number`."""
    doors = named_doors(dock)
    return doors[number - 1].id if 1 <= number <= len(doors) else str(number)
